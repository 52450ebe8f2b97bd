//! Forces thunks from outside a run, to see what a lazy value stands for.

use super::memory::Memory;
use super::state::State;
use super::{Code, Content, Halt, Heap, Machine, Stuck};
use crate::core::{Atom, Expr, FunctionId};
use crate::value::{Pointer, Value};
use crate::{Limits, Model};

/// A fork of a heap, on which thunks run by the `real` rules and no cell is collected. They
/// skip their assertions, which may speak of a schedule that these forces do not keep.
#[derive(Clone, Debug)]
pub struct Forcer {
    machine: Machine,
    /// An entry that forces its argument. In OCaml a thunk may raise, or name itself, so its body
    /// cannot run without a force around it.
    force: Option<FunctionId>,
}

impl Forcer {
    /// Forks the heap of any state, under any model.
    pub fn new(machine: &Machine) -> Forcer {
        let memory = Memory { allocated: 0, keeps_garbage: true, ..machine.state.memory };
        let state = State::on(Model::Real, machine.heap().clone(), memory);
        let mut program = machine.program().without_assertions();
        let force = program
            .language()
            .has_exceptions()
            .then(|| program.add_rule_entry(Expr::Force(Atom::Slot(0)), 1));
        match Code::load(program) {
            Ok(code) => Forcer { machine: Machine { code, state }, force },
            Err(_) => {
                Forcer { machine: Machine { code: machine.code.clone(), state }, force: None }
            }
        }
    }

    /// The heap, with the results of all forces so far.
    pub fn heap(&self) -> &Heap {
        self.machine.heap()
    }

    /// What went wrong in the last force, without its place in the source.
    pub fn message(&self, stuck: &Stuck) -> String {
        stuck.message(&self.machine)
    }

    /// Runs a lazy thunk and memoises its result; any other cell needs nothing. Gives the halt and
    /// the [work](Machine::work) done. Unless it is done, the thunk stays lazy, and those that it
    /// was forcing stay running.
    pub fn force(&mut self, thunk: Pointer, limits: &Limits) -> (Halt, u64) {
        let machine = &mut self.machine;
        let Some(Content::Lazy(call)) = machine.heap().get(thunk).map(|it| it.content.clone())
        else {
            return (Halt::Done, 0);
        };
        match self.force {
            Some(force) => machine.enter(force, &[Value::Pointer(thunk)]),
            None => machine.state.restart(machine.code.entry(call.function), call.arguments()),
        }
        let halt = machine.run(limits);
        let result = machine.result().cloned();
        if let Some(cell) = machine.state.heap.get_mut(thunk) {
            cell.content =
                result.map_or(Content::Lazy(call), |value| Content::Memo { value, heir: None });
        }
        (halt, machine.work())
    }
}
