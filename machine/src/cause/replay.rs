//! Runs a usage that is known to be allowed, so that each operation can be watched.

use crate::Limits;
use crate::claims::Step;
use crate::claims::usage::last_uses;
use crate::measure::runner::{Runner, Setup};
use crate::value::Value;

/// Each method gives `None` if the machine is stuck or at a limit.
pub(super) struct Replay<'a> {
    pub runner: Runner<'a>,
    pub limits: &'a Limits,
    operations: &'a [Step],
    last_uses: Vec<usize>,
}

impl<'a> Replay<'a> {
    /// Runs the claim's `start`.
    pub fn new(setup: Setup<'a>, operations: &'a [Step]) -> Option<Replay<'a>> {
        let is_in_order =
            (1..).zip(operations).all(|(number, it)| it.versions().all(|it| it < number));
        let (runner, limits) =
            (Runner::new(setup).ok().filter(|_| is_in_order)?, &setup.options.limits);
        Some(Replay { runner, limits, operations, last_uses: last_uses(operations) })
    }

    /// Leaves the machine about to run the next operation, and gives the size of its result.
    pub fn enter(&mut self) -> Option<i64> {
        self.runner.enter(&self.operations[self.runner.log.len()])
    }

    /// Runs what is left of the operation that was entered, and keeps its result as a version.
    pub fn finish(&mut self, size: i64) -> Option<Value> {
        let done = self.runner.log.len() + 1;
        let result = self.runner.finish(&self.operations[done - 1], size)?;
        self.runner.collect_garbage(|version| version == done || self.last_uses[version] > done);
        Some(result)
    }
}
