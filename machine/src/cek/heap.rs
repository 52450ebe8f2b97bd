//! The persistent heap: an ordered map of shared 32-cell pages, with the newest page outside it.

use std::rc::Rc;

use super::Cell;
use super::generation::Generation;
use crate::Cost;
use crate::persistent::OrdMap;
use crate::value::{Pointer, Shape, Value};

/// Larger pages make the map smaller, and each write after a fork more expensive.
const PAGE_CELLS: u64 = 32;
const FULL_PAGE: u64 = (1 << PAGE_CELLS) - 1;

/// A pointer's page number, and its bit in that page's masks.
#[inline]
pub(super) fn locate(pointer: Pointer) -> (u64, u64) {
    (pointer.0 / PAGE_CELLS, 1 << (pointer.0 % PAGE_CELLS))
}

/// The pointers of a page that a mask names, in order.
pub(super) fn pointers_in(page: u64, mut mask: u64) -> impl Iterator<Item = Pointer> {
    std::iter::from_fn(move || {
        let lowest = (mask != 0).then(|| u64::from(mask.trailing_zeros()))?;
        mask &= mask - 1;
        Some(Pointer(page * PAGE_CELLS + lowest))
    })
}

/// Holds only the cells that are present, so one survivor does not keep a whole page's room.
#[derive(Default)]
struct Page {
    present: u64,
    cells: Vec<Cell>,
}

/// A copy is made for a write, which is often a new cell, so it leaves room for a few.
impl Clone for Page {
    fn clone(&self) -> Page {
        let mut cells = Vec::with_capacity((self.cells.len() + 4).min(PAGE_CELLS as usize));
        cells.extend_from_slice(&self.cells);
        Page { present: self.present, cells }
    }
}

impl Page {
    #[inline]
    fn position(&self, bit: u64) -> Option<usize> {
        let earlier = self.present & (bit - 1);
        // Most pages have no gaps, and counting bits is slow on a generic target.
        let position = if earlier == bit - 1 { bit.trailing_zeros() } else { earlier.count_ones() };
        (self.present & bit != 0).then_some(position as usize)
    }

    fn potential(&self) -> Cost {
        self.cells.iter().map(Cell::potential).sum()
    }

    fn only(&self, number: u64, mask: u64) -> Page {
        let cell = |pointer| self.position(locate(pointer).1).map(|at| self.cells[at].clone());
        let mut cells = Vec::with_capacity(mask.count_ones() as usize);
        cells.extend(pointers_in(number, mask).filter_map(cell));
        Page { present: mask, cells }
    }
}

/// `Rc::make_mut`, with the usual case inline.
#[inline(always)]
fn unshare(page: &mut Rc<Page>) -> &mut Page {
    if Rc::get_mut(page).is_none() {
        return Rc::make_mut(page);
    }
    Rc::get_mut(page).expect("the page was just seen to be unique")
}

/// The cells of one state. A clone takes constant time; a write then copies one page and its path.
#[derive(Clone, Default)]
pub struct Heap {
    older: OrdMap<u64, Rc<Page>>,
    newest: Rc<Page>,
    newest_number: u64,
    next: u64,
    /// Nothing can change a collected cell's share of Φ, so their sum stands for them.
    collected_potential: Cost,
    /// OCaml's top-level values, with [`Shape::UNDECIDED`] in any gap.
    globals: Option<Rc<Vec<Value>>>,
    generation: Generation,
}

impl std::fmt::Debug for Heap {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Heap").field("next_pointer", &self.next_pointer()).finish_non_exhaustive()
    }
}

impl Heap {
    /// The pointer that the next cell will get.
    pub fn next_pointer(&self) -> Pointer {
        Pointer(self.next)
    }

    /// The cell at a pointer, unless it was collected or is not made yet.
    #[inline]
    pub fn get(&self, pointer: Pointer) -> Option<&Cell> {
        let (number, bit) = locate(pointer);
        let page =
            if number == self.newest_number { &self.newest } else { self.older.get(&number)? };
        page.cells.get(page.position(bit)?)
    }

    /// Every cell, in the order they were made.
    pub fn cells(&self) -> impl Iterator<Item = (Pointer, &Cell)> {
        let pages = self.older.iter().chain([(&self.newest_number, &self.newest)]);
        pages.flat_map(|(&number, page)| pointers_in(number, page.present).zip(&page.cells))
    }

    /// OCaml's top-level values so far, by number.
    pub(crate) fn globals(&self) -> &[Value] {
        self.globals.as_deref().map_or(&[], Vec::as_slice)
    }

    pub(crate) fn global(&self, number: u32) -> Option<&Value> {
        self.globals().get(number as usize).filter(|it| it.shape() != Some(Shape::UNDECIDED))
    }

    /// Takes the top-level values of another heap.
    pub(crate) fn share_globals(&mut self, other: &Heap) {
        self.globals.clone_from(&other.globals);
    }

    pub(crate) fn define(&mut self, number: u32, value: Value) {
        let (globals, number) =
            (Rc::make_mut(self.globals.get_or_insert_default()), number as usize);
        globals.resize(globals.len().max(number + 1), Value::Constant(Shape::UNDECIDED));
        globals[number] = value;
    }

    /// Φ, at a moment when no thunk is running. It counts the cells that were collected, but not
    /// those that a snapshot left out.
    pub fn potential(&self) -> Cost {
        self.collected_potential + self.cells().map(|(_, cell)| cell.potential()).sum::<Cost>()
    }

    #[inline(always)]
    pub(super) fn get_mut(&mut self, pointer: Pointer) -> Option<&mut Cell> {
        let (number, bit) = locate(pointer);
        let is_newest = number == self.newest_number;
        let page = if is_newest { &mut self.newest } else { self.older_page_mut(number)? };
        let position = page.position(bit)?;
        unshare(page).cells.get_mut(position)
    }

    /// Kept out of line, so that a write to the newest page is short enough to inline.
    #[inline(never)]
    fn older_page_mut(&mut self, number: u64) -> Option<&mut Rc<Page>> {
        self.generation.note_write(number);
        self.older.get_mut(&number)
    }

    #[inline]
    pub(super) fn allocate(&mut self, cell: Cell) -> Pointer {
        let pointer = Pointer(self.next);
        let (number, bit) = locate(pointer);
        if number != self.newest_number {
            self.turn_page(number);
        }
        let page = unshare(&mut self.newest);
        page.present |= bit;
        page.cells.push(cell);
        self.next += 1;
        pointer
    }

    /// Leaves the pointers before this one unused. It must not have been given out.
    pub(super) fn skip_to(&mut self, pointer: Pointer) {
        self.next = pointer.0;
    }

    #[cold]
    fn turn_page(&mut self, number: u64) {
        // After a full page another is likely; after a sparse one, as in a snapshot, it is not.
        let room = if self.newest.present == FULL_PAGE { PAGE_CELLS as usize } else { 0 };
        let fresh = Rc::new(Page { present: 0, cells: Vec::with_capacity(room) });
        let finished = std::mem::replace(&mut self.newest, fresh);
        if finished.present != 0 {
            self.older.insert(self.newest_number, finished);
        }
        self.newest_number = number;
    }

    /// Drops the cells of older pages that are outside their page's mask. Clones keep theirs.
    pub(super) fn sweep(&mut self, mask_of: impl Fn(u64) -> u64) {
        let mut kept = OrdMap::new();
        for (&number, page) in &self.older {
            let mask = page.present & mask_of(number);
            if mask == page.present {
                kept.insert(number, page.clone());
                continue;
            }
            let survivors = page.only(number, mask);
            self.collected_potential += page.potential() - survivors.potential();
            if mask != 0 {
                kept.insert(number, Rc::new(survivors));
            }
        }
        self.older = kept;
    }

    pub(super) fn generation(&self) -> &Generation {
        &self.generation
    }

    /// Makes every cell so far old.
    pub(super) fn start_generation(&mut self) {
        self.generation = Generation::after(self.newest_number);
    }

    pub(super) fn cells_of_page(&self, number: u64) -> &[Cell] {
        let page =
            if number == self.newest_number { Some(&self.newest) } else { self.older.get(&number) };
        page.map_or(&[], |page| &page.cells)
    }

    /// As [`sweep`](Self::sweep), for the pages from `first` on.
    pub(super) fn sweep_from(&mut self, first: u64, mask_of: impl Fn(u64) -> u64) {
        for number in first..self.newest_number {
            let Some(page) = self.older.get(&number) else { continue };
            let mask = page.present & mask_of(number);
            if mask != page.present {
                let survivors = page.only(number, mask);
                self.collected_potential += page.potential() - survivors.potential();
                match mask {
                    0 => self.older.remove(&number),
                    _ => self.older.insert(number, Rc::new(survivors)),
                };
            }
        }
    }
}
