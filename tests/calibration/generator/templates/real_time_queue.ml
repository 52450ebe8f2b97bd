type 'a t = { front : 'a stream; rear : 'a list; schedule : 'a stream; count : int }

let empty = { front = lazy Nil; rear = []; schedule = lazy Nil; count = 0 }
let size q = q.count

let rec rotate front rear reversed = lazy (rotate_one front rear reversed)

and rotate_one front rear reversed =
  match (Lazy.force front, rear) with
  | _, [] -> reversed
  | Nil, y :: _ -> Cons (y, Lazy.from_val reversed)
  | Cons (x, front), y :: rear -> Cons (x, rotate front rear (Cons (y, Lazy.from_val reversed)))

let advance q =
  match Lazy.force q.schedule with
  | Cons (_, schedule) -> { q with schedule }
  | Nil ->
      let front = rotate q.front q.rear Nil in
      { q with front; rear = []; schedule = front }

let push x q = advance { q with rear = x :: q.rear; count = q.count + 1 }
let pop q = advance { q with front = snd (split q.front); count = q.count - 1 }
let peek q = ${fst (split q.front)|let x, _ = split q.front in x}
