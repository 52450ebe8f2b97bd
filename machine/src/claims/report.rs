//! What a check found.

use super::Usage;
use crate::cek::Machine;
use crate::source::Diagnostic;
use crate::{Cost, Reason};

/// The result of checking one claim.
#[non_exhaustive]
pub struct Report {
    /// The answer.
    pub verdict: Verdict,
    /// What the search did before it had the answer.
    pub coverage: Coverage,
}

/// The answer for one claim.
pub enum Verdict {
    /// No usage that was tried refutes it. That is a test, and no proof.
    Passed,
    /// This usage refutes it.
    Refuted(Box<Counterexample>),
    /// The claim itself is at fault: no first operation is allowed, or a clause gives no answer.
    Faulty(Diagnostic),
    /// An operation or a clause reached a limit.
    Limit(Diagnostic),
    /// [`Limits::interrupt`](crate::Limits::interrupt) was raised.
    Interrupted,
}

/// A usage that was run from scratch, on one heap, and whose last operation refutes the claim.
#[non_exhaustive]
pub struct Counterexample {
    /// The operations.
    pub usage: Usage,
    /// What is wrong with the last.
    pub failure: Failure,
    /// What all operations cost, without one that is stuck.
    pub cost: Cost,
    /// The sum of their bounds.
    pub allowed: Cost,
    /// The cost and bound of the last operation. If that is stuck, the cost is what it had cost by
    /// then.
    pub last: Charge,
    /// The machine about to run the last operation. Its environment is that operation's arguments.
    pub before: Machine,
}

/// How an operation refutes a claim.
#[derive(Clone, Debug)]
pub enum Failure {
    /// Under `real`: the operations so far cost more than their bounds in total.
    Total,
    /// Under another model: the operation costs more than its own bound.
    Step,
    /// No rule applies.
    Stuck(Reason, Diagnostic),
}

/// What one operation cost.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Charge {
    /// The cost under the claim's model, with 1 for calling the operation.
    pub cost: Cost,
    /// The operation's bound.
    pub bound: Cost,
    /// The size of its largest version argument.
    pub size: i64,
}

/// What a search has tried.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Coverage {
    /// The operations executed. It falls short of the budget if they were very expensive.
    pub tried: u64,
    /// The operations in the longest usage.
    pub longest: usize,
    /// The size of the largest version.
    pub largest: i64,
    /// The greatest share of what the claim allows that was used: by a usage or a stretch that can
    /// be repeated under `real`, and by one operation otherwise.
    pub closest: f64,
    /// Operations on large versions that were given up, still within their bounds, for taking too
    /// long.
    pub abandoned: u64,
    /// The length of a usage that would refute the claim, and that was too long or expensive to
    /// run.
    pub out_of_reach: Option<u64>,
    /// One for each of the claim's operations.
    pub operations: Vec<Seen>,
}

/// What a search has seen of one operation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Seen {
    /// How often it ran. If never, the rest means nothing.
    pub steps: u64,
    /// The call that cost most.
    pub dearest: Charge,
    /// The call that came closest to its bound, or went furthest over it.
    pub tightest: Charge,
}

impl Charge {
    pub(super) fn excess(&self) -> Cost {
        self.cost - self.bound
    }
}

impl Seen {
    #[inline]
    pub(super) fn add(&mut self, other: Seen) {
        let is_first = self.steps == 0;
        if other.steps > 0 && (is_first || other.dearest.cost > self.dearest.cost) {
            self.dearest = other.dearest;
        }
        if other.steps > 0 && (is_first || other.tightest.excess() > self.tightest.excess()) {
            self.tightest = other.tightest;
        }
        self.steps += other.steps;
    }
}

impl Coverage {
    pub(super) fn new(operations: usize) -> Coverage {
        Coverage { operations: vec![Seen::default(); operations], ..Coverage::default() }
    }

    pub(super) fn add(&mut self, other: &Coverage) {
        self.tried += other.tried;
        self.longest = self.longest.max(other.longest);
        self.largest = self.largest.max(other.largest);
        self.closest = self.closest.max(other.closest);
        self.abandoned += other.abandoned;
        self.out_of_reach = self.out_of_reach.into_iter().chain(other.out_of_reach).min();
        self.operations.iter_mut().zip(&other.operations).for_each(|(seen, more)| seen.add(*more));
    }

    #[inline]
    pub(super) fn approach(&mut self, cost: Cost, allowed: Cost) {
        let narrow = |amount: Cost| i64::try_from(amount).unwrap_or(i64::MAX) as f64;
        self.closest = self.closest.max(narrow(cost) / narrow(allowed).max(1.0));
    }
}
