type 'a t = { front : 'a stream; in_front : int; rear : 'a list; in_rear : int }

let empty = { front = lazy Nil; in_front = 0; rear = []; in_rear = 0 }
let size q = q.in_front + q.in_rear

let restore q =
  if q.in_rear <= ${1|2|3} * q.in_front then q
  else
    let reversed = lazy (reverse_onto Nil q.rear) in
    { front = followed_by q.front reversed; in_front = size q; rear = []; in_rear = 0 }

let push x q = restore { q with rear = x :: q.rear; in_rear = q.in_rear + 1 }
let pop q = restore { q with front = snd (split q.front); in_front = q.in_front - 1 }
let peek q = fst (split q.front)
