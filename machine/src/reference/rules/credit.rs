//! Credit passing (Section 4.1): a thunk's credits pay for its body, and for nothing else.

use crate::reference::evaluator::Evaluator;
use crate::reference::heap::Cell;
use crate::reference::judgement::{Paid, Result, stuck};
use crate::value::{Pointer, Value};
use crate::{Cost, Reason};

impl Evaluator<'_> {
    /// ```text
    /// ───────────────────────────────────────────────────────── (save)
    /// Γ, a ↦ₙ lazy F v : save m a ⇓ₘ Γ, a ↦ₙ₊ₘ lazy F v : a
    /// ```
    pub fn save_credit(&mut self, m: Cost, a: Pointer) -> Paid {
        self.heap.add_credits(a, m);
        Paid::costing(m, Value::Pointer(a))
    }

    /// ```text
    /// a ↦ memo v ∈ Γ
    /// ───────────────────── (waste)
    /// Γ : save m a ⇓ₘ Γ : a
    /// ```
    pub fn waste_credit(&self, m: Cost, a: Pointer) -> Paid {
        Paid::costing(m, Value::Pointer(a))
    }

    /// ```text
    /// Γ : F v ⇓ₖ Δ : w     k ≤ n
    /// ─────────────────────────────────────────────────── (force)
    /// Γ, a ↦ₙ lazy F v : force a ⇓₀ Δ, a ↦ memo w : w
    /// ```
    pub fn force_credit(&mut self, a: Pointer) -> Result<Paid> {
        let (call, n) = (self.heap.take_thunk(a), self.heap.take_credits(a));
        let Paid { cost: k, value: w } = self.evaluate_thunk(a, &call)?;
        if k.work > n {
            return no_credits(a, n, k.work);
        }
        self.heap.set(a, Cell::Memo(w.clone()));
        Ok(Paid::free(w))
    }
}

pub(super) fn no_credits<T>(thunk: Pointer, holds: Cost, needs: Cost) -> Result<T> {
    stuck(Reason::NoCredits, format!("the body of {thunk} costs {needs}, and it holds {holds}"))
}
