//! The states found so far, each with the operation that first led to it.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use crate::prove::state::{CoverChecker, Link, State};

/// What an entry counts against the memory limit beyond its graph, with its places in the indexes
/// and queues.
const ENTRY_BYTES: u64 = 2 * size_of::<Entry>() as u64;

/// An edge of the graph of states: one outcome of one operation.
#[derive(Clone, Debug, Default)]
pub(in crate::prove) struct Edge {
    /// The position in the claim.
    pub operation: usize,
    /// The numbers of states in a table, or of versions in a [path](super::path).
    pub versions: Box<[usize]>,
    /// The integers and the size of its [`Case`](crate::prove::execute::Case). They are unknown if
    /// a clause is at fault.
    pub integers: Box<[i64]>,
    pub size: i64,
    pub choices: Box<[u32]>,
}

pub(super) struct Entry {
    /// Its graph is dropped once it is covered.
    pub state: State,
    /// `None` for a state of `start`.
    pub made_by: Option<Edge>,
    /// The number of operations that lead to it, if no version is used twice.
    pub length: u64,
    pub is_covered: bool,
}

#[derive(Default)]
pub(super) struct Table {
    /// By number, which is the order they were added in.
    pub entries: Vec<Entry>,
    /// The numbers of the states that are not covered.
    by_shape: FxHashMap<(i64, Link), Vec<usize>>,
    /// In rising order. Some may be covered.
    pub by_size: BTreeMap<i64, Vec<usize>>,
    /// How many states are not covered.
    pub states: usize,
    pub bytes: u64,
}

impl Table {
    /// Whether some state here covers this one. That is often an equal state, so those that owe the
    /// same are tried first.
    pub fn covers(&self, state: &State, checker: &mut CoverChecker) -> bool {
        let numbers = self.by_shape.get(&state.shape()).map_or(&[][..], Vec::as_slice);
        let same_shape = || numbers.iter().rev().map(|&number| &self.entries[number].state);
        let likely = same_shape().filter(|it| it.owed == state.owed);
        checker.work += numbers.len() as u64;
        likely
            .chain(same_shape().filter(|it| it.owed > state.owed))
            .any(|it| checker.covers(it, state))
    }

    /// Adds a state that none here covers, and gives its number. It replaces those that it covers.
    pub fn add(&mut self, entry: Entry, checker: &mut CoverChecker) -> usize {
        let number = self.entries.len();
        let same_shape = self.by_shape.entry(entry.state.shape()).or_default();
        same_shape.retain(|&other| {
            let other = &mut self.entries[other];
            other.is_covered = checker.covers(&entry.state, &other.state);
            if other.is_covered {
                self.bytes -= std::mem::take(&mut other.state.graph).bytes();
                self.states -= 1;
            }
            !other.is_covered
        });
        same_shape.push(number);
        self.by_size.entry(entry.state.size).or_default().push(number);
        self.states += 1;
        self.bytes += entry.bytes();
        self.entries.push(entry);
        number
    }

    /// Takes the covered states out of [`by_size`](Self::by_size).
    pub fn prune(&mut self) {
        for numbers in self.by_size.values_mut() {
            numbers.retain(|&number| !self.entries[number].is_covered);
        }
    }

    /// Empties the table, and gives the states that are not covered.
    pub fn drain(&mut self) -> Vec<Entry> {
        if self.entries.is_empty() {
            return Vec::new();
        }
        self.by_shape.clear();
        self.by_size.clear();
        (self.states, self.bytes) = (0, 0);
        self.entries.drain(..).filter(|entry| !entry.is_covered).collect()
    }
}

impl Entry {
    pub fn bytes(&self) -> u64 {
        let choices = self.made_by.as_ref().map_or(0, |made_by| 4 * made_by.choices.len() as u64);
        ENTRY_BYTES + choices + self.state.graph.bytes() * 9 / 8
    }
}
