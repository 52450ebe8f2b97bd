(* OCaml's Char. *)

type t = char

external code : char -> int = "%char_code"
external unsafe_chr : int -> char = "%char_of_code"

external hash : t -> int = "Runtime.hash"
external seeded_hash : int -> t -> int = "Runtime.seeded_hash"

let chr n = if n >= 0 && n < 256 then unsafe_chr n else raise (Invalid_argument "Char.chr")
let lowercase_ascii c = match c with 'A' .. 'Z' -> unsafe_chr (code c lor 32) | _ -> c
let uppercase_ascii c = match c with 'a' .. 'z' -> unsafe_chr (code c - 32) | _ -> c
let equal = ( = )

(* The difference of the codes, not only its sign. *)
let compare a b = code a - code b

open struct
  external make : int -> char list -> string = "%string_make"
end

let escaped c =
  let[@free] digit place = unsafe_chr (code '0' + (code c / place mod 10)) in
  match c with
  | '\b' -> "\\b"
  | '\t' -> "\\t"
  | '\n' -> "\\n"
  | '\r' -> "\\r"
  | '\'' | '\\' -> make 2 [ '\\'; c ]
  | ' ' .. '~' -> make 1 [ c ]
  | _ -> make 4 [ '\\'; digit 100; digit 10; digit 1 ]
