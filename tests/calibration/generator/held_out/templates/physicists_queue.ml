type 'a t = { ready : 'a list; front : 'a list Lazy.t; in_front : int; rear : 'a list; in_rear : int }

let empty = { ready = []; front = lazy []; in_front = 0; rear = []; in_rear = 0 }
let size q = q.in_front + q.in_rear
let refill q = match q.ready with [] -> { q with ready = Lazy.force q.front } | _ -> q

let restore q =
  if q.in_rear <= ${1|2} * q.in_front then refill q
  else
    let ready = Lazy.force q.front in
    refill { ready; front = lazy (ready @ List.rev q.rear); in_front = size q; rear = []; in_rear = 0 }

let push x q = restore { q with rear = x :: q.rear; in_rear = q.in_rear + 1 }
let peek q = match q.ready with [] -> raise Not_found | x :: _ -> x

let pop q =
  match q.ready with
  | [] -> raise Not_found
  | _ :: ready -> restore { q with ready; front = lazy (List.tl (Lazy.force q.front)); in_front = q.in_front - 1 }
