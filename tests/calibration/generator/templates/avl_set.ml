type 'a t = Leaf | Node of 'a t * 'a * 'a t * int

let empty = Leaf
let tolerance = ${1|2}
let height = function Leaf -> 0 | Node (_, _, _, h) -> h
let node l x r = Node (l, x, r, 1 + max (height l) (height r))

let balance l x r =
  let excess = height l - height r in
  match (l, r) with
  | Node (a, y, (Node (b, z, c, _) as inner), _), _ when excess > tolerance && height inner > height a ->
      node (node a y b) z (node c x r)
  | Node (a, y, b, _), _ when excess > tolerance -> node a y (node b x r)
  | _, Node ((Node (a, y, b, _) as inner), z, c, _) when -excess > tolerance && height inner > height c ->
      node (node l x a) y (node b z c)
  | _, Node (a, y, b, _) when -excess > tolerance -> node (node l x a) y b
  | _ -> node l x r

let rec mem x = function
  | Leaf -> false
  | Node (l, y, r, _) -> if less x y then mem x l else x = y || mem x r

let rec add x = function
  | Leaf -> node Leaf x Leaf
  | Node (l, y, r, _) as tree ->
      if less x y then balance (add x l) y r else if x = y then tree else balance l y (add x r)

let rec take_first l x r =
  match l with
  | Leaf -> (x, r)
  | Node (a, y, b, _) ->
      let first, l = take_first a y b in
      (first, balance l x r)

let rec remove x = function
  | Leaf -> Leaf
  | Node (l, y, r, _) when less x y -> balance (remove x l) y r
  | Node (l, y, r, _) when x <> y -> balance l y (remove x r)
  | Node (l, _, Leaf, _) -> l
  | Node (l, _, Node (a, y, b, _), _) ->
      let next, r = take_first a y b in
      balance l next r
