(* The casts of OCaml's Obj. Nothing here looks into a value. *)

type t

external magic : 'a -> 'b = "%cast"
external repr : 'a -> t = "%cast"
external obj : t -> 'a = "%cast"
