(* An append-only sequence. Its newest items wait in a chunk of bounded length. *)
type 'a t = { current : 'a list; full : 'a list list; count : int }

let empty = { current = []; full = []; count = 0 }
let capacity = ${16|50|128|400}
let size log = log.count
let latest log = match log.current with [] -> raise Not_found | x :: _ -> x

let record x log =
  if log.count = 0 || log.count mod capacity <> 0 then { log with current = x :: log.current; count = log.count + 1 }
  else { current = [ x ]; full = List.rev log.current :: log.full; count = log.count + 1 }

let to_list log = List.fold_left (fun later chunk -> chunk @ later) (List.rev log.current) log.full
