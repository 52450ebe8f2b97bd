//! How deep a run's stack gets.

use super::{Observer, Step};
use crate::core::TermId;

/// Counts the calls and forces that wait at once. A tail call adds none, and neither does anything
/// inside an assertion.
#[derive(Clone, Copy, Debug, Default)]
pub struct Depth {
    now: u64,
    greatest: u64,
}

impl Depth {
    /// Takes the next step of a run.
    #[inline(always)]
    pub fn follow(&mut self, step: Step) {
        if step.enters().is_some() && !step.is_tail_call() {
            self.now += 1;
            self.greatest = self.greatest.max(self.now);
        } else if step.leaves() {
            self.now = self.now.saturating_sub(1);
        }
    }

    /// The most that waited at any step so far.
    pub fn greatest(&self) -> u64 {
        self.greatest
    }
}

impl Observer for Depth {
    #[inline(always)]
    fn step(&mut self, _: TermId, step: Step) {
        self.follow(step);
    }
}
