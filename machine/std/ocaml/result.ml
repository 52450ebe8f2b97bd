(* OCaml's Result. *)

type ('a, 'e) t = ('a, 'e) result

let ok x = Ok x
let error why = Error why
let is_ok = function Ok _ -> true | _ -> false
let is_error = function Ok _ -> false | _ -> true
let value result ~default = match result with Error _ -> default | Ok x -> x
let get_ok = function Error _ -> raise (Invalid_argument "result is Error _") | Ok x -> x
let get_ok' = function Error why -> raise (Invalid_argument why) | Ok x -> x
let get_error = function Ok _ -> raise (Invalid_argument "result is Ok _") | Error why -> why
let error_to_failure = function Error why -> raise (Failure why) | Ok x -> x
let retract (Ok x | Error x) = x
let map f result = match result with Ok x -> Ok (f x) | Error _ as failed -> failed
let map_error f result = match result with Error why -> Error (f why) | Ok _ as fine -> fine
let bind result f = match result with Error _ as failed -> failed | Ok x -> f x
let join = function Error _ as failed -> failed | Ok inner -> inner
let fold ~ok ~error result = match result with Error why -> error why | Ok x -> ok x
let iter f = function Error _ -> () | Ok x -> f x
let iter_error f = function Ok _ -> () | Error why -> f why

let product a b =
  match (a, b) with
  | Ok x, Ok y -> Ok (x, y)
  | (Error _ as failed), _ -> failed
  | _, (Error _ as failed) -> failed

let equal ~ok ~error a b =
  match a with
  | Ok x -> (match b with Ok y -> ok x y | Error _ -> false)
  | Error x -> (match b with Ok _ -> false | Error y -> error x y)

let compare ~ok ~error a b =
  match a with
  | Ok x -> (match b with Ok y -> ok x y | Error _ -> -1)
  | Error x -> (match b with Ok _ -> 1 | Error y -> error x y)

let to_option = function Error _ -> None | Ok x -> Some x
let to_list = function Error _ -> [] | Ok x -> [ x ]
let to_seq = function Error _ -> Seq.empty | Ok x -> Seq.return x

module Syntax = struct
  let ( let* ) = bind
  let ( let+ ) result f = map f result
  let ( and* ) = product
  let ( and+ ) = product
end
