
type 'a tree = { first : 'a; later : 'a tree Lazy.t Children.t }
type 'a t = Empty | Items of int * 'a tree

let empty = Empty
let size = function Empty -> 0 | Items (count, _) -> count
let adopt tree child = { tree with later = Children.push child tree.later }

let append a b =
  match (a, b) with
  | Empty, other | other, Empty -> other
  | Items (m, s), Items (n, t) -> Items (m + n, adopt s (Lazy.from_val t))

let one x = Items (1, { first = x; later = Children.empty })
let cons x list = append (one x) list
let snoc x list = append list (one x)

let rec chain children =
  let eldest = Lazy.force (Children.peek children) and others = Children.pop children in
  if Children.size others = 0 then eldest else adopt eldest (lazy (chain others))

let tail = function
  | Empty -> raise Not_found
  | Items (1, _) -> Empty
  | Items (count, tree) -> Items (count - 1, chain tree.later)
