//! Every program in these folders of `cases/ocaml` gives its expected result on both engines, and replays.

use serde_json::Value;

use crate::support::{Folder, Ran, repository};

fn for_each_program(check: impl Fn(&Folder, &str, &Value)) {
    for (cases, count) in [("programs", 42), ("state", 31), ("differences", 12)] {
        let path = |name: &str| repository(&format!("tests/cases/ocaml/{cases}/{name}"));
        let expected = std::fs::read(path("expected.json")).unwrap();
        let expected: serde_json::Map<String, Value> = serde_json::from_slice(&expected).unwrap();
        assert_eq!(expected.len(), count);
        for (name, expected) in &expected {
            check(&Folder::new(), &path(name), expected);
        }
    }
}

#[track_caller]
fn assert_outcome(found: &Value, expected: &Value, case: &str) {
    for field in ["status", "value", "cost"].into_iter().filter(|it| expected.get(it).is_some()) {
        assert_eq!(found[field], expected[field], "the {field} of {case}");
    }
    if let Some(exception) = expected["exception"].as_str() {
        assert_eq!(found["reason"], "bad-value", "{case}");
        assert!(found["message"].as_str().unwrap().contains(exception), "{case}: {found}");
    }
}

#[track_caller]
fn assert_run(ran: Ran, expected: &Value, case: &str) {
    let code = match expected["status"].as_str().unwrap() {
        "done" => 0,
        "stuck" => 1,
        _ => return drop(ran.exits(2).says("unsupported").says(".ml:")),
    };
    assert_outcome(&serde_json::from_str(&ran.exits(code).stdout).unwrap(), expected, case);
}

#[test]
fn the_big_step_reference_gives_the_expected_outcomes() {
    for_each_program(|folder, file, expected| {
        assert_run(folder.amort(&["run", file, "--engine", "big-step", "--json"]), expected, file);
    });
}

#[test]
fn the_machine_gives_the_expected_outcomes_and_they_replay() {
    for_each_program(|folder, file, expected| {
        assert_run(folder.amort(&["run", file, "--record", "t", "--json"]), expected, file);
        if expected["status"] != "unsupported" {
            let replay = folder.json(&["replay", "t"], 0);
            assert_eq!([&replay["agrees"], &replay["checked_big_step"]], [true, true], "{file}");
            assert_outcome(&replay["outcome"], expected, file);
        }
    });
}
