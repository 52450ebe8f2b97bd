//! What a check found.

use rustc_hash::FxHashMap;

use super::{Constant, Curve, GrowthRate, Order, Usage};
use crate::cek::Machine;
use crate::lower::Clause;
use crate::source::{Diagnostic, Location};
use crate::value::Shape;
use crate::{Cost, Reason};

/// A size that is not negative has fewer bits than this.
const SIZE_BITS: usize = 64;

/// The result of checking one claim.
#[derive(Debug)]
#[non_exhaustive]
pub struct Report {
    /// The answer.
    pub verdict: Verdict,
    /// What the search did before it had the answer.
    pub coverage: Coverage,
    /// For each clause that has an `O`, the least constant that usages of each length allowed.
    pub constants: Vec<Constant>,
    /// The same for each operation alone, unless a fault, a limit or Ctrl-C ended the search.
    pub curves: Vec<Curve>,
    /// If the claim has an `O`: the size up to which the verdict was measured.
    pub up_to: Option<usize>,
    /// If it passed: the lines of its operations that no usage reached.
    pub unreached: Vec<Location>,
}

/// The answer for one claim.
#[derive(Debug)]
pub enum Verdict {
    /// No usage that was tried refutes it. That is a test, and no proof.
    Passed,
    /// This usage refutes it.
    Refuted(Box<Counterexample>),
    /// The claim itself is at fault: no first operation is allowed, or a clause gives no answer.
    Faulty(Diagnostic),
    /// An operation or a clause reached a limit, or it is unclear whether an `O` holds.
    Limit(Diagnostic),
    /// [`Limits::interrupt`](crate::Limits::interrupt) was raised.
    Interrupted,
}

/// A usage that was run from scratch, on one heap, and whose last operation refutes the claim.
#[derive(Debug)]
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
    /// The clause that is broken, unless the last operation is stuck. For a clause other than
    /// `costs`, [`last`](Self::last) has what that clause measures and allows.
    pub clause: Option<Clause>,
    /// The position in [`Claim::operations`](crate::lower::Claim::operations) of the one at fault.
    pub operation: usize,
    /// The end of the usage must be repeated more often than can be run. The totals are then those
    /// after all repeats.
    pub repeat: Option<Repeat>,
    /// If the clause has an `O`: the constant with which this usage breaks it. The refutation is
    /// then evidence and no proof, since some greater constant allows any one usage.
    pub constant: Option<f64>,
    /// If the clause has an `O`: how what it measures grows with the length of a usage.
    pub growth: Option<Order>,
    /// The same with a finer name, if the measurements leave only one.
    pub rate: Option<GrowthRate>,
}

/// The operations at the end of a usage are taken many times, and cost the same each time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Repeat {
    /// The number of the first of them, counted from 1.
    pub from: usize,
    /// How often they are taken in all.
    pub times: u128,
    /// Whether each time goes on from the last result of the time before, which is equal to the
    /// version made just before them. Otherwise each time takes the same versions.
    pub is_cycle: bool,
}

/// How an operation refutes a claim.
#[derive(Clone, Debug)]
pub enum Failure {
    /// Under `real`: the operations so far cost more than their bounds in total.
    Total,
    /// The operation passes a bound of its own: `worst`, `depth`, `retains`, or `costs` under another
    /// model than `real`.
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
    /// The operation's bound; for `O(E)`, outside a counterexample, that is max(E, 1).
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
    /// The length of the counterexample, if it has a [`Repeat`] because it is too long to run.
    pub out_of_reach: Option<u64>,
    /// One for each of the claim's operations.
    pub operations: Vec<Seen>,
    /// By [`slot`].
    pub(crate) highest: Vec<Option<Charge>>,
    /// For each operation, its greatest cost by the number of bits in its largest argument's size.
    pub(crate) by_size: Vec<[u64; SIZE_BITS]>,
    /// By term, whether an operation reached it.
    pub(crate) reached: Vec<bool>,
    /// For each operation, whether it was seen to make a thunk.
    pub(crate) makes_thunks: Vec<bool>,
    /// In an audit, what each operation raised, and whether it did so only on an empty version.
    pub(crate) exceptions: FxHashMap<(usize, Shape), bool>,
    /// In an audit, whether counting the items of a version ever corrected its size.
    pub(crate) has_corrected_sizes: bool,
    pub(crate) has_shared_write: bool,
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

/// A number for each clause of each operation, counting from 0.
#[inline]
pub(crate) fn slot(operation: usize, clause: Clause) -> usize {
    operation * Clause::ALL.len() + clause as usize
}

impl Charge {
    pub(crate) fn excess(&self) -> Cost {
        self.cost - self.bound
    }
}

impl Seen {
    #[inline]
    pub(crate) fn add(&mut self, other: Seen) {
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
    pub(crate) fn new(operations: usize) -> Coverage {
        let highest = vec![None; slot(operations, Clause::Costs)];
        let by_size = vec![[0; SIZE_BITS]; operations];
        Coverage {
            operations: vec![Seen::default(); operations],
            highest,
            by_size,
            makes_thunks: vec![false; operations],
            ..Coverage::default()
        }
    }

    /// The call of an operation for which a clause measured most, with that measure as its cost.
    pub fn highest(&self, operation: usize, clause: Clause) -> Option<Charge> {
        match clause {
            Clause::Costs => {
                self.operations.get(operation).filter(|it| it.steps > 0).map(|it| it.dearest)
            }
            _ => *self.highest.get(slot(operation, clause))?,
        }
    }

    /// For sizes that double: the most that an operation cost on versions below that size.
    pub fn costs_by_size(&self, operation: usize) -> impl Iterator<Item = (u64, u64)> {
        let costs = self.by_size.get(operation).into_iter().flatten().enumerate();
        costs.filter(|(_, cost)| **cost > 0).scan(0, |most, (bits, &cost)| {
            *most = cost.max(*most);
            Some((1 << bits, *most))
        })
    }

    #[inline]
    pub(crate) fn note_size(&mut self, operation: usize, charge: Charge) {
        let bits = (i64::BITS - charge.size.max(0).leading_zeros()) as usize;
        let most = &mut self.by_size[operation][bits];
        *most = (charge.cost as u64).max(*most);
    }

    pub(crate) fn note_highest(&mut self, slot: usize, charge: Charge) {
        if self.highest[slot].is_none_or(|highest| charge.cost > highest.cost) {
            self.highest[slot] = Some(charge);
        }
    }

    pub(crate) fn add(&mut self, other: &Coverage) {
        self.tried += other.tried;
        self.longest = self.longest.max(other.longest);
        self.largest = self.largest.max(other.largest);
        self.closest = self.closest.max(other.closest);
        self.abandoned += other.abandoned;
        self.has_shared_write |= other.has_shared_write;
        self.has_corrected_sizes |= other.has_corrected_sizes;
        self.reached.resize(self.reached.len().max(other.reached.len()), false);
        self.reached.iter_mut().zip(&other.reached).for_each(|(it, more)| *it |= more);
        self.makes_thunks.iter_mut().zip(&other.makes_thunks).for_each(|(it, more)| *it |= more);
        for (&key, &is_empty) in &other.exceptions {
            *self.exceptions.entry(key).or_insert(true) &= is_empty;
        }
        for (slot, charge) in other.highest.iter().enumerate() {
            charge.iter().for_each(|&charge| self.note_highest(slot, charge));
        }
        let costs = self.by_size.iter_mut().flatten().zip(other.by_size.iter().flatten());
        costs.for_each(|(most, cost)| *most = (*cost).max(*most));
        self.operations.iter_mut().zip(&other.operations).for_each(|(seen, more)| seen.add(*more));
    }

    #[inline]
    pub(crate) fn approach(&mut self, cost: Cost, allowed: Cost) {
        let narrow = |amount: Cost| i64::try_from(amount).unwrap_or(i64::MAX) as f64;
        self.closest = self.closest.max(narrow(cost) / narrow(allowed).max(1.0));
    }
}
