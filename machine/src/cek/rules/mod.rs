//! The transitions, a function for each rule.
//!
//! A rule checks everything before it changes anything, so a stuck step leaves the state as it was.

mod application;
mod assertions;
mod calls;
mod comparison;
mod credits;
mod data;
mod debits;
mod exceptions;
mod inheritance;
mod primitives;
mod thunks;

pub(super) use assertions::{ASSERTION_BYTES, Assertion};

use super::code::Instruction;
use super::state::State;
use super::stuck::Problem;
use super::{Cell, Code, Observer, Step};
use crate::Cost;
use crate::core::{Atom, Expr, TermId};
use crate::value::{Pointer, Value};

/// Why the hot loop stops early.
pub(super) enum Pause {
    /// The step just taken ended the evaluation.
    Finished,
    Stuck(Box<Problem>),
    /// The next step is an assertion.
    Assertion,
    /// The next step is a `pass` that must find out what its thunk will still spend.
    LookAhead,
}

impl From<Problem> for Pause {
    #[cold]
    fn from(problem: Problem) -> Pause {
        Pause::Stuck(Box::new(problem))
    }
}

type Rule<T = Step> = Result<T, Pause>;

#[cold]
fn expected(what: &'static str, found: Value) -> Pause {
    Problem::Expected { what, found }.into()
}

/// Only a pointer from another heap leads nowhere.
#[cold]
fn dangling(pointer: Pointer) -> Pause {
    expected("a cell of this heap", Value::Pointer(pointer))
}

impl State {
    /// Applies the one rule that fits the control.
    #[inline(always)]
    pub(super) fn apply_rule(
        &mut self,
        code: &Code,
        at: &Instruction,
        observer: &mut impl Observer,
    ) -> Rule<()> {
        let term = self.control;
        // Each arm reports its own step, so that an observer is specialised to the rule.
        macro_rules! report {
            ($step:expr) => {{
                let step = $step;
                observer.step(term, step)
            }};
        }
        match &at.expr {
            Expr::Value(atom) if at.is_last => return self.end_body(code, *atom, observer),
            Expr::Value(atom) => report!(self.value(at, *atom)),
            Expr::Build { shape, fields } => report!(self.build(at, *shape, fields)?),
            Expr::Unary { operator, operand } => report!(self.unary(at, *operator, *operand)?),
            Expr::Binary { operator, left, right } => {
                report!(self.binary(at, *operator, left, right)?);
            }
            Expr::Case { scrutinee, arms, otherwise } => {
                report!(self.case(at, scrutinee, arms, *otherwise));
            }
            Expr::If { comparison, left, right, then, otherwise } => {
                report!(self.branch(*comparison, left, right, *then, *otherwise)?);
            }
            Expr::Fail { failure, value } => {
                return Err(Problem::Failed(*failure, self.environment.read(*value)).into());
            }
            Expr::Call { function, arguments } => {
                report!(self.call(code, at, *function, arguments))
            }
            Expr::Apply { closure, arguments } => report!(self.app(code, at, *closure, arguments)?),
            Expr::Fold(value) => report!(self.fold(at, *value)),
            Expr::Unfold(cell) => report!(self.unfold(at, cell)?),
            Expr::Memo(value) => report!(self.memo(at, *value)),
            Expr::Lazy { function, arguments, inherit } => {
                report!(self.lazy(code, at, *function, arguments, inherit)?);
            }
            Expr::Force(thunk) => report!(self.force(code, at, thunk)?),
            Expr::Save { amount, cell } => report!(self.save(at, amount, cell)?),
            Expr::Spend { amount, cell, body } => report!(self.spend(amount, cell, *body)?),
            Expr::Pass(heir) => report!(self.pass(code, at, heir)?),
            Expr::Assert(body) => report!(self.inner_assert(at, *body)?),
            Expr::Probe { cell, probe } => report!(self.probe(at, cell, probe)?),
            Expr::Primitive { primitive, operands } => {
                report!(self.primitive(code, at, primitive, operands)?)
            }
            Expr::Catch { body, .. } => report!(self.catch(*body)),
            Expr::Raise(exception) => report!(self.raise(code, at, *exception)?),
            Expr::Enter { closure, arguments } => {
                report!(self.enter(code, at, *closure, *arguments)?)
            }
            Expr::Let { .. } => unreachable!("loading replaces each `Let` by its first step"),
        }
        Ok(())
    }

    /// Gives the value that ends a body to the term that waits for it.
    #[inline(always)]
    fn end_body(&mut self, code: &Code, atom: Atom, observer: &mut impl Observer) -> Rule<()> {
        let (term, value) = (self.control, self.environment.read(atom));
        let Some(&site) = self.frames.last() else {
            self.result = Some(value);
            observer.step(term, Step::Return);
            return Err(Pause::Finished);
        };
        let site = code.at(site);
        match site.expr {
            Expr::Force(_) => observer.step(term, self.update(site, value)?),
            Expr::Lazy { .. } => observer.step(term, self.owe(site, value)?),
            Expr::Spend { .. } => observer.step(term, self.settle(site, value)),
            Expr::Assert(_) => self.end_assertion(site, value)?,
            _ => {
                self.return_to(site, value);
                observer.step(term, Step::Return);
            }
        }
        Ok(())
    }

    /// The expression that a problem at this control is best shown at.
    pub(super) fn blamed_term(&self, problem: &Problem) -> TermId {
        match (problem, self.frames.last()) {
            (Problem::False(_), Some(&assertion)) => assertion,
            _ => self.control,
        }
    }

    #[inline(always)]
    fn integer(&self, atom: &Atom) -> Rule<i64> {
        match *atom {
            Atom::Slot(slot) => match self.environment.slot(slot) {
                Value::Int(number) => Ok(*number),
                other => Err(expected("an integer", other.clone())),
            },
            Atom::Int(number) => Ok(number),
            Atom::Constant(shape) => Err(expected("an integer", Value::Constant(shape))),
        }
    }

    #[inline(always)]
    fn amount(&self, atom: &Atom) -> Rule<Cost> {
        match self.integer(atom)? {
            amount @ 0.. => Ok(amount.into()),
            negative => Err(expected("an amount of 0 or more", Value::Int(negative))),
        }
    }

    #[inline(always)]
    fn pointer(&self, atom: &Atom, what: &'static str) -> Rule<Pointer> {
        if let Atom::Slot(slot) = *atom
            && let Value::Pointer(pointer) = *self.environment.slot(slot)
        {
            return Ok(pointer);
        }
        Err(expected(what, self.environment.read(*atom)))
    }

    #[inline(always)]
    fn cell(&self, pointer: Pointer) -> Rule<&Cell> {
        self.heap.get(pointer).ok_or_else(|| dangling(pointer))
    }

    #[inline(always)]
    fn cell_mut(&mut self, pointer: Pointer) -> Rule<&mut Cell> {
        self.heap.get_mut(pointer).ok_or_else(|| dangling(pointer))
    }
}
