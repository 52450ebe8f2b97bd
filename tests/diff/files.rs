//! What each side may be, and `--update`.

use std::io::Write;

use super::{counter, edited, folder};
use crate::support::Ran;

#[test]
fn a_source_runs_as_the_trace_did_and_two_sources_as_they_say() {
    let folder = folder(counter(), &edited(counter(), "main under credit", "main under real"));
    folder.amort(&["diff", "old.trace", "new.amort"]).exits(0);
    folder.amort(&["diff", "new.amort", "old.trace"]).exits(0);
    assert_eq!(folder.json(&["diff", "old.amort", "new.amort"], 1)["new"]["model"], "real");
    folder.amort(&["diff", "old.amort", "new.amort", "--model", "banker"]).exits(0);

    let expression = "incr(fold(End))";
    folder.amort(&["run", "old.amort", "--model", "banker", "--expr", expression, "--record", "e"]);
    let found = folder.json(&["diff", "e", "new.amort"], 0);
    assert_eq!([&found["new"]["model"], &found["new"]["expr"]], ["banker", expression]);
    assert_eq!(folder.json(&["diff", "old.trace", "e"], 1)["new"]["model"], "banker");
    folder.amort(&["diff", "old.trace", "e", "--model", "real"]).exits(2).says("two traces");
}

#[test]
fn a_cost_that_only_the_model_changes_is_a_difference() {
    let source = "fn one() { 1 } main under credit { force(save(1, lazy one())) }";
    let found =
        folder(source, source).json(&["diff", "old.trace", "new.amort", "--model", "banker"], 1);
    assert_eq!([&found["old"]["cost"], &found["new"]["cost"]], [1, 2]);
}

#[test]
fn two_branches_of_one_trace_are_compared() {
    let folder = folder(counter(), counter());
    for (name, expression) in [("a", "incr(incr(c1))"), ("b", "incr(incr(c2))")] {
        folder
            .amort(&["fork", "old.trace", "--at", "end", "--expr", expression, "--record", name])
            .exits(0);
    }
    folder.amort(&["diff", "a", "a"]).exits(0);
    let found = folder.json(&["diff", "a", "b"], 1);
    assert_eq!(found["first_difference"]["new"]["source"], "save(1, rest)");
    folder.amort(&["diff", "a", "new.amort"]).exits(2).says("the trace is a fork");
}

#[test]
fn either_side_may_be_a_pipe() {
    let folder = folder(counter(), counter());
    let pipes: &[&str] = if cfg!(unix) { &["-", "/dev/stdin"] } else { &["-"] };
    for (piped, other) in [("old.trace", "new.amort"), ("new.amort", "old.trace")] {
        for pipe in pipes {
            let mut child = folder.command(&["diff", pipe, other]).spawn().unwrap();
            child.stdin.take().unwrap().write_all(&folder.read(piped)).unwrap();
            Ran::of(child.wait_with_output().unwrap()).exits(0);
        }
    }
    folder.amort(&["diff", "-", "-"]).exits(2).says("only one side");
}

#[test]
fn a_damaged_or_cut_trace_is_never_the_same() {
    let folder = folder(counter(), counter());
    let whole = folder.read("old.trace");
    for at in (0..whole.len()).step_by(whole.len() / 12).chain(whole.len() - 1..whole.len()) {
        let mut damaged = whole.clone();
        damaged[at] ^= 0x10;
        for bytes in [&damaged[..], &whole[..at]] {
            folder.write("bad.trace", bytes);
            folder.amort(&["diff", "bad.trace", "bad.trace"]).exits(2).says("bad.trace");
            folder
                .amort(&["diff", "old.trace", "bad.trace", "--update"])
                .exits(2)
                .says("bad.trace");
        }
    }
    folder.amort(&["diff", "bad.trace", "new.amort", "--max-increase", "100%"]).exits(2);
    folder.amort(&["diff", "missing.trace", "new.amort"]).exits(2).says("missing.trace");
    assert_eq!(folder.read("old.trace"), whole);
}

#[test]
fn update_accepts_the_new_run_with_the_baselines_model_and_expression() {
    let folder = folder(counter(), &edited(counter(), "save(2", "save(3"));
    let flags = ["--model", "banker", "--expr", "incr(fold(End))"];
    let made = folder.json(&[&["diff", "base", "old.amort", "--update"], &flags[..]].concat(), 0);
    assert_eq!(made["updated"], true);
    folder.amort(&["diff", "base", "new.amort", "--max-increase", "0"]).exits(1);
    folder
        .amort(&["diff", "base", "new.amort", "--max-increase", "0", "--update"])
        .exits(0)
        .says("is updated");
    folder.amort(&[&["run", "new.amort", "--record", "direct"], &flags[..]].concat()).exits(0);
    assert_eq!(folder.read("base"), folder.read("direct"));

    folder.amort(&["diff", "base", "old.trace", "--update"]).exits(0);
    assert_eq!(folder.read("base"), folder.read("old.trace"));
    assert!(!folder.path("base.partial").exists());
}

#[test]
fn a_failed_update_keeps_the_baseline() {
    let folder = folder(counter(), &edited(counter(), "save(2", "save(1"));
    let baseline = folder.read("old.trace");
    folder.amort(&["diff", "old.trace", "new.amort", "--update"]).exits(1).says("is kept");
    folder.amort(&["diff", "old.trace", "old.amort", "--update", "--max-steps", "9"]).exits(3);
    folder.amort(&["diff", "none", "old.amort", "--update", "--max-steps", "9"]).exits(3);
    folder.amort(&["diff", "old.amort", "old.trace", "--update"]).exits(2).says("it is a source");
    folder.write("typo.amort", "main { incr( }");
    folder.amort(&["diff", "old.trace", "typo.amort", "--update"]).exits(2);
    std::fs::create_dir(folder.path("old.trace.partial")).unwrap();
    folder.write("new.amort", "main { 1 }");
    folder.amort(&["diff", "old.trace", "new.amort", "--update"]).exits(2).says("cannot write");
    assert_eq!((folder.read("old.trace"), folder.read("old.amort")), (baseline, counter().into()));
    assert!(!folder.path("none").exists());
}
