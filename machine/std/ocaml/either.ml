(* OCaml's Either. *)

type ('a, 'b) t = Left of 'a | Right of 'b

let left x = Left x
let right x = Right x
let is_left = function Left _ -> true | _ -> false
let is_right = function Left _ -> false | _ -> true
let find_left = function Left x -> Some x | _ -> None
let find_right = function Right x -> Some x | _ -> None
let get_left = function Left x -> x | _ -> raise (Invalid_argument "Either.t is Right _")
let get_right = function Right x -> x | _ -> raise (Invalid_argument "Either.t is Left _")
let retract (Left x | Right x) = x
let map_left f either = match either with Right _ as other -> other | Left x -> Left (f x)
let map_right f either = match either with Left _ as other -> other | Right x -> Right (f x)
let map ~left ~right either = match either with Left x -> Left (left x) | Right x -> Right (right x)
let fold ~left ~right either = match either with Left x -> left x | Right x -> right x
let iter = fold
let for_all = fold

let equal ~left ~right a b =
  match a with
  | Left x -> (match b with Left y -> left x y | Right _ -> false)
  | Right x -> (match b with Left _ -> false | Right y -> right x y)

let compare ~left ~right a b =
  match a with
  | Left x -> (match b with Left y -> left x y | Right _ -> -1)
  | Right x -> (match b with Left _ -> 1 | Right y -> right x y)
