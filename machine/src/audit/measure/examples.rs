//! What a report shows of a curve: its costs, and one usage on it.

use super::curve::CurveKey;
use super::evidence::{Evidence, Point};
use super::experiment::{self, Experiment};
use super::judge::{Judgement, Refutation};
use super::profile::Plans;
use super::session::Stop;
use super::subject::Subject;
use super::{SURVEYED, scale};
use crate::audit::Growth;
use crate::claims::{Step, unrolled};

/// So many simple plans are tried in the place of the one that gave a finding.
const SIMPLER_PLANS: usize = 3;

impl Evidence<'_> {
    /// At each level, the scale and the cost of an average step of the most expensive sample.
    pub fn costs(&self, key: &CurveKey) -> Vec<(usize, f64)> {
        let bounds = vec![Growth::Constant; self.subject.functions()];
        let [all, scalable] =
            [Plans::All, Plans::Scalable].map(|it| self.profile(key, &bounds, it));
        let is_further = scalable.next.is_some() && scalable.constants.len() > all.constants.len();
        self.costs_of(key, if is_further { &scalable.leaders } else { &all.leaders })
    }

    /// The same refutation by one plan alone, the simplest that comes near it, if one does.
    pub fn simplify(&mut self, refutation: Refutation) -> Result<Refutation, Stop> {
        let Refutation { key, bounds, soars, .. } = &refutation;
        let rise = |plans| {
            let constants = self.profile(key, bounds, plans).constants;
            constants[SURVEYED] - constants[0]
        };
        let least = rise(Plans::All) * if *soars { 0.1 } else { 0.4 };
        let mut plans = Vec::from_iter(0..self.plans.len());
        plans.retain(|&plan| rise(Plans::Only(plan)) > least);
        plans.sort_by_key(|&plan| (!self.is_scalable(plan), self.plans[plan].complexity()));
        for plan in plans.into_iter().take(SIMPLER_PLANS) {
            match self.follow(key, bounds, Plans::Only(plan), !soars)? {
                Judgement::Refuted(simpler)
                    if simpler.soars == *soars && simpler.leaders.len() > SURVEYED + 1 =>
                {
                    return Ok(simpler);
                }
                _ => {}
            }
        }
        Ok(refutation)
    }

    /// Whether a bound that grows is refuted on versions that are far smaller than they have been.
    pub fn is_on_shrunken_versions(&self, refutation: &Refutation) -> bool {
        let Refutation { key, bounds, leaders, .. } = refutation;
        let last = leaders.iter().flatten().last().map(|&at| &self.curves[key][at]);
        key.functions.iter().any(|&it| bounds[it] > Growth::Constant)
            && last.is_some_and(|point| {
                point.loads.iter().all(|it| 8.0 * it.size() < scale(point.level) as f64)
            })
    }

    pub fn refuting_costs(&self, refutation: &Refutation) -> Vec<(usize, f64)> {
        self.costs_of(&refutation.key, &refutation.leaders)
    }

    /// A usage that shows a refutation, at a scale where the excess is plain. `subject` must be
    /// patient, and not open to interruption.
    pub fn usage(&self, subject: &Subject, refutation: &Refutation) -> Option<Vec<Step>> {
        let points =
            refutation.leaders.iter().flatten().map(|&at| &self.curves[&refutation.key][at]);
        let (points, least) = (Vec::from_iter(points), if refutation.soars { 512 } else { 2048 });
        let is_plain = |point: &&&Point| {
            scale(point.level) >= least && per_step(point) >= 2.0 * per_step(points[0])
        };
        let point = points.iter().find(is_plain).or(points.last())?;
        let Experiment { plan, probe } = &point.experiment;
        let outcome = experiment::run(subject, &self.plans[*plan], probe, point.level).ok()?;
        let site = &outcome.samples.get(point.position)?.site;
        // About as many steps as it took to get there, unless they would take long to run.
        let times =
            (scale(point.level) / site.stretch.max(1)).min((4_000_000 / point.cost) as usize);
        let once = site.steps(&outcome.path);
        Some(unrolled(&once, site.stretch, once.len() + site.stretch * (times.max(4) - 1)))
    }

    fn costs_of(&self, key: &CurveKey, leaders: &[Option<usize>]) -> Vec<(usize, f64)> {
        let points = leaders.iter().flatten().map(|&at| &self.curves[key][at]);
        points.map(|point| (scale(point.level), per_step(point))).collect()
    }
}

fn per_step(point: &Point) -> f64 {
    point.cost as f64 / point.loads.iter().map(|load| load.weights[0]).sum::<f64>()
}
