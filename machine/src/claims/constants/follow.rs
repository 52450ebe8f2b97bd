//! Runs the plans that needed the greatest constants at other lengths.

use super::example::find_example;
use super::trend::{samples, trend};
use super::{Evidence, Trend};
use crate::claims::candidate::Refutation;
use crate::claims::facts::ClaimFacts;
use crate::claims::parallel::in_order;
use crate::claims::runner::{Effort, MAX_LEVEL, MIN_LEVEL, OrStop, Quota, Runner, Setup, Stop};
use crate::claims::search::{Findings, Round, UsagePlan};
use crate::claims::{Counterexample, Coverage, Failure, Order};

/// The machine's steps that following may take for each operation of its budget.
const FOLLOWING_WORK_PER_OPERATION: u64 = 200;
/// A curve that has not risen for this many levels is not followed further.
const QUIET_LEVELS: usize = 3;

pub(in crate::claims) struct Follower<'f> {
    setup: Setup<'f>,
    facts: &'f ClaimFacts,
    evidence: &'f mut Evidence,
    coverage: &'f mut Coverage,
    progress: &'f dyn Fn(u64),
    left: Effort,
    /// The most work for one plan at one length.
    most_work: u64,
    /// Every curve is followed up to this level.
    common_level: usize,
    /// One that is still rising is followed up to this.
    top_level: usize,
    /// A usage that a plan ran into, and that breaks an exact bound or is stuck.
    pub found: Option<Refutation>,
}

impl<'f> Follower<'f> {
    /// `budget` is the operations that it may try.
    pub fn new(
        (setup, facts): (Setup<'f>, &'f ClaimFacts),
        (evidence, coverage): (&'f mut Evidence, &'f mut Coverage),
        budget: u64,
        progress: &'f dyn Fn(u64),
    ) -> Follower<'f> {
        let level = |part: u64| (setup.options.budget / part).max(1).ilog2() as usize;
        let work = budget.max(1 << 16).saturating_mul(FOLLOWING_WORK_PER_OPERATION);
        Follower {
            setup,
            facts,
            evidence,
            coverage,
            progress,
            left: Effort { operations: budget, work },
            most_work: work / 6,
            common_level: level(1024).clamp(7, MAX_LEVEL - 4),
            top_level: level(64).clamp(16, MAX_LEVEL),
            found: None,
        }
    }

    /// Follows only the curves that already look steep. Logarithms wait for all the trials.
    pub fn follow_steep(&mut self) -> OrStop<Option<Counterexample>> {
        for at in self.steepest_first() {
            let constant = |level| self.constant(at, level);
            let is_steep =
                (8..=12).any(|it| constant(it) >= 3.0 * constant(it - 4) && constant(it - 4) > 0.0);
            if is_steep
                && self.follow_to_the_top(at)?.is_some_and(|it| it != Order::Logarithmic)
                && let Some(example) = find_example(self.setup, self.facts, self.evidence, at)?
            {
                return Ok(Some(example));
            }
        }
        Ok(None)
    }

    /// Gives each curve its trend, until one rises and has an example.
    pub fn follow_all(&mut self) -> OrStop<Option<Counterexample>> {
        for bound in &mut self.evidence.bounds {
            (bound.level, bound.trend) = (MIN_LEVEL, Trend::Unclear);
        }
        for level in MIN_LEVEL + 1..=self.common_level {
            let bounds = &self.evidence.bounds;
            let ready: Vec<_> =
                (0..bounds.len()).filter(|&at| bounds[at].level + 1 == level).collect();
            self.advance(&ready, level)?;
        }
        let mut order = self.steepest_first();
        for &at in &order {
            self.evidence.bounds[at].trend = self.trend(at);
        }
        order.sort_by_key(|&at| self.evidence.bounds[at].trend == Trend::Settles);
        for at in order {
            if self.follow_to_the_top(at)?.is_some()
                && let Some(example) = find_example(self.setup, self.facts, self.evidence, at)?
            {
                return Ok(Some(example));
            }
        }
        Ok(None)
    }

    /// The positions of the curves, those that have risen most of late first.
    fn steepest_first(&self) -> Vec<usize> {
        let rise = |at| {
            self.constant(at, self.top_level) / self.constant(at, self.common_level - 3).max(1e-9)
        };
        let mut all: Vec<_> = (0..self.evidence.bounds.len()).collect();
        all.sort_by(|&a, &b| rise(b).total_cmp(&rise(a)));
        all
    }

    fn constant(&self, at: usize, level: usize) -> f64 {
        self.evidence.ratios.best(self.evidence.bounds[at].slot(), level).constant
    }

    fn trend(&self, at: usize) -> Trend {
        let bound = self.evidence.bounds[at];
        // It needs no constant if it always measured 0, or was never allowed. The report warns of
        // the latter.
        if self.coverage.highest(bound.operation, bound.clause).is_none_or(|it| it.cost == 0) {
            return Trend::Settles;
        }
        trend(&samples(&self.evidence.ratios, bound.slot(), bound.level), bound.level)
    }

    /// Follows one curve until it has settled or can go no further, and gives its growth if it rises.
    fn follow_to_the_top(&mut self, at: usize) -> OrStop<Option<Order>> {
        loop {
            let level = self.evidence.bounds[at].level;
            let is_quiet =
                self.constant(at, self.top_level) <= 1.01 * self.constant(at, level - QUIET_LEVELS);
            let has_settled =
                level >= self.common_level && is_quiet && self.trend(at) == Trend::Settles;
            if has_settled || level == self.top_level {
                break;
            }
            self.advance(&[at], level + 1)?;
            if self.evidence.bounds[at].level == level {
                break;
            }
        }
        // A better plan that was found only at great lengths would look like growth. So the best plan
        // is run at the short lengths too.
        if self.trend(at) != Trend::Settles {
            let top = self.evidence.bounds[at].level;
            for level in MIN_LEVEL + 1..top - 1 {
                self.run(self.plans(at, &[top]), level)?;
            }
        }
        self.fall_back_on_trials(at);
        let trend = self.trend(at);
        let bound = &mut self.evidence.bounds[at];
        bound.trend = trend;
        let samples = samples(&self.evidence.ratios, bound.slot(), self.top_level);
        let samples: Vec<_> = samples.iter().map(|it| (it.constant, it.bound, it.period)).collect();
        tracing::debug!(bound.operation, %bound.clause, bound.level, ?trend, ?samples, "curve");
        Ok(if let Trend::Rises(order) = trend { Some(order) } else { None })
    }

    /// Extends an unclear curve that could not be followed further with the trials' own samples.
    fn fall_back_on_trials(&mut self, at: usize) {
        let seen = (self.coverage.longest.max(1).ilog2() as usize).min(self.top_level);
        while self.trend(at) == Trend::Unclear {
            let level = self.evidence.bounds[at].level;
            let [earlier, here, next, top] =
                [level - 2, level, level + 1, self.top_level].map(|it| self.constant(at, it));
            let goes_on_rising = level < self.top_level && next > 1.01 * here;
            let is_gentle = here < 1.25 * earlier;
            let stays_flat_for_long = level + 4 <= seen && top <= 1.01 * here;
            self.evidence.bounds[at].level = if goes_on_rising {
                level + 1
            } else if is_gentle && stays_flat_for_long {
                seen
            } else {
                break;
            };
        }
    }

    /// Takes curves from the level below to this one, unless that is too much work.
    fn advance(&mut self, curves: &[usize], level: usize) -> OrStop {
        let has_risen = |&at: &usize| {
            let earlier = self.constant(at, level.saturating_sub(QUIET_LEVELS + 1));
            self.constant(at, level) > 1.005 * earlier
        };
        let levels = &[level - 1, level][..if level <= self.common_level { 2 } else { 1 }];
        let plans = curves.iter().copied().filter(has_risen).flat_map(|at| self.plans(at, levels));
        let unfinished = self.run(plans.collect(), level)?;
        for &at in curves.iter().filter(|at| !unfinished.contains(at)) {
            self.evidence.bounds[at].level = level;
            // A steep curve that stops short may need a size that stretching the plan has missed.
            let [earlier, below, here] = [3, 1, 0].map(|back| self.constant(at, level - back));
            let (was_steep, has_paused) =
                (earlier > 0.0 && below >= 1.5 * earlier, here < 1.4 * below);
            if was_steep && has_paused {
                let plans = self.evidence.exact_plans(&self.evidence.bounds[at], level);
                self.run(plans.into_iter().map(|plan| (at, plan)).collect(), level)?;
            }
        }
        Ok(())
    }

    /// The plans of a curve's best samples at some levels.
    fn plans(&self, at: usize, levels: &[usize]) -> Vec<(usize, UsagePlan)> {
        let plans = self.evidence.plans(&self.evidence.bounds[at], levels);
        plans.into_iter().map(|plan| (at, plan)).collect()
    }

    /// Runs plans for curves at the length of a level. Gives the curves of those that could not be
    /// finished.
    fn run(&mut self, plans: Vec<(usize, UsagePlan)>, level: usize) -> OrStop<Vec<usize>> {
        let (length, count) = (1 << level, plans.len().max(1) as u64);
        let operations = (12 * length as u64 + 8192).min(self.left.operations / count);
        let work = ((length as u64) << 17).min(self.most_work).min(self.left.work / count);
        if plans.is_empty() || operations < length as u64 {
            return Ok(plans.iter().map(|(at, _)| *at).collect());
        }
        let (facts, known) = (self.facts, &self.evidence.ratios);
        let run = |runner: &mut Runner, (at, plan): (usize, UsagePlan), _: &dyn Fn() -> bool| {
            let unlimited = Quota::unlimited(runner.setup.options);
            runner.quota = Quota {
                operations,
                work,
                joined_size: unlimited.size.min(1 << level),
                ..unlimited
            };
            runner.ratios = known.clone();
            let mut findings = Round::run(runner, facts, &plan, length);
            let (spent, coverage) = (runner.spent, runner.coverage.clone());
            let ratios = runner.ratios.clone();
            let found = match &findings {
                Err(Stop::Refuted(_)) => Some(Refutation::just_run(runner)),
                Ok(Findings { refutation: Some(repeated), .. }) => {
                    repeated.measure_again(runner).ok().flatten()
                }
                _ => None,
            };
            if found.is_some() {
                findings = Err(Stop::Refuted(Failure::Total));
            }
            (at, findings, found, spent, coverage, ratios)
        };
        let mut unfinished = Vec::new();
        for done in in_order(self.setup, plans.into_iter(), run, |done| done.1.is_err())? {
            let (at, findings, found, spent, coverage, ratios) = done;
            self.left.operations = self.left.operations.saturating_sub(spent.operations);
            self.left.work = self.left.work.saturating_sub(spent.work);
            self.coverage.add(&Coverage { tried: spent.operations, ..coverage });
            self.found = found;
            let findings = findings?;
            tracing::debug!(at, level, spent.operations, spent.work, findings.is_cut_short, "plan");
            self.evidence.add(&ratios, &findings.best_plans);
            unfinished.extend(findings.is_cut_short.then_some(at));
        }
        (self.progress)(self.coverage.tried);
        Ok(unfinished)
    }
}
