//! Runs experiments, and keeps what they measured.

use std::collections::BTreeMap;
use std::hash::BuildHasher;
use std::num::NonZeroUsize;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::curve::{Allowance, CurveKey};
use super::experiment::{self, Experiment, Outcome, Probe};
use super::plan::UsagePlan;
use super::runner::Stop;
use super::setup::Setup;
use super::{SURVEY_LEVEL, generator};
use crate::parallel::in_order;

/// No experiment starts after this much work on one module.
const MAX_WORK: u64 = 6_000_000_000;

/// A sample on a curve. Its usage is not kept: running the experiment again gives it back.
pub(super) struct Point {
    pub experiment: Experiment,
    pub level: usize,
    /// Its position among the samples of that experiment at that level.
    pub position: usize,
    pub cost: u64,
    pub allowances: Vec<Allowance>,
}

/// All that has been measured of one module.
pub(in crate::audit) struct Evidence<'a> {
    pub(super) setup: &'a Setup<'a>,
    pub(super) plans: Vec<UsagePlan>,
    pub(super) curves: BTreeMap<CurveKey, Vec<Point>>,
    /// For each experiment and level that was tried, its work if it gave an outcome.
    tried: FxHashMap<(Experiment, usize), Option<u64>>,
    /// The work of each plan's path, by level.
    path_work: Vec<Vec<u64>>,
    work: u64,
    pub(super) has_thunks: bool,
    /// The functions whose cycles and stretches have been tried.
    pub(super) probed: FxHashSet<usize>,
    /// The experiments and levels that have been tried again with extra work.
    retried: FxHashSet<(Experiment, usize)>,
}

impl<'a> Evidence<'a> {
    /// Runs every plan at the lowest levels. Of plans whose samples cost the same at a small scale,
    /// only the first is measured further.
    pub fn survey(setup: &'a Setup<'a>) -> Result<Evidence<'a>, Stop> {
        let plans = generator::plans(setup);
        let mut evidence = Evidence {
            setup,
            path_work: vec![Vec::new(); plans.len()],
            plans,
            curves: BTreeMap::new(),
            tried: FxHashMap::default(),
            work: 0,
            has_thunks: false,
            probed: FxHashSet::default(),
            retried: FxHashSet::default(),
        };
        let survey = |plan| Experiment { plan, probe: Probe::Survey };
        let mut surveys: Vec<_> = (0..evidence.plans.len()).map(survey).collect();
        let costs = evidence.in_parallel(&surveys, |it| {
            let outcome = evidence.outcome(setup, it, SURVEY_LEVEL - 1)?;
            let costs = outcome.samples.iter().map(|sample| (sample.key(), sample.cost));
            Ok(FxBuildHasher.hash_one(costs.collect::<Vec<_>>()))
        })?;
        let mut seen = FxHashSet::default();
        surveys.retain(|it| costs[it.plan].is_some_and(|costs| seen.insert(costs)));
        evidence.run(&surveys, SURVEY_LEVEL)?;
        Ok(evidence)
    }

    /// Whether any usage could be measured.
    pub fn is_empty(&self) -> bool {
        self.curves.is_empty()
    }

    /// How many times an experiment has been tried at some level.
    pub fn runs(&self) -> usize {
        self.tried.len()
    }

    /// The steps of the machine that all experiments have taken.
    pub fn work(&self) -> u64 {
        self.work
    }

    pub fn is_interrupted(&self) -> bool {
        self.setup.options.limits.interrupted()
    }

    /// The work that each function is blamed for in a call, on average.
    pub fn blame(&self) -> Result<Vec<u64>, Stop> {
        let plans = (0..self.plans.len()).filter(|&plan| self.path_work[plan].len() > SURVEY_LEVEL);
        let each = self.in_parallel(&plans.collect::<Vec<_>>(), |&plan| {
            experiment::blame(self.setup, &self.plans[plan])
        })?;
        let mean = |function: usize| {
            let totals = each.iter().flatten().map(|totals| totals[function]);
            let (calls, work) = totals.fold((0, 0), |sum, it| (sum.0 + it.0, sum.1 + it.1));
            work / calls.max(1)
        };
        Ok((0..self.setup.functions()).map(mean).collect())
    }

    /// Runs experiments at each level up to `highest` that they have not been tried at.
    pub(super) fn run(&mut self, experiments: &[Experiment], highest: usize) -> Result<(), Stop> {
        for level in 0..=highest {
            let mut fresh = Vec::new();
            for experiment in experiments {
                if self.status(experiment, level).is_none() {
                    let can_run = self.can_run(experiment, level, self.setup.work_allowed(level));
                    fresh.extend(can_run.then(|| experiment.clone()));
                    self.tried.insert((experiment.clone(), level), None);
                }
            }
            let outcomes = self.in_parallel(&fresh, |it| {
                // The paths of all experiments together would take much memory.
                Ok(Outcome { path: Vec::new(), ..self.outcome(self.setup, it, level)? })
            })?;
            for (experiment, outcome) in fresh.into_iter().zip(outcomes) {
                match outcome {
                    Some(outcome) => self.keep(experiment, level, outcome),
                    None => self.work += self.setup.work_allowed(level),
                }
            }
        }
        Ok(())
    }

    /// Tries an experiment that was too expensive once more, with extra work. Says whether it gave
    /// an outcome.
    pub(super) fn retry(&mut self, experiment: Experiment, level: usize) -> Result<bool, Stop> {
        let extra_work = Setup { has_extra_work: true, ..self.setup.clone() };
        // `can_run` overestimates the work if the cost is about to level off.
        let allowed = 2 * extra_work.work_allowed(level);
        if !self.retried.insert((experiment.clone(), level))
            || !self.can_run(&experiment, level, allowed)
        {
            return Ok(false);
        }
        match self.outcome(&extra_work, &experiment, level) {
            Ok(outcome) => self.keep(experiment, level, outcome),
            Err(Stop::TooExpensive | Stop::Interrupted) => return Ok(false),
            Err(obstacle) => return Err(obstacle),
        }
        Ok(true)
    }

    /// Runs an experiment without keeping its samples.
    pub(super) fn outcome(
        &self,
        setup: &Setup,
        experiment: &Experiment,
        level: usize,
    ) -> Result<Outcome, Stop> {
        experiment::run(setup, &self.plans[experiment.plan], &experiment.probe, level)
    }

    /// Whether the experiment gave an outcome at this level, if it has been tried.
    pub(super) fn status(&self, experiment: &Experiment, level: usize) -> Option<bool> {
        let (plan, probe) = (experiment.plan, &experiment.probe);
        match probe {
            Probe::Path if level < self.path_work[plan].len() => Some(true),
            Probe::Path | Probe::Branches(_) if level <= SURVEY_LEVEL => {
                Some(level < self.path_work[plan].len())
            }
            _ => self.tried.get(&(experiment.clone(), level)).map(Option::is_some),
        }
    }

    /// Whether the work of a plan's path is about proportional to its length. From one level to the
    /// next, linear work grows by a factor of 4 and quadratic work by 16.
    pub(super) fn is_scalable(&self, plan: usize) -> bool {
        matches!(self.path_work[plan][..], [_, less, more, ..] if more < 9 * less)
    }

    pub(super) fn work_of(&self, experiment: &Experiment, level: usize) -> u64 {
        self.tried.get(&(experiment.clone(), level)).copied().flatten().unwrap_or(0)
    }

    /// The work of a plan's path at the last level of the survey.
    pub(super) fn path_work(&self, plan: usize) -> u64 {
        self.path_work[plan].get(SURVEY_LEVEL).copied().unwrap_or(u64::MAX)
    }

    /// Whether no more experiments will run, because of [`MAX_WORK`] or an interrupt.
    pub fn is_out_of_budget(&self) -> bool {
        self.work > MAX_WORK || self.is_interrupted()
    }

    /// Whether it ran at the level below, and the work of its path is expected to be within
    /// `allowed`.
    fn can_run(&self, experiment: &Experiment, level: usize, allowed: u64) -> bool {
        // The work is taken to grow by the same factor again, and at most quadratically.
        let expected = match self.path_work[experiment.plan].get(..level) {
            Some(&[.., less, more]) if level > SURVEY_LEVEL => more * (more / less.max(1)).min(16),
            _ => 0,
        };
        let ran_before = level == 0 || self.status(experiment, level - 1) == Some(true);
        ran_before && expected <= allowed && !self.is_out_of_budget()
    }

    fn keep(&mut self, experiment: Experiment, level: usize, outcome: Outcome) {
        tracing::debug!(?experiment, level, work = outcome.work, "experiment");
        self.work += outcome.work;
        self.has_thunks |= outcome.has_thunks;
        let measures_path = !matches!(experiment.probe, Probe::Stretches(_) | Probe::Cycle(..));
        if measures_path && self.path_work[experiment.plan].len() == level {
            self.path_work[experiment.plan].push(outcome.path_work);
        }
        for (position, sample) in outcome.samples.into_iter().enumerate() {
            let (key, cost, experiment) = (sample.key(), sample.cost, experiment.clone());
            let point = Point { experiment, level, position, cost, allowances: sample.allowances };
            self.curves.entry(key).or_default().push(point);
        }
        self.tried.insert((experiment, level), Some(outcome.work));
    }

    /// Does tasks on all threads. One that is too expensive or interrupted gives `None`.
    pub(super) fn in_parallel<Task: Sync, Done: Send>(
        &self,
        tasks: &[Task],
        work: impl Fn(&Task) -> Result<Done, Stop> + Sync,
    ) -> Result<Vec<Option<Done>>, Stop> {
        let work = |(): &mut (), task, _: &dyn Fn() -> bool| match work(task) {
            Ok(done) => Ok(Some(done)),
            Err(Stop::TooExpensive | Stop::Interrupted) => Ok(None),
            Err(obstacle) => Err(obstacle),
        };
        let jobs = self.setup.options.jobs.min(tasks.len().try_into().unwrap_or(NonZeroUsize::MIN));
        in_order(jobs, || Ok(()), tasks.iter(), work, Result::is_err)?.into_iter().collect()
    }
}
