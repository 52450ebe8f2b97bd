(* OCaml's Int. *)

type t = int

external neg : int -> int = "%negint"
external add : int -> int -> int = "%addint"
external sub : int -> int -> int = "%subint"
external mul : int -> int -> int = "%mulint"
external div : int -> int -> int = "%divint"
external rem : int -> int -> int = "%modint"
external succ : int -> int = "%succint"
external pred : int -> int = "%predint"
external logand : int -> int -> int = "%andint"
external logor : int -> int -> int = "%orint"
external logxor : int -> int -> int = "%xorint"
external shift_left : int -> int -> int = "%lslint"
external shift_right : int -> int -> int = "%asrint"
external shift_right_logical : int -> int -> int = "%lsrint"

let zero = 0
let one = 1
let minus_one = -1
let min_int = min_int
let max_int = max_int
let abs = abs
let lognot = lnot
let equal = ( = )
let compare = compare
let min = min
let max = max
let to_string = string_of_int

external hash : t -> int = "Runtime.hash"
external seeded_hash : int -> t -> int = "Runtime.seeded_hash"
