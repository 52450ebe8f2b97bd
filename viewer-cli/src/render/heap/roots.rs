//! Where a drawing of the heap starts.

use amort_machine::cek::{FrameKind, Variable};
use amort_machine::value::{Pointer, Value};

use super::drawing::Drawing;
use super::summary::{has_a_pointer, has_at_most};
use super::{Kind, Outline, Row, mark_what_is_not_live};

/// The callers whose variables are drawn, and the temporaries of the running function.
const NEAR: usize = 6;
/// A value of so few nodes, none of them a pointer, is not worth a row.
const TRIVIAL_NODES: usize = 5;

impl Outline<'_> {
    /// All that the state reaches: from the variables, then from the stack.
    pub fn whole(&self, variables: &[Variable]) -> Vec<Row> {
        let machine = self.machine;
        let mut drawing = Drawing::new(self, false);
        let matters = |it: &Variable| {
            !has_at_most(&it.value, machine.program(), TRIVIAL_NODES) || has_a_pointer(&it.value)
        };
        let result =
            machine.result().map(|it| Variable { name: "result".into(), value: it.clone() });
        let named: Vec<_> = variables.iter().chain(&result).filter(|it| matters(it)).collect();
        let newest = &named[named.len().saturating_sub(self.rows)..];
        for (at, variable) in newest.iter().enumerate() {
            drawing.add_named(&variable.name, &variable.value, newest.len() - at);
        }

        for (_, frame) in machine.source_frames().take(NEAR) {
            if let FrameKind::Force { thunk, .. } | FrameKind::Lazy { thunk, .. } = frame.kind {
                drawing.add_unnamed("", &Value::Pointer(thunk));
            }
            let hidden = machine.variables_at(&frame).into_iter().rev().take(NEAR).rev();
            for variable in hidden.filter(matters) {
                drawing.add_unnamed(&format!("({})", variable.name), &variable.value);
            }
        }
        if machine.result().is_none() {
            let temporaries = machine.environment().iter().rev().take(NEAR);
            for pointer in temporaries.filter(|value| matches!(value, Value::Pointer(_))) {
                drawing.add_unnamed("", pointer);
            }
        }
        // With nothing folded the heap is likely small, and can be drawn to its last cell.
        if drawing.is_unfolded() {
            let live: Vec<Pointer> = machine.live_cells().iter().collect();
            for &pointer in live.iter().rev() {
                if !drawing.is_unfolded() {
                    break;
                }
                drawing.add_unnamed("", &Value::Pointer(pointer));
            }
        }
        for pointer in self.last.iter().flat_map(|step| step.cells()).chain(self.at_fault) {
            drawing.add_unnamed("", &Value::Pointer(pointer));
        }
        self.rows_of(drawing)
    }

    /// What one value reaches, large elements included, with the names that the variables give its cells.
    pub fn under(&self, root: &Variable, variables: &[Variable]) -> Vec<Row> {
        let mut drawing = Drawing::new(self, true);
        drawing.add_named(&root.name, &root.value, 1);
        for variable in variables.iter().filter(|variable| variable.name != root.name) {
            drawing.name_if_drawn(&variable.name, &variable.value);
        }
        self.rows_of(drawing)
    }

    /// Only the result of an unaccessed thunk makes it worth finding all that is live.
    fn rows_of(&self, drawing: Drawing) -> Vec<Row> {
        let mut rows = drawing.finish();
        if self.machine.model().is_debit() && rows.iter().any(|row| row.kind == Kind::Lazy) {
            mark_what_is_not_live(&mut rows, &self.machine.live_cells());
        }
        rows
    }
}
