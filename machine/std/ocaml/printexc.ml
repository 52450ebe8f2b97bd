(* What libraries call of OCaml's Printexc on their way. No backtrace and no exception can be turned
   into text, so nothing here needs to be remembered. *)

let register_printer _ = ()
let record_backtrace _ = ()
let get_raw_backtrace () = ()
let[@free] raise_with_backtrace raised _ = raise raised
