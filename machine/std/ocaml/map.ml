(* OCaml's Map. Its trees have the shapes that OCaml's have, as those of Set do. *)

module type OrderedType = sig type t val compare : t -> t -> int end

module type S = sig
  val empty : _ val add : _ val add_to_list : _ val update : _ val singleton : _ val remove : _
  val merge : _ val union : _ val cardinal : _ val bindings : _ val min_binding : _
  val min_binding_opt : _ val max_binding : _ val max_binding_opt : _ val choose : _
  val choose_opt : _ val find : _ val find_opt : _ val find_first : _ val find_first_opt : _
  val find_last : _ val find_last_opt : _ val iter : _ val fold : _ val map : _ val mapi : _
  val filter : _ val filter_map : _ val partition : _ val split : _ val is_empty : _ val mem : _
  val equal : _ val compare : _ val for_all : _ val exists : _ val to_list : _ val of_list : _
  val to_seq : _ val to_rev_seq : _ val to_seq_from : _ val add_seq : _ val of_seq : _
end

open struct
  type ('a, 'b) tree = Map_leaf | Map_node of ('a, 'b) tree * 'a * 'b * ('a, 'b) tree * int

  let[@free] height = function Map_leaf -> 0 | Map_node (_, _, _, _, h) -> h
  let[@free] node l k v r = let a = height l and b = height r in Map_node (l, k, v, r, 1 + if a - b > 0 then a else b)
  let[@free] found = function Some x -> x | None -> raise Not_found

  (* For sides whose heights differ by at most 3. *)
  let[@free] balance l k v r =
    let lean = height l - height r in
    match (l, r) with
    | Map_node (a, i, x, Map_node (b, j, y, c, h), _), _ when lean > 2 && h - height a > 0 ->
        node (node a i x b) j y (node c k v r)
    | Map_node (a, i, x, b, _), _ when lean > 2 -> node a i x (node b k v r)
    | _, Map_node (Map_node (a, j, y, b, h), i, x, c, _) when lean < -2 && h - height c > 0 ->
        node (node l k v a) j y (node b i x c)
    | _, Map_node (a, i, x, b, _) when lean < -2 -> node (node l k v a) i x b
    | _ -> node l k v r

  (* For sides of any height. *)
  let rec link l k v r =
    match (l, r) with
    | Map_node (a, i, x, b, h), _ when r == Map_leaf || h > height r + 2 -> balance a i x (link b k v r)
    | _, Map_node (a, i, x, b, h) when l == Map_leaf || h > height l + 2 -> balance (link l k v a) i x b
    | _ -> node l k v r

  (* The least binding of the node with these parts, and the others. *)
  let rec take_least l k v r =
    match l with
    | Map_leaf -> (k, v, r)
    | Map_node (a, i, x, b, _) -> let i, x, l = take_least a i x b in (i, x, balance l k v r)

  let[@free] append_by combine l r =
    match r with
    | Map_node (a, i, x, b, _) when l != Map_leaf -> let k, v, r = take_least a i x b in combine l k v r
    | Map_leaf -> l
    | _ -> r

  let[@free] append l r = append_by link l r
  let[@free] link_some l k binding r = match binding with Some v -> link l k v r | None -> append l r

  (* What is left of a walk: bindings, each with the tree that follows it. *)
  let rec descend t later = match t with Map_leaf -> later | Map_node (l, k, v, r, _) -> descend l ((k, v, r) :: later)
  let rec ascend t later = match t with Map_leaf -> later | Map_node (l, k, v, r, _) -> ascend r ((k, v, l) :: later)

  let rec items enter later () =
    match later with [] -> Seq.Nil | (k, v, t) :: later -> Seq.Cons ((k, v), items enter (enter t later))

  module Any_order = struct
    let empty = Map_leaf
    let is_empty t = t == Map_leaf
    let singleton k v = Map_node (Map_leaf, k, v, Map_leaf, 1)
    let rec cardinal = function Map_leaf -> 0 | Map_node (l, _, _, r, _) -> cardinal l + 1 + cardinal r

    let[@free] bindings t =
      let rec before later = function Map_leaf -> later | Map_node (l, k, v, r, _) -> before ((k, v) :: before later r) l in
      before [] t

    let to_list = bindings

    let rec min_binding_opt = function
      | Map_leaf -> None
      | Map_node (l, k, v, _, _) -> if l == Map_leaf then Some (k, v) else min_binding_opt l

    let rec max_binding_opt = function
      | Map_leaf -> None
      | Map_node (_, k, v, r, _) -> if r == Map_leaf then Some (k, v) else max_binding_opt r

    let[@free] min_binding t = found (min_binding_opt t)
    let[@free] max_binding t = found (max_binding_opt t)
    let choose = min_binding
    let choose_opt = min_binding_opt

    let[@free] find_first_opt test t =
      let rec search best = function
        | Map_leaf -> best
        | Map_node (l, k, v, r, _) -> if test k then search (Some (k, v)) l else search best r
      in
      search None t

    let[@free] find_last_opt test t =
      let rec search best = function
        | Map_leaf -> best
        | Map_node (l, k, v, r, _) -> if test k then search (Some (k, v)) r else search best l
      in
      search None t

    let[@free] find_first test t = found (find_first_opt test t)
    let[@free] find_last test t = found (find_last_opt test t)
    let rec iter f = function Map_leaf -> () | Map_node (l, k, v, r, _) -> iter f l; f k v; iter f r
    let rec fold f t state = match t with Map_leaf -> state | Map_node (l, k, v, r, _) -> fold f r (f k v (fold f l state))
    let rec for_all test = function Map_leaf -> true | Map_node (l, k, v, r, _) -> test k v && for_all test l && for_all test r
    let rec exists test = function Map_leaf -> false | Map_node (l, k, v, r, _) -> test k v || exists test l || exists test r

    let rec mapi f = function
      | Map_leaf -> Map_leaf
      | Map_node (l, k, v, r, h) -> let a = mapi f l and w = f k v and b = mapi f r in Map_node (a, k, w, b, h)

    let[@free] map f t = let[@free] image _ v = f v in mapi image t

    let rec filter test = function
      | Map_leaf -> Map_leaf
      | Map_node (l, k, v, r, _) as t ->
          let a = filter test l and is_kept = test k v and b = filter test r in
          if not is_kept then append a b else if a == l && b == r then t else link a k v b

    let rec filter_map f = function
      | Map_leaf -> Map_leaf
      | Map_node (l, k, v, r, _) -> let a = filter_map f l and image = f k v and b = filter_map f r in link_some a k image b

    let rec partition test = function
      | Map_leaf -> (Map_leaf, Map_leaf)
      | Map_node (l, k, v, r, _) ->
          let a, c = partition test l and passes = test k v and b, d = partition test r in
          if passes then (link a k v b, append c d) else (append a b, link c k v d)

    let[@free] to_seq t = items descend (descend t [])
    let[@free] to_rev_seq t = items ascend (ascend t [])
  end
end

module Make (Key : OrderedType) = struct
  include Any_order

  let rec update key f = function
    | Map_leaf -> ( match f None with None -> Map_leaf | Some v -> Map_node (Map_leaf, key, v, Map_leaf, 1))
    | Map_node (l, k, v, r, h) as t ->
        let order = Key.compare key k in
        if order < 0 then let a = update key f l in if a == l then t else balance a k v r
        else if order > 0 then let b = update key f r in if b == r then t else balance l k v b
        else match f (Some v) with None -> append_by balance l r | Some w -> if w == v then t else Map_node (l, key, w, r, h)

  let[@free] add key v t = let[@free] bind _ = Some v in update key bind t
  let[@free] remove key t = let[@free] unbind _ = None in update key unbind t

  let[@free] add_to_list key v t =
    let[@free] extend = function None -> Some [ v ] | Some l -> Some (v :: l) in
    update key extend t

  let rec find_opt key = function
    | Map_leaf -> None
    | Map_node (l, k, v, r, _) ->
        let order = Key.compare key k in
        if order = 0 then Some v else find_opt key (if order < 0 then l else r)

  let[@free] find key t = found (find_opt key t)
  let[@free] mem key t = find_opt key t != None

  let rec split key = function
    | Map_leaf -> (Map_leaf, None, Map_leaf)
    | Map_node (l, k, v, r, _) ->
        let order = Key.compare key k in
        if order = 0 then (l, Some v, r)
        else if order < 0 then let a, binding, b = split key l in (a, binding, link b k v r)
        else let a, binding, b = split key r in (link l k v a, binding, b)

  (* In both of these, the root of the higher tree splits the other. *)
  let rec merge f s t =
    match (s, t) with
    | Map_node (l, k, v, r, h), _ when h - height t >= 0 ->
        let a, other, b = split k t in
        link_some (merge f l a) k (f k (Some v) other) (merge f r b)
    | _, Map_node (l, k, v, r, _) ->
        let a, other, b = split k s in
        link_some (merge f a l) k (f k other (Some v)) (merge f b r)
    | _ -> Map_leaf

  let rec union f s t =
    match (s, t) with
    | Map_leaf, only | only, Map_leaf -> only
    | Map_node (l, k, v, r, h), _ when h - height t >= 0 ->
        let a, other, b = split k t in
        let l = union f l a and r = union f r b in
        link_some l k (match other with None -> Some v | Some w -> f k v w) r
    | _, Map_node (l, k, v, r, _) ->
        let a, other, b = split k s in
        let l = union f a l and r = union f b r in
        link_some l k (match other with None -> Some v | Some w -> f k w v) r

  let[@free] compare order s t =
    let rec from a b =
      match (a, b) with
      | [], [] -> 0
      | [], _ -> -1
      | _, [] -> 1
      | (i, v, s) :: a, (j, w, t) :: b ->
          let by_key = Key.compare i j in
          let result = if by_key = 0 then order v w else by_key in
          if result = 0 then from (descend s a) (descend t b) else result
    in
    from (descend s []) (descend t [])

  let[@free] equal same s t = let[@free] order v w = if same v w then 0 else 1 in compare order s t = 0
  let[@free] of_list l = let[@free] visit t (k, v) = add k v t in List.fold_left visit Map_leaf l
  let[@free] add_seq s t = let[@free] visit t (k, v) = add k v t in Seq.fold_left visit t s
  let[@free] of_seq s = add_seq s Map_leaf

  let[@free] to_seq_from low t =
    let rec seek later = function
      | Map_leaf -> later
      | Map_node (l, k, v, r, _) ->
          let order = Key.compare k low in
          if order = 0 then (k, v, r) :: later else if order < 0 then seek later r else seek ((k, v, r) :: later) l
    in
    items descend (seek [] t)
end
