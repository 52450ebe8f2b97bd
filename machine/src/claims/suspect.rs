//! Tries a usage that is suspected of refuting a claim, such as the way to where a proof ended.

use super::{Argument, Step};
use crate::lower::{Claim, ParameterKind};
use crate::measure::candidate::{Candidate, Refutation};
use crate::measure::runner::{OrStop, Runner};

/// Runs the usage with equal, rising and falling items, and with ever longer parts of its end
/// repeated.
pub(super) fn refute(runner: &mut Runner, suspect: &[Step]) -> OrStop<Option<Refutation>> {
    let doubling = std::iter::successors(Some(1), |length| Some(2 * length));
    let stretches: Vec<_> = doubling.take_while(|&length| length <= suspect.len()).collect();
    for direction in [0, 1, -1] {
        let steps = with_items(suspect, runner.setup.claim, direction);
        if direction != 0 && steps == suspect {
            break;
        }
        for &stretch in &stretches {
            if let Some(found) = (Candidate { steps: steps.clone(), stretch }).measure(runner)? {
                return Ok(Some(found));
            }
        }
    }
    Ok(None)
}

/// Gives each item the number of its operation, times `direction`.
fn with_items(steps: &[Step], claim: &Claim, direction: i64) -> Vec<Step> {
    let mut steps = steps.to_vec();
    for (number, step) in (1..).zip(&mut steps) {
        let parameters = &claim.operations[step.operation].parameters;
        for (argument, parameter) in step.arguments.iter_mut().zip(parameters) {
            if parameter.kind == ParameterKind::Int {
                *argument = Argument::Int(direction * number);
            }
        }
    }
    steps
}
