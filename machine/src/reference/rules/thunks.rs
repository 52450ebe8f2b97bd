//! Thunks in the real model (Section 2.2). The other models keep these rules unless they give
//! their own.

use crate::reference::evaluator::Evaluator;
use crate::reference::heap::{Call, Cell};
use crate::reference::judgement::{Paid, Result};
use crate::value::{Pointer, Value};

impl Evaluator<'_> {
    /// ```text
    /// F ∈ 𝓕     a ∉ dom(Γ)
    /// ───────────────────────────────────── (lazy)
    /// Γ : lazy F v ⇓₀ Γ, a ↦ lazy F v : a
    /// ```
    /// In the models with credits, the new thunk holds none.
    pub fn lazy(&mut self, call: Call) -> Paid {
        let a = self.heap.allocate(Cell::Lazy(Box::new(call)));
        Paid::free(Value::Pointer(a))
    }

    /// ```text
    /// Γ : F v ⇓ₖ Δ : w
    /// ────────────────────────────────────────────────── (force)
    /// Γ, a ↦ lazy F v : force a ⇓ₖ Δ, a ↦ memo w : w
    /// ```
    pub fn force(&mut self, a: Pointer) -> Result<Paid> {
        let call = self.heap.take_thunk(a);
        let Paid { cost: k, value: w } = self.evaluate_thunk(a, &call)?;
        self.heap.set(a, Cell::Memo(w.clone()));
        Ok(Paid { cost: k, value: w })
    }

    /// ```text
    /// a ∉ dom(Γ)
    /// ───────────────────────────────── (memo)
    /// Γ : memo v ⇓₀ Γ, a ↦ memo v : a
    /// ```
    pub fn memo(&mut self, v: Value) -> Paid {
        let a = self.heap.allocate(Cell::Memo(v));
        Paid::free(Value::Pointer(a))
    }

    /// ```text
    /// a ↦ memo v ∈ Γ
    /// ──────────────────── (recall)
    /// Γ : force a ⇓₀ Γ : v
    /// ```
    pub fn recall(&self, v: &Value) -> Paid {
        Paid::free(v.clone())
    }
}
