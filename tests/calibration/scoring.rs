//! A verdict is scored against the label.

use std::path::Path;

use serde_json::json;

use super::generator::{Case, case};
use super::score::Outcome::{FalseAlarm, FalsePass, Right, Undecided};
use super::score::{Command, Score, score};

#[test]
fn each_verdict_has_an_outcome_for_a_true_and_for_a_false_bound() {
    for (row, outcomes) in [
        (json!({"verdict": "holds"}), [Right, FalsePass]),
        (json!({"verdict": "passed"}), [Right, FalsePass]),
        (json!({"verdict": "fails"}), [FalseAlarm, Right]),
        (json!({"verdict": "fails-with-reuse"}), [FalseAlarm, Right]),
        (json!({"verdict": "refuted", "clause": "worst"}), [FalseAlarm, Right]),
        (json!({"verdict": "refuted", "reason": "bad-value"}), [Undecided; 2]),
        (json!({"verdict": "unclear"}), [Undecided; 2]),
        (json!({"verdict": "undocumented"}), [Undecided; 2]),
        (json!({"verdict": "limit"}), [Undecided; 2]),
    ] {
        assert_eq!(
            [true, false].map(|is_true| Score::of(&row, is_true).outcome),
            outcomes,
            "{row}"
        );
    }
}

#[test]
fn a_module_that_does_not_load_is_undecided() {
    let broken = Case { implementation: "let empty = raise Exit".to_owned(), ..case(0) };
    for command in Command::BOTH {
        let found = score(Path::new(env!("CARGO_BIN_EXE_amort")), command, &broken);
        assert_eq!(found.outcome, Undecided, "{}", found.said);
    }
}
