//! Thunks whose results depend on when they are forced. A clause forces them on a copy of the heap,
//! so it may see another result than a later operation does.

use super::ocaml::with_claim;
use super::{assert_verdict, verdict};

/// `look` is expensive if `t` is true after `u` has been forced. `unseen` forces `t` alone.
fn looking(body: &str, clauses: &str) -> String {
    let definitions = format!(
        "let empty = (Lazy.from_val 0, Lazy.from_val false)
         let make _ = let u = lazy (burn 0) in (u, {body})
         let unseen (_, t) = not (Lazy.force t)
         let look (u, t) = ignore (Lazy.force u); if Lazy.force t then burn 1000 else 0
         let look_at q _ = look q"
    );
    with_claim(&definitions, &format!("start empty; op make(q) costs 20 becomes 1; {clauses};"))
}

const GUARDED: &str = "query look(q) costs 20 requires unseen(q)";

#[test]
fn no_way_for_a_thunk_to_see_a_force_is_proved() {
    for body in [
        "lazy (Lazy.is_val u)",
        "Lazy.from_fun (fun () -> Lazy.is_val u)",
        "lazy (Lazy.is_val (Lazy.map_val succ u))",
        "lazy (Lazy.force (lazy (Lazy.is_val u)))",
        "lazy (try if Lazy.is_val u then raise Exit else false with Exit -> true)",
        "lazy (try u = Lazy.from_val 0 with Invalid_argument _ -> false)",
        "lazy (try compare [ u ] [ Lazy.from_val 0 ] = 0 with Invalid_argument _ -> false)",
    ] {
        assert_verdict(&looking(body, GUARDED), "refuted");
    }
}

#[test]
fn no_kind_of_clause_is_trusted_with_such_a_thunk() {
    for clauses in [
        "query look(q) costs if unseen(q) { 20 } else { 2000 }",
        "query look_at(q, i: 0..if unseen(q) { 1 } else { 0 }) costs 20",
    ] {
        assert_verdict(&looking("lazy (Lazy.is_val u)", clauses), "refuted");
    }
}

#[test]
fn a_thunk_that_start_leaves_may_see_a_force_too() {
    let source = looking("lazy (Lazy.is_val u)", GUARDED)
        .replace("start empty; op make(q) costs 20 becomes 1;", "start make(0);");
    assert_verdict(&source, "refuted");
}

#[test]
fn thunks_that_find_each_other_running_are_not_proved() {
    let source = with_claim(
        "let make _ =
           let rec u = lazy (try Lazy.force t with Lazy.Undefined -> false)
           and t = lazy (try Lazy.force u with Lazy.Undefined -> true) in (u, t)
         let unseen (_, t) = not (Lazy.force t)
         let look (u, t) = ignore (Lazy.force u); if Lazy.force t then burn 1000 else 0",
        &format!("start make(0); {GUARDED};"),
    );
    assert_verdict(&source, "refuted");
}

#[test]
fn a_true_claim_with_such_a_thunk_says_why_it_is_unproved() {
    let source = looking("lazy (Lazy.is_val u)", "query look(q) costs 2000 requires unseen(q)");
    let found = verdict(&source, &["--max-size", "4"]);
    assert_eq!(found["reason"], "depends-on-heap");
    assert!(found["message"].as_str().unwrap().contains("when it is forced"), "{found:#}");
}

#[test]
fn both_results_are_followed_if_no_clause_reads_a_version() {
    assert_verdict(&looking("lazy (Lazy.is_val u)", "query look(q) costs 20"), "refuted");
    assert_verdict(&looking("lazy (Lazy.is_val u)", "query look(q) costs 2000"), "proved");
}

#[test]
fn a_result_that_is_settled_is_the_same_for_a_clause() {
    for body in [
        "lazy (u == Lazy.from_val 0)",
        "(let t = lazy (Lazy.is_val u) in ignore (Lazy.force t); t)",
    ] {
        assert_verdict(&looking(body, GUARDED), "proved");
    }
}

#[test]
fn a_probe_in_a_thunk_answers_only_a_clause() {
    assert_verdict(
        "fn asks(u) { is_forced(u) } fn make(q) { let u = lazy burn(0); (u, lazy asks(u)) }
         fn unseen(q) { let (u, t) = q; !force(t) }
         fn look(q) { let (u, t) = q; force(u); force(t) }
         claim c { start (memo(0), memo(false)); op make(q) costs 20 becomes 1;
           query look(q) costs 20 requires unseen(q); }",
        "refuted",
    );
}
