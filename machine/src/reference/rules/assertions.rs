//! Assertions and their probes, which the paper does not have.

use crate::core::Probe;
use crate::reference::dry_run::Purpose;
use crate::reference::evaluator::Evaluator;
use crate::reference::heap::{Cell, usable};
use crate::reference::judgement::{Expression, Paid, Result, stuck};
use crate::value::{Pointer, Value};
use crate::{Cost, Model, Reason};

impl Evaluator<'_> {
    /// ```text
    /// Γ : e ⇓ₖ Δ : true, by the rules of the real model
    /// ───────────────────────────────────────────────── (assert)
    /// Γ : assert e ⇓₀ Γ : ()
    /// ```
    pub fn assert(&mut self, e: Expression) -> Result<Paid> {
        let verdict = self.dry_run(Purpose::Assertion, |this| this.evaluate(e))?.value;
        match verdict.as_bool() {
            Some(true) => Ok(Paid::free(Value::UNIT)),
            Some(false) => stuck(Reason::Assertion, "an assertion is false"),
            None => self.bad_value("`assert` needs a boolean, found", &verdict),
        }
    }

    /// `has_credits(a, n)`, `owes_at_most(a, n)` and `is_forced(a)` read the heap as the innermost
    /// assertion found it, by the run's own model. All three hold of a cell that it made.
    pub fn probe(&self, probe: Probe, a: Pointer, n: Cost) -> Result<bool> {
        if self.dry_run_purpose() != Some(Purpose::Assertion) {
            let message = format!("only an assertion may ask about the state of {a}");
            return stuck(Reason::BadValue, message);
        }
        if self.heap.is_newer_than_checkpoint(a) {
            return Ok(true);
        }
        let cell = usable(a, self.heap.at_checkpoint(a))?;
        Ok(match (probe, cell) {
            (Probe::IsForced, _) => !matches!(cell, Cell::Lazy(_) | Cell::Unaccessed(_)),
            _ if self.may_have_skipped_saves_on(a) => true,
            (Probe::HasCredits(_), _) if self.model == Model::Banker => self.heap.credits(a) >= n,
            (Probe::HasCredits(_), Cell::Lazy(_)) if self.model.is_credit() => {
                self.heap.credits(a) >= n
            }
            (Probe::OwesAtMost(_), Cell::Unaccessed(thunk)) => thunk.debit <= n,
            _ => true,
        })
    }
}
