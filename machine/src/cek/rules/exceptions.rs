//! OCaml's exceptions. A raise pops one frame a step, until it meets a `Catch` or a thunk.

use super::*;
use crate::core::Thrown;
use crate::value::{Fields, Node, Shape};

impl State {
    /// (catch): ⟨catch e⟩ → ⟨e⟩. Which `Catch` encloses a term is known before the run.
    pub(super) fn catch(&mut self, body: TermId) -> Step {
        self.control = body;
        Step::Case
    }

    /// (raise): ⟨raise v, K⟩ → ⟨Raised v, K⟩ in a `Catch` or at the end of a thunk's body.
    /// Otherwise ⟨raise v, call :: K⟩ → ⟨raise v, K⟩. It is stuck if nothing in K catches it.
    #[cold]
    pub(super) fn raise(&mut self, code: &Code, at: &Instruction, exception: Atom) -> Rule {
        let exception = self.environment.read(exception);
        let thrown = code.program().thrown(exception.shape());
        if let Some(catch) = code.catch_around(self.control, thrown) {
            let raised = self.raised(exception);
            self.bind(code.at(catch), raised);
            return Ok(Step::Case);
        }
        let Some(site) = self.frame_to_unwind(code, thrown) else {
            return Err(Problem::Uncaught(thrown, exception).into());
        };
        let waiting = code.at(site);
        match (&waiting.expr, code.catch_around(site, thrown)) {
            (Expr::Force(_), _) => {
                let raised = self.raised(exception);
                return self.update(waiting, raised);
            }
            (Expr::Lazy { .. }, _) => {
                let raised = self.raised(exception);
                return self.owe(waiting, raised);
            }
            (_, Some(catch)) => {
                self.return_to(waiting, Value::UNIT);
                let raised = self.raised(exception);
                self.bind(code.at(catch), raised);
            }
            (_, None) => self.replace_caller(waiting, at),
        }
        Ok(Step::Return)
    }

    /// (force) on a thunk that is running: in OCaml, its own body gets `Lazy.Undefined`.
    #[cold]
    pub(super) fn force_running(&mut self, code: &Code, at: &Instruction, cell: Pointer) -> Rule {
        let is_own = self.forcing.iter().rev().any(|forcing| forcing.thunk == cell);
        if !(is_own && code.program().is_ocaml()) {
            return Err(Problem::BeingForced(cell).into());
        }
        let raised = self.raised(Value::Constant(Shape::LAZY_UNDEFINED));
        self.bind(at, raised);
        Ok(Step::Recall { cell })
    }

    fn raised(&mut self, exception: Value) -> Value {
        self.memory.allocated += Node::bytes(1);
        Value::build(Shape::RAISED, Fields::One([exception]))
    }

    /// The innermost frame, if it or one below it will catch what is thrown. A `lazy` that a debit
    /// model is running keeps it for later, while a `force` is followed by another raise.
    fn frame_to_unwind(&mut self, code: &Code, thrown: Thrown) -> Option<TermId> {
        let catches = |&site: &TermId| {
            matches!(code.at(site).expr, Expr::Lazy { .. })
                || code.catch_around(site, thrown).is_some()
        };
        if !self.frames.get(self.last_catcher).is_some_and(catches) {
            self.last_catcher = self.frames.iter().rposition(catches)?;
        }
        self.frames.last().copied()
    }

    /// Pops a frame. The raising function takes its caller's place, as in a tail call.
    fn replace_caller(&mut self, site: &Instruction, at: &Instruction) {
        self.frames.pop();
        let (caller, own) = (site.depth as usize, at.depth as usize);
        self.environment.base -= caller;
        let slots = &mut self.environment.slots[self.environment.base..];
        (0..own).for_each(|slot| slots.swap(slot, caller + slot));
        self.work += own as u64 / 8;
    }
}
