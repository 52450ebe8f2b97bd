(* The C functions of OCaml's runtime that depend on how it lays values out, or that only an
   `external` names. Calling one is free. *)

open struct
  external charge : int -> unit = "%charge"
  external size : 'a -> int = "%size"
  external field : 'a -> int -> 'b = "%field_at"
  external char : int -> char = "%char_of_code"
  external code : char -> int = "%char_code"
  external length : string -> int = "%string_length"
  external byte : string -> int -> char = "%string_unsafe_get"
  external count : 'a array -> int = "%array_length"
  external element : 'a array -> int -> 'a = "%array_unsafe_get"
  external slice : 'a array -> int -> int -> 'a array = "%array_slice"
  external join : 'a array list -> 'a array = "%array_join"
  external move : 'a array -> int -> 'a array -> int -> int -> unit = "%array_blit"
  external cover : 'a array -> int -> int -> 'a -> unit = "%array_fill"

  (* Its lowest three bits are a kind, and the rest a number:
     0 an integer; 1 a constant, and its value; 2 a block, and its tag; 3 a polymorphic variant with
     an argument, and its hash; 4 an array; 5 a string; 6 a boxed integer, and its width; 7 any
     other, and 1 if only types could tell what it is. *)
  external representation : 'a -> int = "%representation"

  external unsupported_identity : bool = "a test of identity that depends on a constructor's tag, which only types can decide"
  external unsupported_tag : int = "a constructor's tag, which only types can decide, because the declarations that could be meant disagree"
  external unsupported_hash : int = "the hash of a function, an exception, a lazy value or a module"

  let unknown = 15
end

(* Casts *)

let[@free] to_int x =
  match representation x with
  | r when r land 7 = 1 -> r asr 3
  | r when r = unknown && size x = 0 -> unsupported_tag
  | _ -> x

let[@free] to_char x =
  let n = to_int x in
  if representation n = 0 && n land 255 = n then char n else x

(* [==] in a program with casts, where constants of two types may be one word. *)
let[@free] same a b =
  let[@free] may_be_word x = let r = representation x in r land 7 < 2 || (r = unknown && size x = 0) in
  if a == b then true
  else if not (may_be_word a && may_be_word b) then false
  else if representation a <> unknown && representation b <> unknown then to_int a == to_int b
  else unsupported_identity

(* Comparison and arrays *)

let caml_compare = compare
let caml_equal = ( = )
let caml_notequal = ( <> )
let[@free] caml_array_sub a start n = let part = slice a start n in charge n; part
let[@free] caml_array_concat arrays = let all = join arrays in charge (count all); all
let[@free] caml_array_append a b = caml_array_concat [ a; b ]
let[@free] caml_array_blit a i b j n = move a i b j n; charge n
let[@free] caml_array_fill a start n x = cover a start n x; charge n
let[@free] word_size _ = 64
let[@free] int_size _ = 63

(* Hashing is MurmurHash3 with 32 bits, over the first parts of a value, breadth first. *)

open struct
  let low = 0xffff_ffff

  let[@free] mix h word =
    let k = (word * 0xcc9e2d51) land low in
    let h = h lxor ((((k lsl 15) lor (k lsr 17)) * 0x1b873593) land low) in
    ((((h lsl 13) lor (h lsr 19)) * 5) + 0xe6546b64) land low

  let[@free] finish h =
    let h = ((h lxor (h lsr 16)) * 0x85ebca6b) land low in
    let h = ((h lxor (h lsr 13)) * 0xc2b2ae35) land low in
    (h lxor (h lsr 16)) land 0x3fff_ffff

  (* The two halves of the word 2n + 1, and its sign, are folded together. *)
  let[@free] mix_int h n = mix h ((n asr 31) lxor (n asr 62) lxor ((2 * n) + 1))

  let[@free] mix_string h s =
    let n = length s in
    let[@free] rec word i stop = if i = stop then 0 else code (byte s i) lor (word (i + 1) stop lsl 8) in
    let[@free] rec from i h = if i >= n then h else from (i + 4) (mix h (word i (if i + 4 < n then i + 4 else n))) in
    charge (n lsr 6);
    (from 0 h lxor n) land low

  let[@free] rec reverse onto = function [] -> onto | x :: rest -> reverse (x :: onto) rest

  (* [wanted] more leaves count, and [room] more values may join the queue of [front] and [back]. *)
  let[@free] rec visit h wanted room front back =
    match (front, back) with
    | _ when wanted <= 0 -> finish h
    | [], [] -> finish h
    | [], _ -> visit h wanted room (reverse [] back) []
    | x :: front, _ -> (
        let r = representation x in
        match r land 7 with
        | 0 -> visit (mix_int h x) (wanted - 1) room front back
        | 1 -> visit (mix_int h (r asr 3)) (wanted - 1) room front back
        | 2 -> block h (r asr 3) (size x) field x wanted room front back
        | 3 -> block h 0 2 field (r asr 3, field x 0) wanted room front back
        | 4 -> block h 0 (count x) element x wanted room front back
        | 5 -> visit (mix_string h x) (wanted - 1) room front back
        | 6 ->
            let n = field x 0 in
            visit (mix h (if r asr 3 = 32 then n else n lxor (n asr 32))) (wanted - 1) room front back
        | _ -> if r = unknown then unsupported_tag else unsupported_hash)

  and[@free] block h tag n part x wanted room front back =
    let taken = if n < room then n else room in
    let[@free] rec queue i back = if i >= taken then back else queue (i + 1) (part x i :: back) in
    visit (mix h ((n lsl 10) lor tag)) wanted (room - taken) front (queue 0 back)
end

let[@free] caml_hash wanted most seed x =
  if representation x = 0 && wanted > 0 then finish (mix_int (seed land low) x)
  else visit (seed land low) wanted ((if most < 0 || most > 256 then 256 else most) - 1) [ x ] []

let hash x = caml_hash 10 100 0 x
let seeded_hash seed x = caml_hash 10 100 seed x
