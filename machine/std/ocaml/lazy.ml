(* OCaml's Lazy. *)

type 'a t = 'a lazy_t

exception Undefined

external force : 'a t -> 'a = "%lazy_force"
external force_val : 'a t -> 'a = "%lazy_force"
external from_val : 'a -> 'a t = "%lazy_from_val"
external is_val : 'a t -> bool = "%lazy_is_val"

let from_fun f = lazy (f ())
let map f thunk = lazy (f (force thunk))
let map_val f thunk = if is_val thunk then from_val (f (force thunk)) else lazy (f (force thunk))

(* The names of OCaml 3. *)

let lazy_from_fun = from_fun
let lazy_from_val = from_val
let lazy_is_val = is_val
