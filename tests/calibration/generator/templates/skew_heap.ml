type 'a t = Leaf | Node of 'a * 'a t Lazy.t * 'a t Lazy.t

let empty = Leaf

let rec merge a b =
  match (a, b) with
  | Leaf, other | other, Leaf -> other
  | Node (x, l, r), Node (y, l', r') -> if less y x then descend y l' r' a else descend x l r b

and descend least left right other = Node (least, lazy (merge (Lazy.force right) other), left)

let insert x heap = merge (Node (x, Lazy.from_val Leaf, Lazy.from_val Leaf)) heap
let find_min = function Leaf -> raise Not_found | Node (x, _, _) -> x
let delete_min = function Leaf -> raise Not_found | Node (_, l, r) -> merge (Lazy.force l) (Lazy.force r)
