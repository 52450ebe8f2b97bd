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
    /// The most that waited at any step so far.
    pub fn greatest(&self) -> u64 {
        self.greatest
    }
}

impl Observer for Depth {
    #[inline(always)]
    fn step(&mut self, _: TermId, step: Step) {
        match step {
            Step::Call { tail: false, .. }
            | Step::App { tail: false, .. }
            | Step::Force { .. }
            | Step::Eager { .. } => {
                self.now += 1;
                self.greatest = self.greatest.max(self.now);
            }
            Step::Return | Step::Update { .. } | Step::Owe { .. } => {
                self.now = self.now.saturating_sub(1);
            }
            _ => {}
        }
    }
}
