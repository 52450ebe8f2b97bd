//! Forces thunks from outside a run, to see what a lazy value stands for.

use super::collect::Memory;
use super::state::State;
use super::{Code, Content, Halt, Heap, Machine, Stuck};
use crate::value::Pointer;
use crate::{Limits, Model};

/// A fork of a heap, on which thunks run by the `real` rules and no cell is collected. They
/// skip their assertions, which may speak of a schedule that these forces do not keep.
#[derive(Clone, Debug)]
pub struct Forcer(Machine);

impl Forcer {
    /// Forks the heap of any state, under any model.
    pub fn new(machine: &Machine) -> Forcer {
        let memory = Memory { allocated: 0, keeps_garbage: true, ..machine.state.memory };
        let state = State::on(Model::Real, machine.heap().clone(), memory);
        let code = Code::load(machine.program().without_assertions());
        Forcer(Machine { code: code.unwrap_or_else(|_| machine.code.clone()), state })
    }

    /// The heap, with the results of all forces so far.
    pub fn heap(&self) -> &Heap {
        self.0.heap()
    }

    /// What went wrong in the last force, without its place in the source.
    pub fn message(&self, stuck: &Stuck) -> String {
        stuck.message(&self.0)
    }

    /// Runs a lazy thunk and memoises its result; any other cell needs nothing. Gives the halt and
    /// the [work](Machine::work) done. Unless it is done, the thunk stays lazy, and those that it
    /// was forcing stay running.
    pub fn force(&mut self, thunk: Pointer, limits: &Limits) -> (Halt, u64) {
        let machine = &mut self.0;
        let Some(Content::Lazy(call)) = machine.heap().get(thunk).map(|it| it.content.clone())
        else {
            return (Halt::Done, 0);
        };
        machine.state.restart(machine.code.entry(call.function), call.arguments());
        let halt = machine.run(limits);
        if let Some(value) = machine.result().cloned()
            && let Some(cell) = machine.state.heap.get_mut(thunk)
        {
            cell.content = Content::Memo { value, heir: None };
        }
        (halt, machine.work())
    }
}
