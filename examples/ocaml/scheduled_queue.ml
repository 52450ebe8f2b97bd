(* The real-time queue, in which every operation forces one thunk, so that none is slow. *)

module Queue : sig
  type 'a t

  val empty : 'a t

  val push : 'a t -> 'a -> 'a t
  (** Adds an item at the end. O(1) in the worst case. *)

  val pop : 'a t -> ('a * 'a t) option
  (** The first item and the rest. O(1) in the worst case. *)
end = struct
  type 'a stream = 'a cell Lazy.t
  and 'a cell = Nil | Cons of 'a * 'a stream

  (* [schedule] is the unforced end of [front]. It is as long as [front] less [rear]. *)
  type 'a t = { front : 'a stream; rear : 'a list; schedule : 'a stream }

  let nil = Lazy.from_val Nil
  let empty = { front = nil; rear = []; schedule = nil }

  (* [front], then [rear] reversed, then [reversed]. Each force moves one item of both. *)
  let rec rotate front rear reversed =
    lazy
      (match (Lazy.force front, rear) with
      | Nil, [ y ] -> Cons (y, reversed)
      | Cons (x, front), y :: rear -> Cons (x, rotate front rear (Lazy.from_val (Cons (y, reversed))))
      | _ -> assert false)

  let advance q =
    match Lazy.force q.schedule with
    | Cons (_, schedule) -> { q with schedule }
    | Nil ->
        let front = rotate q.front q.rear nil in
        { front; rear = []; schedule = front }

  let push q x = advance { q with rear = x :: q.rear }

  let pop q =
    match Lazy.force q.front with
    | Cons (x, front) -> Some (x, advance { q with front })
    | Nil -> None
end

open Queue

let tail q = match pop q with Some (_, rest) -> rest | None -> raise Exit

[@@@amort {|
  claim bound {
    start empty;
    op push(q, x: int) worst 4 becomes #q + 1;
    op tail(q) partial worst 5 becomes #q - 1;
  }
|}]

let main = List.of_seq (Seq.unfold pop (tail (List.fold_left push empty [ 1; 2; 3; 4; 5 ])))
