(* The operations have labels, and there is a main already. *)
exception Full

let create ?(items = []) ~room () = (room, items)
let push ~item (room, items) = if room = 0 then raise Full else (room - 1, item :: items)

[@@@amort {|
  claim c { start create(2 - 0, ()); op push(x: -9..-1, s) costs 9 becomes #s + 1; }
|}]

let later = 1
let main = failwith "the old main"
