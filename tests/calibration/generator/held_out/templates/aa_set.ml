type 'a t = Leaf | Node of int * 'a t * 'a * 'a t

let empty = Leaf

let skew = function
  | Node (level, Node (below, a, x, b), y, c) when below = level -> Node (level, a, x, Node (level, b, y, c))
  | tree -> tree

let split = function
  | Node (level, a, x, Node (_, b, y, (Node (outer, _, _, _) as c))) when outer = level ->
      Node (level + 1, Node (level, a, x, b), y, c)
  | tree -> tree

let rec add x = function
  | Leaf -> Node (1, Leaf, x, Leaf)
  | Node (_, _, y, _) as tree when x = y -> tree
  | Node (level, l, y, r) when less x y -> split (skew (Node (level, add x l, y, r)))
  | Node (level, l, y, r) -> split (Node (level, l, y, add x r))

let rec mem x = function Leaf -> false | Node (_, l, y, r) -> x = y || mem x (if less x y then l else r)

let rec min_elt = function
  | Leaf -> raise Not_found
  | Node (_, Leaf, x, _) -> x
  | Node (_, l, _, _) -> min_elt l
