//! Decides which operations are worth probing.

use crate::Cost;
use crate::measure::search::Round;

/// The highest costs of one operation in a round so far.
#[derive(Clone, Default)]
pub(in crate::measure::search) struct Record {
    /// A bit for each magnitude of cost that has been probed.
    magnitudes: u128,
    /// The most that it went over an exact bound.
    excess: Cost,
}

impl Record {
    pub fn magnitude(&self) -> u32 {
        self.magnitudes.checked_ilog2().unwrap_or(0)
    }
}

/// Why an operation is worth probing.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::measure::search) enum Notable {
    /// The round has seen no cost of this magnitude from it.
    NewMagnitude,
    /// It goes over an exact bound.
    OverBound,
}

impl Round<'_, '_> {
    /// Why the latest operation, which made this many calls, is worth probing, if it is.
    pub(in crate::measure::search) fn notable(&mut self, calls: Cost) -> Option<Notable> {
        let (charge, operation) = (self.runner.last, self.runner.log.last()?.operation);
        let record = &mut self.records[operation];
        let magnitude = 1 << magnitude(calls.max(charge.cost));
        let is_new = record.magnitudes & magnitude == 0;
        if is_new && (self.probe_budget > 0 || magnitude > record.magnitudes && self.path > 16) {
            record.magnitudes |= magnitude;
            return Some(Notable::NewMagnitude);
        }
        let excess = charge.excess();
        if excess > record.excess + record.excess / 16 {
            record.excess = excess;
            return Some(Notable::OverBound);
        }
        let is_over = excess > 0 && self.runner.has_exact_costs;
        // An operation that is expensive only once must not hide an equally expensive one that can
        // be repeated.
        (is_over && self.probe_budget > 64 + self.path as i64 / 4).then_some(Notable::OverBound)
    }
}

/// Each small cost has a magnitude of its own, and larger ones have four to an octave.
fn magnitude(cost: Cost) -> u32 {
    let cost = cost.clamp(0, 1 << 28) as u32;
    if cost < 16 { cost } else { 4 * cost.ilog2() + (cost >> (cost.ilog2() - 2) & 3) }
}
