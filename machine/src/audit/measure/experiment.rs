//! Experiments: each runs one plan at some level, and measures what its probe asks for.

use super::blame::Blame;
use super::curve::Sample;
use super::cycles::CycleStart;
use super::path::Path;
use super::plan::UsagePlan;
use super::runner::{Obstacle, Runner, Stop};
use super::setup::Setup;
use super::templates::Template;
use super::{SURVEY_LEVEL, stretches};
use crate::claims::Step;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Experiment {
    /// A position among the module's plans.
    pub plan: usize,
    pub probe: Probe,
}

/// What to measure on a plan. Each `usize` is the position of a function.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Probe {
    /// Only the path's own calls.
    Path,
    /// The path, with branches for every function.
    Survey,
    /// The path, with branches for one function.
    Branches(usize),
    /// The stretches that end in the function's most expensive call.
    Stretches(usize),
    /// A cycle, run after the function's most expensive call.
    Cycle(usize, Vec<Template>),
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
    setup: &Setup,
    plan: &UsagePlan,
    probe: &Probe,
    level: usize,
) -> Result<Outcome, Stop> {
    limit_as_too_expensive(level, measure(setup, plan, probe, level))
}

fn measure(setup: &Setup, plan: &UsagePlan, probe: &Probe, level: usize) -> Result<Outcome, Stop> {
    let mut path = Path::new(setup, level, |function| match probe {
        Probe::Path => false,
        Probe::Survey => true,
        Probe::Branches(it) | Probe::Stretches(it) | Probe::Cycle(it, _) => *it == function,
    })?;
    path.run(plan)?;
    let (steps, mut work) = (std::mem::take(&mut path.runner.log), path.runner.work);
    let samples = match probe {
        Probe::Path | Probe::Survey | Probe::Branches(_) => path.samples(),
        Probe::Stretches(function) | Probe::Cycle(function, _) => {
            let in_sequence = path.best.most_expensive(*function, true);
            let with_reuse = path.best.most_expensive(*function, false);
            let fresh = &mut Runner::at_level(setup, level)?;
            let samples = match (probe, in_sequence, with_reuse) {
                (Probe::Cycle(_, cycle), Some(expensive), _) => Vec::from_iter(
                    CycleStart::new(fresh, level, &steps, expensive)?.measure(cycle)?,
                ),
                (Probe::Stretches(_), _, Some(expensive)) => {
                    let in_sequence = in_sequence.filter(|it| it.cost == expensive.cost);
                    let expensive = in_sequence.unwrap_or(expensive);
                    stretches::measure(fresh, &steps, expensive, in_sequence.is_some())?
                }
                _ => Vec::new(),
            };
            work += fresh.work;
            samples
        }
    };
    let has_thunks = path.runner.has_made_thunks();
    Ok(Outcome { samples, path: steps, path_work: path.work, work, has_thunks })
}

/// The cycles that keep a function expensive after its most expensive call on a plan.
pub(super) fn find_cycles(
    setup: &Setup,
    plan: &UsagePlan,
    function: usize,
    cheap: u64,
    level: usize,
) -> Result<Vec<Vec<Template>>, Stop> {
    let find = || {
        let mut path = Path::new(setup, level, |it| it == function)?;
        path.run(plan)?;
        let Some(expensive) = path.best.most_expensive(function, true) else {
            return Ok(Vec::new());
        };
        CycleStart::new(&mut Runner::at_level(setup, level)?, level, &path.runner.log, expensive)?
            .discover(function, cheap)
    };
    limit_as_too_expensive(level, find())
}

/// Each function's calls on a plan, and the work that it is blamed for.
pub(super) fn blame(setup: &Setup, plan: &UsagePlan) -> Result<Vec<(u64, u64)>, Stop> {
    let mut path = Path::new(setup, SURVEY_LEVEL, |_| false)?;
    path.runner.blame = Some(Blame::new(setup.functions()));
    path.run(plan)?;
    Ok(path.runner.blame.map_or(Vec::new(), |blame| blame.totals))
}

/// A call that reaches a limit in the survey is an obstacle. On the larger versions beyond, it is
/// only too expensive to measure.
fn limit_as_too_expensive<T>(level: usize, result: Result<T, Stop>) -> Result<T, Stop> {
    match result {
        Err(Stop::Obstacle(_, Obstacle::Limit(_))) if level > SURVEY_LEVEL => {
            Err(Stop::TooExpensive)
        }
        other => other,
    }
}
