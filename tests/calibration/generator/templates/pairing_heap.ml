type 'a tree = { least : 'a; below : 'a tree list }
type 'a t = { count : int; root : 'a tree option }

let empty = { count = 0; root = None }
let size heap = heap.count
let link a b = if less b.least a.least then { b with below = a :: b.below } else { a with below = b :: a.below }
let join a b = match (a, b) with None, other | other, None -> other | Some a, Some b -> Some (link a b)
let merge a b = { count = a.count + b.count; root = join a.root b.root }

let insert x heap =
  let root =
    match heap.root with
    | Some top when less top.least x -> { top with below = { least = x; below = [] } :: top.below }
    | other -> { least = x; below = Option.to_list other }
  in
  { count = heap.count + 1; root = Some root }

let rec pair_up trees =
  match trees with
  | a :: b :: rest -> join (Some (link a b)) (pair_up rest)
  | [ only ] -> Some only
  | [] -> None

let top heap = match heap.root with None -> raise Not_found | Some tree -> tree
let find_min heap = (top heap).least
let delete_min heap = { count = heap.count - 1; root = pair_up (top heap).below }
