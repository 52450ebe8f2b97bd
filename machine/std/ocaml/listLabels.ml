(* List with labelled parameters. In OCaml these are List's own functions, so the labels are free. *)

include List

let[@free] compare_length_with l ~len = compare_length_with l len
let[@free] init ~len ~f = init len f
let[@free] equal ~eq a b = equal eq a b
let[@free] compare ~cmp a b = compare cmp a b
let[@free] iter ~f l = iter f l
let[@free] iteri ~f l = iteri f l
let[@free] map ~f l = map f l
let[@free] mapi ~f l = mapi f l
let[@free] rev_map ~f l = rev_map f l
let[@free] filter_map ~f l = filter_map f l
let[@free] concat_map ~f l = concat_map f l
let[@free] fold_left_map ~f ~init l = fold_left_map f init l
let[@free] fold_left ~f ~init l = fold_left f init l
let[@free] fold_right ~f l ~init = fold_right f l init
let[@free] iter2 ~f a b = iter2 f a b
let[@free] map2 ~f a b = map2 f a b
let[@free] rev_map2 ~f a b = rev_map2 f a b
let[@free] fold_left2 ~f ~init a b = fold_left2 f init a b
let[@free] fold_right2 ~f a b ~init = fold_right2 f a b init
let[@free] for_all ~f l = for_all f l
let[@free] exists ~f l = exists f l
let[@free] for_all2 ~f a b = for_all2 f a b
let[@free] exists2 ~f a b = exists2 f a b
let[@free] mem x ~set = mem x set
let[@free] memq x ~set = memq x set
let[@free] find ~f l = find f l
let[@free] find_opt ~f l = find_opt f l
let[@free] find_index ~f l = find_index f l
let[@free] find_map ~f l = find_map f l
let[@free] find_mapi ~f l = find_mapi f l
let[@free] filter ~f l = filter f l
let find_all = filter
let[@free] filteri ~f l = filteri f l
let[@free] take_while ~f l = take_while f l
let[@free] drop_while ~f l = drop_while f l
let[@free] partition ~f l = partition f l
let[@free] partition_map ~f l = partition_map f l
let[@free] mem_assoc key ~map = mem_assoc key map
let[@free] mem_assq key ~map = mem_assq key map
let[@free] stable_sort ~cmp l = stable_sort cmp l
let sort = stable_sort
let fast_sort = stable_sort
let[@free] sort_uniq ~cmp l = sort_uniq cmp l
let[@free] merge ~cmp a b = merge cmp a b
