//! Lets the [prover](crate::prove) set up a heap, and finish a stuck step in the way that it
//! chooses. A stuck step leaves the state as it was, so the machine can go on from there.

use super::{Call, Cell, Content, Machine};
use crate::core::{Atom, Expr, FunctionId, TermId};
use crate::value::{Fields, Pointer, Value};

impl Machine {
    /// An operand of the term at the control.
    pub(crate) fn operand(&self, atom: Atom) -> Value {
        self.state.environment.read(atom)
    }

    /// Goes on as if the term at the control, which a `Let` binds, had given this value.
    pub(crate) fn resume_with(&mut self, value: Value) {
        let at = self.code.at(self.state.control);
        self.state.bind(at, value);
    }

    /// Goes on in one branch of an `If` or a `Case`, without binding any fields. The branches are
    /// counted from 0, and `otherwise` is the last.
    pub(crate) fn resume_in_branch(&mut self, term: TermId, branch: usize) {
        self.state.control = match &self.code.at(term).expr {
            Expr::If { then, otherwise, .. } => [*then, *otherwise][branch],
            Expr::Case { arms, otherwise, .. } => arms.get(branch).map_or(*otherwise, |arm| arm.1),
            _ => unreachable!("only an `If` or a `Case` has branches"),
        };
    }

    /// Replaces a cell, or adds the next one.
    pub(crate) fn put_cell(&mut self, pointer: Pointer, origin: TermId, content: Content) {
        self.state.heap.put(pointer, Cell { origin, balance: 0, content });
    }
}

impl Call {
    pub(crate) fn new(function: FunctionId, arguments: &[Value]) -> Call {
        Call { function, arguments: Fields::from_each(arguments, Value::clone) }
    }
}
