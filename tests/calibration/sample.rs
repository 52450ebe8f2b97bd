//! A small part of the calibration, on seeds that are not held out.

use std::path::Path;

use super::generator::case;
use super::score::{Command, Outcome, score};

/// Two each of true and false bounds, of real and of synthetic work.
const SEEDS: [u64; 8] = [0, 1, 18, 19, 20, 21, 34, 35];

fn assert_calibrated(command: Command) {
    let mut undecided = Vec::new();
    for seed in SEEDS {
        let case = case(seed);
        let found = score(Path::new(env!("CARGO_BIN_EXE_amort")), command, &case);
        let report = format!("seed {seed}, {}: {}", case.kind, found.said);
        match found.outcome {
            Outcome::Right => {}
            Outcome::Undecided => undecided.push(report),
            wrong => panic!("{wrong:?} for {report}"),
        }
    }
    assert!(10 * undecided.len() <= SEEDS.len(), "{undecided:#?}");
}

#[test]
fn no_audit_is_wrong_and_few_are_undecided() {
    assert_calibrated(Command::Audit);
}

#[test]
fn no_check_is_wrong_and_few_are_undecided() {
    assert_calibrated(Command::Check);
}
