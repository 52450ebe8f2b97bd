//! Finds the first difference between two finished runs.

use std::fmt::Display;

use crate::Cost;
use crate::cek::{self, Content, Machine};
use crate::reference::{self, Cell, Run};
use crate::value::{Matcher, Pointer, Value};

/// `Err` describes the difference.
type Same = Result<(), String>;

/// Compares the values, then the costs, then the cells from the oldest on, then OCaml's top-level
/// values.
pub(super) fn finished(machine: &Machine, run: &Run, cost: Cost, paid: Cost) -> Same {
    let mut both = Comparison { machine, reference: run.heap(), matcher: Matcher::default() };
    if let (Some(left), Some(right)) = (machine.result(), run.value()) {
        both.values("the value", left, right)?;
    }
    equal("the cost", machine.cost(), cost)?;
    equal("the part of the cost that pays debits", machine.paid(), paid)?;
    equal("the number of cells made", machine.heap().next_pointer().0, run.heap().next().0)?;
    for (pointer, cell) in machine.heap().cells() {
        both.cells(pointer, cell).map_err(|difference| format!("at {pointer}, {difference}"))?;
    }
    let numbers = 0..machine.heap().globals().len() as u32;
    let defined: Vec<_> = numbers.filter_map(|number| machine.heap().global(number)).collect();
    equal("the number of top-level values", defined.len(), run.heap().globals().count())?;
    let mut pairs = defined.into_iter().zip(run.heap().globals());
    pairs.try_for_each(|(left, right)| both.values("a top-level value", left, right))
}

fn equal<T: PartialEq + Display>(what: &str, machine: T, reference: T) -> Same {
    if machine == reference { Ok(()) } else { differ(what, machine, reference) }
}

fn differ(what: &str, machine: impl Display, reference: impl Display) -> Same {
    Err(format!("{what} is {machine} in the machine, but {reference} in the reference"))
}

struct Comparison<'a> {
    machine: &'a Machine,
    reference: &'a reference::Heap,
    matcher: Matcher,
}

impl Comparison<'_> {
    fn cells(&mut self, pointer: Pointer, left: &cek::Cell) -> Same {
        match (&left.content, self.reference.get(pointer)) {
            (Content::Fold(a), Some(Cell::Fold(b)))
            | (Content::Memo { value: a, .. }, Some(Cell::Memo(b))) => {
                self.values("the content", a, b)?;
            }
            (Content::Fold(a), Some(Cell::Mutable(b))) => {
                self.values("the content", a, &b.to_value())?
            }
            (Content::Lazy(a), Some(Cell::Lazy(b))) => self.calls(a, b)?,
            (Content::Running(_), Some(Cell::Running(_))) => {}
            (Content::Owing(a), Some(Cell::Unaccessed(b))) => {
                self.calls(&a.call, &b.call)?;
                self.values("the result", &a.value, &b.value)?;
                equal("the first cell made after it", a.made_until, b.end)?;
                return equal("the debit", left.balance, b.debit);
            }
            (a, b) => return differ("the cell", machine_kind(a), reference_kind(b)),
        }
        equal("the number of credits", left.balance, self.reference.credits(pointer))?;
        match (left.heir(), self.reference.heir(pointer)) {
            (None, None) => Ok(()),
            (Some(a), Some(b)) => self.values("the heir", &Value::Pointer(a), &Value::Pointer(b)),
            (Some(a), None) => differ("the heir", a, "absent"),
            (None, Some(b)) => differ("the heir", "absent", b),
        }
    }

    fn calls(&mut self, left: &cek::Call, right: &reference::Call) -> Same {
        if left.function != right.function {
            let name = |function| format!("`{}`", self.machine.program().function(function).name);
            return differ("the function", name(left.function), name(right.function));
        }
        let mut arguments = left.arguments().iter().zip(right.arguments.as_slice());
        arguments.try_for_each(|(a, b)| self.values("an argument", a, b))
    }

    /// Also checks that the machine still has each cell that its value points to.
    fn values(&mut self, what: &str, left: &Value, right: &Value) -> Same {
        let (heap, program) = (self.machine.heap(), self.machine.program());
        let mut lost = None;
        let same = self.matcher.same(left, right, |a, b| {
            lost = lost.or(heap.get(a).is_none().then_some(a));
            a == b
        });
        if let Some(pointer) = lost {
            return Err(format!("{what} points to {pointer}, which the machine has lost"));
        }
        if same {
            return Ok(());
        }
        match (left.brief(program), right.brief(program)) {
            (a, b) if a == b => Err(format!("{what} differs in a part that {a} does not show")),
            (a, b) => differ(what, a, b),
        }
    }
}

fn machine_kind(content: &Content) -> &'static str {
    match content {
        Content::Fold(_) => "a `fold`",
        Content::Memo { .. } => "a forced thunk",
        Content::Lazy(_) => "a lazy thunk",
        Content::Owing(_) => "an unaccessed thunk",
        Content::Running(_) => "a running thunk",
    }
}

fn reference_kind(cell: Option<&Cell>) -> &'static str {
    match cell {
        Some(Cell::Fold(_)) => "a `fold`",
        Some(Cell::Mutable(_)) => "a mutable value",
        Some(Cell::Memo(_)) => "a forced thunk",
        Some(Cell::Lazy(_)) => "a lazy thunk",
        Some(Cell::Unaccessed(_)) => "an unaccessed thunk",
        Some(Cell::Running(_)) => "a running thunk",
        None => "missing",
    }
}
