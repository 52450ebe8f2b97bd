exception Full

let empty = []
let push x l = if List.length l = 2 then raise Full else x :: l
