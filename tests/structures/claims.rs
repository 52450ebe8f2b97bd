//! `check` gives each structure's claims their verdicts, and refutes them with half the bounds.

use super::catalogue::{Structure, family, should_hold};
use crate::support::Folder;

/// The steps spent on a claim that should hold.
const SMALL_BUDGET: &str = "3000";
/// A search for a counterexample ends when it has one, mostly far below this.
const REFUTING_BUDGET: &str = "200000";

macro_rules! test_families {
    ($($module:ident: $family:literal),*) => {$(
        mod $module {
            #[test]
            fn claims_get_their_verdicts() {
                super::claims_get_their_verdicts($family);
            }

            #[test]
            fn halved_bounds_are_refuted() {
                super::halved_bounds_are_refuted($family);
            }
        }
    )*};
}

test_families!(
    queues: "queues",
    deques: "deques",
    catenable: "catenable",
    heaps: "heaps",
    sorting: "sorting",
    random_access: "random-access",
    finger_tree: "finger-tree"
);

fn claims_get_their_verdicts(name: &str) {
    for Structure { example, module } in family(name) {
        for claim in &module.claims {
            expect_verdict(example.name, example.text, &claim.name, should_hold(claim));
        }
    }
}

fn halved_bounds_are_refuted(name: &str) {
    for structure in family(name) {
        let text = halve_bounds(&structure);
        for claim in structure.module.claims.iter().filter(|claim| should_hold(claim)) {
            expect_verdict(structure.example.name, &text, &claim.name, false);
        }
    }
}

/// Rounds up, since a bound of 0 would fail for any operation at all.
fn halve_bounds(structure: &Structure) -> String {
    let mut text = structure.example.text.to_owned();
    let operations = structure.module.claims.iter().flat_map(|claim| &claim.operations);
    for span in operations.flat_map(|operation| &operation.bounds).rev().map(|bound| bound.span) {
        text.insert_str(span.end as usize, ") + 1) / 2");
        text.insert_str(span.start as usize, "((");
    }
    text
}

#[track_caller]
pub fn expect_verdict(name: &str, text: &str, claim: &str, holds: bool) {
    let (folder, file) = (Folder::new(), format!("{name}.amort"));
    folder.write(&file, text);
    let (budget, code, verdict) =
        if holds { (SMALL_BUDGET, 0, "passed") } else { (REFUTING_BUDGET, 1, "refuted") };
    let arguments = ["check", &file, "--claim", claim, "--budget", budget, "--jobs", "1"];
    assert_eq!(folder.json(&arguments, code)["claims"][0]["verdict"], verdict, "{name}: {claim}");
}
