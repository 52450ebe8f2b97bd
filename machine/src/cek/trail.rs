//! Finds where a value was built, by following it backwards through the steps that moved it.
//!
//! Values do not know their origins, so this is a dynamic slice: a run is taken again, and each
//! step's term says which slot, field or cell it filled from which other.

use std::collections::VecDeque;

use super::{Code, Machine, Step};
use crate::Limits;
use crate::core::{Atom, Expr, Primitive, TermId};
use crate::value::Pointer;

/// A value that was built longer ago than this is not found.
const MOST_STEPS: u64 = 500_000;

/// The latest steps of some evaluations on one heap.
#[derive(Default)]
pub(super) struct Trail {
    steps: VecDeque<Taken>,
    /// For each argument of each evaluation, the earlier evaluation whose result it is.
    arguments: Vec<Vec<Option<usize>>>,
}

struct Taken {
    at: Occurrence,
    step: Step,
    /// The innermost frame before the step.
    waiting: Option<TermId>,
    /// Where the innermost environment starts, before the step and after it.
    bases: (usize, usize),
}

/// One step, with its term.
#[derive(Clone, Copy)]
pub(super) struct Occurrence {
    pub term: TermId,
    pub evaluation: usize,
    pub step: u64,
}

pub(super) struct Provenance {
    pub built: Occurrence,
    /// Where it was first put into a field, on the way by which it came.
    pub stored: Option<Occurrence>,
    /// Whether it was built by the same call that uses it.
    pub is_local: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Location {
    /// Counted from the bottom of the stack.
    Slot(usize),
    Content(Pointer),
    Argument(Pointer, usize),
    Global(u32),
    Result(usize),
}

/// What a step filled a location with.
enum Filling<'a> {
    Copy(Atom),
    Field(Atom, usize),
    From(Location),
    Node(&'a [Atom]),
    New,
    Unknown,
}

impl Trail {
    /// Starts the next evaluation, and gives its number.
    pub fn begin(&mut self, arguments: Vec<Option<usize>>) -> usize {
        self.arguments.push(arguments);
        self.arguments.len() - 1
    }

    /// Takes one step of the present evaluation, unless that has ended.
    pub fn step(&mut self, machine: &mut Machine, limits: &Limits) -> Option<(TermId, Step)> {
        let (term, before) = (machine.control(), machine.state.environment.base);
        let waiting = machine.state.frames.last().copied();
        let step = machine.step(limits).ok()?;
        if self.steps.len() as u64 == MOST_STEPS {
            self.steps.pop_front();
        }
        let at = Occurrence { term, evaluation: self.arguments.len() - 1, step: machine.steps() };
        let bases = (before, machine.state.environment.base);
        self.steps.push_back(Taken { at, step, waiting, bases });
        Some((term, step))
    }

    /// Runs the present evaluation from its start to the state `end`, and finds where the value in
    /// a slot of that state comes from.
    pub fn find(
        mut self,
        start: &Machine,
        end: &Machine,
        slot: u32,
        limits: &Limits,
    ) -> Option<Provenance> {
        let mut machine = start.clone();
        if let Some(forgotten @ 1..) = (end.steps() - start.steps()).checked_sub(MOST_STEPS) {
            machine.skip(forgotten, limits);
        }
        while machine.steps() < end.steps() {
            self.step(&mut machine, limits)?;
        }
        self.follow_back(end.code(), Location::Slot(end.state.environment.base + slot as usize))
    }

    fn follow_back(&self, code: &Code, mut wanted: Location) -> Option<Provenance> {
        // The value is in these fields of what is at `wanted`, innermost first.
        let mut fields = Vec::new();
        let (mut evaluation, mut stored, mut is_local) = (self.arguments.len() - 1, None, true);
        for taken in self.steps.iter().rev() {
            if let (Location::Slot(slot), true) = (wanted, taken.at.evaluation != evaluation) {
                wanted = Location::Result((*self.arguments[evaluation].get(slot)?)?);
            }
            evaluation = taken.at.evaluation;
            let Some(filling) = taken.fills(wanted, code) else { continue };
            is_local &= taken.step.enters().is_none() && !taken.step.leaves();
            let built = Provenance { built: taken.at, stored, is_local };
            let atom = match filling {
                Filling::Copy(atom) => atom,
                Filling::Field(atom, position) => {
                    fields.push(position);
                    atom
                }
                Filling::From(location) => {
                    wanted = location;
                    continue;
                }
                Filling::Node(_) | Filling::New if fields.is_empty() => return Some(built),
                Filling::Node(parts) => {
                    stored = if fields.len() == 1 { Some(taken.at) } else { stored };
                    *parts.get(fields.pop()?)?
                }
                Filling::New | Filling::Unknown => return None,
            };
            let Atom::Slot(slot) = atom else { return fields.is_empty().then_some(built) };
            wanted = Location::Slot(taken.bases.0 + slot as usize);
        }
        None
    }
}

impl Taken {
    /// `None` if the step leaves that location alone.
    fn fills<'a>(&self, location: Location, code: &'a Code) -> Option<Filling<'a>> {
        let expr = &code.at(self.at.term).expr;
        let operand = |position| expr.atoms().get(position).copied();
        let copy = |position| operand(position).map_or(Filling::Unknown, Filling::Copy);
        match (location, self.step, expr) {
            (Location::Slot(slot), ..) => self.fills_slot(slot, code),
            (Location::Content(_), _, Expr::Raise(_)) => None,
            (
                Location::Content(wanted),
                Step::Fold { cell }
                | Step::Memo { cell }
                | Step::Update { cell, .. }
                | Step::Owe { cell, .. },
                _,
            ) => (cell == wanted).then(|| copy(0)),
            (Location::Argument(wanted, position), Step::Lazy { cell, .. }, _) => {
                (cell == wanted).then(|| copy(position))
            }
            (Location::Global(wanted), _, Expr::Primitive { primitive, .. }) => {
                (*primitive == Primitive::Define(wanted)).then(|| copy(0))
            }
            (Location::Result(wanted), ..) => (self.at.evaluation == wanted).then(|| copy(0)),
            _ => None,
        }
    }

    fn fills_slot<'a>(&self, slot: usize, code: &'a Code) -> Option<Filling<'a>> {
        let (at, (before, after)) = (code.at(self.at.term), self.bases);
        // A step changes no slot of a function that still waits afterwards.
        let slot = slot.checked_sub(after)?;
        let cell = self.step.cells().next();
        Some(match &at.expr {
            _ if self.step.enters().is_some() => match (&at.expr, cell) {
                (Expr::Apply { closure, arguments }, _) if slot >= arguments.len() => {
                    Filling::Field(*closure, slot - arguments.len())
                }
                (Expr::Call { .. } | Expr::Apply { .. } | Expr::Lazy { .. }, _) => {
                    Filling::Copy(*at.expr.atoms().get(slot)?)
                }
                (Expr::Force(_), Some(thunk)) => Filling::From(Location::Argument(thunk, slot)),
                _ => Filling::Unknown,
            },
            Expr::Raise(_) => Filling::Unknown,
            Expr::Value(result) if at.is_last => {
                (slot == code.at(self.waiting?).slot as usize).then_some(Filling::Copy(*result))?
            }
            Expr::Case { scrutinee, .. } => {
                Filling::Field(*scrutinee, slot.checked_sub(at.depth as usize)?)
            }
            Expr::If { .. } | Expr::Spend { .. } | Expr::Catch { .. } => return None,
            _ if before != after || slot != at.slot as usize => return None,
            Expr::Value(atom) | Expr::Save { cell: atom, .. } | Expr::Pass(atom) => {
                Filling::Copy(*atom)
            }
            Expr::Build { fields, .. } => Filling::Node(fields),
            Expr::Unfold(_) | Expr::Force(_) => Filling::From(Location::Content(cell?)),
            Expr::Unary { .. } | Expr::Binary { .. } => Filling::New,
            Expr::Fold(_) | Expr::Memo(_) | Expr::Lazy { .. } => Filling::New,
            Expr::Primitive { primitive, operands } => match primitive {
                Primitive::Global(number) => Filling::From(Location::Global(*number)),
                Primitive::Field(places) if places.iter().all(|it| it.1 == places[0].1) => {
                    Filling::Field(operands[0], places.first()?.1 as usize)
                }
                Primitive::String(_) => Filling::New,
                _ => Filling::Unknown,
            },
            _ => Filling::Unknown,
        })
    }
}
