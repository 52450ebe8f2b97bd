(* Lazy lists. *)
type 'a cell = Nil | Cons of 'a * 'a t
and 'a t = 'a cell Lazy.t

let empty = lazy Nil
let rec append a b =
  lazy (match a with
    | lazy Nil -> Lazy.force b
    | lazy (Cons (x, rest)) -> Cons (x, append rest b))
let rec of_list l = lazy (match l with [] -> Nil | x :: r -> Cons (x, of_list r))
