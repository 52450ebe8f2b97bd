(* OCaml's Fun. *)

exception Finally_raised of exn

external id : 'a -> 'a = "%identity"

let const x _ = x
let compose outer inner x = outer (inner x)
let flip f a b = f b a
let negate test x = not (test x)

let protect ~finally body =
  let outcome = try Ok (body ()) with raised -> Error raised in
  (try finally () with raised -> raise (Finally_raised raised));
  match outcome with Ok x -> x | Error raised -> raise raised
