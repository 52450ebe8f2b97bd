//! Runs one plan, and decides where to probe.

use rand::Rng;

use super::probes::Record;
use super::{PlanGenerator, Registers, Template, UsagePlan, WORK_PER_OPERATION};
use crate::Cost;
use crate::claims::Step;
use crate::claims::slot;
use crate::lower::Clause;
use crate::measure::candidate::Refutation;
use crate::measure::facts::ClaimFacts;
use crate::measure::plan::{End, Group, Phase, Schedule};
use crate::measure::runner::{OrStop, Runner, Stop};
use crate::random::{SeededRng, stream};

/// A phase ends when this many groups in a row are refused.
const MAX_REFUSALS: usize = 24;

/// What a round has learnt.
#[derive(Default)]
pub(crate) struct Findings {
    /// By [`slot`], how near the usage came to breaking each bound. For `costs`, a stretch or a cycle
    /// counts for the operation that it ends in.
    pub scores: Vec<f64>,
    /// The shortest refutation by repeating a stretch.
    pub refutation: Option<Refutation>,
    /// The greatest real cost of a usage of the round's length.
    pub greatest_cost: Cost,
    /// The cycle that is estimated to give the most expensive usage of that length.
    pub cycle: Option<Cycle>,
    /// For each operation, the magnitude of its greatest cost.
    pub magnitudes: Vec<u32>,
    /// The main register's version after each phase.
    pub results: Vec<usize>,
}

/// Templates to run again and again after some operations.
#[derive(Clone)]
pub(crate) struct Cycle {
    pub after: Vec<Step>,
    pub registers: Registers,
    pub templates: Vec<Template>,
    /// An estimate of the real cost, if it goes on to the round's length.
    pub estimate: Cost,
}

pub(crate) struct Round<'r, 'a> {
    pub(super) runner: &'r mut Runner<'a>,
    pub(super) generator: PlanGenerator<'r>,
    pub(super) length: usize,
    /// The operations that the plan has taken. The log has those of any probes after them.
    pub(super) path: usize,
    /// The operations that probes may still take. Each operation of the path adds to it.
    pub(super) probe_budget: i64,
    pub(super) findings: Findings,
    pub(super) records: Vec<Record>,
    pub(super) plan: &'r UsagePlan,
    phase: usize,
    registers: Registers,
    rng: SeededRng,
    /// What each of the claim's operations has really cost on the path.
    calls: Vec<Cost>,
    next_probe_all: usize,
    /// The work of the path's own operations.
    path_work: u64,
    /// The work of each branch and of greedy choices, which pause while it is too much.
    branch_work: Vec<u64>,
    greedy_work: u64,
}

impl<'r, 'a> Round<'r, 'a> {
    /// Runs a usage of at most `length` operations from the start. Only a refutation leaves the
    /// runner's log as it was at that moment.
    pub fn run(
        runner: &'r mut Runner<'a>,
        facts: &'r ClaimFacts,
        plan: &'r UsagePlan,
        length: usize,
    ) -> OrStop<Findings> {
        let claim = runner.setup.claim;
        let operations = claim.operations.len();
        runner.reset();
        let mut round = Round {
            runner,
            generator: PlanGenerator { claim, facts, rng: stream(plan.seed, length as u64) },
            length,
            path: 0,
            probe_budget: length.min(256) as i64 / 2,
            findings: Findings {
                scores: vec![0.0; slot(operations, Clause::Costs)],
                ..Findings::default()
            },
            plan,
            phase: 0,
            registers: Registers::new(plan.registers),
            rng: stream(plan.seed, 0),
            records: vec![Record::default(); operations],
            calls: vec![0; operations],
            next_probe_all: (length / 8).max(4),
            path_work: 0,
            branch_work: vec![0; plan.branches.len()],
            greedy_work: 0,
        };
        match round.phases() {
            Ok(()) | Err(Stop::OutOfBudget) => Ok(round.finish()),
            Err(stop) => Err(stop),
        }
    }

    fn phases(&mut self) -> OrStop {
        let mut shares: usize = self.plan.phases.iter().map(|phase| phase.share).sum();
        // The path leaves work for the probes at its end.
        let (start, quota) = (self.runner.spent, self.runner.quota);
        let all_work = start.work.saturating_add(quota.work.saturating_sub(start.work) / 4 * 3);
        for (number, phase) in self.plan.phases.iter().enumerate() {
            self.phase = number;
            let end = self.path + self.length.saturating_sub(self.path) * phase.share / shares;
            let (before, work) = (self.path, self.runner.spent.work);
            let granted = all_work.saturating_sub(work) / shares as u64 * phase.share as u64;
            shares -= phase.share;
            let end = if let End::After(most) = phase.end { end.min(before + most) } else { end };
            self.phase(phase, end, work + granted)?;
            self.findings.results.push(self.registers.versions[Registers::MAIN]);
            if self.path > before {
                self.probe_all(&self.registers.focused(), &self.plan.cycle)?;
            }
        }
        Ok(())
    }

    fn phase(&mut self, phase: &Phase, end: usize, end_work: u64) -> OrStop {
        let groups = &phase.groups;
        let total: usize = groups.iter().map(|group| group.weight).sum();
        let mut turns = vec![0; groups.len()];
        let (mut at, mut in_a_row, mut refusals) = (0, 0, 0);
        while self.path < end && refusals < MAX_REFUSALS {
            let size = self.runner.size(self.registers.versions[Registers::MAIN]);
            if self.runner.spent.work >= end_work
                || matches!(phase.end, End::AtSize(small) if size <= small)
                || self.findings.refutation.as_ref().is_some_and(|it| it.length <= self.path)
            {
                break;
            }
            match phase.schedule {
                Schedule::Periodic if in_a_row < groups[at].weight => {}
                Schedule::Periodic => (at, in_a_row) = ((at + 1) % groups.len(), 0),
                Schedule::Random => at = phase.draw(self.rng.random_range(0..total)),
                Schedule::Greedy if !self.can_afford(self.greedy_work / 4) && refusals == 0 => {}
                Schedule::Greedy => at = self.greedy_choice(groups, &turns)?,
            }
            let before = self.path;
            for template in groups[at].templates.iter().take(self.length - self.path) {
                self.advance(template, turns[at])?;
            }
            turns[at] += 1;
            (in_a_row, refusals) = if self.path > before {
                (in_a_row.saturating_add(1), 0)
            } else {
                (usize::MAX, refusals + 1)
            };
        }
        Ok(())
    }

    /// Runs one operation of the path, and probes after it.
    fn advance(&mut self, template: &Template, turn: usize) -> OrStop {
        let (literals, before) = (&self.generator.facts.literals, self.runner.totals.calls);
        let work = self.runner.spent.work;
        if !self.registers.run(self.runner, (template, turn), literals, &mut self.rng)? {
            return Ok(());
        }
        self.path_work += self.runner.spent.work - work;
        let calls = self.runner.totals.calls - before;
        self.path += 1;
        self.probe_budget += 1;
        self.calls[template.operation] += calls;
        self.findings.greatest_cost = self.findings.greatest_cost.max(self.runner.totals.calls);
        self.runner.collect_garbage(|version| self.registers.versions.contains(&version));

        if let Some(why) = self.notable(calls) {
            self.probe_expensive(&self.registers.focused(), calls, why)?;
        }
        for (at, branch) in self.plan.branches.iter().enumerate() {
            if branch.skipped_in != Some(self.phase) && self.can_afford(self.branch_work[at]) {
                let work = self.runner.spent.work;
                self.try_branch(&mut self.registers.focused(), &branch.templates)?;
                self.branch_work[at] += self.runner.spent.work - work;
            }
        }
        if self.path >= self.next_probe_all && self.probe_budget > 0 {
            self.next_probe_all = self.path + self.path / 2;
            self.probe_all(&self.registers.focused(), &self.plan.cycle)?;
        }
        Ok(())
    }

    /// The group after which the branch is most expensive. The generator is left as that group
    /// found it.
    fn greedy_choice(&mut self, groups: &[Group], turns: &[usize]) -> OrStop<usize> {
        let (checkpoint, literals) = (self.runner.checkpoint(), &self.generator.facts.literals);
        let (mut best, work) = (None, self.runner.spent.work);
        for (at, group) in groups.iter().enumerate() {
            let (seed, mut registers) = (self.rng.random(), self.registers.clone());
            let rng = &mut stream(seed, 0);
            for template in &group.templates {
                registers.run(self.runner, (template, turns[at]), literals, rng)?;
            }
            let (is_allowed, mut registers) =
                (self.runner.log.len() > checkpoint.length, registers.focused());
            for template in self.plan.branches.iter().take(1).flat_map(|branch| &branch.templates) {
                registers.run(self.runner, (template, turns[at]), literals, rng)?;
            }
            best = best.max(Some((is_allowed, self.runner.totals.calls, seed, at)));
            self.runner.restore(&checkpoint);
        }
        let (.., seed, at) = best.unwrap_or_default();
        self.rng = stream(seed, 0);
        self.greedy_work += self.runner.spent.work - work;
        Ok(at)
    }

    /// Whether this much work beside the path is in proportion to it.
    fn can_afford(&self, work: u64) -> bool {
        work <= WORK_PER_OPERATION / 4 * (self.path as u64 + 512) + 3 * self.path_work
    }

    fn finish(mut self) -> Findings {
        let allowed = self.runner.rounded(self.runner.totals.allowed) + self.path as Cost + 1;
        let scores = &mut self.findings.scores;
        for (operation, calls) in self.calls.into_iter().enumerate() {
            let score = &mut scores[slot(operation, Clause::Costs)];
            *score = score.max(calls as f64 / allowed as f64);
        }
        scores.iter_mut().zip(&self.runner.peaks).for_each(|(it, peak)| *it = it.max(*peak));
        let magnitudes = self.records.iter().map(Record::magnitude).collect();
        Findings { magnitudes, ..self.findings }
    }
}
