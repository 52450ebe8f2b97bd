(* A persistent array that keeps one real array, and moves it to the version in use. *)

module Rerooted : sig
  type 'a t

  val make : int -> 'a -> 'a t

  val get : 'a t -> int -> 'a
  (** The item at an index. O(1) on the version that was used last. *)

  val set : 'a t -> int -> 'a -> 'a t
  (** Replaces the item at an index. O(1) on the version that was used last. *)
end = struct
  (* One version has the array. Each other one says how it differs from a neighbour. *)
  type 'a t = { mutable state : 'a state }
  and 'a state = Items of 'a array | Except of int * 'a * 'a t

  let make n x = { state = Items (Array.make n x) }

  (* Gives this version the array, by turning round each difference on the way to it. *)
  let rec reroot version =
    match version.state with
    | Items items -> items
    | Except (i, x, neighbour) ->
        let items = reroot neighbour in
        neighbour.state <- Except (i, items.(i), version);
        items.(i) <- x;
        version.state <- Items items;
        items

  let get version i = (reroot version).(i)

  let set version i x =
    let items = reroot version in
    let next = { state = Items items } in
    version.state <- Except (i, items.(i), next);
    items.(i) <- x;
    next
end

open Rerooted

[@@@amort {|
  claim in_sequence sequential {
    start make(8, 0);
    op set(a, i: 0..7, x: int) costs 2 becomes #a + 1;
    query get(a, i: 0..7) costs 2;
  }

  claim refuted_under_reuse {
    start make(8, 0);
    op set(a, i: 0..7, x: int) costs 10 becomes #a + 1;
    query get(a, i: 0..7) costs 10;
  }
|}]

let main =
  let zeros = make 4 0 in
  let one = set zeros 2 1 in
  let two = set one 2 2 in
  let other = set zeros 3 9 in
  List.map (fun version -> (get version 2, get version 3)) [ zeros; one; two; other ]
