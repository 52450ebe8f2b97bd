type 'a t = Leaf | Red of 'a t * 'a * 'a t | Black of 'a t * 'a * 'a t

let empty = Leaf
let lift a x b y c z d = Red (Black (a, x, b), y, Black (c, z, d))

let black_with_left l z d =
  match l with
  | Red (Red (a, x, b), y, c) -> lift a x b y c z d
  | Red (a, x, Red (b, y, c)) -> lift a x b y c z d
  | _ -> Black (l, z, d)

let black_with_right a x r =
  match r with
  | Red (Red (b, y, c), z, d) -> lift a x b y c z d
  | Red (b, y, Red (c, z, d)) -> lift a x b y c z d
  | _ -> Black (a, x, r)

let rec place x = function
  | Leaf -> Red (Leaf, x, Leaf)
  | (Red (_, y, _) | Black (_, y, _)) as tree when x = y -> tree
  | Red (l, y, r) -> if less x y then Red (place x l, y, r) else Red (l, y, place x r)
  | Black (l, y, r) -> if less x y then black_with_left (place x l) y r else black_with_right l y (place x r)

let add x set = match place x set with Red (l, y, r) -> Black (l, y, r) | tree -> tree

let rec mem x = function
  | Leaf -> false
  | Red (l, y, r) | Black (l, y, r) -> x = y || mem x (if less x y then l else r)

let rec prepend tree later =
  match tree with Leaf -> later | Red (l, x, r) | Black (l, x, r) -> prepend l (x :: prepend r later)

let to_list set = prepend set []
