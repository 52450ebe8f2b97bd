//! The path from `start` to an operation, as a usage.

use rustc_hash::FxHashMap;

use super::table::{Edge, Table};
use crate::claims::{Argument, Step};
use crate::lower::{Claim, ParameterKind};

/// A path with more operations than this is too long to report.
const MAX_LENGTH: usize = 100_000;

/// The edges up to `last`, with versions numbered as in a usage. It is empty if it would be too
/// long.
pub(super) fn path_to(last: &Edge, table: &Table, claim: &Claim) -> Vec<Edge> {
    let (mut path, mut versions) = (Vec::new(), Vec::new());
    // A `sequential` usage makes a state again for each use.
    let mut made = FxHashMap::default();
    // An edge, the state that it makes, and how many of its versions have been made.
    let mut pending = vec![(last, None, 0)];
    while let Some((next, state, ready)) = pending.pop() {
        if path.len() + pending.len() > MAX_LENGTH {
            return Vec::new();
        }
        if let Some(&argument) = next.versions.get(ready) {
            pending.push((next, state, ready + 1));
            match (made.get(&argument), &table.entries[argument].made_by) {
                (Some(&version), _) => versions.push(version),
                (None, Some(made_by)) => pending.push((made_by, Some(argument), 0)),
                (None, None) => versions.push(0),
            }
            continue;
        }
        let taken: Box<[usize]> = versions.split_off(versions.len() - ready).into();
        let handed_on = taken.first().filter(|_| claim.operations[next.operation].is_query);
        let version = handed_on.copied().unwrap_or(path.len() + 1);
        path.push(Edge { versions: taken, ..next.clone() });
        versions.push(version);
        made.extend(state.filter(|_| !claim.sequential).map(|state| (state, version)));
    }
    path
}

impl Edge {
    /// The operation of a usage that this edge of a path stands for, with 0 for each item.
    pub fn to_operation(&self, claim: &Claim) -> Step {
        let (mut versions, mut integers) = (self.versions.iter(), self.integers.iter());
        let parameters = claim.operations[self.operation].parameters.iter();
        let arguments = parameters.map(|parameter| match parameter.kind {
            ParameterKind::Version => Argument::Version(versions.next().copied().unwrap_or(0)),
            ParameterKind::Int => Argument::Int(0),
            ParameterKind::Range { .. } => Argument::Int(integers.next().copied().unwrap_or(0)),
        });
        Step { operation: self.operation, arguments: arguments.collect() }
    }
}
