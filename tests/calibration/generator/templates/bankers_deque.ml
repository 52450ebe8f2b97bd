type 'a side = { items : 'a stream; count : int }
type 'a t = 'a side * 'a side

let empty = ({ items = lazy Nil; count = 0 }, { items = lazy Nil; count = 0 })
let size (a, b) = a.count + b.count
let mirror (a, b) = (b, a)

let rec prefix k stream =
  lazy (match Lazy.force stream with Cons (x, rest) when k > 0 -> Cons (x, prefix (k - 1) rest) | _ -> Nil)

let rec reverse_after k stream cell =
  match Lazy.force stream with
  | Nil -> cell
  | Cons (x, rest) -> reverse_after (k - 1) rest (if k > 0 then cell else Cons (x, Lazy.from_val cell))

let even_out long short =
  let kept = (long.count + short.count) / 2 in
  let moved = lazy (reverse_after kept long.items Nil) in
  ( { items = prefix kept long.items; count = kept },
    { items = followed_by short.items moved; count = short.count + long.count - kept } )

let outweighs a b = a.count > (${2|3|4|6} * b.count) + 1
let restore a b = if outweighs a b then even_out a b else if outweighs b a then mirror (even_out b a) else (a, b)
let push_front x (a, b) = restore { items = Lazy.from_val (Cons (x, a.items)); count = a.count + 1 } b

let pop_front (a, b) =
  if a.count = 0 && b.count = 1 then empty else restore { items = snd (split a.items); count = a.count - 1 } b

let push_back x q = mirror (push_front x (mirror q))
let pop_back q = mirror (pop_front (mirror q))
