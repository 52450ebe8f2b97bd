//! The growths and verdicts of libraries whose costs are known.

use serde_json::Value;

use super::{audit, named, rows};
use crate::support::{Folder, repository};

/// The benchmark group `audit` tries more seeds.
fn conforms(file: &str, code: i32) {
    let folder = repository("tests/cases/ocaml/libraries");
    let expected = std::fs::read(format!("{folder}/expected.json")).unwrap();
    let expected: Value = serde_json::from_slice(&expected).unwrap();
    let json = Folder::new().json(&["audit", &format!("{folder}/{file}")], code);
    for (name, fields) in expected["audit"][file].as_object().unwrap() {
        let operation = named(&json["modules"][0]["operations"], name);
        for (field, value) in fields.as_object().unwrap() {
            assert_eq!(&operation[field], value, "the {field} of {name}");
        }
        let fails = fields["verdict"].as_str().unwrap().starts_with("fails");
        assert_eq!(operation["usage"].is_array(), fails, "the usage of {name}");
        assert_eq!(operation["cause"].is_object(), fails, "the cause of {name}");
    }
}

#[test]
fn the_two_list_deque_fails_with_reuse() {
    conforms("two_list_deque.ml", 1);
}

#[test]
fn the_bankers_queue_holds() {
    conforms("bankers_queue.ml", 0);
}

#[test]
fn the_leftist_heap_holds() {
    conforms("leftist_heap.ml", 0);
}

#[test]
fn the_real_time_queue_pauses() {
    conforms("realtime_queue.ml", 1);
}

#[test]
fn of_two_bounds_that_cannot_both_hold_one_fails() {
    let json = audit("seesaw.ml", &super::SMALLER, 1);
    let mut pops: Vec<_> = rows(&json["modules"][0]).split_off(1);
    pops.iter_mut().for_each(|row| *row = row.split_once(": ").unwrap().1.to_owned());
    pops.sort();
    assert_eq!(pops, ["O(1) O(n) O(n) fails-with-reuse", "O(n) O(n) O(n) fails"]);
}

#[test]
fn a_carry_is_logarithmic_with_reuse() {
    let rows = rows(&audit("counter.ml", &[], 1)["modules"][0]);
    assert_eq!(
        rows,
        ["succ: O(1) O(log n) O(log n) fails-with-reuse", "is_odd: O(1) O(1) O(1) holds"]
    );
}

#[test]
fn a_thunk_that_each_branch_makes_anew_saves_nothing() {
    let json = audit("delayed.ml", &["--module", "Late_queue"], 1);
    let module = &json["modules"][0];
    assert_eq!(rows(module)[1], "drop: O(1) O(n) O(n) fails-with-reuse");
    assert_eq!(module["operations"][1]["cause"]["thunks"]["each_branch_makes_its_own"], true);
}

#[test]
fn the_work_in_a_thunk_is_blamed_on_its_maker() {
    let json = audit("delayed.ml", &["--module", "Delayed.Flipper"], 0);
    let expected = [
        "top: O(1) O(1) worse undocumented",
        "push: O(1) O(1) worse undocumented",
        "flip: O(n) O(n) O(1) undocumented",
    ];
    assert_eq!(rows(&json["modules"][0]), expected);
}

#[test]
fn a_cost_that_levels_off_raises_no_alarm() {
    let json = audit("bounded.ml", &["--max-size", "16384"], 0);
    let rows: Vec<_> = json["modules"].as_array().unwrap().iter().flat_map(rows).collect();
    assert_eq!(rows.len(), 4);
    assert!(rows.iter().all(|row| row.ends_with(": O(1) O(1) O(1) holds")), "{rows:?}");
}

#[test]
fn work_left_over_from_a_large_version_raises_no_alarm() {
    let module = &audit("leftover.ml", &[], 0)["modules"][0];
    assert_eq!(rows(module), ["push: O(1) O(n) O(n) holds", "pop: O(1) O(1) O(1) holds"]);
    assert!(module["notes"][0].as_str().unwrap().contains("the most that a version has held"));
}

#[test]
fn a_function_that_never_ends_is_unclear() {
    let folder = Folder::new();
    folder.write(
        "spin.ml",
        "type t = int\nlet zero = 0\nlet up n = n + 1\nlet rec down n = down n\n",
    );
    folder.write(
        "spin.mli",
        "type t\nval zero : t\nval up : t -> t\n\nval down : t -> t\n(** O(1) *)\n",
    );
    let module = &folder.json(&["audit", "spin.ml"], 3)["modules"][0];
    assert_eq!(
        rows(module),
        ["up: O(1) O(1) O(1) undocumented", "down: unclear unclear unclear unclear"]
    );
    assert!(module["notes"][0].as_str().unwrap().contains("did not end"));
}
