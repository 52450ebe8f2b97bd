type t = Empty | Key of int | Fork of { low : int; bit : int; count : int; clear : t; set : t }

let empty = Empty
let size = function Empty -> 0 | Key _ -> 1 | Fork f -> f.count
let is_clear key bit = ${key land bit = 0|key land lnot bit = key}

let fork low bit clear set =
  match (clear, set) with
  | Empty, only | only, Empty -> only
  | _ -> Fork { low; bit; count = size clear + size set; clear; set }

let beside key other trie =
  let different = key lxor other in
  let bit = different land -different in
  let low = key land (bit - 1) in
  if is_clear key bit then fork low bit (Key key) trie else fork low bit trie (Key key)

let rec add key trie =
  match trie with
  | Empty -> Key key
  | Key other -> if key = other then trie else beside key other trie
  | Fork f when key land (f.bit - 1) <> f.low -> beside key f.low trie
  | Fork f when is_clear key f.bit -> fork f.low f.bit (add key f.clear) f.set
  | Fork f -> fork f.low f.bit f.clear (add key f.set)

let rec remove key trie =
  match trie with
  | Empty -> Empty
  | Key other -> if key = other then Empty else trie
  | Fork f ->
      if is_clear key f.bit then fork f.low f.bit (remove key f.clear) f.set
      else fork f.low f.bit f.clear (remove key f.set)

let rec mem key = function
  | Empty -> false
  | Key other -> key = other
  | Fork f -> mem key (if is_clear key f.bit then f.clear else f.set)
