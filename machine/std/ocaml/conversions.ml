(* Integers as text, and back. All of it is free, apart from the bytes. Numbers have 64 bits here. *)

external length : string -> int = "%string_length"
external ( .%() ) : string -> int -> char = "%string_unsafe_get"
external join : string list -> string = "%string_join"
external charge : int -> unit = "%charge"
external code : char -> int = "%char_code"

open struct
  external char : int -> char = "%char_of_code"
  external unbox : 'a -> int = "%field0"
  external ( +% ) : int -> int -> int = "%add64"
  external ( -% ) : int -> int -> int = "%sub64"
  external ( *% ) : int -> int -> int = "%mul64"
  external ( /% ) : int -> int -> int = "%div64"
  external ( << ) : int -> int -> int = "%lsl64"
  external ( >> ) : int -> int -> int = "%lsr64"
  external unsupported_format : 'a = "this format of an integer"

  (* Of a number without a sign, by an even base. *)
  let[@free] quotient n base = (n >> 1) /% (base / 2)
  let[@free] is_below a b = a lxor (1 << 63) < b lxor (1 << 63)

  let[@free] rec digits base ten n later =
    let rest = quotient n base in
    let digit = n -% (rest *% base) in
    let later = char (if digit < 10 then 48 + digit else code ten + digit - 10) :: later in
    if rest = 0 then later else digits base ten rest later

  let[@free] rec copies n c onto = if n <= 0 then onto else copies (n - 1) c (c :: onto)
end

(* The character at an index, or else one that no format or number uses. *)
let[@free] peek s i = if i < length s then s.%(i) else '\000'

(* Text *)

(* Pads on the left for a positive width, and on the right for a negative one. *)
let[@free] pad width s =
  if width < 0 then join (s :: copies (-width - length s) ' ' []) else join (copies (width - length s) ' ' [ s ])

let[@free] rec has flag = function [] -> false | c :: rest -> c == flag || has flag rest

(* Each of these two gives what it has read, and the index after that. *)
let[@free] rec read_flags s i flags =
  match peek s i with ('-' | '0' | '+' | ' ' | '#') as c -> read_flags s (i + 1) (c :: flags) | _ -> (flags, i)

let[@free] rec read_number s i n =
  match peek s i with '0' .. '9' as c -> read_number s (i + 1) ((10 * n) + code c - 48) | _ -> (n, i)

(* An integer of so many bits as C's printf writes it. A negative precision is none. *)
let[@free] integer flags width precision conversion bits n =
  let unsigned = (n << (64 - bits)) >> (64 - bits) in
  let[@free] marked mark = if has '#' flags && n <> 0 then mark else "" in
  let prefix, text =
    match conversion with
    | 'd' | 'i' when n < 0 -> ("-", digits 10 'a' (0 -% n) [])
    | 'd' | 'i' -> ((if has '+' flags then "+" else if has ' ' flags then " " else ""), digits 10 'a' n [])
    | 'u' -> ("", digits 10 'a' unsigned [])
    | 'x' -> (marked "0x", digits 16 'a' unsigned [])
    | 'X' -> (marked "0X", digits 16 'A' unsigned [])
    | 'o' -> ("", marked "0" :: digits 8 'a' unsigned [])
    | _ -> unsupported_format
  in
  let text = join text and width = if has '-' flags && width > 0 then -width else width in
  let least = if precision < 0 && has '0' flags then width - length prefix else precision in
  pad width (join (prefix :: copies (least - length text) '0' [ text ]))

open struct
  let[@free] c_format bits format n =
    let flags, i = read_flags format 1 [] in
    let width, i = read_number format i 0 in
    let precision, i = if peek format i == '.' then read_number format (i + 1) 0 else (-1, i) in
    if peek format 0 != '%' || i + 1 <> length format || precision = 0 then unsupported_format
    else integer flags width precision format.%(i) bits n
end

let[@free] caml_format_int format n = c_format 63 format n
let[@free] caml_int32_format format n = c_format 32 format (unbox n)
let[@free] caml_int64_format format n = c_format 64 format (unbox n)

(* Numbers *)

(* The number of so many bits that a string spells. Only a decimal one must fit with its sign. *)
let[@free] parse name bits s =
  let[@free] fail () = raise (Failure name) in
  let is_negative = peek s 0 == '-' in
  let start = if is_negative || peek s 0 == '+' then 1 else 0 in
  let base, first =
    match (peek s start, peek s (start + 1)) with
    | '0', ('x' | 'X') -> (16, start + 2)
    | '0', ('o' | 'O') -> (8, start + 2)
    | '0', ('b' | 'B') -> (2, start + 2)
    | '0', ('u' | 'U') -> (10, start + 2)
    | _ -> (10, start)
  in
  let greatest =
    if first > start then -1 >> (64 - bits) else if is_negative then 1 << (bits - 1) else -1 >> (65 - bits)
  in
  let[@free] rec from i n =
    match peek s i with
    | _ when i = length s && i > first -> n
    | '_' when i > first -> from (i + 1) n
    | c ->
        let digit =
          match c with '0' .. '9' -> code c - 48 | 'a' .. 'f' | 'A' .. 'F' -> (code c lor 32) - 87 | _ -> base
        in
        if digit >= base || is_below (quotient (greatest -% digit) base) n then fail ()
        else from (i + 1) ((n *% base) +% digit)
  in
  charge (length s lsr 6);
  let n = from first 0 in
  ((if is_negative then 0 -% n else n) << (64 - bits)) asr (64 - bits)

let[@free] int_of_string s = parse "int_of_string" 63 s
let caml_int_of_string = int_of_string
let int_of_string_opt s = try Some (int_of_string s) with Failure _ -> None
let ( ^^ ) a b = let s = join [ a; "%,"; b ] in charge (length s lsr 6); s
let string_of_format s = s

external format_of_string : 'a -> 'a = "%identity"
