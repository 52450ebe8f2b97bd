type 'a t = Leaf | Node of int * 'a * 'a t * 'a t

let empty = Leaf
let size = function Leaf -> 0 | Node (count, _, _, _) -> count
let larger_first a b = if size a >= size b then (a, b) else (b, a)

let rec merge a b =
  match (a, b) with
  | Leaf, other | other, Leaf -> other
  | Node (m, x, l, r), Node (n, y, l', r') ->
      if less y x then combine (m + n) y l' r' a else combine (m + n) x l r b

and combine count least l r other =
  let larger, smaller = larger_first l r in
  let largest, middle = larger_first larger other in
  Node (count, least, largest, merge smaller middle)

let insert x heap = merge (Node (1, x, Leaf, Leaf)) heap
let find_min = function Leaf -> raise Not_found | Node (_, x, _, _) -> x
let delete_min = function Leaf -> raise Not_found | Node (_, _, l, r) -> merge l r
