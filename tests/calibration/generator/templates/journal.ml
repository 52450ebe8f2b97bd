(* A stack that records a removal, and carries it out when the journal is compacted. *)
type 'a entry = Pushed of 'a | Popped
type 'a t = { entries : 'a entry list; written : int; live : int }

let empty = { entries = []; written = 0; live = 0 }
let size j = j.live

let rec survivors skipped = function
  | [] -> []
  | Popped :: older -> survivors (skipped + 1) older
  | Pushed x :: older -> if skipped = 0 then x :: survivors 0 older else survivors (skipped - 1) older

let to_list j = survivors 0 j.entries
let compact j = { j with entries = List.map (fun x -> Pushed x) (to_list j); written = j.live }
let push x j = { entries = Pushed x :: j.entries; written = j.written + 1; live = j.live + 1 }

let pop j =
  if j.live = 0 then raise Not_found
  else
    let j = { entries = Popped :: j.entries; written = j.written + 1; live = j.live - 1 } in
    if j.written > (${2|3|4} * j.live) + ${0|16|200} then compact j else j
