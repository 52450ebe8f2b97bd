//! Turns a heap of the machine into one of the reference, for a fork to start from.

use crate::Cost;
use crate::cek::{self, Content};
use crate::core::Program;
use crate::reference::{Call, Cell, Heap, Mutable, Unaccessed};
use crate::value::{Fields, Pointer, Value};

pub(super) fn heap(from: &cek::Heap, program: &Program) -> Heap {
    let calls = OwedCalls::of(from);
    let cells =
        from.cells().map(|(pointer, cell)| (pointer, content(pointer, cell, &calls, program)));
    let mut heap = Heap::of(cells, from.next_pointer());
    for (pointer, cell) in from.cells() {
        if !matches!(cell.content, Content::Owing(_)) {
            heap.add_credits(pointer, cell.balance);
        }
        if let Some(heir) = cell.heir() {
            heap.set_heir(pointer, heir);
        }
    }
    for number in 0..from.globals().len() as u32 {
        from.global(number).into_iter().for_each(|value| heap.define(number, value.clone()));
    }
    heap
}

fn content(pointer: Pointer, cell: &cek::Cell, calls: &OwedCalls, program: &Program) -> Cell {
    match &cell.content {
        Content::Fold(value) => {
            match program.may_have_state().then(|| Mutable::of(value)).flatten() {
                Some(contents) => Cell::Mutable(Box::new(contents)),
                None => Cell::Fold(value.clone()),
            }
        }
        Content::Memo { value, .. } => Cell::Memo(value.clone()),
        Content::Lazy(lazy) => Cell::Lazy(Box::new(call(lazy))),
        &Content::Running(function) => {
            Cell::Running(Box::new(Call { function, arguments: Fields::Long(Box::default()) }))
        }
        Content::Owing(owing) => Cell::Unaccessed(Box::new(Unaccessed {
            call: call(&owing.call),
            value: owing.value.clone(),
            debit: cell.balance,
            calls: calls.before(owing.made_until) - calls.before(pointer),
            end: owing.made_until,
        })),
    }
}

fn call(from: &cek::Call) -> Call {
    Call { function: from.function, arguments: Fields::from_each(from.arguments(), Value::clone) }
}

/// The running total of the calls on unaccessed thunks, oldest first. The machine counts a thunk's
/// calls without those of the unaccessed thunks inside it, and the reference with them.
struct OwedCalls(Vec<(Pointer, Cost)>);

impl OwedCalls {
    fn of(heap: &cek::Heap) -> OwedCalls {
        let (mut totals, mut total) = (Vec::new(), 0);
        for (pointer, cell) in heap.cells() {
            if let Content::Owing(owing) = &cell.content {
                total += owing.calls;
                totals.push((pointer, total));
            }
        }
        OwedCalls(totals)
    }

    fn before(&self, end: Pointer) -> Cost {
        let older = &self.0[..self.0.partition_point(|&(pointer, _)| pointer < end)];
        older.last().map_or(0, |&(_, total)| total)
    }
}
