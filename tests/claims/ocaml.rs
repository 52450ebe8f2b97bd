//! Claims about OCaml: the libraries, `partial`, and what is unsupported.

use serde_json::Value;

use super::verdict;
use crate::support::{Folder, repository};

/// Checks the claim `c`, which follows some definitions.
#[track_caller]
fn check(definitions: &str, claim: &str, code: i32) -> Value {
    let folder = Folder::new();
    folder.write("a.ml", format!("{definitions}\n[@@@amort {{| claim c {{ {claim} }} |}}]"));
    verdict(&folder, ("a.ml", "c"), &["--budget", "5000"], code)
}

/// The benchmark `bounds` runs them at the default budget.
#[test]
fn the_libraries_get_their_verdicts() {
    let path = |file: &str| repository(&format!("tests/cases/ocaml/libraries/{file}"));
    let expected: Value =
        serde_json::from_slice(&std::fs::read(path("expected.json")).unwrap()).unwrap();
    for (file, claims) in expected["claims"].as_object().unwrap() {
        for (claim, expected) in claims.as_object().unwrap() {
            let (budget, code) =
                if expected == "passed" { ("100_000", 0) } else { ("1_500_000", 1) };
            verdict(&Folder::new(), (&path(file), claim), &["--budget", budget], code);
        }
    }
}

const STACK: &str = "let empty = [] let push x s = x :: s let pop = List.tl";

#[test]
fn only_a_partial_operation_may_raise() {
    let claim = |partial| {
        format!(
            "start empty; op push(x: int, s) costs 1 becomes #s + 1; op pop(s) {partial} costs 1 becomes #s - 1;"
        )
    };
    let refuted = check(STACK, &claim(""), 1);
    assert_eq!((&refuted["op"], refuted.get("clause")), (&"pop".into(), None));
    assert!(check(STACK, &claim("partial"), 0)["operations"][1]["steps"].as_u64() > Some(100));
}

#[test]
fn clauses_need_no_answer_where_a_partial_operation_raises() {
    let claim = "start empty; op push(x: int, s) costs 1 becomes #s + 1;
                 op pop(s) partial costs 2 * #s - 1 becomes #s - #s / #s;";
    check(STACK, claim, 0);
    assert!(
        check(STACK, "start empty; op pop(s) partial costs 1;", 2)["message"]
            .to_string()
            .contains("no first")
    );
}

#[test]
fn an_operation_that_raises_leaves_the_heap_as_it_was() {
    let definitions = "let rec burn n = if n > 0 then burn (n - 1)
        let empty = lazy (burn 5)
        let spoil t = Lazy.force t; raise Exit
        let is_untouched t = assert (not (Lazy.is_val t))";
    check(
        definitions,
        "start empty; query spoil(t) partial costs 9; query is_untouched(t) costs 9;",
        0,
    );
}

#[test]
fn what_is_unsupported_is_an_error_even_if_partial() {
    let definitions = "let empty = 0 let count n = if n = 3 then truncate 3.5 else n + 1";
    for partial in ["", "partial"] {
        let error = check(definitions, &format!("start empty; op count(n) {partial} costs 9;"), 2);
        let explanation = error["explanation"].as_str().unwrap();
        assert!(
            explanation.contains("unsupported") && explanation.contains("count 3 times"),
            "{explanation}"
        );
    }
}

#[test]
fn an_operation_costs_one_call_and_one_frame_however_it_is_defined() {
    let definitions = "let empty = 0 let add k n = k + n let direct n = n + 1 let applied = add 1";
    let claim = "start empty; op direct(n) worst 1 depth 1; op applied(n) worst 1 depth 1;";
    let passed = check(definitions, claim, 0);
    for operation in passed["operations"].as_array().unwrap() {
        assert_eq!([&operation["worst"]["cost"], &operation["depth"]["cost"]], [1, 1]);
    }
}
