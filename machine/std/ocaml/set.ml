(* OCaml's Set. Structural comparison, hashing and the order of some walks show the shape of a tree,
   so this keeps the shapes that OCaml's has: siblings differ in height by at most 2. *)

module type OrderedType = sig type t val compare : t -> t -> int end

module type S = sig
  val empty : _ val add : _ val singleton : _ val remove : _ val union : _ val inter : _
  val disjoint : _ val diff : _ val cardinal : _ val elements : _ val min_elt : _ val min_elt_opt : _
  val max_elt : _ val max_elt_opt : _ val choose : _ val choose_opt : _ val find : _ val find_opt : _
  val find_first : _ val find_first_opt : _ val find_last : _ val find_last_opt : _ val iter : _
  val fold : _ val map : _ val filter : _ val filter_map : _ val partition : _ val split : _
  val is_empty : _ val mem : _ val equal : _ val compare : _ val subset : _ val for_all : _
  val exists : _ val to_list : _ val of_list : _ val to_seq_from : _ val to_seq : _
  val to_rev_seq : _ val add_seq : _ val of_seq : _
end

open struct
  type 'a tree = Set_leaf | Set_node of 'a tree * 'a * 'a tree * int

  let[@free] height = function Set_leaf -> 0 | Set_node (_, _, _, h) -> h
  let[@free] node l x r = let a = height l and b = height r in Set_node (l, x, r, 1 + if a - b > 0 then a else b)
  let[@free] found = function Some x -> x | None -> raise Not_found

  (* For sides whose heights differ by at most 3. *)
  let[@free] balance l x r =
    let lean = height l - height r in
    match (l, r) with
    | Set_node (a, y, Set_node (b, z, c, h), _), _ when lean > 2 && h - height a > 0 -> node (node a y b) z (node c x r)
    | Set_node (a, y, b, _), _ when lean > 2 -> node a y (node b x r)
    | _, Set_node (Set_node (a, z, b, h), y, c, _) when lean < -2 && h - height c > 0 -> node (node l x a) z (node b y c)
    | _, Set_node (a, y, b, _) when lean < -2 -> node (node l x a) y b
    | _ -> node l x r

  (* For sides of any height. *)
  let rec link l x r =
    match (l, r) with
    | Set_node (a, y, b, h), _ when r == Set_leaf || h > height r + 2 -> balance a y (link b x r)
    | _, Set_node (a, y, b, h) when l == Set_leaf || h > height l + 2 -> balance (link l x a) y b
    | _ -> node l x r

  (* The least element of the node with these parts, and the others. *)
  let rec take_least l x r =
    match l with Set_leaf -> (x, r) | Set_node (a, y, b, _) -> let least, l = take_least a y b in (least, balance l x r)

  let[@free] append_by combine l r =
    match r with
    | Set_node (a, y, b, _) when l != Set_leaf -> let x, r = take_least a y b in combine l x r
    | Set_leaf -> l
    | _ -> r

  let[@free] append l r = append_by link l r

  (* What is left of a walk: elements, each with the tree that follows it. *)
  let rec descend t later = match t with Set_leaf -> later | Set_node (l, x, r, _) -> descend l ((x, r) :: later)
  let rec ascend t later = match t with Set_leaf -> later | Set_node (l, x, r, _) -> ascend r ((x, l) :: later)
  let rec items enter later () = match later with [] -> Seq.Nil | (x, t) :: later -> Seq.Cons (x, items enter (enter t later))

  module Any_order = struct
    let empty = Set_leaf
    let is_empty t = t == Set_leaf
    let singleton x = Set_node (Set_leaf, x, Set_leaf, 1)
    let rec cardinal = function Set_leaf -> 0 | Set_node (l, _, r, _) -> cardinal l + 1 + cardinal r

    let[@free] elements t =
      let rec before later = function Set_leaf -> later | Set_node (l, x, r, _) -> before (x :: before later r) l in
      before [] t

    let to_list = elements
    let rec min_elt_opt = function Set_leaf -> None | Set_node (Set_leaf, x, _, _) -> Some x | Set_node (l, _, _, _) -> min_elt_opt l
    let rec max_elt_opt = function Set_leaf -> None | Set_node (_, x, Set_leaf, _) -> Some x | Set_node (_, _, r, _) -> max_elt_opt r
    let[@free] min_elt t = found (min_elt_opt t)
    let[@free] max_elt t = found (max_elt_opt t)
    let choose = min_elt
    let choose_opt = min_elt_opt

    let[@free] find_first_opt test t =
      let rec search best = function Set_leaf -> best | Set_node (l, x, r, _) -> if test x then search (Some x) l else search best r in
      search None t

    let[@free] find_last_opt test t =
      let rec search best = function Set_leaf -> best | Set_node (l, x, r, _) -> if test x then search (Some x) r else search best l in
      search None t

    let[@free] find_first test t = found (find_first_opt test t)
    let[@free] find_last test t = found (find_last_opt test t)
    let rec iter f = function Set_leaf -> () | Set_node (l, x, r, _) -> iter f l; f x; iter f r
    let rec fold f t state = match t with Set_leaf -> state | Set_node (l, x, r, _) -> fold f r (f x (fold f l state))
    let rec for_all test = function Set_leaf -> true | Set_node (l, x, r, _) -> test x && for_all test l && for_all test r
    let rec exists test = function Set_leaf -> false | Set_node (l, x, r, _) -> test x || exists test l || exists test r

    let rec filter test = function
      | Set_leaf -> Set_leaf
      | Set_node (l, x, r, _) as t ->
          let a = filter test l and is_kept = test x and b = filter test r in
          if not is_kept then append a b else if a == l && b == r then t else link a x b

    let rec partition test = function
      | Set_leaf -> (Set_leaf, Set_leaf)
      | Set_node (l, x, r, _) ->
          let a, c = partition test l and passes = test x and b, d = partition test r in
          if passes then (link a x b, append c d) else (append a b, link c x d)

    let[@free] to_seq t = items descend (descend t [])
    let[@free] to_rev_seq t = items ascend (ascend t [])
  end
end

module Make (Element : OrderedType) = struct
  include Any_order

  let rec add x = function
    | Set_leaf -> Set_node (Set_leaf, x, Set_leaf, 1)
    | Set_node (l, y, r, _) as t ->
        let order = Element.compare x y in
        if order = 0 then t
        else if order < 0 then let a = add x l in if a == l then t else balance a y r
        else let b = add x r in if b == r then t else balance l y b

  let rec remove x = function
    | Set_leaf -> Set_leaf
    | Set_node (l, y, r, _) as t ->
        let order = Element.compare x y in
        if order = 0 then append_by balance l r
        else if order < 0 then let a = remove x l in if a == l then t else balance a y r
        else let b = remove x r in if b == r then t else balance l y b

  let rec find_opt x = function
    | Set_leaf -> None
    | Set_node (l, y, r, _) -> let order = Element.compare x y in if order = 0 then Some y else find_opt x (if order < 0 then l else r)

  let[@free] find x t = found (find_opt x t)
  let[@free] mem x t = find_opt x t != None

  let rec split x = function
    | Set_leaf -> (Set_leaf, false, Set_leaf)
    | Set_node (l, y, r, _) ->
        let order = Element.compare x y in
        if order = 0 then (l, true, r)
        else if order < 0 then let a, is_there, b = split x l in (a, is_there, link b y r)
        else let a, is_there, b = split x r in (link l y a, is_there, b)

  (* The root of the higher tree splits the other. *)
  let rec union s t =
    match (s, t) with
    | Set_leaf, only | only, Set_leaf -> only
    | _, Set_node (_, y, _, 1) -> add y s
    | Set_node (_, x, _, 1), _ -> add x t
    | Set_node (l, x, r, h), _ when h - height t >= 0 -> let a, _, b = split x t in link (union l a) x (union r b)
    | _, Set_node (l, y, r, _) -> let a, _, b = split y s in link (union a l) y (union b r)

  let rec inter s t =
    match s with
    | Set_node (l, x, r, _) when t != Set_leaf ->
        let a, is_there, b = split x t in
        if is_there then link (inter l a) x (inter r b) else append (inter l a) (inter r b)
    | _ -> Set_leaf

  let rec diff s t =
    match s with
    | Set_node (l, x, r, _) when t != Set_leaf ->
        let a, is_there, b = split x t in
        if is_there then append (diff l a) (diff r b) else link (diff l a) x (diff r b)
    | _ -> s

  let rec disjoint s t =
    match s with
    | Set_node (l, x, r, _) when t != Set_leaf ->
        s != t && let a, is_there, b = split x t in (not is_there) && disjoint l a && disjoint r b
    | _ -> true

  let rec subset s t =
    match (s, t) with
    | Set_leaf, _ -> true
    | _, Set_leaf -> false
    | Set_node (l, x, r, _), Set_node (a, y, b, _) ->
        let order = Element.compare x y in
        if order = 0 then subset l a && subset r b
        else if order < 0 then subset (node l x Set_leaf) a && subset r t
        else subset (node Set_leaf x r) b && subset l t

  let[@free] compare s t =
    let rec from a b =
      match (a, b) with
      | [], [] -> 0
      | [], _ -> -1
      | _, [] -> 1
      | (x, s) :: a, (y, t) :: b -> ( match Element.compare x y with 0 -> from (descend s a) (descend t b) | order -> order)
    in
    from (descend s []) (descend t [])

  let[@free] equal s t = compare s t = 0

  open struct
    (* As [link], for parts that may be out of order. *)
    let[@free] gather l x r =
      if (l == Set_leaf || Element.compare (max_elt l) x < 0) && (r == Set_leaf || Element.compare x (min_elt r) < 0)
      then link l x r
      else union l (add x r)
  end

  let rec filter_map f = function
    | Set_leaf -> Set_leaf
    | Set_node (l, x, r, _) as t -> (
        let a = filter_map f l and image = f x and b = filter_map f r in
        match image with
        | Some y -> if a == l && y == x && b == r then t else gather a y b
        | None -> append_by gather a b)

  let[@free] map f t = let[@free] image x = Some (f x) in filter_map image t

  (* Up to five elements are added one by one. More are sorted, and split in the middle. *)
  let of_list l =
    let rec build n l =
      match l with
      | x :: y :: rest when n = 2 -> (node (node Set_leaf x Set_leaf) y Set_leaf, rest)
      | _ when n = 0 -> (Set_leaf, l)
      | _ -> (
          match build (n / 2) l with
          | a, x :: rest -> let b, rest = build (n - (n / 2) - 1) rest in (node a x b, rest)
          | short -> short)
    in
    let[@free] visit t x = add x t in
    if List.compare_length_with l 5 <= 0 then List.fold_left visit Set_leaf l
    else let sorted = List.sort_uniq Element.compare l in fst (build (List.length sorted) sorted)

  let[@free] add_seq s t = let[@free] visit t x = add x t in Seq.fold_left visit t s
  let[@free] of_seq s = add_seq s Set_leaf

  let[@free] to_seq_from low t =
    let rec seek later = function
      | Set_leaf -> later
      | Set_node (l, x, r, _) ->
          let order = Element.compare x low in
          if order = 0 then (x, r) :: later else if order < 0 then seek later r else seek ((x, r) :: later) l
    in
    items descend (seek [] t)
end
