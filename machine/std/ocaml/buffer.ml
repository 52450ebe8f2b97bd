(* OCaml's Buffer. Its room doubles when it is full. Costs are as in String. *)

type t = { mutable buffer_room : bytes; mutable buffer_used : int; buffer_first_room : bytes }

open struct
  external charge : int -> unit = "%charge"
  external size : string -> int = "%string_length"
  external repeat : int -> char -> bytes = "%bytes_make"
  external slice : bytes -> int -> int -> string = "%string_slice"
  external move : string -> int -> bytes -> int -> int -> unit = "%bytes_blit"
  external byte : bytes -> int -> char = "%bytes_unsafe_get"
  external set_byte : bytes -> int -> char -> unit = "%bytes_unsafe_set"
  external output : unit = "%output"

  let[@free] room n = let b = repeat n '\000' in charge (n lsr 6); b
  let[@free] copy s i b j n = move s i b j n; charge (n lsr 6)

  (* Makes room for n more bytes, and gives where they start. *)
  let[@free] reserve b n =
    let used = b.buffer_used in
    let[@free] rec enough m = if m < used + n then enough (2 * m) else m in
    if used + n > size b.buffer_room then begin
      let larger = room (enough (size b.buffer_room)) in
      move b.buffer_room 0 larger 0 used;
      b.buffer_room <- larger
    end;
    b.buffer_used <- used + n;
    used

  let[@free] add b s start n = let at = reserve b n in copy s start b.buffer_room at n
  let[@free] push b c = let at = reserve b 1 in set_byte b.buffer_room at c
end

let create n =
  let first = room (if n < 1 then 1 else n) in
  { buffer_room = first; buffer_used = 0; buffer_first_room = first }

(* Reading *)

let length b = b.buffer_used
let contents b = charge (b.buffer_used lsr 6); slice b.buffer_room 0 b.buffer_used
let to_bytes b = let bytes = room b.buffer_used in move b.buffer_room 0 bytes 0 b.buffer_used; bytes

let sub b start n =
  if start < 0 || n < 0 || start > b.buffer_used - n then raise (Invalid_argument "Buffer.sub")
  else (charge (n lsr 6); slice b.buffer_room start n)

let blit b i bytes j n =
  if n < 0 || i < 0 || i > b.buffer_used - n || j < 0 || j > size bytes - n then
    raise (Invalid_argument "Buffer.blit")
  else copy b.buffer_room i bytes j n

let nth b i = if i < 0 || i >= b.buffer_used then raise (Invalid_argument "Buffer.nth") else byte b.buffer_room i
let output_buffer _ b = charge (b.buffer_used lsr 6); output

(* Writing *)

let clear b = b.buffer_used <- 0
let reset b = b.buffer_used <- 0; b.buffer_room <- b.buffer_first_room

let truncate b n =
  if n < 0 || n > b.buffer_used then raise (Invalid_argument "Buffer.truncate") else b.buffer_used <- n

let add_char b c = push b c
let add_string b s = add b s 0 (size s)
let add_bytes = add_string
let add_buffer b other = add b other.buffer_room 0 other.buffer_used

let add_substring b s start n =
  if start < 0 || n < 0 || start > size s - n then raise (Invalid_argument "Buffer.add_substring/add_subbytes")
  else add b s start n

let add_subbytes = add_substring

external add_uint8 : _ = "Binary.add_uint8"
external add_int8 : _ = "Binary.add_int8"
external add_uint16_le : _ = "Binary.add_uint16_le"
external add_uint16_be : _ = "Binary.add_uint16_be"
external add_uint16_ne : _ = "Binary.add_uint16_ne"
external add_int16_le : _ = "Binary.add_int16_le"
external add_int16_be : _ = "Binary.add_int16_be"
external add_int16_ne : _ = "Binary.add_int16_ne"
external add_int32_le : _ = "Binary.add_int32_le"
external add_int32_be : _ = "Binary.add_int32_be"
external add_int32_ne : _ = "Binary.add_int32_ne"
external add_int64_le : _ = "Binary.add_int64_le"
external add_int64_be : _ = "Binary.add_int64_be"
external add_int64_ne : _ = "Binary.add_int64_ne"

(* Sequences *)

let to_seq b =
  let rec from i () = if i < b.buffer_used then Seq.Cons (byte b.buffer_room i, from (i + 1)) else Seq.Nil in
  from 0

let to_seqi b =
  let rec from i () = if i < b.buffer_used then Seq.Cons ((i, byte b.buffer_room i), from (i + 1)) else Seq.Nil in
  from 0

let[@free] add_seq b s = let[@free] visit c = push b c in Seq.iter visit s
let[@free] of_seq s = let b = create 32 in add_seq b s; b
