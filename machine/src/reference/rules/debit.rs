//! Debits (Section 5.1) and debit inheritance (Section 5.3).
//!
//! ⇓(k, k′) does k work and pays off k′ debits. `a ↦ₙ memo[F v] w` is an unaccessed thunk that owes
//! n. It remembers its call and the cells that its body made, for erasure.

use crate::reference::evaluator::Evaluator;
use crate::reference::heap::{Call, Cell};
use crate::reference::judgement::{Costs, Paid, Result, stuck};
use crate::value::{Pointer, Value};
use crate::{Cost, Reason};

impl Evaluator<'_> {
    /// ```text
    /// Γ : F v ⇓(k₁ + k₂, k′) Δ : w     a ∉ dom(Γ)
    /// ─────────────────────────────────────────────────────── (lazy)
    /// Γ : lazy F v ⇓(k₁, k′) Δ, a ↦ₖ₂ memo[F v] w : a
    /// ```
    /// The program bounds k₁ with `inherit`. Without inheritance, k₁ = 0. The paper writes
    /// a ∉ dom(Γ); the address is new to Δ too. Its superscript Δ∖Γ on the memo serves only erasure,
    /// which the laws do.
    pub fn lazy_debit(&mut self, call: Call, inherit_at_most: Cost) -> Result<Paid> {
        let a = self.reserve_thunk(&call);
        let Paid { cost, value: w } = self.evaluate_thunk(a.address, &call)?;
        let k1 = cost.work.min(inherit_at_most);
        let k2 = cost.work - k1;
        let a = self.store_unaccessed(a, k2, call, w);
        Ok(Paid { cost: Costs { work: k1, ..cost }, value: Value::Pointer(a) })
    }

    /// ```text
    /// n ≤ 0
    /// ─────────────────────────────────────────────────────────── (force)
    /// Γ, a ↦ₙ memo[F v] w : force a ⇓(0, 0) Γ, a ↦ memo w : w
    /// ```
    pub fn force_debit(&mut self, a: Pointer, n: Cost, w: Value) -> Result<Paid> {
        if n > 0 {
            return stuck(Reason::UnpaidDebit, format!("{a} is forced while it still owes {n}"));
        }
        self.heap.set(a, Cell::Memo(w.clone()));
        Ok(Paid::free(w))
    }

    /// ```text
    /// hv = memo[F v] w
    /// ────────────────────────────────────────────────── (save)
    /// Γ, a ↦ₙ hv : save m a ⇓(0, m) Γ, a ↦ₙ₋ₘ hv : a
    /// ```
    pub fn save_debit(&mut self, m: Cost, a: Pointer) -> Paid {
        self.heap.reduce_debit(a, m);
        Paid { cost: Costs { work: 0, payments: m }, value: Value::Pointer(a) }
    }

    /// ```text
    /// a ↦ memo w ∈ Γ
    /// ────────────────────────── (waste)
    /// Γ : save m a ⇓(0, m) Γ : a
    /// ```
    pub fn waste_debit(&self, m: Cost, a: Pointer) -> Paid {
        Paid { cost: Costs { work: 0, payments: m }, value: Value::Pointer(a) }
    }
}
