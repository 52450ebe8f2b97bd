//! The banker's method (Section 3.1): credits on any cell, spent on any work.

use crate::reference::evaluator::Evaluator;
use crate::reference::judgement::{Expression, Paid, Result, stuck};
use crate::value::{Pointer, Value};
use crate::{Cost, Reason};

impl Evaluator<'_> {
    /// ```text
    /// ───────────────────────────────────────────── (save)
    /// Γ, a ↦ₙ hv : save m a ⇓ₘ Γ, a ↦ₙ₊ₘ hv : a
    /// ```
    pub fn save_banker(&mut self, m: Cost, a: Pointer) -> Paid {
        self.heap.add_credits(a, m);
        Paid::costing(m, Value::Pointer(a))
    }

    /// ```text
    /// Γ, a ↦ₙ hv : e ⇓ₖ Δ : w     n, m ≥ 0     l = max(k − m, 0)
    /// ────────────────────────────────────────────────────────── (spend)
    /// Γ, a ↦ₙ₊ₘ hv : spend m from a on e ⇓ₗ Δ : w
    /// ```
    pub fn spend_banker(&mut self, m: Cost, a: Pointer, e: Expression) -> Result<Paid> {
        let n = self.heap.credits(a) - m;
        if n < 0 {
            let message = format!("`spend` needs {m} from {a}, which holds {}", n + m);
            return stuck(Reason::NoCredits, message);
        }
        self.heap.set_credits(a, n);
        let Paid { cost: k, value: w } = self.evaluate(e)?;
        Ok(Paid::costing((k.work - m).max(0), w))
    }
}
