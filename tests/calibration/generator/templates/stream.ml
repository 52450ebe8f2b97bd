type 'a cell = Nil | Cons of 'a * 'a stream
and 'a stream = 'a cell Lazy.t

let rec followed_by first second =
  lazy
    (match Lazy.force first with
    | Nil -> Lazy.force second
    | Cons (x, rest) -> Cons (x, followed_by rest second))

let rec reverse_onto cell = function
  | [] -> cell
  | x :: rest -> reverse_onto (Cons (x, Lazy.from_val cell)) rest

let split stream = match Lazy.force stream with Nil -> raise Not_found | Cons (x, rest) -> (x, rest)

