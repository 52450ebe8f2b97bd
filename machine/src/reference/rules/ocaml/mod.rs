//! What OCaml adds to the paper's calculus: exceptions, top-level values, and free operations.
//!
//! A judgement may now end in `raise v` in place of a value. Each rule of the paper passes that on
//! from a premise, with the costs so far, except the rules for thunks.

mod application;
mod comparison;
mod primitives;
mod sequences;
mod state;

use crate::core::{Form, OcamlForm, Shape, Thrown};
use crate::reference::evaluator::Evaluator;
use crate::reference::heap::Call;
use crate::reference::judgement::{Expression, Halt, Paid, Result};
use crate::value::Value;

impl Evaluator<'_> {
    /// ```text
    /// ────────────────────────── (raise)
    /// Γ : raise v ⇓₀ Γ : raise v
    /// ```
    pub fn raise(&self, v: Value) -> Result<Paid> {
        Err(Box::new(Halt::Raised(Paid::free(v), None)))
    }

    /// ```text
    /// Γ : e ⇓ₖ Δ : raise v     v is of this kind
    /// ────────────────────────────────────────── (catch)
    /// Γ : catch e ⇓ₖ Δ : Raised v
    /// ```
    /// Otherwise it ends as e does.
    pub fn catch(&mut self, e: Expression, kind: Thrown) -> Result<Paid> {
        let ending = self.evaluate(e);
        self.caught(ending, Some(kind))
    }

    /// Turns `raise v` into the value `Raised v`. A thunk's body does so for every kind.
    pub fn caught(&mut self, ending: Result<Paid>, only: Option<Thrown>) -> Result<Paid> {
        ending.or_else(|halt| match *halt {
            Halt::Raised(Paid { cost, value: v }, _)
                if only.is_none_or(|kind| kind == self.kind_of_raised(&v)) =>
            {
                Ok(Paid { cost, value: self.node(Shape::RAISED, &[v]) })
            }
            _ => Err(halt),
        })
    }

    fn kind_of_raised(&self, v: &Value) -> Thrown {
        match self.form(v) {
            Some(Form::Ocaml(OcamlForm::Unsupported { .. })) => Thrown::Unsupported,
            _ => Thrown::Exception,
        }
    }

    /// ```text
    /// the body of a is running
    /// ──────────────────────────────────────── (undefined)
    /// Γ : force a ⇓₀ Γ : Raised Lazy.Undefined
    /// ```
    pub fn force_undefined(&mut self) -> Paid {
        Paid::free(self.node(Shape::RAISED, &[Value::Constant(Shape::LAZY_UNDEFINED)]))
    }

    /// ```text
    /// Γ : F v ⇓ₖ Δ : w     F runs the top-level definitions
    /// ───────────────────────────────────────────────────── (definitions)
    /// Γ : F v ⇓₀ Δ : w
    /// ```
    pub fn definitions(&mut self, call: &Call) -> Result<Paid> {
        Ok(Paid::free(self.evaluate_call(call)?.value))
    }
}
