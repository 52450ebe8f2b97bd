(* Array with labelled parameters, which are free. *)

include Array

let[@free] init n ~f = init n f
let[@free] make_matrix ~dimx ~dimy x = make_matrix dimx dimy x
let create_matrix = make_matrix
let[@free] init_matrix ~dimx ~dimy ~f = init_matrix dimx dimy f
let[@free] sub a ~pos ~len = sub a pos len
let[@free] fill a ~pos ~len x = fill a pos len x
let[@free] blit ~src ~src_pos ~dst ~dst_pos ~len = blit src src_pos dst dst_pos len
let[@free] iter ~f a = iter f a
let[@free] iteri ~f a = iteri f a
let[@free] map ~f a = map f a
let[@free] mapi ~f a = mapi f a
let[@free] map_inplace ~f a = map_inplace f a
let[@free] mapi_inplace ~f a = mapi_inplace f a
let[@free] fold_left ~f ~init a = fold_left f init a
let[@free] fold_left_map ~f ~init a = fold_left_map f init a
let[@free] fold_right ~f a ~init = fold_right f a init
let[@free] iter2 ~f a b = iter2 f a b
let[@free] map2 ~f a b = map2 f a b
let[@free] for_all ~f a = for_all f a
let[@free] exists ~f a = exists f a
let[@free] for_all2 ~f a b = for_all2 f a b
let[@free] exists2 ~f a b = exists2 f a b
let[@free] mem x ~set = mem x set
let[@free] memq x ~set = memq x set
let[@free] find_opt ~f a = find_opt f a
let[@free] find_index ~f a = find_index f a
let[@free] find_map ~f a = find_map f a
let[@free] find_mapi ~f a = find_mapi f a
let[@free] equal ~eq a b = equal eq a b
let[@free] compare ~cmp a b = compare cmp a b
let[@free] sort ~cmp a = sort cmp a
let[@free] stable_sort ~cmp a = stable_sort cmp a
let fast_sort = stable_sort
