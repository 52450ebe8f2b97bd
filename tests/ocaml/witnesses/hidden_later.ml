(* The claim is about the first [push]. *)
exception Full

let push x l = if List.length l = 2 then raise Full else x :: l

[@@@amort {| claim c { start []; op push(x: int, l) costs 9 becomes #l + 1; } |}]

let push x l = x :: l
