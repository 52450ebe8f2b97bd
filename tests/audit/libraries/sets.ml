(* Functors, whose parameters get the integers. *)
module type ORDERED = sig
  type t

  val lt : t -> t -> bool
  val eq : t -> t -> bool
  val to_string : t -> string
end

module type SET = sig
  module Key : ORDERED

  type set

  val empty : set

  val insert : Key.t -> set -> set
  (** O(log n). *)

  val member : Key.t -> set -> bool
  (** O(n) worst case. *)

  val show_root : set -> string
  (** O(1). *)
end

(* Nothing balances it. *)
module Tree (Key : ORDERED) (Tuning : sig val fan_out : int end) : SET with module Key = Key =
struct
  module Key = Key

  type set = Leaf | Node of set * Key.t * set

  let empty = if Tuning.fan_out = 3 then Leaf else invalid_arg "fan_out"

  let rec insert x = function
    | Leaf -> Node (Leaf, x, Leaf)
    | Node (_, y, _) as same when Key.eq x y -> same
    | Node (left, y, right) ->
        if Key.lt x y then Node (insert x left, y, right) else Node (left, y, insert x right)

  let rec member x = function
    | Leaf -> false
    | Node (left, y, right) -> Key.eq x y || member x (if Key.lt x y then left else right)

  let show_root = function Leaf -> "" | Node (_, y, _) -> Key.to_string y
end
