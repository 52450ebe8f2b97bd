//! Prints a value on one line, in its program's language.

use super::notation::BYTES_IN_A_NODE;
use super::{Notation, Value};
use crate::core::Program;

/// An outcome shows at most this many nodes of a value.
pub const MAX_PRINTED_NODES: usize = 10_000;

/// A value as text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Printed {
    /// The text, with `…` for each part left out.
    pub text: String,
    /// Whether any part is left out.
    pub abridged: bool,
}

impl Value {
    /// Prints at most `max_nodes` nodes. A list counts as one node, and its items as theirs.
    pub fn print(&self, program: &Program, max_nodes: usize) -> Printed {
        self.print_with(program, max_nodes, |_| None)
    }

    /// A few nodes of the value, for a message.
    pub fn brief(&self, program: &Program) -> String {
        self.print(program, 16).text
    }

    /// As [`print`](Self::print), except for the parts to which `instead` gives another text.
    pub(crate) fn print_with(
        &self,
        program: &Program,
        max_nodes: usize,
        mut instead: impl FnMut(&Value) -> Option<String>,
    ) -> Printed {
        let (mut text, mut abridged, mut printed) = (String::new(), false, 0);
        // The open brackets, each with its items that are still to come.
        let mut open = Vec::new();
        let mut next = Some(self);
        loop {
            if let Some(value) = next.take() {
                printed += 1;
                if let Some(other) = instead(value) {
                    text += &other;
                } else {
                    let notation =
                        Notation::within(value, program, max_nodes.saturating_sub(printed));
                    printed += notation.bytes / BYTES_IN_A_NODE;
                    abridged |= notation.is_abridged;
                    text += &notation.open;
                    open.push((notation.items().enumerate(), notation));
                }
            }
            let Some((items, notation)) = open.last_mut() else { break };
            if let Some((position, item)) = items.next() {
                notation.begin_item(position, &mut text);
                if printed < max_nodes {
                    next = Some(item);
                    continue;
                }
                abridged = true;
                text.push('…');
            }
            text += notation.close;
            open.pop();
        }
        Printed { text, abridged }
    }
}
