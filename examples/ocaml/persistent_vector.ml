(* A persistent vector: a tree of arrays with up to 32 items or children each. *)

module Vector : sig
  type 'a t

  val empty : 'a t

  val length : 'a t -> int
  (** The number of items. O(1). *)

  val push : 'a t -> 'a -> 'a t
  (** Adds an item at the end. O(log n). *)

  val get : 'a t -> int -> 'a
  (** The item at an index. O(log n). *)

  val set : 'a t -> int -> 'a -> 'a t
  (** Replaces the item at an index. O(log n). *)
end = struct
  type 'a node = Leaf of 'a array | Branch of 'a node array

  (* Bits [shift] to [shift + 4] of an index choose a child of the root. *)
  type 'a t = { length : int; shift : int; root : 'a node }

  let empty = { length = 0; shift = 0; root = Leaf [||] }
  let length v = v.length
  let check v i = if i < 0 || i >= v.length then invalid_arg "Vector: index out of bounds"

  (* The write goes to a fresh copy, so no older version sees it. *)
  let replace items i x =
    let copy = Array.copy items in
    copy.(i) <- x;
    copy

  let rec find node shift i =
    match node with
    | Leaf items -> items.(i land 31)
    | Branch children -> find children.((i lsr shift) land 31) (shift - 5) i

  let rec update node shift i x =
    match node with
    | Leaf items -> Leaf (replace items (i land 31) x)
    | Branch children ->
        let at = (i lsr shift) land 31 in
        Branch (replace children at (update children.(at) (shift - 5) i x))

  let rec path shift x = if shift = 0 then Leaf [| x |] else Branch [| path (shift - 5) x |]

  let rec extend node shift i x =
    match node with
    | Leaf items -> Leaf (Array.append items [| x |])
    | Branch children ->
        let at = (i lsr shift) land 31 in
        if at = Array.length children then Branch (Array.append children [| path (shift - 5) x |])
        else Branch (replace children at (extend children.(at) (shift - 5) i x))

  let get v i = check v i; find v.root v.shift i
  let set v i x = check v i; { v with root = update v.root v.shift i x }

  let push v x =
    let length = v.length + 1 in
    if v.length = 32 lsl v.shift then
      { length; shift = v.shift + 5; root = Branch [| v.root; path v.shift x |] }
    else { v with length; root = extend v.root v.shift v.length x }
end

open Vector

let middle v = get v (length v / 2)
let set_middle v x = set v (length v / 2) x

(* Each level costs up to 32 for its copy, and a few calls. *)
[@@@amort {|
  claim logarithmic {
    start empty;
    op push(v, x: int) costs 36 * (log2(#v + 1) / 5 + 1) becomes #v + 1;
    op set_middle(v, x: int) costs 40 * (log2(#v) / 5 + 1) requires #v > 0;
    query middle(v) costs log2(#v) / 5 + 5 requires #v > 0;
  }
|}]

let main =
  let v = ref empty in
  for i = 0 to 1999 do v := push !v (i * i) done;
  let changed = set !v 1024 0 in
  (length changed, get changed 1024, get !v 1024, get changed 1999)
