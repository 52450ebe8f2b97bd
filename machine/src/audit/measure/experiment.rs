//! A plan with what to measure on it.

use super::blame::Blame;
use super::curve::Sample;
use super::cycles::Onward;
use super::moves::Move;
use super::path::{Path, session};
use super::plan::Plan;
use super::session::{Obstacle, Stop};
use super::subject::Subject;
use super::{SURVEYED, stretches};
use crate::claims::Step;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Experiment {
    /// A position among the module's plans.
    pub plan: usize,
    pub probe: Probe,
}

/// The numbers are those of functions.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Probe {
    /// Only the path's own steps.
    Path,
    /// Every function, on the path's versions.
    Survey,
    /// One function, on the path's versions.
    Steps(usize),
    /// The stretches that end in the function's most expensive step.
    Stretches(usize),
    /// A cycle, from the function's most expensive step on.
    Cycle(usize, Vec<Move>),
}

/// What an experiment gave at one level.
pub(super) struct Outcome {
    pub samples: Vec<Sample>,
    pub path: Vec<Step>,
    /// The work of the path alone.
    pub path_work: u64,
    pub work: u64,
    pub has_thunks: bool,
}

/// The same arguments give the same outcome.
pub(super) fn run(
    subject: &Subject,
    plan: &Plan,
    probe: &Probe,
    level: usize,
) -> Result<Outcome, Stop> {
    forgiving(level, measure(subject, plan, probe, level))
}

fn measure(subject: &Subject, plan: &Plan, probe: &Probe, level: usize) -> Result<Outcome, Stop> {
    let mut path = Path::new(subject, level, |function| match probe {
        Probe::Path => false,
        Probe::Survey => true,
        Probe::Steps(it) | Probe::Stretches(it) | Probe::Cycle(it, _) => *it == function,
    })?;
    path.play(plan)?;
    let (steps, mut work) = (std::mem::take(&mut path.session.log), path.session.work);
    let samples = match probe {
        Probe::Path | Probe::Survey | Probe::Steps(_) => path.samples(),
        Probe::Stretches(function) | Probe::Cycle(function, _) => {
            let in_sequence = path.most_expensive(*function, true);
            let fresh = &mut session(subject, level)?;
            let samples = match (probe, in_sequence, path.most_expensive(*function, false)) {
                (Probe::Cycle(_, cycle), Some(step), _) => {
                    Vec::from_iter(Onward::new(fresh, level, &steps, step)?.measure(cycle)?)
                }
                (Probe::Stretches(_), _, Some(step)) => {
                    let in_sequence = in_sequence.filter(|it| it.cost == step.cost);
                    let step = in_sequence.unwrap_or(step);
                    stretches::measure(fresh, &steps, step, in_sequence.is_some())?
                }
                _ => Vec::new(),
            };
            work += fresh.work;
            samples
        }
    };
    let has_thunks = path.session.has_made_thunks();
    Ok(Outcome { samples, path: steps, path_work: path.work, work, has_thunks })
}

/// The cycles that keep a function expensive, from its most expensive step on a plan.
pub(super) fn find_cycles(
    subject: &Subject,
    plan: &Plan,
    function: usize,
    cheap: u64,
    level: usize,
) -> Result<Vec<Vec<Move>>, Stop> {
    let find = || {
        let mut path = Path::new(subject, level, |it| it == function)?;
        path.play(plan)?;
        let Some(step) = path.most_expensive(function, true) else { return Ok(Vec::new()) };
        Onward::new(&mut session(subject, level)?, level, &path.session.log, step)?
            .discover(function, cheap)
    };
    forgiving(level, find())
}

/// Each function's calls on a plan, and the work that it is blamed for.
pub(super) fn blame(subject: &Subject, plan: &Plan) -> Result<Vec<(u64, u64)>, Stop> {
    let mut path = Path::new(subject, SURVEYED, |_| false)?;
    path.session.blame = Some(Blame::new(subject.functions()));
    path.play(plan)?;
    Ok(path.session.blame.map_or(Vec::new(), |blame| blame.totals))
}

/// On a large version, a call that reaches a limit is only too expensive to measure.
fn forgiving<T>(level: usize, result: Result<T, Stop>) -> Result<T, Stop> {
    match result {
        Err(Stop::Obstacle(_, Obstacle::Limit(_))) if level > SURVEYED => Err(Stop::TooExpensive),
        other => other,
    }
}
