type 'a tree = Tip of 'a | Node of 'a * 'a tree * 'a tree
type 'a t = (int * 'a tree) list

let empty = []
let half weight = ${weight / 2|weight lsr 1}

let cons x = function
  | (v, a) :: (w, b) :: rest when v = w -> (v + w + 1, Node (x, a, b)) :: rest
  | trees -> (1, Tip x) :: trees

let tail = function
  | [] -> raise Not_found
  | (_, Tip _) :: rest -> rest
  | (w, Node (_, a, b)) :: rest -> (half w, a) :: (half w, b) :: rest

let rec find i w = function
  | Node (_, a, b) when i > 0 -> if i <= half w then find (i - 1) (half w) a else find (i - 1 - half w) (half w) b
  | Tip x | Node (x, _, _) -> x

let rec replace i y w = function
  | Tip _ -> Tip y
  | Node (_, a, b) when i = 0 -> Node (y, a, b)
  | Node (x, a, b) when i <= half w -> Node (x, replace (i - 1) y (half w) a, b)
  | Node (x, a, b) -> Node (x, a, replace (i - 1 - half w) y (half w) b)

let rec get trees i =
  match trees with
  | [] -> raise Not_found
  | (w, tree) :: rest -> if i < w then find i w tree else get rest (i - w)

let rec set trees i y =
  match trees with
  | [] -> raise Not_found
  | (w, tree) :: rest -> if i < w then (w, replace i y w tree) :: rest else (w, tree) :: set rest (i - w) y
