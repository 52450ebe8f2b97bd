//! Repeats the steps that led to an expensive one, from the same versions.
//!
//! The second time, a stretch finds older thunks forced and makes its own anew. So it costs what it
//! would every further time, and what was earned before it cannot pay for that.

use rustc_hash::FxHashMap;

use super::curve::{Measure, Sample, Site};
use super::session::{Call, Input, Session, Stop, Version};
use crate::claims::{Argument, Step};

/// Versions by the number that some list of steps has for them.
pub(super) type Versions = FxHashMap<usize, Version>;

/// Takes steps from the start, and gives the versions that `is_kept`.
pub(super) fn replay(
    session: &mut Session,
    steps: &[Step],
    is_kept: impl Fn(usize) -> bool,
) -> Result<Versions, Stop> {
    let mut versions = Versions::from_iter([(0, session.start.clone())]);
    take(session, steps, 0, &mut versions, &is_kept, true)?;
    Ok(versions)
}

/// Measures the whole usage of an expensive step, and stretches of growing width that end in it.
pub(super) fn measure(
    session: &mut Session,
    path: &[Step],
    expensive: &Sample,
    is_sequential: bool,
) -> Result<Vec<Sample>, Stop> {
    let steps = expensive.site.steps(path);
    // A wider stretch has enough steps to pay for the expensive one.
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
    let versions = replay(session, &steps, |version| is_kept[version])?;

    let (cost, loads) = session.total(0..steps.len());
    let site = expensive.site.clone();
    let mut samples = vec![Sample { measure: Measure::Total, is_sequential, cost, loads, site }];
    let checkpoint = session.checkpoint();
    for start in starts {
        take(session, &steps, start, &mut versions.clone(), &|_| false, false)?;
        let (cost, loads) = session.total(steps.len()..session.log.len());
        let site = Site { stretch: steps.len() - start, ..expensive.site.clone() };
        samples.push(Sample { measure: Measure::Stretch, is_sequential: false, cost, loads, site });
        session.restore(&checkpoint);
    }
    Ok(samples)
}

/// Takes the steps from `start` on. All of them have been allowed before.
fn take(
    session: &mut Session,
    steps: &[Step],
    start: usize,
    versions: &mut Versions,
    is_kept: &dyn Fn(usize) -> bool,
    may_collect: bool,
) -> Result<(), Stop> {
    let numbered = || (start + 1..).zip(&steps[start..]);
    let uses = numbered().flat_map(|(number, step)| step.versions().map(move |it| (it, number)));
    let last_uses: FxHashMap<usize, usize> = uses.collect();
    for (number, step) in numbered() {
        let inputs = step.arguments.iter().map(|argument| match *argument {
            Argument::Version(version) => versions.get(&version).cloned().map(Input::Version),
            Argument::Int(number) => Some(Input::Int(number)),
        });
        let inputs = inputs.collect::<Option<_>>().ok_or(Stop::TooExpensive)?;
        let result = session.run(&Call { operation: step.operation, inputs })?;
        versions.insert(number, result.ok_or(Stop::TooExpensive)?);
        for version in step.versions().chain([number]) {
            if !is_kept(version) && last_uses.get(&version).is_none_or(|&last| last == number) {
                versions.remove(&version);
            }
        }
        if may_collect {
            session.collect(versions.values());
        }
    }
    Ok(())
}
