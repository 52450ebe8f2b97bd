//! The parts of a run's states, each written once however many states have it.

use amort_machine::value::Pointer;
use rustc_hash::FxHashMap;
use serde::Serialize;

/// A position in a [`Table`].
pub type Entry = usize;

/// What the page's script reads. Its numbers cannot hold every cost, so costs are text.
#[derive(PartialEq, Eq, Hash, Serialize)]
#[serde(untagged, rename_all_fields = "camelCase")]
pub enum Part {
    Nothing,
    Costs {
        charged: String,
        real: String,
    },
    /// The calls and forces that wait, less those at the first state.
    Level(i64),
    /// Each end is a line and a column.
    Place {
        file: usize,
        from: [usize; 2],
        to: [usize; 2],
    },
    Taken {
        rule: &'static str,
        source: String,
        effect: String,
        place: Entry,
        cells: Vec<Pointer>,
    },
    Next {
        place: Entry,
        function: String,
        result: Option<String>,
    },
    /// Some of `count` variables, frames or cells. Too many are not counted.
    List {
        rows: Vec<Entry>,
        count: Option<usize>,
    },
    Variable {
        name: String,
        value: String,
        cells: Vec<Pointer>,
    },
    Frame {
        function: String,
        at: String,
        waits_for: String,
    },
    Cell {
        pointer: Pointer,
        content: String,
        balance: String,
        targets: Vec<Pointer>,
        heir: Option<Pointer>,
    },
}

#[derive(Default)]
pub struct Table {
    positions: FxHashMap<Part, Entry>,
    /// Each entry as JSON, with a comma before it.
    text: String,
}

impl Table {
    pub fn add(&mut self, part: Part) -> Entry {
        let next = self.positions.len();
        *self.positions.entry(part).or_insert_with_key(|part| {
            self.text.push(',');
            self.text += &script_safe(part);
            next
        })
    }

    pub fn bytes(&self) -> usize {
        self.text.len()
    }

    /// An array of all entries.
    pub fn json(&self) -> String {
        format!("[{}]", self.text.get(1..).unwrap_or_default())
    }
}

/// JSON that can stand inside a `script` element, whatever its strings hold.
pub fn script_safe(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("its keys are strings").replace('<', r"\u003c")
}
