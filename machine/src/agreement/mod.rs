//! Checks a run of the machine against the big-step reference. Nothing else knows both engines.
//!
//! They agree if both finish with the same value, cost and heap, or both are stuck for the same
//! reason. The heaps are compared on every cell that the machine has not collected, which includes
//! all reachable ones. Both engines number cells in the order they are made, so no renaming is
//! needed or allowed.

mod compare;
mod convert;

use crate::cek::{Content, Halt, Machine, Stuck};
use crate::reference::{self, Cell, Run};
use crate::{Limits, Outcome, Reason};

/// What the reference makes of a run of the machine.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Agreement {
    /// Both finish in the same way, or both are stuck for the same reason.
    Agrees,
    /// They differ, first in this.
    Disagrees(String),
    /// The reference reached this limit, which says nothing either way.
    Limit(String),
    /// The user stopped the reference.
    Interrupted,
}

/// Runs the reference from where `start` stands, and compares its result with `end`.
///
/// `start` has not yet taken a step of its entry function; it may be a fork, with arguments and a
/// heap. `end` is the same machine after it finished or got stuck.
pub fn check(start: &Machine, end: &Machine, limits: &Limits) -> Agreement {
    judge(end, &run_reference(start, limits), limits)
}

fn run_reference(start: &Machine, limits: &Limits) -> Run {
    let (program, heap) = (start.program(), convert::heap(start.heap(), start.program()));
    reference::run_from(program, start.function(), start.environment(), heap, start.model(), limits)
}

fn judge(end: &Machine, run: &Run, limits: &Limits) -> Agreement {
    let outcome = run.outcome(end.program());
    let is_unsupported = outcome.is_unsupported();
    let difference = match (outcome, end.result()) {
        (Outcome::Limit { message }, _) => return Agreement::Limit(message),
        (Outcome::Interrupted, _) => return Agreement::Interrupted,
        (Outcome::Stuck { reason, message }, None) => match why_stuck(end, limits) {
            Ok(found) if order_is_open(end, found.reason(), run, reason) => None,
            Ok(found) if (found.reason(), found.is_unsupported()) == (reason, is_unsupported) => {
                None
            }
            Ok(found) => Some(format!(
                "the machine is stuck ({}), but the reference for another reason ({reason}): {message}",
                found.reason()
            )),
            Err(agreement) => return agreement,
        },
        (Outcome::Stuck { reason, message }, Some(_)) => {
            Some(format!("the machine finishes, but the reference is stuck ({reason}): {message}"))
        }
        (Outcome::Done { cost, .. }, None) => {
            Some(format!("the machine is stuck, but the reference finishes at a cost of {cost}"))
        }
        (Outcome::Done { cost, paid, .. }, Some(_)) => {
            compare::finished(end, run, cost, paid).err()
        }
    };
    difference.map_or(Agreement::Agrees, Agreement::Disagrees)
}

/// Tries the machine's next step again. It fitted the machine's step limit once, so it gets none.
fn why_stuck(end: &Machine, limits: &Limits) -> Result<Box<Stuck>, Agreement> {
    match end.clone().skip(1, &limits.with_max_steps(u64::MAX)) {
        Some(Halt::Stuck(stuck)) => Ok(stuck),
        Some(Halt::Limit(limit)) => Err(Agreement::Limit(limit.to_string())),
        Some(Halt::Interrupted) => Err(Agreement::Interrupted),
        Some(Halt::Done) | None => {
            Err(Agreement::Disagrees("the reference is stuck, but the machine goes on".into()))
        }
    }
}

/// The credit models do not say when a body is found to be short of credits. So one engine may
/// stop for that, while the other goes on in the body and meets another fault.
fn order_is_open(end: &Machine, machine: Reason, run: &Run, reference: Reason) -> bool {
    let machine_is_in_a_body =
        end.heap().cells().any(|(_, cell)| matches!(cell.content, Content::Running(_)));
    let reference_is_in_a_body =
        run.heap().cells().any(|(_, cell)| matches!(cell, Cell::Running(_)));
    end.model().is_credit()
        && (machine == Reason::NoCredits && reference_is_in_a_body
            || reference == Reason::NoCredits && machine_is_in_a_body)
}

#[cfg(test)]
mod tests;
