//! The stretch that a usage ends by repeating from the same versions.
//!
//! The first time, it may force older thunks, which an amortised bound may well have paid for.
//! Every later time it does only the work that cannot be shared, so that is where to look.

use super::Question;
use crate::Cost;
use crate::claims::Step;
use crate::claims::usage::unrolled;

/// If the repeats of an exact stretch have more operations than this, only two of them are run.
const MOST_REPEATED: Cost = 5000;

/// Operations that are taken several times, each time from the same versions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stretch {
    /// The number of operations before it.
    pub start: usize,
    /// The number in it.
    pub period: usize,
    /// How often the usage takes all of it.
    pub times: Cost,
    /// Whether its integers are the same each time too, so that all later repeats cost the same as
    /// the second.
    pub is_exact: bool,
    /// Whether only two repeats are run, of which the second stands for all but the first.
    pub is_sampled: bool,
}

impl Stretch {
    pub(super) fn of(question: &Question) -> Option<Stretch> {
        let operations = &question.usage.steps;
        if let Some(repeat) = question.repeat.filter(|it| it.times > 1) {
            let start = repeat.from.checked_sub(1).filter(|&start| start < operations.len())?;
            if repeat.is_cycle {
                return None;
            }
            let (period, times) =
                (operations.len() - start, repeat.times.try_into().unwrap_or(Cost::MAX));
            return Some(Stretch { start, period, times, is_exact: true, is_sampled: true });
        }
        let mut runs = question.usage.runs().into_iter();
        let run = runs.rfind(|run| run.times > 1 && run.end() + run.period > operations.len())?;
        let (start, period, times) = (run.start, run.period, run.times as Cost);
        let starts_afresh = |at: usize| {
            let repeat_start = at - (at - start) % period;
            operations[at].versions().all(|version| version <= start || version > repeat_start)
        };
        if !(start + period..operations.len()).all(starts_afresh) {
            return None;
        }
        let is_exact = unrolled(&operations[..start + period], period, operations.len())
            .starts_with(operations);
        let is_sampled = is_exact && times * period as Cost > MOST_REPEATED;
        Some(Stretch { start, period, times, is_exact, is_sampled })
    }

    /// The operations that must be run to know what all of a usage costs.
    pub(super) fn sample(&self, operations: &[Step]) -> Vec<Step> {
        if !self.is_sampled {
            return operations.to_vec();
        }
        unrolled(&operations[..self.start + self.period], self.period, self.start + 2 * self.period)
    }
}
