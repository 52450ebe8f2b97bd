//! Tells the young pages of a heap from the old, so that the young can be collected alone.
//!
//! An old cell can point to a young one only if it has been written since. A copy of a heap takes
//! constant time, so only a few written pages are remembered.

const MOST_WRITTEN: usize = 6;

/// By default there is no telling, as after too many writes.
#[derive(Clone, Copy, Default)]
pub(super) struct Generation {
    /// The number of the first young page, or 0.
    first_young: u64,
    written: [u64; MOST_WRITTEN],
    count: usize,
}

impl Generation {
    /// The pages after `newest` are young. That one still takes new cells, so it counts as written.
    pub fn after(newest: u64) -> Generation {
        Generation { first_young: newest + 1, written: [newest; MOST_WRITTEN], count: 1 }
    }

    #[inline]
    pub fn note_write(&mut self, page: u64) {
        if page < self.first_young && !self.written.contains(&page) {
            match self.written.get_mut(self.count) {
                Some(place) => (*place, self.count) = (page, self.count + 1),
                None => *self = Generation::default(),
            }
        }
    }

    /// The first young page, and the old ones that may point to it or beyond.
    pub fn known(&self) -> Option<(u64, &[u64])> {
        (self.first_young > 0).then(|| (self.first_young, &self.written[..self.count]))
    }
}
