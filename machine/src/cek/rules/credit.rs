//! Credit passing: a thunk's credits pay for its body, and for nothing else.

use super::*;
use crate::cek::state::Forcing;
use crate::cek::{Content, Heir};

impl State {
    /// (save): ⟨save m a, K⟩ → ⟨a, K⟩, k += m; a ↦ₙ lazy F v becomes a ↦ₙ₊ₘ lazy F v
    #[inline(always)]
    pub(super) fn save_credit(&mut self, at: &Instruction, m: Cost, a: Pointer) -> Rule {
        self.cell_mut(a)?.balance += m;
        self.cost += m;
        self.bind(at, Value::Pointer(a));
        Ok(Step::Save { cell: a, amount: m })
    }

    /// (waste): ⟨save m a, K⟩ → ⟨a, K⟩, k += m, if a ↦ memo v
    #[inline(always)]
    pub(super) fn waste_credit(&mut self, at: &Instruction, m: Cost, a: Pointer) -> Step {
        self.cost += m;
        self.bind(at, Value::Pointer(a));
        Step::Waste { cell: a, amount: m }
    }

    /// (force), its end: ⟨w, force a :: K⟩ → ⟨w, K⟩, k −= l, if the body cost l ≤ n; a ↦ₙ becomes a ↦ memo w
    ///
    /// It begins in `thunks.rs`, as under every model that delays. If the body named an heir h,
    /// the cell is a ↦ₕ memo w, and (pass) has made l = n.
    #[inline(always)]
    pub(super) fn end_force_credit(&mut self, site: &Instruction, w: Value) -> Rule {
        let (Forcing { thunk: a, heir, .. }, l) = self.innermost_force();
        let cell = self.cell_mut(a)?;
        let n = cell.balance;
        if l > n {
            return Err(Problem::Underfunded { thunk: a, holds: n, needs: l }.into());
        }
        cell.balance = 0;
        cell.content = Content::Memo { value: w.clone(), heir: heir.map(Heir::new) };
        self.cost -= l;
        self.forcing.pop();
        self.return_to(site, w);
        Ok(Step::Update { cell: a, cost: l, wasted: n - l })
    }
}
