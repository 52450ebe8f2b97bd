(* A stack that only marks its top as gone, so a small one can hold the work of a large one. *)
module Stack : sig
  type 'a t

  val empty : 'a t

  val push : 'a -> 'a t -> 'a t
  (** O(n) worst case. *)

  val pop : 'a t -> 'a t
  (** O(1) worst case. *)
end = struct
  type 'a t = { items : 'a list; size : int; gone : int }

  let empty = { items = []; size = 0; gone = 0 }
  let rec drop count items = if count = 0 then items else drop (count - 1) (List.tl items)
  let push x s = { items = x :: drop s.gone s.items; size = s.size + 1; gone = 0 }

  let pop s =
    if s.size = 0 then raise Not_found else { s with size = s.size - 1; gone = s.gone + 1 }
end
