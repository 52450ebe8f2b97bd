//! What a comparison finds, as plain data.

use std::collections::BTreeMap;
use std::ops::AddAssign;

use amort_machine::source::Span;
use amort_machine::{Cost, Model, Outcome};

/// Two runs, compared. Unless they are [different](Verdict::Different), no change is listed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Diff {
    /// Whether they do the same.
    pub verdict: Verdict,
    /// The baseline.
    pub old: Profile,
    /// What was compared with it.
    pub new: Profile,
    /// How their results compare.
    pub values: Values,
    /// Where the old and the new run first do something else.
    pub parting: Option<[Point; 2]>,
    /// The functions whose tallies changed, the greatest change in cost first.
    pub functions: Vec<FunctionChange>,
    /// The operations that changed, went or came, in order.
    pub operations: Vec<OperationChange>,
}

/// Whether two runs do the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// They make the same calls, cells, forces and payments, and end alike at the same cost.
    Same,
    /// They do not.
    Different,
    /// They do the same as far as a limit lets them be followed.
    Undecided,
}

/// One run, summed up.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Profile {
    /// The cost model.
    pub model: Model,
    /// How it ended.
    pub outcome: Outcome,
    /// The number of steps.
    pub steps: u64,
    /// What the top level was charged, also if the run did not finish.
    pub cost: Cost,
    /// The sum of all functions' tallies, and of all operations'.
    pub total: Tally,
    /// What the bodies of the functions did themselves, with the built-in work that they caused, by
    /// [label](amort_machine::core::Program::function_labels).
    pub functions: BTreeMap<String, Tally>,
    /// What the top level did, in order.
    pub operations: Vec<Operation>,
}

impl Profile {
    /// Whether a limit or an interrupt ended the run, so that it might have gone on.
    pub fn was_stopped(&self) -> bool {
        matches!(self.outcome, Outcome::Limit { .. } | Outcome::Interrupted)
    }
}

/// What a part of a run did.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tally {
    /// The calls, with those of thunks' bodies.
    pub calls: u64,
    /// Its share of what the top level was charged.
    pub cost: Cost,
    /// The sum of its `save`s, whoever pays for them.
    pub saved: Cost,
    /// The credits that were lost, or the payments beyond a debit.
    pub waste: Cost,
}

impl AddAssign for Tally {
    #[inline(always)]
    fn add_assign(&mut self, more: Tally) {
        self.calls += more.calls;
        self.cost += more.cost;
        self.saved += more.saved;
        self.waste += more.waste;
    }
}

/// A call, force or payment of the top level, with all that it led to.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Operation {
    /// Its place among the run's operations, from 1.
    pub number: usize,
    /// The function called, or `force f`, `lazy f`, `save` and the like.
    pub name: String,
    /// Its first step.
    pub step: u64,
    /// What it did.
    pub tally: Tally,
    /// Where it is written, if that was [looked up](super::Options::located).
    pub site: Option<Span>,
}

impl Operation {
    pub(super) const REMAINDER: &str = "(all later operations)";

    /// Whether it stands for all the operations after the first 100,000.
    pub fn is_remainder(&self) -> bool {
        self.name == Operation::REMAINDER
    }
}

/// An operation with another tally, or one that only one of the runs has.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct OperationChange {
    /// In the old run.
    pub old: Option<Operation>,
    /// In the new run.
    pub new: Option<Operation>,
}

/// A function with another tally.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FunctionChange {
    /// Its label.
    pub name: String,
    /// In the old run.
    pub old: Tally,
    /// In the new run.
    pub new: Tally,
}

/// Where one run parts from the other.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Point {
    /// The step that does something else, or the last one if the run ends there.
    pub step: u64,
    /// Whether the run ends there.
    pub is_end: bool,
    /// What the step does, as a phrase.
    pub action: Option<String>,
    /// The expression, then the calls that wait for it. Of a very deep stack only the two ends are
    /// here. It is empty, and there is no action, if the state is beyond the memory limit.
    pub stack: Vec<Site>,
    /// How many calls are left out before the last of `stack`.
    pub left_out: usize,
}

/// An expression in a function.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Site {
    /// The function's label, or the name of an `inline fn`.
    pub function: String,
    /// The expression.
    pub span: Span,
}

/// How two results compare, if a pointer stands for what it holds or gives.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Values {
    /// No difference was found.
    #[non_exhaustive]
    Equal {
        /// Whether they also have pointers in the same places.
        same_cells: bool,
        /// Whether every part was compared. Closures are not, nor are two thunks that get stuck for
        /// one reason with different messages.
        is_whole: bool,
        /// Whether every thunk was forced within the [budget](super::Options::value_budget).
        is_within_budget: bool,
    },
    /// They differ here.
    Different(Mismatch),
    /// A run has no result, or its last state is beyond the memory limit.
    Unknown,
    /// Here one has something, and the other a thunk that did not finish within the budget.
    Undecided(Mismatch),
}

/// A place where two results differ.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mismatch {
    /// The place, as a phrase; `None` for the whole results.
    pub within: Option<String>,
    /// The start of what the old result has there.
    pub old: String,
    /// The start of what the new result has there.
    pub new: String,
}
