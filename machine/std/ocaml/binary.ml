(* Integers in strings, bytes and buffers, on a little-endian machine. *)

open struct
  external length : string -> int = "%string_length"
  external byte : string -> int -> char = "%string_unsafe_get"
  external set_byte : bytes -> int -> char -> unit = "%bytes_unsafe_set"
  external repeat : int -> char -> bytes = "%bytes_make"
  external code : char -> int = "%char_code"
  external char : int -> char = "%char_of_code"
  external ( << ) : int -> int -> int = "%lsl64"
  external box32 : int -> int32 = "%box32"
  external box64 : int -> int64 = "%box64"
  external unbox : 'a -> int = "%field0"

  (* The index of the k-th lowest of n bytes from i on. *)
  let[@free] little i _ k = i + k
  let[@free] big i n k = i + n - 1 - k
  let[@free] check s i n = if i < 0 || i > length s - n then raise (Invalid_argument "index out of bounds")

  let[@free] unsigned place n s i =
    let[@free] rec from k = if k = n then 0 else code (byte s (place i n k)) lor (from (k + 1) << 8) in
    check s i n;
    from 0

  let[@free] signed place n s i = let unused = 64 - (8 * n) in (unsigned place n s i << unused) asr unused

  let[@free] write place n b i x =
    let[@free] rec from k = if k < n then (set_byte b (place i n k) (char ((x asr (8 * k)) land 255)); from (k + 1)) in
    check b i n;
    from 0

  let[@free] add place n buffer x =
    let b = repeat n '\000' in
    write place n b 0 x;
    Buffer.add_bytes buffer b
end

let get_uint8 s i = unsigned little 1 s i
let get_int8 s i = signed little 1 s i
let get_uint16_le s i = unsigned little 2 s i
let get_uint16_be s i = unsigned big 2 s i
let get_uint16_ne = get_uint16_le
let get_int16_le s i = signed little 2 s i
let get_int16_be s i = signed big 2 s i
let get_int16_ne = get_int16_le
let get_int32_le s i = box32 (signed little 4 s i)
let get_int32_be s i = box32 (signed big 4 s i)
let get_int32_ne = get_int32_le
let get_int64_le s i = box64 (signed little 8 s i)
let get_int64_be s i = box64 (signed big 8 s i)
let get_int64_ne = get_int64_le

let set_uint8 b i x = write little 1 b i x
let set_int8 b i x = write little 1 b i x
let set_uint16_le b i x = write little 2 b i x
let set_uint16_be b i x = write big 2 b i x
let set_uint16_ne = set_uint16_le
let set_int16_le b i x = write little 2 b i x
let set_int16_be b i x = write big 2 b i x
let set_int16_ne = set_int16_le
let set_int32_le b i x = write little 4 b i (unbox x)
let set_int32_be b i x = write big 4 b i (unbox x)
let set_int32_ne = set_int32_le
let set_int64_le b i x = write little 8 b i (unbox x)
let set_int64_be b i x = write big 8 b i (unbox x)
let set_int64_ne = set_int64_le

let[@free] add_uint8 buffer x = add little 1 buffer x
let[@free] add_int8 buffer x = add little 1 buffer x
let[@free] add_uint16_le buffer x = add little 2 buffer x
let[@free] add_uint16_be buffer x = add big 2 buffer x
let add_uint16_ne = add_uint16_le
let[@free] add_int16_le buffer x = add little 2 buffer x
let[@free] add_int16_be buffer x = add big 2 buffer x
let add_int16_ne = add_int16_le
let[@free] add_int32_le buffer x = add little 4 buffer (unbox x)
let[@free] add_int32_be buffer x = add big 4 buffer (unbox x)
let add_int32_ne = add_int32_le
let[@free] add_int64_le buffer x = add little 8 buffer (unbox x)
let[@free] add_int64_be buffer x = add big 8 buffer (unbox x)
let add_int64_ne = add_int64_le
