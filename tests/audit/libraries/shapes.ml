module type SIZED = sig
  type ('a, 'measure) container
  type ('wrapped, 'a) wrap

  val size : (('a, _) container -> int, 'a) wrap
  val add : (('a, 'm) container -> item:'a -> ('a, 'm) container, 'a) wrap
end

type 'a pile = { size : int; items : 'a list }
type 'a t = 'a pile
type ('w, 'a) wrap = 'w
type 'a printable = 'a t

let create ?capacity:_ () = { size = 0; items = [] }
let size p = p.size
let add p ~item = { size = p.size + 1; items = item :: p.items }

let cut count p =
  let rec go first rest =
    match rest.items with
    | _ when first.size = count -> Some (first, rest)
    | item :: items -> go (add first ~item) { size = rest.size - 1; items }
    | [] -> None
  in
  go (create ()) p

module Infix = struct
  let ( +: ) item p = add p ~item
end

include Infix

let max ?default p =
  match (p.items, default) with
  | first :: others, _ -> List.fold_left max first others
  | [], Some default -> default
  | [], None -> raise Not_found

let double p = { size = 2 * p.size; items = p.items @ p.items }

let sum p = truncate (List.fold_left (fun total x -> total +. float x) 0. p.items)

let map f p = { p with items = List.map f p.items }
let old_add = ( +: )
let check p = List.length p.items = p.size
