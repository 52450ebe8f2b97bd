(* OCaml's Int64. A value is a box around its number, which has all 64 bits. *)

type t = int64

open struct
  external unbox : 'a -> int = "%field0"
  external box : int -> int64 = "%box64"
  external box32 : int -> int32 = "%box32"
  external ( +% ) : int -> int -> int = "%add64"
  external ( -% ) : int -> int -> int = "%sub64"
  external ( *% ) : int -> int -> int = "%mul64"
  external ( /% ) : int -> int -> int = "%div64"
  external ( << ) : int -> int -> int = "%lsl64"
  external ( >> ) : int -> int -> int = "%lsr64"

  let[@free] unsigned_order a b = compare (a lxor (1 << 63)) (b lxor (1 << 63))

  (* Halving the dividend makes it positive, and leaves the quotient at most 1 too small. *)
  let[@free] quotient a b =
    let rough = if b < 0 then 0 else ((a >> 1) /% b) << 1 in
    if unsigned_order (a -% (rough *% b)) b >= 0 then rough +% 1 else rough
end

let zero = 0L
let one = 1L
let minus_one = -1L
let min_int = 0x8000000000000000L
let max_int = 0x7fffffffffffffffL
let[@free] of_int n = box n
let[@free] add a b = box (unbox a +% unbox b)
let[@free] sub a b = box (unbox a -% unbox b)
let[@free] mul a b = box (unbox a *% unbox b)
let[@free] div a b = box (unbox a /% unbox b)
let[@free] shift_left a by = box (unbox a << by)
let[@free] shift_right_logical a by = box (unbox a >> by)
let[@free] to_int a = unbox a + 0
let[@free] of_int32 a = box (unbox a)
let[@free] to_int32 a = box32 ((unbox a << 32) asr 32)
let unsigned_to_int a = if (unbox a >> 62) = 0 then Some (unbox a) else None
let unsigned_compare a b = unsigned_order (unbox a) (unbox b)
let unsigned_div a b = box (quotient (unbox a) (unbox b))
let unsigned_rem a b = box (unbox a -% (quotient (unbox a) (unbox b) *% unbox b))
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
let[@free] of_string s = box (Conversions.parse "Int64.of_string" 64 s)
let of_string_opt s = try Some (of_string s) with Failure _ -> None
let to_string a = Conversions.caml_int64_format "%d" a

external hash : t -> int = "Runtime.hash"
external seeded_hash : int -> t -> int = "Runtime.seeded_hash"
