//! What a proof found.

use crate::Cost;
use crate::claims::{self, Counterexample, Usage};
use crate::source::{Diagnostic, Span};

/// The result of trying to prove one claim.
#[derive(Debug)]
#[non_exhaustive]
pub struct Report {
    /// The answer.
    pub verdict: Verdict,
    /// The greatest size for which the proof went through, whatever the verdict.
    pub proved_up_to: Option<Extent>,
    /// Those of `assert`, `worst`, `depth` and `retains` that the claim has. No proof covers them.
    pub not_proved: Vec<&'static str>,
    /// The operations that were never allowed, by their positions in the claim.
    pub unused: Vec<usize>,
    /// For each operation, a `costs` clause that could be proved and could not be lowered further.
    pub least: Vec<String>,
    /// For a claim with an O: sizes, each with the least whole constant that could be proved.
    pub constants: Vec<(i64, i64)>,
    /// The payments along a typical usage, or along the usage that ended the proof.
    pub explanation: Option<Explanation>,
}

impl Report {
    /// Whether the least constant has stayed the same over the last three sizes, or has risen at
    /// each of them. `None` if neither.
    pub fn is_settling(&self) -> Option<bool> {
        let [.., (_, a), (_, b), (_, c)] = self.constants[..] else { return None };
        (a == c || a < b && b < c).then_some(a == c)
    }
}

/// The answer for one claim.
#[derive(Debug)]
#[non_exhaustive]
pub enum Verdict {
    /// Its costs hold, and no operation is stuck, in every usage with no version above this size.
    Proved(Extent),
    /// This usage has been run, and refutes it.
    Refuted(Box<Counterexample>),
    /// Neither.
    Unproved(Box<ProofFailure>),
    /// It is not a claim that can be proved, for this reason.
    Skipped(String),
    /// The claim itself is at fault, as in [`claims::Verdict::Faulty`].
    Faulty(Diagnostic),
}

/// A size, and the states that a proof has found up to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Extent {
    /// The greatest size of a version.
    pub size: i64,
    /// The states that no other covers.
    pub states: usize,
}

/// Where a proof ended.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ProofFailure {
    /// The size that could not be proved.
    pub size: i64,
    /// What ended it.
    pub reason: Reason,
    /// The reason as a message.
    pub report: Diagnostic,
    /// The shortest usage that was found to end with the operation at fault. Its items are 0, and
    /// stand for any integer. It is empty if no single operation is at fault.
    pub usage: Usage,
}

/// What ends a proof.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reason {
    /// An operation's allowance is too small.
    Short(Shortfall),
    /// An operation or a clause may be stuck.
    Stuck,
    /// An item is used for more than moving and comparing.
    LooksAtItem,
    /// An outcome depends on something that a state leaves out of the real heap.
    DependsOnHeap,
    /// The thunks that a version reaches do not come to an end.
    Endless,
    /// New states keep appearing at one size.
    DoesNotClose,
    /// One operation has too many integers to try, or too many outcomes.
    TooManyOutcomes,
    /// A limit was reached.
    Limit,
    /// The bounds have an O.
    Asymptotic,
    /// [`Limits::interrupt`](crate::Limits::interrupt) was raised.
    Interrupted,
}

impl Reason {
    /// Its name in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Reason::Short(_) => "short",
            Reason::Stuck => "stuck",
            Reason::LooksAtItem => "looks-at-item",
            Reason::DependsOnHeap => "depends-on-heap",
            Reason::Endless => "endless",
            Reason::DoesNotClose => "does-not-close",
            Reason::TooManyOutcomes => "too-many-outcomes",
            Reason::Limit => "limit",
            Reason::Asymptotic => "asymptotic",
            Reason::Interrupted => "interrupted",
        }
    }
}

/// The amounts of an operation whose allowance is too small.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Shortfall {
    /// What it costs without the bodies of thunks.
    pub own_cost: Cost,
    /// That, and what is owed by the thunks that it forces and by their needs.
    pub due: Cost,
    /// Its bound, and the savings that it may draw on.
    pub allowance: Cost,
}

/// The banker's argument along one usage.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Explanation {
    /// The order in which thunks were paid ahead, as a phrase.
    pub order: &'static str,
    /// One for each operation that could pay.
    pub accounts: Vec<Account>,
}

/// What one operation did with its allowance.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Account {
    /// The operation. Its items are 0, and stand for any.
    pub operation: claims::Step,
    /// The size of the new version, or of a query's first.
    pub size: i64,
    /// Its bound, and the savings that it may draw on.
    pub allowance: Cost,
    /// What it costs without the bodies of thunks.
    pub own_cost: Cost,
    /// What it had to pay for the thunks that it forced, and for their needs.
    pub forced: Vec<Debits>,
    /// What it paid with the rest.
    pub paid_ahead: Vec<Debits>,
    /// What the version still owes.
    pub owed: Vec<Debits>,
    /// What the version has saved, in a `sequential` claim.
    pub savings: i64,
}

/// An amount, for some thunks that one `lazy` made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Debits {
    /// The `lazy`.
    pub place: Span,
    /// The number of thunks.
    pub thunks: usize,
    /// The amount for all of them, and for the thunks that only they need.
    pub amount: i64,
}

impl Debits {
    /// Adds up the amounts of thunks by their `lazy`, in the order in which those first appear.
    pub(super) fn by_place(amounts: impl Iterator<Item = (Span, i64)>) -> Vec<Debits> {
        let mut sums: Vec<Debits> = Vec::new();
        for (place, amount) in amounts {
            match sums.iter_mut().find(|sum| sum.place == place) {
                Some(sum) => {
                    sum.thunks += 1;
                    sum.amount = sum.amount.saturating_add(amount);
                }
                None => sums.push(Debits { place, thunks: 1, amount }),
            }
        }
        sums
    }
}
