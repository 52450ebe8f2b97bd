(* The part of OCaml's String that needs no bytes. A function costs 1 and the calls of its function
   argument. Loops over characters are free, as a copy in OCaml's runtime would be. *)

type t = string

external length : string -> int = "%string_length"

open struct
  external chars : string -> char list = "%string_chars"
  external of_chars : int -> char list -> string = "%string_make"

  let[@free] rec reverse count onto = function
    | [] -> of_chars count onto
    | c :: rest -> reverse (count + 1) (c :: onto) rest

  (* The string of a reversed list of characters. *)
  let[@free] finish made = reverse 0 [] made
  let[@free] rec push made = function [] -> made | c :: rest -> push (c :: made) rest
  let[@free] rec skip n = function _ :: rest when n > 0 -> skip (n - 1) rest | rest -> rest

  let[@free] rec fold f i state = function
    | [] -> state
    | c :: rest -> fold f (i + 1) (f i state c) rest

  let[@free] rec begins prefix text =
    match (prefix, text) with
    | [], _ -> true
    | a :: prefix, b :: text -> a == b && begins prefix text
    | _ -> false

  (* The index of the first [c] in a list that starts at index [i] and goes in steps of [by]. *)
  let[@free] rec search c i by = function
    | [] -> None
    | first :: rest -> if first == c then Some i else search c (i + by) by rest

  let[@free] forward name s i c =
    if i < 0 || i > length s then raise (Invalid_argument name) else search c i 1 (skip i (chars s))

  let[@free] backward name s i c =
    if i < -1 || i >= length s then raise (Invalid_argument name)
    else search c i (-1) (skip (length s - 1 - i) (push [] (chars s)))

  let[@free] found = function Some i -> i | None -> raise Not_found
  let[@free] present = function Some _ -> true | None -> false
  let[@free] upper c = match c with 'a' .. 'z' -> Char.unsafe_chr (Char.code c - 32) | _ -> c
  let[@free] lower c = match c with 'A' .. 'Z' -> Char.unsafe_chr (Char.code c + 32) | _ -> c

  let[@free] change_first f s =
    match chars s with [] -> s | c :: rest -> of_chars (length s) (f c :: rest)

  let[@free] generate n f =
    let[@free] rec from i made = if i = n then finish made else from (i + 1) (f i :: made) in
    if n < 0 || n > Sys.max_string_length then raise (Invalid_argument "Bytes.create") else from 0 []
end

let empty = ""
let equal = ( = )
let compare = compare
let cat = ( ^ )

let[@free] get s i =
  match skip i (chars s) with
  | c :: _ when i >= 0 -> c
  | _ -> raise (Invalid_argument "index out of bounds")

let unsafe_get = get

(* Building *)

let init n f = generate n f
let make n c = let[@free] same _ = c in generate n same

let sub s start n =
  let[@free] rec copy n made = function
    | c :: rest when n > 0 -> copy (n - 1) (c :: made) rest
    | _ -> finish made
  in
  if start < 0 || n < 0 || start > length s - n then raise (Invalid_argument "String.sub / Bytes.sub")
  else copy n [] (skip start (chars s))

let concat separator strings =
  let rec join made = function
    | [] -> finish made
    | s :: rest -> join (push (push made (chars separator)) (chars s)) rest
  in
  match strings with [] -> "" | first :: rest -> join (push [] (chars first)) rest

let split_on_char separator s =
  let[@free] rec walk pieces n piece = function
    | [] -> of_chars n piece :: pieces
    | c :: rest when c == separator -> walk (of_chars n piece :: pieces) 0 [] rest
    | c :: rest -> walk pieces (n + 1) (c :: piece) rest
  in
  walk [] 0 [] (push [] (chars s))

(* Walking *)

let iteri f s = let[@free] visit i () c = f i c in fold visit 0 () (chars s)
let iter f s = let[@free] visit _ () c = f c in fold visit 0 () (chars s)
let mapi f s = let[@free] visit i made c = f i c :: made in finish (fold visit 0 [] (chars s))
let map f s = let[@free] visit _ made c = f c :: made in finish (fold visit 0 [] (chars s))
let fold_left f start s = let[@free] visit _ state c = f state c in fold visit 0 start (chars s)
let fold_right f s last = let[@free] visit _ state c = f c state in fold visit 0 last (push [] (chars s))
let for_all test s = let[@free] visit _ all c = all && test c in fold visit 0 true (chars s)
let exists test s = let[@free] visit _ any c = any || test c in fold visit 0 false (chars s)

(* Changing *)

let[@free] uppercase_ascii s = map upper s
let[@free] lowercase_ascii s = map lower s
let capitalize_ascii s = change_first upper s
let uncapitalize_ascii s = change_first lower s

let trim s =
  let[@free] rec strip = function (' ' | '\t' .. '\n' | '\012' .. '\r') :: rest -> strip rest | rest -> rest in
  let trimmed = finish (strip (push [] (strip (chars s)))) in
  if length trimmed = length s then s else trimmed

let escaped s =
  let[@free] visit _ made = function
    | '"' -> '"' :: '\\' :: made
    | (' ' .. '[' | ']' .. '~') as c -> c :: made
    | c -> push made (chars (Char.escaped c))
  in
  let result = finish (fold visit 0 [] (chars s)) in
  if length result = length s then s else result

(* Searching *)

let starts_with ~prefix s = begins (chars prefix) (chars s)
let ends_with ~suffix s = begins (chars suffix) (skip (length s - length suffix) (chars s))
let index_opt s c = search c 0 1 (chars s)
let index s c = found (search c 0 1 (chars s))
let contains s c = present (search c 0 1 (chars s))
let rindex_opt s c = search c (length s - 1) (-1) (push [] (chars s))
let[@free] rindex s c = found (rindex_opt s c)
let index_from s i c = found (forward "String.index_from / Bytes.index_from" s i c)
let index_from_opt s i c = forward "String.index_from_opt / Bytes.index_from_opt" s i c
let contains_from s i c = present (forward "String.contains_from / Bytes.contains_from" s i c)
let rindex_from s i c = found (backward "String.rindex_from / Bytes.rindex_from" s i c)
let rindex_from_opt s i c = backward "String.rindex_from_opt / Bytes.rindex_from_opt" s i c

let rcontains_from s i c =
  let name = "String.rcontains_from / Bytes.rcontains_from" in
  if i < 0 then raise (Invalid_argument name) else present (backward name s i c)

(* Sequences *)

let to_seq s =
  let rec next l () = match l with [] -> Seq.Nil | c :: rest -> Seq.Cons (c, next rest) in
  next (chars s)

let to_seqi s =
  let rec from i l () = match l with [] -> Seq.Nil | c :: rest -> Seq.Cons ((i, c), from (i + 1) rest) in
  from 0 (chars s)

let of_seq s = let[@free] visit made c = c :: made in finish (Seq.fold_left visit [] s)
