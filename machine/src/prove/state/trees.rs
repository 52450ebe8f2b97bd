//! Hash-consing: gives equal trees one number, on all threads.
//!
//! Which number a tree gets depends on the threads' timing, so nothing may be ordered by it.

use std::hash::BuildHasher;
use std::sync::{Mutex, MutexGuard, PoisonError};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::{Label, Link};

const SHARDS: usize = 16;

/// What a tree counts against the memory limit beyond its words: its place in a hash table.
const INDEX_BYTES: u64 = 12;

#[derive(Default)]
pub(in crate::prove) struct Trees {
    shards: [Mutex<Shard>; SHARDS],
}

/// Aligned so that two threads in different shards share no cache line.
#[derive(Default)]
#[repr(align(128))]
struct Shard {
    /// For each tree its label, its number of fields, and the fields.
    words: Vec<u32>,
    starts: HashTable<u32>,
}

impl Trees {
    /// The trees may take this much, and their numbers still fit a [`Link`].
    pub const MAX_BYTES: u64 = 4 << 30;

    /// The tree with this label and these fields, none of which is a node. `words` is scratch
    /// space.
    pub fn intern(
        &self,
        label: Label,
        fields: impl ExactSizeIterator<Item = Link>,
        words: &mut Vec<u32>,
    ) -> Link {
        words.clear();
        words.extend([label.0, fields.len() as u32]);
        words.extend(fields.map(|field| field.0));
        let hash = FxBuildHasher.hash_one(&words[..]);
        let number = (hash >> 40) as usize % SHARDS;
        let Shard { words: stored, starts } = &mut *self.shard(number);
        let fresh = stored.len() as u32;
        let is_same = |&start: &u32| record(stored, start) == &words[..];
        let rehash = |&start: &u32| FxBuildHasher.hash_one(record(stored, start));
        let start = *starts.entry(hash, is_same, rehash).or_insert(fresh).get();
        if start == fresh {
            stored.extend_from_slice(words);
        }
        Link::tree(start as usize * SHARDS + number)
    }

    /// The label of a tree. Its fields replace those in `fields`.
    pub fn read(&self, tree: u32, fields: &mut Vec<Link>) -> Label {
        let shard = self.shard(tree as usize % SHARDS);
        let words = record(&shard.words, tree / SHARDS as u32);
        fields.clear();
        fields.extend(words[2..].iter().map(|&word| Link(word)));
        Label(words[0])
    }

    /// Counts 6 bytes for each 4-byte word, since a growing table has spare capacity.
    pub fn bytes(&self) -> u64 {
        let bytes = |it: &Shard| 6 * it.words.len() as u64 + INDEX_BYTES * it.starts.len() as u64;
        (0..SHARDS).map(|number| bytes(&self.shard(number))).sum()
    }

    fn shard(&self, number: usize) -> MutexGuard<'_, Shard> {
        self.shards[number].lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn record(words: &[u32], start: u32) -> &[u32] {
    let words = &words[start as usize..];
    &words[..2 + words[1] as usize]
}
