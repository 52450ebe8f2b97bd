(* OCaml's own Map and Set, which amort reads from OCaml's library folder. *)

module Ints = Set.Make (Int)
module Backwards = Set.Make (struct type t = int * char let compare a b = compare b a end)
module Table = Map.Make (Int)
module Names = Map.Make (String)
module Nested = Set.Make (Ints)

let numbers seed n = List.init n (fun i -> ((i + seed) * (i + 75) * 74) mod 101)
let sets = List.map (fun n -> Ints.of_list (numbers n n)) [ 0; 1; 4; 40 ]
let table_of keys = List.fold_left (fun t k -> Table.add k (k * k) t) Table.empty keys
let tables = List.map (fun n -> table_of (numbers n n)) [ 0; 1; 4; 40 ]
let on all f = List.map (fun x -> attempt (fun () -> f x)) all
let on_pairs all f = List.map (fun a -> on all (f a)) all
let is_even n = n mod 2 = 0

let test_set_building () = on sets (fun s -> Ints.(elements (remove 7 (add 3 (add 7 s))), cardinal s, is_empty s))
let test_set_ends () = on sets (fun s -> Ints.(min_elt s, max_elt_opt s, choose s, find_first (fun x -> x > 50) s))
let test_set_algebra () = on_pairs sets (fun a b -> List.map Ints.elements Ints.[ union a b; inter a b; diff a b ])
let test_set_relations () = on_pairs sets (fun a b -> Ints.(compare a b, equal a b, subset a b, disjoint a b))
let test_set_split () = on sets (fun s -> let low, found, high = Ints.split 50 s in (Ints.elements low, found, Ints.elements high))
let test_set_partition () = on sets (fun s -> let a, b = Ints.partition is_even s in (Ints.elements a, Ints.elements b))
let test_set_map () = on sets (fun s -> Ints.(elements (map (fun x -> x mod 7) (filter is_even s)), fold ( - ) s 0))
let test_set_sharing () = on sets (fun s -> Ints.(remove 200 s == s, filter (fun _ -> true) s == s, add (min_elt s) s == s))
let test_set_order_of_calls () = on sets (fun s -> Ints.exists at s) @ on sets (fun s -> Ints.(is_empty (map at s)))
let test_set_sequences () = on sets (fun s -> (List.of_seq (Ints.to_seq_from 30 s), Ints.(elements (of_seq (to_rev_seq s)))))
let test_set_own_order () = Backwards.(elements (of_list [ (1, 'a'); (2, 'a'); (1, 'b'); (2, 'a') ]))
let test_set_of_sets () = List.map Ints.cardinal Nested.(elements (of_list (sets @ sets)))

let test_map_building () = on tables (fun t -> Table.(bindings (remove 7 (add 3 0 t)), cardinal t, mem 50 t))
let test_map_finding () = on tables (fun t -> Table.(find_opt 3 t, find (fst (max_binding t)) t, find_last_opt (fun k -> k < 50) t))
let test_map_update () = on tables (fun t -> Table.(bindings (update 3 (function None -> Some 1 | Some _ -> None) t)))
let test_map_merge () = on_pairs tables (fun a b -> Table.(bindings (merge (fun _ x y -> if x = y then None else Some (x, y)) a b)))
let test_map_union () = on_pairs tables (fun a b -> Table.(bindings (union (fun k x y -> Some (k + x + y)) a b)))
let test_map_relations () = on_pairs tables (fun a b -> (Table.compare compare a b, Table.equal ( = ) a b, a = b, a < b))
let test_map_transforming () = on tables (fun t -> Table.(bindings (mapi ( + ) (filter_map (fun k v -> if is_even k then Some (-v) else None) t))))
let test_map_order_of_calls () = on tables (fun t -> Table.(is_empty (map at t)))
let test_map_of_strings () = Names.(bindings (of_seq (List.to_seq [ ("pear", 1); ("fig", 2); ("", 3); ("pear", 4) ])))
