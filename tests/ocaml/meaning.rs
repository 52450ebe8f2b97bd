//! What small programs mean, where the conformance cases do not say.

use super::value;

#[test]
fn the_values_of_a_local_let_rec_are_evaluated_from_the_left() {
    let body = "let rec a = failwith \"a\" and b = failwith \"b\" and f () = a ^ b in f ()";
    assert_eq!(value(format!("let main = try {body} with Failure which -> which")), "\"a\"");
}

#[test]
fn an_index_operator_is_a_function() {
    let source = "module M = struct let ( .@{} ) l i = i :: l end
        let ( .%() ) = List.nth
        let main = ([5; 6].%(1), [1].M.@{0})";
    assert_eq!(value(source), "(6, [0; 1])");
}
