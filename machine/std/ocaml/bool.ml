(* OCaml's Bool. *)

type t = bool

external not : bool -> bool = "%boolnot"
external ( && ) : bool -> bool -> bool = "%sequand"
external ( || ) : bool -> bool -> bool = "%sequor"

let[@free] logand a b = a && b
let[@free] logor a b = a || b
let[@free] logxor a b = if a then not b else b
let equal = ( = )
let compare = compare
let[@free] to_int b = if b then 1 else 0
let to_string = string_of_bool

external hash : t -> int = "Runtime.hash"
external seeded_hash : int -> t -> int = "Runtime.seeded_hash"
