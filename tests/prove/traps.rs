//! Claims that would tempt a prover, each beside a true one that it must still prove.

use super::{assert_least, assert_verdict, verdict};
use crate::support::{Folder, repository};

#[test]
fn the_stored_traps_are_refuted() {
    let files = std::fs::read_dir(repository("tests/cases/proofs")).unwrap();
    let files: Vec<_> = files.map(|entry| entry.unwrap().path().display().to_string()).collect();
    assert_eq!(files.len(), 5);
    for file in files {
        let json = Folder::new().json(&["prove", &file, "--max-size", "4"], 1);
        assert_eq!(json["claims"][0]["verdict"], "refuted", "{file}");
    }
}

#[test]
fn a_thunk_needs_the_thunks_that_it_forces() {
    assert_least(
        "fn open(t) { force(t) }
         fn make(q) { let inner = lazy burn(9); lazy open(inner) }
         claim c { start memo(0); op make(q) costs $ becomes 1; query open(q) costs 1; }",
        12,
    );
}

#[test]
fn a_need_that_is_shared_is_paid_once() {
    assert_least(
        "fn open(t) { force(t) }
         fn make(q) { let inner = lazy burn(9); (lazy open(inner), lazy open(inner)) }
         fn both(q) { let (a, b) = q; force(a) + force(b) }
         claim c { start (memo(0), memo(0)); op make(q) costs $ becomes 1; query both(q) costs 1; }",
        13,
    );
}

#[test]
fn two_thunks_are_not_covered_by_one_that_is_shared() {
    assert_least(
        "fn one(q) { let t = lazy burn(9); (t, t) }
         fn two(q) { (lazy burn(9), lazy burn(9)) }
         fn both(q) { let (a, b) = q; force(a) + force(b) }
         claim c { start (memo(0), memo(0));
           op one(q) costs 1 becomes 1; op two(q) costs 1 becomes 1; query both(q) costs $; }",
        21,
    );
}

#[test]
fn start_is_free_but_its_thunks_are_not() {
    let claim = "fn open(q) { force(q) } claim c { start START; query open(q) costs $; }";
    assert_least(&claim.replace("START", "lazy burn(9)"), 11);
    assert_least(&claim.replace("START", "{ let t = lazy burn(9); force(t); t }"), 1);
}

#[test]
fn only_a_sequential_claim_saves() {
    let source = "fn grow(q) { q } fn shrink(q) { burn(3) }
        claim c MODE { start 0;
          op grow(q) costs $ becomes #q + 1; op shrink(q) costs 1 becomes #q - 1 requires #q > 0; }";
    assert_least(&source.replace("MODE", "sequential"), 5);
    assert_verdict(&source.replace("MODE", "").replace('$', "50"), "refuted");
}

#[test]
fn a_query_uses_up_the_savings_that_it_draws_on() {
    assert_verdict(
        "fn grow(q) { q } fn look(q) { burn(3) }
         claim c sequential { start 0;
           op grow(q) costs 50 becomes #q + 1; query look(q) costs 1 requires #q > 0; }",
        "refuted",
    );
}

#[test]
fn every_combination_and_every_integer_is_tried() {
    assert_least(
        "fn grow(q) { q + 1 } fn join(a, b, c) { if a == 1 && b == 0 && c == 3 { burn(9) }; a + b + c }
         claim c { start 0; op grow(q) costs 1 becomes #q + 1;
           op join(a, b, c) costs $ becomes #a + #b + #c; }",
        11,
    );
    assert_least(
        "fn grow(q) { q } fn pick(q, i, j) { if i == 3 && j == 2 { burn(9) } }
         claim c { start 0; op grow(q) costs 1 becomes #q + 1; query pick(q, i: 0..#q, j: 0..i) costs $; }",
        11,
    );
    assert_least(
        "fn new(i) { i } fn look(q) { if q == 4 { burn(9) } }
         claim c { start 0; op new(i: 0..9) costs 1 becomes i; query look(q) costs $; }",
        11,
    );
}

#[test]
fn every_outcome_of_an_item_is_followed() {
    for test in
        ["x < 0", "7 == x", "x > y", "{ let b = x != y; !b }", "min(x, 5) == 5", "max(x, y) < 0"]
    {
        assert_least(
            &format!(
                "fn push(q, x, y) {{ if {test} {{ burn(9) }}; q }}
                 claim c {{ start 0; op push(q, x: int, y: int) costs $ becomes #q + 1; }}"
            ),
            11,
        );
    }
    for arms in ["1 => 0, 2 => burn(9), _ => 0", "1 => 0, [] => burn(50), _ => burn(9)"] {
        let claim = "claim c { start 0; query look(x: int) costs $; }";
        assert_least(&format!("fn look(x) {{ match x {{ {arms} }} }} {claim}"), 11);
    }
}

#[test]
fn an_item_in_a_clause_may_be_anything() {
    let source = "fn look(q, x) { burn(9) } claim c { start 0; query look(q, x: int) CLAUSES; }";
    for clauses in ["costs $ requires x > 7", "costs if x == 7 { $ } else { 50 }"] {
        assert_least(&source.replace("CLAUSES", clauses), 11);
    }
    assert_verdict(&source.replace("CLAUSES", "costs 11 + x * x"), "looks-at-item");
    assert_least(
        "fn put(q, x) { 1 } fn look(q) { burn(9) }
         claim c { start 0; op put(q, x: int) costs 1 becomes if x == 7 { 2 } else { 1 };
           query look(q) costs $ requires #q == 2; }",
        11,
    );
}

#[test]
fn any_other_look_at_an_item_ends_the_proof() {
    for look in [
        "x % 2",
        "-x",
        "log2(x)",
        "0 * x",
        "lazy burn(max(0, min(x, 1)))",
        "save(max(x, 0), memo(0))",
    ] {
        let claim = "claim c { start 0; op push(q, x: int) costs 9 becomes #q + 1; }";
        assert_verdict(&format!("fn push(q, x) {{ {look} }} {claim}"), "looks-at-item");
    }
}

#[test]
fn a_thunk_that_is_stuck_matters_only_if_it_is_forced() {
    for body in
        ["1 / 0", "x / 0", "force(x)", "x < true", "force(lazy inner(x))", "save(-1, memo(0))"]
    {
        let source = format!(
            "fn inner(x) {{ !x }} fn bad(x) {{ {body} }} fn make(q, x) {{ lazy bad(x) }} fn open(q) {{ force(q) }}
             claim c {{ start memo(0); op make(q, x: int) costs 9 becomes 1; QUERY }}"
        );
        assert_verdict(&source.replace("QUERY", ""), "proved");
        assert_verdict(&source.replace("QUERY", "query open(q) costs 9;"), "refuted");
    }
}

#[test]
fn a_paid_thunk_may_or_may_not_be_forced() {
    for probe in ["is_forced(q)", "!is_forced(q)", "has_credits(q, 99)"] {
        assert_least(
            &format!(
                "fn make(q) {{ lazy burn(0) }} fn open(q) {{ force(q) }} fn look(q) {{ burn(9) }}
                 claim c {{ start memo(0); op make(q) costs 2 becomes 1; query open(q) costs 1;
                   query look(q) costs $ requires #q == 1 && {probe}; }}"
            ),
            11,
        );
    }
}

#[test]
fn closures_folds_and_large_integers_are_kept() {
    assert_least(
        "fn make(q, i) { let (t, n) = (lazy burn(i), -5_000_000_000 - i); fold(|| if n == -5_000_000_002 { force(t) }) }
         fn call(q) { unfold(q)() }
         claim c { start fold(|| 0); op make(q, i: 0..4) costs 1 becomes 1; query call(q) costs $; }",
        5,
    );
}

#[test]
fn a_value_that_unfolds_to_very_many_nodes_is_quick() {
    let source = "fn double(q) { (q, q) }
        claim c { start lazy burn(1_000); op double(q) costs 1 becomes #q + 1; }";
    assert_eq!(verdict(source, &["--max-size", "200"])["states"], 201);
}

#[test]
fn a_faulty_claim_is_an_error() {
    for claim in [
        "start 1 / 0; op same(q) costs 1;",
        "start 0; op same(q) costs 1 requires false;",
        "start 0; op same(q) costs 2 - #q * #q + 1 / (2 - #q) becomes #q + 1;",
        "start 0; op same(q) costs if #q == 2 { -1 } else { 1 } becomes #q + 1;",
        "start 0; op same(q) costs 1 becomes true;",
    ] {
        assert_verdict(&format!("fn same(q) {{ q }} claim c {{ {claim} }}"), "error");
    }
}
