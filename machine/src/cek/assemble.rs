//! Puts together states and heaps that no run produces, for the [laws](crate::laws).

use super::state::State;
use super::stuck::Problem;
use super::{Cell, Code, Content, Heap, Heir, Machine, Stuck};
use crate::core::FunctionId;
use crate::value::{Pointer, Value};
use crate::{Cost, Model};

impl Machine {
    /// A machine that keeps its garbage, about to [`enter`](Self::enter) a function on any heap.
    /// Under this machine's model it follows this machine's rules, faults included.
    pub(crate) fn start_on(
        &self,
        code: &Code,
        model: Model,
        heap: Heap,
        function: FunctionId,
        arguments: &[Value],
    ) -> Machine {
        let state = State::on(model, heap, Default::default());
        let mut machine = Machine { code: code.clone(), state };
        machine.keep_garbage();
        machine.enter(function, arguments);
        #[cfg(test)]
        if model == self.model() {
            machine.state.fault.clone_from(&self.state.fault);
        }
        machine
    }

    /// This state in a program that has kept the meaning of all its ids.
    pub(crate) fn with_code(&self, code: &Code) -> Machine {
        Machine { code: code.clone(), state: self.state.clone() }
    }
}

impl Heap {
    /// Replaces a cell, or adds one after the newest.
    pub(crate) fn put(&mut self, pointer: Pointer, cell: Cell) {
        if pointer >= self.next_pointer() {
            self.skip_to(pointer);
            self.allocate(cell);
        } else if let Some(place) = self.get_mut(pointer) {
            *place = cell;
        }
    }

    /// Makes sure that no new cell gets a pointer before this one.
    pub(crate) fn reserve_until(&mut self, pointer: Pointer) {
        self.skip_to(pointer.max(self.next_pointer()));
    }
}

impl Cell {
    /// The cell without its credits, debit or heir. An unaccessed thunk is lazy again.
    pub(crate) fn erased(&self) -> Cell {
        let content = match &self.content {
            Content::Owing(owing) => Content::Lazy(owing.call.clone()),
            Content::Memo { value, .. } => Content::Memo { value: value.clone(), heir: None },
            content => content.clone(),
        };
        Cell { balance: 0, content, ..*self }
    }

    /// A thunk down a forced thunk's chain of heirs, with only forced thunks in between.
    pub(crate) fn later_heir(&self) -> Option<Pointer> {
        match self.content {
            Content::Memo { heir: Some(Heir { shortcut, .. }), .. } => Some(shortcut),
            _ => None,
        }
    }
}

impl Stuck {
    /// What a thunk lacks to be forced.
    pub(crate) fn shortfall(&self) -> Option<Cost> {
        match self.problem {
            Problem::Underfunded { holds, needs, .. } => Some(needs - holds),
            Problem::Unpaid { owes, .. } => Some(owes),
            _ => None,
        }
    }
}

#[cfg(test)]
impl Machine {
    pub(crate) fn replace_heap(&mut self, heap: Heap) {
        self.state.heap = heap;
    }
}

#[cfg(test)]
impl super::Call {
    pub(crate) fn replace_argument(&mut self, position: usize, value: Value) {
        self.arguments.as_mut_slice()[position] = value;
    }
}
