(* A banker's deque with fifteen operations, of constant and of linear cost. *)
module Deque : sig
  type 'a t

  val empty : 'a t
  val singleton : 'a -> 'a t (** O(1). *)

  val is_empty : 'a t -> bool (** O(1). *)

  val length : 'a t -> int (** O(1). *)

  val cons : 'a -> 'a t -> 'a t (** O(1) amortised. *)

  val snoc : 'a t -> 'a -> 'a t (** O(1) amortised. *)

  val uncons : 'a t -> ('a * 'a t) option (** O(1) amortised, O(n) worst case. *)

  val unsnoc : 'a t -> ('a t * 'a) option (** O(1) amortised, O(n) worst case. *)

  val first : 'a t -> 'a option (** O(1) amortised. *)

  val last : 'a t -> 'a option (** O(1) amortised. *)

  val tail : 'a t -> 'a t (** O(1) worst case, which is false. *)

  val rev : 'a t -> 'a t (** O(1). *)

  val rotate : 'a t -> 'a t (** O(1) amortised. *)

  val nth : 'a t -> int -> 'a option (** O(log n), which is false. *)

  val append : 'a t -> 'a t -> 'a t (** O(n). *)

  val to_list : 'a t -> 'a list (** O(n). *)
end = struct
  type 'a stream = 'a cell Lazy.t
  and 'a cell = Nil | Cons of 'a * 'a stream

  type 'a t = { front : 'a stream; fronts : int; rear : 'a stream; rears : int }

  let nil = lazy Nil

  let rec take count s =
    lazy
      (match Lazy.force s with
      | Cons (x, rest) when count > 0 -> Cons (x, take (count - 1) rest)
      | _ -> Nil)

  (* The items of [s] after the first [count], reversed onto [onto]. *)
  let rec reverse_after count s onto =
    match Lazy.force s with
    | Nil -> onto
    | Cons (_, rest) when count > 0 -> reverse_after (count - 1) rest onto
    | Cons (x, rest) -> reverse_after 0 rest (Cons (x, Lazy.from_val onto))

  let rec extend s count other =
    lazy
      (match Lazy.force s with
      | Cons (x, rest) -> Cons (x, extend rest count other)
      | Nil -> reverse_after count other Nil)

  let empty = { front = nil; fronts = 0; rear = nil; rears = 0 }
  let length d = d.fronts + d.rears
  let is_empty d = length d = 0
  let rev d = { front = d.rear; fronts = d.rears; rear = d.front; rears = d.fronts }

  let share_front d =
    let fronts = length d / 2 in
    { front = take fronts d.front; fronts; rear = extend d.rear fronts d.front; rears = length d - fronts }

  let balance d =
    if d.fronts > (3 * d.rears) + 1 then share_front d
    else if d.rears > (3 * d.fronts) + 1 then rev (share_front (rev d))
    else d

  let cons x d = balance { d with front = Lazy.from_val (Cons (x, d.front)); fronts = d.fronts + 1 }
  let snoc d x = rev (cons x (rev d))
  let singleton x = cons x empty

  let uncons d =
    match Lazy.force d.front with
    | Cons (x, front) -> Some (x, balance { d with front; fronts = d.fronts - 1 })
    | Nil -> ( match Lazy.force d.rear with Cons (x, _) -> Some (x, empty) | Nil -> None)

  let unsnoc d = Option.map (fun (x, rest) -> (rev rest, x)) (uncons (rev d))
  let first d = Option.map fst (uncons d)
  let last d = first (rev d)
  let tail d = snd (Option.get (uncons d))
  let rotate d = match uncons d with Some (x, rest) -> snoc rest x | None -> d

  let rec nth d index =
    match uncons d with
    | Some (_, rest) when index > 0 -> nth rest (index - 1)
    | found -> Option.map fst found

  let rec append a b = match uncons b with Some (x, rest) -> append (snoc a x) rest | None -> a

  let to_list d =
    let rec collect items d =
      match unsnoc d with Some (rest, x) -> collect (x :: items) rest | None -> items
    in
    collect [] d
end
