//! The heaps of all six models.

mod mutable;
mod potential;
mod undo;

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::judgement::{Result, stuck};
use crate::core::FunctionId;
use crate::value::{Fields, Pointer, Value};
use crate::{Cost, Reason};
pub(crate) use mutable::Mutable;
use undo::UndoLog;

/// The paper's `F v`.
#[derive(Clone, Debug)]
pub(crate) struct Call {
    pub function: FunctionId,
    pub arguments: Fields,
}

/// A heap value.
#[derive(Clone, Debug)]
pub(crate) enum Cell {
    Fold(Value),
    Memo(Value),
    Lazy(Box<Call>),
    Unaccessed(Box<Unaccessed>),
    /// A thunk whose body is running, which the paper takes out of the heap.
    Running(Box<Call>),
    /// One that a skipped definition has spoilt is a `Fold` of what it raises.
    Mutable(Box<Mutable>),
}

impl Cell {
    /// The call of a thunk that still has one.
    pub(super) fn call(&self) -> Option<&Call> {
        match self {
            Cell::Lazy(call) | Cell::Running(call) => Some(call),
            Cell::Unaccessed(thunk) => Some(&thunk.call),
            Cell::Fold(_) | Cell::Memo(_) | Cell::Mutable(_) => None,
        }
    }

    /// All the values that it holds.
    pub(super) fn values(&self) -> impl Iterator<Item = &Value> {
        let held = match self {
            Cell::Fold(value) | Cell::Memo(value) => std::slice::from_ref(value),
            Cell::Unaccessed(thunk) => std::slice::from_ref(&thunk.value),
            Cell::Mutable(contents) => contents.values(),
            Cell::Lazy(_) | Cell::Running(_) => &[],
        };
        self.call().into_iter().flat_map(|call| call.arguments.as_slice()).chain(held)
    }
}

/// A thunk of the debit models whose body has run and whose result is still locked.
#[derive(Clone, Debug)]
pub(crate) struct Unaccessed {
    pub call: Call,
    pub value: Value,
    /// Negative if it is overpaid.
    pub debit: Cost,
    /// The own calls of its body, and of every thunk made inside it.
    pub calls: Cost,
    /// The cells made inside it are those after it and before this one.
    pub end: Pointer,
}

#[derive(Clone, Copy, Debug)]
struct Heir {
    named: Pointer,
    /// A cell further down the same chain, with only forced thunks in between.
    shortcut: Pointer,
}

/// Every cell that a run of the reference has made, reachable or not.
#[derive(Clone, Debug, Default)]
pub struct Heap {
    /// The cells of a heap that was not made by a run from the empty one. It may have gaps.
    given: BTreeMap<Pointer, Cell>,
    /// The number of `made[0]`.
    first_made: u64,
    made: Vec<Cell>,
    /// The n of a ↦ₙ hv in the banker's and credit models, wherever it is not 0.
    credits: FxHashMap<Pointer, Cost>,
    heirs: FxHashMap<Pointer, Heir>,
    /// OCaml's top-level values, by number.
    globals: BTreeMap<u32, Value>,
    undo: UndoLog,
}

impl Heap {
    /// A heap of these cells, without credits or heirs, whose next cell will be `next`.
    pub(crate) fn of(cells: impl IntoIterator<Item = (Pointer, Cell)>, next: Pointer) -> Heap {
        Heap { given: cells.into_iter().collect(), first_made: next.0, ..Heap::default() }
    }

    /// Every cell, oldest first.
    pub(crate) fn cells(&self) -> impl Iterator<Item = (Pointer, &Cell)> {
        let given = self.given.iter().map(|(&pointer, cell)| (pointer, cell));
        given.chain((self.first_made..).map(Pointer).zip(&self.made))
    }

    /// The pointer that the next cell will get.
    pub(crate) fn next(&self) -> Pointer {
        Pointer(self.first_made + self.made.len() as u64)
    }

    pub(crate) fn get(&self, pointer: Pointer) -> Option<&Cell> {
        match pointer.0.checked_sub(self.first_made) {
            Some(index) => self.made.get(usize::try_from(index).ok()?),
            None => self.given.get(&pointer),
        }
    }

    fn get_mut(&mut self, pointer: Pointer) -> Option<&mut Cell> {
        match pointer.0.checked_sub(self.first_made) {
            Some(index) => self.made.get_mut(usize::try_from(index).ok()?),
            None => self.given.get_mut(&pointer),
        }
    }

    /// The cell at a, if a rule may use it.
    pub(super) fn cell(&self, a: Pointer) -> Result<&Cell> {
        usable(a, self.get(a))
    }

    /// Γ, a ↦ hv for a fresh a.
    pub(super) fn allocate(&mut self, cell: Cell) -> Pointer {
        if let Some(made_before) = self.undo.to_hand_out.pop() {
            return made_before;
        }
        let a = self.next();
        self.made.push(cell);
        a
    }

    /// Changes what a holds.
    pub(super) fn set(&mut self, a: Pointer, cell: Cell) {
        if let Some(place) = self.get_mut(a) {
            let old = std::mem::replace(place, cell);
            self.undo.note(a, old);
        }
    }

    /// Takes a ↦ lazy F v out of the heap, and gives F v.
    pub(super) fn take_thunk(&mut self, a: Pointer) -> Box<Call> {
        let Some(Cell::Lazy(call)) = self.get(a) else { unreachable!("only a lazy thunk is run") };
        let call = call.clone();
        self.set(a, Cell::Running(call.clone()));
        call
    }

    /// The mutable cell at a, to be written. OCaml has no dry run, so this is never undone.
    pub(super) fn mutable(&mut self, a: Pointer) -> &mut Mutable {
        let Some(Cell::Mutable(contents)) = self.get_mut(a) else {
            unreachable!("the cell was just seen")
        };
        contents
    }

    pub(super) fn reduce_debit(&mut self, a: Pointer, amount: Cost) {
        if let Some(Cell::Unaccessed(thunk)) = self.get_mut(a) {
            thunk.debit -= amount;
        }
    }

    pub(crate) fn credits(&self, pointer: Pointer) -> Cost {
        self.credits.get(&pointer).copied().unwrap_or(0)
    }

    pub(crate) fn add_credits(&mut self, pointer: Pointer, amount: Cost) {
        if amount != 0 {
            *self.credits.entry(pointer).or_default() += amount;
        }
    }

    pub(super) fn set_credits(&mut self, pointer: Pointer, amount: Cost) {
        self.take_credits(pointer);
        self.add_credits(pointer, amount);
    }

    pub(super) fn take_credits(&mut self, pointer: Pointer) -> Cost {
        self.credits.remove(&pointer).unwrap_or(0)
    }

    /// The heir that a forced thunk named.
    pub(crate) fn heir(&self, thunk: Pointer) -> Option<Pointer> {
        self.heirs.get(&thunk).map(|heir| heir.named)
    }

    pub(crate) fn set_heir(&mut self, thunk: Pointer, heir: Pointer) {
        self.heirs.insert(thunk, Heir { named: heir, shortcut: heir });
    }

    /// A cell further down the thunk's chain of heirs. Each use halves the rest of the way, so a
    /// long chain is not walked in full again and again.
    pub(super) fn later_heir(&mut self, thunk: Pointer) -> Option<Pointer> {
        let next = self.heirs.get(&thunk)?.shortcut;
        let further = self.heirs.get(&next).map_or(next, |heir| heir.shortcut);
        self.heirs.get_mut(&thunk)?.shortcut = further;
        Some(further)
    }

    pub(crate) fn global(&self, number: u32) -> Option<&Value> {
        self.globals.get(&number)
    }

    pub(crate) fn globals(&self) -> impl Iterator<Item = &Value> {
        self.globals.values()
    }

    pub(crate) fn define(&mut self, number: u32, value: Value) {
        self.globals.insert(number, value);
    }

    /// The size of the tables, with the spare room of the hashed ones. What a cell points to is
    /// counted by the meter.
    pub(super) fn bytes(&self) -> u64 {
        let entries = self.credits.len() + self.heirs.len() + self.undo.entries;
        24 * self.made.len() as u64 + 80 * entries as u64
    }
}

/// Refuses a cell that is running or missing.
pub(super) fn usable(a: Pointer, cell: Option<&Cell>) -> Result<&Cell> {
    match cell {
        Some(Cell::Running(_)) => {
            stuck(Reason::BeingForced, format!("{a} is used while its body runs"))
        }
        Some(cell) => Ok(cell),
        None => stuck(Reason::BadValue, format!("{a} is not in the heap")),
    }
}
