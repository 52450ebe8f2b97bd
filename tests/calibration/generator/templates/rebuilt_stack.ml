(* A rebuild is suspended at size n. It is forced [delay n] pushes later, and the next one begins
   [period n] pushes later. *)
type 'a t = { items : 'a list; count : int; begun_at : int; rebuild : unit Lazy.t }

let empty = { items = []; count = 0; begun_at = 0; rebuild = lazy () }
let size q = q.count
let peek q = match q.items with [] -> raise Not_found | x :: _ -> x
let work n = $WORK
let period n = $PERIOD
let delay n = $DELAY

let push x q =
  overhead ${0|0|4|20};
  let q = { q with items = x :: q.items; count = q.count + 1 } in
  let age = q.count - q.begun_at in
  if age >= delay q.begun_at then Lazy.force q.rebuild;
  if age < period q.begun_at then q else { q with begun_at = q.count; rebuild = lazy (work q.count) }
