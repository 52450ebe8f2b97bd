(* A bag as sorted runs, one for each 1 in its size, the shortest first. *)
type 'a t = { count : int; runs : 'a list list Lazy.t }

let empty = { count = 0; runs = lazy [] }
let size bag = bag.count

let rec interleave a b =
  match (a, b) with
  | [], other | other, [] -> other
  | x :: a', y :: b' -> if less y x then y :: interleave a b' else x :: interleave a' b

let rec carry run count runs =
  match runs with
  | first :: rest when count land 1 = 1 -> carry (interleave run first) (count / 2) rest
  | _ -> run :: runs

let insert x { count; runs } = { count = count + 1; runs = lazy (carry [ x ] count (Lazy.force runs)) }
let to_list bag = List.fold_left interleave [] (Lazy.force bag.runs)
