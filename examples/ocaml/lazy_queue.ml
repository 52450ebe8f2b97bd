(* The banker's queue, whose constant bounds survive reuse because a thunk reverses the rear. *)

module Queue : sig
  type 'a t

  exception Empty

  val empty : 'a t

  val push : 'a t -> 'a -> 'a t
  (** Adds an item at the end. O(1) amortised. *)

  val peek : 'a t -> 'a
  (** The first item. O(1) amortised. @raise Empty if there is none. *)

  val drop : 'a t -> 'a t
  (** All but the first item. O(1) amortised. @raise Empty if there is none. *)
end = struct
  type 'a stream = 'a cell Lazy.t
  and 'a cell = Nil | Cons of 'a * 'a stream

  (* [slack] is the length of [front] less that of [rear], and is never negative. *)
  type 'a t = { front : 'a stream; rear : 'a list; slack : int; length : int }

  exception Empty

  let nil = Lazy.from_val Nil
  let empty = { front = nil; rear = []; slack = 0; length = 0 }

  let rec append first second =
    lazy
      (match first with
      | (lazy (Cons (x, rest))) -> Cons (x, append rest second)
      | (lazy Nil) -> Lazy.force second)

  let reverse items = lazy (List.fold_left (fun rest x -> Cons (x, Lazy.from_val rest)) Nil items)

  (* The reversal is reached only after as many drops as it has items, and all versions share it. *)
  let balance q =
    if q.slack >= 0 then q
    else { q with front = append q.front (reverse q.rear); rear = []; slack = q.length }

  let push q x = balance { q with rear = x :: q.rear; slack = q.slack - 1; length = q.length + 1 }
  let peek q = match q.front with (lazy (Cons (x, _))) -> x | (lazy Nil) -> raise Empty

  let drop q =
    match q.front with
    | (lazy (Cons (_, front))) -> balance { q with front; slack = q.slack - 1; length = q.length - 1 }
    | (lazy Nil) -> raise Empty
end

[@@@amort {|
  claim bound {
    start Queue.empty;
    op Queue.push(q, x: int) costs 8 becomes #q + 1;
    op Queue.drop(q) partial costs 8 becomes #q - 1;
    query Queue.peek(q) costs 8 requires #q > 0;
  }

  claim refuted_in_the_worst_case {
    start Queue.empty;
    op Queue.push(q, x: int) worst O(1) becomes #q + 1;
    op Queue.drop(q) worst O(1) becomes #q - 1 requires #q > 0;
  }
|}]

let main =
  let open Queue in
  let q = List.fold_left push empty [ 1; 2; 3; 4; 5; 6; 7 ] in
  (peek q, peek (drop (drop (drop q))), peek (drop q))
