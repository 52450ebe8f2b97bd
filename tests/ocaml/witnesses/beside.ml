(* The claim is about another file. *)
[@@@amort {| claim c { start Bounded.empty; op Bounded.push(x: int, l) costs 9 becomes #l + 1; } |}]
