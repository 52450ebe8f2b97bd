type 'a t = { passed : 'a list; ahead : 'a list; index : int }

let empty = { passed = []; ahead = []; index = 0 }
let position z = z.index
let insert x z = { z with passed = x :: z.passed; index = z.index + 1 }

let back z =
  match z.passed with
  | [] -> raise Not_found
  | x :: passed -> { passed; ahead = x :: z.ahead; index = z.index - 1 }

let forward z = match z.ahead with [] -> raise Not_found | x :: ahead -> insert x { z with ahead }
let in_order passed = ${List.rev passed|List.fold_left (fun later x -> x :: later) [] passed}
let to_list z = in_order z.passed @ z.ahead
