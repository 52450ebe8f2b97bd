//! Wrong rules, put in on purpose to show that the tests notice. Each is the right rule with its
//! state tampered with before or after it, so the rules themselves know nothing of them.

use super::state::State;
use super::stuck::Problem;
use super::{Code, Halt, Machine, Observer, Step};
use crate::value::Pointer;
use crate::{Cost, Limits};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    /// The unsound (lazy) of the paper's "tracking both" example, which puts k′ on the thunk.
    LazyKeepsPayments,
    /// A (force) that looks at neither credits nor debits.
    ForceIgnoresBalance,
}

#[derive(Clone)]
pub(super) struct Injected {
    fault: Fault,
    /// k′ at the start of each `lazy` that is running.
    paid_before: Vec<Cost>,
}

impl Machine {
    pub(crate) fn inject(&mut self, fault: Fault) {
        self.state.fault = Some(Injected { fault, paid_before: Vec::new() });
    }
}

impl Injected {
    /// As [`State::advance`], one step at a time.
    pub fn advance(
        &mut self,
        state: &mut State,
        code: &Code,
        steps: u64,
        limits: &Limits,
        observer: &mut dyn Observer,
    ) -> Result<(), Halt> {
        let until = state.steps.saturating_add(steps);
        loop {
            let (allowed, mut taken) = (u64::from(state.steps < until), None);
            let ended =
                state.advance(code, allowed, limits, &mut |at, step| taken = Some((at, step)));
            if let Some((term, step)) = taken {
                observer.step(term, self.after(state, step));
            }
            match ended {
                Err(Halt::Stuck(stuck)) if self.waives(state, &stuck.problem) => {}
                Ok(()) if state.steps < until => {}
                ended => return ended,
            }
        }
    }

    /// Moves what the body of a `lazy` paid onto the thunk's debit.
    fn after(&mut self, state: &mut State, step: Step) -> Step {
        match (self.fault, step) {
            (Fault::LazyKeepsPayments, Step::Eager { .. }) => self.paid_before.push(state.paid),
            (Fault::LazyKeepsPayments, Step::Owe { cell, debit, inherited }) => {
                let before = self.paid_before.pop().expect("the `lazy` began under this fault");
                let debit = debit + std::mem::replace(&mut state.paid, before) - before;
                set_balance(state, cell, debit);
                return Step::Owe { cell, debit, inherited };
            }
            _ => {}
        }
        step
    }

    /// Gives a thunk the balance that its stuck (force) asks for.
    fn waives(&self, state: &mut State, problem: &Problem) -> bool {
        match (self.fault, problem) {
            (Fault::ForceIgnoresBalance, &Problem::Underfunded { thunk, needs, .. }) => {
                set_balance(state, thunk, needs);
            }
            (Fault::ForceIgnoresBalance, &Problem::Unpaid { thunk, .. }) => {
                set_balance(state, thunk, 0)
            }
            _ => return false,
        }
        true
    }
}

fn set_balance(state: &mut State, thunk: Pointer, balance: Cost) {
    state.heap.get_mut(thunk).expect("a step names only cells that exist").balance = balance;
}
