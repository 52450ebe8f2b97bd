//! What a proof may use, and what it found.

use std::num::NonZeroUsize;

use crate::claims::{self, Counterexample, Usage};
use crate::source::{Diagnostic, Span};
use crate::{Cost, Limits};

/// The settings of a proof. Only `jobs` has no effect on the result.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The size to prove the claim for. Without one, the size is the greatest that `work` allows.
    pub max_size: Option<i64>,
    /// In about the time of one step of the machine each. The default takes about ten seconds.
    pub work: u64,
    /// Each bound is multiplied by this, and rounded down.
    pub scale: f64,
    /// The number of threads.
    pub jobs: NonZeroUsize,
    /// The machine's steps for one operation, and the memory for all states.
    pub limits: Limits,
    /// The operations that [`claims::check`] may try for a counterexample when there is no proof.
    pub budget: u64,
    /// Whether to [lower the bounds](Report::least) of a claim that is proved.
    pub finds_least: bool,
    /// Whether to [follow a usage](Report::explanation).
    pub explains: bool,
    #[cfg(test)]
    pub(super) fault: Option<super::Fault>,
}

impl Default for Options {
    fn default() -> Options {
        let claims::Options { jobs, limits, .. } = claims::Options::default();
        Options {
            max_size: None,
            work: 800_000_000,
            scale: 1.0,
            jobs,
            limits: Limits::default().with_max_steps(limits.max_steps),
            budget: 1_000_000,
            finds_least: false,
            explains: false,
            #[cfg(test)]
            fault: None,
        }
    }
}

impl Options {
    /// The settings of the search for a counterexample.
    pub fn for_search(&self) -> claims::Options {
        let Options { max_size, scale, jobs, budget, ref limits, .. } = *self;
        let defaults = claims::Options::default();
        let max_size = max_size.unwrap_or(defaults.max_size);
        let limits = limits.with_max_memory(limits.max_memory.min(defaults.limits.max_memory));
        claims::Options { max_size, scale, jobs, budget, limits, ..defaults }
    }
}

/// The result of trying to prove one claim.
#[derive(Debug)]
#[non_exhaustive]
pub struct Report {
    /// The answer.
    pub verdict: Verdict,
    /// The greatest size for which the proof went through, whatever the verdict.
    pub held: Option<Extent>,
    /// Those of `assert`, `worst`, `depth` and `retains` that the claim has. No proof covers them.
    pub not_proved: Vec<&'static str>,
    /// The operations that were never allowed, by their positions in the claim.
    pub unused: Vec<usize>,
    /// For each operation, a `costs` clause that could be proved and could not be lowered further.
    pub least: Vec<String>,
    /// For a claim with an O: sizes, each with the least whole constant that could be proved.
    pub constants: Vec<(i64, i64)>,
    /// The payments along a typical usage, or along the way to the operation that ended the proof.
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
    Unproved(Box<Gap>),
    /// It is not a claim that can be proved, for this reason.
    Skipped(String),
    /// The claim itself is at fault, as in [`claims::Verdict::Faulty`].
    Faulty(Diagnostic),
}

/// How far a proof has come.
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
pub struct Gap {
    /// The size that could not be proved.
    pub size: i64,
    /// What ended it.
    pub reason: Reason,
    /// The same for people.
    pub report: Diagnostic,
    /// The shortest way that was found to the operation at fault, which is its last. Its items are
    /// 0, and stand for any. It is empty if no one operation is at fault.
    pub way: Usage,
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
    /// [`Limits::interrupt`] was raised.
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

/// The account of an operation that cannot pay.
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
    pub step: claims::Step,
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
