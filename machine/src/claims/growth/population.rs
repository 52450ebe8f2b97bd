//! Keeps the plans that give the most expensive usages, and varies them as the usages grow.

use rand::Rng;

use crate::Cost;
use crate::claims::{Failure, Usage};
use crate::measure::candidate::Replay;
use crate::measure::curves::Catalogue;
use crate::measure::facts::ClaimFacts;
use crate::measure::parallel::in_order;
use crate::measure::plan::UsagePlan;
use crate::measure::runner::{OrStop, Runner, Setup, Stop};
use crate::measure::search::{Cycle, PlanGenerator, Round};
use crate::random::{SeededRng, stream};

/// A generation has about this many operations in its paths, and this much work.
const GENERATION_STEPS: usize = 1 << 15;
const GENERATION_WORK: u64 = 40_000_000;
const GENERATIONS: usize = 3;
/// At this length the plans of the catalogue join in.
const CATALOGUE_LENGTH: usize = 128;
/// The length is not doubled again after one usage has taken this much work.
const MAX_WORK: u64 = 1_000_000_000;

#[derive(Clone)]
struct Measured {
    plan: UsagePlan,
    /// The greatest cost that was measured.
    cost: Cost,
    cycle: Option<Cycle>,
    work: u64,
}

pub(super) struct Population<'a> {
    setup: Setup<'a>,
    facts: ClaimFacts,
    rng: SeededRng,
    /// Most expensive first.
    ranked: Vec<Measured>,
}

impl<'a> Population<'a> {
    pub fn new(setup: Setup<'a>) -> OrStop<Population<'a>> {
        let facts = ClaimFacts::find(&mut Runner::new(setup)?)?;
        let rng = stream(setup.options.seed, setup.claim.sequential.into());
        Ok(Population { setup, facts, rng, ranked: Vec::new() })
    }

    pub fn can_go_on(&self) -> bool {
        self.ranked.first().is_none_or(|best| best.work <= MAX_WORK)
    }

    /// The greatest cost of a usage of this length, which is twice the last, if it beats `known`.
    pub fn search(&mut self, length: usize, known: Cost) -> OrStop<Cost> {
        let count = (GENERATION_STEPS / length).clamp(4, 256);
        let survivors = std::mem::take(&mut self.ranked).into_iter().take(count);
        let survivors = affordable(survivors.map(|it| (it.plan, 4 * it.work)), 1);
        self.ranked = self.run_plans(survivors, length)?;
        if length == CATALOGUE_LENGTH {
            let catalogue = Catalogue {
                claim: self.setup.claim,
                facts: &self.facts,
                seed: self.setup.options.seed,
            };
            let measured = self
                .run_plans(catalogue.plans_with_branches().map(|it| (it, 0)).collect(), length)?;
            self.ranked.extend(measured);
            self.rank();
        }
        for _ in 0..GENERATIONS {
            let rng = stream(self.rng.random(), 0);
            let mut generator = PlanGenerator { claim: self.setup.claim, facts: &self.facts, rng };
            let plans = (0..count).map(|at| match self.ranked.get(at / 4 % 8) {
                Some(parent) if at % 4 > 0 => (generator.vary(&parent.plan, length), parent.work),
                _ => (generator.random_plan(length), 0),
            });
            let measured = self.run_plans(affordable(plans, 0), length)?;
            self.ranked.extend(measured);
            self.rank();
        }
        let mut ranked = std::mem::take(&mut self.ranked);
        let cost = self.finish_cycles(&mut ranked, length, known)?;
        self.ranked = ranked;
        self.rank();
        Ok(cost)
    }

    /// Runs the best plans at a shorter length.
    pub fn revisit(&self, length: usize, known: Cost) -> OrStop<Cost> {
        let best = affordable(self.ranked.iter().take(3).map(|it| (it.plan.clone(), it.work)), 1);
        self.finish_cycles(&mut self.run_plans(best, length)?, length, known)
    }

    /// Of two equally expensive plans, the quicker to run comes first.
    fn rank(&mut self) {
        let expected =
            |it: &Measured| it.cycle.as_ref().map_or(it.cost, |cycle| cycle.estimate.max(it.cost));
        self.ranked.sort_by_key(|it| (-expected(it), it.work));
        self.ranked.truncate(32);
    }

    /// Each plan comes with the work that it is expected to take.
    fn run_plans(&self, plans: Vec<(UsagePlan, u64)>, length: usize) -> OrStop<Vec<Measured>> {
        let run = |runner: &mut Runner,
                   (mut plan, work): (UsagePlan, u64),
                   _: &dyn Fn() -> bool| {
            runner.quota.work = 4 * work + 1024 * length as u64;
            runner.quota.joined_size = runner.quota.size.min(length as i64);
            let found =
                Round::run(runner, &self.facts, &plan, length).map_err(|it| place(it, runner))?;
            plan.cycle = found.cycle.as_ref().map_or(Vec::new(), |cycle| cycle.templates.clone());
            Ok(Measured {
                plan,
                cost: found.greatest_cost,
                cycle: found.cycle,
                work: runner.spent.work,
            })
        };
        in_order(self.setup, plans.into_iter(), run, Result::is_err)?.into_iter().collect()
    }

    /// Runs the cycles with the highest estimates to the end, and gives the greatest cost that was
    /// measured.
    fn finish_cycles(&self, measured: &mut [Measured], length: usize, known: Cost) -> OrStop<Cost> {
        let mut best = measured.iter().map(|it| it.cost).fold(known, Cost::max);
        measured.sort_by_key(|it| it.cycle.as_ref().map_or(0, |cycle| -cycle.estimate));
        let mut runner = Runner::new(self.setup)?;
        runner.quota.joined_size = runner.quota.size.min(length as i64);
        for (rank, measured) in measured.iter_mut().enumerate() {
            let Some(cycle) = measured.cycle.take() else { continue };
            let may_win = cycle.estimate > best + best / 16;
            if may_win && (rank == 0 || rank < 8 && runner.spent.work < GENERATION_WORK) {
                let work = runner.spent.work;
                self.finish(&mut runner, cycle, length).map_err(|it| place(it, &runner))?;
                measured.cost = measured.cost.max(runner.totals.calls);
                measured.work = measured.work.max((runner.spent.work - work) / 4);
                best = best.max(measured.cost);
            }
        }
        Ok(best)
    }

    fn finish(&self, runner: &mut Runner, cycle: Cycle, length: usize) -> OrStop {
        let Cycle { after, mut registers, templates, .. } = cycle;
        Replay::new(runner, &after).keeping(&registers.versions).run(runner)?;
        let rng = &mut self.rng.clone();
        for lap in 0.. {
            let before = runner.log.len();
            for measured in &templates {
                if runner.log.len() < length {
                    registers.run(runner, (measured, lap), &self.facts.literals, rng)?;
                    runner.collect_garbage(|version| registers.versions.contains(&version));
                }
            }
            if runner.log.len() == before {
                break;
            }
        }
        Ok(())
    }
}

/// The first `sure` plans, and those of the others that a generation's work covers.
fn affordable(plans: impl Iterator<Item = (UsagePlan, u64)>, sure: usize) -> Vec<(UsagePlan, u64)> {
    let mut total = 0;
    let mut fits = |at, work| {
        let fits = at < sure || total + work <= GENERATION_WORK || work == 0;
        total += if fits { work } else { 0 };
        fits
    };
    plans.enumerate().filter(|(at, (_, work))| fits(*at, *work)).map(|(_, it)| it).collect()
}

/// Says which usage is stuck.
fn place(stop: Stop, runner: &Runner) -> Stop {
    let Stop::Refuted(Failure::Stuck(reason, report)) = stop else { return stop };
    let usage = Usage { steps: runner.log.clone() }.describe(runner.setup.claim);
    let report = report.note(format!("in the last operation of: {usage}"));
    Stop::Refuted(Failure::Stuck(
        reason,
        report.help("`amort check` finds a short usage that is stuck"),
    ))
}
