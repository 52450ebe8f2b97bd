(* Every function of the built-in modules that OCaml 4.13 has, on every combination of some sample
   arguments. The samples that raise show the order in which a function calls its argument. *)

let rec each xs f = match xs with [] -> [] | x :: rest -> let y = f x in y :: each rest f
let on1 f xs = each xs (fun x -> attempt (fun () -> f x))
let on2 f xs ys = each xs (fun x -> on1 (fun y -> f x y) ys)
let on3 f xs ys zs = each xs (fun x -> on2 (fun y z -> f x y z) ys zs)
let on4 f ws xs ys zs = each ws (fun w -> on3 (fun x y z -> f w x y z) xs ys zs)

let ints = [ -1; 0; 1; 2; 5 ]
let wide = [ min_int; -7; 0; 3; max_int ]
let shifts = [ 0; 1; 62 ]
let bools = [ false; true ]
let lists = [ []; [ 1 ]; [ 2; 1 ]; [ 1; 2; 3 ]; [ 0; 3; 2 ]; [ 1; 4; 1; 5; 2 ] ]
let tables = [ []; [ (1, 'a') ]; [ (2, 'a'); (1, 'b'); (2, 'c') ] ]
let options = [ None; Some 1; Some 2 ]
let results = [ Ok 1; Ok 2; Error 1; Error 3 ]
let eithers = Either.[ Left 1; Left 2; Right 1; Right 3 ]
let chars = [ '\000'; '\b'; '\n'; '\r'; ' '; '"'; '\''; '@'; 'A'; 'Z'; '['; '\\'; 'a'; 'z'; '~'; '\127'; '\233' ]
let strings = [ ""; "a"; "ab"; "Ba,b,"; " \t a b\012\r\n"; "\011q\"'\\\001" ]
let letters = [ 'a'; 'b'; ',' ]

let large x = if x > 1 then at x else x
let maps = [ (fun x -> (3 * x) + 1); large ]
let maps2 = [ (fun a b -> (3 * a) - b); (fun a b -> if a + b > 2 then at ((10 * a) + b) else b) ]
let maps3 = [ (fun a b c -> (5 * a) - (3 * b) + c); (fun a b c -> at ((100 * a) + (10 * b) + c)) ]
let after g fs = each fs (fun f x -> g (f x))
let after2 g fs = each fs (fun f a b -> g (f a b))
let is_even n = n land 1 = 0
let tests, tests2 = (after is_even maps, after2 is_even maps2)
let visits, visits2 = (after ignore maps, after2 ignore maps2)
let choices = after (fun n -> if is_even n then Some n else None) maps
let spreads = after (fun n -> if is_even n then [ n; -n ] else []) maps
let sides = after (fun n -> if is_even n then Either.Left n else Either.Right n) maps
let threads = after2 (fun n -> (n, -n)) maps2
let orders = (fun a b -> a - b) :: maps2

(* Ties show which of two equal items comes first or is kept. An order that contradicts itself
   shows any difference in the comparisons made. *)
let unsorted = List.init 14 (fun n -> List.init n (fun i -> (((i * i * 7) + (n * i) + n) mod 5 * 100) + i))
let sort_orders = [ (fun a b -> (a / 100) - (b / 100)); (fun a b -> ((a * 7) + (b * 5)) mod 3 - 1); (fun a b -> at ((1000 * a) + b)) ]

let rec items s = match s () with Seq.Nil -> [] | Seq.Cons (x, rest) -> x :: items rest
let rec seq l () = match l with [] -> Seq.Nil | 5 :: _ -> at (-5) | x :: rest -> Seq.Cons (x, seq rest)
let seqs = each lists seq

(* The items up to the first that raises, which shows how lazy a sequence is. *)
let rec prefix s =
  match attempt s with
  | Ok Seq.Nil -> []
  | Ok (Seq.Cons (x, rest)) -> Ok x :: prefix rest
  | Error why -> [ Error why ]

(* List *)

let test_list_length () = on1 List.length lists
let test_list_compare_lengths () = on2 List.compare_lengths lists lists
let test_list_compare_length_with () = on2 List.compare_length_with lists ints
let test_list_cons () = on2 List.cons ints lists
let test_list_hd () = on1 List.hd lists
let test_list_tl () = on1 List.tl lists
let test_list_nth () = on2 List.nth lists ints
let test_list_nth_opt () = on2 List.nth_opt lists ints
let test_list_rev () = on1 List.rev lists
let test_list_init () = on2 List.init ints maps
let test_list_append () = on2 List.append lists lists
let test_list_rev_append () = on2 List.rev_append lists lists
let test_list_concat () = on1 List.concat [ []; lists ]
let test_list_flatten () = on1 List.flatten [ []; lists ]
let test_list_equal () = on3 List.equal tests2 lists lists
let test_list_compare () = on3 List.compare orders lists lists
let test_list_iter () = on2 List.iter visits lists
let test_list_iteri () = on2 List.iteri visits2 lists
let test_list_map () = on2 List.map maps lists
let test_list_mapi () = on2 List.mapi maps2 lists
let test_list_rev_map () = on2 List.rev_map maps lists
let test_list_filter_map () = on2 List.filter_map choices lists
let test_list_concat_map () = on2 List.concat_map spreads lists
let test_list_fold_left_map () = on3 List.fold_left_map threads [ 0 ] lists
let test_list_fold_left () = on3 List.fold_left maps2 [ 0 ] lists
let test_list_fold_right () = on3 List.fold_right maps2 lists [ 0 ]
let test_list_iter2 () = on3 List.iter2 visits2 lists lists
let test_list_map2 () = on3 List.map2 maps2 lists lists
let test_list_rev_map2 () = on3 List.rev_map2 maps2 lists lists
let test_list_fold_left2 () = on4 List.fold_left2 maps3 [ 0 ] lists lists
let test_list_fold_right2 () = on4 List.fold_right2 maps3 lists lists [ 0 ]
let test_list_for_all () = on2 List.for_all tests lists
let test_list_exists () = on2 List.exists tests lists
let test_list_for_all2 () = on3 List.for_all2 tests2 lists lists
let test_list_exists2 () = on3 List.exists2 tests2 lists lists
let test_list_mem () = on2 List.mem ints lists
let test_list_memq () = on2 List.memq ints lists
let test_list_find () = on2 List.find tests lists
let test_list_find_opt () = on2 List.find_opt tests lists
let test_list_find_map () = on2 List.find_map choices lists
let test_list_filter () = on2 List.filter tests lists
let test_list_find_all () = on2 List.find_all tests lists
let test_list_filteri () = on2 List.filteri tests2 lists
let test_list_partition () = on2 List.partition tests lists
let test_list_partition_map () = on2 List.partition_map sides lists
let test_list_assoc () = on2 List.assoc ints tables
let test_list_assoc_opt () = on2 List.assoc_opt ints tables
let test_list_assq () = on2 List.assq ints tables
let test_list_assq_opt () = on2 List.assq_opt ints tables
let test_list_mem_assoc () = on2 List.mem_assoc ints tables
let test_list_mem_assq () = on2 List.mem_assq ints tables
let test_list_remove_assoc () = on2 List.remove_assoc ints tables
let test_list_remove_assq () = on2 List.remove_assq ints tables
let test_list_split () = on1 List.split tables
let test_list_combine () = on2 List.combine lists lists
let test_list_sort () = on2 List.sort sort_orders unsorted
let test_list_stable_sort () = on2 List.stable_sort sort_orders unsorted
let test_list_fast_sort () = on2 List.fast_sort sort_orders unsorted
let test_list_sort_uniq () = on2 List.sort_uniq sort_orders unsorted
let test_list_merge () = on3 List.merge orders lists lists
let test_list_of_seq () = on1 List.of_seq seqs
let test_list_to_seq () = on1 (fun a -> items (List.to_seq a)) lists
let test_list_sharing () = let l = [ 1; 2 ] in (List.tl (List.append [ 0 ] l) == l, List.rev_append [] l == l)
let test_list_identity () = let f = fun x -> large x and l = List.init 2 succ in (List.mem f [ f ], List.memq l [ List.init 2 succ ])
let test_list_long () = List.(length (sort Int.compare (concat_map (fun x -> [ x; -x ]) (filter is_even (init 1000 succ)))))

(* ListLabels *)

let test_labels_length () = on1 ListLabels.length lists
let test_labels_compare_lengths () = on2 ListLabels.compare_lengths lists lists
let test_labels_compare_length_with () = on2 (fun a b -> ListLabels.compare_length_with a ~len:b) lists ints
let test_labels_cons () = on2 ListLabels.cons ints lists
let test_labels_hd () = on1 ListLabels.hd lists
let test_labels_tl () = on1 ListLabels.tl lists
let test_labels_nth () = on2 ListLabels.nth lists ints
let test_labels_nth_opt () = on2 ListLabels.nth_opt lists ints
let test_labels_rev () = on1 ListLabels.rev lists
let test_labels_init () = on2 (fun a b -> ListLabels.init ~len:a ~f:b) ints maps
let test_labels_append () = on2 ListLabels.append lists lists
let test_labels_rev_append () = on2 ListLabels.rev_append lists lists
let test_labels_concat () = on1 ListLabels.concat [ []; lists ]
let test_labels_flatten () = on1 ListLabels.flatten [ []; lists ]
let test_labels_equal () = on3 (fun a b c -> ListLabels.equal ~eq:a b c) tests2 lists lists
let test_labels_compare () = on3 (fun a b c -> ListLabels.compare ~cmp:a b c) orders lists lists
let test_labels_iter () = on2 (fun a b -> ListLabels.iter ~f:a b) visits lists
let test_labels_iteri () = on2 (fun a b -> ListLabels.iteri ~f:a b) visits2 lists
let test_labels_map () = on2 (fun a b -> ListLabels.map ~f:a b) maps lists
let test_labels_mapi () = on2 (fun a b -> ListLabels.mapi ~f:a b) maps2 lists
let test_labels_rev_map () = on2 (fun a b -> ListLabels.rev_map ~f:a b) maps lists
let test_labels_filter_map () = on2 (fun a b -> ListLabels.filter_map ~f:a b) choices lists
let test_labels_concat_map () = on2 (fun a b -> ListLabels.concat_map ~f:a b) spreads lists
let test_labels_fold_left_map () = on3 (fun a b c -> ListLabels.fold_left_map ~f:a ~init:b c) threads [ 0 ] lists
let test_labels_fold_left () = on3 (fun a b c -> ListLabels.fold_left ~f:a ~init:b c) maps2 [ 0 ] lists
let test_labels_fold_right () = on3 (fun a b c -> ListLabels.fold_right ~f:a b ~init:c) maps2 lists [ 0 ]
let test_labels_iter2 () = on3 (fun a b c -> ListLabels.iter2 ~f:a b c) visits2 lists lists
let test_labels_map2 () = on3 (fun a b c -> ListLabels.map2 ~f:a b c) maps2 lists lists
let test_labels_rev_map2 () = on3 (fun a b c -> ListLabels.rev_map2 ~f:a b c) maps2 lists lists
let test_labels_fold_left2 () = on4 (fun a b c d -> ListLabels.fold_left2 ~f:a ~init:b c d) maps3 [ 0 ] lists lists
let test_labels_fold_right2 () = on4 (fun a b c d -> ListLabels.fold_right2 ~f:a b c ~init:d) maps3 lists lists [ 0 ]
let test_labels_for_all () = on2 (fun a b -> ListLabels.for_all ~f:a b) tests lists
let test_labels_exists () = on2 (fun a b -> ListLabels.exists ~f:a b) tests lists
let test_labels_for_all2 () = on3 (fun a b c -> ListLabels.for_all2 ~f:a b c) tests2 lists lists
let test_labels_exists2 () = on3 (fun a b c -> ListLabels.exists2 ~f:a b c) tests2 lists lists
let test_labels_mem () = on2 (fun a b -> ListLabels.mem a ~set:b) ints lists
let test_labels_memq () = on2 (fun a b -> ListLabels.memq a ~set:b) ints lists
let test_labels_find () = on2 (fun a b -> ListLabels.find ~f:a b) tests lists
let test_labels_find_opt () = on2 (fun a b -> ListLabels.find_opt ~f:a b) tests lists
let test_labels_find_map () = on2 (fun a b -> ListLabels.find_map ~f:a b) choices lists
let test_labels_filter () = on2 (fun a b -> ListLabels.filter ~f:a b) tests lists
let test_labels_find_all () = on2 (fun a b -> ListLabels.find_all ~f:a b) tests lists
let test_labels_filteri () = on2 (fun a b -> ListLabels.filteri ~f:a b) tests2 lists
let test_labels_partition () = on2 (fun a b -> ListLabels.partition ~f:a b) tests lists
let test_labels_partition_map () = on2 (fun a b -> ListLabels.partition_map ~f:a b) sides lists
let test_labels_assoc () = on2 ListLabels.assoc ints tables
let test_labels_assoc_opt () = on2 ListLabels.assoc_opt ints tables
let test_labels_assq () = on2 ListLabels.assq ints tables
let test_labels_assq_opt () = on2 ListLabels.assq_opt ints tables
let test_labels_mem_assoc () = on2 (fun a b -> ListLabels.mem_assoc a ~map:b) ints tables
let test_labels_mem_assq () = on2 (fun a b -> ListLabels.mem_assq a ~map:b) ints tables
let test_labels_remove_assoc () = on2 ListLabels.remove_assoc ints tables
let test_labels_remove_assq () = on2 ListLabels.remove_assq ints tables
let test_labels_split () = on1 ListLabels.split tables
let test_labels_combine () = on2 ListLabels.combine lists lists
let test_labels_sort () = on2 (fun a b -> ListLabels.sort ~cmp:a b) sort_orders unsorted
let test_labels_stable_sort () = on2 (fun a b -> ListLabels.stable_sort ~cmp:a b) sort_orders unsorted
let test_labels_fast_sort () = on2 (fun a b -> ListLabels.fast_sort ~cmp:a b) sort_orders unsorted
let test_labels_sort_uniq () = on2 (fun a b -> ListLabels.sort_uniq ~cmp:a b) sort_orders unsorted
let test_labels_merge () = on3 (fun a b c -> ListLabels.merge ~cmp:a b c) orders lists lists
let test_labels_of_seq () = on1 ListLabels.of_seq seqs
let test_labels_to_seq () = on1 (fun a -> items (ListLabels.to_seq a)) lists

(* Option *)

let test_option_some () = on1 Option.some ints
let test_option_value () = on2 (fun a b -> Option.value a ~default:b) options [ 0 ]
let test_option_get () = on1 Option.get options
let test_option_map () = on2 Option.map maps options
let test_option_iter () = on2 Option.iter visits options
let test_option_is_none () = on1 Option.is_none options
let test_option_is_some () = on1 Option.is_some options
let test_option_bind () = on2 Option.bind options choices
let test_option_fold () = on3 (fun a b c -> Option.fold ~none:a ~some:b c) [ 0 ] maps options
let test_option_equal () = on3 Option.equal tests2 options options
let test_option_compare () = on3 Option.compare orders options options
let test_option_to_result () = on2 (fun a b -> Option.to_result ~none:a b) [ 0 ] options
let test_option_to_list () = on1 Option.to_list options
let test_option_to_seq () = on1 (fun a -> items (Option.to_seq a)) options
let test_option_join () = on1 Option.join [ Option.none; Some None; Some (Some 1) ]

(* Result *)

let test_result_ok () = on1 Result.ok ints
let test_result_error () = on1 Result.error ints
let test_result_value () = on2 (fun a b -> Result.value a ~default:b) results [ 0 ]
let test_result_get_ok () = on1 Result.get_ok results
let test_result_get_error () = on1 Result.get_error results
let test_result_map () = on2 Result.map maps results
let test_result_map_error () = on2 Result.map_error maps results
let test_result_fold () = on3 (fun a b c -> Result.fold ~ok:a ~error:b c) maps maps results
let test_result_iter () = on2 Result.iter visits results
let test_result_iter_error () = on2 Result.iter_error visits results
let test_result_is_ok () = on1 Result.is_ok results
let test_result_is_error () = on1 Result.is_error results
let test_result_equal () = on4 (fun a b c d -> Result.equal ~ok:a ~error:b c d) tests2 tests2 results results
let test_result_compare () = on4 (fun a b c d -> Result.compare ~ok:a ~error:b c d) orders orders results results
let test_result_to_option () = on1 Result.to_option results
let test_result_to_list () = on1 Result.to_list results
let test_result_to_seq () = on1 (fun a -> items (Result.to_seq a)) results
let test_result_bind () = on2 Result.bind results (after Result.error maps)
let test_result_join () = on1 Result.join [ Ok (Ok 1); Ok (Error 2); Error 3 ]

(* Either *)

let test_either_left () = on1 Either.left ints
let test_either_right () = on1 Either.right ints
let test_either_is_left () = on1 Either.is_left eithers
let test_either_is_right () = on1 Either.is_right eithers
let test_either_find_left () = on1 Either.find_left eithers
let test_either_find_right () = on1 Either.find_right eithers
let test_either_map_left () = on2 Either.map_left maps eithers
let test_either_map_right () = on2 Either.map_right maps eithers
let test_either_map () = on3 (fun a b c -> Either.map ~left:a ~right:b c) maps maps eithers
let test_either_fold () = on3 (fun a b c -> Either.fold ~left:a ~right:b c) maps maps eithers
let test_either_iter () = on3 (fun a b c -> Either.iter ~left:a ~right:b c) visits visits eithers
let test_either_for_all () = on3 (fun a b c -> Either.for_all ~left:a ~right:b c) tests tests eithers
let test_either_equal () = on4 (fun a b c d -> Either.equal ~left:a ~right:b c d) tests2 tests2 eithers eithers
let test_either_compare () = on4 (fun a b c d -> Either.compare ~left:a ~right:b c d) orders orders eithers eithers

(* Seq *)

let test_seq_return () = on1 (fun a -> prefix (Seq.return a)) ints
let test_seq_cons () = on2 (fun a b -> prefix (Seq.cons a b)) ints seqs
let test_seq_append () = on2 (fun a b -> prefix (Seq.append a b)) seqs seqs
let test_seq_map () = on2 (fun a b -> prefix (Seq.map a b)) maps seqs
let test_seq_filter () = on2 (fun a b -> prefix (Seq.filter a b)) tests seqs
let test_seq_filter_map () = on2 (fun a b -> prefix (Seq.filter_map a b)) choices seqs
let test_seq_fold_left () = on3 Seq.fold_left maps2 [ 0 ] seqs
let test_seq_iter () = on2 Seq.iter visits seqs
let test_seq_concat () = (prefix (Seq.concat (List.to_seq seqs)), prefix (Seq.concat Seq.empty))
let test_seq_flat_map () = on2 (fun a b -> prefix (Seq.flat_map a b)) (after seq spreads) seqs
let test_seq_concat_map () = on2 (fun a b -> prefix (Seq.concat_map a b)) (after seq spreads) seqs
let test_seq_unfold () = on1 (fun f -> prefix (Seq.unfold (fun n -> if n > 3 then None else Some (f n, n + 1)) 0)) maps

(* Fun *)

let test_fun_id () = on1 Fun.id ints
let test_fun_const () = on2 Fun.const ints bools
let test_fun_flip () = on3 Fun.flip maps2 ints ints
let test_fun_negate () = on2 Fun.negate tests ints
let test_fun_protect () =
  let protect a b = Fun.protect ~finally:(fun () -> ignore (large a)) (fun () -> large b) in
  on2 (fun a b -> try protect a b with Fun.Finally_raised (At n) -> -n) ints ints

(* Int *)

let test_int_neg () = on1 Int.neg wide
let test_int_succ () = on1 Int.succ wide
let test_int_pred () = on1 Int.pred wide
let test_int_abs () = on1 Int.abs wide
let test_int_lognot () = on1 Int.lognot wide
let test_int_to_string () = on1 Int.to_string wide
let test_int_add () = on2 Int.add wide wide
let test_int_sub () = on2 Int.sub wide wide
let test_int_mul () = on2 Int.mul wide wide
let test_int_div () = on2 Int.div wide wide
let test_int_rem () = on2 Int.rem wide wide
let test_int_logand () = on2 Int.logand wide wide
let test_int_logor () = on2 Int.logor wide wide
let test_int_logxor () = on2 Int.logxor wide wide
let test_int_equal () = on2 Int.equal wide wide
let test_int_compare () = on2 Int.compare wide wide
let test_int_min () = on2 Int.min wide wide
let test_int_max () = on2 Int.max wide wide
let test_int_shift_left () = on2 Int.shift_left wide shifts
let test_int_shift_right () = on2 Int.shift_right wide shifts
let test_int_shift_right_logical () = on2 Int.shift_right_logical wide shifts
let test_int_constants () = [ Int.zero; Int.one; Int.minus_one; Int.min_int; Int.max_int ]
let test_sys_constants () = Sys.[ int_size; word_size; max_array_length; max_string_length; opaque_identity 1 ]

(* Bool *)

let test_bool_not () = on1 Bool.not bools
let test_bool_equal () = on2 Bool.equal bools bools
let test_bool_compare () = on2 Bool.compare bools bools
let test_bool_to_int () = on1 Bool.to_int bools
let test_bool_to_string () = on1 Bool.to_string bools
let test_bool_operators () = on1 (fun b -> Bool.(b && at 1)) bools @ on1 (fun b -> Bool.(b || at 2)) bools

(* Char *)

let test_char_code () = on1 Char.code chars
let test_char_escaped () = on1 Char.escaped chars
let test_char_lowercase_ascii () = on1 Char.lowercase_ascii chars
let test_char_uppercase_ascii () = on1 Char.uppercase_ascii chars
let test_char_compare () = on2 Char.compare chars letters
let test_char_equal () = on2 Char.equal chars letters
let test_char_chr () = on1 Char.chr [ -1; 0; 65; 255; 256 ]

(* String *)

let test_string_length () = on1 String.length strings
let test_string_get () = on2 String.get strings ints
let test_string_make () = on2 String.make ints letters
let test_string_cat () = on2 String.cat strings strings
let test_string_equal () = on2 String.equal strings strings
let test_string_compare () = on2 String.compare strings strings
let test_string_starts_with () = on2 (fun a b -> String.starts_with ~prefix:a b) strings strings
let test_string_ends_with () = on2 (fun a b -> String.ends_with ~suffix:a b) strings strings
let test_string_contains () = on2 String.contains strings letters
let test_string_sub () = on3 String.sub strings ints ints
let test_string_split_on_char () = on2 String.split_on_char letters strings
let test_string_trim () = on1 String.trim strings
let test_string_escaped () = on1 String.escaped strings
let test_string_uppercase_ascii () = on1 String.uppercase_ascii strings
let test_string_lowercase_ascii () = on1 String.lowercase_ascii strings
let test_string_capitalize_ascii () = on1 String.capitalize_ascii strings
let test_string_uncapitalize_ascii () = on1 String.uncapitalize_ascii strings
let test_string_index () = on2 String.index strings letters
let test_string_index_opt () = on2 String.index_opt strings letters
let test_string_rindex () = on2 String.rindex strings letters
let test_string_rindex_opt () = on2 String.rindex_opt strings letters
let test_string_index_from () = on3 String.index_from strings ints letters
let test_string_index_from_opt () = on3 String.index_from_opt strings ints letters
let test_string_rindex_from () = on3 String.rindex_from strings ints letters
let test_string_rindex_from_opt () = on3 String.rindex_from_opt strings ints letters
let test_string_contains_from () = on3 String.contains_from strings ints letters
let test_string_rcontains_from () = on3 String.rcontains_from strings ints letters
let test_string_to_seq () = on1 (fun a -> items (String.to_seq a)) strings
let test_string_to_seqi () = on1 (fun a -> items (String.to_seqi a)) strings
let test_string_concat () = on2 String.concat [ String.empty; "--" ] [ []; [ "a" ]; strings ]
let test_string_of_seq () = on1 (fun l -> String.of_seq (List.to_seq l)) [ []; letters ]

let on_codes fs = each fs (fun f c -> f (Char.code c land 3))
let on_codes2 fs = each fs (fun f n c -> f n (Char.code c land 3))
let letter n = Char.chr (97 + (n land 15))
let test_string_init () = on2 String.init ints (after letter maps)
let test_string_map () = on2 String.map (on_codes (after letter maps)) strings
let test_string_mapi () = on2 String.mapi (on_codes2 (after2 letter maps2)) strings
let test_string_iter () = on2 String.iter (on_codes visits) strings
let test_string_iteri () = on2 String.iteri (on_codes2 visits2) strings
let test_string_for_all () = on2 String.for_all (on_codes tests) strings
let test_string_exists () = on2 String.exists (on_codes tests) strings
let test_string_fold_left () = on3 String.fold_left (on_codes2 maps2) [ 0 ] strings
let test_string_fold_right () = on3 String.fold_right (each (on_codes2 maps2) Fun.flip) strings [ 0 ]

(* Lazy *)

let thunks () = [ Lazy.from_val 1; Lazy.from_val 2; lazy (large 1); Lazy.from_fun (fun () -> large 3) ]
let observe t = let before = Lazy.is_val t in let value = attempt (fun () -> Lazy.force t) in (before, value, Lazy.is_val t)
let test_lazy_force () = on1 observe (thunks ())
let test_lazy_force_val () = on1 Lazy.force_val (thunks ())
let test_lazy_map () = on2 (fun f t -> observe (Lazy.map f t)) maps (thunks ())
let test_lazy_map_val () = on2 (fun f t -> observe (Lazy.map_val f t)) maps (thunks ())

(* Stdlib *)

let test_stdlib_order () = each [ min; max; compare ] (fun f -> on2 f wide wide)
let test_stdlib_integers () = each [ abs; lnot; succ; pred; ( ~- ); ( ~+ ) ] (fun f -> on1 f wide)
let test_stdlib_append () = (on2 ( @ ) lists lists, on2 ( ^ ) strings strings)
let test_stdlib_to_text () = (on1 string_of_int wide, on1 string_of_bool bools)
let test_stdlib_characters () = (on1 int_of_char chars, on1 char_of_int [ -1; 0; 255; 256 ])
let test_stdlib_raising () = (on1 failwith [ "a" ], on1 invalid_arg [ "b" ], on1 raise_notrace [ Exit ])
