(* A queue, with a comment
   of two lines: let it be. *)
exception Empty
module Queue = struct
  type 'a t = { front : 'a Stream.t; size : int; back : 'a list; name : string }
  let empty = { front = Stream.empty; size = 0; back = []; name = "q\n" }
  let check q =
    if List.length q.back <= q.size then q
    else { q with front = Stream.append q.front (Stream.of_list (List.rev q.back));
                  size = q.size + List.length q.back; back = [] }
  let snoc ~item q = check { q with back = item :: q.back }
  let pop q = match Lazy.force q.front with
    | Stream.Nil -> raise Empty
    | Cons (x, front) -> (x, check { q with front; size = q.size - 1 })
end
let start = Queue.snoc ~item:(-1, 'a') Queue.empty
let bad = lazy (failwith "no")

let main =
  let add = Queue.snoc ~item:(2, 'b') in
  let q1 = add start in
  let q2 = List.fold_left (fun q c -> Queue.snoc ~item:(3, c) q) q1 ['x'; 'y'] in
  let (x, q3) = Queue.pop q2 in
  let none = try Some (Queue.pop Queue.empty) with Empty -> None in
  let n = try Lazy.force bad with Failure _ -> 0 in
  (x = fst (Queue.pop q2), q3, none, n, add)
