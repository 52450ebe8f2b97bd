(* OCaml's Bytes. What only reads is String's. Costs are as they are there. *)

open String

type t = bytes

open struct
  external charge : int -> unit = "%charge"
  external size : 'a -> int = "%size"
  external share : bytes -> string = "%bytes_share"
  external repeat : int -> char -> bytes = "%bytes_make"
  external move : string -> int -> bytes -> int -> int -> unit = "%bytes_blit"
  external cover : bytes -> int -> int -> char -> unit = "%bytes_fill"

  (* New bytes for a string whose making has been paid for. *)
  let[@free] thaw s = let b = repeat (length s) '\000' in move s 0 b 0 (length s); b

  let[@free] filled n c =
    if n < 0 || n > 0x1ff_ffff_ffff_fff7 then raise (Invalid_argument "Bytes.create")
    else let b = repeat n c in charge (n lsr 6); b
end

(* As in String *)

let length = length
let get = get
let unsafe_get = unsafe_get
let set = set
let unsafe_set = unsafe_set
let unsafe_blit = unsafe_blit
let equal = equal
let compare = compare
let iter = iter
let iteri = iteri
let fold_left = fold_left
let fold_right = fold_right
let for_all = for_all
let exists = exists
let starts_with = starts_with
let ends_with = ends_with
let index = index
let index_opt = index_opt
let rindex = rindex
let rindex_opt = rindex_opt
let index_from = index_from
let index_from_opt = index_from_opt
let rindex_from = rindex_from
let rindex_from_opt = rindex_from_opt
let contains = contains
let contains_from = contains_from
let rcontains_from = rcontains_from
let to_seq = to_seq
let to_seqi = to_seqi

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

(* Making *)

let[@free] create n = filled n '\000'
let make n c = filled n c
let empty = repeat 0 '\000'
let copy = to_bytes
let of_string = to_bytes
let to_string = of_bytes
let sub_string = sub

(* Only a value in a cell has size 0. Bytes from [unsafe_of_string] are still the string. *)
let[@free] unsafe_to_string b = if size b = 0 then share b else b

external unsafe_of_string : string -> bytes = "%identity"

let[@free] init n f = thaw (init n f)
let[@free] sub b start n = thaw (sub b start n)
let[@free] cat a b = thaw (cat a b)
let[@free] concat separator pieces = thaw (concat separator pieces)
let[@free] map f b = thaw (map f b)
let[@free] mapi f b = thaw (mapi f b)
let[@free] uppercase_ascii b = thaw (uppercase_ascii b)
let[@free] lowercase_ascii b = thaw (lowercase_ascii b)
let[@free] capitalize_ascii b = thaw (capitalize_ascii b)
let[@free] uncapitalize_ascii b = thaw (uncapitalize_ascii b)
let[@free] escaped b = thaw (escaped b)
let[@free] of_seq s = thaw (of_seq s)
let[@free] trim b = let s = trim b in if s == b then charge (length b lsr 6); thaw s

let[@free] split_on_char separator b =
  let[@free] [@tail_mod_cons] rec each = function [] -> [] | s :: rest -> thaw s :: each rest in
  each (split_on_char separator b)

let extend b left right =
  let[@free] sum x y =
    if (x lxor (x + y)) land (y lxor (x + y)) < 0 then raise (Invalid_argument "Bytes.extend") else x + y
  in
  let wider = create (sum (sum (length b) left) right) in
  let i, j = if left < 0 then (-left, 0) else (0, left) in
  let n = if length b - i < length wider - j then length b - i else length wider - j in
  if n > 0 then move b i wider j n;
  wider

(* Writing *)

let blit_string = blit
let unsafe_blit_string = unsafe_blit
let[@free] unsafe_fill b start n c = cover b start n c; charge (n lsr 6)

let fill b start n c =
  if start < 0 || n < 0 || start > length b - n then raise (Invalid_argument "String.fill / Bytes.fill")
  else unsafe_fill b start n c

let blit a i b j n =
  if n < 0 || i < 0 || i > length a - n || j < 0 || j > length b - n then raise (Invalid_argument "Bytes.blit")
  else unsafe_blit a i b j n

external set_uint8 : _ = "Binary.set_uint8"
external set_int8 : _ = "Binary.set_int8"
external set_uint16_le : _ = "Binary.set_uint16_le"
external set_uint16_be : _ = "Binary.set_uint16_be"
external set_uint16_ne : _ = "Binary.set_uint16_ne"
external set_int16_le : _ = "Binary.set_int16_le"
external set_int16_be : _ = "Binary.set_int16_be"
external set_int16_ne : _ = "Binary.set_int16_ne"
external set_int32_le : _ = "Binary.set_int32_le"
external set_int32_be : _ = "Binary.set_int32_be"
external set_int32_ne : _ = "Binary.set_int32_ne"
external set_int64_le : _ = "Binary.set_int64_le"
external set_int64_be : _ = "Binary.set_int64_be"
external set_int64_ne : _ = "Binary.set_int64_ne"
