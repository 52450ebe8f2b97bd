//! ⌜Γ⌝: the heap of the real model that a heap stands for.
//!
//! The paper also drops the cells made inside an unaccessed thunk. Here they stay, but cannot be
//! reached: only the thunk's result led to them, and it is lazy again. So each cell is erased on its
//! own, and after an operation only the cells that it touched need erasing again.

use crate::cek::Heap;
use crate::value::Pointer;

/// Erases every cell.
pub(super) fn erase(heap: &Heap) -> Heap {
    let mut erased = Heap::default();
    heap.cells().for_each(|(pointer, cell)| erased.put(pointer, cell.erased()));
    erased.reserve_until(heap.next_pointer());
    erased.share_globals(heap);
    erased
}

/// Turns the erasure of an earlier heap into that of `heap`, given the cells touched in between.
pub(super) fn follow(erased: &mut Heap, heap: &Heap, touched: impl IntoIterator<Item = Pointer>) {
    erased.share_globals(heap);
    let new = (erased.next_pointer().0..heap.next_pointer().0).map(Pointer);
    for pointer in new.chain(touched) {
        heap.get(pointer).into_iter().for_each(|cell| erased.put(pointer, cell.erased()));
    }
}
