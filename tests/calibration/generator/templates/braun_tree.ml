type 'a t = Leaf | Node of 'a * 'a t * 'a t

let empty = Leaf
let is_odd i = ${i land 1 = 1|i mod 2 <> 0}
let rec cons x = function Leaf -> Node (x, Leaf, Leaf) | Node (y, odd, even) -> Node (x, cons y even, odd)

let rec tail = function
  | Leaf -> raise Not_found
  | Node (_, Leaf, _) -> Leaf
  | Node (_, (Node (y, _, _) as odd), even) -> Node (y, even, tail odd)

let rec find i = function
  | Leaf -> None
  | Node (x, odd, even) -> if i = 0 then Some x else find ((i - 1) / 2) (if is_odd i then odd else even)

let rec size = function
  | Leaf -> 0
  | Node (_, odd, even) ->
      let evens = size even in
      1 + evens + if Option.is_some (find evens odd) then evens + 1 else evens

let get tree i = match find i tree with Some x -> x | None -> raise Not_found
