//! Making cells, reading them and forcing thunks.

use super::*;
use crate::Model;
use crate::cek::collect::cell_bytes;
use crate::cek::state::Forcing;
use crate::cek::stuck::Annotation;
use crate::cek::{Call, Content, Heir};
use crate::core::{FunctionId, Inherit};
use crate::value::Fields;

impl State {
    #[inline(always)]
    pub(super) fn allocate(&mut self, content: Content, arguments: usize) -> Pointer {
        self.memory.allocated += cell_bytes(arguments);
        self.heap.allocate(Cell { origin: self.control, balance: 0, content })
    }

    /// (fold)
    #[inline(always)]
    pub(super) fn fold(&mut self, at: &Instruction, value: Atom) -> Step {
        let cell = self.allocate(Content::Fold(self.environment.read(value)), 0);
        self.bind(at, Value::Pointer(cell));
        Step::Fold { cell }
    }

    /// (unfold)
    #[inline(always)]
    pub(super) fn unfold(&mut self, at: &Instruction, cell: &Atom) -> Rule {
        let cell = self.pointer(cell, "a `fold` cell")?;
        let Content::Fold(value) = &self.cell(cell)?.content else {
            return Err(expected(
                "a `fold` cell (a thunk is read by `force`)",
                Value::Pointer(cell),
            ));
        };
        self.bind(at, value.clone());
        Ok(Step::Unfold { cell })
    }

    /// (memo)
    #[inline(always)]
    pub(super) fn memo(&mut self, at: &Instruction, value: Atom) -> Step {
        let value = self.environment.read(value);
        let cell = self.allocate(Content::Memo { value, heir: None }, 0);
        self.bind(at, Value::Pointer(cell));
        Step::Memo { cell }
    }

    /// (lazy): delays a call, with no credits on it yet.
    #[inline(always)]
    pub(super) fn lazy(
        &mut self,
        code: &Code,
        at: &Instruction,
        function: FunctionId,
        arguments: &[Atom],
        inherit: &Inherit,
    ) -> Rule {
        let at_most = match inherit {
            Inherit::Nothing => Some(0),
            Inherit::UpTo(amount) => Some(self.amount(amount)?),
            Inherit::All => None,
        };
        if *inherit != Inherit::Nothing && !matches!(self.rules, Model::Real | Model::DebitInherit)
        {
            return Err(Problem::NoRule(Annotation::Inherit).into());
        }
        let values = Fields::from_each(arguments, |&argument| self.environment.read(argument));
        let call = Call { function, arguments: values };
        if self.rules.is_debit() {
            return Ok(self.eager(code, at, call, at_most));
        }
        let cell = self.allocate(Content::Lazy(call), arguments.len());
        self.bind(at, Value::Pointer(cell));
        Ok(Step::Lazy { cell, function })
    }

    /// (recall) if the thunk is forced. Otherwise (force): calls its body, and waits in a frame.
    #[inline(always)]
    pub(super) fn force(&mut self, code: &Code, at: &Instruction, thunk: &Atom) -> Rule {
        let cell = self.pointer(thunk, "a thunk")?;
        let function = match &self.cell(cell)?.content {
            Content::Lazy(call) => call.function,
            Content::Owing(_) if self.rules.is_debit() => return self.access(at, cell),
            Content::Memo { value, .. } => return Ok(self.recall(at, cell, value.clone())),
            Content::Owing(owing) => return self.force_in_assertion(at, cell, owing.value.clone()),
            Content::Running(_) => return self.force_running(code, at, cell),
            Content::Fold(_) => {
                let what = "a thunk (a `fold` cell is read by `unfold`)";
                return Err(expected(what, Value::Pointer(cell)));
            }
        };
        let content = &mut self.cell_mut(cell)?.content;
        if let Content::Lazy(mut call) = std::mem::replace(content, Content::Running(function)) {
            let arguments = call.arguments.as_mut_slice();
            let (_, free) = self.environment.split(at.depth, arguments.len());
            free.iter_mut().zip(arguments).for_each(|(place, value)| std::mem::swap(place, value));
        }
        self.forcing.push(Forcing { thunk: cell, cost_before: self.cost, heir: None });
        self.jump(code, at, function, 0);
        Ok(Step::Force { cell, function })
    }

    /// An assertion may read a thunk that still owes. On its own fork of the heap that forces it.
    #[cold]
    fn force_in_assertion(&mut self, at: &Instruction, cell: Pointer, value: Value) -> Rule {
        self.cell_mut(cell)?.content = Content::Memo { value: value.clone(), heir: None };
        Ok(self.recall(at, cell, value))
    }

    #[inline(always)]
    fn recall(&mut self, at: &Instruction, cell: Pointer, value: Value) -> Step {
        self.bind(at, value);
        Step::Recall { cell }
    }

    /// The end of (force) memoises the result. Under the credit models the thunk's credits pay for
    /// its body, so the caller pays nothing.
    #[inline(always)]
    pub(super) fn update(&mut self, site: &Instruction, value: Value) -> Rule {
        let forcing = *self.forcing.last().expect("a force's frame has its thunk");
        let (thunk, cost) = (forcing.thunk, self.cost - forcing.cost_before);
        let (uses_credits, checks) = (self.rules.is_credit(), self.checks_balances());
        let cell = self.heap.get_mut(thunk).ok_or_else(|| dangling(thunk))?;
        let mut wasted = 0;
        if uses_credits {
            if cost > cell.balance && checks {
                return Err(Problem::Underfunded { thunk, holds: cell.balance, needs: cost }.into());
            }
            wasted = std::mem::take(&mut cell.balance) - cost;
            self.cost = forcing.cost_before;
        }
        cell.content = Content::Memo { value: value.clone(), heir: forcing.heir.map(Heir::new) };
        if let Some(own_costs) = &mut self.looking_ahead {
            own_costs.extend(forcing.heir.map(|_| (thunk, Some(cost))));
            self.cost = forcing.cost_before;
        }
        self.forcing.pop();
        self.return_to(site, value);
        Ok(Step::Update { cell: thunk, cost, wasted })
    }
}
