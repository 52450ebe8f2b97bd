(* Thunks that memoising does not help. *)

(* The reversal is delayed, and made just before it is needed. *)
module Late_queue : sig
  type 'a t

  val empty : 'a t

  val push : 'a -> 'a t -> 'a t
  (** O(1). *)

  val drop : 'a t -> 'a t
  (** O(1) amortised. *)

  val peek : 'a t -> 'a
  (** O(1) amortised. *)
end = struct
  type 'a t = { front : 'a list Lazy.t; ready : int; rear : 'a list; waiting : int }

  let empty = { front = lazy []; ready = 0; rear = []; waiting = 0 }

  let check q =
    if q.ready > 0 then q
    else { front = lazy (List.rev q.rear); ready = q.waiting; rear = []; waiting = 0 }

  let push x q = check { q with rear = x :: q.rear; waiting = q.waiting + 1 }

  let drop q =
    check { q with front = Lazy.from_val (List.tl (Lazy.force q.front)); ready = q.ready - 1 }

  let peek q = List.hd (Lazy.force q.front)
end

(* Nothing is documented, and [top] runs the work that [flip] leaves. *)
module Flipper : sig
  type 'a t

  val empty : 'a t
  val top : 'a t -> 'a
  val push : 'a -> 'a t -> 'a t
  val flip : 'a t -> 'a t
end = struct
  type 'a t = 'a list Lazy.t

  let empty = lazy []
  let top s = List.hd (Lazy.force s)
  let push x s = Lazy.from_val (x :: Lazy.force s)
  let flip s = lazy (List.rev (Lazy.force s))
end
