(* A deque of two lists, whose documented bounds fail when a version is reused. *)

module Deque : sig
  type 'a t

  val empty : 'a t

  val length : 'a t -> int
  (** The number of items. O(1). *)

  val push_front : 'a -> 'a t -> 'a t
  (** Adds an item before the others. O(1). *)

  val push_back : 'a t -> 'a -> 'a t
  (** Adds an item after the others. O(1). *)

  val pop_front : 'a t -> ('a * 'a t) option
  (** The first item and the rest. O(1) amortised. *)

  val pop_back : 'a t -> ('a t * 'a) option
  (** All but the last item, and the last. O(1) amortised. *)
end = struct
  (* The items are [front @ List.rev back]. *)
  type 'a t = { front : 'a list; back : 'a list; length : int }

  let empty = { front = []; back = []; length = 0 }
  let length d = d.length
  let push_front x d = { d with front = x :: d.front; length = d.length + 1 }
  let push_back d x = { d with back = x :: d.back; length = d.length + 1 }

  (* The first [n] items, and the others reversed. *)
  let rec split n = function
    | x :: rest when n > 0 ->
        let kept, moved = split (n - 1) rest in
        (x :: kept, moved)
    | rest -> ([], List.rev rest)

  (* An empty side takes half of the other. The pushes pay for that once, but every pop of the same
     version does it again. *)
  let rec pop_front d =
    match d.front with
    | x :: front -> Some (x, { d with front; length = d.length - 1 })
    | [] when d.length = 0 -> None
    | [] ->
        let back, front = split (d.length / 2) d.back in
        pop_front { d with front; back }

  let rec pop_back d =
    match d.back with
    | x :: back -> Some ({ d with back; length = d.length - 1 }, x)
    | [] when d.length = 0 -> None
    | [] ->
        let front, back = split (d.length / 2) d.front in
        pop_back { d with front; back }
end

open Deque

let tail d = snd (Option.get (pop_front d))
let init d = fst (Option.get (pop_back d))

[@@@amort {|
  claim in_sequence sequential {
    start empty;
    op push_front(x: int, d) costs O(1) becomes #d + 1;
    op push_back(d, x: int) costs O(1) becomes #d + 1;
    op tail(d) costs O(1) becomes #d - 1 requires #d > 0;
    op init(d) costs O(1) becomes #d - 1 requires #d > 0;
  }

  claim refuted_under_reuse {
    start empty;
    op push_back(d, x: int) costs O(1) becomes #d + 1;
    op tail(d) costs O(1) becomes #d - 1 requires #d > 0;
  }
|}]

let main =
  let rec items d = match pop_front d with Some (x, rest) -> x :: items rest | None -> [] in
  let d = List.fold_left push_back empty [ 1; 2; 3; 4; 5 ] in
  (items (tail d), items (push_front 0 (init d)))
