(* Bytes with labelled parameters, which are free. *)

include Bytes

let[@free] init n ~f = init n f
let[@free] sub s ~pos ~len = sub s pos len
let[@free] blit ~src ~src_pos ~dst ~dst_pos ~len = blit src src_pos dst dst_pos len
let[@free] unsafe_blit ~src ~src_pos ~dst ~dst_pos ~len = unsafe_blit src src_pos dst dst_pos len
let[@free] concat ~sep pieces = concat sep pieces
let[@free] split_on_char ~sep s = split_on_char sep s
let[@free] iter ~f s = iter f s
let[@free] iteri ~f s = iteri f s
let[@free] map ~f s = map f s
let[@free] mapi ~f s = mapi f s
let[@free] fold_left ~f ~init s = fold_left f init s
let[@free] fold_right ~f s ~init = fold_right f s init
let[@free] for_all ~f s = for_all f s
let[@free] exists ~f s = exists f s
let[@free] sub_string b ~pos ~len = sub_string b pos len
let[@free] extend b ~left ~right = extend b left right
let[@free] fill b ~pos ~len c = fill b pos len c
let[@free] unsafe_fill b ~pos ~len c = unsafe_fill b pos len c
let[@free] blit_string ~src ~src_pos ~dst ~dst_pos ~len = blit_string src src_pos dst dst_pos len
let unsafe_blit_string = unsafe_blit
