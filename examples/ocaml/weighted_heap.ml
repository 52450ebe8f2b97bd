(* A weight-biased leftist heap, as a functor, with logarithmic bounds in the worst case. *)

module type ORDERED = sig
  type t

  val compare : t -> t -> int
end

module type HEAP = sig
  type item
  type t

  val empty : t

  val size : t -> int
  (** The number of items. O(1). *)

  val find_min : t -> item option
  (** A least item. O(1). *)

  val insert : item -> t -> t
  (** Adds an item. O(log n) in the worst case. *)

  val merge : t -> t -> t
  (** The items of both heaps. O(log n) in the worst case. *)

  val delete_min : t -> t
  (** Removes a least item. O(log n) in the worst case. @raise Not_found if there is none. *)
end

module Make (Item : ORDERED) : HEAP with type item = Item.t = struct
  type item = Item.t

  (* [light] has no more items than [heavy], so a path through light children is short. *)
  type t = Empty | Node of { size : int; least : item; heavy : t; light : t }

  let empty = Empty
  let size = function Empty -> 0 | Node { size; _ } -> size
  let find_min = function Empty -> None | Node { least; _ } -> Some least

  let node least a b =
    let heavy, light = if size a >= size b then (a, b) else (b, a) in
    Node { size = size a + size b + 1; least; heavy; light }

  let rec merge a b =
    match (a, b) with
    | Empty, h | h, Empty -> h
    | Node x, Node y ->
        if Item.compare x.least y.least <= 0 then node x.least x.heavy (merge x.light b)
        else node y.least y.heavy (merge a y.light)

  let insert item h = merge (node item Empty Empty) h
  let delete_min = function Empty -> raise Not_found | Node { heavy; light; _ } -> merge heavy light
end

open Make (Int)

[@@@amort {|
  claim bound {
    start empty;
    op insert(x: int, h) worst 7 + 6 * log2(#h + 1) becomes #h + 1;
    op merge(a, b) worst 1 + 6 * (log2(#a + 1) + log2(#b + 1)) becomes #a + #b;
    op delete_min(h) worst 2 + 12 * log2(#h) becomes #h - 1 requires #h > 0;
    query find_min(h) worst 1;
  }
|}]

let main =
  let next h = Option.map (fun least -> (least, delete_min h)) (find_min h) in
  let of_list items = List.fold_right insert items empty in
  List.of_seq (Seq.unfold next (merge (of_list [ 3; 1; 4; 1 ]) (of_list [ 5; 9; 2; 6 ])))
