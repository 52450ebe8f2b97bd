(* Costs that rise for a while, or now and then, and are bounded all the same. *)
module Stack : sig
  type 'a t

  val empty : 'a t

  val push : 'a -> 'a t -> 'a t
  (** O(1) worst case. *)

  val pop : 'a t -> 'a t
  (** O(1) worst case. *)

  val preview : 'a t -> int
  (** O(1) worst case. *)
end = struct
  type 'a t = int * 'a list

  let rec walk most = function _ :: rest when most > 0 -> 1 + walk (most - 1) rest | _ -> 0
  let empty = (0, [])

  let push x (size, items) =
    if size mod 1000 = 999 then ignore (walk 200 items);
    (size + 1, x :: items)

  let pop (size, items) = (size - 1, List.tl items)
  let preview (_, items) = walk 300 items
end

(* Every push is linear up to a thousand items, so even filling it looks quadratic at first. *)
module Window : sig
  type 'a t

  val empty : 'a t

  val push : 'a -> 'a t -> 'a t
  (** O(1). *)
end = struct
  type 'a t = 'a list

  let rec skip most = function _ :: rest when most > 0 -> skip (most - 1) rest | rest -> rest
  let empty = []

  let push x items =
    ignore (skip 1000 items);
    x :: items
end
