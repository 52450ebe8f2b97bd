//! Makes the calls of a log again, and drops each version after its last use.

use rustc_hash::FxHashMap;

use super::runner::{Call, Input, Runner, Stop, Version};
use crate::claims::{Argument, Step};

/// Versions by their numbers in the log that is replayed.
pub(super) type Versions = FxHashMap<usize, Version>;

/// Makes all the calls, and gives the versions whose numbers pass `is_kept`.
pub(super) fn replay(
    runner: &mut Runner,
    steps: &[Step],
    is_kept: impl Fn(usize) -> bool,
) -> Result<Versions, Stop> {
    let mut versions = Versions::from_iter([(0, runner.start.clone())]);
    replay_from(runner, steps, 0, &mut versions, &is_kept, true)?;
    Ok(versions)
}

/// Makes the calls from `start` on. Each was allowed when it was logged.
pub(super) fn replay_from(
    runner: &mut Runner,
    steps: &[Step],
    start: usize,
    versions: &mut Versions,
    is_kept: &dyn Fn(usize) -> bool,
    may_collect: bool,
) -> Result<(), Stop> {
    let numbered = || (start + 1..).zip(&steps[start..]);
    let uses = numbered().flat_map(|(number, step)| step.versions().map(move |it| (it, number)));
    let last_uses: FxHashMap<usize, usize> = uses.collect();
    for (number, step) in numbered() {
        let inputs = step.arguments.iter().map(|argument| match *argument {
            Argument::Version(version) => versions.get(&version).cloned().map(Input::Version),
            Argument::Int(number) => Some(Input::Int(number)),
        });
        let inputs = inputs.collect::<Option<_>>().ok_or(Stop::TooExpensive)?;
        let result = runner.run(&Call { operation: step.operation, inputs })?;
        versions.insert(number, result.ok_or(Stop::TooExpensive)?);
        for version in step.versions().chain([number]) {
            if !is_kept(version) && last_uses.get(&version).is_none_or(|&last| last == number) {
                versions.remove(&version);
            }
        }
        if may_collect {
            runner.collect(versions.values());
        }
    }
    Ok(())
}
