type 'a t = Leaf | Node of int * 'a t * 'a * 'a t

let empty = Leaf
let size = function Leaf -> 0 | Node (count, _, _, _) -> count
let node l x r = Node (size l + 1 + size r, l, x, r)
let outweighs a b = size a + 1 > 3 * (size b + 1)
let needs_two_turns inner outer = size inner + 1 >= 2 * (size outer + 1)

let grown_left l x r =
  match l with
  | Node (_, a, y, inner) when outweighs l r -> (
      match inner with
      | Node (_, b, z, c) when needs_two_turns inner a -> node (node a y b) z (node c x r)
      | _ -> node a y (node inner x r))
  | _ -> node l x r

let grown_right l x r =
  match r with
  | Node (_, inner, z, c) when outweighs r l -> (
      match inner with
      | Node (_, a, y, b) when needs_two_turns inner c -> node (node l x a) y (node b z c)
      | _ -> node (node l x inner) z c)
  | _ -> node l x r

let rec add x = function
  | Leaf -> node Leaf x Leaf
  | Node (_, l, y, r) as tree ->
      if x = y then tree else if less x y then grown_left (add x l) y r else grown_right l y (add x r)

let rec mem x = function Leaf -> false | Node (_, l, y, r) -> x = y || mem x (if less x y then l else r)

let rec nth tree i =
  match tree with
  | Leaf -> raise Not_found
  | Node (_, l, x, r) ->
      let before = size l in
      if i < before then nth l i else if i = before then x else nth r (i - before - 1)
