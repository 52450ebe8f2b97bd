//! Chooses the turns of a path after which a branch is tried.
//!
//! A cheap branch is tried at every size while sizes are few, and then at random ones, next to the
//! powers of two, and where its earlier peaks suggest the next. An expensive one is tried only at
//! the end of each level.

use std::ops::Range;

use rand::Rng;

use crate::random::{SeededRng, stream};

/// The work of forking and noting, besides the machine's steps.
const FORK_WORK: u64 = 100;
/// How many turns on each side of a likely peak are tried.
const NEAR: usize = 3;

pub(super) struct Schedule {
    rng: SeededRng,
    /// The turn after which it is next tried.
    pub due: usize,
    turns: Range<usize>,
    /// The work that it may take at this level.
    allowance: u64,
    /// The work of the last two tries.
    works: [u64; 2],
    /// The work of the most expensive try at this level, with its turn.
    pub heaviest: (u64, usize),
    /// The turns of the last two peaks that were higher than any before, and the work of the last.
    peaks: ([usize; 2], u64),
}

impl Schedule {
    /// Branches that cost the same are tried after the same turns, so their results can be compared.
    pub fn new(seed: u64) -> Schedule {
        let (turns, works, heaviest, peaks) = Default::default();
        Schedule { rng: stream(seed, 1), due: 0, turns, allowance: 0, works, heaviest, peaks }
    }

    pub fn begin_level(&mut self, turns: Range<usize>, allowance: u64) {
        let (work, turn) = std::mem::take(&mut self.heaviest);
        if work > self.peaks.1 {
            self.peaks = ([self.peaks.0[1], turn], work);
        }
        (self.turns, self.allowance) = (turns, allowance);
        self.choose_next(self.turns.start);
    }

    /// Notes that it was tried after this turn, and took this much work.
    pub fn note(&mut self, turn: usize, work: u64) {
        self.works = [self.works[1], work + FORK_WORK];
        if work > self.heaviest.0 {
            self.heaviest = (work, turn);
        }
        self.choose_next(turn);
    }

    /// Whether a few more tries at this level do not matter.
    pub fn is_cheap(&self) -> bool {
        self.usual_work() <= (self.allowance / 16).max(20 * FORK_WORK)
    }

    fn usual_work(&self) -> u64 {
        self.works[0].min(self.works[1]).max(FORK_WORK)
    }

    fn choose_next(&mut self, turn: usize) {
        let Range { start, end } = self.turns;
        let tries = (self.allowance / self.usual_work()) as usize;
        if tries < 2 {
            return self.due = usize::MAX;
        }
        let gap = end.saturating_sub(start) / tries;
        self.due = turn + 1 + self.rng.random_range(0..=2 * gap);
        let [earlier, last] = self.peaks.0;
        let (doubled, extrapolated) = (2 * last, last * last / earlier.max(1));
        let likely = match tries >= 8 * NEAR {
            true => &[(start, 1), (end, 2), (doubled, NEAR), (extrapolated, NEAR)][..],
            false => &[(end, 1)],
        };
        for &(centre, near) in likely.iter().filter(|(centre, near)| turn < centre + near) {
            self.due = self.due.min(centre.saturating_sub(near).max(turn + 1));
        }
    }
}
