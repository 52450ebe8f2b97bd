(* [burn k] makes k calls, and [levels base n] one for each digit of n. *)
let rec burn k = if k > 0 then burn (k - 1)
let rec overhead k = if k > 0 then overhead (k - 1)
let rec levels base n = if n > 0 then levels base (n / base)
let rec repeat k work = if k > 0 then (work (); repeat (k - 1) work)

(* One call for each trailing zero of n, and one for each of its ones. *)
let rec trailing_zeros n = if n > 0 && n land 1 = 0 then trailing_zeros (n / 2)
let rec ones n = if n > 0 then ones (n land (n - 1))

(* These take a fixed number of calls. *)
let log2 n =
  let above bits found = if n lsr (found + bits) > 0 then found + bits else found in
  above 1 (above 2 (above 4 (above 8 (above 16 0))))

let sqrt n =
  let improve guess = (guess + (n / guess) + 1) / 2 in
  improve (improve (1 lsl ((log2 n + 1) / 2)))

let is_power_of_two n = n land (n - 1) = 0
let scramble n = ((n * 2654435761) lsr 11) land 0xfffff

