//! What one row says of a cell or a value, and what it leaves to the rows below it.

use amort_machine::cek::{Cell, Step};
use amort_machine::core::Program;
use amort_machine::value::{Notation, Pointer, Shape, Value};

use crate::render::grouped;
use crate::render::state::content_with;

/// About how many nodes of a value a row shows.
const ROW_NODES: usize = 10;
/// A tuple or constructor with more fields is cut short.
const MOST_FIELDS: usize = 24;
/// A value with no pointer among so many nodes is taken for an element, not for structure.
const SEARCHED_NODES: usize = 256;
/// The nodes shown of an element that is cut short.
const ELEMENT_NODES: usize = 4;

/// The text of a row. `parts` has each pointer in it, and the value that each `•` stands for.
#[derive(Default)]
pub struct Summary {
    pub text: String,
    pub parts: Vec<Value>,
    /// Whether a large element is cut short, where it could have been a part.
    pub hides_elements: bool,
}

impl Summary {
    /// A value without pointers has nothing but its elements to show.
    pub fn of_value(program: &Program, value: &Value, with_elements: bool) -> Summary {
        let mut writer = Writer::new(program, with_elements || !has_a_pointer(value));
        let text = writer.open(value);
        Summary { text, ..writer.summary }
    }

    pub fn of_cell(
        program: &Program,
        pointer: Pointer,
        cell: &Cell,
        with_elements: bool,
    ) -> Summary {
        let mut writer = Writer::new(program, with_elements);
        let content = content_with(program, cell, |value| writer.open(value));
        Summary { text: format!("{pointer} {content}"), ..writer.summary }
    }
}

struct Writer<'a> {
    program: &'a Program,
    room: usize,
    with_elements: bool,
    summary: Summary,
}

impl<'a> Writer<'a> {
    fn new(program: &'a Program, with_elements: bool) -> Self {
        Writer { program, room: ROW_NODES, with_elements, summary: Summary::default() }
    }

    /// Writes a value's outermost node, and those of its fields that fit. It recurses only into
    /// values of fewer than [`ROW_NODES`] nodes.
    fn open(&mut self, value: &Value) -> String {
        self.room = self.room.saturating_sub(1);
        if let Value::Pointer(_) = value {
            self.summary.parts.push(value.clone());
        }
        let notation = Notation::with_captures(value, self.program, "");
        if value.shape() == Some(Shape::CONS) {
            return notation.write(self.list(value));
        }
        let shown = notation.items().take(MOST_FIELDS).map(|field| self.field(field));
        notation.write(shown.chain(notation.items().nth(MOST_FIELDS).map(|_| "…".into())))
    }

    fn list(&mut self, mut list: &Value) -> Vec<String> {
        let mut items = Vec::new();
        while let [head, tail] = list.fields() {
            if self.room == 0 && !items.is_empty() {
                items.push(if self.put_off(list) { "..•" } else { "…" }.into());
                break;
            }
            items.push(self.field(head));
            list = tail;
        }
        items
    }

    fn field(&mut self, value: &Value) -> String {
        if has_at_most(value, self.program, self.room.max(1)) {
            return self.open(value);
        }
        let nodes = self.room.min(ELEMENT_NODES);
        self.room = self.room.saturating_sub(1);
        if self.put_off(value) { "•".into() } else { value.print(self.program, nodes).text }
    }

    /// Leaves a value to a row below, if it gets one.
    fn put_off(&mut self, value: &Value) -> bool {
        let gets_a_row = self.with_elements || has_a_pointer(value);
        self.summary.parts.extend(gets_a_row.then(|| value.clone()));
        self.summary.hides_elements |= !gets_a_row;
        gets_a_row
    }
}

/// Looks at the nodes nearest to the top.
pub fn has_a_pointer(value: &Value) -> bool {
    value.nearest_parts(SEARCHED_NODES).any(|part| matches!(part, Value::Pointer(_)))
}

/// Whether a value prints as so few nodes. It looks at no more than that.
pub fn has_at_most(value: &Value, program: &Program, nodes: usize) -> bool {
    let (mut waiting, mut count) = (vec![value], 1);
    while let Some(value) = waiting.pop() {
        for item in Notation::with_captures(value, program, "").items() {
            count += 1;
            if count > nodes {
                return false;
            }
            waiting.push(item);
        }
    }
    true
}

/// What a step did to a cell that it touched, in a word or two.
pub fn change(step: Step, pointer: Pointer, is_debit: bool) -> String {
    match step {
        _ if step.written().is_some() => "written".into(),
        Step::Fold { .. } | Step::Memo { .. } | Step::Lazy { .. } | Step::Eager { .. } => {
            "new".into()
        }
        Step::Save { amount, .. } if is_debit => format!("paid {}", grouped(amount)),
        Step::Save { amount, .. } => format!("+{}", grouped(amount)),
        Step::Inherit { amount, to, .. } | Step::Pass { amount, to, .. } if to == Some(pointer) => {
            format!("+{}", grouped(amount))
        }
        Step::Inherit { amount, to: None, .. } | Step::Pass { amount, to: None, .. } => {
            format!("{} lost", grouped(amount))
        }
        Step::Inherit { amount, .. } | Step::Pass { amount, .. } => {
            format!("passes {} on", grouped(amount))
        }
        Step::Spend { amount, .. } => format!("−{}", grouped(amount)),
        Step::Waste { amount, .. } => format!("{} wasted", grouped(amount)),
        Step::Force { .. } | Step::Access { .. } => "forced".into(),
        Step::Update { .. } | Step::Owe { .. } => "finished".into(),
        _ => "read".into(),
    }
}
