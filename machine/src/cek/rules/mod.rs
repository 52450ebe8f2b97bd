//! The transitions. Each is one function, under a line that gives it, and [`select`] chooses among
//! them. A big-step rule with a body takes two: one to begin the body, and one at its end.
//!
//! | Notation | Meaning |
//! | --- | --- |
//! | ⟨e, K⟩ | The control e, with the frames K waiting for its value. `f :: K` has f on top. |
//! | → ⟨w, K⟩ | The value w goes to the `let` around the term, in the same step: [`State::bind`]. |
//! | k, k′ | The costs so far, `cost` and `paid`. They are running totals: the paper's k for a body is what k has gained since the body began, called l here. |
//! | a ↦ₙ hv | The cell at a, with n credits, or a debit of n. |
//!
//! A transition checks everything before it changes anything, so a stuck step leaves the state as
//! it was.

mod application;
mod arithmetic;
mod assertions;
mod banker;
mod calls;
mod comparison;
mod credit;
mod credit_inheritance;
mod data;
mod debit;
mod exceptions;
mod look_ahead;
mod primitives;
mod runtime;
mod select;
mod sequences;
mod state;
mod thunks;

pub(super) use primitives::is_same;

use super::code::Instruction;
use super::state::State;
use super::stuck::Problem;
use super::{Cell, Code, Step};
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
    /// The next step needs a look at the limits, and then [`State::room`] bytes.
    Room,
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

#[cold]
fn code_of_character(code: &Code, value: &Value) -> Rule<i64> {
    let character =
        value.shape().and_then(|it| it.as_char()).filter(|_| code.program().may_have_state());
    character.map(i64::from).ok_or_else(|| expected("an integer", value.clone()))
}

/// Only a pointer from another heap leads nowhere.
#[cold]
fn dangling(pointer: Pointer) -> Pause {
    expected("a cell of this heap", Value::Pointer(pointer))
}

impl State {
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

    /// An integer, or with state also a character, which `Obj.magic` lets stand for its code.
    #[inline(always)]
    fn number(&self, code: &Code, atom: &Atom) -> Rule<i64> {
        match *atom {
            Atom::Slot(slot) => match self.environment.slot(slot) {
                Value::Int(number) => Ok(*number),
                other => code_of_character(code, other),
            },
            Atom::Int(number) => Ok(number),
            Atom::Constant(shape) => code_of_character(code, &Value::Constant(shape)),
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
