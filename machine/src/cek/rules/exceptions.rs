//! OCaml's exceptions. A raise pops one frame a step, until it meets a `Catch` or a thunk. It is
//! stuck at once if no frame will catch it.

use super::*;
use crate::core::Thrown;
use crate::value::Shape;

impl State {
    /// (catch): ⟨catch e, K⟩ → ⟨e, K⟩. Which `Catch` encloses a term is known before the run.
    pub(super) fn catch(&mut self, body: TermId) -> Step {
        self.control = body;
        Step::Case
    }

    /// (raise): ⟨catch … raise v …, K⟩ → ⟨Raised v, K⟩
    pub(super) fn raise_to_catch(&mut self, catch: &Instruction, v: Value) -> Step {
        let raised = self.node(Shape::RAISED, [v]);
        self.bind(catch, raised);
        Step::Case
    }

    /// (raise): ⟨raise v, call :: K⟩ → ⟨Raised v, K⟩ if the call stands in a `catch`
    pub(super) fn raise_to_caller(
        &mut self,
        site: &Instruction,
        catch: &Instruction,
        v: Value,
    ) -> Step {
        self.return_to(site, Value::UNIT);
        self.raise_to_catch(catch, v);
        Step::Return
    }

    /// (raise): ⟨raise v, call :: K⟩ → ⟨raise v, K⟩ if it stands in none. The raising function takes
    /// its caller's place, as in a tail call.
    pub(super) fn raise_past_caller(&mut self, site: &Instruction, at: &Instruction) -> Step {
        self.frames.pop();
        self.environment.base -= site.depth as usize;
        self.environment.move_down(site.depth, at.depth as usize);
        self.work += u64::from(at.depth) / 8;
        Step::Return
    }

    /// (raise): ⟨raise v, force a :: K⟩ steps as ⟨Raised v, force a :: K⟩ does, and so for `lazy a`
    pub(super) fn raise_from_thunk(&mut self, site: &Instruction, v: Value) -> Rule {
        let raised = self.node(Shape::RAISED, [v]);
        match site.expr {
            Expr::Force(_) => self.select_end_force(site, raised),
            _ => self.end_lazy_debit(site, raised),
        }
    }

    /// (undefined): ⟨force a, K⟩ → ⟨Raised Lazy.Undefined, K⟩ if K has `force a`
    #[cold]
    pub(super) fn force_undefined(&mut self, at: &Instruction, a: Pointer) -> Step {
        let raised = self.node(Shape::RAISED, [Value::Constant(Shape::LAZY_UNDEFINED)]);
        self.recall(at, a, raised)
    }

    /// Whether an OCaml thunk is forced from inside its own body.
    #[cold]
    pub(super) fn is_undefined(&self, code: &Code, thunk: Pointer) -> bool {
        code.program().language().has_exceptions()
            && self.forcing.iter().rev().any(|it| it.thunk == thunk)
    }

    /// The innermost frame, if it or one below it will catch what is thrown. A `lazy` that a debit
    /// model is running keeps it for later, while a `force` is followed by another raise.
    pub(super) fn frame_to_unwind(&mut self, code: &Code, thrown: Thrown) -> Option<TermId> {
        let catches = |&site: &TermId| {
            matches!(code.at(site).expr, Expr::Lazy { .. })
                || code.catch_around(site, thrown).is_some()
        };
        if !self.frames.get(self.last_catcher).is_some_and(catches) {
            self.last_catcher = self.frames.iter().rposition(catches)?;
        }
        self.frames.last().copied()
    }
}
