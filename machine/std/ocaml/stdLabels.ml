(* OCaml's StdLabels. Of the modules that it names, only ListLabels is built in. *)

module Array = ArrayLabels
module Bytes = BytesLabels
module List = ListLabels
module String = StringLabels
