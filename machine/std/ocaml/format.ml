(* OCaml's Format, without floats or layout. Boxes and breaks are ignored where the output goes
   nowhere, and unsupported where it can be read. *)

open Formats

(* OCaml holds text back until it is flushed or fills a line. [format_room] is what is left of that. *)
type formatter =
  | Format_nowhere
  | Format_buffer of { format_buffer : Buffer.t; mutable format_held : string list; mutable format_room : int }

open struct
  external charge : int -> unit = "%charge"
  external length : string -> int = "%string_length"
  external join : string list -> string = "%string_join"
  external discard : unit = "%output"
  external id : 'a -> 'a = "%identity"
  external unsupported_layout : 'a = "a box or a break of `Format` in text that can be read"

  let line = 78
  let[@free] rec reverse onto = function [] -> onto | x :: rest -> reverse (x :: onto) rest

  let[@free] release room = function
    | Format_nowhere -> ()
    | Format_buffer f ->
        Buffer.add_string f.format_buffer (join (reverse [] f.format_held));
        f.format_held <- [];
        f.format_room <- room

  let[@free] put ppf width s =
    match ppf with
    | Format_nowhere -> charge (length s lsr 6); discard
    | Format_buffer f ->
        f.format_held <- s :: f.format_held;
        f.format_room <- f.format_room - width;
        if f.format_room <= 0 then release 0 ppf

  let[@free] write ppf = function
    | Piece_text s -> put ppf (length s) s
    | Piece_printer print -> print ppf
    | Piece_flush -> release line ppf
    | Piece_newline -> put ppf 0 "\n"
    | Piece_layout -> if ppf != Format_nowhere then unsupported_layout

  let[@free] write_all ppf pieces = let[@free] visit piece = write ppf piece in each visit pieces
  let[@free] onto buffer = Format_buffer { format_buffer = buffer; format_held = []; format_room = line }
end

let std_formatter = Format_nowhere
let err_formatter = Format_nowhere
let formatter_of_out_channel _ = Format_nowhere
let formatter_of_buffer buffer = onto buffer

(* Printers *)

let pp_print_string ppf s = write ppf (Piece_text s)
let pp_print_bytes ppf b = write ppf (Piece_text (join [ b ]))
let pp_print_char ppf c = write ppf (Piece_text (join [ c ]))
let[@free] pp_print_int ppf n = write ppf (Piece_text (string_of_int n))
let[@free] pp_print_bool ppf b = write ppf (Piece_text (string_of_bool b))
let pp_print_flush ppf () = write ppf Piece_flush
let pp_print_newline ppf () = write ppf Piece_newline; write ppf Piece_flush
let pp_force_newline ppf () = write ppf Piece_newline
let pp_print_nothing _ () = ()
let pp_print_cut ppf _ = write ppf Piece_layout
let pp_print_break ppf _ _ = write ppf Piece_layout
let pp_print_space = pp_print_cut
let pp_open_box = pp_print_cut
let pp_open_hbox = pp_print_cut
let pp_open_vbox = pp_print_cut
let pp_open_hvbox = pp_print_cut
let pp_open_hovbox = pp_print_cut
let pp_close_box = pp_print_cut

let pp_print_iter ?(pp_sep = pp_print_cut) iter print ppf items =
  let is_first = ref true in
  let[@free] visit item = if !is_first then is_first := false else pp_sep ppf (); print ppf item in
  iter visit items

let[@free] pp_print_list ?pp_sep print ppf items = pp_print_iter ?pp_sep List.iter print ppf items
let[@free] pp_print_seq ?pp_sep print ppf items = pp_print_iter ?pp_sep Seq.iter print ppf items
let pp_print_option ?(none = pp_print_nothing) print ppf = function None -> none ppf () | Some x -> print ppf x
let pp_print_result ~ok ~error ppf = function Ok x -> ok ppf x | Error x -> error ppf x
let[@free] print_string s = pp_print_string std_formatter s
let[@free] print_char c = pp_print_char std_formatter c
let[@free] print_int n = pp_print_int std_formatter n
let[@free] print_bool b = pp_print_bool std_formatter b
let[@free] print_flush () = pp_print_flush std_formatter ()
let[@free] print_newline () = pp_print_newline std_formatter ()

(* Formats *)

let kfprintf k ppf format = let[@free] finish pieces = write_all ppf pieces; k ppf in read ~is_pretty:true finish format
let ikfprintf k ppf format = let[@free] finish _ = k ppf in read ~is_pretty:true finish format

let kdprintf k format =
  let[@free] finish pieces = let[@free] later ppf = write_all ppf pieces in k later in
  read ~is_pretty:true finish format

let kasprintf k format =
  let[@free] finish pieces =
    let buffer = Buffer.create 32 in
    let ppf = onto buffer in
    write_all ppf pieces;
    write ppf Piece_flush;
    k (Buffer.contents buffer)
  in
  read ~is_pretty:true finish format

let ksprintf k format =
  let[@free] show = function
    | Piece_text s -> s
    | Piece_printer print -> print ()
    | Piece_flush -> ""
    | Piece_newline -> "\n"
    | Piece_layout -> unsupported_layout
  in
  let[@free] finish pieces = k (concat show pieces) in
  read ~is_pretty:true finish format

let[@free] fprintf ppf format = kfprintf ignore ppf format
let[@free] ifprintf ppf format = ikfprintf ignore ppf format
let[@free] printf format = fprintf std_formatter format
let[@free] eprintf format = fprintf err_formatter format
let[@free] dprintf format = kdprintf id format
let[@free] asprintf format = kasprintf id format
let[@free] sprintf format = ksprintf id format
