//! `--forced`.

use serde_json::json;

use crate::support::Folder;

const PRELUDE: &str = "
    type Cell = Nil | Cons(head, tail);
    fn from(n) { Cons(n, lazy from(n + 1)) }
    fn upto(n) { if n == 0 { Nil } else { Cons(n, lazy upto(n - 1)) } }
    fn spin() { spin() }
    fn fail() { 1 / 0 }
    fn id(x) { x }
";

#[track_caller]
fn assert_shows(main: &str, flags: &[&str], value: &str, is_abridged: bool) {
    let folder = Folder::new();
    folder.write("a.amort", format!("{PRELUDE} {main}"));
    let mut outcome = folder.json(&[&["run"], flags, &["a.amort"]].concat(), 0);
    let forced = outcome.as_object_mut().unwrap().remove("forced");
    assert_eq!(forced, Some(json!({ "value": value, "abridged": is_abridged })));
    assert_eq!(outcome, folder.json(&["run", "a.amort"], 0), "forcing is free");
}

#[test]
fn thunks_are_forced_for_free_under_every_model() {
    for model in ["real", "banker", "credit", "credit-inherit", "debit", "debit-inherit"] {
        let main = format!("main under {model} {{ (lazy upto(2), [fold(memo(3))]) }}");
        assert_shows(&main, &["--forced"], "(Cons(2, Cons(1, Nil)), [3])", false);
    }
}

#[test]
fn what_is_endless_or_stuck_stays_a_pointer_and_hides_nothing() {
    assert_shows(
        "main { (from(0), lazy id(7)) }",
        &["--forced=3"],
        "(Cons(0, Cons(1, Cons(2, @3))), 7)",
        true,
    );
    let flags = ["--forced", "--max-steps", "10_000"];
    assert_shows("main { (lazy spin(), lazy fail(), lazy id(7)) }", &flags, "(@0, @1, 7)", true);
}

#[test]
fn a_fork_and_a_cyclic_ocaml_value() {
    let folder = Folder::new();
    folder.write(
        "a.ml",
        "type s = S of int * s Lazy.t let rec ones = lazy (S (1, ones)) let main = 0",
    );
    folder.amort(&["run", "a.ml", "--record", "t"]).exits(0);
    let fork = ["fork", "t", "--at", "end", "--expr", "Some ones"];
    let shown = folder.amort(&[&fork[..], &["--forced=2"]].concat()).exits(0).stdout;
    assert!(shown.starts_with("Some (S (1, S (1, @0)))\n(not all is shown"), "{shown}");
    folder.amort(&[&fork[..], &["--forced=1000000000"]].concat()).exits(0).says("…");
}
