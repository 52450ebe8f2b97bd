//! Nothing that is proved of a generated structure is false, and the test would notice.

mod generate;
mod usages;

use std::convert::Infallible;
use std::num::NonZeroUsize;

use super::instrument::Instrumented;
use super::least::least_that_holds;
use super::prover::Prover;
use super::search::Goal;
use super::setup::Bounds;
use super::{Fault, Options};
use crate::cek::Code;
use crate::lower::{self, Module};

/// The size that is proved, and the length up to which every usage is run.
const SIZE: i64 = 3;
const LENGTH: usize = 5;

enum Finding {
    Unproved,
    Holds,
    /// The source, and a usage that refutes what was proved of it.
    Wrong(String),
}

/// Lowers each bound of a generated claim as far as it can be proved, since that is where a wrong
/// proof would show. The bound that is lowered first depends most on what the other operations pay.
fn examine(seed: u64, fault: Option<Fault>) -> Finding {
    let template = generate::structure(seed);
    let source = |bounds: [i64; 3]| {
        let fill =
            |text: String, at: usize| text.replace(&format!("${at}"), &bounds[at].to_string());
        (0..3).fold(template.clone(), fill)
    };
    let mut bounds = [32, 32, 32];
    if !is_proved(&source(bounds), fault) {
        return Finding::Unproved;
    }
    for at in [[2, 1, 0], [1, 2, 0], [0, 2, 1]][seed as usize % 3] {
        let mut holds = |bound| {
            bounds[at] = bound;
            Ok::<_, Infallible>(is_proved(&source(bounds), fault))
        };
        let Ok(least) = least_that_holds(0, 32, &mut holds);
        bounds[at] = least;
    }
    let module = compile(&source(bounds));
    match usages::refutation(&Code::load(module.program).unwrap(), &module.claims[0]) {
        None => Finding::Holds,
        Some(usage) => Finding::Wrong(format!("seed {seed}: {usage}\n{}", source(bounds))),
    }
}

fn compile(source: &str) -> Module {
    lower::compile_text(source).unwrap_or_else(|error| panic!("{error}\n{source}"))
}

fn is_proved(source: &str, fault: Option<Fault>) -> bool {
    let module = compile(source);
    let (instrumented, claim) = (Instrumented::new(&module.program).unwrap(), &module.claims[0]);
    let options = Options { jobs: NonZeroUsize::MIN, fault, ..Options::default() };
    let prover =
        Prover { instrumented: &instrumented, claim, options: &options, progress: &|_| {} };
    let goal = Goal { from: 0, to: Some(SIZE), work: Some(100_000) };
    prover.attempt(Bounds::Scaled(1.0), goal).searched.reaches(SIZE)
}

/// `AMORT_PROOFS=10000` tries more.
#[test]
fn nothing_false_is_proved() {
    let count = std::env::var("AMORT_PROOFS").map_or(100, |count| count.parse().unwrap());
    let mut proved = 0;
    for seed in 0..count {
        match examine(seed, None) {
            Finding::Unproved => {}
            Finding::Holds => proved += 1,
            Finding::Wrong(how) => panic!("{how}"),
        }
    }
    println!("{proved} of {count} were proved");
    assert!(2 * proved >= count, "only {proved} of {count} were proved");
}

#[test]
fn each_wrong_rule_proves_something_false() {
    for fault in [Fault::ForgetsNeeds, Fault::KeepsSavings, Fault::FollowsOneSide] {
        let caught = (0..100).find(|&seed| matches!(examine(seed, Some(fault)), Finding::Wrong(_)));
        println!("{fault:?} is caught by seed {caught:?}");
        assert!(caught.is_some(), "{fault:?} is not caught");
    }
}
