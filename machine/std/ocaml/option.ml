(* OCaml's Option. *)

type 'a t = 'a option

let none = None
let some x = Some x
let is_some = function Some _ -> true | _ -> false
let is_none = function Some _ -> false | _ -> true
let value option ~default = match option with None -> default | Some x -> x
let get = function None -> raise (Invalid_argument "option is None") | Some x -> x
let map f = function Some x -> Some (f x) | None -> None
let bind option f = match option with Some x -> f x | None -> None
let join = function None -> None | Some inner -> inner
let fold ~none ~some option = match option with None -> none | Some x -> some x
let iter f = function None -> () | Some x -> f x
let for_all test = function None -> true | Some x -> test x
let exists test = function None -> false | Some x -> test x

let equal same a b =
  match a with
  | None -> (match b with None -> true | Some _ -> false)
  | Some x -> (match b with None -> false | Some y -> same x y)

let compare order a b =
  match a with
  | None -> (match b with None -> 0 | Some _ -> -1)
  | Some x -> (match b with None -> 1 | Some y -> order x y)

let to_result ~none option = match option with Some x -> Ok x | None -> Error none
let to_list = function Some x -> [ x ] | None -> []
let to_seq = function Some x -> Seq.return x | None -> Seq.empty
