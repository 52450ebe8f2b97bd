(* OCaml's Array. A function costs 1, and 1 for each element that it writes or visits. *)

type 'a t = 'a array

external length : 'a array -> int = "%array_length"
external get : 'a array -> int -> 'a = "%array_safe_get"
external set : 'a array -> int -> 'a -> unit = "%array_safe_set"
external unsafe_get : 'a array -> int -> 'a = "%array_unsafe_get"
external unsafe_set : 'a array -> int -> 'a -> unit = "%array_unsafe_set"

open struct
  external charge : int -> unit = "%charge"
  external repeat : int -> 'a -> 'a array = "%array_make"
  external slice : 'a array -> int -> int -> 'a array = "%array_slice"
  external join : 'a array list -> 'a array = "%array_join"
  external move : 'a array -> int -> 'a array -> int -> int -> unit = "%array_blit"
  external cover : 'a array -> int -> int -> 'a -> unit = "%array_fill"
  external ( .%() ) : 'a array -> int -> 'a = "%array_unsafe_get"
  external ( .%()<- ) : 'a array -> int -> 'a -> unit = "%array_unsafe_set"

  let too_long = 0x40_0000_0000_0000

  let[@free] generate n f =
    if n = 0 then [||]
    else
      let a = repeat n (f 0) in
      charge 1;
      for i = 1 to n - 1 do a.%(i) <- f i done;
      a

  let[@free] same_length name a b = if length a <> length b then raise (Invalid_argument name)

  (* The first index from [i] on at which a test gives [wanted], or else [n]. *)
  let[@free] rec search wanted test i n =
    if i = n then n else (charge 1; if test i == wanted then i else search wanted test (i + 1) n)

  let[@free] rec count n = function [] -> n | _ :: rest -> count (n + 1) rest

  (* The array of a list, written from [i] on in steps of [by]. *)
  let[@free] rec spread a i by = function [] -> a | x :: rest -> a.%(i) <- x; spread a (i + by) by rest
end

(* Making *)

let[@free] make n x =
  if n < 0 || n >= too_long then raise (Invalid_argument "Array.make")
  else let a = repeat n x in charge n; a

let create = make

let init n f =
  if n < 0 then raise (Invalid_argument "Array.init")
  else if n >= too_long then make n (f 0)
  else generate n f

let make_matrix rows columns x =
  let[@free] row _ = make columns x in
  if rows < 0 || rows >= too_long then make rows [||] else generate rows row

let create_matrix = make_matrix

let init_matrix rows columns f =
  let[@free] row i = let[@free] entry j = f i j in generate columns entry in
  if columns < 0 then raise (Invalid_argument "Array.init_matrix")
  else if rows < 0 then make rows [||]
  else generate rows row

let copy a = let n = length a in charge n; slice a 0 n
let append a b = let both = join [ a; b ] in charge (length both); both

(* An empty array in the list counts as one element. *)
let concat arrays =
  let[@free] rec empty n = function [] -> n | a :: rest -> empty (if length a = 0 then n + 1 else n) rest in
  let all = join arrays in
  charge (empty (length all) arrays);
  all

let sub a start n =
  if start < 0 || n < 0 || start > length a - n then raise (Invalid_argument "Array.sub")
  else (charge n; slice a start n)

let fill a start n x =
  if start < 0 || n < 0 || start > length a - n then raise (Invalid_argument "Array.fill")
  else (charge n; cover a start n x)

let blit a i b j n =
  if n < 0 || i < 0 || i > length a - n || j < 0 || j > length b - n then raise (Invalid_argument "Array.blit")
  else (charge n; move a i b j n)

let to_list a =
  let[@free] rec from i made = if i < 0 then made else from (i - 1) (a.%(i) :: made) in
  charge (length a);
  from (length a - 1) []

let of_list l = match l with [] -> [||] | x :: _ -> spread (make (count 0 l) x) 0 1 l

(* Walking *)

let iter f a = for i = 0 to length a - 1 do f a.%(i) done
let iteri f a = for i = 0 to length a - 1 do f i a.%(i) done
let map f a = let[@free] at i = f a.%(i) in generate (length a) at
let mapi f a = let[@free] at i = f i a.%(i) in generate (length a) at
let map_inplace f a = for i = 0 to length a - 1 do a.%(i) <- f a.%(i) done
let mapi_inplace f a = for i = 0 to length a - 1 do a.%(i) <- f i a.%(i) done

let fold_left f start a =
  let rec from i state = let state = f state a.%(i) in if i + 1 = length a then state else from (i + 1) state in
  if length a = 0 then start else from 0 start

let fold_right f a last =
  let rec from i state = let state = f a.%(i) state in if i = 0 then state else from (i - 1) state in
  if length a = 0 then last else from (length a - 1) last

let fold_left_map f start a =
  let state = ref start in
  let[@free] at i = let next, y = f !state a.%(i) in state := next; y in
  let made = generate (length a) at in
  (!state, made)

let iter2 f a b =
  same_length "Array.iter2: arrays must have the same length" a b;
  for i = 0 to length a - 1 do f a.%(i) b.%(i) done

let map2 f a b =
  let[@free] at i = f a.%(i) b.%(i) in
  same_length "Array.map2: arrays must have the same length" a b;
  generate (length a) at

let split a =
  let[@free] first i = fst a.%(i) and[@free] second i = snd a.%(i) in
  (generate (length a) first, generate (length a) second)

let combine a b =
  let[@free] at i = (a.%(i), b.%(i)) in
  same_length "Array.combine" a b;
  generate (length a) at

(* Searching *)

let for_all test a = let[@free] at i = test a.%(i) in search false at 0 (length a) = length a
let exists test a = let[@free] at i = test a.%(i) in search true at 0 (length a) < length a
let mem x a = let[@free] at i = compare a.%(i) x = 0 in search true at 0 (length a) < length a
let memq x a = let[@free] at i = a.%(i) == x in search true at 0 (length a) < length a

let for_all2 test a b =
  let[@free] at i = test a.%(i) b.%(i) in
  same_length "Array.for_all2" a b;
  search false at 0 (length a) = length a

let exists2 test a b =
  let[@free] at i = test a.%(i) b.%(i) in
  same_length "Array.exists2" a b;
  search true at 0 (length a) < length a

let find_mapi f a =
  let[@free] rec from i =
    if i = length a then None else (charge 1; match f i a.%(i) with None -> from (i + 1) | found -> found)
  in
  from 0

let[@free] find_map f a = let[@free] visit _ x = f x in find_mapi visit a
let[@free] find_opt test a = let[@free] visit _ x = if test x then Some x else None in find_mapi visit a
let[@free] find_index test a = let[@free] visit i x = if test x then Some i else None in find_mapi visit a
let[@free] equal same a b = if length a = length b then for_all2 same a b else (charge 1; false)

let compare order a b =
  let[@free] rec from i =
    if i = length a then 0 else (charge 1; match order a.%(i) b.%(i) with 0 -> from (i + 1) | unequal -> unequal)
  in
  match Stdlib.compare (length a) (length b) with 0 -> from 0 | unequal -> unequal

(* Sorting. Where equal elements end up, and what an order is asked, depend on the method, so these
   use the methods that OCaml's do. *)

(* A heap sort with three children to a node. A removed root leaves a hole, which sinks to a leaf
   before the element that fills it rises. *)
let sort order a =
  let[@free] put i x = charge 1; a.%(i) <- x in
  let[@free] greater size i j = if j < size && order a.%(i) a.%(j) < 0 then j else i in
  let[@free] greatest_child size i =
    let first = (3 * i) + 1 in
    if first < size then greater size (greater size first (first + 1)) (first + 2) else -1
  in
  let[@free] rec settle size i x =
    let child = greatest_child size i in
    if child >= 0 && order a.%(child) x > 0 then (put i a.%(child); settle size child x) else put i x
  in
  let[@free] rec sink size hole =
    let child = greatest_child size hole in
    if child < 0 then hole else (put hole a.%(child); sink size child)
  in
  let[@free] rec rise hole x =
    let parent = (hole - 1) / 3 in
    if hole > 0 && order a.%(parent) x < 0 then (put hole a.%(parent); rise parent x) else put hole x
  in
  let n = length a in
  for i = ((n + 1) / 3) - 1 downto 0 do settle n i a.%(i) done;
  for size = n - 1 downto 1 do
    let x = a.%(size) in
    put size a.%(0);
    rise (sink size 0) x
  done

(* A merge sort that sorts the upper half first, with room for half of the elements beside the
   array. Up to five elements are sorted by insertion. *)
let stable_sort order a =
  let[@free] rec insert into bottom hole x =
    charge 1;
    if hole > bottom && order into.%(hole - 1) x > 0 then begin
      into.%(hole) <- into.%(hole - 1);
      insert into bottom (hole - 1) x
    end
    else into.%(hole) <- x
  in
  (* The lower run is a.(i) up to a.(low - 1), and the upper one upper.(j) up to upper.(high - 1). *)
  let[@free] rec merge i low upper j high into at =
    if i = low then move upper j into at (high - j)
    else if j = high then move a i into at (low - i)
    else if order a.%(i) upper.%(j) <= 0 then (into.%(at) <- a.%(i); merge (i + 1) low upper j high into (at + 1))
    else (into.%(at) <- upper.%(j); merge i low upper (j + 1) high into (at + 1))
  in
  (* Sorts n elements of a into another place, and uses theirs as room. *)
  let[@free] rec place start n into at =
    if n <= 5 then for i = 0 to n - 1 do insert into at (at + i) a.%(start + i) done
    else halves start n into (at + (n / 2)) into at
  and[@free] halves start n upper j into at =
    let low = n / 2 in
    let high = n - low in
    place (start + low) high upper j;
    place start low a (start + high);
    charge n;
    merge (start + high) (start + n) upper j (j + high) into at
  in
  let n = length a in
  if n <= 5 then place 0 n a 0 else halves 0 n (make (n - (n / 2)) a.%(0)) 0 a 0

let fast_sort = stable_sort

(* Sequences *)

let to_seqi a =
  let rec from i () = if i < length a then Seq.Cons ((i, a.%(i)), from (i + 1)) else Seq.Nil in
  from 0

let to_seq a =
  let rec from i () = if i < length a then Seq.Cons (a.%(i), from (i + 1)) else Seq.Nil in
  from 0

let of_seq s =
  let[@free] rec gather n made s =
    match (s (), made) with
    | Seq.Cons (x, rest), _ -> gather (n + 1) (x :: made) rest
    | Seq.Nil, [] -> [||]
    | Seq.Nil, x :: _ -> spread (make n x) (n - 1) (-1) made
  in
  gather 0 [] s
