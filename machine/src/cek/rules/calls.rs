//! Calls and returns. A call is the only thing that costs in every model.

use super::*;
use crate::cek::state::read;
use crate::core::{Form, FunctionId};

impl State {
    /// (call)
    #[inline(always)]
    pub(super) fn call(
        &mut self,
        code: &Code,
        at: &Instruction,
        function: FunctionId,
        arguments: &[Atom],
    ) -> Step {
        self.stage(at, arguments, &[]);
        self.jump(code, at, function, arguments.len());
        Step::Call { function, tail: at.is_last }
    }

    /// (app)
    pub(super) fn app(
        &mut self,
        code: &Code,
        at: &Instruction,
        closure: Atom,
        arguments: &[Atom],
    ) -> Rule {
        let (program, closure) = (code.program(), self.environment.read(closure));
        let Some(&Form::Closure(function)) = closure.shape().map(|shape| program.form(shape))
        else {
            return Err(expected("a function", closure));
        };
        let takes = program.function(function).parameters;
        if takes as usize != arguments.len() {
            return Err(Problem::Arguments { takes, given: arguments.len() }.into());
        }
        self.stage(at, arguments, closure.fields());
        self.jump(code, at, function, arguments.len() + closure.fields().len());
        Ok(Step::App { function, tail: at.is_last })
    }

    /// Puts a callee's first slots just above the caller's.
    #[inline(always)]
    pub(super) fn stage(&mut self, at: &Instruction, arguments: &[Atom], captures: &[Value]) {
        let base = self.environment.base;
        let (used, free) = self.environment.split(at.depth, arguments.len() + captures.len());
        let (for_arguments, for_captures) = free.split_at_mut(arguments.len());
        for (place, &argument) in for_arguments.iter_mut().zip(arguments) {
            *place = read(used, base, argument);
        }
        for_captures.clone_from_slice(captures);
    }

    /// Enters a function whose first `staged` slots are ready. At the end of a body the callee takes
    /// the caller's place; elsewhere the caller waits in a frame.
    #[inline(always)]
    pub(super) fn jump(
        &mut self,
        code: &Code,
        at: &Instruction,
        callee: FunctionId,
        staged: usize,
    ) {
        let depth = at.depth as usize;
        if at.is_last {
            let slots = &mut self.environment.slots[self.environment.base..][..depth + staged];
            (0..staged).for_each(|slot| slots.swap(slot, depth + slot));
        } else {
            self.frames.push(self.control);
            self.environment.base += depth;
        }
        let cost = code.entry_cost(callee);
        self.cost += cost;
        self.calls += cost;
        self.control = code.entry(callee);
    }

    /// Pops the frame of `site`, and binds the callee's result there.
    #[inline(always)]
    pub(super) fn return_to(&mut self, site: &Instruction, value: Value) {
        self.frames.pop();
        self.environment.base -= site.depth as usize;
        self.bind(site, value);
    }
}
