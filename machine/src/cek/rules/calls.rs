//! Calls and returns. A call is the only thing that costs in every model.

use super::*;
use crate::core::{Form, FunctionId};

impl State {
    /// (call): ⟨F v, K⟩ → ⟨e\[v/x\], call :: K⟩, k += 1, if F(x) = e. A tail call leaves K as it is.
    #[inline(always)]
    pub(super) fn call(
        &mut self,
        code: &Code,
        at: &Instruction,
        f: FunctionId,
        v: &[Atom],
    ) -> Step {
        self.environment.copy_arguments(at.depth, v, &[]);
        self.jump(code, at, f, v.len());
        Step::Call { function: f, tail: at.is_last }
    }

    /// (app): ⟨(λx. e) v, K⟩ → ⟨e\[v/x\], call :: K⟩, k += 1. A tail call leaves K as it is.
    pub(super) fn app(&mut self, code: &Code, at: &Instruction, lambda: Atom, v: &[Atom]) -> Rule {
        let (program, lambda) = (code.program(), self.environment.read(lambda));
        let Some(&Form::Closure(f)) = lambda.shape().map(|shape| program.form(shape)) else {
            return Err(expected("a function", lambda));
        };
        let takes = program.function(f).parameters;
        if takes as usize != v.len() {
            return Err(Problem::Arguments { takes, given: v.len() }.into());
        }
        self.environment.copy_arguments(at.depth, v, lambda.fields());
        self.jump(code, at, f, v.len() + lambda.fields().len());
        Ok(Step::App { function: f, tail: at.is_last })
    }

    /// (call) and (app), their end: ⟨w, call :: K⟩ → ⟨w, K⟩
    #[inline(always)]
    pub(super) fn end_call(&mut self, site: &Instruction, w: Value) -> Step {
        self.return_to(site, w);
        Step::Return
    }

    /// The end of the run: ⟨w, ∅⟩ → w
    pub(super) fn finish(&mut self, w: Value) -> Step {
        self.result = Some(w);
        Step::Return
    }

    /// Enters a function whose first `ready` slots are just above the caller's, and charges for it:
    /// 1, or 0 for what OCaml does without a call.
    #[inline(always)]
    pub(super) fn jump(&mut self, code: &Code, at: &Instruction, callee: FunctionId, ready: usize) {
        if at.is_last {
            self.environment.move_down(at.depth, ready);
        } else {
            self.frames.push(self.control);
            self.environment.base += at.depth as usize;
        }
        let (entry, cost) = code.entry_and_cost(callee);
        self.cost += cost;
        self.calls += cost;
        self.control = entry;
    }

    /// Pops the frame of `site`, and binds the callee's result there.
    #[inline(always)]
    pub(super) fn return_to(&mut self, site: &Instruction, w: Value) {
        self.frames.pop();
        self.environment.base -= site.depth as usize;
        self.bind(site, w);
    }
}
