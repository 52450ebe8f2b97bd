//! The parts of a judgement Γ : e ⇓ₖ Δ : w. The heaps Γ and Δ are the evaluator's own heap, before
//! and after a rule.

use std::ops::Add;

use crate::core::TermId;
use crate::source::Span;
use crate::value::Value;
use crate::{Cost, Reason};

/// e: a term with values for its variables. The paper substitutes them; here they are looked up.
#[derive(Clone, Copy)]
pub(super) struct Expression {
    pub term: TermId,
    /// Where its function's variables begin on the stack of variables.
    pub environment: usize,
}

impl Expression {
    pub fn subterm(self, term: TermId) -> Expression {
        Expression { term, ..self }
    }

    /// As the last premise of a rule that costs `extra` more than it.
    pub fn plus(self, extra: Costs) -> LastPremise {
        LastPremise { expression: self, extra }
    }
}

/// The subscripts of ⇓.
#[derive(Clone, Copy, Debug)]
pub(super) struct Costs {
    /// k. Under the debit models it is the unshared cost.
    pub work: Cost,
    /// k′, the debits paid off. It is 0 under the other models.
    pub payments: Cost,
}

impl Costs {
    pub const ZERO: Costs = Costs::work(0);

    pub const fn work(work: Cost) -> Costs {
        Costs { work, payments: 0 }
    }
}

impl Add for Costs {
    type Output = Costs;

    fn add(self, other: Costs) -> Costs {
        Costs { work: self.work + other.work, payments: self.payments + other.payments }
    }
}

/// ⇓ₖ w: a value, and what it cost.
#[derive(Debug)]
pub(super) struct Paid {
    pub cost: Costs,
    pub value: Value,
}

impl Paid {
    pub fn free(value: Value) -> Paid {
        Paid { cost: Costs::ZERO, value }
    }

    pub fn costing(work: Cost, value: Value) -> Paid {
        Paid { cost: Costs::work(work), value }
    }
}

/// Says that a rule ends in the heap and value of its last premise, at that premise's cost plus
/// `extra`. The rule returns the premise and the evaluator derives it, so a loop takes no stack.
pub(super) struct LastPremise {
    pub expression: Expression,
    pub extra: Costs,
}

/// What a rule gives.
pub(super) enum Conclusion {
    Reached(Paid),
    SameAs(LastPremise),
}

/// Why a derivation ends without a value.
#[derive(Debug)]
pub(super) enum Halt {
    /// `raise v`, with the costs so far, and the first place in the user's files that it has left.
    Raised(Paid, Option<Span>),
    Stuck(Reason, String),
    Limit(String),
    /// The limit that an array or a string would pass, and the first place in the user's files.
    TooLarge(String, Option<Span>),
    Interrupted,
}

impl Halt {
    /// The same, on leaving a term at `place`, after premises that cost this much.
    pub fn after(mut self: Box<Self>, earlier: Costs, place: Option<Span>) -> Box<Halt> {
        match &mut *self {
            Halt::Raised(paid, first_place) => {
                *first_place = first_place.or(place);
                paid.cost = earlier + paid.cost;
            }
            Halt::TooLarge(_, first_place) => *first_place = first_place.or(place),
            _ => {}
        }
        self
    }
}

pub(super) type Result<T> = std::result::Result<T, Box<Halt>>;

/// No rule applies.
pub(super) fn stuck<T>(reason: Reason, message: impl Into<String>) -> Result<T> {
    Err(Box::new(Halt::Stuck(reason, message.into())))
}
