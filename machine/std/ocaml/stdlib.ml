(* OCaml's Stdlib. An external costs nothing. Every program reads this file, so the names that few
   use are listed in `resolve/primitives.rs`. *)

type 'a option = None | Some of 'a
type ('a, 'b) result = Ok of 'a | Error of 'b
type 'a ref = { mutable contents : 'a }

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
external ref : 'a -> 'a ref = "%makemutable"
external ( ! ) : 'a ref -> 'a = "%field0"
external ( := ) : 'a ref -> 'a -> unit = "%setfield0"
external incr : int ref -> unit = "%incr"
external decr : int ref -> unit = "%decr"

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
let[@tail_mod_cons] rec ( @ ) a b = match a with [] -> b | first :: rest -> first :: (rest @ b)

open struct
  external char : int -> char = "%char_of_code"
  external length : string -> int = "%string_length"
  external join : string list -> string = "%string_join"
  external charge : int -> unit = "%charge"

  (* Works on numbers below 1, since [min_int] has no positive twin. *)
  let[@free] rec digits n later =
    let later = char (48 - (n mod 10)) :: later in
    if n <= -10 then digits (n / 10) later else later
end

let ( ^ ) a b = let s = join [ a; b ] in charge (length s lsr 6); s
let string_of_int n = join (if n < 0 then '-' :: digits n [] else digits (-n) [])
let string_of_bool truth = if truth then "true" else "false"
let char_of_int n = if n < 0 || n > 255 then raise (Invalid_argument "char_of_int") else char n
let bool_of_string_opt = function "true" -> Some true | "false" -> Some false | _ -> None

let bool_of_string = function
  | "true" -> true
  | "false" -> false
  | _ -> raise (Invalid_argument "bool_of_string")
