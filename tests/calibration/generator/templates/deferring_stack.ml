(* Each push suspends some work, and [inspect] does all that is outstanding. *)
type 'a t = { items : 'a list; count : int; backlog : unit Lazy.t }

let empty = { items = []; count = 0; backlog = lazy () }
let size q = q.count
let work n = $WORK

let push x { items; count; backlog } =
  { items = x :: items; count = count + 1; backlog = lazy (Lazy.force backlog; work count) }

let inspect q = overhead ${0|15|250}; Lazy.force q.backlog; q.count = 0
