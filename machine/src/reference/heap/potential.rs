//! The potential Φ and the erasure ⌜Γ⌝ of every model.

use super::{Cell, Heap, Unaccessed};
use crate::value::Pointer;
use crate::{Cost, Model};

impl Heap {
    /// Φ: what has been paid for and not yet done.
    pub fn potential(&self, model: Model) -> Cost {
        match model {
            Model::Real => 0,
            Model::Banker | Model::Credit | Model::CreditInherit => self.credits.values().sum(),
            // The sum of (own − debit) over the thunks that are unaccessed or that erasure drops.
            // Each outermost one knows the own calls of all those inside it.
            Model::Debit | Model::DebitInherit => {
                let own = self.unerased().filter_map(|(_, cell)| cell.unaccessed());
                let owing = self.cells().filter_map(|(_, cell)| cell.unaccessed());
                own.map(|thunk| thunk.calls).sum::<Cost>()
                    - owing.map(|thunk| thunk.debit).sum::<Cost>()
            }
        }
    }

    /// ⌜Γ⌝, a heap of the real model. Credits and heirs go. An unaccessed thunk is lazy again, and
    /// the cells made inside it go too. The other cells keep their numbers.
    pub fn erase(&self) -> Heap {
        let erased = self.unerased().map(|(pointer, cell)| match cell {
            Cell::Unaccessed(thunk) => (pointer, Cell::Lazy(Box::new(thunk.call.clone()))),
            cell => (pointer, cell.clone()),
        });
        Heap { globals: self.globals.clone(), ..Heap::of(erased, self.next()) }
    }

    /// The cells that are not inside an unaccessed thunk.
    fn unerased(&self) -> impl Iterator<Item = (Pointer, &Cell)> {
        let mut dropped_before = Pointer(0);
        self.cells().filter(move |&(pointer, cell)| {
            let stays = pointer >= dropped_before;
            if stays && let Cell::Unaccessed(thunk) = cell {
                dropped_before = thunk.end;
            }
            stays
        })
    }
}

impl Cell {
    fn unaccessed(&self) -> Option<&Unaccessed> {
        if let Cell::Unaccessed(thunk) = self { Some(thunk) } else { None }
    }
}
