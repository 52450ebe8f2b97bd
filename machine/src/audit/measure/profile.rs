//! Reads off a curve the constants that some bounds need, and which experiment to run next.

use super::curve::{CurveKey, Measure, constant};
use super::evidence::{Evidence, Point};
use super::experiment::{Experiment, Probe};
use super::{HIGHEST, SURVEYED};
use crate::audit::Growth;

/// The greatest constants that some bounds need on a curve.
pub(super) struct Profile {
    /// For each level that the curve has been followed to, the greatest so far.
    pub constants: Vec<f64>,
    pub leaders: Vec<Option<usize>>,
    /// What to run at the next level.
    pub next: Option<Experiment>,
}

/// Which plans' points count.
#[derive(Clone, Copy)]
pub(super) enum Plans {
    All,
    Scalable,
    Only(usize),
}

impl Evidence<'_> {
    /// A curve has been followed to the next level if its leading experiment ran there, or if some
    /// other experiment found more there or beyond.
    pub(super) fn profile(&self, key: &CurveKey, bounds: &[Growth], plans: Plans) -> Profile {
        let points = self.curves.get(key).map_or(&[][..], Vec::as_slice);
        let mut levels = vec![Vec::new(); HIGHEST + 1];
        for (at, point) in points.iter().enumerate() {
            let counts = match plans {
                Plans::All => true,
                Plans::Scalable => self.is_scalable(point.experiment.plan),
                Plans::Only(plan) => point.experiment.plan == plan,
            };
            if counts {
                levels[point.level].push((constant(point.cost, &point.loads, bounds), at));
            }
        }
        let greatest = |level: &[(f64, usize)]| level.iter().map(|it| it.0).fold(0.0, f64::max);
        let mut profile = Profile { constants: Vec::new(), leaders: Vec::new(), next: None };
        for (level, found) in levels.iter().enumerate() {
            let most = greatest(found);
            let so_far = profile.constants.last().map_or(most, |last| most.max(*last));
            profile.constants.push(so_far);
            profile.leaders.push(found.iter().find(|it| it.0 == most).map(|it| it.1));
            if level < SURVEYED {
                continue;
            }
            let near = found.iter().filter(|it| it.0 >= 0.97 * most);
            let rank = |it: &Experiment| {
                let status = self.status(it, level + 1);
                (status != Some(true), status.is_some(), self.path_work(it.plan))
            };
            let leading = near.map(|it| sequel(key, &points[it.1])).min_by_key(rank);
            profile.next = leading.or(profile.next.take());
            let has_run =
                profile.next.as_ref().is_some_and(|it| self.status(it, level + 1) == Some(true));
            if !has_run && levels[level + 1..].iter().all(|later| greatest(later) <= 1.06 * so_far)
            {
                break;
            }
        }
        // A set of functions that first occurs at some level has not risen from nothing.
        let first = profile.constants.iter().position(|&it| it > 0.0).unwrap_or(0);
        let least = profile.constants[first];
        profile.constants[..first].fill(least);
        profile
    }

    /// The plan on which the constant rose most, if it rose at each of the first levels.
    pub(super) fn steepest_plan(&self, key: &CurveKey, bounds: &[Growth]) -> Option<usize> {
        let mut constants = vec![[0.0_f64; SURVEYED + 1]; self.plans.len()];
        for point in self.curves.get(key)?.iter().filter(|point| point.level <= SURVEYED) {
            let known = &mut constants[point.experiment.plan][point.level];
            *known = known.max(constant(point.cost, &point.loads, bounds));
        }
        let rise = |plan: usize| constants[plan].windows(2).map(|it| (it[1] - it[0]) as i64).min();
        let scalable = (0..self.plans.len()).filter(|&plan| self.is_scalable(plan));
        scalable.max_by_key(|&plan| rise(plan)).filter(|&plan| rise(plan) > Some(0))
    }
}

/// The least experiment that measures at a higher level what gave this point.
fn sequel(key: &CurveKey, point: &Point) -> Experiment {
    let probe = match (key.measure, &point.experiment.probe) {
        (Measure::Worst | Measure::Repeated, _) => Probe::Steps(key.functions[0]),
        (_, Probe::Survey | Probe::Steps(_)) => Probe::Path,
        (_, probe) => probe.clone(),
    };
    Experiment { plan: point.experiment.plan, probe }
}
