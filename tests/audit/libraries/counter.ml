(* A binary counter, which has no items. A carry is paid for once, and reuse repeats it. *)
module Bits : sig
  type t

  val zero : t

  val succ : t -> t
  (** Amortised constant time, and O(log n) in the worst case. *)

  val is_odd : t -> bool
  (** O(1) worst case. *)
end = struct
  type t = bool list

  let zero = []

  let rec succ = function
    | [] -> [ true ]
    | false :: rest -> true :: rest
    | true :: rest -> false :: succ rest

  let is_odd = function true :: _ -> true | _ -> false
end
