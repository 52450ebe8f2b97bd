type 'a t = Empty | Item of 'a | Both of { left : 'a t; right : 'a t; count : int; depth : int }

let empty = Empty
let slack = ${1|2|3}
let size = function Empty -> 0 | Item _ -> 1 | Both b -> b.count
let depth = function Both b -> b.depth | _ -> 0
let both left right = Both { left; right; count = size left + size right; depth = 1 + max (depth left) (depth right) }

let level a b =
  match (a, b) with
  | Both { left; right; _ }, _ when depth a > depth b + slack -> (
      match right with
      | Both inner when inner.depth > depth left -> both (both left inner.left) (both inner.right b)
      | _ -> both left (both right b))
  | _, Both { left; right; _ } when depth b > depth a + slack -> (
      match left with
      | Both inner when inner.depth > depth right -> both (both a inner.left) (both inner.right right)
      | _ -> both (both a left) right)
  | _ -> both a b

let rec append a b =
  match (a, b) with
  | Empty, other | other, Empty -> other
  | Both l, _ when l.depth > depth b + slack -> level l.left (append l.right b)
  | _, Both r when r.depth > depth a + slack -> level (append a r.left) r.right
  | _ -> both a b

let snoc x rope = append rope (Item x)

let rec get rope i =
  match rope with
  | Item x when i = 0 -> x
  | Empty | Item _ -> raise Not_found
  | Both b -> if i < size b.left then get b.left i else get b.right (i - size b.left)
