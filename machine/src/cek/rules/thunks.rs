//! Cells and thunks in the real model. The other models keep these rules unless they give their own.

use super::*;
use crate::cek::memory::cell_bytes;
use crate::cek::state::Forcing;
use crate::cek::{Call, Content, Heir};
use crate::core::FunctionId;

impl State {
    /// (fold): ⟨fold v, K⟩ → ⟨a, K⟩, making a ↦ fold v
    #[inline(always)]
    pub(super) fn fold(&mut self, at: &Instruction, v: Atom) -> Step {
        let a = self.allocate(Content::Fold(self.environment.read(v)), 0);
        self.bind(at, Value::Pointer(a));
        Step::Fold { cell: a }
    }

    /// (unfold): ⟨unfold a, K⟩ → ⟨v, K⟩ if a ↦ fold v
    #[inline(always)]
    pub(super) fn unfold(&mut self, at: &Instruction, a: &Atom) -> Rule {
        let a = self.pointer(a, "a `fold` cell")?;
        let Content::Fold(v) = &self.cell(a)?.content else {
            return Err(expected("a `fold` cell (a thunk is read by `force`)", Value::Pointer(a)));
        };
        self.bind(at, v.clone());
        Ok(Step::Unfold { cell: a })
    }

    /// (memo): ⟨memo v, K⟩ → ⟨a, K⟩, making a ↦ memo v
    #[inline(always)]
    pub(super) fn memo(&mut self, at: &Instruction, v: Atom) -> Step {
        let a = self.allocate(Content::Memo { value: self.environment.read(v), heir: None }, 0);
        self.bind(at, Value::Pointer(a));
        Step::Memo { cell: a }
    }

    /// (lazy): ⟨lazy F v, K⟩ → ⟨a, K⟩, making a ↦₀ lazy F v
    #[inline(always)]
    pub(super) fn lazy(&mut self, at: &Instruction, call: Call) -> Step {
        let (function, arguments) = (call.function, call.arguments().len());
        let a = self.allocate(Content::Lazy(call), arguments);
        self.bind(at, Value::Pointer(a));
        Step::Lazy { cell: a, function }
    }

    /// (force): ⟨force a, K⟩ → ⟨e\[v/x\], force a :: K⟩, k += 1, if a ↦ lazy F v and F(x) = e; a ↦ running
    #[inline(always)]
    pub(super) fn force(
        &mut self,
        code: &Code,
        at: &Instruction,
        a: Pointer,
        f: FunctionId,
    ) -> Rule {
        let thunk = std::mem::replace(&mut self.cell_mut(a)?.content, Content::Running(f));
        if let Content::Lazy(mut call) = thunk {
            self.environment.move_arguments(at.depth, call.arguments.as_mut_slice());
        }
        self.forcing.push(Forcing { thunk: a, cost_before: self.cost, heir: None });
        if let Some(writes) = &mut self.writes {
            writes.ownership.enter(a, self.heap.next_pointer());
        }
        self.jump(code, at, f, 0);
        Ok(Step::Force { cell: a, function: f })
    }

    /// (force), its end: ⟨w, force a :: K⟩ → ⟨w, K⟩; a ↦ memo w
    #[inline(always)]
    pub(super) fn end_force(&mut self, site: &Instruction, w: Value) -> Rule {
        let (Forcing { thunk: a, heir, .. }, cost) = self.innermost_force();
        self.cell_mut(a)?.content = Content::Memo { value: w.clone(), heir: heir.map(Heir::new) };
        self.forcing.pop();
        if let Some(writes) = &mut self.writes {
            writes.ownership.leave(a, self.heap.next_pointer());
        }
        self.return_to(site, w);
        Ok(Step::Update { cell: a, cost, wasted: 0 })
    }

    /// (recall): ⟨force a, K⟩ → ⟨v, K⟩ if a ↦ memo v
    #[inline(always)]
    pub(super) fn recall(&mut self, at: &Instruction, a: Pointer, v: Value) -> Step {
        self.bind(at, v);
        Step::Recall { cell: a }
    }

    /// An annotation under `real`: ⟨save m a, K⟩ → ⟨a, K⟩ and ⟨pass a, K⟩ → ⟨a, K⟩
    #[inline(always)]
    pub(super) fn ignore(&mut self, at: &Instruction, a: Pointer) -> Step {
        self.bind(at, Value::Pointer(a));
        Step::Skip
    }

    #[inline(always)]
    pub(super) fn allocate(&mut self, content: Content, arguments: usize) -> Pointer {
        self.memory.allocated += cell_bytes(arguments);
        self.heap.allocate(Cell { origin: self.control, balance: 0, content })
    }

    /// The force whose frame is on top, and what its body has cost.
    #[inline(always)]
    pub(super) fn innermost_force(&self) -> (Forcing, Cost) {
        let forcing = *self.forcing.last().expect("a force's frame has its thunk");
        (forcing, self.cost - forcing.cost_before)
    }
}
