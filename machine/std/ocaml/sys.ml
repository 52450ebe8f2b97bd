(* The constants of OCaml's Sys, on a 64-bit machine. *)

let word_size = 64
let int_size = 63
let big_endian = false
let max_array_length = (1 lsl 54) - 1
let max_string_length = (1 lsl 57) - 9

external opaque_identity : 'a -> 'a = "%identity"
