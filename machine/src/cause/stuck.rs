//! Why the last operation of a usage is stuck, with the part that earlier operations had in it.

use super::Question;
use super::replay::Replay;
use crate::cek::{Earlier, Halt, Machine};
use crate::claims::{Argument, Step};
use crate::source::Diagnostic;

/// `replay` has run no operation, and `before` is about to run the last.
pub(super) fn explain(
    question: &Question,
    mut replay: Replay,
    before: &Machine,
) -> Option<Diagnostic> {
    let (claim, operations) = (question.claim, &question.usage.steps);
    let (mut end, limits) = (before.clone(), replay.limits.clone());
    let Halt::Stuck(stuck) = end.run(&limits) else { return None };

    let mut earlier = Earlier::new(&stuck);
    earlier.follow(&mut Machine::start(before.code(), claim.model, claim.start), vec![], &limits);
    let (last, others) = operations.split_last()?;
    for operation in others {
        let size = replay.enter()?;
        earlier.follow(&mut replay.runner.machine, versions(operation), &limits);
        replay.finish(size)?;
    }
    let name = |number: usize| match number.checked_sub(1) {
        Some(at) => format!("operation {number} (`{}`)", operations[at].call(claim)),
        None => "the claim's `start`".to_owned(),
    };
    Some(earlier.explain((&end, &stuck), (before, versions(last)), name, &limits))
}

/// Version k is the result of operation k.
fn versions(operation: &Step) -> Vec<Option<usize>> {
    let version = |it: &Argument| if let Argument::Version(it) = it { Some(*it) } else { None };
    operation.arguments.iter().map(version).collect()
}
