(* OCaml's Hashtbl. The order of a walk shows the layout, so that is OCaml's: a power of two of
   buckets, at least 16, which doubles when there are more than two entries to a bucket. A bucket has
   its newest entry first. An operation costs 1, and 1 for each entry or bucket that it visits. *)

open struct
  type ('a, 'b) bucket =
    | Bucket_end
    | Bucket of { mutable bucket_key : 'a; mutable bucket_data : 'b; mutable bucket_next : ('a, 'b) bucket }
end

type ('a, 'b) t = { mutable table_size : int; mutable table_buckets : ('a, 'b) bucket array; table_first_width : int }
type statistics = { num_bindings : int; num_buckets : int; max_bucket_length : int; bucket_histogram : int array }

let hash = Runtime.hash
let seeded_hash = Runtime.seeded_hash
let hash_param wanted most x = Runtime.caml_hash wanted most 0 x
let seeded_hash_param = Runtime.caml_hash
let is_randomized () = false

open struct
  external charge : int -> unit = "%charge"
  external repeat : int -> 'a -> 'a array = "%array_make"
  external cover : 'a array -> int -> int -> 'a -> unit = "%array_fill"
  external width : 'a array -> int = "%array_length"
  external ( .%() ) : 'a array -> int -> 'a = "%array_unsafe_get"
  external ( .%()<- ) : 'a array -> int -> 'a -> unit = "%array_unsafe_set"
  external unsupported_seed : 'a = "a hash table with a random seed"

  let[@free] buckets n = let a = repeat n Bucket_end in charge n; a

  let[@free] sized wanted =
    let[@free] rec enough n = if n < wanted && n < 1 lsl 53 then enough (2 * n) else n in
    let n = enough 16 in
    { table_size = 0; table_buckets = buckets n; table_first_width = n }

  let[@free] rec along f state = function
    | Bucket_end -> state
    | Bucket { bucket_key; bucket_data; bucket_next } -> charge 1; along f (f bucket_key bucket_data state) bucket_next

  let[@free] walk f all start =
    let[@free] rec from i state = if i = width all then state else (charge 1; from (i + 1) (along f state all.%(i))) in
    from 0 start

  let[@free] prepend all i key data = all.%(i) <- Bucket { bucket_key = key; bucket_data = data; bucket_next = all.%(i) }

  (* Makes [next] follow [previous] in bucket [i]. *)
  let[@free] link all i previous next =
    match previous with Bucket_end -> all.%(i) <- next | Bucket entry -> entry.bucket_next <- next

  (* New entries in n new buckets, in the order that they had. [place] also gets the old bucket. *)
  let[@free] spread place old n =
    let all = buckets n and last = repeat n Bucket_end in
    let[@free] move key data from =
      let i = place key from and entry = Bucket { bucket_key = key; bucket_data = data; bucket_next = Bucket_end } in
      link all i last.%(i) entry;
      last.%(i) <- entry;
      from
    in
    let[@free] rec from i = if i < width old then from (along move i old.%(i) + 1) in
    from 0;
    all

  module Any_key = struct
    let length t = t.table_size

    let clear t =
      if t.table_size > 0 then begin
        t.table_size <- 0;
        charge (width t.table_buckets);
        cover t.table_buckets 0 (width t.table_buckets) Bucket_end
      end

    let[@free] reset t =
      if width t.table_buckets = t.table_first_width then clear t
      else (charge 1; t.table_size <- 0; t.table_buckets <- buckets t.table_first_width)

    let copy t =
      let[@free] same _ i = i in
      { t with table_buckets = spread same t.table_buckets (width t.table_buckets) }

    let fold f t start = walk f t.table_buckets start
    let iter f t = let[@free] visit key data () = f key data in walk visit t.table_buckets ()

    let filter_map_inplace f t =
      let all = t.table_buckets in
      let[@free] rec sift i previous = function
        | Bucket_end -> link all i previous Bucket_end
        | Bucket entry as current -> (
            let next = entry.bucket_next in
            charge 1;
            match f entry.bucket_key entry.bucket_data with
            | Some data -> entry.bucket_data <- data; link all i previous current; sift i current next
            | None -> t.table_size <- t.table_size - 1; sift i previous next)
      in
      for i = 0 to width all - 1 do sift i Bucket_end all.%(i) done

    let stats t =
      let all = t.table_buckets and longest = ref 0 in
      let[@free] one_more _ _ n = n + 1 in
      for i = 0 to width all - 1 do longest := max !longest (along one_more 0 all.%(i)) done;
      let histogram = repeat (!longest + 1) 0 in
      for i = 0 to width all - 1 do
        let n = along one_more 0 all.%(i) in
        histogram.%(n) <- histogram.%(n) + 1
      done;
      { num_bindings = t.table_size; num_buckets = width all; max_bucket_length = !longest; bucket_histogram = histogram }

    let to_seq t =
      let all = t.table_buckets in
      let rec from i bucket () =
        match bucket with
        | Bucket { bucket_key; bucket_data; bucket_next } -> Seq.Cons ((bucket_key, bucket_data), from i bucket_next)
        | Bucket_end -> if i = width all then Seq.Nil else from (i + 1) all.%(i) ()
      in
      from 0 Bucket_end

    let[@free] to_seq_keys t = Seq.map fst (to_seq t)
    let[@free] to_seq_values t = Seq.map snd (to_seq t)
  end

  (* [Key.matches] takes the key that is sought, and then one in the table. *)
  module By_key (Key : sig val hash : 'a -> int val matches : 'a -> 'a -> bool end) = struct
    include Any_key

    open struct
      let[@free] index t key = Key.hash key land (width t.table_buckets - 1)

      let[@free] rec seek key = function
        | Bucket_end -> Bucket_end
        | Bucket entry as found -> charge 1; if Key.matches key entry.bucket_key then found else seek key entry.bucket_next

      let[@free] lookup t key = seek key t.table_buckets.%(index t key)

      let[@free] insert t i key data =
        let n = 2 * width t.table_buckets in
        let[@free] place key _ = Key.hash key land (n - 1) in
        prepend t.table_buckets i key data;
        t.table_size <- t.table_size + 1;
        if t.table_size > n then t.table_buckets <- spread place t.table_buckets n
    end

    let add t key data = insert t (index t key) key data
    let mem t key = lookup t key != Bucket_end
    let find t key = match lookup t key with Bucket entry -> entry.bucket_data | Bucket_end -> raise Not_found
    let find_opt t key = match lookup t key with Bucket entry -> Some entry.bucket_data | Bucket_end -> None

    let find_all t key =
      let[@free] [@tail_mod_cons] rec from bucket =
        match seek key bucket with Bucket entry -> entry.bucket_data :: from entry.bucket_next | Bucket_end -> []
      in
      from t.table_buckets.%(index t key)

    let replace t key data =
      let i = index t key in
      match seek key t.table_buckets.%(i) with
      | Bucket entry -> entry.bucket_key <- key; entry.bucket_data <- data
      | Bucket_end -> insert t i key data

    let remove t key =
      let i = index t key in
      let[@free] rec from previous = function
        | Bucket_end -> ()
        | Bucket entry as current ->
            charge 1;
            if not (Key.matches key entry.bucket_key) then from current entry.bucket_next
            else (t.table_size <- t.table_size - 1; link t.table_buckets i previous entry.bucket_next)
      in
      from Bucket_end t.table_buckets.%(i)

    let[@free] add_seq t s = let[@free] visit (key, data) = add t key data in Seq.iter visit s
    let[@free] replace_seq t s = let[@free] visit (key, data) = replace t key data in Seq.iter visit s
    let[@free] of_seq s = let t = sized 16 in replace_seq t s; t
  end
end

let create ?(random = false) n = if random then unsupported_seed else sized n

include By_key (struct
  let[@free] hash key = Runtime.caml_hash 10 100 0 key
  let[@free] matches a b = compare a b = 0
end)

module type HashedType = sig type t val equal : t -> t -> bool val hash : t -> int end
module type SeededHashedType = sig type t val equal : t -> t -> bool val hash : _ val seeded_hash : _ end

module type S = sig
  val create : _ val clear : _ val reset : _ val copy : _ val add : _ val remove : _ val find : _
  val find_opt : _ val find_all : _ val replace : _ val mem : _ val iter : _ val fold : _
  val filter_map_inplace : _ val length : _ val stats : _ val to_seq : _ val to_seq_keys : _
  val to_seq_values : _ val add_seq : _ val replace_seq : _ val of_seq : _
end

module type SeededS = S

module Make (Key : HashedType) = struct
  let create n = sized n

  include By_key (struct let hash = Key.hash let matches = Key.equal end)
end

module MakeSeeded (Key : SeededHashedType) = struct
  let create = create

  include By_key (struct let[@free] hash key = Key.seeded_hash 0 key let matches = Key.equal end)
end
