(* OCaml's Unit. *)

type t = unit

let equal = ( = )
let compare = compare
let to_string () = "()"
