//! Reads a state in the source's terms: its variables, its stack and its live cells.

use rustc_hash::FxHashSet;

use super::collect::{Locked, Walk};
use super::environment::read;
use super::{CellSet, Machine};
use crate::Cost;
use crate::core::{Expr, FunctionId, Meaning, TermId};
use crate::source::Span;
use crate::value::{Pointer, Value};

/// A name in scope, with its value.
#[derive(Clone, Debug)]
pub struct Variable {
    /// The name.
    pub name: String,
    /// The value.
    pub value: Value,
}

/// A term that waits for the result of a body.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Frame {
    /// The call, `force`, `lazy` or `spend` that waits.
    pub site: TermId,
    /// The function that it stands in.
    pub function: FunctionId,
    /// What it waits for.
    pub kind: FrameKind,
    base: usize,
}

/// What a [`Frame`] waits for. `cost` is what that body has cost so far.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "each variant's comment names its fields")]
#[non_exhaustive]
pub enum FrameKind {
    /// A function or closure.
    Call,
    /// The body of a forced `thunk`, whose cell has its credits.
    Force { thunk: Pointer, cost: Cost },
    /// The body of a `thunk` that a debit model is making.
    Lazy { thunk: Pointer, cost: Cost },
    /// The body of a `spend` of `amount` credits.
    Spend { amount: Cost, cost: Cost },
}

impl Machine {
    /// The continuation, innermost frame first.
    pub fn frames(&self) -> impl ExactSizeIterator<Item = Frame> {
        let (state, code) = (&self.state, &self.code);
        let mut forcing = state.forcing.iter().rev();
        let (mut eager, mut spending) = (state.eager.iter().rev(), state.spending.iter().rev());
        let (mut base, mut meter) = (state.environment.base, state.cost);
        state.frames.iter().rev().map(move |&site| {
            let at = code.at(site);
            let (kind, meter_outside) = match at.expr {
                Expr::Force(_) => forcing.next().map(|it| {
                    let kind = FrameKind::Force { thunk: it.thunk, cost: meter - it.cost_before };
                    (kind, if state.model.is_credit() { it.cost_before } else { meter })
                }),
                Expr::Lazy { .. } => eager.next().map(|it| {
                    let cost = meter - it.cost_before;
                    (FrameKind::Lazy { thunk: it.thunk, cost }, it.cost_before)
                }),
                Expr::Spend { .. } => spending.next().map(|it| {
                    let kind = FrameKind::Spend { amount: it.amount, cost: meter - it.cost_before };
                    (kind, meter - it.covered(meter))
                }),
                _ => None,
            }
            .unwrap_or((FrameKind::Call, meter));
            meter = meter_outside;
            if !matches!(kind, FrameKind::Spend { .. }) {
                base -= at.depth as usize;
            }
            Frame { site, function: self.owner(site), kind, base }
        })
    }

    /// The function that the control stands in.
    pub fn function(&self) -> FunctionId {
        self.owner(self.state.control)
    }

    /// The innermost environment. Before the first step, that is the arguments.
    pub fn environment(&self) -> &[Value] {
        &self.state.slots(&self.code)[self.state.environment.base..]
    }

    fn owner(&self, term: TermId) -> FunctionId {
        self.code.owner(term).expect("a state holds only terms that have a place")
    }

    /// The calls of `inline fn`s that a term stands inside, innermost first.
    pub fn inlined_calls(&self, term: TermId) -> impl Iterator<Item = (&str, Span)> {
        self.program().scope(term).filter_map(|binding| match binding.meaning {
            Meaning::Inlined(call) => Some((binding.name.as_str(), call)),
            _ => None,
        })
    }

    /// The variables in scope at the control, oldest first.
    pub fn variables(&self) -> Vec<Variable> {
        without_shadowed(self.named_at(self.state.control, self.state.environment.base))
    }

    /// The variables in scope at one of this state's frames, oldest first.
    pub fn variables_at(&self, frame: &Frame) -> Vec<Variable> {
        without_shadowed(self.named_at(frame.site, frame.base))
    }

    /// What a fork sees: the `let`s of `main`'s outermost block so far, then the variables in scope.
    pub fn visible_variables(&self) -> Vec<Variable> {
        let state = &self.state;
        let entry = state.frames.first().copied().unwrap_or(state.control);
        let outermost = self.program().scope(entry).filter_map(|binding| match binding.meaning {
            Meaning::Outermost(atom) => {
                Some((binding.name.as_str(), read(&state.environment.slots, 0, atom)))
            }
            _ => None,
        });
        let here = (state.control, state.environment.base);
        let (term, base) = self.stand_in().map_or(here, |(_, frame)| (frame.site, frame.base));
        without_shadowed(self.named_at(term, base).chain(outermost))
    }

    fn named_at(&self, term: TermId, base: usize) -> impl Iterator<Item = (&str, Value)> {
        self.program().scope(term).map_while(move |binding| match binding.meaning {
            Meaning::Local(atom) | Meaning::Outermost(atom) => {
                Some((binding.name.as_str(), read(&self.state.environment.slots, base, atom)))
            }
            Meaning::Inlined(_) => None,
        })
    }

    /// The cells that the variables, the stack or the result reach through values, thunks'
    /// arguments and heirs. The result of a thunk that is not yet accessed is not reached.
    pub fn live_cells(&self) -> CellSet {
        let Some(result) = self.result() else {
            return self.state.reachable(&self.code, Locked::Leave).cells;
        };
        let named: Vec<_> =
            self.named_at(self.state.control, self.state.environment.base).collect();
        let mut walk = Walk::new(self.heap(), Locked::Leave);
        walk.visit(
            named.iter().map(|(_, value)| value).chain([result]).chain(self.heap().globals()),
        );
        walk.cells
    }
}

/// Takes names innermost first, and gives the visible ones outermost first.
pub(super) fn without_shadowed<'a>(names: impl Iterator<Item = (&'a str, Value)>) -> Vec<Variable> {
    let mut seen = FxHashSet::default();
    let visible = names.filter(|(name, _)| seen.insert(*name));
    let mut variables: Vec<_> =
        visible.map(|(name, value)| Variable { name: name.to_owned(), value }).collect();
    variables.reverse();
    variables
}
