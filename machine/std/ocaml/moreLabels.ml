(* Hashtbl, Map and Set with labelled parameters, which are free. *)

module Hashtbl = struct
  open struct
    module Labelled (Table : Hashtbl.S) = struct
      include Table

      let[@free] add t ~key ~data = add t key data
      let[@free] replace t ~key ~data = replace t key data
      let[@free] iter ~f t = let[@free] visit key data = f ~key ~data in iter visit t
      let[@free] filter_map_inplace ~f t = let[@free] visit key data = f ~key ~data in filter_map_inplace visit t
      let[@free] fold ~f t ~init = let[@free] visit key data state = f ~key ~data state in fold visit t init
    end
  end

  include Hashtbl
  include Labelled (Hashtbl)
  module Make (Key : HashedType) = Labelled (Make (Key))
  module MakeSeeded (Key : SeededHashedType) = Labelled (MakeSeeded (Key))
end

module Map = struct
  include Map

  module Make (Key : OrderedType) = struct
    include Make (Key)

    let[@free] add ~key ~data t = add key data t
    let[@free] add_to_list ~key ~data t = add_to_list key data t
    let[@free] update ~key ~f t = update key f t
    let[@free] merge ~f s t = merge f s t
    let[@free] union ~f s t = union f s t
    let[@free] compare ~cmp s t = compare cmp s t
    let[@free] equal ~cmp s t = equal cmp s t
    let[@free] iter ~f t = let[@free] visit key data = f ~key ~data in iter visit t
    let[@free] fold ~f t ~init = let[@free] visit key data state = f ~key ~data state in fold visit t init
    let[@free] for_all ~f t = for_all f t
    let[@free] exists ~f t = exists f t
    let[@free] filter ~f t = filter f t
    let[@free] filter_map ~f t = filter_map f t
    let[@free] partition ~f t = partition f t
    let[@free] find_first ~f t = find_first f t
    let[@free] find_first_opt ~f t = find_first_opt f t
    let[@free] find_last ~f t = find_last f t
    let[@free] find_last_opt ~f t = find_last_opt f t
    let[@free] map ~f t = map f t
    let[@free] mapi ~f t = mapi f t
  end
end

module Set = struct
  include Set

  module Make (Element : OrderedType) = struct
    include Make (Element)

    let[@free] iter ~f t = iter f t
    let[@free] map ~f t = map f t
    let[@free] fold ~f t ~init = fold f t init
    let[@free] for_all ~f t = for_all f t
    let[@free] exists ~f t = exists f t
    let[@free] filter ~f t = filter f t
    let[@free] filter_map ~f t = filter_map f t
    let[@free] partition ~f t = partition f t
    let[@free] find_first ~f t = find_first f t
    let[@free] find_first_opt ~f t = find_first_opt f t
    let[@free] find_last ~f t = find_last f t
    let[@free] find_last_opt ~f t = find_last_opt f t
  end
end
