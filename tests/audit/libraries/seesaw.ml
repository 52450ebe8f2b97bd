(* A deque that moves all items to an empty side, so that pops at alternate ends thrash. *)
module Deque : sig
  type 'a t

  val empty : 'a t

  val push : 'a -> 'a t -> 'a t
  (** O(1). *)

  val pop_front : 'a t -> 'a t
  (** O(1) amortised. *)

  val pop_back : 'a t -> 'a t
  (** O(1) amortised. *)
end = struct
  type 'a t = 'a list * 'a list

  let empty = ([], [])
  let push x (front, back) = (x :: front, back)

  let pop_front = function
    | _ :: front, back -> (front, back)
    | [], back -> (List.tl (List.rev back), [])

  let pop_back = function
    | front, _ :: back -> (front, back)
    | front, [] -> ([], List.tl (List.rev front))
end
