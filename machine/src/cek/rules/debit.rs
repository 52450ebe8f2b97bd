//! The debit models: a thunk runs when it is made, and is locked until its cost is paid.
//!
//! `a ↦ₙ memo[F v] w` is an unaccessed thunk that owes n.

use std::rc::Rc;

use super::*;
use crate::cek::memory::OWING_BYTES;
use crate::cek::state::Eager;
use crate::cek::{Call, Content, Owing};

impl State {
    /// (lazy): ⟨lazy F v, K⟩ → ⟨e\[v/x\], lazy a :: K⟩, k += 1, if F(x) = e, making a ↦ running
    pub(super) fn lazy_debit(
        &mut self,
        code: &Code,
        at: &Instruction,
        call: Call,
        inherit: Option<Cost>,
    ) -> Step {
        let f = call.function;
        let a = self.allocate(Content::Running(f), call.arguments().len());
        self.environment.copy_arguments(at.depth, &[], call.arguments());
        let outer_calls = std::mem::take(&mut self.calls);
        self.eager.push(Eager { thunk: a, call, cost_before: self.cost, outer_calls, inherit });
        self.jump(code, at, f, 0);
        Step::Eager { cell: a, function: f }
    }

    /// (lazy), its end: ⟨w, lazy a :: K⟩ → ⟨a, K⟩, k −= k₂, if the body cost k₁ + k₂; a ↦ₖ₂ memo\[F v\] w
    ///
    /// The program bounds k₁ with `inherit`: a plain `lazy` by 0, and `inherit all` by `None`, which is
    /// no bound. What the body added to k′ stays there.
    pub(super) fn end_lazy_debit(&mut self, site: &Instruction, w: Value) -> Rule {
        let Eager { thunk: a, call, cost_before, outer_calls, inherit } =
            self.eager.pop().expect("a lazy's frame has its thunk");
        let body = self.cost - cost_before;
        let k1 = inherit.map_or(body, |at_most| at_most.min(body));
        let k2 = body - k1;
        let calls = std::mem::replace(&mut self.calls, outer_calls);
        let owing = Owing { call, value: w, calls, made_until: self.heap.next_pointer() };
        let cell = self.cell_mut(a)?;
        (cell.balance, cell.content) = (k2, Content::Owing(Rc::new(owing)));
        self.memory.allocated += OWING_BYTES;
        self.cost -= k2;
        self.return_to(site, Value::Pointer(a));
        Ok(Step::Owe { cell: a, debit: k2, inherited: k1 })
    }

    /// (force): ⟨force a, K⟩ → ⟨w, K⟩ if n ≤ 0; a ↦ₙ memo\[F v\] w becomes a ↦ memo w
    pub(super) fn force_debit(&mut self, at: &Instruction, a: Pointer) -> Rule {
        let cell = self.cell_mut(a)?;
        let Content::Owing(owing) = &cell.content else { return Err(dangling(a)) };
        let (n, w, calls) = (cell.balance, owing.value.clone(), owing.calls);
        if n > 0 {
            return Err(Problem::Unpaid { thunk: a, owes: n }.into());
        }
        (cell.balance, cell.content) = (0, Content::Memo { value: w.clone(), heir: None });
        self.count_as_real(a, calls);
        self.bind(at, w);
        Ok(Step::Access { cell: a, wasted: -n })
    }

    /// (save): ⟨save m a, K⟩ → ⟨a, K⟩, k′ += m; a ↦ₙ memo\[F v\] w becomes a ↦ₙ₋ₘ memo\[F v\] w
    #[inline(always)]
    pub(super) fn save_debit(&mut self, at: &Instruction, m: Cost, a: Pointer) -> Rule {
        self.cell_mut(a)?.balance -= m;
        self.paid += m;
        self.bind(at, Value::Pointer(a));
        Ok(Step::Save { cell: a, amount: m })
    }

    /// (waste): ⟨save m a, K⟩ → ⟨a, K⟩, k′ += m, if a ↦ memo w
    #[inline(always)]
    pub(super) fn waste_debit(&mut self, at: &Instruction, m: Cost, a: Pointer) -> Step {
        self.paid += m;
        self.bind(at, Value::Pointer(a));
        Step::Waste { cell: a, amount: m }
    }

    /// The calls of an accessed thunk belong to the innermost running body that it was made in, if any.
    fn count_as_real(&mut self, thunk: Pointer, calls: Cost) {
        let made_inside = self.eager.partition_point(|running| running.thunk < thunk);
        match self.eager.get_mut(made_inside) {
            Some(younger) => younger.outer_calls += calls,
            None => self.calls += calls,
        }
    }
}
