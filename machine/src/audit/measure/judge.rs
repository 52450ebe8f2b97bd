//! Judges bounds against one curve, and follows the curve as far as that takes.

use super::curve::{CurveKey, Measure};
use super::evidence::Evidence;
use super::experiment::{Experiment, Probe};
use super::profile::{Plans, Profile};
use super::session::Stop;
use super::trend::Trend;
use super::{FOLLOWED, HIGHEST, SURVEYED, scale};
use crate::audit::Growth;

/// So many of the plainest plans are followed whatever they show.
const PLAIN_PLANS: usize = 4;
/// An experiment that takes more steps of the machine than this is expensive.
const EXPENSIVE_WORK: u64 = 20_000_000;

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
    pub(super) leaders: Vec<Option<usize>>,
    /// Whether it rises as a power of *n* does.
    pub soars: bool,
    pub(super) bounds: Vec<Growth>,
}

impl Evidence<'_> {
    /// The curves that bear on a function's amortised bound.
    pub fn amortised_curves(&self, function: usize, is_sequential: bool) -> Vec<CurveKey> {
        let keys = self.curves.keys().filter(|key| key.measure != Measure::Worst);
        let keys = keys.filter(|key| key.is_sequential || !is_sequential);
        keys.filter(|key| key.functions.contains(&function)).cloned().collect()
    }

    /// Follows the plainest plans, and those with each function's most expensive steps, on all
    /// threads. Judging would do most of this, one experiment at a time.
    pub fn follow_worst_steps(&mut self, progress: &dyn Fn(f64)) -> Result<(), Stop> {
        let bounds = vec![Growth::Constant; self.subject.functions()];
        let keys: Vec<_> = (0..bounds.len()).map(|it| CurveKey::worst(it, false)).collect();
        let risers: Vec<_> = keys.iter().map(|key| self.steepest_plan(key, &bounds)).collect();
        for level in SURVEYED + 1..=FOLLOWED {
            let mut wanted = Vec::new();
            for (key, riser) in keys.iter().zip(&risers) {
                let leading = self.profile(key, &bounds, Plans::Scalable);
                let rising = riser.map(|plan| self.profile(key, &bounds, Plans::Only(plan)));
                // A cost that grows may still be below a constant one elsewhere.
                let is_hidden = |it: &Profile| {
                    Trend::of(&it.constants, false) != Trend::Settles
                        && Trend::of(&leading.constants, false) == Trend::Settles
                };
                wanted.extend(rising.filter(is_hidden).and_then(|it| it.next));
                wanted.extend(leading.next);
            }
            self.run(&wanted, level)?;
            let plain = (0..self.plans.len()).filter(|&plan| self.is_scalable(plan));
            let plain = plain.take(PLAIN_PLANS).map(|plan| Experiment { plan, probe: Probe::Path });
            self.run(&plain.collect::<Vec<_>>(), level)?;
            progress(scale(level) as f64 / scale(FOLLOWED) as f64);
        }
        Ok(())
    }

    /// By what factor the constant rose at the last level that every plan was played at.
    pub fn steepness(&self, key: &CurveKey, bounds: &[Growth]) -> f64 {
        let constants = self.profile(key, bounds, Plans::All).constants;
        constants[SURVEYED] / constants[SURVEYED - 1].max(f64::MIN_POSITIVE)
    }

    /// A refutation that `is_finding` is followed further, and with more patience, before it counts.
    pub fn judge(
        &mut self,
        key: &CurveKey,
        bounds: &[Growth],
        is_finding: bool,
    ) -> Result<Judgement, Stop> {
        let has_scalable = self.profile(key, bounds, Plans::Scalable).next.is_some();
        if !has_scalable {
            return self.follow(key, bounds, Plans::All, is_finding);
        }
        let judgement = self.follow(key, bounds, Plans::Scalable, is_finding)?;
        if matches!(judgement, Judgement::Refuted(_)) || self.steepness(key, bounds) < 1.5 {
            return Ok(judgement);
        }
        // The plans that cannot be followed far can still show a steep rise.
        Ok(match self.follow(key, bounds, Plans::All, is_finding)? {
            Judgement::Holds => judgement,
            other => other,
        })
    }

    pub(super) fn follow(
        &mut self,
        key: &CurveKey,
        bounds: &[Growth],
        plans: Plans,
        is_finding: bool,
    ) -> Result<Judgement, Stop> {
        let is_quotient = key.functions.iter().any(|&it| bounds[it] != Growth::Constant);
        let is_single_step = matches!(key.measure, Measure::Worst | Measure::Repeated);
        loop {
            let Profile { constants, leaders, next } = self.profile(key, bounds, plans);
            let (trend, level) = (Trend::of(&constants, is_quotient), constants.len() - 1);
            let is_expensive =
                next.as_ref().is_some_and(|it| self.work_of(it, level) > EXPENSIVE_WORK);
            let wanted = match trend {
                Trend::Settles if is_single_step && !is_quotient => FOLLOWED,
                Trend::Settles if leaders[..SURVEYED].iter().all(Option::is_none) => SURVEYED + 1,
                Trend::Settles => SURVEYED,
                Trend::Soars => FOLLOWED,
                // For a label alone, it is not worth following an expensive curve further.
                _ if level >= FOLLOWED && !is_finding && is_expensive => level,
                Trend::Rises { slight } => FOLLOWED + usize::from(slight || is_finding),
                Trend::Open => HIGHEST,
            };
            let is_measured = next.is_some();
            if let Some(next) = next.filter(|_| level < wanted) {
                if self.status(&next, level + 1).is_none() {
                    self.run(&[next], level + 1)?;
                    continue;
                } else if is_finding && trend != Trend::Settles && self.insist(next, level + 1)? {
                    continue;
                }
            }
            let has_levelled = constants[level] <= 1.025 * constants[level - 1];
            tracing::debug!(?key, ?bounds, ?constants, ?trend, "curve");
            let refuted = |soars| {
                Judgement::Refuted(Refutation {
                    key: key.clone(),
                    leaders,
                    soars,
                    bounds: bounds.to_vec(),
                })
            };
            return Ok(match trend {
                _ if level < wanted && self.is_spent() => Judgement::Unclear,
                _ if !is_measured && key.measure == Measure::Worst => Judgement::Unclear,
                Trend::Settles => Judgement::Holds,
                Trend::Soars if level > SURVEYED || !is_finding => refuted(true),
                Trend::Rises { .. } if level < wanted && has_levelled => Judgement::Unclear,
                Trend::Rises { .. } => refuted(false),
                _ if level >= FOLLOWED || Trend::is_suspect(&constants) => Judgement::Unclear,
                _ => Judgement::Holds,
            });
        }
    }
}
