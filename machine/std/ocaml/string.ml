(* OCaml's String. A function costs 1, the calls of its function argument, and 1 for each whole 64
   bytes that it makes or looks at. All of them also read bytes, and Bytes relies on that. *)

type t = string

external length : string -> int = "%string_length"
external get : string -> int -> char = "%string_safe_get"
external unsafe_get : string -> int -> char = "%string_unsafe_get"

open struct
  external charge : int -> unit = "%charge"
  external code : char -> int = "%char_code"
  external char : int -> char = "%char_of_code"
  external repeat : int -> char -> bytes = "%bytes_make"
  external slice : string -> int -> int -> string = "%string_slice"
  external join : string list -> string = "%string_join"
  external move : string -> int -> bytes -> int -> int -> unit = "%bytes_blit"
  external common_prefix : string -> string -> int = "%common_prefix"
  external ( .%() ) : string -> int -> char = "%string_unsafe_get"
  external ( .%()<- ) : bytes -> int -> char -> unit = "%bytes_unsafe_set"

  let[@free] made s = charge (length s lsr 6); s

  let[@free] room n c =
    if n < 0 || n > 0x1ff_ffff_ffff_fff7 then raise (Invalid_argument "Bytes.create") else made (repeat n c)

  let[@free] generate n f =
    let b = room n '\000' in
    let[@free] rec from i = if i < n then (b.%(i) <- f i; from (i + 1)) in
    from 0;
    slice b 0 n

  (* The first index at which a test gives [wanted], going in steps of [by], or else [stop]. *)
  let[@free] scan wanted test start by stop =
    let[@free] rec from i = if i = stop || test i == wanted then i else from (i + by) in
    let found = from start in
    charge (((found - start) * by) lsr 6);
    found

  let[@free] search s c start by stop =
    let[@free] is_c i = s.%(i) == c in
    let found = scan true is_c start by stop in
    if found = stop then None else Some found

  let[@free] forward name s i c =
    if i < 0 || i > length s then raise (Invalid_argument name) else search s c i 1 (length s)

  let[@free] backward name s i c =
    if i < -1 || i >= length s then raise (Invalid_argument name) else search s c i (-1) (-1)

  let[@free] found = function Some i -> i | None -> raise Not_found
  let[@free] present = function Some _ -> true | None -> false
  let[@free] upper c = match c with 'a' .. 'z' -> char (code c - 32) | _ -> c
  let[@free] lower c = match c with 'A' .. 'Z' -> char (code c + 32) | _ -> c

  let[@free] change_first f s =
    if length s = 0 then s else made (join [ f s.%(0); slice s 1 (length s - 1) ])

  let[@free] fold f start s =
    let[@free] rec from i state = if i = length s then state else from (i + 1) (f i state) in
    charge (length s lsr 6);
    from 0 start

  let[@free] rec reverse onto = function [] -> onto | x :: rest -> reverse (x :: onto) rest
  let[@free] begins prefix s = let n = common_prefix prefix s in charge (n lsr 6); n = length prefix
end

let empty = ""
let equal = ( = )
let compare = compare
let cat = ( ^ )

external hash : t -> int = "Runtime.hash"
external seeded_hash : int -> t -> int = "Runtime.seeded_hash"

(* Building *)

let init n f = generate n f
let make n c = slice (room n c) 0 n

let sub s start n =
  if start < 0 || n < 0 || start > length s - n then raise (Invalid_argument "String.sub / Bytes.sub")
  else made (slice s start n)

let concat separator strings =
  let[@tail_mod_cons] rec separated = function [] -> [] | s :: rest -> separator :: s :: separated rest in
  match strings with [] -> "" | first :: rest -> made (join (first :: separated rest))

let split_on_char separator s =
  let[@free] rec from i stop pieces =
    if i < 0 then slice s 0 stop :: pieces
    else if s.%(i) == separator then from (i - 1) i (slice s (i + 1) (stop - i - 1) :: pieces)
    else from (i - 1) stop pieces
  in
  from (length (made s) - 1) (length s) []

(* Bytes *)

let of_bytes b = made (slice b 0 (length b))
let to_bytes s = let b = room (length s) '\000' in move s 0 b 0 (length s); b
let[@free] unsafe_blit s i b j n = move s i b j n; charge (n lsr 6)

let blit s i b j n =
  if n < 0 || i < 0 || i > length s - n || j < 0 || j > length b - n then
    raise (Invalid_argument "String.blit / Bytes.blit_string")
  else unsafe_blit s i b j n

external set : bytes -> int -> char -> unit = "%bytes_safe_set"
external unsafe_set : bytes -> int -> char -> unit = "%bytes_unsafe_set"

(* Walking *)

let iteri f s = let[@free] visit i () = f i s.%(i) in fold visit () s
let iter f s = let[@free] visit i () = f s.%(i) in fold visit () s
let mapi f s = let[@free] at i = f i s.%(i) in generate (length s) at
let map f s = let[@free] at i = f s.%(i) in generate (length s) at
let fold_left f start s = let[@free] visit i state = f state s.%(i) in fold visit start s
let fold_right f s last = let[@free] visit i state = f s.%(length s - 1 - i) state in fold visit last s
let for_all test s = let[@free] at i = test s.%(i) in scan false at 0 1 (length s) = length s
let exists test s = let[@free] at i = test s.%(i) in scan true at 0 1 (length s) < length s

(* Changing *)

let[@free] uppercase_ascii s = map upper s
let[@free] lowercase_ascii s = map lower s
let capitalize_ascii s = change_first upper s
let uncapitalize_ascii s = change_first lower s

let trim s =
  let[@free] is_space i = match s.%(i) with ' ' | '\t' .. '\n' | '\012' .. '\r' -> true | _ -> false in
  let first = scan false is_space 0 1 (length s) in
  let n = scan false is_space (length s - 1) (-1) (first - 1) + 1 - first in
  if n = length s then s else made (slice s first n)

let escaped s =
  let[@free] visit i pieces =
    match s.%(i) with
    | '"' -> "\\\"" :: pieces
    | (' ' .. '[' | ']' .. '~') as c -> c :: pieces
    | c -> Char.escaped c :: pieces
  in
  let result = join (reverse [] (fold visit [] s)) in
  if length result = length s then s else result

(* Searching *)

let starts_with ~prefix s = begins prefix s

let ends_with ~suffix s =
  length suffix <= length s && begins suffix (slice s (length s - length suffix) (length suffix))

let index_opt s c = search s c 0 1 (length s)
let index s c = found (search s c 0 1 (length s))
let contains s c = present (search s c 0 1 (length s))
let rindex_opt s c = search s c (length s - 1) (-1) (-1)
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
  let rec from i () = if i < length s then Seq.Cons (s.%(i), from (i + 1)) else Seq.Nil in
  from 0

let to_seqi s =
  let rec from i () = if i < length s then Seq.Cons ((i, s.%(i)), from (i + 1)) else Seq.Nil in
  from 0

let of_seq s = let[@free] visit seen c = c :: seen in made (join (reverse [] (Seq.fold_left visit [] s)))

(* Integers *)

external get_uint8 : _ = "Binary.get_uint8"
external get_int8 : _ = "Binary.get_int8"
external get_uint16_le : _ = "Binary.get_uint16_le"
external get_uint16_be : _ = "Binary.get_uint16_be"
external get_uint16_ne : _ = "Binary.get_uint16_ne"
external get_int16_le : _ = "Binary.get_int16_le"
external get_int16_be : _ = "Binary.get_int16_be"
external get_int16_ne : _ = "Binary.get_int16_ne"
external get_int32_le : _ = "Binary.get_int32_le"
external get_int32_be : _ = "Binary.get_int32_be"
external get_int32_ne : _ = "Binary.get_int32_ne"
external get_int64_le : _ = "Binary.get_int64_le"
external get_int64_be : _ = "Binary.get_int64_be"
external get_int64_ne : _ = "Binary.get_int64_ne"
