//! The operations that lead to an operation, as a usage.

use rustc_hash::FxHashMap;

use super::table::{Move, Table};
use crate::claims::{Argument, Step};
use crate::lower::{Claim, ParameterKind};

/// A way with more operations than this is of use to nobody.
const MAX_LENGTH: usize = 100_000;

/// Moves whose versions are numbered as in a usage. It is empty if it would be too long.
pub(super) fn way_to(last: &Move, table: &Table, claim: &Claim) -> Vec<Move> {
    let (mut way, mut versions) = (Vec::new(), Vec::new());
    // A `sequential` usage makes a state again for each use.
    let mut made = FxHashMap::default();
    // A move, the state that it makes, and how many of its versions have been made.
    let mut pending = vec![(last, None, 0)];
    while let Some((next, state, ready)) = pending.pop() {
        if way.len() + pending.len() > MAX_LENGTH {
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
        let version = handed_on.copied().unwrap_or(way.len() + 1);
        way.push(Move { versions: taken, ..next.clone() });
        versions.push(version);
        made.extend(state.filter(|_| !claim.sequential).map(|state| (state, version)));
    }
    way
}

impl Move {
    /// The operation of a way, with this integer for each of its items.
    pub fn step(&self, claim: &Claim, item: i64) -> Step {
        let (mut versions, mut integers) = (self.versions.iter(), self.integers.iter());
        let parameters = claim.operations[self.operation].parameters.iter();
        let arguments = parameters.map(|parameter| match parameter.kind {
            ParameterKind::Version => Argument::Version(versions.next().copied().unwrap_or(0)),
            ParameterKind::Int => Argument::Int(item),
            ParameterKind::Range { .. } => Argument::Int(integers.next().copied().unwrap_or(0)),
        });
        Step { operation: self.operation, arguments: arguments.collect() }
    }
}
