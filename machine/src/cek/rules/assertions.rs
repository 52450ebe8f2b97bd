//! Assertions. One is a single step, which runs its body by the `real` rules on a fork of the heap
//! and then throws the fork away.

use super::*;
use crate::cek::state::{Assertion, Shortfall};
use crate::cek::{Content, Halt};
use crate::core::{Failure, Probe};
use crate::{Limits, Model};

impl State {
    /// Evaluates the assertion at the control. If that halts, the state is as before.
    pub(in crate::cek) fn assert(&mut self, code: &Code, limits: &Limits) -> Result<(), Halt> {
        let Expr::Assert(body) = code.at(self.control).expr else {
            unreachable!("only `assert` asks for this")
        };
        self.begin_assertion(body);
        self.run_aside(code, limits).inspect_err(|_| self.close_assertions_from(0))
    }

    /// Evaluates the control, in a state without frames, as the body of an assertion.
    pub(in crate::cek) fn observe(&mut self, code: &Code, limits: &Limits) -> Result<Value, Halt> {
        let arguments = self.slots(code).len();
        self.open_assertion();
        let ended = self.run_aside(code, limits);
        self.close_assertions_from(0);
        // A tail call and a collection may have left fewer slots than the control sees.
        self.environment.split(0, arguments);
        ended.map(|()| self.result.clone().unwrap_or(Value::UNIT))
    }

    /// (assert): ⟨assert e, K⟩ → ⟨e, assert :: K⟩, by the `real` rules from now on
    pub(super) fn begin_assertion(&mut self, e: TermId) -> Step {
        self.open_assertion();
        self.frames.push(self.control);
        self.control = e;
        Step::Skip
    }

    /// (assert), its end: ⟨true, assert :: K⟩ → ⟨(), K⟩, with the heap and k as it found them
    pub(super) fn end_assertion(&mut self, site: &Instruction, value: Value) -> Rule<()> {
        let innermost = self.assertions.len() - 1;
        match value.as_bool() {
            Some(true) => {}
            Some(false) => return Err(Problem::False(self.assertions[innermost].shortfall).into()),
            None => return Err(Problem::Failed(Failure::NotBoolean, value).into()),
        }
        self.close_assertions_from(innermost);
        self.bind(site, Value::UNIT);
        if innermost == 0 { Err(Pause::Finished) } else { Ok(()) }
    }

    /// In an assertion: ⟨force a, K⟩ → ⟨w, K⟩; a ↦ₙ memo\[F v\] w becomes a ↦ memo w, whatever n is
    #[cold]
    pub(super) fn force_in_assertion(&mut self, at: &Instruction, a: Pointer, w: Value) -> Rule {
        self.cell_mut(a)?.content = Content::Memo { value: w.clone(), heir: None };
        Ok(self.recall(at, a, w))
    }

    fn open_assertion(&mut self) {
        self.assertions.push(Assertion {
            heap: self.heap.clone(),
            memory: self.memory,
            control: self.control,
            base: self.environment.base,
            frames: self.frames.len(),
            forcing: self.forcing.len(),
            spending: self.spending.len(),
            cost: self.cost,
            calls: self.calls,
            shortfall: None,
        });
        self.rules = Model::Real;
        // A collection that was nearly due would be thrown away with the fork, again and again.
        self.memory.allocated = 0;
    }

    /// Puts back what the assertion at this level of nesting found.
    fn close_assertions_from(&mut self, level: usize) {
        let Some(found) = self.assertions.drain(level..).next() else { return };
        (self.heap, self.memory) = (found.heap, found.memory);
        (self.control, self.environment.base) = (found.control, found.base);
        (self.cost, self.calls) = (found.cost, found.calls);
        self.frames.truncate(found.frames);
        self.forcing.truncate(found.forcing);
        self.spending.truncate(found.spending);
        if level == 0 {
            self.rules = self.model;
        }
    }

    /// (probe): ⟨is_forced a, K⟩ → ⟨true or false, K⟩, by the heap as the assertion found it. The same
    /// goes for `has_credits` and `owes_at_most`.
    pub(super) fn probe(&mut self, at: &Instruction, cell: &Atom, probe: &Probe) -> Rule {
        let pointer = self.pointer(cell, "a cell to ask about")?;
        let wanted: Cost = match probe {
            Probe::HasCredits(amount) | Probe::OwesAtMost(amount) => self.integer(amount)?.into(),
            Probe::IsForced => 0,
        };
        let (Some(outermost), Some(innermost)) = (self.assertions.first(), self.assertions.last())
        else {
            return Err(Problem::ProbeOutsideAssertion.into());
        };
        // The `real` rules keep no balances for what an enclosing assertion has made or is forcing.
        let has_balance =
            pointer < outermost.heap.next_pointer() && innermost.forcing == outermost.forcing;
        let found = innermost.heap.get(pointer);
        let balance = found.map_or(0, |cell| cell.balance);
        let holds = match (probe, found.map(|cell| &cell.content)) {
            (_, None) => true,
            (_, Some(Content::Running(_))) => return Err(Problem::BeingForced(pointer).into()),
            (Probe::IsForced, Some(content)) => {
                !matches!(content, Content::Lazy(_) | Content::Owing(_))
            }
            _ if !has_balance => true,
            (Probe::HasCredits(_), _) if self.model == Model::Banker => balance >= wanted,
            (Probe::HasCredits(_), Some(Content::Lazy(_))) if self.model.is_credit() => {
                balance >= wanted
            }
            (Probe::OwesAtMost(_), Some(Content::Owing(_))) => balance <= wanted,
            _ => true,
        };
        // Only the last question can be to blame, since the assertion went on after the others.
        if let Some(innermost) = self.assertions.last_mut() {
            let is_short = !holds && !matches!(probe, Probe::IsForced);
            innermost.shortfall = is_short.then_some(Shortfall { cell: pointer, balance, wanted });
        }
        self.bind(at, Value::from_bool(holds));
        Ok(Step::Primitive)
    }
}
