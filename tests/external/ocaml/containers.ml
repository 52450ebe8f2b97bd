(* The containers and the formats. This follows library.ml, and uses its samples. *)

(* A result, with what a function argument was given on the way. *)
let logged f = let log = ref [] in let result = f (fun x -> log := x :: !log) in (result, List.rev !log)
let keys = [ -1; 0; 3; 8; 20; 99 ]
let key_lists = lists @ List.init 5 (fun n -> List.init (7 * (n + 1)) (fun i -> i * (i + n) mod 41))

(* Hashing *)

type shape = Dot | Line of int | Blank | Box of { width : int; mutable height : int } | Pair of shape * shape

let test_hash () =
  ( (each wide Hashtbl.hash, each strings Hashtbl.hash, each lists Hashtbl.hash, each key_lists Hashtbl.hash),
    each [ Dot; Blank; Line 1; Box { width = 1; height = 2 }; Pair (Blank, Line 2) ] Hashtbl.hash,
    (Hashtbl.hash [| 1; 2 |], Hashtbl.hash [||], Hashtbl.hash (ref "a"), Hashtbl.hash (`Tag, `Other 1, (), true, None, Some 'c')),
    (Hashtbl.hash (-5l), Hashtbl.hash 0x1234_5678_9abc_def0L, Hashtbl.hash (-1L), Hashtbl.hash (Bytes.make 5 'b'), Hashtbl.hash (Array.make 300 [ [] ])) )

let test_seeded_hash () = on2 Hashtbl.seeded_hash wide strings
let test_hash_param () = on3 Hashtbl.hash_param ints [ -1; 0; 1; 3; 300 ] [ key_lists ]
let test_seeded_hash_param () = on4 Hashtbl.seeded_hash_param [ 0; 20 ] [ 0; 20 ] wide [ lists ]
let test_is_randomized () = Hashtbl.is_randomized ()

(* Hashtbl *)

let table l = let t = Hashtbl.create 1 in List.iteri (fun i k -> Hashtbl.add t k i) l; t
let entries t = (Hashtbl.length t, Hashtbl.fold (fun k v later -> (k, v) :: later) t [])
let on_table f l = let t = table l in let result = f t in (result, entries t)
let test_hashtbl_iter () = on1 (fun l -> logged (fun note -> Hashtbl.iter (fun k v -> note (k, v)) (table l))) (List.init 150 (fun i -> i mod 90) :: key_lists)
let test_hashtbl_search () = on2 (fun l k -> let t = table l in (Hashtbl.mem t k, Hashtbl.find_opt t k, Hashtbl.find_all t k, attempt (fun () -> Hashtbl.find t k))) key_lists keys
let test_hashtbl_remove () = on2 (fun l k -> on_table (fun t -> Hashtbl.remove t k) l) key_lists keys
let test_hashtbl_replace () = on2 (fun l k -> on_table (fun t -> Hashtbl.replace t k (-1)) l) key_lists keys
let test_hashtbl_copy () = on1 (on_table (fun t -> let other = Hashtbl.copy t in Hashtbl.replace other 0 (-1); entries other)) key_lists
let test_hashtbl_clear () = on2 (fun f -> on_table (fun t -> f t; Hashtbl.add_seq t (List.to_seq [ (1, 1); (5, 5); (9, 9); (1, 2) ]))) [ Hashtbl.clear; Hashtbl.reset ] key_lists
let test_hashtbl_filter () = on1 (on_table (Hashtbl.filter_map_inplace (fun k v -> if is_even v then Some k else None))) key_lists
let test_hashtbl_stats () = on1 (fun l -> let s = Hashtbl.stats (table l) in Hashtbl.(s.num_bindings, s.num_buckets, s.max_bucket_length, s.bucket_histogram)) key_lists
let test_hashtbl_seqs () = on1 (fun l -> let t = table l in (items (Hashtbl.to_seq t), items (Hashtbl.to_seq_keys t), items (Hashtbl.to_seq_values t))) key_lists
let test_hashtbl_of_seq () = on1 (on_table (fun t -> let other = Hashtbl.of_seq (Hashtbl.to_seq t) in Hashtbl.replace_seq t (Hashtbl.to_seq other); entries other)) key_lists

module Residue = struct type t = int let equal a b = a mod 7 = b mod 7 let hash a = -(a mod 7) end
module Table = Hashtbl.Make (Residue)
module Labelled_table = MoreLabels.Hashtbl.Make (Residue)

let test_hashtbl_make () = on1 (fun l -> let t = Table.create 40 in List.iteri (fun i k -> Table.replace t k i) l; Table.remove t 3; (Table.find_opt t 8, items (Table.to_seq t))) key_lists
let test_hashtbl_labels () =
  let t = Labelled_table.create 1 and u = MoreLabels.Hashtbl.create 1 in
  Labelled_table.add t ~data:1 ~key:2; Labelled_table.replace t ~data:3 ~key:9; MoreLabels.Hashtbl.add u ~data:4 ~key:5;
  MoreLabels.Hashtbl.filter_map_inplace u ~f:(fun ~key ~data -> Some (key - data));
  (Labelled_table.fold t ~init:[] ~f:(fun ~key ~data l -> (key, data) :: l), logged (fun note -> MoreLabels.Hashtbl.iter u ~f:(fun ~key ~data -> note (key, data))))

(* Queue and Stack *)

let on_queue f l = let q = Queue.of_seq (List.to_seq l) in let result = attempt (fun () -> f q) in Queue.push 9 q; (result, Queue.length q, items (Queue.to_seq q))
let on_stack f l = let s = Stack.of_seq (List.to_seq l) in let result = attempt (fun () -> f s) in Stack.push 9 s; (result, Stack.length s, items (Stack.to_seq s))
let test_queue_taking () = (on2 on_queue [ Queue.take; Queue.pop; Queue.peek; Queue.top ] lists, on2 on_queue [ Queue.take_opt; Queue.peek_opt ] lists)
let test_queue_changing () = on2 on_queue [ Queue.clear; Queue.add 7; (fun q -> Queue.add_seq q (seq [ 1; 5 ])); (fun q -> Queue.transfer q (Queue.create ())) ] lists
let test_queue_transfer () = on2 (fun a -> on_queue (Queue.transfer (Queue.of_seq (List.to_seq a)))) lists lists
let test_queue_walking () = on1 (on_queue (fun q -> (Queue.is_empty q, Queue.fold (fun l x -> x :: l) [] q, logged (fun note -> Queue.iter note q), Queue.take_opt (Queue.copy q)))) lists
let test_stack_taking () = (on2 on_stack [ Stack.pop; Stack.top ] lists, on2 on_stack [ Stack.pop_opt; Stack.top_opt ] lists)
let test_stack_changing () = on2 on_stack [ Stack.clear; (fun s -> Stack.add_seq s (seq [ 1; 5 ])) ] lists
let test_stack_walking () = on1 (on_stack (fun s -> (Stack.is_empty (Stack.create ()), Stack.fold (fun l x -> x :: l) [] s, logged (fun note -> Stack.iter note s), Stack.pop_opt (Stack.copy s)))) lists

(* Buffer *)

let on_buffer f s = let b = Buffer.create 0 in Buffer.add_string b s; let result = f b in Buffer.add_char b '.'; (result, Buffer.length b, Bytes.of_string (Buffer.contents b))
let test_buffer_reading () = on2 (fun i -> on_buffer (fun b -> (Buffer.to_bytes b, items (Buffer.to_seq b), items (Buffer.to_seqi b), Buffer.nth b i))) ints strings
let test_buffer_sub () = on3 (fun i n -> on_buffer (fun b -> Buffer.sub b i n)) ints ints strings
let test_buffer_blit () = on4 (fun i j n -> on_buffer (fun b -> let bytes = Bytes.make 3 '-' in Buffer.blit b i bytes j n; bytes)) ints ints ints [ "abcd" ]
let test_buffer_truncate () = on2 (fun n -> on_buffer (fun b -> Buffer.truncate b n)) ints strings
let test_buffer_changing () = on2 on_buffer [ Buffer.clear; Buffer.reset; (fun b -> Buffer.add_buffer b b); (fun b -> Buffer.add_bytes b (Bytes.make 70 'x')); (fun b -> Buffer.add_seq b (List.to_seq letters)) ] strings
let test_buffer_parts () = on2 (fun i n -> on_buffer (fun b -> Buffer.add_substring b "abc" i n; Buffer.add_subbytes b (Bytes.of_string "def") i n) "") ints ints
let test_buffer_of_seq () = Buffer.contents (Buffer.of_seq (List.to_seq letters))
let test_buffer_integers () = on_buffer (fun b -> Buffer.add_uint8 b (-258); Buffer.add_int8 b (-258); Buffer.add_uint16_le b (-258); Buffer.add_uint16_be b (-258); Buffer.add_uint16_ne b (-258); Buffer.add_int16_le b (-258); Buffer.add_int16_be b (-258); Buffer.add_int16_ne b (-258); Buffer.add_int32_le b (-0x1020304l); Buffer.add_int32_be b (-0x1020304l); Buffer.add_int32_ne b (-0x1020304l); Buffer.add_int64_le b 0x7102030405060708L; Buffer.add_int64_be b 0x7102030405060708L; Buffer.add_int64_ne b 0x7102030405060708L) ""

(* Set and Map. The hash of a tree shows its shape. *)

module S = Set.Make (Int)
module M = Map.Make (Int)

let shape t = Hashtbl.hash_param 256 256 t
let set s = (S.elements s, shape s)
let map m = (M.bindings m, shape m)
let sets = each key_lists S.of_list @ [ List.fold_right S.add (List.init 30 Fun.id) S.empty; S.singleton 20 ]
let some_maps = each key_lists (List.fold_left (fun m k -> M.add k (M.cardinal m) m) M.empty) @ [ M.singleton 20 0 ]
let test_set_building () = (each sets set, each sets S.cardinal, each sets S.is_empty, each seqs (fun s -> attempt (fun () -> set (S.add_seq s (S.of_seq (seq [ 7 ]))))))
let test_set_add () = on2 (fun k s -> let t = S.add k s in (shape t, t == s)) keys sets
let test_set_remove () = on2 (fun k s -> let t = S.remove k s in (shape t, t == s)) keys sets
let test_set_search () = on2 (fun k s -> (S.mem k s, S.find_opt k s, attempt (fun () -> S.find k s), items (S.to_seq_from k s))) keys sets
let test_set_split () = on2 (fun k s -> let a, is_there, b = S.split k s in (shape a, is_there, shape b)) keys sets
let test_set_algebra () = on2 (fun s t -> each [ S.union; S.inter; S.diff ] (fun f -> shape (f s t))) sets sets
let test_set_relations () = on2 (fun s t -> (S.compare s t, S.equal s t, S.subset s t, S.disjoint s t, S.subset (S.inter s t) t)) sets sets
let test_set_ends () = (on2 ( @@ ) [ S.min_elt; S.max_elt; S.choose ] sets, on2 ( @@ ) [ S.min_elt_opt; S.max_elt_opt; S.choose_opt ] sets)
let test_set_first () = on2 (fun k s -> (S.find_first_opt (( < ) k) s, S.find_last_opt (( > ) k) s, attempt (fun () -> S.find_first (( <= ) k) s + S.find_last (( >= ) k) s))) keys sets
let test_set_walks () = on1 (fun s -> logged (fun note -> S.iter note s; (S.fold List.cons s [], S.for_all (fun x -> note x; x <> 9) s, S.exists (fun x -> note x; x = 9) s, items (S.to_seq s), items (S.to_rev_seq s)))) sets
let test_set_filter () = on1 (fun s -> logged (fun note -> let test x = note x; x mod 3 > 0 in let a, b = S.partition test s in (set (S.filter test s), set a, set b, S.filter (fun _ -> true) s == s))) sets
let test_set_map () = on2 (fun f s -> logged (fun note -> let t = S.map (fun x -> note x; f x) s in (shape t, t == s, shape (S.filter_map (fun x -> if is_even x then Some (f x) else None) s)))) [ Fun.id; succ; (fun x -> x * 7 mod 11) ] sets
let test_map_building () = (each some_maps map, each some_maps M.is_empty, map (M.add_seq (List.to_seq [ (1, 1); (2, 2) ]) (M.of_seq (List.to_seq [ (2, 0); (3, 0) ]))))
let test_map_add () = on2 (fun k m -> let n = M.add k 0 m in (shape n, n == m)) keys some_maps
let test_map_remove () = on2 (fun k m -> let n = M.remove k m in (shape n, n == m)) keys some_maps
let test_map_update () = on3 (fun f k m -> let n = M.update k f m in (shape n, n == m)) [ Fun.id; Option.map succ; (function None -> Some 1 | _ -> None) ] keys some_maps
let test_map_search () = on2 (fun k m -> (M.mem k m, M.find_opt k m, attempt (fun () -> M.find k m), each (items (M.to_seq_from k m)) fst)) keys some_maps
let test_map_split () = on2 (fun k m -> let a, found, b = M.split k m in (shape a, found, shape b)) keys some_maps
let test_map_merge () = on2 (fun m n -> shape (logged (fun note -> shape (M.merge (fun k a b -> note k; if is_even k then a else b) m n)))) some_maps some_maps
let test_map_union () = on2 (fun m n -> logged (fun note -> shape (M.union (fun k a b -> note k; if is_even k then Some (a - b) else None) m n))) some_maps some_maps
let test_map_relations () = on2 (fun m n -> (M.compare ( - ) m n, M.equal ( = ) m n)) some_maps some_maps
let test_map_ends () = (on2 ( @@ ) [ M.min_binding; M.max_binding; M.choose ] some_maps, on2 ( @@ ) [ M.min_binding_opt; M.max_binding_opt; M.choose_opt ] some_maps)
let test_map_first () = on2 (fun k m -> (M.find_first_opt (( < ) k) m, M.find_last_opt (( > ) k) m, attempt (fun () -> (M.find_first (( <= ) k) m, M.find_last (( >= ) k) m)))) keys some_maps
let test_map_walks () = on1 (fun m -> logged (fun note -> M.iter (fun k _ -> note k) m; (M.fold (fun k v l -> k - v :: l) m [], M.for_all (fun k _ -> note k; k <> 9) m, M.exists (fun k _ -> note k; k = 9) m, items (M.to_seq m), items (M.to_rev_seq m)))) some_maps
let test_map_filter () = on1 (fun m -> logged (fun note -> let test k v = note k; (k + v) mod 3 > 0 in let a, b = M.partition test m in (map (M.filter test m), shape a, shape b, M.filter (fun _ _ -> true) m == m))) some_maps
let test_map_map () = on1 (fun m -> logged (fun note -> (map (M.map (fun v -> note v; -v) m), shape (M.mapi (fun k v -> note k; k - v) m), shape (M.filter_map (fun k v -> note k; if is_even v then Some k else None) m)))) some_maps

module Labelled_set = MoreLabels.Set.Make (Int)
module Labelled_map = MoreLabels.Map.Make (Int)

let test_set_labels () =
  let open Labelled_set in
  let s = of_list keys and f = is_even and low x = x < 5 and high x = x > 5 in
  ( each [ map s ~f:succ; filter s ~f; filter_map s ~f:(fun x -> if f x then Some 1 else None); snd (partition s ~f) ] elements,
    (fold s ~init:0 ~f:( - ), for_all s ~f, exists s ~f, logged (fun note -> iter s ~f:note)),
    (find_first s ~f:high, find_first_opt s ~f:high, find_last s ~f:low, find_last_opt s ~f:low) )

let test_map_labels () =
  let open Labelled_map in
  let m = add (singleton 1 10) ~data:20 ~key:2 and f k _ = is_even k and low x = x < 2 and high x = x > 1 in
  ( each [ update m ~f:(Option.map succ) ~key:1; merge m empty ~f:(fun _ a _ -> a); union m m ~f:(fun _ a b -> Some (a + b)); filter m ~f;
           filter_map m ~f:(fun k _ -> Some k); snd (partition m ~f); map m ~f:succ; mapi m ~f:( - ) ] bindings,
    (fold m ~init:0 ~f:(fun ~key ~data n -> key - data - n), for_all m ~f, exists m ~f, compare m empty ~cmp:( - ), equal m m ~cmp:( < )),
    (find_first m ~f:high, find_first_opt m ~f:high, find_last m ~f:low, find_last_opt m ~f:low, logged (fun note -> iter m ~f:(fun ~key ~data -> note (key, data)))) )

(* Printf and Format *)

let test_printf_integers () = on2 (fun format n -> Printf.sprintf format n) [ "%d"; "%i"; "%u"; "%x"; "%X"; "%o"; "%5d|"; "%-5d|"; "%05d"; "%+d"; "% d"; "%+05d"; "%.3d"; "%6.3d"; "%06.3d"; "%#x"; "%#X"; "%#o"; "%#06x"; "%-#6x|"; "%.0d" ] (255 :: wide)
let test_printf_boxed () = (on1 (fun n -> Printf.sprintf "%ld %lu %lx %12lo" n n n n) [ Int32.min_int; -1l; 9l ], on1 (fun n -> Printf.sprintf "%Li %Lu %LX %012Lo" n n n n) [ Int64.min_int; -1L; 9L ])
let test_printf_stars () = on2 (fun w n -> Printf.sprintf "[%*d] [%-*d] [%0*d] [%.*d] [%*s]" w n w n w n w n w "s") [ -4; 0; 4 ] [ -7; 0; 12345 ]
let test_printf_text () = (on1 (fun s -> Printf.sprintf "%s|%4s|%-4s|%S|%8S" s s s s s) strings, on1 (fun c -> Printf.sprintf "%c %C" c c) [ '\n'; '\''; '"'; 'a' ], Printf.sprintf "%b %6B %% %@ @ @[%!%," true false)
let test_printf_order () = logged (fun note -> let later = Printf.sprintf "%a%t%d" (fun () n -> note n; "a") 1 (fun () -> note 2; "t") in note 0; (later 3, later 4))
let test_printf_buffer () = let b = Buffer.create 1 in Printf.bprintf b "<%a>" (fun b n -> Printf.bprintf b "%d" (n + Buffer.length b)) 1; Printf.kbprintf Buffer.contents b "%s" "!"
let test_printf_ignored () = logged (fun note -> Printf.ifprintf stdout "%a" (fun _ -> note) 1; Printf.ibprintf (Buffer.create 1) "%t" (fun _ -> note 2); (Printf.ikfprintf (fun _ -> 3) stderr "%d" 0, Printf.ikbprintf Buffer.length (Buffer.create 1) "%d" 0))
let test_printf_channels () = logged (fun note -> Printf.printf "%a" (fun _ -> note) 1; Printf.eprintf "%t" (fun _ -> note 2); Printf.fprintf stdout "%t" (fun _ -> note 3); Printf.kfprintf (fun _ -> 4) stdout "")
let test_printf_continued () = (Printf.ksprintf String.length "%5d" 1, Printf.kprintf Fun.id ("%d" ^^ "%s") 1 "a", string_of_format ("%d" ^^ format_of_string "b"))
let test_format_text () = (Format.sprintf "a@@b@.c@\nd@?%d@x%a@" 1 (fun () s -> s) "e", Format.asprintf "%a|%t" Format.pp_print_int 1 (Format.dprintf "%s" "d"), Format.kasprintf String.length "%c" 'c')
let test_format_printers () = Format.(asprintf "%a %a %a %a %a" pp_print_string "s" pp_print_char 'c' pp_print_bool true (pp_print_list ~pp_sep:(fun ppf () -> fprintf ppf ", ") (pp_print_option pp_print_int)) [ Some 1; None; Some 2 ] (pp_print_result ~ok:pp_print_int ~error:pp_print_string) (Error "e"))
let test_format_buffering () = on1 (fun n -> let b = Buffer.create 1 in let ppf = Format.formatter_of_buffer b in Format.fprintf ppf "%s" (String.make n 'x'); let held = Buffer.length b in Format.fprintf ppf "y"; let more = Buffer.length b in Format.pp_print_newline ppf (); (held, more, Buffer.length b)) [ 0; 76; 77; 78; 200 ]
