(* OCaml's Seq. A sequence is a function, so nothing is computed until it is asked for, and
   everything again when it is asked for again. *)

type 'a t = unit -> 'a node
and 'a node = Nil | Cons of 'a * 'a t

(* Making sequences *)

let empty () = Nil
let cons first rest () = Cons (first, rest)
let return only () = Cons (only, empty)
let singleton = return
let rec ints from () = Cons (from, ints (from + 1))
let rec repeat item () = Cons (item, repeat item)
let rec forever make () = Cons (make (), forever make)

let rec unfold step seed () =
  match step seed with Some (item, seed) -> Cons (item, unfold step seed) | None -> Nil

let init n f =
  let rec from i () = if i = n then Nil else Cons (f i, from (i + 1)) in
  if n < 0 then raise (Invalid_argument "Seq.init") else from 0

let iterate f first =
  let rec after item () = let next = f item in Cons (next, after next) in
  cons first (after first)

let of_dispenser next =
  let rec items () = match next () with Some item -> Cons (item, items) | None -> Nil in
  items

(* Consuming one *)

let is_empty s = match s () with Cons _ -> false | Nil -> true
let uncons s = match s () with Cons (item, rest) -> Some (item, rest) | Nil -> None
let rec iter f s = match s () with Cons (item, rest) -> f item; iter f rest | Nil -> ()

let rec fold_left f state s =
  match s () with Cons (item, rest) -> fold_left f (f state item) rest | Nil -> state

let length s =
  let rec count n s = match s () with Cons (_, rest) -> count (n + 1) rest | Nil -> n in
  count 0 s

let fold_lefti f start s =
  let rec from i state s =
    match s () with Cons (item, rest) -> from (i + 1) (f state i item) rest | Nil -> state
  in
  from 0 start s

let[@free] iteri f s = let[@free] visit () i item = f i item in fold_lefti visit () s
let rec for_all test s = match s () with Cons (item, rest) -> test item && for_all test rest | Nil -> true
let rec exists test s = match s () with Cons (item, rest) -> test item || exists test rest | Nil -> false

let find_mapi f s =
  let rec from i s =
    match s () with
    | Cons (item, rest) -> (match f i item with None -> from (i + 1) rest | found -> found)
    | Nil -> None
  in
  from 0 s

let[@free] find_map f s = let[@free] visit _ item = f item in find_mapi visit s
let[@free] find test s = let[@free] visit _ item = if test item then Some item else None in find_mapi visit s
let[@free] find_index test s = let[@free] visit i item = if test item then Some i else None in find_mapi visit s

(* Consuming two. The second is not asked once the first has ended, except to compare them. *)

let rec fold_left2 f state a b =
  match a () with
  | Nil -> state
  | Cons (x, a) -> (match b () with Cons (y, b) -> fold_left2 f (f state x y) a b | Nil -> state)

let[@free] iter2 f a b = let[@free] visit () x y = f x y in fold_left2 visit () a b

let rec for_all2 test a b =
  match a () with
  | Nil -> true
  | Cons (x, a) -> (match b () with Cons (y, b) -> test x y && for_all2 test a b | Nil -> true)

let rec exists2 test a b =
  match a () with
  | Nil -> false
  | Cons (x, a) -> (match b () with Cons (y, b) -> test x y || exists2 test a b | Nil -> false)

let rec equal same a b =
  match (a (), b ()) with
  | Cons (x, a), Cons (y, b) -> same x y && equal same a b
  | Nil, Nil -> true
  | _ -> false

let rec compare order a b =
  match (a (), b ()) with
  | Cons (x, a), Cons (y, b) -> (match order x y with 0 -> compare order a b | unequal -> unequal)
  | Nil, Nil -> 0
  | Nil, _ -> -1
  | _ -> 1

(* Transforming one *)

let rec map f s () = match s () with Cons (item, rest) -> Cons (f item, map f rest) | Nil -> Nil

let mapi f s =
  let rec from i s () = match s () with Cons (item, rest) -> Cons (f i item, from (i + 1) rest) | Nil -> Nil in
  from 0 s

let rec filter test s () =
  match s () with
  | Cons (item, rest) -> if test item then Cons (item, filter test rest) else filter test rest ()
  | Nil -> Nil

let filteri test s =
  let rec from i s () =
    match s () with
    | Cons (item, rest) -> if test i item then Cons (item, from (i + 1) rest) else from (i + 1) rest ()
    | Nil -> Nil
  in
  from 0 s

let rec filter_map f s () =
  match s () with
  | Cons (item, rest) -> (match f item with Some y -> Cons (y, filter_map f rest) | None -> filter_map f rest ())
  | Nil -> Nil

let scan f start s =
  let rec after state s () =
    match s () with Cons (item, rest) -> let state = f state item in Cons (state, after state rest) | Nil -> Nil
  in
  cons start (after start s)

let take n s =
  let rec first n s () =
    if n = 0 then Nil else match s () with Cons (item, rest) -> Cons (item, first (n - 1) rest) | Nil -> Nil
  in
  if n < 0 then raise (Invalid_argument "Seq.take") else first n s

let drop n s =
  let rec skip n s () = match s () with Cons (_, rest) when n > 0 -> skip (n - 1) rest () | node -> node in
  if n < 0 then raise (Invalid_argument "Seq.drop") else if n = 0 then s else skip n s

let rec take_while test s () =
  match s () with Cons (item, rest) when test item -> Cons (item, take_while test rest) | _ -> Nil

let rec drop_while test s () =
  match s () with Cons (item, rest) when test item -> drop_while test rest () | node -> node

let rec group same s () =
  match s () with
  | Cons (first, rest) ->
      let alike = same first in
      Cons (cons first (take_while alike rest), group same (drop_while alike rest))
  | Nil -> Nil

let rec memoize s =
  let node = lazy (match s () with Cons (item, rest) -> Cons (item, memoize rest) | Nil -> Nil) in
  fun () -> Lazy.force node

(* Joining *)

let rec append a b () = match a () with Cons (item, rest) -> Cons (item, append rest b) | Nil -> b ()
let rec concat ss () = match ss () with Cons (s, rest) -> append s (concat rest) () | Nil -> Nil

let rec concat_map f s () =
  match s () with Cons (item, rest) -> append (f item) (concat_map f rest) () | Nil -> Nil

let flat_map = concat_map

let cycle s () =
  let rec again () = append s again () in
  match s () with Cons (item, rest) -> Cons (item, append rest again) | Nil -> Nil

let rec map2 f a b () =
  match a () with
  | Nil -> Nil
  | Cons (x, a) -> (match b () with Cons (y, b) -> Cons (f x y, map2 f a b) | Nil -> Nil)

let[@free] zip a b = let[@free] pair x y = (x, y) in map2 pair a b
let rec interleave a b () = match a () with Cons (item, rest) -> Cons (item, interleave b rest) | Nil -> b ()

let sorted_merge order a b () =
  let rec merge left right =
    match (left, right) with
    | Cons (x, a), Cons (y, b) ->
        if order x y <= 0 then Cons (x, fun () -> merge (a ()) right) else Cons (y, fun () -> merge left (b ()))
    | Nil, rest | rest, Nil -> rest
  in
  let left = a () in
  merge left (b ())

(* Splitting *)

let unzip pairs = (map fst pairs, map snd pairs)
let split = unzip
let partition test s = (filter test s, filter (fun item -> not (test item)) s)

let partition_map f s =
  (filter_map (fun item -> Either.find_left (f item)) s, filter_map (fun item -> Either.find_right (f item)) s)

let rec transpose rows () =
  let firsts, rests = unzip (filter_map uncons rows) in
  if is_empty firsts then Nil else Cons (firsts, transpose rests)

(* Products go by diagonals, so that they reach every pair of two infinite sequences. OCaml leaves the
   order open. *)
let map_product f a b =
  let rec diagonal begun waiting () =
    let begun, waiting =
      match waiting () with Cons (row, rest) -> (cons row begun, rest) | Nil -> (begun, empty)
    in
    let firsts, rests = unzip (filter_map uncons begun) in
    if is_empty firsts then Nil else append firsts (diagonal rests waiting) ()
  in
  diagonal empty (map (fun x -> map (f x) b) a)

let[@free] product a b = let[@free] pair x y = (x, y) in map_product pair a b

(* Sequences with state *)

exception Forced_twice

let rec once s =
  let is_fresh = ref true in
  fun () ->
    if not !is_fresh then raise Forced_twice;
    is_fresh := false;
    match s () with Cons (item, rest) -> Cons (item, once rest) | Nil -> Nil

let to_dispenser s =
  let left = ref s in
  fun () -> match !left () with Cons (item, rest) -> left := rest; Some item | Nil -> None
