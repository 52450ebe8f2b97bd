//! `O(…)`, `worst`, `depth` and `retains`, and refutations that are too long to run.

use serde_json::{Value, json};

use super::{folder_with, steps, verdict};
use crate::support::{Folder, Ran, repository};

/// Enough for a logarithm to be followed through ten doublings.
const BUDGET: &[&str] = &["--budget", "600_000"];
const SMALL_BUDGET: &[&str] = &["--budget", "60_000"];

const FUNCTIONS: &str = "fn burn(n) { if n > 0 { burn(n - 1) } }
fn nest(n) { if n > 0 { 1 + nest(n - 1) } else { 0 } }
fn grow(n) { n + 1 }
fn shrink(n) { n - 1 }
";

fn case(name: &str) -> String {
    repository(&format!("tests/cases/bounds/{name}"))
}

/// Checks the claim `c` of a source that also has [`FUNCTIONS`].
#[track_caller]
fn check(source: &str, flags: &[&str], code: i32) -> Value {
    verdict(&folder_with(&format!("{FUNCTIONS}{source}")), ("a.amort", "c"), flags, code)
}

fn text(file: &str, claim: &str, flags: &[&str]) -> Ran {
    let folder = folder_with(&std::fs::read_to_string(case(file)).unwrap());
    folder.amort(&[&["check", "a.amort", "--claim", claim], flags].concat())
}

fn constants(verdict: &Value) -> Vec<(u64, Option<f64>)> {
    let all = verdict["constants"].as_array().unwrap().iter();
    all.map(|it| (it["n"].as_u64().unwrap(), it["constant"].as_f64())).collect()
}

/// The benchmark `bounds` runs them at the default budget.
#[test]
fn the_conformance_claims_get_their_verdicts() {
    let expected: Value =
        serde_json::from_slice(&std::fs::read(case("expected.json")).unwrap()).unwrap();
    for (file, claims) in expected.as_object().unwrap() {
        for (claim, expected) in claims.as_object().unwrap() {
            let holds = expected["verdict"] == "passed";
            let flags = if holds { SMALL_BUDGET } else { &["--budget", "1_000_000"] };
            let found = verdict(&Folder::new(), (&case(file), claim), flags, i32::from(!holds));
            assert_eq!(found["clause"], expected["clause"], "{file}: {claim}");
        }
    }
}

#[test]
fn a_rising_constant_is_shown_with_its_growth_and_a_usage() {
    let ran = text("two-list-queue.amort", "each_step", SMALL_BUDGET).exits(1);
    let ran = ran.says("`tail` costs O(n) in the worst case, not O(1).").says("64   66.00");
    ran.says("evidence and not a proof").says(" times, then tail: the last operation costs ");
}

#[test]
fn a_pass_shows_each_bound_and_each_constant() {
    let ran = text("two-list-queue.amort", "linear_step", SMALL_BUDGET).exits(0);
    ran.says("worst O(#q)").says("The constant in `worst O(…)` settles at 3.00");
}

#[test]
fn a_repeated_query_counts_for_ever_and_not_towards_n() {
    let found = verdict(&Folder::new(), (&case("dear-query.amort"), "constant"), BUDGET, 1);
    assert_eq!((&found["op"], &found["growth"]), (&json!("ones"), &json!("O(log n)")));
    // After n increments the counter has log₂ n + 1 bits, and `ones` makes one call more.
    for (n, constant) in constants(&found) {
        assert_eq!(constant, Some(f64::from(n.ilog2() + 2)), "{n}");
    }
    assert!(found["cost"].as_u64() > found["allowed"].as_u64());
}

#[test]
fn a_large_constant_elsewhere_hides_no_logarithm() {
    let source = "fn heavy(n) { burn(40) } fn find(n) { burn(10 + log2(n)) }
        claim c { start 0; op grow(n) costs O(1) becomes #n + 1;
                  query heavy(n) costs O(1); query find(n) costs O(1); }";
    assert_eq!(check(source, BUDGET, 1)["op"], "find");
}

#[test]
fn the_depth_of_a_wide_tree_is_no_constant() {
    let source = "fn find(n) { burn(20 + log2(n) / 3) }
        claim c { start 0; op grow(n) costs O(1) becomes #n + 1; query find(n) costs O(1); }";
    assert_eq!(check(source, &["--budget", "2_000_000"], 1)["growth"], "O(log n)");
}

#[test]
fn a_cost_that_follows_an_earlier_size_is_told_apart() {
    let source = "fn push(s) { let (n, most) = s; (n + 1, max(most, n + 1)) }
        fn pop(s) { let (n, most) = s; (n - 1, most) }
        fn scan(s) { let (_, most) = s; burn(most) }
        claim c { start (0, 0); op push(s) costs O(1) becomes #s + 1;
                  op pop(s) costs O(1) becomes #s - 1 requires #s > 0; query scan(s) costs O(#s); }";
    let folder = folder_with(&format!("{FUNCTIONS}{source}"));
    let ran = folder.amort(&[&["check", "a.amort"], BUDGET].concat()).exits(1);
    ran.says("`scan` costs O(n) amortised, not O(#s)").says("Here n is not the size");
}

#[test]
fn a_measure_that_is_always_zero_passes() {
    check("claim c { start 0; op grow(n) retains O(1) becomes #n + 1; }", SMALL_BUDGET, 0);
}

/// At this budget, only the plan that is followed for `depth` reaches the expensive sizes.
#[test]
fn an_exact_bound_is_judged_while_a_constant_is_followed() {
    let source = "fn find(n) { nest(log2(n)); if n > 60_000 { burn(200) } }
        claim c { start 0; op grow(n) costs 100 becomes #n + 1; query find(n) costs 100 depth O(1); }";
    assert_eq!(check(source, &["--budget", "1_000_000"], 1)["clause"], "costs");
}

#[test]
fn a_cycle_in_sequence_counts_for_ever() {
    let source = "fn touch(n) { burn(log2(n)); n }
        claim c sequential { start 0; op grow(n) costs O(log2(#n)) becomes #n + 1;
                             op touch(n) costs O(1); }";
    assert_eq!(check(source, BUDGET, 1)["op"], "touch");
}

#[test]
fn what_only_looks_like_growth_is_no_alarm() {
    for (function, bound) in [
        ("burn(min(n, 300))", "costs O(1)"),
        ("burn(log2(n))", "costs O(50 + log2(#n))"),
        ("burn(max(3 * log2(n) - 12, 0))", "costs O(log2(#n))"),
        ("nest(min(n, 200))", "costs O(#n) depth O(1)"),
    ] {
        let source = format!(
            "fn f(n) {{ {function} }}
             claim c {{ start 0; op grow(n) costs O(1) becomes #n + 1; query f(n) {bound}; }}"
        );
        check(&source, &["--budget", "200_000"], 0);
    }
}

#[test]
fn a_budget_that_cannot_tell_gives_no_verdict() {
    let ran = text("dear-query.amort", "constant", &["--budget", "10_000"]).exits(3);
    ran.says("unclear whether the `costs` of `ones` holds")
        .says("raise --budget")
        .says("64   8.00");
}

#[test]
fn a_leak_at_a_fixed_size_has_no_constant() {
    let found = verdict(&Folder::new(), (&case("empty-links.amort"), "lean"), BUDGET, 1);
    assert_eq!(constants(&found).last().unwrap().1, None);
}

#[test]
fn under_another_model_an_o_bounds_each_operation() {
    let source = |model| {
        format!(
            "fn double(n) {{ if log2(n + 1) > log2(n) {{ burn(n) }} n + 1 }}
             claim c under {model} sequential {{ start 0; op double(n) costs O(1) becomes #n + 1; }}"
        )
    };
    check(&source("real"), SMALL_BUDGET, 0);
    assert_eq!(check(&source("credit"), SMALL_BUDGET, 1)["clause"], "costs");
}

#[test]
fn depth_counts_calls_and_forces_but_not_tail_calls_or_assertions() {
    let source = |depth| {
        format!(
            "fn f(n) {{ assert(nest(50) == 50); burn(50); force(lazy nest(3)); nest(4) }}
             claim c {{ start 0; query f(n) depth {depth}; }} main {{ f(0) }}"
        )
    };
    let flags = ["--budget", "100"];
    assert_eq!(check(&source(5), &flags, 0)["operations"][0]["depth"]["cost"], 5);
    assert_eq!(check(&source(4), &flags, 1)["last"], json!({"cost": 5, "bound": 4, "size": 0}));

    let folder = folder_with(&format!("{FUNCTIONS}{}", source(5)));
    assert_eq!(folder.json(&["run", "a.amort"], 0)["depth"], 5);
    assert_eq!(folder.json(&["run", "a.amort", "--record", "a.trace"], 0)["depth"], 5);
    assert_eq!(folder.json(&["show", "a.trace"], 0)["depth"], 5);
}

#[test]
fn retains_counts_shared_parts_once_and_looks_into_thunks() {
    // A triple, two list cells, a closure, and a thunk with a pair among its arguments.
    let source = |most| {
        format!(
            "fn first(a, b) {{ a }}
             fn f(n) {{ let xs = [1, 2]; (xs, |y| xs, lazy first(xs, (3, 4))) }}
             claim c {{ start 0; op f(n) retains {most}; }}"
        )
    };
    check(&source(6), &["--budget", "100"], 0);
    assert_eq!(check(&source(5), &["--budget", "100"], 1)["last"]["cost"], 6);
}

#[test]
fn a_stretch_that_is_too_long_to_repeat_still_refutes() {
    let folder = folder_with(&format!(
        "{FUNCTIONS}claim c {{
           start 0;
           op grow(n) costs 1_000_000_000 becomes 1;
           query burn(n) costs 1 requires #n > 0;
         }}"
    ));
    let flags = ["--budget", "5000", "--max-size", "1"];
    let found = verdict(&folder, ("a.amort", "c"), &flags, 1);
    let (from, times) = (&found["repeat"]["from"], found["repeat"]["times"].as_u64().unwrap());
    // Each `grow` leaves 10⁹ - 1 to spare, and `burn` of k costs k over its bound.
    let grown = steps(&found).len() as u64 - 1;
    assert_eq!((from.as_u64(), times), (Some(grown + 1), 1_000_000_000));
    assert_eq!(found["cost"], grown + times * (grown + 1));
    assert_eq!(found["allowed"], grown * 1_000_000_000 + times);
    let junit = [&["check", "a.amort", "--format", "junit"][..], &flags].concat();
    folder.amort(&junit).exits(1).says("<failure").says("1,000,000,000 times");
}

/// `up` and `down` are expensive across the size 4. In `DRIFTS`, the version also counts the calls of
/// `up`, and after 500 of them both are cheap for ever.
const THRASHES: &str = "fn up(n) { if n == 3 { burn(40) } n + 1 }
    fn down(n) { if n == 4 { burn(40) } n - 1 }
    fn first(n) { 1 }";
const DRIFTS: &str = "fn up(s) { let (n, k) = s; if n == 3 && k < 500 { burn(40) } (n + 1, k + 1) }
    fn down(s) { let (n, k) = s; if n == 4 && k < 500 { burn(40) } (n - 1, k) }
    fn first(s) { (1, 0) }";
const AFTER_A_LARGE_ALLOWANCE: &str = "claim c sequential { start 0;
    op first(s) costs 1_000_000_000 becomes 1 requires #s == 0;
    op up(s) costs 2 becomes #s + 1 requires #s > 0;
    op down(s) costs 2 becomes #s - 1 requires #s > 1; }";

#[test]
fn a_cycle_in_sequence_that_is_too_long_to_run_still_refutes() {
    let folder = folder_with(&[FUNCTIONS, THRASHES, AFTER_A_LARGE_ALLOWANCE].concat());
    let found = verdict(&folder, ("a.amort", "c"), SMALL_BUDGET, 1);
    // `first` and three of `up` cost 45, and are allowed 10⁹ + 6. Each lap costs 84, and is allowed 4.
    let times = (1_000_000_006u64 - 45) / 80 + 1;
    assert_eq!(found["repeat"], json!({"from": 5, "times": times, "cycle": true}));
    assert_eq!(found["cost"], 45 + 84 * times);
    let flags = [&["check", "a.amort", "--html", "a.html"], SMALL_BUDGET].concat();
    folder.amort(&flags).exits(1).says("then (down, up) 12,500,000 times: cost");
    let page = std::fs::read_to_string(folder.path("a.html")).unwrap();
    assert!(page.contains("for_range(0, 12500000, v4, |i, v| {"), "{page}");
}

#[test]
fn a_cycle_that_changes_its_version_is_not_calculated() {
    check(&[DRIFTS, AFTER_A_LARGE_ALLOWANCE].concat(), SMALL_BUDGET, 0);
}

#[test]
fn harm_that_only_a_counter_remembers_is_found() {
    let source = "fn push(s) { let (n, holes) = s; (n + 1, holes) }
        fn pop(s) { let (n, holes) = s; (n - 1, if n == 3 { holes + 1 } else { holes }) }
        fn scan(s) { let (n, holes) = s; burn(n + holes) }
        claim c { start (0, 0); op push(s) worst 1 becomes #s + 1;
                  op pop(s) worst 1 becomes #s - 1 requires #s > 0; query scan(s) worst 200 + #s; }";
    let found = check(source, BUDGET, 1);
    let message = found["message"].as_str().unwrap();
    assert!(message.contains(") 199 times, then scan"), "{message}");
}

#[test]
fn one_seed_gives_one_curve_on_any_number_of_threads() {
    let check = |jobs| {
        let flags = [SMALL_BUDGET, &["--jobs", jobs]].concat();
        verdict(&Folder::new(), (&case("thunk-chain-queue.amort"), "stack_safe"), &flags, 1)
    };
    assert_eq!(check("1"), check("3"));
}

#[test]
fn a_constant_that_rises_evenly_to_the_last_size_does_not_settle() {
    let heap = repository("tests/cases/verdicts/lazy-braun-heap.amort");
    assert_eq!(verdict(&Folder::new(), (&heap, "hope"), &[], 1)["clause"], "costs");
}

#[test]
fn a_pass_names_the_size_that_was_reached() {
    let source = "claim c { start 0; op grow(n) costs O(1) becomes #n + 1; }";
    assert_eq!(check(source, &[], 0)["up_to"], 65_536);
    assert_eq!(check(source, &["--max-size", "3000"], 0)["up_to"], 3000);
    assert_eq!(check(source, SMALL_BUDGET, 0)["up_to"], 2048);
}

#[test]
fn an_operation_that_is_too_slow_to_measure_does_not_pass() {
    let source = "fn f(n) { if n > 3000 { burn(1_000_000_000) } }
        claim c { start 0; op grow(n) costs O(1) becomes #n + 1; query f(n) costs O(1); }";
    let found = check(source, &["--max-steps", "1_000_000"], 3);
    assert!(found["message"].as_str().unwrap().contains("a call of `f`"), "{found}");
}

#[test]
fn a_limit_that_a_rising_cost_reaches_leaves_the_smaller_sizes_to_tell() {
    let source = "fn f(n) { burn(n * n) }
        claim c { start 0; op grow(n) costs O(1) becomes #n + 1; query f(n) costs O(#n); }";
    assert_eq!(check(source, &["--max-steps", "2_000_000"], 1)["op"], "f");
}

#[test]
fn memory_that_a_whole_usage_holds_is_not_blamed_on_one_call() {
    let source = "fn items(n) { if n > 0 { n :: items(n - 1) } else { [] } }
        fn hoard(all) { items(200) :: all }
        claim c { start []; op hoard(all) costs 300 becomes #all + 1; }";
    let found = check(source, &["--max-memory", "8M"], 3);
    let explanation = found["explanation"].as_str().unwrap();
    assert!(explanation.contains("its versions hold that memory together"), "{explanation}");
    assert!(!explanation.contains("may never end"), "{explanation}");
}
