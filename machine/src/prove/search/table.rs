//! The states found so far, each with the operation that first led to it.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use crate::prove::state::{Coverer, Link, State};

/// What an entry counts against the memory limit beyond its graph, with its places in the indexes
/// and queues.
const ENTRY_BYTES: u64 = 2 * size_of::<Entry>() as u64;

/// One outcome of one operation.
#[derive(Clone, Debug, Default)]
pub(in crate::prove) struct Move {
    /// The position in the claim.
    pub operation: usize,
    /// The numbers of states in a table, or of versions in a [way](super::way).
    pub versions: Box<[usize]>,
    /// Those of its [`Case`](crate::prove::execute::Case), which are unknown if a clause is at
    /// fault.
    pub integers: Box<[i64]>,
    pub size: i64,
    pub choices: Box<[u32]>,
}

pub(super) struct Entry {
    /// Its graph is dropped once it is covered.
    pub state: State,
    /// `None` for a state of `start`.
    pub made_by: Option<Move>,
    /// The operations that lead to it, if no version is used twice.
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
    /// Whether some state here covers this one. It is often one that is equal, so those that owe
    /// the same come first.
    pub fn covers(&self, state: &State, coverer: &mut Coverer) -> bool {
        let numbers = self.by_shape.get(&state.shape()).map_or(&[][..], Vec::as_slice);
        let rivals = || numbers.iter().rev().map(|&number| &self.entries[number].state);
        let likely = rivals().filter(|it| it.owed == state.owed);
        coverer.work += numbers.len() as u64;
        likely.chain(rivals().filter(|it| it.owed > state.owed)).any(|it| coverer.covers(it, state))
    }

    /// Adds a state that none here covers, and gives its number. It replaces those that it covers.
    pub fn add(&mut self, entry: Entry, coverer: &mut Coverer) -> usize {
        let number = self.entries.len();
        let rivals = self.by_shape.entry(entry.state.shape()).or_default();
        rivals.retain(|&rival| {
            let rival = &mut self.entries[rival];
            rival.is_covered = coverer.covers(&entry.state, &rival.state);
            if rival.is_covered {
                self.bytes -= std::mem::take(&mut rival.state.graph).bytes();
                self.states -= 1;
            }
            !rival.is_covered
        });
        rivals.push(number);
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
