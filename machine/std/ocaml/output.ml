(* The output functions of Stdlib. What they write goes nowhere. *)

type out_channel = Standard_output | Standard_error

open struct
  external charge : int -> unit = "%charge"
  external length : string -> int = "%string_length"
  external discard : unit = "%output"

  let[@free] write n = charge (n lsr 6); discard

  let[@free] write_part name s start n =
    if start < 0 || n < 0 || start > length s - n then raise (Invalid_argument name) else write n
end

let stdout = Standard_output
let stderr = Standard_error
let flush _ = ()
let flush_all () = ()
let output _ b start n = write_part "output" b start n
let output_substring _ s start n = write_part "output_substring" s start n
let output_string _ s = write (length s)
let output_bytes = output_string
let output_char _ _ = discard
let output_byte = output_char
let print_string s = write (length s)
let print_bytes = print_string
let print_endline s = write (length s)
let print_char _ = discard
let print_int _ = discard
let print_newline () = discard
let prerr_string = print_string
let prerr_bytes = print_bytes
let prerr_endline = print_endline
let prerr_char = print_char
let prerr_int = print_int
let prerr_newline = print_newline
