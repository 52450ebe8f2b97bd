//! What the tests found, as plain data.

use crate::cek::Cell;
use crate::core::{Program, TermId};
use crate::source::Span;
use crate::value::Pointer;
use crate::{Cost, Outcome};

/// The result of [`check`](super::check). It holds one counterexample for each law that fails.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Report {
    /// How much was tested.
    pub coverage: Coverage,
    /// The costs of the whole run, or of an unfinished one up to the end of its last operation.
    pub whole_run: Option<Inequality>,
    /// An evaluation that the real model does not match.
    pub unsound: Option<Square>,
    /// An operation that ends in a heap that is not accessible from its first. The square has only
    /// its top edge.
    pub not_accessible: Option<Square>,
    /// An operation that does worse on a later heap.
    pub not_persistent: Option<Square>,
    /// An operation that costs less on a later heap, which is no failure.
    pub cheaper: Option<Square>,
    /// The limit or interrupt that left a test undecided, or else the write that leaves all so.
    pub limit: Option<String>,
    pub(super) only_repeats_were_stopped: bool,
    pub(super) whole_run_finished: bool,
    /// No operation finished, although some were named or the run itself did not finish.
    pub(super) lacks_operations: bool,
}

/// Each verdict is `None` if no counterexample was found before a [limit](Self::limit) stopped its
/// test, or if there was no operation to test it on.
impl Report {
    /// Whether the real model matched every evaluation, at a cost that the charge covers.
    pub fn sound(&self) -> Option<bool> {
        let is_tested = !self.lacks_operations || self.whole_run_finished;
        verdict(self.unsound.is_some(), is_tested && self.first_runs_ended())
    }

    /// Whether Γ ⊑ Γ′ held across every operation.
    pub fn accessible(&self) -> Option<bool> {
        verdict(self.not_accessible.is_some(), !self.lacks_operations && self.first_runs_ended())
    }

    /// Whether every operation did as well on every later heap.
    pub fn persistent(&self) -> Option<bool> {
        verdict(self.not_persistent.is_some(), self.repeats_were_tested())
    }

    /// Whether the run was persistent, and always at the same cost.
    pub fn uniform(&self) -> Option<bool> {
        verdict(self.not_persistent.is_some() || self.cheaper.is_some(), self.repeats_were_tested())
    }

    /// Whether any of the three laws fails.
    pub fn fails(&self) -> bool {
        [self.sound(), self.accessible(), self.persistent()].contains(&Some(false))
    }

    /// The report on a run that the paper's theorems say nothing about.
    pub(super) fn with_shared_write(
        program: &Program,
        write: TermId,
        coverage: Coverage,
    ) -> Report {
        // The terms after the program's own only start an evaluation.
        let span = program.terms.get(write.index()).map(|term| term.span);
        let place =
            span.map_or(String::new(), |span| format!(", at {}", program.sources().locate(span)));
        let limit = format!(
            "the paper's theorems do not cover this run, since it writes to a value that its operations share{place}"
        );
        Report { coverage, limit: Some(limit), ..Report::default() }
    }

    fn first_runs_ended(&self) -> bool {
        self.limit.is_none() || self.only_repeats_were_stopped
    }

    fn repeats_were_tested(&self) -> bool {
        self.limit.is_none() && !self.lacks_operations
    }
}

fn verdict(is_refuted: bool, is_fully_tested: bool) -> Option<bool> {
    (is_refuted || is_fully_tested).then_some(!is_refuted)
}

/// How much of a run was tested.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Coverage {
    /// The steps of the run.
    pub steps: u64,
    /// The steps of its longest operation that is a call, finished or not.
    pub longest_call: u64,
    /// The operations that finished.
    pub operations: u64,
    /// Those that were tested.
    pub tested: u64,
    /// The times that one was run again from the heap at the end of an operation.
    pub from_moments: u64,
    /// The times that one was run again from a branch.
    pub from_branches: u64,
    /// The runs among those after which ⊑ took a memoised value on trust, to save time.
    pub trusted: u64,
}

impl Coverage {
    /// The pairs of an operation and the end of that or a later one: the most that
    /// [`from_moments`](Self::from_moments) can be.
    pub fn moments(&self) -> u128 {
        u128::from(self.operations) * (u128::from(self.operations) + 1) / 2
    }
}

/// The terms of k + Φ(Δ) − Φ(Γ) ≤ n.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Inequality {
    /// k, the cost under the real model.
    pub real: Cost,
    /// Φ(Δ) − Φ(Γ).
    pub potential: Cost,
    /// n, the cost under the run's model.
    pub charged: Cost,
}

impl Inequality {
    /// Whether the charge covers the other two.
    pub fn holds(&self) -> bool {
        self.real + self.potential <= self.charged
    }
}

/// Why one heap is not accessible from another.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Breach {
    /// The cell at fault, as the first heap numbers it.
    pub cell: Option<Pointer>,
    /// The same cell as the second heap numbers it.
    pub counterpart: Option<Pointer>,
    /// One line on what is wrong.
    pub message: String,
}

/// Two evaluations of one operation, between four heaps.
///
/// The top edge is the operation as it ran. The bottom edge is the same from a later heap, or for
/// soundness by the real model from the erased heap.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Square {
    /// The operation with its operands, or the entry function's name for the whole run.
    pub operation: String,
    /// Where it is written.
    pub span: Span,
    /// The steps before it.
    pub step: u64,
    /// The operation as it ran.
    pub top: Edge,
    /// The second evaluation.
    pub bottom: Option<Edge>,
    /// For persistence, how the bottom edge's first heap came about.
    pub later: Option<Later>,
    /// One line on how the edges differ.
    pub message: String,
    /// A fork that was tried and shows the same, if one can be written in the source language.
    pub fork: Option<Fork>,
}

/// One evaluation in a [`Square`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Edge {
    /// The cell at fault in the heap before it, if that has the cell.
    pub before: Option<Corner>,
    /// The same in the heap after it.
    pub after: Option<Corner>,
    /// How it ended.
    pub outcome: Outcome,
}

/// A cell in one of the heaps of a [`Square`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Corner {
    /// Its number in that heap.
    pub pointer: Pointer,
    /// Its state there.
    pub cell: Cell,
}

/// A heap that is accessible from the one an operation ran on.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Later {
    /// The moment of the run.
    pub step: u64,
    /// What a branch off that moment evaluated; empty for the moment itself.
    pub branch: Vec<String>,
}

/// The arguments of [`Machine::fork`](crate::cek::Machine::fork), with what came of them.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fork {
    /// The step to fork at.
    pub step: u64,
    /// What to evaluate there.
    pub expression: String,
    /// How it ends.
    pub outcome: Outcome,
}
