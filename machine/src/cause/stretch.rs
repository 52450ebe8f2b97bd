//! The stretch that a usage ends by repeating from the same versions.
//!
//! The first time, it may force older thunks, which an amortised bound may well have paid for.
//! Every later time it does only the work that cannot be shared, so that is where to look.

use super::Question;
use crate::Cost;
use crate::claims::{Argument, Step};

/// An exact stretch that makes up more operations than this is run only twice.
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
        let steps = &question.usage.steps;
        if let Some(repeat) = question.repeat.filter(|it| it.times > 1) {
            let start = repeat.from.checked_sub(1).filter(|&start| start < steps.len())?;
            let (period, times) =
                (steps.len() - start, repeat.times.try_into().unwrap_or(Cost::MAX));
            return Some(Stretch { start, period, times, is_exact: true, is_sampled: true });
        }
        let mut runs = question.usage.runs().into_iter();
        let run = runs.rfind(|run| run.times > 1 && run.end() + run.period > steps.len())?;
        let (start, period, times) = (run.start, run.period, run.times as Cost);
        let later = || start + period..steps.len();
        let starts_afresh = |at: usize| {
            let repeat_start = at - (at - start) % period;
            steps[at].versions().all(|version| version <= start || version > repeat_start)
        };
        let stretch = Stretch { start, period, times, is_exact: false, is_sampled: false };
        let is_exact = later().all(|at| steps[at] == stretch.next_time(&steps[at - period]));
        let is_sampled = is_exact && times * period as Cost > MOST_REPEATED;
        later().all(starts_afresh).then_some(Stretch { is_exact, is_sampled, ..stretch })
    }

    /// The operations that must be run to know what all of a usage costs.
    pub(super) fn sample(&self, steps: &[Step]) -> Vec<Step> {
        if !self.is_sampled {
            return steps.to_vec();
        }
        let once = &steps[..self.start + self.period];
        let again = once[self.start..].iter().map(|step| self.next_time(step));
        once.iter().cloned().chain(again).collect()
    }

    fn next_time(&self, step: &Step) -> Step {
        let mut next = step.clone();
        for argument in &mut next.arguments {
            match argument {
                Argument::Version(version) if *version > self.start => *version += self.period,
                _ => {}
            }
        }
        next
    }
}
