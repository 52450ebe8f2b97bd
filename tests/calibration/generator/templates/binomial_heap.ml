type 'a tree = { order : int; least : 'a; below : 'a tree list }
type 'a t = 'a tree list

let empty = []
let order tree = tree.order

let link a b =
  let top, other = if less b.least a.least then (b, a) else (a, b) in
  { top with order = top.order + 1; below = other :: top.below }

let rec carry tree = function
  | first :: rest when order first <= order tree -> carry (link tree first) rest
  | trees -> tree :: trees

let rec merge a b =
  match (a, b) with
  | [], other | other, [] -> other
  | s :: a', t :: b' ->
      if order s < order t then s :: merge a' b
      else if order t < order s then t :: merge a b'
      else carry (link s t) (merge a' b')

let rec take_least = function
  | [] -> raise Not_found
  | [ only ] -> (only, [])
  | first :: rest ->
      let best, others = take_least rest in
      if less best.least first.least then (best, first :: others) else (first, rest)

let insert x heap = carry { order = 0; least = x; below = [] } heap
let find_min heap = (fst (take_least heap)).least

let delete_min heap =
  let best, others = take_least heap in
  merge (List.rev best.below) others
