//! Finds the repetitions in a usage.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{Step, Usage};

/// The longest pattern whose repetition is noticed, unless it ends the usage.
const MAX_PERIOD: usize = 256;

/// Operations that follow one pattern, whatever their integers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Run {
    /// The number of operations before it.
    pub start: usize,
    /// The operations in the pattern.
    pub period: usize,
    /// How often the pattern is run; 1 for an operation that stands alone.
    pub times: usize,
}

impl Run {
    /// The number of its last operation.
    pub fn end(&self) -> usize {
        self.start + self.period * self.times
    }
}

impl Usage {
    /// Splits the operations into runs.
    pub fn runs(&self) -> Vec<Run> {
        Usage::runs_within(&self.steps, 0..self.steps.len())
    }

    /// The runs of the operations at these positions.
    pub fn runs_within(steps: &[Step], Range { start, end }: Range<usize>) -> Vec<Run> {
        let steps = &steps[..end];
        match (start == 0).then(|| final_stretch(steps)).flatten() {
            Some(run) => {
                runs(&steps[..run.start], 0).chain([run]).chain(runs(steps, run.end())).collect()
            }
            None => runs(steps, start).collect(),
        }
    }
}

/// The runs of the operations from `start` on, each as long as it can be.
pub(crate) fn runs(steps: &[Step], mut start: usize) -> impl Iterator<Item = Run> {
    std::iter::from_fn(move || {
        let run = (start < steps.len()).then(|| longest_run(steps, start))?;
        start = run.end();
        Some(run)
    })
}

fn longest_run(steps: &[Step], start: usize) -> Run {
    let mut best = Run { start, period: 1, times: 1 };
    for period in 1..=MAX_PERIOD.min((steps.len() - start) / 2) {
        let run = Run { start, period, times: repetitions(steps, start, period) };
        if run.times > 1 && run.end() >= best.end() + period.min(best.times) {
            best = run;
        }
        if best.end() - start > 2 * MAX_PERIOD {
            break;
        }
    }
    best
}

/// The stretch that the operations end by repeating from the same versions. Read from the front,
/// its first time would pass for more of the run before it.
fn final_stretch(steps: &[Step]) -> Option<Run> {
    let mut latest = FxHashMap::default();
    let on_versions = steps.iter().enumerate().filter(|(_, step)| step.versions().any(|it| it > 0));
    let twins = on_versions.filter_map(|(at, step)| Some((latest.insert(step, at)?, at)));
    let (mut start, period) = twins.last().map(|(first, second)| (first, second - first))?;
    let recurs = |at: &usize| steps[*at] == steps[at + period];
    while let Some(earlier) = (start.saturating_sub(period)..start).find(recurs) {
        start = earlier;
    }
    if start + 2 * period > steps.len() {
        return None;
    }
    let run = Run { start, period, times: repetitions(steps, start, period) };
    (run.times > 1 && run.end() + period > steps.len()).then_some(run)
}

/// Each version argument must stay the same from one period to the next, or move along with it.
fn repetitions(steps: &[Step], start: usize, period: usize) -> usize {
    let follows = |at: usize| {
        let (step, earlier) = (&steps[at], &steps[at - period]);
        let (first, second) =
            (start + (at - start) % period, start + (at - start) % period + period);
        let strides =
            steps[first].versions().zip(steps[second].versions()).map(|(a, b)| b.wrapping_sub(a));
        step.operation == earlier.operation
            && step.versions().zip(earlier.versions()).zip(strides).all(
                |((now, before), stride)| {
                    (stride == 0 || stride == period) && now == before + stride
                },
            )
    };
    1 + (start + period..steps.len()).take_while(|&at| follows(at)).count() / period
}
