(* Structural comparison. [order] takes one step of it, and the rest is here. Each pair of blocks
   that is looked into costs 1, for the call of [compare]. *)

open struct
  external order : 'a -> 'a -> int -> int = "%order"
  external field : 'a -> int -> 'b = "%field_at"
  external size : 'a -> int = "%size"
  external chars : string -> char list = "%string_chars"
  external force : 'a lazy_t -> 'a = "%lazy_force"
  external is_val : 'a lazy_t -> bool = "%lazy_is_val"

  external unsupported_order : int
    = "a comparison that only types can decide, because the declarations that could be meant disagree"

  let[@free] rec characters a b =
    match (a, b) with
    | [], [] -> 0
    | [], _ -> -1
    | _, [] -> 1
    | x :: a, y :: b -> ( match order x y 0 with 0 -> characters a b | different -> different)

  let compare_strings a b = characters (chars a) (chars b)
end

let[@free] equal_strings a b = characters (chars a) (chars b) = 0
let rec compare purpose a b = fields purpose a b 0

(* Goes on from what [order] found. *)
and[@free] resume purpose a b = function
  | 2 -> compare purpose a b
  | 3 -> compare_strings a b
  | 4 when is_val a && is_val b ->
      let a = force a and b = force b in
      resume purpose a b (order a b purpose)
  | 4 | 5 -> raise (Invalid_argument "compare: functional value")
  | 6 -> unsupported_order
  | decided -> decided

and[@free] fields purpose a b i =
  let x = field a i and y = field b i in
  let found = order x y purpose in
  if i + 1 = size a then if found < 2 then found else resume purpose x y found
  else
    let found = if found < 2 then found else resume purpose x y found in
    if found = 0 then fields purpose a b (i + 1) else found
