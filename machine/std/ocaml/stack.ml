(* OCaml's Stack. *)

type 'a t = { mutable stack_items : 'a list; mutable stack_length : int }

exception Empty

let create () = { stack_items = []; stack_length = 0 }
let copy s = { stack_items = s.stack_items; stack_length = s.stack_length }
let clear s = s.stack_items <- []; s.stack_length <- 0
let length s = s.stack_length
let is_empty s = s.stack_length = 0
let push x s = s.stack_items <- x :: s.stack_items; s.stack_length <- s.stack_length + 1
let top_opt s = match s.stack_items with [] -> None | x :: _ -> Some x

let pop_opt s =
  match s.stack_items with
  | [] -> None
  | x :: rest -> s.stack_items <- rest; s.stack_length <- s.stack_length - 1; Some x

let[@free] top s = match top_opt s with Some x -> x | None -> raise Empty
let[@free] pop s = match pop_opt s with Some x -> x | None -> raise Empty
let[@free] drop s = ignore (pop s)
let[@free] iter f s = List.iter f s.stack_items
let[@free] fold f start s = List.fold_left f start s.stack_items
let[@free] to_seq s = List.to_seq s.stack_items
let[@free] add_seq s items = let[@free] visit x = push x s in Seq.iter visit items
let[@free] of_seq items = let s = create () in add_seq s items; s
