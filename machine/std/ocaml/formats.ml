(* What Printf and Format share. A format is its string, and is read as its arguments arrive. Nothing
   is written before the last one has. *)

open Conversions

type 'a piece =
  | Piece_text of string
  | Piece_printer of 'a  (* %a or %t, which still needs its destination. *)
  | Piece_flush
  | Piece_newline
  | Piece_layout  (* A box or a break of Format. *)

open struct
  external slice : string -> int -> int -> string = "%string_slice"
  external unbox : 'a -> int = "%field0"
  external unsupported_conversion : 'a = "a format for something other than integers, characters, strings, `%a` and `%t`"

  let[@free] rec reverse onto = function [] -> onto | x :: rest -> reverse (x :: onto) rest

  let[@free] rec past stop format i =
    if i >= length format then i
    else if format.%(i) == '%' then unsupported_conversion
    else if format.%(i) == stop then i + 1
    else past stop format (i + 1)

  (* Each of these goes on to [k] with the pieces, once it has all the arguments. [is_pretty] says
     whether an @ has Format's meaning. *)
  let[@free] rec text is_pretty k format start i pieces =
    if i < length format && format.%(i) != '%' && not (is_pretty && format.%(i) == '@') then
      text is_pretty k format start (i + 1) pieces
    else
      let pieces = if i > start then Piece_text (slice format start (i - start)) :: pieces else pieces in
      let[@free] go_on i more = text is_pretty k format i i (reverse pieces more) in
      if i = length format then k (reverse [] pieces)
      else if format.%(i) == '@' then indication go_on format (i + 1)
      else
        let flags, i = read_flags format (i + 1) [] in
        let[@free] with_width width i = precision go_on format flags width i in
        number with_width format i

  and[@free] indication go_on format i =
    match peek format i with
    | '.' -> go_on (i + 1) [ Piece_newline; Piece_flush ]
    | '\n' -> go_on (i + 1) [ Piece_newline ]
    | '?' -> go_on (i + 1) [ Piece_flush ]
    | '@' -> go_on (i + 1) [ Piece_text "@" ]
    | '%' when peek format (i + 1) == '%' -> go_on (i + 2) [ Piece_text "%" ]
    | '[' | '{' | ';' when peek format (i + 1) == '<' -> go_on (past '>' format i) [ Piece_layout ]
    | '[' | ']' | '{' | '}' | ';' | ' ' | ',' | '<' -> go_on (i + 1) [ Piece_layout ]
    | _ -> go_on i [ Piece_text "@" ]

  and[@free] number next format i =
    if peek format i == '*' then let[@free] take n = next n (i + 1) in take
    else let n, i = read_number format i 0 in next n i

  and[@free] precision go_on format flags width i =
    let[@free] with_precision n i = conversion go_on format flags width (if n < 0 then -n else n) i in
    if peek format i == '.' then number with_precision format (i + 1) else conversion go_on format flags width (-1) i

  and[@free] conversion go_on format flags width precision i =
    let[@free] taking i show = let[@free] take x = go_on (i + 1) [ Piece_text (show x) ] in take in
    let[@free] padded s = pad (if has '-' flags && width > 0 then -width else width) s in
    let[@free] of_integer bits get i =
      let[@free] show n = integer flags width precision format.%(i) bits (get n) in
      match format.%(i) with 'd' | 'i' | 'u' when has '#' flags -> unsupported_conversion | _ -> taking i show
    in
    match (peek format i, peek format (i + 1)) with
    | ('d' | 'i' | 'u' | 'x' | 'X' | 'o'), _ -> of_integer 63 ( ~+ ) i
    | 'l', ('d' | 'i' | 'u' | 'x' | 'X' | 'o') -> of_integer 32 unbox (i + 1)
    | 'L', ('d' | 'i' | 'u' | 'x' | 'X' | 'o') -> of_integer 64 unbox (i + 1)
    | 's', _ -> taking i padded
    | 'S', _ -> let[@free] show s = padded (join [ '"'; String.escaped s; '"' ]) in taking i show
    | 'c', _ -> let[@free] show c = join [ c ] in taking i show
    | 'C', _ -> let[@free] show c = join [ '\''; Char.escaped c; '\'' ] in taking i show
    | ('b' | 'B'), _ -> let[@free] show b = padded (if b then "true" else "false") in taking i show
    | 't', _ -> let[@free] take print = go_on (i + 1) [ Piece_printer print ] in take
    | 'a', _ ->
        let[@free] take print x = let[@free] later onto = print onto x in go_on (i + 1) [ Piece_printer later ] in
        take
    | '!', _ -> go_on (i + 1) [ Piece_flush ]
    | ',', _ -> go_on (i + 1) []
    | (('%' | '@') as c), _ -> go_on (i + 1) [ Piece_text (join [ c ]) ]
    | _ -> unsupported_conversion
end

let[@free] read ~is_pretty k format = charge (length format lsr 6); text is_pretty k format 0 0 []
let[@free] rec each f = function [] -> () | piece :: rest -> f piece; each f rest

(* The string of some pieces, each of which [show] turns into text. *)
let[@free] concat show pieces =
  let[@free] rec from made = function [] -> join (reverse [] made) | piece :: rest -> from (show piece :: made) rest in
  let s = from [] pieces in
  charge (length s lsr 6);
  s
