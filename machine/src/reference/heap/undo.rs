//! Checkpoints, for dry runs. The real rules touch no balance and no heir, so only the contents of
//! cells need restoring.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::{Cell, Heap};
use crate::value::Pointer;

#[derive(Clone, Debug, Default)]
pub(super) struct UndoLog {
    /// Innermost last.
    checkpoints: Vec<Checkpoint>,
    /// How many cells the checkpoints keep in all.
    pub entries: usize,
    /// What the next allocations give in place of new cells, the next one last.
    pub to_hand_out: Vec<Pointer>,
}

#[derive(Clone, Debug)]
struct Checkpoint {
    /// The first cell made after it.
    next: Pointer,
    /// The older cells that have changed since, as they were.
    overwritten: FxHashMap<Pointer, Cell>,
}

impl UndoLog {
    /// Keeps the old contents of a cell if the innermost checkpoint will need them.
    pub fn note(&mut self, pointer: Pointer, old: Cell) {
        if let Some(checkpoint) = self.checkpoints.last_mut()
            && pointer < checkpoint.next
            && let Entry::Vacant(entry) = checkpoint.overwritten.entry(pointer)
        {
            entry.insert(old);
            self.entries += 1;
        }
    }
}

impl Heap {
    pub(in crate::reference) fn checkpoint(&mut self) {
        let next = self.next();
        self.undo.checkpoints.push(Checkpoint { next, overwritten: FxHashMap::default() });
    }

    /// Goes back to the innermost checkpoint, and removes it.
    pub(in crate::reference) fn roll_back(&mut self) {
        let Some(Checkpoint { next, overwritten }) = self.undo.checkpoints.pop() else { return };
        self.made.truncate((next.0 - self.first_made) as usize);
        self.undo.entries -= overwritten.len();
        self.undo.to_hand_out.clear();
        for (pointer, cell) in overwritten {
            if let Some(place) = self.get_mut(pointer) {
                *place = cell;
            }
        }
    }

    /// Makes the next allocations give these cells as they stand, until the roll-back.
    pub(in crate::reference) fn hand_out_again(&mut self, mut cells: Vec<Pointer>) {
        cells.reverse();
        self.undo.to_hand_out = cells;
    }

    pub(in crate::reference) fn is_newer_than_checkpoint(&self, pointer: Pointer) -> bool {
        self.undo.checkpoints.last().is_some_and(|checkpoint| pointer >= checkpoint.next)
    }

    /// A cell as it was at the innermost checkpoint.
    pub(in crate::reference) fn at_checkpoint(&self, pointer: Pointer) -> Option<&Cell> {
        let checkpoint = self.undo.checkpoints.last();
        checkpoint.and_then(|it| it.overwritten.get(&pointer)).or(self.get(pointer))
    }

    pub(in crate::reference) fn overwritten_cells(&self) -> impl Iterator<Item = &Cell> {
        self.undo.checkpoints.iter().flat_map(|checkpoint| checkpoint.overwritten.values())
    }
}
