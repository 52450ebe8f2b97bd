//! Splits the budget into trials, and spends one trial's part on rounds of many lengths.

use super::strategies::STRATEGIES;
use super::{Findings, PlanGenerator, Round, Strategy, UsagePlan, WORK_PER_OPERATION};
use crate::Cost;
use crate::claims::{Failure, Options};
use crate::measure::candidate::{MAX_CALLS, MAX_LENGTH, Refutation};
use crate::measure::facts::ClaimFacts;
use crate::measure::runner::{OrStop, Quota, Runner, Stop};
use crate::random::stream;

/// A counterexample, if a trial found one.
type TrialResult = OrStop<Option<Refutation>>;

#[derive(Clone, Copy)]
pub(crate) struct Trial {
    pub number: u64,
    pub strategy: Strategy,
    /// Its part of the budget.
    pub operations: u64,
    /// What it may take in all to finish a refutation, since no later trial is needed then.
    pub reserve: u64,
    /// The most operations in a path or a repetition.
    pub longest: u64,
    /// The most that it may cost to run a cycle until it refutes the claim.
    pub cycle_cost: Cost,
}

/// This shard's trials for a budget. They start small and grow, and a larger budget only adds more.
pub(crate) fn trials(options: &Options, budget: u64) -> impl Iterator<Item = Trial> + Send + use<> {
    let shard = options.shard;
    let all = (0..).scan(0, move |before: &mut u64, number| {
        let operations = (*before / 6).clamp(256, (*before / 64).clamp(1 << 17, 1 << 19));
        let (strategy, quarters) = STRATEGIES[number as usize % STRATEGIES.len()];
        let reserve = budget - *before;
        let operations = reserve.min(operations * quarters / 4);
        *before += operations;
        let (longest, cycle_cost) = (MAX_LENGTH, MAX_CALLS);
        (reserve > 0).then_some(Trial {
            number,
            strategy,
            operations,
            reserve,
            longest,
            cycle_cost,
        })
    });
    all.filter(move |trial| shard.has(trial.number))
}

impl Trial {
    pub fn run(
        self,
        runner: &mut Runner,
        facts: &ClaimFacts,
        is_needless: &dyn Fn() -> bool,
    ) -> TrialResult {
        let mut running = self.start(runner, facts, is_needless);
        let stop = loop {
            if let Err(stop) = running.follow_strategy() {
                break stop;
            }
        };
        running.finish(stop)
    }

    fn start<'t, 'a: 't>(
        self,
        runner: &'t mut Runner<'a>,
        facts: &'t ClaimFacts,
        is_needless: &'t dyn Fn() -> bool,
    ) -> RunningTrial<'t, 'a> {
        let rng = stream(runner.setup.options.seed, self.number);
        let generator = PlanGenerator { claim: runner.setup.claim, facts, rng };
        RunningTrial { trial: self, runner, generator, is_needless, found: None, distant: None }
    }
}

pub(super) struct RunningTrial<'t, 'a> {
    pub trial: Trial,
    pub runner: &'t mut Runner<'a>,
    pub generator: PlanGenerator<'t>,
    is_needless: &'t dyn Fn() -> bool,
    found: Option<Refutation>,
    /// The shortest refutation whose repeats are more than the trial can run.
    distant: Option<Refutation>,
}

impl RunningTrial<'_, '_> {
    pub fn round(&mut self, plan: &UsagePlan, length: usize) -> OrStop<Findings> {
        let (spent, options) = (self.runner.spent, self.runner.setup.options);
        let work = self.trial.operations.max(1024) * WORK_PER_OPERATION;
        if options.limits.interrupted() {
            return Err(Stop::Interrupted);
        } else if spent.operations >= self.trial.operations
            || spent.work >= 2 * work
            || (self.is_needless)()
        {
            return Err(Stop::OutOfBudget);
        }
        let work_left = work.saturating_sub(spent.work);
        let rate = work_left / (self.trial.operations - spent.operations);
        let granted = (8 * rate * length as u64).min(work_left / 2).max(4 * WORK_PER_OPERATION);
        // Joining a version with itself reaches any size at once, and then operations may be very
        // expensive. So joined sizes stay near the length for two plans in three, and for all if
        // no exact bound says how expensive.
        let is_small =
            !plan.seed.is_multiple_of(3) || self.runner.setup.claim.has_asymptotic_costs();
        let joined_size =
            if is_small { options.max_size.min(8 * length as i64) } else { options.max_size };
        let Trial { operations, cycle_cost, .. } = self.trial;
        let work = spent.work + granted;
        self.runner.quota =
            Quota { operations, work, joined_size, cycle_cost, ..Quota::unlimited(options) };
        self.runner.spent.work += WORK_PER_OPERATION / 4;
        let mut findings = Round::run(self.runner, self.generator.facts, plan, length)?;
        if let Some(found) = findings.refutation.take() {
            let measuring = (found.candidate.steps.len() + found.candidate.stretch) as u64;
            let left = self.trial.reserve.saturating_sub(self.runner.spent.operations + measuring);
            if found.length as u64 <= left.min(self.trial.longest) && found.can_be_run() {
                self.found = found.measure_again(self.runner)?;
            } else if self.distant.as_ref().is_none_or(|it| found.length < it.length) {
                self.distant = Some(found);
            }
        }
        if self.found.is_some() { Err(Stop::Refuted(Failure::Total)) } else { Ok(findings) }
    }

    fn finish(mut self, stop: Stop) -> TrialResult {
        match (stop, self.distant.take()) {
            (Stop::OutOfBudget, None) => Ok(None),
            (Stop::OutOfBudget, Some(distant)) => {
                let spent = self.runner.spent;
                let result = distant.measure_again(self.runner);
                self.runner.spent = spent;
                result
            }
            (Stop::Refuted(_), _) => {
                Ok(self.found.or_else(|| Some(Refutation::just_run(self.runner))))
            }
            (stop, _) => Err(stop),
        }
    }
}
