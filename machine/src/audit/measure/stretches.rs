//! Repeats the calls that led to an expensive one, from the same versions.
//!
//! On its second run, a stretch finds the older thunks forced and makes its own anew. Every further
//! run costs the same, so savings from before the stretch cannot pay for that cost.

use super::curve::{Measure, RelativeUsage, Sample};
use super::replay::{replay, replay_from};
use super::runner::{Runner, Stop};
use crate::claims::Step;

/// Measures the whole usage of an expensive call, and stretches of growing width that end in it.
pub(super) fn measure(
    runner: &mut Runner,
    path: &[Step],
    expensive: &Sample,
    is_sequential: bool,
) -> Result<Vec<Sample>, Stop> {
    let steps = expensive.usage.steps(path);
    // Each call is allowed at least 1, so a stretch wider than the expensive cost would cover it.
    let widest = (steps.len() - 1).min(expensive.cost as usize);
    let next =
        |&width: &usize| Some(if width < 16 { width + (width / 2).max(1) } else { 2 * width });
    let starts = std::iter::successors(Some(2), next).take_while(|&width| width <= widest);
    let starts: Vec<_> = starts.map(|width| steps.len() - width).collect();
    let mut is_kept = vec![false; steps.len() + 1];
    for &start in &starts {
        let taken = steps[start..].iter().flat_map(Step::versions);
        taken.filter(|&version| version <= start).for_each(|version| is_kept[version] = true);
    }
    let versions = replay(runner, &steps, |version| is_kept[version])?;

    let (cost, allowances) = runner.total(0..steps.len());
    let usage = expensive.usage.clone();
    let mut samples =
        vec![Sample { measure: Measure::Total, is_sequential, cost, allowances, usage }];
    let checkpoint = runner.checkpoint();
    for start in starts {
        replay_from(runner, &steps, start, &mut versions.clone(), &|_| false, false)?;
        let (cost, allowances) = runner.total(steps.len()..runner.log.len());
        let usage = RelativeUsage { stretch: steps.len() - start, ..expensive.usage.clone() };
        samples.push(Sample {
            measure: Measure::Stretch,
            is_sequential: false,
            cost,
            allowances,
            usage,
        });
        runner.restore(&checkpoint);
    }
    Ok(samples)
}
