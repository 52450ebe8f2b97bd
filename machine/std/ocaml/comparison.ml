(* Structural comparison. [order] takes one step of it, and the rest is here. Each pair of blocks
   that is looked into costs 1, for the call of [compare] or [arrays]. So does each pair of elements
   of two arrays, and each whole 64 bytes that two strings start with in common. *)

open struct
  external order : 'a -> 'a -> int -> int = "%order"
  external field : 'a -> int -> 'b = "%field_at"
  external size : 'a -> int = "%size"
  external length : string -> int = "%string_length"
  external byte : string -> int -> char = "%string_unsafe_get"
  external common_prefix : string -> string -> int = "%common_prefix"
  external count : 'a array -> int = "%array_length"
  external element : 'a array -> int -> 'a = "%array_unsafe_get"
  external charge : int -> unit = "%charge"
  external force : 'a lazy_t -> 'a = "%lazy_force"
  external is_val : 'a lazy_t -> bool = "%lazy_is_val"

  external unsupported_order : int
    = "a comparison that only types can decide, because the declarations that could be meant disagree"

  let[@free] strings a b =
    let n = if length a >= 64 && a == b then length a else let n = common_prefix a b in charge (n lsr 6); n in
    if n < length a && n < length b then order (byte a n) (byte b n) 0 else order (length a) (length b) 0

  let compare_strings purpose a b = if purpose = 0 && length a <> length b then 1 else strings a b
end

let[@free] equal_strings a b = length a = length b && strings a b = 0
let rec compare purpose a b = fields purpose a b 0

(* Goes on from what [order] found. *)
and[@free] resume purpose a b = function
  | 2 -> compare purpose a b
  | 3 -> compare_strings purpose a b
  | 4 when is_val a && is_val b ->
      let a = force a and b = force b in
      resume purpose a b (order a b purpose)
  | 4 | 5 -> raise (Invalid_argument "compare: functional value")
  | 6 -> unsupported_order
  | 7 -> arrays purpose a b
  | decided -> decided

and arrays purpose a b =
  match order (count a) (count b) 0 with 0 when count a > 0 -> elements purpose a b 0 | lengths -> lengths

and elements purpose a b i =
  let x = element a i and y = element b i in
  let found = order x y purpose in
  let found = if found < 2 then found else resume purpose x y found in
  if found = 0 && i + 1 < count a then elements purpose a b (i + 1) else found

and[@free] fields purpose a b i =
  let x = field a i and y = field b i in
  let found = order x y purpose in
  if i + 1 = size a then if found < 2 then found else resume purpose x y found
  else
    let found = if found < 2 then found else resume purpose x y found in
    if found = 0 then fields purpose a b (i + 1) else found
