type 'a front = One of 'a | Two of 'a * 'a
type 'a t = Short of 'a option | Long of 'a front * ('a * 'a) t Lazy.t * 'a option

let empty = Short None
let is_empty = function Short None -> true | _ -> false

let peek = function
  | Short None -> raise Not_found
  | Short (Some x) | Long ((One x | Two (x, _)), _, _) -> x

let rec push : 'a. 'a -> 'a t -> 'a t =
 fun y q ->
  match q with
  | Short None -> Short (Some y)
  | Short (Some x) -> Long (Two (x, y), ${lazy empty|Lazy.from_val empty}, None)
  | Long (front, pairs, None) -> Long (front, pairs, Some y)
  | Long (front, pairs, Some x) -> Long (front, lazy (push (x, y) (Lazy.force pairs)), None)

let rec pop : 'a. 'a t -> 'a t = function
  | Short None -> raise Not_found
  | Short (Some _) -> empty
  | Long (Two (_, y), pairs, last) -> Long (One y, pairs, last)
  | Long (One _, (lazy pairs), last) ->
      if is_empty pairs then Short last
      else
        let x, y = peek pairs in
        Long (Two (x, y), lazy (pop pairs), last)
