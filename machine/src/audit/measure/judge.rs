//! Judges bounds against one curve, and follows the curve as far as that takes.

use super::curve::{CurveKey, Measure};
use super::evidence::Evidence;
use super::experiment::{Experiment, Probe};
use super::profile::{PlanFilter, Profile};
use super::runner::Stop;
use super::trend::{POWER_FACTOR, Trend};
use super::{FOLLOW_LEVEL, MAX_LEVEL, SURVEY_LEVEL, scale};
use crate::audit::Growth;

/// This many of the simplest plans are followed even if nothing rises on them.
const SIMPLE_PLANS: usize = 4;
/// After an experiment with more work than this, a curve is followed beyond [`FOLLOW_LEVEL`] only
/// to confirm a finding.
const EXPENSIVE_WORK: u64 = 20_000_000;
/// A constant that grew by no more than this factor at the last level may have stopped rising.
const MAX_FLAT_GROWTH: f64 = 1.025;

#[derive(Clone, Debug)]
pub(in crate::audit) enum Judgement {
    Holds,
    Unclear,
    Refuted(Refutation),
}

/// A curve on which the constant keeps rising.
#[derive(Clone, Debug)]
pub(in crate::audit) struct Refutation {
    pub key: CurveKey,
    /// At each level, the position on the curve of the point that needs the greatest constant.
    pub(super) best_points: Vec<Option<usize>>,
    /// Whether it rises as a power of *n* does.
    pub is_power: bool,
    pub(super) bounds: Vec<Growth>,
}

impl Refutation {
    pub fn is_worst_case(&self) -> bool {
        self.key.measure == Measure::Worst
    }
}

impl Evidence<'_> {
    /// The curves that bear on a function's amortised bound.
    pub fn amortised_curves(&self, function: usize, is_sequential: bool) -> Vec<CurveKey> {
        let keys = self.curves.keys().filter(|key| key.measure != Measure::Worst);
        let keys = keys.filter(|key| key.is_sequential || !is_sequential);
        keys.filter(|key| key.functions.contains(&function)).cloned().collect()
    }

    /// Follows the simplest plans, and those with each function's most expensive calls, on all
    /// threads. `judge` would run most of these experiments anyway, but one at a time.
    pub fn follow_worst_calls(&mut self, progress: &dyn Fn(f64)) -> Result<(), Stop> {
        let bounds = vec![Growth::Constant; self.setup.functions()];
        let keys: Vec<_> = (0..bounds.len()).map(|it| CurveKey::worst(it, false)).collect();
        let steepest: Vec<_> = keys.iter().map(|key| self.steepest_plan(key, &bounds)).collect();
        for level in SURVEY_LEVEL + 1..=FOLLOW_LEVEL {
            let mut wanted = Vec::new();
            for (key, plan) in keys.iter().zip(&steepest) {
                let best = self.profile(key, &bounds, PlanFilter::Scalable);
                let rising = plan.map(|plan| self.profile(key, &bounds, PlanFilter::Only(plan)));
                // A cost that grows on one plan may still be below a constant cost on another.
                let is_hidden = |it: &Profile| {
                    Trend::of(&it.constants, false) != Trend::Settles
                        && Trend::of(&best.constants, false) == Trend::Settles
                };
                wanted.extend(rising.filter(is_hidden).and_then(|it| it.next));
                wanted.extend(best.next);
            }
            self.run(&wanted, level)?;
            let simple = (0..self.plans.len()).filter(|&plan| self.is_scalable(plan));
            let simple =
                simple.take(SIMPLE_PLANS).map(|plan| Experiment { plan, probe: Probe::Path });
            self.run(&simple.collect::<Vec<_>>(), level)?;
            progress(scale(level) as f64 / scale(FOLLOW_LEVEL) as f64);
        }
        Ok(())
    }

    /// By what factor the constant rose at the last level of the survey.
    pub fn steepness(&self, key: &CurveKey, bounds: &[Growth]) -> f64 {
        let constants = self.profile(key, bounds, PlanFilter::All).constants;
        constants[SURVEY_LEVEL] / constants[SURVEY_LEVEL - 1].max(f64::MIN_POSITIVE)
    }

    /// Judges `bounds`, one for each function. `must_confirm` says that a refutation would be
    /// reported as a finding, so the curve is followed further, and with extra work.
    pub fn judge(
        &mut self,
        key: &CurveKey,
        bounds: &[Growth],
        must_confirm: bool,
    ) -> Result<Judgement, Stop> {
        let has_scalable = self.profile(key, bounds, PlanFilter::Scalable).next.is_some();
        if !has_scalable {
            return self.follow(key, bounds, PlanFilter::All, must_confirm);
        }
        let judgement = self.follow(key, bounds, PlanFilter::Scalable, must_confirm)?;
        if matches!(judgement, Judgement::Refuted(_)) || self.steepness(key, bounds) < POWER_FACTOR
        {
            return Ok(judgement);
        }
        // The plans that cannot be followed far can still show a steep rise.
        Ok(match self.follow(key, bounds, PlanFilter::All, must_confirm)? {
            Judgement::Holds => judgement,
            other => other,
        })
    }

    /// Runs experiments until the curve reaches the level that its trend calls for, or can go no
    /// further. Then judges it by that trend.
    pub(super) fn follow(
        &mut self,
        key: &CurveKey,
        bounds: &[Growth],
        plans: PlanFilter,
        must_confirm: bool,
    ) -> Result<Judgement, Stop> {
        let bound_grows = key.functions.iter().any(|&it| bounds[it] != Growth::Constant);
        let is_single_call = matches!(key.measure, Measure::Worst | Measure::Repeated);
        loop {
            let Profile { constants, best_points, next } = self.profile(key, bounds, plans);
            let (trend, level) = (Trend::of(&constants, bound_grows), constants.len() - 1);
            let is_expensive =
                next.as_ref().is_some_and(|it| self.work_of(it, level) > EXPENSIVE_WORK);
            let wanted = match trend {
                // The cost of one call may begin to grow only on large versions.
                Trend::Settles if is_single_call && !bound_grows => FOLLOW_LEVEL,
                // A curve with one point has no trend yet.
                Trend::Settles if best_points[..SURVEY_LEVEL].iter().all(Option::is_none) => {
                    SURVEY_LEVEL + 1
                }
                Trend::Settles => SURVEY_LEVEL,
                Trend::RisesAsPower => FOLLOW_LEVEL,
                // Only a cell of the table depends on it, which is not worth the work.
                _ if level >= FOLLOW_LEVEL && !must_confirm && is_expensive => level,
                Trend::Rises { slight } => FOLLOW_LEVEL + usize::from(slight || must_confirm),
                Trend::Unclear => MAX_LEVEL,
            };
            let is_measured = next.is_some();
            if let Some(next) = next.filter(|_| level < wanted) {
                if self.status(&next, level + 1).is_none() {
                    self.run(&[next], level + 1)?;
                    continue;
                } else if must_confirm && trend != Trend::Settles && self.retry(next, level + 1)? {
                    continue;
                }
            }
            let has_levelled = constants[level] <= MAX_FLAT_GROWTH * constants[level - 1];
            tracing::debug!(?key, ?bounds, ?constants, ?trend, "curve");
            let refuted = |is_power| {
                Judgement::Refuted(Refutation {
                    key: key.clone(),
                    best_points,
                    is_power,
                    bounds: bounds.to_vec(),
                })
            };
            return Ok(match trend {
                _ if level < wanted && self.is_out_of_budget() => Judgement::Unclear,
                _ if !is_measured && key.measure == Measure::Worst => Judgement::Unclear,
                Trend::Settles => Judgement::Holds,
                // A finding needs more than the small versions of the survey.
                Trend::RisesAsPower if level > SURVEY_LEVEL || !must_confirm => refuted(true),
                Trend::Rises { .. } if level < wanted && has_levelled => Judgement::Unclear,
                Trend::Rises { .. } => refuted(false),
                _ if level >= FOLLOW_LEVEL || Trend::is_suspect(&constants) => Judgement::Unclear,
                _ => Judgement::Holds,
            });
        }
    }
}
