//! The banker's method: credits on any cell, spent on any work.

use super::*;
use crate::cek::state::Spending;

impl State {
    /// (save): ⟨save m a, K⟩ → ⟨a, K⟩, k += m; a ↦ₙ hv becomes a ↦ₙ₊ₘ hv
    #[inline(always)]
    pub(super) fn save_banker(&mut self, at: &Instruction, m: Cost, a: Pointer) -> Rule {
        self.cell_mut(a)?.balance += m;
        self.cost += m;
        self.bind(at, Value::Pointer(a));
        Ok(Step::Save { cell: a, amount: m })
    }

    /// (spend): ⟨spend m from a on e, K⟩ → ⟨e, spend m :: K⟩ if m ≤ n; a ↦ₙ hv becomes a ↦ₙ₋ₘ hv
    pub(super) fn spend(&mut self, m: Cost, a: Pointer, e: TermId) -> Rule {
        let n = &mut self.cell_mut(a)?.balance;
        if m > *n {
            return Err(Problem::Overspent { cell: a, holds: *n, needs: m }.into());
        }
        *n -= m;
        self.push_spend(m, e);
        Ok(Step::Spend { cell: a, amount: m })
    }

    /// (spend), its end: ⟨w, spend m :: K⟩ → ⟨w, K⟩, k −= min(m, the body's cost)
    pub(super) fn end_spend(&mut self, site: &Instruction, w: Value) -> Step {
        let spending = self.pop_spend(site, w);
        let covered = spending.covered(self.cost);
        self.cost -= covered;
        Step::Settle { covered, wasted: spending.amount - covered }
    }

    /// Under `real`: ⟨spend m from a on e, K⟩ → ⟨e, spend 0 :: K⟩
    pub(super) fn spend_real(&mut self, e: TermId) -> Step {
        self.push_spend(0, e);
        Step::Skip
    }

    /// Under `real`: ⟨w, spend 0 :: K⟩ → ⟨w, K⟩
    pub(super) fn end_spend_real(&mut self, site: &Instruction, w: Value) -> Step {
        self.pop_spend(site, w);
        Step::Skip
    }

    /// The body runs in the same environment.
    fn push_spend(&mut self, amount: Cost, body: TermId) {
        self.spending.push(Spending { amount, cost_before: self.cost });
        self.frames.push(self.control);
        self.control = body;
    }

    fn pop_spend(&mut self, site: &Instruction, w: Value) -> Spending {
        self.frames.pop();
        self.bind(site, w);
        self.spending.pop().expect("a spend's frame has its amount")
    }
}
