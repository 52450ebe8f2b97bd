//! The heap as an outline: a tree under each variable, in which every cell is drawn once.
//!
//! The work is bounded by the rows drawn, however large, deep or cyclic the heap is.

mod drawing;
mod roots;
mod summary;

use std::collections::HashMap;

use amort_machine::cek::{CellSet, Machine, Step};
use amort_machine::value::Pointer;

use super::table;

/// How to draw a state's heap.
pub struct Outline<'a> {
    pub machine: &'a Machine,
    /// The step whose changes to mark.
    pub last: Option<Step>,
    pub at_fault: Option<Pointer>,
    /// About how many rows to draw before folding the rest.
    pub rows: usize,
    /// The rows that the user has opened or folded.
    pub opened: &'a HashMap<Key, bool>,
}

/// Finds a row again in the drawing of another step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Key {
    Cell(Pointer),
    /// A hash of the way from a cell or a variable to a plain value.
    Path(u64),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Data,
    /// A thunk that is lazy or unaccessed.
    Lazy,
    Running,
    /// A cell that another row draws.
    Shared,
}

pub struct Row {
    pub key: Key,
    pub kind: Kind,
    /// The variables that hold it.
    pub names: String,
    pub guide: String,
    pub text: String,
    /// Its credits, debit or heir.
    pub balance: String,
    /// What the last step did to it.
    pub change: Option<String>,
    pub is_at_fault: bool,
    /// Whether its parts are drawn, if it has any.
    pub is_open: Option<bool>,
}

impl Row {
    /// `!` for the cell at fault, `*` for one that the last step touched.
    pub fn marker(&self) -> &'static str {
        match (self.is_at_fault, &self.change) {
            (true, _) => "!",
            (_, Some(_)) => "*",
            _ => " ",
        }
    }
}

/// Marks the cells that a fork cannot name: those in the result of a thunk that is not yet accessed,
/// and those that the last step let go of.
pub fn mark_what_is_not_live(rows: &mut [Row], live: &CellSet) {
    const MARK: &str = "(not live)";
    for row in rows.iter_mut().filter(|row| !row.balance.ends_with(MARK)) {
        if matches!(row.key, Key::Cell(cell) if !live.contains(cell)) {
            row.balance = format!("{} {MARK}", row.balance).trim_start().to_owned();
        }
    }
}

/// The rows as plain text.
pub fn text(rows: &[Row]) -> String {
    let columns = |row: &Row| {
        let change = row.change.iter().map(|change| format!("◀ {change}"));
        let notes: Vec<_> = change.chain(row.is_at_fault.then(|| "◀ at fault".into())).collect();
        let balance = format!("{} {}", row.balance, notes.join(" ")).trim().to_owned();
        [row.names.clone(), format!("{}{}", row.guide, row.text), balance]
    };
    table("lll", &rows.iter().map(columns).collect::<Vec<_>>())
}
