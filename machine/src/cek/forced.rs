//! Prints a lazy value as what it stands for.

use std::ops::Range;

use super::{Content, Forcer, Halt, Machine};
use crate::Limits;
use crate::value::{Fields, MAX_PRINTED_NODES, Printed, Value};

/// A list takes two parts for each item that is printed.
const MOST_PARTS: usize = 2 * MAX_PRINTED_NODES;

struct Opener {
    forcer: Forcer,
    cells_left: usize,
    /// Its steps are those that are left.
    limits: Limits,
}

impl Machine {
    /// Prints a value of this heap with each cell replaced by what it holds or gives. The thunks
    /// run on a fork, so the machine is not charged and does not change.
    ///
    /// At most `most_cells` are opened, the nearest first, and all their forces share the limits. A
    /// cell beyond that, or a thunk that gets stuck, stays a pointer, and the text is `abridged`.
    pub fn print_forced(&self, value: &Value, most_cells: usize, limits: &Limits) -> Printed {
        let mut opener =
            Opener { forcer: Forcer::new(self), cells_left: most_cells, limits: limits.clone() };
        let (program, mut is_whole) = (self.program(), true);
        // Breadth first, each part with the positions of its fields.
        let mut parts: Vec<(Value, Range<usize>)> = vec![(value.clone(), 0..0)];
        let mut next = 0;
        while let Some((part, _)) = parts.get(next) {
            let (part, first) = (opener.open(part.clone()), parts.len());
            let is_data = !part.is_function(program) && !part.is_string(program);
            if is_data && first < MOST_PARTS {
                parts.extend(part.fields().iter().map(|field| (field.clone(), 0..0)));
            }
            is_whole &= !matches!(part, Value::Pointer(_)) && first < MOST_PARTS;
            parts[next] = (part, first..parts.len());
            next += 1;
        }
        for at in (0..parts.len()).rev() {
            if let (Some(shape), fields @ [_, ..]) =
                (parts[at].0.shape(), &parts[parts[at].1.clone()])
            {
                parts[at].0 = Value::build(shape, Fields::from_each(fields, |it| it.0.clone()));
            }
        }
        let printed = parts[0]
            .0
            .with_contents(program, MAX_PRINTED_NODES, |_| None)
            .print(program, MAX_PRINTED_NODES);
        Printed { abridged: printed.abridged || !is_whole, ..printed }
    }
}

impl Opener {
    /// Follows pointers for as long as it can.
    fn open(&mut self, mut value: Value) -> Value {
        while let (Value::Pointer(pointer), 1..) = (&value, self.cells_left) {
            if let Some(Content::Lazy(_)) = self.forcer.heap().get(*pointer).map(|it| &it.content) {
                // A force that does not finish would leave the thunks inside it running. An endless
                // one gets only half of the steps, so that it does not hide the others.
                let (before, steps) = (self.forcer.clone(), self.limits.max_steps);
                let (halt, work) =
                    self.forcer.force(*pointer, &self.limits.with_max_steps(steps / 2));
                self.limits.max_steps = steps.saturating_sub(work);
                if !matches!(halt, Halt::Done) {
                    self.forcer = before;
                }
            }
            let Some(held) = self.forcer.heap().get(*pointer).and_then(|it| it.value()) else {
                break;
            };
            (value, self.cells_left) = (held.clone(), self.cells_left - 1);
        }
        value
    }
}
