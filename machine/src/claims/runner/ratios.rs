//! The greatest ratios of cost to bound that usages of each length have shown.
//!
//! A usage is of *level* k if it has at most 2ᵏ operations and no version larger than 2ᵏ.

use crate::claims::report::slot;
use crate::lower::Clause;

pub(in crate::claims) const MIN_LEVEL: usize = 4;
pub(in crate::claims) const MAX_LEVEL: usize = 18;

type ByLevel<T> = [T; MAX_LEVEL + 1];

/// The lowest level of a usage.
#[inline]
pub(in crate::claims) fn level_of(length: usize, largest: i64) -> usize {
    let n = (length as u64).max(largest.max(0) as u64).max(1 << MIN_LEVEL);
    (n - 1).ilog2() as usize + 1
}

/// What one usage shows of the constant in one operation's `O(E)`.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::claims) struct Sample {
    /// The least constant that allows it. For `costs` under `real`, this is the operation's own
    /// cost over the sum of all E.
    pub constant: f64,
    /// The mean of max(E, 1) over the operations that count.
    pub bound: f64,
    /// The operations that are repeated for ever, or 1 if none are.
    pub period: usize,
    /// The operations before those.
    pub length: usize,
    /// The size of the largest version.
    pub largest: i64,
}

/// For each bound, by [`slot`], the sample with the greatest constant at or below each level.
#[derive(Clone)]
pub(in crate::claims) struct Ratios {
    best: Vec<ByLevel<Sample>>,
    /// The greatest constant for `costs` under `real`, with the cost of all operations.
    totals: ByLevel<f64>,
    /// The slot and level of each sample that was kept, until somebody takes them.
    pub new_samples: Vec<(usize, usize)>,
}

impl Sample {
    pub fn level(&self) -> usize {
        level_of(self.length, self.largest)
    }
}

impl Ratios {
    pub fn new(operations: usize) -> Ratios {
        let best = vec![Default::default(); slot(operations, Clause::Costs)];
        Ratios { best, totals: Default::default(), new_samples: Vec::new() }
    }

    /// Its constant is 0 if there is none.
    #[inline]
    pub fn best(&self, slot: usize, level: usize) -> &Sample {
        &self.best[slot][level.min(MAX_LEVEL)]
    }

    pub fn total(&self, level: usize) -> f64 {
        self.totals[level]
    }

    #[inline]
    pub fn add(&mut self, slot: usize, sample: Sample) {
        let level = sample.level();
        let higher = self.best[slot].iter_mut().skip(level);
        let beaten = higher.take_while(|best| sample.constant > best.constant);
        if beaten.map(|best| *best = sample).count() > 0 {
            self.new_samples.push((slot, level));
        }
    }

    #[inline]
    pub fn add_total(&mut self, level: usize, constant: f64) {
        let higher = self.totals.iter_mut().skip(level);
        higher.take_while(|best| constant > **best).for_each(|best| *best = constant);
    }

    /// Takes the samples of another that beat these, and lists those as new.
    pub fn merge(&mut self, other: &Ratios) {
        self.new_samples.clear();
        for (slot, samples) in other.best.iter().enumerate() {
            samples.iter().for_each(|&sample| self.add(slot, sample));
        }
        (MIN_LEVEL..=MAX_LEVEL).for_each(|level| self.add_total(level, other.totals[level]));
    }
}
