(* OCaml's Printf, without floats. What goes to a channel goes nowhere. *)

open Formats

open struct
  external charge : int -> unit = "%charge"
  external length : string -> int = "%string_length"
  external discard : unit = "%output"
  external id : 'a -> 'a = "%identity"

  let[@free] write_with put k onto format =
    let[@free] write = function Piece_text s -> put onto s | Piece_printer print -> print onto | _ -> () in
    let[@free] finish pieces = each write pieces; k onto in
    read ~is_pretty:false finish format
end

let ksprintf k format =
  let[@free] show = function Piece_text s -> s | Piece_printer print -> print () | _ -> "" in
  let[@free] finish pieces = k (concat show pieces) in
  read ~is_pretty:false finish format

let kfprintf k channel format =
  let[@free] put _ s = charge (length s lsr 6); discard in
  write_with put k channel format

let kbprintf k buffer format = write_with Buffer.add_string k buffer format
let ikfprintf k onto format = let[@free] finish _ = k onto in read ~is_pretty:false finish format
let kprintf = ksprintf
let ikbprintf = ikfprintf
let[@free] sprintf format = ksprintf id format
let[@free] fprintf channel format = kfprintf ignore channel format
let[@free] bprintf buffer format = kbprintf ignore buffer format
let[@free] ifprintf onto format = ikfprintf ignore onto format
let ibprintf = ifprintf
let[@free] printf format = fprintf stdout format
let[@free] eprintf format = fprintf stderr format
