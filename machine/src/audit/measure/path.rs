//! Runs a plan, with branches that try operations on its versions.

use super::best_samples::BestSamples;
use super::curve::{Measure, RelativeUsage, Sample};
use super::plan::{Phase, UsagePlan};
use super::runner::{Call, Runner, Stop, Version};
use super::scale;
use super::setup::Setup;
use super::templates::{Partner, Registers, Template};
use crate::random::{SeededRng, one_of, stream};

/// A phase ends when this many calls in a row are not allowed.
const MAX_REFUSALS: usize = 24;
/// A branch may take as much work as the path, and this much more for each call of the path.
const BRANCH_WORK_PER_CALL: u64 = 120;

/// An operation that is tried on the path's versions, each time on a fork.
struct Branch {
    templates: Vec<Template>,
    rng: SeededRng,
    work: u64,
}

pub(super) struct Path<'a> {
    pub runner: Runner<'a>,
    /// The work of the path's own calls.
    pub work: u64,
    level: usize,
    is_sequential: bool,
    registers: Registers,
    /// The versions of a tournament that wait for a partner, each with the joins that it has come
    /// through.
    waiting: Vec<(u32, Version)>,
    rng: SeededRng,
    branches: Vec<Branch>,
    pub best: BestSamples,
    /// The cost of the whole usage at the end of each phase.
    totals: Vec<Sample>,
}

impl<'a> Path<'a> {
    /// `has_branch` says which functions to try on the way.
    pub fn new(
        setup: &'a Setup<'a>,
        level: usize,
        has_branch: impl Fn(usize) -> bool,
    ) -> Result<Path<'a>, Stop> {
        let (runner, seed) = (Runner::at_level(setup, level)?, setup.options.seed);
        let branch = |operation| Branch {
            templates: Template::variants(operation, &Partner::ALL, setup),
            rng: stream(seed, 2 + operation as u64),
            work: 0,
        };
        Ok(Path {
            registers: Registers::new(runner.start.clone(), scale(level)),
            runner,
            work: 0,
            level,
            is_sequential: true,
            waiting: Vec::new(),
            rng: stream(seed, 1),
            branches: setup.select(|it| has_branch(it.function)).into_iter().map(branch).collect(),
            best: BestSamples::new(setup.functions()),
            totals: Vec::new(),
        })
    }

    pub fn run(&mut self, plan: &UsagePlan) -> Result<(), Stop> {
        self.is_sequential = plan.is_sequential(self.runner.setup);
        let length = scale(self.level);
        for phase in &plan.phases {
            match phase {
                Phase::Periodic(templates) => {
                    self.run_templates(length, |turn, _| templates[turn % templates.len()])?
                }
                Phase::Random(templates) => {
                    self.run_templates(length, |_, rng| one_of(rng, templates))?
                }
                Phase::Once(templates) => {
                    self.run_templates(templates.len(), |turn, _| templates[turn])?
                }
                Phase::Tournament(join) => self.tournament(join)?,
            }
            self.run_branches(true)?;
            let shared = self.runner.log.len();
            let (cost, allowances) = self.runner.total(0..shared);
            let (is_sequential, usage) =
                (self.is_sequential, RelativeUsage { shared, ..RelativeUsage::default() });
            let is_tournament = matches!(plan.phases[0], Phase::Tournament(_));
            let measure = if is_tournament { Measure::Tournament } else { Measure::Total };
            let total = Sample { measure, is_sequential, cost, allowances, usage };
            self.totals.extend((shared > 0).then_some(total));
        }
        Ok(())
    }

    /// All that was measured.
    pub fn samples(&mut self) -> Vec<Sample> {
        self.best.drain().chain(self.totals.drain(..)).collect()
    }

    fn run_templates(
        &mut self,
        count: usize,
        mut choose: impl FnMut(usize, &mut SeededRng) -> Template,
    ) -> Result<(), Stop> {
        let mut refusals = 0;
        for turn in 0..count {
            self.registers.turn = turn as i64;
            let (template, before) = (choose(turn, &mut self.rng), self.runner.work);
            let call = self.registers.prepare(&mut self.runner, &template, &mut self.rng)?;
            self.work += self.runner.work - before;
            refusals = if self.advance(&call)? { 0 } else { refusals + 1 };
            if refusals == MAX_REFUSALS {
                break;
            }
            if turn == count / 2 {
                self.registers.earlier = self.registers.current.clone();
            }
        }
        Ok(())
    }

    fn tournament(&mut self, join: &Template) -> Result<(), Stop> {
        for turn in 0..scale(self.level) {
            self.registers.turn = turn as i64;
            self.registers.current =
                self.registers.small(&mut self.runner, join.numbers, &mut self.rng)?;
            let mut round = 0;
            while let Some((_, partner)) = self.waiting.pop_if(|(rounds, _)| *rounds == round) {
                self.registers.earlier = partner.clone();
                let pair = vec![partner, self.registers.current.clone()];
                let call = self.registers.call(self.runner.setup, join, pair, &mut self.rng);
                self.advance(&call)?;
                round += 1;
            }
            self.waiting.push((round, self.registers.current.clone()));
        }
        self.waiting.clear();
        Ok(())
    }

    /// Adds a call to the path, and says whether it was allowed.
    fn advance(&mut self, call: &Call) -> Result<bool, Stop> {
        let (before, shared) = (self.runner.work, self.runner.log.len());
        let result = self.runner.run(call)?;
        self.work += self.runner.work - before;
        if self.work > self.runner.setup.work_allowed(self.level) {
            return Err(Stop::TooExpensive);
        }
        let Some(result) = result else { return Ok(false) };
        self.best.add_latest(&mut self.runner, call, shared, self.is_sequential)?;
        if !self.runner.setup.operations[call.operation].is_query {
            self.registers.current = result;
            let waiting = self.waiting.iter().map(|(_, version)| version);
            self.runner.collect(waiting.chain([&self.registers.current, &self.registers.earlier]));
            self.run_branches(false)?;
        }
        Ok(true)
    }

    /// Runs one random template of each branch that has work left. At the end of a phase, each
    /// branch gets as much work again, and runs its templates in order until that is used up.
    fn run_branches(&mut self, is_end: bool) -> Result<(), Stop> {
        let allowed = self.work + BRANCH_WORK_PER_CALL * (self.runner.log.len() as u64 + 64);
        for at in 0..self.branches.len() {
            let branch = &mut self.branches[at];
            if is_end {
                let until = branch.work + allowed;
                for template in branch.templates.clone() {
                    if self.branches[at].work <= until {
                        // At this turn, rising and falling items lie beyond all that were added.
                        self.run_on_fork(at, &template, 2 * self.registers.scale)?;
                    }
                }
            } else if branch.work <= allowed {
                let template = one_of(&mut branch.rng, &branch.templates);
                self.run_on_fork(at, &template, self.registers.turn + 1)?;
            }
        }
        Ok(())
    }

    fn run_on_fork(&mut self, branch: usize, template: &Template, turn: i64) -> Result<(), Stop> {
        let (checkpoint, before) = (self.runner.checkpoint(), self.runner.work);
        let mut registers = Registers { turn, ..self.registers.clone() };
        let call = registers.prepare(&mut self.runner, template, &mut self.branches[branch].rng)?;
        if self.runner.run(&call)?.is_some() {
            let is_sequential = self.is_sequential && !template.reuses(self.runner.setup);
            self.best.add_latest(&mut self.runner, &call, checkpoint.length, is_sequential)?;
        }
        self.runner.restore(&checkpoint);
        self.branches[branch].work += self.runner.work - before;
        Ok(())
    }
}
