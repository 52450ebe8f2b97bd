//! Splits the budget into trials, and spends one trial's part on rounds of many lengths.

use rand::Rng;

use super::{Findings, PlanGenerator, Round, UsagePlan, WORK_PER_STEP, any_scale, random};
use crate::Cost;
use crate::claims::candidate::{Candidate, Refutation};
use crate::claims::facts::ClaimFacts;
use crate::claims::runner::{OrStop, Quota, Runner, Stop};
use crate::claims::{Failure, Options};

/// The most operations in a counterexample, so that its witness is not too large to compile.
const MAX_LENGTH: u64 = 250_000;
/// The greatest total cost of a counterexample that is worth running.
const MAX_COST: Cost = 250_000_000;

/// A counterexample, if a trial found one.
pub(in crate::claims) type TrialResult = OrStop<Option<Refutation>>;

/// How a trial chooses its plans.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::claims) enum Strategy {
    /// Unrelated plans at random lengths.
    Random,
    /// Many short plans, then variations of the most expensive at greater lengths.
    HillClimb,
    /// One long filling and draining, with a few operations tried at every size.
    FillThenDrain,
}

/// A prime number of them take turns, so that each of a few shards gets all kinds.
const STRATEGIES: [Strategy; 5] = [
    Strategy::Random,
    Strategy::HillClimb,
    Strategy::FillThenDrain,
    Strategy::Random,
    Strategy::HillClimb,
];

#[derive(Clone, Copy)]
pub(in crate::claims) struct Trial {
    pub number: u64,
    pub strategy: Strategy,
    /// Its part of the budget.
    pub steps: u64,
    /// What it may take in all to finish a refutation, since no later trial is needed then.
    pub reserve: u64,
    /// The most operations in a path or a repetition.
    pub longest: u64,
    /// The most that it may cost to run a cycle until it refutes the claim.
    pub cycle_cost: Cost,
}

/// The trials of this shard. They start small and grow, and a larger budget only adds more.
pub(in crate::claims) fn trials(options: &Options) -> impl Iterator<Item = Trial> + Send {
    let (budget, shard) = (options.budget, options.shard);
    let all = (0..).scan(0, move |before: &mut u64, number| {
        let steps = (*before / 6).clamp(256, (*before / 64).clamp(1 << 17, 1 << 19));
        let strategy = STRATEGIES[number as usize % STRATEGIES.len()];
        let reserve = budget - *before;
        let steps =
            reserve.min(if strategy == Strategy::FillThenDrain { 2 * steps } else { steps });
        *before += steps;
        let (longest, cycle_cost) = (MAX_LENGTH, MAX_COST);
        (reserve > 0).then_some(Trial { number, strategy, steps, reserve, longest, cycle_cost })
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
        let rng = random(runner.setup.options.seed, self.number);
        let generator = PlanGenerator { claim: runner.setup.claim, facts, rng };
        let mut running = RunningTrial { trial: self, runner, generator, is_needless, found: None };
        let stop = loop {
            let outcome = match self.strategy {
                // The shortest counterexamples come first.
                _ if self.number == 0 => running.random(8),
                Strategy::Random => running.random(self.steps as usize / 2),
                Strategy::HillClimb => running.hill_climb(),
                Strategy::FillThenDrain => running.fill_then_drain(),
            };
            if let Err(stop) = outcome {
                break stop;
            }
        };
        match stop {
            Stop::OutOfBudget => Ok(None),
            Stop::Refuted(_) => Ok(running.found.or_else(|| Some(Refutation::whole(&runner.log)))),
            stop => Err(stop),
        }
    }
}

struct RunningTrial<'t, 'a> {
    trial: Trial,
    runner: &'t mut Runner<'a>,
    generator: PlanGenerator<'t>,
    is_needless: &'t dyn Fn() -> bool,
    found: Option<Refutation>,
}

impl RunningTrial<'_, '_> {
    /// Runs unrelated plans at one length.
    fn random(&mut self, longest: usize) -> OrStop {
        let left = self.trial.steps.saturating_sub(self.runner.spent.steps) as usize;
        let longest = longest.min(left).min(self.trial.longest as usize);
        let least = if self.generator.rng.random_ratio(1, 3) { longest / 8 } else { 2 };
        let length = any_scale(&mut self.generator.rng, least.max(2), longest);
        let until = self.runner.spent.steps + self.trial.steps / 12;
        while self.runner.spent.steps <= until {
            let plan = self.generator.random_plan(length);
            self.round(&plan, length)?;
        }
        Ok(())
    }

    /// Runs plain plans, each as long as the operations that are left allow.
    fn fill_then_drain(&mut self) -> OrStop {
        let turn = (self.trial.number / STRATEGIES.len() as u64) as u32;
        let first = turn.wrapping_add(self.runner.setup.options.seed as u32) as usize;
        (first..).try_for_each(|turn| {
            let plan = self.generator.fill_then_drain(turn);
            let left = self.trial.steps.saturating_sub(self.runner.spent.steps);
            let length = plan.length_for((left - left / 16) as usize);
            // With fewer than 4 operations, none would fall to the filling.
            self.round(&plan, length.min(self.trial.longest as usize).max(4)).map(drop)
        })
    }

    /// Looks for plans that make one operation expensive: runs many while they are short, and ever
    /// fewer of the best, with variations, at greater lengths.
    fn hill_climb(&mut self) -> OrStop {
        let (focus, mut length) =
            (self.generator.operation(), self.generator.rng.random_range(16..64));
        let longest = (self.trial.steps / 8).min(self.trial.longest).max(64) as usize;
        let stages = (longest / length).ilog2() / 2 + 1;
        let mut ranked: Vec<(f64, UsagePlan)> = Vec::new();
        for stage in 0..stages {
            let (start, share) =
                (self.runner.spent.steps, self.trial.steps / u64::from(stages + 1));
            let mut survivors = std::mem::take(&mut ranked).into_iter();
            while self.runner.spent.steps <= start + share {
                let is_early = self.runner.spent.steps <= start + share / 2;
                let mut plan = match (survivors.next().filter(|_| is_early), ranked.len()) {
                    (Some((_, survivor)), _) => survivor,
                    (None, count) if count == 0 || stage == 0 && is_early => {
                        self.generator.random_plan(length)
                    }
                    (None, count) => {
                        let rank = any_scale(&mut self.generator.rng, 1, count.min(7)) - 1;
                        self.generator.vary(&ranked[rank].1, length)
                    }
                };
                let findings = self.round(&plan, length)?;
                plan.cycle = findings.cycle.map_or(Vec::new(), |cycle| cycle.templates);
                let score = findings.scores[focus];
                ranked.insert(ranked.partition_point(|other| other.0 > score), (score, plan));
                ranked.truncate(32);
            }
            length *= 4;
        }
        Ok(())
    }

    fn round(&mut self, plan: &UsagePlan, length: usize) -> OrStop<Findings> {
        let (spent, options) = (self.runner.spent, self.runner.setup.options);
        let work = self.trial.steps.max(1024) * WORK_PER_STEP;
        if options.limits.interrupted() {
            return Err(Stop::Interrupted);
        } else if spent.steps >= self.trial.steps || spent.work >= 2 * work || (self.is_needless)()
        {
            return Err(Stop::OutOfBudget);
        }
        let work_left = work.saturating_sub(spent.work);
        let rate = work_left / (self.trial.steps - spent.steps);
        let granted = (8 * rate * length as u64).min(work_left / 2).max(4 * WORK_PER_STEP);
        // Joining a version with itself reaches any size at once, and then operations may be very
        // expensive.
        let is_small = !plan.seed.is_multiple_of(3);
        let joined_size =
            if is_small { options.max_size.min(8 * length as i64) } else { options.max_size };
        let (Trial { steps, cycle_cost, .. }, size) = (self.trial, options.max_size);
        let work = spent.work + granted;
        self.runner.quota = Quota { steps, work, size, joined_size, cycle_cost };
        self.runner.spent.work += WORK_PER_STEP / 4;
        let mut findings = Round::run(self.runner, self.generator.facts, plan, length)?;
        if let Some((candidate, length, cost)) = findings.refutation.take() {
            let measuring = (candidate.steps.len() + candidate.stretch) as u64;
            let left = self.trial.reserve.saturating_sub(self.runner.spent.steps + measuring);
            if length <= left.min(self.trial.longest) && cost <= MAX_COST {
                self.measure(&candidate)?;
            } else {
                let known = &mut self.runner.coverage.out_of_reach;
                *known = Some(known.map_or(length, |known| known.min(length)));
            }
        }
        Ok(findings)
    }

    /// Ends the trial with the candidate, unless a clause that reads the heap spoils its
    /// repetition.
    fn measure(&mut self, candidate: &Candidate) -> OrStop {
        let unlimited = Quota::unlimited(self.runner.setup.options);
        self.runner.quota = Quota { steps: self.trial.reserve, ..unlimited };
        let found = candidate.measure(self.runner)?;
        self.found = found.filter(|it| it.length as u64 <= self.trial.longest);
        if self.found.is_some() { Err(Stop::Refuted(Failure::Total)) } else { Ok(()) }
    }
}
