(* The pure part of OCaml's Stdlib. An external costs nothing. One whose string does not start with
   a percent sign is unsupported, and the string says why. *)

type 'a option = None | Some of 'a
type ('a, 'b) result = Ok of 'a | Error of 'b

exception Match_failure of (string * int * int)
exception Assert_failure of (string * int * int)
exception Division_by_zero
exception Invalid_argument of string
exception Failure of string
exception Not_found
exception Exit
exception End_of_file
exception Out_of_memory
exception Stack_overflow
exception Sys_error of string

external raise : exn -> 'a = "%raise"
external raise_notrace : exn -> 'a = "%raise"
external ignore : 'a -> unit = "%ignore"
external ( |> ) : 'a -> ('a -> 'b) -> 'b = "%revapply"
external ( @@ ) : ('a -> 'b) -> 'a -> 'b = "%apply"
external fst : 'a * 'b -> 'a = "%field0"
external snd : 'a * 'b -> 'b = "%field1"

let failwith message = raise (Failure message)
let invalid_arg message = raise (Invalid_argument message)

external ( = ) : 'a -> 'a -> bool = "%equal"
external ( <> ) : 'a -> 'a -> bool = "%notequal"
external ( < ) : 'a -> 'a -> bool = "%lessthan"
external ( > ) : 'a -> 'a -> bool = "%greaterthan"
external ( <= ) : 'a -> 'a -> bool = "%lessequal"
external ( >= ) : 'a -> 'a -> bool = "%greaterequal"
external ( == ) : 'a -> 'a -> bool = "%eq"
external ( != ) : 'a -> 'a -> bool = "%noteq"
external compare : 'a -> 'a -> int = "%compare"

let min a b = if a <= b then a else b
let max a b = if a >= b then a else b

external not : bool -> bool = "%boolnot"
external ( && ) : bool -> bool -> bool = "%sequand"
external ( & ) : bool -> bool -> bool = "%sequand"
external ( || ) : bool -> bool -> bool = "%sequor"
external ( or ) : bool -> bool -> bool = "%sequor"
external ( ~- ) : int -> int = "%negint"
external ( ~+ ) : int -> int = "%identity"
external succ : int -> int = "%succint"
external pred : int -> int = "%predint"
external ( + ) : int -> int -> int = "%addint"
external ( - ) : int -> int -> int = "%subint"
external ( * ) : int -> int -> int = "%mulint"
external ( / ) : int -> int -> int = "%divint"
external ( mod ) : int -> int -> int = "%modint"
external ( land ) : int -> int -> int = "%andint"
external ( lor ) : int -> int -> int = "%orint"
external ( lxor ) : int -> int -> int = "%xorint"
external ( lsl ) : int -> int -> int = "%lslint"
external ( lsr ) : int -> int -> int = "%lsrint"
external ( asr ) : int -> int -> int = "%asrint"
external int_of_char : char -> int = "%char_code"

let max_int = 4611686018427387903
let min_int = -4611686018427387904
let abs n = if n < 0 then -n else n
let lnot n = n lxor -1
let rec ( @ ) a b = match a with [] -> b | first :: rest -> first :: (rest @ b)

open struct
  external char : int -> char = "%char_of_code"
  external length : string -> int = "%string_length"
  external chars : string -> char list = "%string_chars"
  external string : int -> char list -> string = "%string_make"

  let[@free] rec reverse onto = function [] -> onto | c :: rest -> reverse (c :: onto) rest

  (* Works on numbers below 1, since [min_int] has no positive twin. *)
  let[@free] rec digits is_negative n count later =
    let later = char (48 - (n mod 10)) :: later in
    if n <= -10 then digits is_negative (n / 10) (count + 1) later
    else if is_negative then string (count + 2) ('-' :: later)
    else string (count + 1) later
end

let ( ^ ) a b = string (length a + length b) (reverse (chars b) (reverse [] (chars a)))
let string_of_int n = digits (n < 0) (if n < 0 then n else -n) 0 []
let string_of_bool truth = if truth then "true" else "false"
let char_of_int n = if n < 0 || n > 255 then raise (Invalid_argument "char_of_int") else char n
let bool_of_string_opt = function "true" -> Some true | "false" -> Some false | _ -> None

let bool_of_string = function
  | "true" -> true
  | "false" -> false
  | _ -> raise (Invalid_argument "bool_of_string")

external ref : _ = "mutation"
external ( ! ) : _ = "mutation"
external ( := ) : _ = "mutation"
external incr : _ = "mutation"
external decr : _ = "mutation"
external ( +. ) : _ = "a float"
external ( -. ) : _ = "a float"
external ( *. ) : _ = "a float"
external ( /. ) : _ = "a float"
external ( ** ) : _ = "a float"
external ( ~-. ) : _ = "a float"
external float : _ = "a float"
external float_of_int : _ = "a float"
external int_of_float : _ = "a float"
external truncate : _ = "a float"
external sqrt : _ = "a float"
external log : _ = "a float"
external ceil : _ = "a float"
external floor : _ = "a float"
external infinity : _ = "a float"
external nan : _ = "a float"
external string_of_float : _ = "a float"
external print_string : _ = "input or output"
external print_endline : _ = "input or output"
external print_int : _ = "input or output"
external print_char : _ = "input or output"
external print_newline : _ = "input or output"
external prerr_string : _ = "input or output"
external prerr_endline : _ = "input or output"
external output_string : _ = "input or output"
external flush : _ = "input or output"
external stdin : _ = "input or output"
external stdout : _ = "input or output"
external stderr : _ = "input or output"
external read_line : _ = "input or output"
external exit : _ = "input or output"
external at_exit : _ = "input or output"
