//! The places that the page marks, and the source that it shows around them.

use std::collections::{BTreeMap, BTreeSet};

use amort_machine::source::{Sources, Span, printable};
use serde_json::{Value, json};

use super::table::Part;
use crate::render::clipped;

/// The lines on each side of a place, in a file that is too large to show whole.
const CONTEXT_LINES: usize = 8;
const LONGEST_LINE: usize = 1000;

/// The lines that a run visits, by file.
#[derive(Default)]
pub struct Visited(BTreeMap<usize, BTreeSet<usize>>);

impl Visited {
    pub fn place(&mut self, sources: &Sources, span: Span) -> Part {
        let [from, to] = [span.start, span.end].map(|start| sources.locate(Span { start, ..span }));
        self.0.entry(span.file.index()).or_default().insert(from.line);
        Part::Place {
            file: span.file.index(),
            from: [from.line, from.column],
            to: [to.line, to.column],
        }
    }

    /// The visited files with numbered lines. They are whole for as long as they fit into `bytes`.
    pub fn json(&self, sources: &Sources, mut bytes: usize) -> Value {
        let files = sources.files().filter_map(|(id, file)| {
            let visited = self.0.get(&id.index())?;
            let left = bytes.checked_sub(file.text.len());
            bytes = left.unwrap_or(bytes);
            let is_near = |number: usize| {
                let near = number.saturating_sub(CONTEXT_LINES)..=number + CONTEXT_LINES;
                visited.range(near).next().is_some()
            };
            let lines = (1..).zip(file.text.lines()).filter(|it| left.is_some() || is_near(it.0));
            let lines: Value = lines.map(|(number, text)| json!([number, shown(text)])).collect();
            Some((
                id.index().to_string(),
                json!({ "name": super::shown(&file.name), "lines": lines }),
            ))
        });
        files.collect()
    }
}

/// Each character stays at its column.
fn shown(line: &str) -> String {
    clipped(line, LONGEST_LINE).split('\t').map(printable).collect::<Vec<_>>().join("\t")
}
