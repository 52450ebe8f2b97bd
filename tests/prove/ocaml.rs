//! What OCaml adds: exceptions, top-level thunks, cycles, and ways to look at the heap.

use super::{assert_least, assert_verdict};
use crate::support::Folder;

pub fn with_claim(definitions: &str, claim: &str) -> String {
    format!("{definitions}\n[@@@amort {{| claim c {{ {claim} }} |}}]")
}

/// `push` may call `burn 9`, depending on its version and two items.
fn burning_if(test: &str) -> String {
    with_claim(
        &format!("let empty = [0] let push q x y = (if {test} then ignore (burn 9)); x :: q"),
        "start empty; op push(q, x: int, y: int) costs $ becomes #q + 1;",
    )
}

#[test]
fn every_outcome_of_a_comparison_is_followed() {
    for test in [
        "x = y",
        "x < 0",
        "x == y",
        "x != 3",
        "compare x y = -1",
        "compare x y = 0",
        "compare x y = 1",
        "(match x with 3 -> true | _ -> false)",
    ] {
        assert_least(&burning_if(test), 11);
    }
    assert_least(&burning_if("(x, 1) < (y, 0)"), 12);
    assert_verdict(&burning_if("x land 1 = 0").replace('$', "11"), "looks-at-item");
}

#[test]
fn physical_equality_goes_either_way() {
    for test in ["q == empty", "q != empty", "[ x ] != [ x ]"] {
        assert_least(&burning_if(test), 11);
    }
    assert_least(&burning_if("q == []"), 1);
}

#[test]
fn a_comparison_is_charged_as_if_nothing_were_shared() {
    let source = with_claim(
        "let empty = [] let push q = 0 :: q let same a b = compare a b",
        "start empty; op push(q) costs 1 becomes #q + 1; query same(a, b) costs $;",
    );
    assert_least(&source, 5);
}

#[test]
fn a_paid_thunk_may_or_may_not_be_a_value() {
    for test in ["Lazy.is_val q", "not (Lazy.is_val q)"] {
        let source = with_claim(
            &format!(
                "let empty = Lazy.from_val 0 let make q = lazy (burn 0) let open_ q = Lazy.force q
                 let look q = if {test} then burn 20 else 0"
            ),
            "start empty; op make(q) costs 3 becomes 1; query open_(q) costs 1;
             query look(q) costs $ requires #q == 1;",
        );
        assert_verdict(&source.replace('$', "10"), "refuted");
        assert_verdict(&source.replace('$', "30"), "proved");
    }
}

#[test]
fn a_comparison_that_meets_a_thunk_or_a_function_ends_the_proof() {
    for start in ["Lazy.from_val 0", "fun x -> x"] {
        let definitions = format!("let empty = [ ({start}) ] let same a b = compare a b");
        let claim = "start empty; query same(a, b) costs 9;";
        assert_verdict(&with_claim(&definitions, claim), "depends-on-heap");
    }
}

#[test]
fn an_exception_is_a_thunks_result() {
    let definitions = "let empty = Lazy.from_val 0
        let make q = lazy (ignore (burn 9); raise Exit)
        let catch q = try Lazy.force q with Exit -> 0
        let open_ q = Lazy.force q";
    let source = |query| {
        with_claim(definitions, &format!("start empty; op make(q) costs $ becomes 1; {query};"))
    };
    assert_least(&source("query catch(q) costs 1"), 12);
    assert_least(&source("query open_(q) partial costs 1"), 1);
    assert_verdict(&source("query open_(q) costs 1").replace('$', "50"), "refuted");
}

#[test]
fn a_local_exception_is_caught_by_its_own_handler() {
    let definitions =
        "let empty = 0 let look q = let exception Stop in try raise Stop with Stop -> 0";
    assert_least(&with_claim(definitions, "start empty; query look(q) costs $;"), 1);
}

#[test]
fn a_top_level_thunk_is_found_as_start_left_it() {
    let definitions = "let table = lazy (burn 9) let empty = 0 let look q = Lazy.force table
        let rec from n = lazy (`Cons (n, from (n + 1))) let unused = from 0";
    let claim = "start empty; query look(q) costs $;";
    assert_least(&with_claim(definitions, claim), 12);
    assert_least(&with_claim(&format!("{definitions} let _ = Lazy.force table"), claim), 1);
}

#[test]
fn a_cycle_is_a_shape_like_any_other() {
    let definitions = "type s = Cons of int * s Lazy.t
        let make q = let rec ones = lazy (Cons (burn 9, lazy (Cons (1, ones)))) in ones
        let empty = make ()
        let next (lazy (Cons (_, rest))) = rest";
    let claim = "start empty; op make(q) costs 1 becomes 1; op next(q) costs $;";
    assert_least(&with_claim(definitions, claim), 12);
}

#[test]
fn a_thunk_that_forces_itself_ends_the_proof() {
    let definitions = "let empty = Lazy.from_val 0
        let make q = let rec t = lazy (try Lazy.force t with Lazy.Undefined -> 0) in t";
    let claim = "start empty; op make(q) costs 9 becomes 1;";
    assert_verdict(&with_claim(definitions, claim), "depends-on-heap");
}

#[test]
fn what_is_unsupported_is_an_error_once_it_is_forced() {
    let definitions = "let empty = Lazy.from_val 0 let make q = lazy (truncate 0.5)
        let open_ q = try Lazy.force q with _ -> 0";
    let claim = "start empty; op make(q) costs 9 becomes 1;";
    assert_verdict(&with_claim(definitions, claim), "proved");
    assert_verdict(
        &with_claim(definitions, &format!("{claim} query open_(q) partial costs 9;")),
        "error",
    );
}

#[test]
fn an_operation_that_is_a_partial_application_costs_one_call() {
    let definitions = "let empty = 0 let add by q = by + q let next = add 1";
    assert_least(&with_claim(definitions, "start empty; op next(q) costs $ becomes #q + 1;"), 1);
}

#[test]
fn an_explanation_writes_calls_as_ocaml() {
    let folder = Folder::new();
    folder.write("a.ml", burning_if("x = y").replace('$', "11").replace("ignore (burn 9)", "()"));
    folder.amort(&["prove", "a.ml", "--max-size", "3", "--explain"]).exits(0).says("= push v0 x y");
}
