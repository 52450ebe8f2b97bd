//! The function, the line, the thunk, the frames and the values that a refutation blames.

use serde_json::{Value, json};

use super::refuted;

/// The function and the line of a place.
fn place(json: &Value) -> (&str, u64) {
    (json["function"].as_str().unwrap(), json["line"].as_u64().unwrap())
}

fn sum(cause: &Value) -> u64 {
    cause["places"].as_array().unwrap().iter().map(|it| it["amount"].as_u64().unwrap()).sum()
}

#[test]
fn cost_in_the_library_goes_to_the_line_that_calls_it() {
    let (_, verdict) = refuted(
        "a.amort",
        "import \"std/list\";
         fn push(xs) { 0 :: xs }
         fn last(xs) { first(turned(xs)) }
         fn first(xs) { let x :: _ = xs; x }
         fn turned(xs) { reverse(xs, []) }
         claim c { start [0]; op push(xs) costs 20 becomes #xs + 1; query last(xs) costs 20; }",
    );
    let cause = &verdict["cause"];
    assert_eq!(place(&cause["places"][0]), ("turned", 5));
    assert_eq!(cause["places"][0]["built_in"], "reverse");
    assert_eq!(place(&cause["path"][0]), ("last", 3));
    // The other three calls are those of `last`, `turned` and `first`.
    let cost = verdict["last"]["cost"].as_u64().unwrap();
    assert_eq!((sum(cause), &cause["places"][0]["amount"]), (cost, &json!(cost - 3)));
    assert!(cause["thunks"].is_null() && cause["branches"].as_u64() > Some(1), "{cause}");
}

/// The first `delay` of a version is the most expensive operation there is, and it is paid for.
#[test]
fn work_that_branches_share_is_not_blamed() {
    let (text, verdict) = refuted(
        "a.amort",
        "fn paid(n) { if n == 0 { 0 } else { paid(n - 1) } }
         fn unpaid(n) { if n == 0 { 0 } else { unpaid(n - 1) } }
         fn grow(s) { let (n, t) = s; (n + 1, lazy after(t)) }
         fn delay(s) { let (n, t) = s; force(t); (n, lazy unpaid(n)) }
         fn settle(s) { let (_, t) = s; force(t) }
         fn after(t) { force(t) + paid(9) }
         claim c {
           start (0, memo(0));
           op grow(s) costs 30 becomes #s + 1 requires #s >= 0;
           op delay(s) costs 30 becomes -1 requires #s >= 0;
           query settle(s) costs 30 requires #s < 0;
         }",
    );
    let (cause, thunks) = (&verdict["cause"], &verdict["cause"]["thunks"]);
    assert_eq!(place(&cause["places"][0]), ("unpaid", 2), "{text}");
    assert_eq!(place(&thunks["origin"]), ("delay", 4));
    assert_eq!((&thunks["made_by"], &thunks["forced"]), (&json!(["delay"]), &json!(1)));
    assert_eq!(thunks["each_branch_makes_its_own"], true);
    assert!(text.contains("makes its own, so memoising does not help"), "{text}");
}

const CHAIN: &str = "fn next(t) { force(t) + 1 }
                     fn push(t) { lazy next(t) }
                     fn open(t) { force(t) }";

#[test]
fn a_worst_case_names_the_operations_that_left_the_thunks() {
    let claim = "claim c { start memo(0); op push(t) worst 1; query open(t) worst 30; }";
    let (text, verdict) = refuted("a.amort", &format!("{CHAIN}\n{claim}"));
    let thunks = &verdict["cause"]["thunks"];
    assert_eq!((&thunks["made_by"], &thunks["forced"]), (&json!(["push"]), &json!(30)));
    assert_eq!(thunks["each_branch_makes_its_own"], false);
    assert!(text.contains("made by `push` in operations 1 to 30"), "{text}");
}

#[test]
fn depth_shows_the_frames_that_repeat() {
    let claim = "claim c { start memo(0); op push(t) depth 1; query open(t) depth 30; }";
    let (text, verdict) = refuted("a.amort", &format!("{CHAIN}\n{claim}"));
    let cause = &verdict["cause"];
    assert_eq!(
        (place(&cause["places"][0]), &cause["places"][0]["amount"]),
        (("next", 1), &json!(29))
    );
    assert_eq!((sum(cause), &verdict["last"]["cost"]), (31, &json!(31)));
    insta::assert_snapshot!(text);
}

#[test]
fn retains_shows_what_piles_up_and_what_holds_it() {
    let (text, verdict) = refuted(
        "a.amort",
        "type Log = Log(items, history);
         type Event = Popped;
         fn push(s) { let (n, Log(xs, past)) = s; (n + 1, Log(0 :: xs, past)) }
         fn pop(s) { let (n, Log(_ :: xs, past)) = s; (n - 1, Log(xs, Popped :: past)) }
         claim c {
           start (0, Log([], []));
           op push(s) retains 20 + #s becomes #s + 1;
           op pop(s) retains 20 + #s becomes #s - 1 requires #s > 0;
         }",
    );
    let cause = &verdict["cause"];
    assert_eq!(cause["pile"]["kinds"][0], json!({"pattern": "Popped :: _", "count": 18}));
    assert_eq!(cause["pile"]["holder"], "(_, Log(_, •))");
    assert_eq!(
        (place(&cause["places"][0]), &cause["places"][0]["amount"]),
        (("pop", 4), &json!(18))
    );
    insta::assert_snapshot!(text);
}

#[test]
fn under_another_model_the_charges_are_blamed_and_not_the_calls() {
    let (_, verdict) = refuted(
        "a.amort",
        "fn work(n) { if n == 0 { 0 } else { work(n - 1) } }
         fn step(n) {
           let t = save(50, lazy work(9));
           force(t)
         }
         claim c under credit { start 0; op step(n) costs 20; }",
    );
    let cause = &verdict["cause"];
    assert_eq!((place(&cause["places"][0]), sum(cause)), (("step", 3), 51));
}

#[test]
fn ocaml_is_explained_in_ocaml_and_a_stream_by_the_operation_that_began_it() {
    let (text, verdict) = refuted(
        "stream.ml",
        "type s = Next of s Lazy.t | End
let rec countdown n items =
  lazy
    (if n > 0 then Next (countdown (n - 1) items)
     else (ignore (List.length items); End))
let empty = ([], lazy End)
let push (items, _) = (0 :: items, lazy End)
let seal (items, _) = (items, countdown 2 items)
let advance (items, s) = match Lazy.force s with Next rest -> (items, rest) | End -> (items, s)
[@@@amort {|
  claim c { start empty; op push(v) worst 20; op seal(v) worst 20; op advance(v) worst 20; }
|}]",
    );
    let (cause, thunks) = (&verdict["cause"], &verdict["cause"]["thunks"]);
    assert_eq!(place(&cause["places"][0]), ("countdown", 5));
    assert_eq!(cause["places"][0]["built_in"], "List.length");
    assert_eq!(
        [&thunks["made_by"], &thunks["first_made_by"]],
        [&json!(["advance"]), &json!(["seal"])]
    );
    insta::assert_snapshot!(text);
}
