//! Starts a new evaluation on the heap of any state.

use super::memory::Memory;
use super::state::State;
use super::{CellSet, Code, Machine, Variable};
use crate::lower::{self, Extension};
use crate::source::{Diagnostic, SourceError};
use crate::value::Value;

impl Machine {
    /// A machine about to evaluate `expression` at the top level, on this heap.
    ///
    /// The expression sees the program's functions, the [visible
    /// variables](Self::visible_variables), the [live cells](Self::live_cells) as `@12`, and
    /// `extra` variables, which must come from this heap. Thunks that are running stay so for ever.
    pub fn fork(&self, expression: &str, extra: &[Variable]) -> Result<Machine, SourceError> {
        let variables = self.visible_variables().into_iter().chain(extra.iter().cloned());
        let (names, mut arguments): (Vec<_>, Vec<_>) = variables.map(|v| (v.name, v.value)).unzip();
        let Extension { program, function, pointers } =
            lower::extend_for_fork(self.program(), expression, &names)?;
        let refuse = |diagnostic| SourceError { sources: program.sources().clone(), diagnostic };

        let live = if pointers.is_empty() { CellSet::default() } else { self.live_cells() };
        for &(pointer, span) in &pointers {
            if !live.contains(pointer) {
                let is_made = pointer < self.heap().next_pointer();
                let why = if !is_made {
                    "it has not been made"
                } else if self.model().is_debit() {
                    "nothing reaches it, unless through the result of a thunk that is not yet accessed"
                } else {
                    "nothing reaches it"
                };
                let title = format!("{pointer} is not a live cell at step {}", self.steps());
                return Err(refuse(Diagnostic::new(title).at(span, why)));
            }
            arguments.push(Value::Pointer(pointer));
        }

        let code = Code::load(program.clone());
        let code = code.map_err(|fault| refuse(Diagnostic::new(fault.to_string())))?;
        let memory = Memory { allocated: 0, ..self.state.memory };
        let state = State::on(self.model(), self.heap().clone(), memory);
        let mut fork = Machine { code, state };
        fork.enter(function, &arguments);
        Ok(fork)
    }
}
