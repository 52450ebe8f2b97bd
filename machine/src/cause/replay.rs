//! Runs a usage that is known to be allowed, one operation at a time.

use super::Question;
use crate::Limits;
use crate::cek::{Code, Halt, Machine};
use crate::claims::{Argument, Step};
use crate::core::FunctionId;
use crate::lower::Claim;
use crate::value::Value;

/// Versions that no later operation takes are dropped after this much allocation.
const BYTES_BETWEEN_COLLECTIONS: u64 = 48 << 20;

/// Each method gives `None` if the machine is stuck or at a limit.
pub(super) struct Replay<'a> {
    pub machine: Machine,
    pub limits: Limits,
    claim: &'a Claim,
    operations: &'a [Step],
    /// The value and the size of each version so far.
    versions: Vec<(Value, i64)>,
    /// For each version, the position after the last operation that takes it.
    needed_until: Vec<usize>,
}

impl<'a> Replay<'a> {
    /// Runs the claim's `start`.
    pub fn new(question: &Question<'a>, code: &Code, operations: &'a [Step]) -> Option<Replay<'a>> {
        let limits = question.options.uninterrupted().limits;
        let claim = question.claim;
        let mut machine = Machine::start(code, claim.model, claim.start);
        machine.run(&limits);
        machine.keep_garbage();
        let versions = vec![(machine.result()?.clone(), 0)];
        let mut needed_until = vec![0; operations.len() + 1];
        for (at, operation) in operations.iter().enumerate() {
            for version in operation.versions() {
                *needed_until[..=at].get_mut(version)? = at + 1;
            }
        }
        Some(Replay { machine, limits, claim, operations, versions, needed_until })
    }

    /// Evaluates a clause of the next operation.
    pub fn clause(&mut self, clause: FunctionId) -> Option<i64> {
        let sizes =
            self.next_operation().versions().map(|version| Value::Int(self.versions[version].1));
        let arguments: Vec<_> = self.arguments().chain(sizes).collect();
        match self.machine.observe(clause, &arguments, &self.limits) {
            Ok(Value::Int(number)) => Some(number),
            _ => None,
        }
    }

    /// Leaves the machine about to run the next operation, and gives the size of its result.
    pub fn enter(&mut self) -> Option<i64> {
        let next = self.next_operation();
        let operation = self.claim.operations.get(next.operation)?;
        let size = match operation.becomes {
            Some(becomes) => self.clause(becomes)?,
            None => next.versions().next().map_or(0, |version| self.versions[version].1),
        };
        self.machine.enter(operation.function, &self.arguments().collect::<Vec<_>>());
        Some(size)
    }

    /// Runs what is left of the operation that was entered, and keeps its result as a version.
    pub fn finish(&mut self, size: i64) -> Option<Value> {
        let Halt::Done = self.machine.run(&self.limits) else { return None };
        let result = self.machine.result()?.clone();
        self.versions.push((result.clone(), size));
        if self.machine.allocated_bytes() > BYTES_BETWEEN_COLLECTIONS.max(self.machine.live_bytes())
        {
            let done = self.versions.len() - 1;
            let older = self.versions[..done].iter_mut().zip(&self.needed_until);
            older.filter(|(_, until)| **until <= done).for_each(|(it, _)| it.0 = Value::UNIT);
            self.machine.retain(self.versions.iter().map(|(value, _)| value));
        }
        Some(result)
    }

    fn next_operation(&self) -> &'a Step {
        &self.operations[self.versions.len() - 1]
    }

    fn arguments(&self) -> impl Iterator<Item = Value> {
        self.next_operation().arguments.iter().map(|argument| match *argument {
            Argument::Version(version) => self.versions[version].0.clone(),
            Argument::Int(number) => Value::Int(number),
        })
    }
}
