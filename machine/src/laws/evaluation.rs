//! Runs one entry on any heap, under any model.

use super::entries::Entries;
use super::log::Log;
use super::report::{Corner, Edge};
use crate::cek::{Halt, Heap, Machine};
use crate::core::{FunctionId, TermId};
use crate::value::{Pointer, Value};
use crate::{Limit, Limits, Model, Outcome};

/// A limit or an interrupt, which leaves a test without an answer.
#[derive(Debug)]
pub(super) struct Undecided(pub String);

impl Undecided {
    /// Passes on a halt that is an answer.
    pub fn unless_answered(halt: Option<Halt>) -> Result<Option<Halt>, Undecided> {
        match halt {
            Some(Halt::Limit(limit)) => Err(Undecided(limit.to_string())),
            Some(Halt::Interrupted) => Err(Undecided("interrupted".into())),
            halt => Ok(halt),
        }
    }
}

/// An entry with its arguments: the paper's closed expression e.
#[derive(Clone)]
pub(super) struct Expression {
    pub function: FunctionId,
    pub arguments: Vec<Value>,
}

/// Γ : e ⇓ₙ Δ : v, or an attempt at it.
pub(super) struct Evaluation {
    pub before: Heap,
    pub machine: Machine,
    /// `Done` also if it was stopped on purpose, at the top level.
    pub halt: Halt,
    pub log: Log,
}

impl Evaluation {
    pub fn after(&self) -> &Heap {
        self.machine.heap()
    }

    pub fn is_done(&self) -> bool {
        matches!(self.halt, Halt::Done)
    }

    /// The result, or the environment of an evaluation that was stopped.
    pub fn values(&self) -> &[Value] {
        self.machine.result().map_or_else(|| self.machine.environment(), std::slice::from_ref)
    }

    /// The cells that it made.
    pub fn new_cells(&self) -> impl Iterator<Item = Pointer> + use<> {
        (self.before.next_pointer().0..self.after().next_pointer().0).map(Pointer)
    }

    /// The cells that may differ between its two heaps.
    pub fn changed(&self) -> impl Iterator<Item = Pointer> {
        self.log.touched().chain(self.new_cells())
    }

    /// Why it gave no value.
    pub fn why_unfinished(&self) -> Option<String> {
        match &self.halt {
            Halt::Done => None,
            Halt::Stuck(stuck) => Some(stuck.message(&self.machine)),
            Halt::Limit(limit) => Some(limit.to_string()),
            Halt::Interrupted => Some("interrupted".into()),
        }
    }
}

/// Everything that the evaluations of one check share.
pub(super) struct Evaluator<'a> {
    /// The first state of the run, with its program as it was written.
    pub start: &'a Machine,
    pub entries: Entries,
    pub limits: &'a Limits,
    /// One that some evaluation has made, such as the force of a thunk that the run never forces.
    pub shared_write: std::cell::Cell<Option<TermId>>,
    #[cfg(test)]
    pub tamper: Option<super::tests::Tamper>,
}

impl<'a> Evaluator<'a> {
    pub fn new(start: &'a Machine, entries: Entries, limits: &'a Limits) -> Evaluator<'a> {
        Evaluator {
            start,
            entries,
            limits,
            shared_write: None.into(),
            #[cfg(test)]
            tamper: None,
        }
    }

    pub fn model(&self) -> Model {
        self.start.model()
    }

    /// An evaluation that has not taken a step yet.
    pub fn begin(&self, model: Model, heap: &Heap, expression: &Expression) -> Evaluation {
        let Expression { function, arguments } = expression;
        let machine =
            self.start.start_on(&self.entries.code, model, heap.clone(), *function, arguments);
        let log = Log::starting_at(heap.next_pointer());
        Evaluation { before: heap.clone(), machine, halt: Halt::Done, log }
    }

    /// Evaluates for at most `steps` steps. Needing more is a `Halt::Limit`.
    pub fn attempt(&self, model: Model, heap: &Heap, it: &Expression, steps: u64) -> Evaluation {
        let mut evaluation = self.begin(model, heap, it);
        let halt = evaluation.machine.advance(steps, self.limits, &mut evaluation.log);
        evaluation.halt = halt.unwrap_or(Halt::Limit(Limit::Steps(steps)));
        self.shared_write.set(self.shared_write.get().or(evaluation.machine.shared_write()));
        #[cfg(test)]
        if let Some(tamper) = self.tamper.filter(|_| model == self.model()) {
            super::tests::apply(tamper, &mut evaluation);
        }
        evaluation
    }

    /// Evaluates until there is a value or no rule applies.
    pub fn evaluate(
        &self,
        model: Model,
        heap: &Heap,
        expression: &Expression,
    ) -> Result<Evaluation, Undecided> {
        let evaluation = self.attempt(model, heap, expression, u64::MAX);
        Undecided::unless_answered(Some(evaluation.halt.clone()))?;
        Ok(evaluation)
    }

    /// An evaluation as an edge of a square, with one cell at both its ends. `site` stands in for
    /// the terms that the program as written does not have.
    pub fn edge(&self, evaluation: &Evaluation, cell: Option<Pointer>, site: TermId) -> Edge {
        let corner = |heap: &Heap| {
            let (pointer, mut cell) = (cell?, heap.get(cell?)?.clone());
            if cell.origin.index() >= self.start.program().terms.len() {
                cell.origin = site;
            }
            Some(Corner { pointer, cell })
        };
        let outcome = evaluation.machine.outcome(&evaluation.halt);
        let after = corner(evaluation.after()).filter(|_| matches!(outcome, Outcome::Done { .. }));
        Edge { before: corner(&evaluation.before), after, outcome }
    }
}
