(* Syntax and scoping that the generator does not write. *)

let first f = match attempt f with Ok _ -> "none" | Error why -> why

(* Literals and tokens *)

let test_numbers () = (0B11, 0O17, 0XfF, 1_0__0, - 0x10, -0b1, +3, - -3, 0x7fff_ffff_ffff_ffff, 1-1, 2 - -1)
let test_characters () = ('\o101', '\x41', '\065', '\ ', '\b', '\"', '(', '*', "\u{41}\o101\ \'", {a|x|}y|a})
let test_comments () = (1 (* "*)" '"' (* {|*)|} *) *), (**) 2, (***) 3 (** doc *), ( * ) 2 3)
let test_names () = let x' = 1 and _x = 2 and x'y = 3 and effect = 4 and val_ = 5 and a'b' = 6 in (x', _x, x'y, effect, val_, a'b')
let test_begin_end () = (begin end, begin 1 end, [ 1; 2; ], (); (); 3)
let test_minus () = let f x = x + 1 and n = 5 in (n -1, f (-1), - f 1, -n * 2, - n lsl 1, [ -n; ~-n; ~+n ], Some (-n))
let test_if_binding () = ((if true then 1 else 2 + 10), (if false then at 1; 3), (if true then (1, 2) else (3, 4)), 1 + if false then 1 else 2 * 3)
let test_dangling_else () = first (fun () -> if true then if false then at 1 else at 2)
let test_tuple_of_functions () = let f = fun x -> x, 1 in let g = function 0 -> 1, 2 | n -> n, n in (f 0, g 0, g 7)
let test_own_operators () =
  let ( ! ) x = x + 1 and ( := ) a b = a - b and ( ~- ) x = x * 2 and ( mod ) a b = a + b and ( #+ ) a b = a * b and ( ?! ) x = [ x ] in
  let y = 4 in
  (!3, (5 := 2), -y, -4, 7 mod 2, succ 2 #+ 3, ?! 1, ( ! ) 1)
let test_own_and_or () = let ( && ) a b = a || b in first (fun () -> true && at 1)
let test_strict_and_as_value () = (first (fun () -> ( && ) false (at 1)), List.fold_left ( && ) true [ true; false ])
let test_index_operators () = let ( .%() ) l i = List.nth l i and ( .@[] ) l i = i :: l in ([ 5; 6 ].%(1), [ 1 ].@[0])
let test_attributes () = let[@inline] f (x [@unused]) = (x [@inlined]) + 1 [@@cold] in (f [@tailcall]) 1 + (match[@warning "-8"] 1 with 1 -> 2)
let test_annotations () =
  let id : 'a. 'a -> 'a = fun x -> x and size : type a. a list -> int = fun l -> List.length l in
  let f (type t) (x : t) : t = x and g = fun (type a b) (x : a) (y : b) -> (y, x) and h x :> int = x in
  (id 1, size [ () ], f 2, g 1 2, h 3, (`A :> [ `A | `B ]), (`A : [ `A ] :> [ `A | `B ]))
let test_let_punning () = let ( let* ) = Option.bind and ( and* ) a b = Option.bind a (fun a -> Option.map (fun b -> (a, b)) b) in let x = Some 1 and y = Some 2 in let* x and* y in Some (x - y)
let test_pipes () = (1 |> succ |> ( - ) 10, succ @@ ( - ) 10 @@ 1, (1 |> fun x -> x + 1), first (fun () -> at 1 |> at 2), first (fun () -> at 1 @@ at 2), 1 |> Option.some)

(* Order of evaluation *)

type point = { x : int; y : int; z : int }

let test_let_tuple () = (first (fun () -> let a, b = (at 1, at 2) in a + b), first (fun () -> let (a, b), c = ((at 1, at 2), at 3) in a + b + c))
let test_match_nested_tuple () = (first (fun () -> match ((at 1, at 2), at 3) with (a, b), c -> a + b + c), first (fun () -> match (at 1, at 2) with p -> fst p + 1))
let test_record_order () = let p = { x = 0; y = 0; z = 0 } in (first (fun () -> { z = at 1; x = at 2; y = at 3 }), first (fun () -> { p with y = at 1; x = at 2 }), first (fun () -> { (at 1) with y = at 2 }))
let test_labelled_order () = let f ~a ~b c = a + b + c in (first (fun () -> f ~b:(at 1) ~a:(at 2) 0), first (fun () -> f (at 1) ~a:(at 2) ~b:(at 3)))
let test_function_last () = (first (fun () -> (at 1) (at 2)), first (fun () -> (let () = at 1 in succ) 0), first (fun () -> fst (at 1) (at 2)))
let test_raise_with_arguments () = (first (fun () -> raise (at 1) (at 2)), first (fun () -> Fun.id (at 1) (at 2)), first (fun () -> Lazy.force (at 1) (at 2)))
let test_let_rec_order () = first (fun () -> let rec a = at 1 and b = at 2 and f () = a + b in f ())
let test_defaults_in_order () = let f ?(a = at 1) ?(b = at 2) () = a + b in (first f, first (fun () -> f ~a:0 ()))
let test_functor_order () =
  let module F (A : sig end) (B : sig end) = struct end in
  first (fun () -> let module M = F (struct let () = at 1 end) (struct let () = at 2 end) in ())

(* Functions *)

let test_optional_passed_as_plain () = let f ?(by = 2) x = by * x and g ?a ?b () = (a = Some 1, b = Some 2) in (List.map f [ 1 ], 3 |> f, f @@ 4, List.map g [ () ], Option.map (f ~by:5) (Some 1))
let test_optional_after_positional () = let f x ?(by = 2) () = x * by in (f 3 (), f 3 ~by:4 (), (f 3) ~by:5 (), f ~by:6 3 ())
let test_optional_in_result () = let f x = let y = x + 1 in fun ?(by = 2) z -> y * by + z in (f 1 0, f ~by:3 1 0, f 1 0 ~by:4)
let test_repeated_labels () = let f ~a:x ~a:y = x - y in (f ~a:5 ~a:1, (f ~a:5) ~a:2)
let test_label_punning () = let f ~a ?b () = (a, b) and a = 1 and b = Some 2 in (f ~a ?b (), (let b = 3 in f ~a ~b ()))
let test_label_patterns () = let f ~p:(a, b) ?q:((c, _) = (a + b, 0)) ~r:{ x; _ } () = c + x in f ~p:(1, 2) ~r:{ x = 4; y = 0; z = 0 } ()
let test_labels_in_recursion () = let rec go ?(sum = 0) ~step = function 0 -> sum | n -> go ~sum:(sum + step) ~step (n - 1) in go ~step:3 4
let test_labels_in_stages () = let f ~a = let k = a * 10 in fun ~b c -> k + b + c in (f ~b:1 ~a:2 3, (f ~b:1) 3 ~a:2, f 3 ~a:2 ~b:1)
let test_partial_externals () = let add = ( + ) 1 and less = ( < ) "b" and ordered = compare 2 in (add 2, less "c", ordered 1, List.map fst [ (1, 2) ], List.map (( |> ) 1) [ succ ])
let test_function_in_let_rec () = let rec f = let k = 2 in fun n -> if n = 0 then 0 else k + f (n - 1) in f 3
let test_recursive_record () = let rec pair = (1, fun () -> fst pair + 1) in snd pair ()
let test_recursive_alias () = let rec even n = n = 0 || other (n - 1) and odd n = n <> 0 && even (n - 1) and other = fun n -> odd n in even 4

(* Patterns *)

type shape = Dot | Line of int * int | Box of { w : int; h : int } | Pair of (int * int)

let test_alias_precedence () = ((match (1, 2) with a, b as p -> (a, b, p)), (match [ 1; 2 ] with _ :: _ :: _ as l -> l | _ -> []), match 2 with 1 | 2 as n -> n | _ -> 0)
let test_or_with_guard () = let f = function (x, _ | _, x) when x > 0 -> x | _ -> -1 in (f (1, 2), f (0, 2))
let test_or_of_tuples () = let f a b = match a, b with 0, n | n, 0 -> n | (1 | 2), (1 | 2) -> -1 | p -> fst p in (f 0 5, f 6 0, f 1 2, f 7 8)
let test_signed_patterns () = List.map (function -1 -> 'a' | +1 -> 'b' | - 2 -> 'c' | _ -> 'd') [ -1; 1; -2; 0 ]
let test_inline_records () = let grow = function Box b -> Box { b with w = b.w + b.h } | Pair p -> Pair (snd p, fst p) | s -> s in List.map grow [ Box { h = 1; w = 2 }; Pair (1, 2); Line (1, 2) ]
let test_exception_or_value () = let f g = match g () with 0 | (exception Exit) -> "none" | (exception At n) when n > 1 -> "large" | _ -> "some" in (f (fun () -> 0), f (fun () -> raise Exit), f (fun () -> at 2), first (fun () -> f (fun () -> at 1)))
let test_handler_skips_arms () = first (fun () -> match 1 with _ -> at 1 | exception At _ -> 0)
let test_lazy_not_reached () = (first (fun () -> match (1, lazy (at 1)) with 0, (lazy ()) -> () | _ -> ()), first (fun () -> let (lazy _) = lazy (at 2) in ()))
let test_refutable_let () = (first (fun () -> let [ _ ] = [] in ()), first (fun () -> (fun (Some x) -> x) None))
let test_list_constructors () = (match ( :: ) (1, []) with ( :: ) (x, _) -> x | [] -> 0), (List.(1 :: []) : int list), (match [ 1 ] with List.[ x ] -> x | _ -> 0)

type colour = [ `Red | `Mix of int ]

let test_tag_types () = List.map (function #colour as c -> Some c | `Other -> None) [ `Red; `Other; `Mix 1 ]

type _ term = Int : int -> int term | Both : 'a term * 'b term -> ('a * 'b) term | Wrap : (int * int) -> int term | Hide : { it : 'a; show : 'a -> int } -> int term
type never = |

let rec eval : type a. a term -> a = function
  | Int n -> n
  | Both (a, b) -> (eval a, eval b)
  | Wrap p -> fst p
  | Hide { it; show } -> show it

let test_gadts () = (eval (Both (Int 1, Both (Wrap (2, 3), Hide { it = "abc"; show = String.length }))), match (None : never option) with None -> 0 | Some _ -> .)

(* Exceptions *)

exception Other = At
exception Wide of int * int
exception Named of { code : int }
type event = ..
type event += Click of int | Close

let test_exception_alias () = (try raise (Other 1) with At n -> n), (try at 2 with Other n -> n)
let test_exception_payloads () = (try raise (Wide (1, 2)) with Wide (a, b) -> a - b), (try raise (Named { code = 3 }) with Named r -> r.code), (try raise (Wide (1, 2)) with Wide _ -> 0)
let test_exception_values () = (Exit = Exit, At 1 = At 1, At 1 = At 2, Exit = Not_found, Exit == Exit, compare (At 1) (At 2))
let test_exception_per_call () = let rec go n outer = let exception Stop of int in try if n = 0 then outer () else go (n - 1) (if n = 2 then fun () -> raise (Stop n) else outer) with Stop k -> (10 * n) + k in go 3 (fun () -> 0)
let test_extensible () = List.map (function Click n -> n | Close -> 0 | _ -> -1) [ Click 4; Close ]
let test_qualified_exceptions () = (try raise Stdlib.Exit with Exit -> 1), (try List.find (fun _ -> false) [] with Stdlib.Not_found -> 2), (try failwith "a" with Failure "b" -> 0 | Failure "a" -> 3)
let test_own_force () = let rec t = lazy (Lazy.force t + 1) in (first (fun () -> Lazy.force t), first (fun () -> Lazy.force t))

(* Modules *)

module type COUNTER = sig type t val start : t val next : t -> t val read : t -> int end
module Base = struct type t = int let start = 0 let next = succ let read n = n let hidden = 1 end
module Twice (C : COUNTER) : COUNTER with type t = C.t = struct include C let next t = next (next t) end
module Compose (F : functor (C : COUNTER) -> COUNTER) = functor (C : COUNTER) -> F (F (C))
module Fresh () = struct exception Stop let stop () = raise Stop end
module One = Fresh ()
module Two = Fresh ()
module _ = struct let unused = 1 end
module Copy : module type of struct include Base end = Base
module Reexport = struct type t = shape = Dot | Line of int * int | Box of { w : int; h : int } | Pair of (int * int) type p = point = { x : int; y : int; z : int } end

let hidden = 100
let test_higher_functor () = let module M = Compose (Twice) (Base) in M.(read (next start), hidden)
let test_generative () = first (fun () -> try One.stop () with Two.Stop -> 1), (try One.stop () with One.Stop -> 2)
let test_module_type_of () = Copy.(hidden + start)
let test_reexport () = (Reexport.Dot = Dot, Reexport.Line (1, 2) < Pair (0, 0), { Reexport.x = 1; y = 2; z = 3 }.Reexport.y, Reexport.{ x = 1; y = 2; z = 3 }.z)
let test_open_forms () = (Base.[ start; hidden ], Base.(start, hidden), (let open! Base in hidden), (let open struct let hidden = 7 end in hidden), let open Twice (Base) in (next start, hidden))
let test_extended_library () = let module List = struct include List let length _ = -1 end in (List.length [ 1 ], Stdlib.List.length [ 1 ], List.rev [ 1; 2 ], Stdlib.( + ) 1 2)
let test_standard_labels () = StdLabels.(List.map [ 1; 2 ] ~f:succ)
let test_unit_module () = (Unit.equal () (), Unit.compare () (), Unit.to_string ())

(* Comparison *)

let test_compare_stops_early () = (compare (1, succ) (2, succ), (1, succ) = (2, succ), first (fun () -> (succ, 1) = (succ, 2)), let f = fun x -> x in compare f f)
let test_compare_thunks () = let a = lazy (hidden + 1) and b = lazy (hidden + 1) in let before = first (fun () -> a = b) in ignore (Lazy.force a + Lazy.force b); (before, a = b, a = Lazy.from_val 101)
let test_compare_strings () = (compare "a" "ab", compare "b" "ab", compare "\255" "a", "" < "\000", min "a" "B")
let test_compare_long_lists () = let l = List.init 3000 Fun.id in (l = List.init 3000 Fun.id, compare l (List.rev (List.rev l)))
let test_sharing () = let p = { x = hidden; y = 2; z = 3 } in let q = Some p in (p == p, { p with x = hidden } == p, (match q with Some r as s -> r == p && s == q | None -> false), [] == [], 'a' == 'a')

(* Array patterns *)

let test_guard_writes () = let a = [| 1; 2 |] in match a with [| x; _ |] when a.(0) <- 5; x > 3 -> 0 | [| _ |] -> 7 | [| x; y |] -> x + y | _ -> 9
let test_array_rows () = List.map (function [||], _ -> 0 | [| 1; y |], true -> y | [| x |], _ | [| _; _; x |], false -> x | [| x; 2 |], _ -> -x | _, true -> 8 | [| _; _ |], _ -> 7 | _ -> 9) [ ([||], true); ([| 1; 5 |], true); ([| 1; 2 |], false); ([| 4 |], true); ([| 4; 5; 6 |], false); ([| 4; 5; 6 |], true); ([| 1; 5 |], false); (Array.make 40 1, false) ]
