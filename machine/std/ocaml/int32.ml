(* OCaml's Int32. A value is a box around its number, which has all 32 bits. *)

type t = int32

open struct
  external unbox : 'a -> int = "%field0"
  external exact : int -> int32 = "%box32"

  let[@free] box n = exact ((n lsl 31) asr 31)
  let[@free] unsigned n = unbox n land 0xffff_ffff
end

let zero = 0l
let one = 1l
let minus_one = -1l
let min_int = 0x80000000l
let max_int = 0x7fffffffl
let[@free] of_int n = box n
let[@free] add a b = box (unbox a + unbox b)
let[@free] sub a b = box (unbox a - unbox b)
let[@free] mul a b = box (unbox a * unbox b)
let[@free] div a b = box (unbox a / unbox b)
let[@free] shift_left a by = box (unbox a lsl by)
let[@free] shift_right_logical a by = box (unsigned a lsr by)
let[@free] to_int a = unbox a
let unsigned_to_int a = Some (unsigned a)
let unsigned_compare a b = compare (unsigned a) (unsigned b)
let unsigned_div a b = box (unsigned a / unsigned b)
let unsigned_rem a b = box (unsigned a mod unsigned b)
let[@free] neg a = sub zero a
let[@free] rem a b = box (unbox a mod unbox b)
let[@free] logand a b = box (unbox a land unbox b)
let[@free] logor a b = box (unbox a lor unbox b)
let[@free] logxor a b = box (unbox a lxor unbox b)
let[@free] shift_right a by = box (unbox a asr by)
let lognot a = logxor a minus_one
let succ a = add a one
let pred a = sub a one
let abs a = if unbox a < 0 then neg a else a
let compare a b = compare (unbox a) (unbox b)
let equal a b = unbox a == unbox b
let min = min
let max = max
let[@free] of_string s = box (Conversions.parse "Int32.of_string" 32 s)
let of_string_opt s = try Some (of_string s) with Failure _ -> None
let to_string a = Conversions.caml_int32_format "%d" a

external hash : t -> int = "Runtime.hash"
external seeded_hash : int -> t -> int = "Runtime.seeded_hash"
