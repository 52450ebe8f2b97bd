//! The tables of functions and operations that changed.

use amort_tracefmt::diff::{OperationChange, Tally};

use super::Findings;
use crate::render::document::{Block, Phrase};
use crate::render::{changed, clipped, grouped};

impl Findings<'_> {
    pub fn functions(&self, most: usize) -> Option<Block> {
        let changes = &self.diff.functions;
        let rows = changes.iter().take(most).map(|change| {
            (vec![Phrase::quoting(&clipped(&change.name, 40))], [change.old, change.new].map(Some))
        });
        // Inside a thunk a `save` may change no other figure.
        let saves_differ = changes.iter().take(most).any(|it| it.old.saved != it.new.saved);
        tallies(&["function"], 3 + usize::from(saves_differ), rows.collect(), changes.len())
    }

    pub fn operations(&self, most: usize) -> Option<Block> {
        let changes = &self.diff.operations;
        let row = |OperationChange { old, new, .. }: &OperationChange| {
            let (sign, input, operation) = match (old, new) {
                (Some(_), Some(new)) => ("~", self.inputs[1], new),
                (None, new) => ("+", self.inputs[1], new.as_ref()?),
                (Some(old), None) => ("-", self.inputs[0], old),
            };
            let sources = input.run.code().program().sources();
            let line = operation.site.map(|span| sources.locate(span).line.to_string());
            let text = match operation.site {
                Some(span) if !operation.is_remainder() => input.quote(span, 32),
                _ => clipped(&operation.name, 32),
            };
            let number = Phrase::own(format!("{sign} {}", operation.number));
            let cells = vec![number, Phrase::quoting(&text), Phrase::own(line.unwrap_or_default())];
            Some((cells, [old, new].map(|side| side.as_ref().map(|it| it.tally))))
        };
        let rows: Vec<Row> = changes.iter().take(most).filter_map(row).collect();
        let shown = |side: Option<Tally>| side.map(|it| (it.calls, it.cost, it.waste));
        let only_saves_differ = rows.iter().any(|(_, [old, new])| shown(*old) == shown(*new));
        tallies(&["", "operation", "line"], 3 + usize::from(only_saves_differ), rows, changes.len())
    }
}

type Row = (Vec<Phrase>, [Option<Tally>; 2]);

/// A table of some of `total` changes, with so many `columns` of figures.
fn tallies(heading: &[&str], columns: usize, rows: Vec<Row>, total: usize) -> Option<Block> {
    let figures = |it: Tally| [it.calls.into(), it.cost, it.waste, it.saved];
    let names = heading.iter().chain(&["calls", "cost", "waste", "saved"][..columns]);
    let mut table = vec![names.map(|&name| Phrase::own(name)).collect()];
    let left_out = total - rows.len();
    for (mut cells, sides) in rows {
        let [old, new] = sides.map(|side| side.map(figures));
        let column = |at: usize| changed(old.map(|it| it[at]), new.map(|it| it[at]));
        cells.extend((0..columns).map(column).map(Phrase::own));
        table.push(cells);
    }
    if left_out > 0 {
        let mut cells = vec![Phrase::default(); heading.len() + columns];
        cells[usize::from(heading.len() > 1)] =
            Phrase::own(format!("and {} more", grouped(left_out as u64)));
        table.push(cells);
    }
    (total > 0).then(|| Block::Table("l".repeat(heading.len() + columns), table))
}
