(* Signatures hide what the claim is about. *)
exception Full

module Outer : sig end = struct
  open List

  module Inner : sig end = struct
    let push x l = if length l = 2 then raise Full else x :: l

    [@@@amort {| claim c { start []; op push(x: int, l) costs 9 becomes #l + 1; query length(l) costs 9; } |}]
  end
end
