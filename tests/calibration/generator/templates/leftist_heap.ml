type 'a t = Leaf | Node of { rank : int; least : 'a; left : 'a t; right : 'a t }

let empty = Leaf
let rank = function Leaf -> 0 | Node n -> n.rank

let node least a b =
  let left, right = if rank a >= rank b then (a, b) else (b, a) in
  Node { rank = rank right + 1; least; left; right }

let rec merge a b =
  match (a, b) with
  | Leaf, other | other, Leaf -> other
  | Node m, Node n ->
      if less n.least m.least then node n.least n.left (merge a n.right)
      else node m.least m.left (merge m.right b)

let insert x heap = merge (node x Leaf Leaf) heap
let find_min = function Leaf -> raise Not_found | Node n -> n.least
let delete_min = function Leaf -> raise Not_found | Node n -> merge n.left n.right
