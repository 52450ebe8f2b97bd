//! Reads off a curve the constants that some bounds need, and which experiment to run next.

use super::curve::{CurveKey, Measure, constant};
use super::evidence::{Evidence, Point};
use super::experiment::{Experiment, Probe};
use super::{MAX_LEVEL, SURVEY_LEVEL};
use crate::audit::Growth;

/// Experiments that need this share of the greatest constant are equally good to follow, so one
/// that has run already, or else the cheapest, is taken.
const NEAR_BEST: f64 = 0.97;
/// A later level counts without the best experiment only if its constant is greater by this factor.
const CLEAR_RISE: f64 = 1.06;

/// The greatest constants that some bounds need on a curve.
pub(super) struct Profile {
    /// For each level that the curve has been followed to, the greatest so far.
    pub constants: Vec<f64>,
    /// At each level, the position on the curve of the point that needs the greatest constant.
    pub best_points: Vec<Option<usize>>,
    /// What to run at the next level.
    pub next: Option<Experiment>,
}

/// Which plans' points count.
#[derive(Clone, Copy)]
pub(super) enum PlanFilter {
    All,
    Scalable,
    Only(usize),
}

impl Evidence<'_> {
    /// Goes up from the survey for as long as the curve has been followed: either its best
    /// experiment ran at the next level, or another experiment found a greater constant there or
    /// beyond.
    pub(super) fn profile(&self, key: &CurveKey, bounds: &[Growth], plans: PlanFilter) -> Profile {
        let points = self.curves.get(key).map_or(&[][..], Vec::as_slice);
        let mut levels = vec![Vec::new(); MAX_LEVEL + 1];
        for (at, point) in points.iter().enumerate() {
            let counts = match plans {
                PlanFilter::All => true,
                PlanFilter::Scalable => self.is_scalable(point.experiment.plan),
                PlanFilter::Only(plan) => point.experiment.plan == plan,
            };
            if counts {
                levels[point.level].push((constant(point.cost, &point.allowances, bounds), at));
            }
        }
        let greatest = |level: &[(f64, usize)]| level.iter().map(|it| it.0).fold(0.0, f64::max);
        let mut profile = Profile { constants: Vec::new(), best_points: Vec::new(), next: None };
        for (level, found) in levels.iter().enumerate() {
            let most = greatest(found);
            let so_far = profile.constants.last().map_or(most, |last| most.max(*last));
            profile.constants.push(so_far);
            profile.best_points.push(found.iter().find(|it| it.0 == most).map(|it| it.1));
            if level < SURVEY_LEVEL {
                continue;
            }
            let near = found.iter().filter(|it| it.0 >= NEAR_BEST * most);
            let rank = |it: &Experiment| {
                let status = self.status(it, level + 1);
                (status != Some(true), status.is_some(), self.path_work(it.plan))
            };
            let best = near.map(|it| experiment_to_follow(key, &points[it.1])).min_by_key(rank);
            profile.next = best.or(profile.next.take());
            let has_run =
                profile.next.as_ref().is_some_and(|it| self.status(it, level + 1) == Some(true));
            if !has_run
                && levels[level + 1..].iter().all(|later| greatest(later) <= CLEAR_RISE * so_far)
            {
                break;
            }
        }
        // Levels before the first point get its constant, so that its arrival is not read as a
        // rise.
        let first = profile.constants.iter().position(|&it| it > 0.0).unwrap_or(0);
        let least = profile.constants[first];
        profile.constants[..first].fill(least);
        profile
    }

    /// The scalable plan on which the constant rose most, if it rose at each level of the survey.
    pub(super) fn steepest_plan(&self, key: &CurveKey, bounds: &[Growth]) -> Option<usize> {
        let mut constants = vec![[0.0_f64; SURVEY_LEVEL + 1]; self.plans.len()];
        for point in self.curves.get(key)?.iter().filter(|point| point.level <= SURVEY_LEVEL) {
            let known = &mut constants[point.experiment.plan][point.level];
            *known = known.max(constant(point.cost, &point.allowances, bounds));
        }
        let rise = |plan: usize| constants[plan].windows(2).map(|it| (it[1] - it[0]) as i64).min();
        let scalable = (0..self.plans.len()).filter(|&plan| self.is_scalable(plan));
        scalable.max_by_key(|&plan| rise(plan)).filter(|&plan| rise(plan) > Some(0))
    }
}

/// The cheapest experiment that measures the same thing as this point.
fn experiment_to_follow(key: &CurveKey, point: &Point) -> Experiment {
    let probe = match (key.measure, &point.experiment.probe) {
        (Measure::Worst | Measure::Repeated, _) => Probe::Branches(key.functions[0]),
        (_, Probe::Survey | Probe::Branches(_)) => Probe::Path,
        (_, probe) => probe.clone(),
    };
    Experiment { plan: point.experiment.plan, probe }
}
