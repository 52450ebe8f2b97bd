(* OCaml's List. Each function visits the items in the order that OCaml's does, and uses stack
   where that of OCaml 5 does. *)

type 'a t = 'a list

(* Size *)

let length l =
  let rec count n = function [] -> n | _ :: rest -> count (n + 1) rest in
  count 0 l

let rec compare_lengths a b =
  match a with
  | [] -> (match b with [] -> 0 | _ -> -1)
  | _ :: a -> (match b with [] -> 1 | _ :: b -> compare_lengths a b)

let rec compare_length_with l n =
  match l with
  | [] -> compare 0 n
  | _ :: rest -> if n > 0 then compare_length_with rest (n - 1) else 1

let is_empty = function [] -> true | _ -> false

(* Building and taking apart *)

let cons x l = x :: l
let singleton x = [ x ]
let hd = function x :: _ -> x | [] -> raise (Failure "hd")
let tl = function _ :: rest -> rest | [] -> raise (Failure "tl")

let rec nth l n =
  if n < 0 then raise (Invalid_argument "List.nth")
  else match l with [] -> raise (Failure "nth") | x :: rest -> if n = 0 then x else nth rest (n - 1)

let rec nth_opt l n =
  if n < 0 then raise (Invalid_argument "List.nth")
  else match l with [] -> None | x :: rest -> if n = 0 then Some x else nth_opt rest (n - 1)

let rec rev_append l onto = match l with [] -> onto | x :: rest -> rev_append rest (x :: onto)
let rev l = rev_append l []
let append = ( @ )
let rec concat = function [] -> [] | first :: rest -> first @ concat rest
let flatten = concat

let init n f =
  let rec from i made = if i = n then rev_append made [] else from (i + 1) (f i :: made) in
  if n < 0 then raise (Invalid_argument "List.init") else from 0 []

(* Walking one list *)

let rec iter f = function [] -> () | x :: rest -> f x; iter f rest

let iteri f l =
  let rec from i = function [] -> () | x :: rest -> f i x; from (i + 1) rest in
  from 0 l

let[@tail_mod_cons] rec map f = function [] -> [] | x :: rest -> let y = f x in y :: map f rest

let mapi f l =
  let[@tail_mod_cons] rec from i = function [] -> [] | x :: rest -> let y = f i x in y :: from (i + 1) rest in
  from 0 l

let rev_map f l =
  let rec walk made = function [] -> made | x :: rest -> walk (f x :: made) rest in
  walk [] l

let filter_map f l =
  let rec walk made = function
    | [] -> rev_append made []
    | x :: rest -> walk (match f x with Some y -> y :: made | None -> made) rest
  in
  walk [] l

let concat_map f l =
  let rec walk made = function
    | [] -> rev_append made []
    | x :: rest -> walk (rev_append (f x) made) rest
  in
  walk [] l

let fold_left_map f start l =
  let rec walk state made = function
    | [] -> (state, rev_append made [])
    | x :: rest -> let state, y = f state x in walk state (y :: made) rest
  in
  walk start [] l

let rec fold_left f state = function [] -> state | x :: rest -> fold_left f (f state x) rest
let rec fold_right f l last = match l with [] -> last | x :: rest -> f x (fold_right f rest last)

(* Walking two lists *)

let rec equal same a b =
  match (a, b) with
  | x :: a, y :: b -> same x y && equal same a b
  | [], [] -> true
  | _ -> false

let rec compare order a b =
  match (a, b) with
  | x :: a, y :: b -> (match order x y with 0 -> compare order a b | unequal -> unequal)
  | [], [] -> 0
  | [], _ -> -1
  | _ -> 1

let rec iter2 f a b =
  match (a, b) with
  | x :: a, y :: b -> f x y; iter2 f a b
  | [], [] -> ()
  | _ -> raise (Invalid_argument "List.iter2")

let[@tail_mod_cons] rec map2 f a b =
  match (a, b) with
  | x :: a, y :: b -> let z = f x y in z :: map2 f a b
  | [], [] -> []
  | _ -> raise (Invalid_argument "List.map2")

let rev_map2 f a b =
  let rec walk made a b =
    match (a, b) with
    | x :: a, y :: b -> walk (f x y :: made) a b
    | [], [] -> made
    | _ -> raise (Invalid_argument "List.rev_map2")
  in
  walk [] a b

let rec fold_left2 f state a b =
  match (a, b) with
  | x :: a, y :: b -> fold_left2 f (f state x y) a b
  | [], [] -> state
  | _ -> raise (Invalid_argument "List.fold_left2")

let rec fold_right2 f a b last =
  match (a, b) with
  | x :: a, y :: b -> f x y (fold_right2 f a b last)
  | [], [] -> last
  | _ -> raise (Invalid_argument "List.fold_right2")

let rec for_all2 test a b =
  match (a, b) with
  | x :: a, y :: b -> test x y && for_all2 test a b
  | [], [] -> true
  | _ -> raise (Invalid_argument "List.for_all2")

let rec exists2 test a b =
  match (a, b) with
  | x :: a, y :: b -> test x y || exists2 test a b
  | [], [] -> false
  | _ -> raise (Invalid_argument "List.exists2")

let rec combine a b =
  match (a, b) with
  | x :: a, y :: b -> (x, y) :: combine a b
  | [], [] -> []
  | _ -> raise (Invalid_argument "List.combine")

let rec split = function
  | [] -> ([], [])
  | (x, y) :: rest -> let xs, ys = split rest in (x :: xs, y :: ys)

(* Searching *)

let rec for_all test = function [] -> true | x :: rest -> test x && for_all test rest
let rec exists test = function [] -> false | x :: rest -> test x || exists test rest
let rec mem x = function [] -> false | y :: rest -> Stdlib.compare y x = 0 || mem x rest
let rec memq x = function [] -> false | y :: rest -> y == x || memq x rest
let rec find test = function [] -> raise Not_found | x :: rest -> if test x then x else find test rest
let rec find_opt test = function [] -> None | x :: rest -> if test x then Some x else find_opt test rest

let find_index test l =
  let rec from i = function [] -> None | x :: rest -> if test x then Some i else from (i + 1) rest in
  from 0 l

let rec find_map f = function
  | [] -> None
  | x :: rest -> (match f x with None -> find_map f rest | found -> found)

let find_mapi f l =
  let rec from i = function
    | [] -> None
    | x :: rest -> (match f i x with None -> from (i + 1) rest | found -> found)
  in
  from 0 l

(* Selecting *)

let filter test l =
  let rec walk kept = function
    | [] -> rev_append kept []
    | x :: rest -> walk (if test x then x :: kept else kept) rest
  in
  walk [] l

let find_all = filter

let filteri test l =
  let rec from i kept = function
    | [] -> rev_append kept []
    | x :: rest -> from (i + 1) (if test i x then x :: kept else kept) rest
  in
  from 0 [] l

let take n l =
  let rec walk n kept = function
    | x :: rest when n > 0 -> walk (n - 1) (x :: kept) rest
    | _ -> rev_append kept []
  in
  walk n [] l

let take_while test l =
  let rec walk kept = function
    | x :: rest when test x -> walk (x :: kept) rest
    | _ -> rev_append kept []
  in
  walk [] l

let rec drop n = function _ :: rest when n > 0 -> drop (n - 1) rest | l -> l
let rec drop_while test = function x :: rest when test x -> drop_while test rest | l -> l

let partition test l =
  let rec walk passed failed = function
    | [] -> (rev_append passed [], rev_append failed [])
    | x :: rest -> if test x then walk (x :: passed) failed rest else walk passed (x :: failed) rest
  in
  walk [] [] l

let partition_map f l =
  let rec walk lefts rights = function
    | [] -> (rev_append lefts [], rev_append rights [])
    | x :: rest -> (
        match f x with
        | Either.Left y -> walk (y :: lefts) rights rest
        | Either.Right y -> walk lefts (y :: rights) rest)
  in
  walk [] [] l

(* Association lists *)

let rec assoc key = function
  | [] -> raise Not_found
  | (k, v) :: rest -> if Stdlib.compare k key = 0 then v else assoc key rest

let rec assoc_opt key = function
  | [] -> None
  | (k, v) :: rest -> if Stdlib.compare k key = 0 then Some v else assoc_opt key rest

let rec mem_assoc key = function
  | [] -> false
  | (k, _) :: rest -> Stdlib.compare k key = 0 || mem_assoc key rest

let rec remove_assoc key = function
  | [] -> []
  | ((k, _) as entry) :: rest -> if Stdlib.compare k key = 0 then rest else entry :: remove_assoc key rest

let rec assq key = function [] -> raise Not_found | (k, v) :: rest -> if k == key then v else assq key rest
let rec assq_opt key = function [] -> None | (k, v) :: rest -> if k == key then Some v else assq_opt key rest
let rec mem_assq key = function [] -> false | (k, _) :: rest -> k == key || mem_assq key rest

let rec remove_assq key = function
  | [] -> []
  | ((k, _) as entry) :: rest -> if k == key then rest else entry :: remove_assq key rest

(* Sorting *)

let rec merge order a b =
  match (a, b) with
  | x :: xs, y :: ys -> if order x y <= 0 then x :: merge order xs b else y :: merge order a ys
  | [], rest | rest, [] -> rest

(* Both sorts are top-down merge sorts. A merge in constant stack reverses its result, so the levels
   alternate in direction: `prefix up n l` is the first n items of l, ascending if `up`, with the
   rest of l. Runs of two and three items are sorted by insertion. *)

let stable_sort order l =
  let[@free] before up x y = if order x y <= 0 then up else not up in
  let rec join up a b made =
    match (a, b) with
    | x :: xs, y :: ys -> if before up x y then join up xs b (x :: made) else join up a ys (y :: made)
    | [], rest | rest, [] -> rev_append rest made
  in
  let rec prefix up n l =
    match l with
    | x :: y :: rest when n = 2 -> ((if before up x y then [ x; y ] else [ y; x ]), rest)
    | x :: y :: z :: rest when n = 3 ->
        let low, high = if before up x y then (x, y) else (y, x) in
        if before up high z then ([ low; high; z ], rest)
        else if before up low z then ([ low; z; high ], rest)
        else ([ z; low; high ], rest)
    | _ ->
        let a, l = prefix (not up) (n / 2) l in
        let b, l = prefix (not up) (n - (n / 2)) l in
        (join (not up) a b [], l)
  in
  let n = length l in
  if n < 2 then l else fst (prefix true n l)

let sort = stable_sort
let fast_sort = stable_sort

let sort_uniq order l =
  let[@free] rank up x y = if up then order x y else Stdlib.compare 0 (order x y) in
  let rec join up a b made =
    match (a, b) with
    | x :: xs, y :: ys ->
        let c = rank up x y in
        if c = 0 then join up xs ys (x :: made)
        else if c < 0 then join up xs b (x :: made)
        else join up a ys (y :: made)
    | [], rest | rest, [] -> rev_append rest made
  in
  let[@free] two up x y =
    let c = rank up x y in
    if c = 0 then [ x ] else if c < 0 then [ x; y ] else [ y; x ]
  in
  let[@free] three up x y z =
    let c = rank up x y in
    if c = 0 then two up y z
    else
      let low, high = if c < 0 then (x, y) else (y, x) in
      let c = rank up high z in
      if c = 0 then [ low; high ] else if c < 0 then [ low; high; z ] else two up low z @ [ high ]
  in
  let rec prefix up n l =
    match l with
    | x :: y :: rest when n = 2 -> (two up x y, rest)
    | x :: y :: z :: rest when n = 3 -> (three up x y z, rest)
    | _ ->
        let a, l = prefix (not up) (n / 2) l in
        let b, l = prefix (not up) (n - (n / 2)) l in
        (join (not up) a b [], l)
  in
  let n = length l in
  if n < 2 then l else fst (prefix true n l)

(* Sequences *)

let to_seq l =
  let rec next l () = match l with [] -> Seq.Nil | x :: rest -> Seq.Cons (x, next rest) in
  next l

let of_seq s =
  let rec walk made s =
    match s () with Seq.Nil -> rev_append made [] | Seq.Cons (x, rest) -> walk (x :: made) rest
  in
  walk [] s
