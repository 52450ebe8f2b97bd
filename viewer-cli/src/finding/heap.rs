//! The versions that the expensive operation takes, and the cells that matter to it.

use std::collections::VecDeque;

use amort_machine::cek::Variable;
use amort_machine::claims::Argument;
use amort_machine::value::{Pointer, Value};

use super::Finding;
use crate::render::{counted, grouped, indented, state};

/// The most cells that are listed, and the nodes that are shown of a version and of a cell's value.
const LISTED_CELLS: usize = 8;
const VERSION_NODES: usize = 24;
const CELL_NODES: usize = 8;

impl Finding<'_> {
    /// The versions that the expensive operation takes, each once.
    pub fn versions(&self) -> Vec<Variable> {
        let mut versions: Vec<Variable> = Vec::new();
        let values = self.cause.before.environment();
        for (argument, value) in self.expensive().arguments.iter().zip(values) {
            if let Argument::Version(version) = argument
                && let name = format!("v{version}")
                && versions.iter().all(|it| it.name != name)
            {
                versions.push(Variable { name, value: value.clone() });
            }
        }
        versions
    }

    /// `v3 = …` for each of those versions.
    pub fn version_lines(&self) -> Vec<String> {
        let program = self.question.program;
        let line =
            |it: &Variable| format!("{} = {}", it.name, it.value.abridged(program, VERSION_NODES));
        self.versions().iter().map(line).collect()
    }

    /// The unforced thunks that the excess is in, in the order in which they are forced.
    pub fn forced_cells(&self) -> &[Pointer] {
        self.thunks().map_or(&[], |thunks| &thunks.cells)
    }

    pub(super) fn heap_text(&self) -> Option<String> {
        let (machine, program) = (&self.cause.before, self.question.program);
        let mut rows = self.version_lines();
        if rows.is_empty() {
            return None;
        }
        let cells = self.listed_cells();
        for (pointer, cell) in cells.iter().filter_map(|&it| Some((it, machine.heap().get(it)?))) {
            let content = state::content_with(program, cell, |it| it.abridged(program, CELL_NODES));
            let mut remarks = vec![state::annotation(cell, machine.model())];
            remarks.extend(
                self.forced_cells().contains(&pointer).then(|| "about to be forced".into()),
            );
            remarks.retain(|remark| !remark.is_empty());
            let remarks = if remarks.is_empty() {
                String::new()
            } else {
                format!("   ({})", remarks.join(", "))
            };
            rows.push(format!("{pointer} = {content}{remarks}"));
        }
        let others = machine.live_cells().len().saturating_sub(cells.len());
        rows.extend((others > 0).then(|| format!("… {}", counted(others as u64, "more cell"))));

        let Finding { question, cause } = self;
        let which = match cause.expensive + 1 {
            number if number == question.usage.steps.len() => "that operation".into(),
            number if cause.stretch.is_some_and(|it| it.is_sampled) && cause.is_in_stretch => {
                format!(
                    "operation {}, {}, in the second repeat",
                    grouped(number as u64),
                    self.call()
                )
            }
            number => format!("operation {}, {}", grouped(number as u64), self.call()),
        };
        Some(format!("just before {which}:\n{}", indented(&rows.join("\n"))))
    }

    /// The cells nearest to the versions. Up to half of the list is kept for thunks that are
    /// forced.
    fn listed_cells(&self) -> Vec<Pointer> {
        let machine = &self.cause.before;
        let forced = &self.forced_cells()[..self.forced_cells().len().min(LISTED_CELLS / 2)];
        let (mut cells, mut waiting) = (Vec::new(), VecDeque::from_iter(machine.environment()));
        let mut room = LISTED_CELLS - forced.len();
        for _ in 0..LISTED_CELLS * VERSION_NODES {
            match waiting.pop_front() {
                Some(&Value::Pointer(pointer)) if !cells.contains(&pointer) => {
                    let Some(cell) = machine.heap().get(pointer) else { continue };
                    let Some(left) = room.checked_sub(usize::from(!forced.contains(&pointer)))
                    else {
                        continue;
                    };
                    room = left;
                    cells.push(pointer);
                    let arguments = cell.call().map_or(&[][..], |call| call.arguments());
                    waiting.extend(arguments.iter().chain(cell.value()));
                }
                Some(value) => waiting.extend(value.fields()),
                None => break,
            }
        }
        let far: Vec<_> = forced.iter().filter(|it| !cells.contains(it)).collect();
        cells.extend(far);
        cells
    }
}
