type 'a t = { items : 'a list; count : int; pops : int }

let empty = { items = []; count = 0; pops = 0 }
let size q = q.count
let work q = let n = q.count in $WORK

let push x q = $IN_PUSH{ q with items = x :: q.items; count = q.count + 1 }

let pop q =
  match q.items with
  | [] -> raise Not_found
  | _ :: items -> $IN_POP{ items; count = q.count - 1; pops = q.pops + 1 }

let inspect q = $IN_QUERYq.count = 0
