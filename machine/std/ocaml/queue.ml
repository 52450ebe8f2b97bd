(* OCaml's Queue, a chain of links with its two ends. *)

open struct
  type 'a link = Queue_end | Queue_link of { queue_item : 'a; mutable queue_next : 'a link }
end

type 'a t = { mutable queue_length : int; mutable queue_front : 'a link; mutable queue_back : 'a link }

exception Empty

open struct
  let[@free] empty q = q.queue_length <- 0; q.queue_front <- Queue_end; q.queue_back <- Queue_end

  let[@free] attach q n front back =
    (match q.queue_back with Queue_end -> q.queue_front <- front | Queue_link last -> last.queue_next <- front);
    q.queue_back <- back;
    q.queue_length <- q.queue_length + n

  let[@free] append q x = let link = Queue_link { queue_item = x; queue_next = Queue_end } in attach q 1 link link

  let rec walk f state = function
    | Queue_end -> state
    | Queue_link { queue_item; queue_next } -> walk f (f state queue_item) queue_next
end

let create () = { queue_length = 0; queue_front = Queue_end; queue_back = Queue_end }
let clear q = empty q
let length q = q.queue_length
let is_empty q = q.queue_length = 0
let add x q = append q x
let push = add
let peek_opt q = match q.queue_front with Queue_end -> None | Queue_link first -> Some first.queue_item

let take_opt q =
  match q.queue_front with
  | Queue_end -> None
  | Queue_link { queue_item; queue_next } ->
      if q.queue_length = 1 then empty q else (q.queue_front <- queue_next; q.queue_length <- q.queue_length - 1);
      Some queue_item

let[@free] peek q = match peek_opt q with Some x -> x | None -> raise Empty
let[@free] take q = match take_opt q with Some x -> x | None -> raise Empty
let[@free] drop q = ignore (take q)
let top = peek
let pop = take
let[@free] fold f start q = walk f start q.queue_front
let[@free] iter f q = let[@free] visit () x = f x in walk visit () q.queue_front
let[@free] copy q = let[@free] visit other x = append other x; other in fold visit (create ()) q

let transfer from q =
  if from.queue_length > 0 then (attach q from.queue_length from.queue_front from.queue_back; empty from)

let to_seq q =
  let rec from link () =
    match link with Queue_end -> Seq.Nil | Queue_link { queue_item; queue_next } -> Seq.Cons (queue_item, from queue_next)
  in
  from q.queue_front

let[@free] add_seq q items = let[@free] visit x = append q x in Seq.iter visit items
let[@free] of_seq items = let q = create () in add_seq q items; q
