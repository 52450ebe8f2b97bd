//! `--max-increase`, and what it takes for the same value.

use serde_json::Value;

use super::{counter, diff, edited, folder};

#[track_caller]
fn gate(old: &str, new: &str, allowance: &str, reason: &str) -> Value {
    let passes = matches!(reason, "within-bound" | "repaired");
    let flags =
        ["--max-increase", allowance, "--value-budget", "20_000", "--max-steps", "2_000_000"];
    let found = diff(old, new, &flags, i32::from(!passes));
    assert_eq!(found["gate"]["reason"], reason);
    assert_eq!(found["gate"]["passed"], passes);
    found
}

const PRELUDE: &str = "
    type Cell = Nil | Cons(head, tail);
    fn id(x) { x }
    fn spin() { spin() }
    fn fail() { 1 / 0 }
    fn from(n, odd) { Cons(if n == odd { -1 } else { n }, lazy from(n + 1, odd)) }
    fn double(n, x) { if n == 0 { x } else { double(n - 1, (x, x)) } }
    fn wrap(n, x) { if n == 0 { x } else { wrap(n - 1, fold(x)) } }
    fn list(n, rest) { if n == 0 { rest } else { list(n - 1, n :: rest) } }
";

/// How the values of two expressions compare, whatever they cost.
#[track_caller]
fn values(old: &str, new: &str, are_equal: bool) -> Value {
    let [old, new] = [old, new].map(|it| format!("{PRELUDE} main {{ {it} }}"));
    let reason = if are_equal { "within-bound" } else { "other-value" };
    gate(&old, &new, "1_000_000", reason)["values"].clone()
}

#[test]
fn the_cost_may_rise_by_the_allowance_and_no_more() {
    let costlier = edited(counter(), "let c1", "incr(ones); let c1");
    for (allowance, reason) in [
        ("0", "too-costly"),
        ("2", "too-costly"),
        ("3", "within-bound"),
        ("9.99%", "too-costly"),
        ("10%", "within-bound"),
    ] {
        assert_eq!(gate(counter(), &costlier, allowance, reason)["same"], false);
    }
    gate(&costlier, counter(), "0", "within-bound");
    let folder = folder(counter(), counter());
    for allowance in ["-1", "five", "1.5"] {
        let arguments = ["diff", "old.trace", "new.amort", "--max-increase", allowance];
        folder.amort(&arguments).exits(2).says("a percentage like 5%");
    }
}

#[test]
fn the_new_run_must_finish() {
    let stuck = edited(counter(), "save(2", "save(1");
    gate(counter(), &stuck, "100%", "unfinished");
    gate(&stuck, &stuck, "100%", "unfinished");
    gate(&stuck, counter(), "0", "repaired");
    gate("main { 0 }", "fn spin() { spin() } main { spin() }", "100%", "unfinished");

    let folder = folder(counter(), "main { 0 }");
    let arguments = ["diff", "old.amort", "new.amort", "--max-increase", "0", "--max-steps", "9"];
    assert_eq!(folder.json(&arguments, 3)["gate"]["reason"], "undecided");
}

#[test]
fn cells_are_transparent_and_closures_are_not_compared() {
    let lazier =
        values("Cons(1, Nil)", "fold(Cons(lazy id(memo(1)), lazy id(lazy id(Nil))))", true);
    assert_eq!((&lazier["same_cells"], &lazier["whole"]), (&false.into(), &true.into()));
    assert_eq!(values("memo((1, |x| x))", "let n = id(2); (1, |x| x + n)", true)["whole"], false);
    assert_eq!(values("|x| x", "|x| x + 1", true)["whole"], false);
    values("memo(id)", "0", false);
    let found = values("Cons(1, memo([1, 2, 3]))", "Cons(1, lazy id([1, 2, 4]))", false);
    assert_eq!(found["within"], "item 3 of a list at depth 2");
    assert_eq!((&found["old"], &found["new"]), (&"3".into(), &"4".into()));
}

#[test]
fn thunks_are_forced_by_the_real_rules_under_every_model() {
    for model in ["banker", "credit", "credit-inherit", "debit", "debit-inherit"] {
        let program = |n| {
            format!(
                "fn id(x) {{ x }} fn g() {{ id({n}) }} main under {model} {{ (lazy id(1), lazy g()) }}"
            )
        };
        gate(&program(2), &program(2), "0", "within-bound");
        gate(&program(2), &program(3), "0", "other-value");
    }
}

#[test]
fn constructors_are_matched_by_name() {
    let old = "type T = A(x) | B(x); main { fold(A(1)) }";
    gate(old, &edited(old, "A(x) | B(x)", "B(y) | A(y)"), "0", "within-bound");
    gate(old, "type T = B(x) | A(x); main { fold(B(1)) }", "0", "other-value");
    gate(old, "type T = A(x, y); main { fold(A(1, 1)) }", "0", "other-value");
}

#[test]
fn an_endless_value_is_compared_up_to_the_budget_and_hides_nothing() {
    assert_eq!(values("from(0, -1)", "lazy from(0, 1_000_000)", true)["whole"], false);
    values("from(0, -1)", "from(0, 1000)", false);
    values("(from(0, -1), lazy id(1))", "(from(0, -1), lazy id(2))", false);
    values("(lazy spin(), lazy id(1))", "(lazy spin(), lazy id(2))", false);
    assert_eq!(values("lazy spin()", "lazy spin()", true)["whole"], false);

    let endless = format!("{PRELUDE} main {{ from(0, -1) }}");
    let arguments = ["diff", "old.trace", "new.amort", "--value-budget", "1000"];
    folder(&endless, &endless).amort(&arguments).exits(0).says("up to a budget of 1,000 steps");
}

#[test]
fn a_thunk_that_ends_on_one_side_only_is_undecided() {
    let lazier = format!("{PRELUDE} fn later() {{ lazy later() }}");
    for (ends, endless) in [
        ("lazy id(1)", "lazy spin()"),
        ("1", "lazy later()"),
        ("lazy fail()", "lazy spin()"),
        ("lazy id(lazy id(1))", "lazy spin()"),
        ("(lazy spin(), lazy id(1))", "(lazy spin(), lazy spin())"),
    ] {
        let [ends, endless] = [ends, endless].map(|it| format!("{lazier} main {{ {it} }}"));
        for (old, new) in [(&ends, &endless), (&endless, &ends)] {
            let found = diff(old, new, &["--max-increase", "0", "--value-budget", "2000"], 3);
            assert_eq!(found["gate"]["reason"], "undecided");
            assert_eq!(found["values"]["equal"], Value::Null);
        }
    }
    let [old, new] = ["1", "f()"].map(|it| format!("fn f() {{ {it} }} main {{ lazy f() }}"));
    let arguments = ["diff", "old.trace", "new.amort", "--value-budget", "2000"];
    folder(&old, &new).amort(&arguments).exits(3).says("may differ: 1 → a thunk that did not");
}

#[test]
fn an_endless_stream_may_become_more_expensive() {
    let stream = |work: &str| {
        format!("{PRELUDE} fn s(n) {{ {work}; Cons(n, lazy s(n + 1)) }} main {{ lazy s(0) }}")
    };
    let found = gate(&stream("0"), &stream("list(50, [])"), "0", "within-bound");
    assert_eq!(found["values"]["whole"], false);
}

#[test]
fn a_thunk_that_gets_stuck_equals_only_one_that_is_stuck_for_that_reason() {
    assert_eq!(values("lazy fail()", "lazy id(lazy fail())", true)["whole"], true);
    let [divides, negates] =
        ["1 / n", "!n"].map(|it| format!("fn f(n) {{ {it} }} main {{ lazy f(0) }}"));
    assert_eq!(gate(&divides, &negates, "0", "within-bound")["values"]["whole"], false);
    let probes =
        "fn f(t) { is_forced(t) } fn g(t) { force(t) } main { force(lazy g(lazy f(memo(0)))) }";
    let running = folder(probes, &format!("{PRELUDE} main {{ lazy fail() }}"));
    running.amort(&["fork", "old.trace", "--at", "4", "--expr", "@2", "--record", "f"]).exits(0);
    running.amort(&["run", "new.amort", "--record", "n"]).exits(0);
    running.amort(&["diff", "f", "n", "--max-increase", "0"]).exits(1).says("(being-forced)");
    assert_eq!(values("lazy id(1)", "lazy fail()", false)["new"], "a thunk that gets stuck");
}

#[test]
fn deep_and_shared_values_are_compared_whole() {
    values("double(60, 1)", "double(30, memo(double(30, 1)))", true);
    values("(double(60, 1), 1)", "(double(60, 1), 2)", false);
    values("double(60, wrap(100_000, 1))", "double(60, 1)", true);
    let found = values("list(100_000, [0])", "list(100_000, [1])", false);
    assert_eq!(found["within"], "item 100001 of a list");
}

#[test]
fn forcing_a_result_skips_assertions() {
    let program = |body: &str| {
        format!("fn z() {{ 0 }} fn g(p) {{ {body} }} main {{ let p = lazy z(); (lazy g(p), p) }}")
    };
    let asserting = program("assert(is_forced(p)); 1");
    gate(&asserting, &program("1"), "0", "within-bound");
    gate(&asserting, &program("assert(is_forced(p)); 2"), "0", "other-value");
}

#[test]
fn a_lone_thunk_may_use_the_whole_budget() {
    let steps = folder(&format!("{PRELUDE} main {{ list(4000, []) }}"), "")
        .json(&["show", "old.trace"], 0)["steps"]
        .as_u64();
    assert!(steps.is_some_and(|steps| (10_001..20_000).contains(&steps)), "{steps:?}");
    values("lazy list(4000, [0])", "lazy list(4000, [1])", false);
}
