//! Credit inheritance (Section 4.3): credit passing, in which a body may name an heir.
//!
//! The paper writes the heir above the arrow, ⇓ʰ, and its (let) allows a body one heir at most.
//! Here the heir is kept with the innermost running body, and (pass) checks that condition.

use super::credit::no_credits;
use crate::reference::evaluator::Evaluator;
use crate::reference::heap::Cell;
use crate::reference::judgement::{Paid, Result, stuck};
use crate::value::{Pointer, Value};
use crate::{Cost, Reason};

impl Evaluator<'_> {
    /// ```text
    /// Γ : save m h ⇓ₘ Δ : v
    /// ───────────────────── (pass)
    /// Γ : pass h ⇓ₘʰ Δ : v
    /// ```
    /// The rule leaves m open, and only one m gives k = n in (force): the thunk's credits, less
    /// what the rest of its body costs. So a second `pass` to the same heir moves 0.
    pub fn pass(&mut self, h: Pointer) -> Result<Paid> {
        let Some(body) = self.bodies.innermost() else {
            return stuck(Reason::BadHeir, "`pass` is outside any thunk");
        };
        let (a, n) = (body.thunk, body.credits);
        let m = match body.heir.replace(h) {
            None => match self.cost_without_pass(a)? {
                k if k <= n => n - k,
                k => return no_credits(a, n, k),
            },
            Some(heir) if heir == h => 0,
            Some(heir) => {
                return stuck(
                    Reason::BadHeir,
                    format!("{a} passes to {h}, but its heir is {heir}"),
                );
            }
        };
        self.select_save(m, h)
    }

    /// ```text
    /// Γ : F v ⇓ₖʰ Δ : w     k = n
    /// ──────────────────────────────────────────────────── (force)
    /// Γ, a ↦ₙ lazy F v : force a ⇓₀ Δ, a ↦ₕ memo w : w
    /// ```
    /// A body that names no heir follows the (force) of credit passing, with k ≤ n.
    pub fn force_with_heir(&mut self, a: Pointer) -> Result<Paid> {
        let (call, n) = (self.heap.take_thunk(a), self.heap.take_credits(a));
        let (Paid { cost: k, value: w }, heir) = self.evaluate_body(a, n, &call)?;
        match heir {
            Some(h) if k.work == n => self.heap.set_heir(a, h),
            None if k.work <= n => {}
            _ => return no_credits(a, n, k.work),
        }
        self.heap.set(a, Cell::Memo(w.clone()));
        Ok(Paid::free(w))
    }

    /// ```text
    /// Γ : save m h ⇓ₘ Δ : v
    /// ─────────────────────────────────────────────────── (inherit)
    /// Γ, a ↦ₕ memo w : save m a ⇓ₘ Δ, a ↦ₕ memo w : a
    /// ```
    /// If h has an heir too, the premise is (inherit) again. So go straight to the last heir.
    pub fn inherit(&mut self, m: Cost, a: Pointer) -> Result<Paid> {
        let h = self.last_heir(a)?;
        self.select_save(m, h)?;
        Ok(Paid::costing(m, Value::Pointer(a)))
    }
}
