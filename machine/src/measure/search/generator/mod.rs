//! Makes plans, at random or in turn, and varies them.

mod cycles;
mod groups;

use rand::Rng;
use rand::seq::SliceRandom;

use super::{Registers, Template, UsagePlan};
use crate::lower::{Claim, ParameterKind};
use crate::measure::facts::ClaimFacts;
use crate::measure::plan::{ArgumentRule, Destination, Source};
use crate::measure::plan::{Branch, Group, Phase, Schedule};
use crate::random::{SeededRng, any_scale, one_of};
use groups::{Topology, place};

/// The most operations that are tried at every size while filling and draining.
const MAX_BRANCHES: usize = 5;

/// Makes plans for one claim.
pub(crate) struct PlanGenerator<'a> {
    pub claim: &'a Claim,
    pub facts: &'a ClaimFacts,
    pub rng: SeededRng,
}

impl PlanGenerator<'_> {
    pub fn random_plan(&mut self, length: usize) -> UsagePlan {
        let count = one_of(&mut self.rng, &[1, 1, 1, 2, 2, 2, 3, 4]);
        let phases: Vec<_> = (0..count).map(|at| self.phase(length, at == 0)).collect();
        let is_greedy = phases.iter().any(|phase| phase.schedule == Schedule::Greedy);
        let branches =
            Vec::from_iter((is_greedy || self.rng.random_ratio(1, 4)).then(|| self.branch()));
        let (registers, seed) =
            (any_scale(&mut self.rng, 2, 32.min(length / 4)), self.rng.random());
        UsagePlan { phases, registers, branches, cycle: Vec::new(), tries_cycles: true, seed }
    }

    /// The plainest plan: fill, drain, and try the operations at every size on the way. Successive
    /// turns go through each way to fill with each way to drain.
    pub fn fill_then_drain(&mut self, turn: usize) -> UsagePlan {
        let [fills, drains] = [&self.facts.growing, &self.facts.shrinking].map(|it| ways(it));
        let (lap, at) = (turn / fills.len(), turn % fills.len());
        let mut fill = fills[at].to_vec();
        if fill.iter().all(|&it| self.versions(it) == 0) {
            fill = vec![self.join().unwrap_or(fill[0])];
        }
        let drain = drains.get((lap + at) % drains.len().max(1));
        let mut run = |operations: &[usize], share| {
            let groups = operations.iter().map(|&it| self.group(it, Topology::Path)).collect();
            Phase::new(groups, Schedule::Periodic, share)
        };
        // The way down gets a little more, so that it reaches the bottom.
        let mut phases = vec![run(&fill, 15)];
        phases.extend(drain.map(|it| run(it, 16)));
        let mut operations: Vec<_> = (0..self.claim.operations.len()).collect();
        operations.shuffle(&mut self.rng);
        let branch = |operation| {
            let is_path = |phase: &Phase| {
                let templates = phase.groups.iter().flat_map(|group| &group.templates);
                templates.map(|template| template.operation).eq([operation])
            };
            // With an index or a second version, a branch has other arguments than the path.
            let parameters = self.claim.operations[operation].parameters.iter();
            let is_plain = parameters.filter(|it| it.kind != ParameterKind::Int).count() == 1;
            let skipped_in = phases.iter().position(is_path).filter(|_| is_plain);
            Branch { templates: self.templates_for(operation), skipped_in }
        };
        let branches = operations.into_iter().take(MAX_BRANCHES).map(branch).collect();
        UsagePlan {
            phases,
            registers: 2,
            branches,
            cycle: Vec::new(),
            tries_cycles: true,
            seed: self.rng.random(),
        }
    }

    /// The plan with one thing changed.
    pub fn vary(&mut self, plan: &UsagePlan, length: usize) -> UsagePlan {
        let mut plan = plan.clone();
        let at = self.rng.random_range(0..plan.phases.len());
        let (phases, phase) = (plan.phases.len(), &mut plan.phases[at]);
        let which = self.rng.random_range(0..phase.groups.len());
        match self.rng.random_range(0..12) {
            0 => *phase = self.phase(length, at == 0),
            1 => phase.share = any_scale(&mut self.rng, 1, 16),
            2 | 3 if phase.groups.len() > 1 => drop(phase.groups.remove(which)),
            4 if phase.groups.len() < 8 => {
                let operation = self.operation();
                phase.groups.insert(which, self.group(operation, Topology::Path));
            }
            5 => phase.groups[which].weight = any_scale(&mut self.rng, 1, 16),
            6 if phases > 1 => drop(plan.phases.remove(at)),
            6 | 7 if phases < 5 => plan.phases.push(self.phase(length, false)),
            8 => plan.branches = vec![self.branch()],
            9 => plan.seed = self.rng.random(),
            _ => {
                let templates = &mut phase.groups[which].templates;
                let at = self.rng.random_range(0..templates.len());
                let fresh = self.single(templates[at].operation, Topology::Path);
                for (rule, fresh) in templates[at].rules.iter_mut().zip(fresh.rules) {
                    if matches!(rule, ArgumentRule::Int(_)) || self.rng.random_ratio(1, 4) {
                        *rule = fresh;
                    }
                }
            }
        }
        plan
    }

    pub fn operation(&mut self) -> usize {
        self.rng.random_range(0..self.claim.operations.len())
    }

    /// Templates that apply an operation to the newest version.
    pub fn templates_for(&mut self, operation: usize) -> Vec<Template> {
        self.group(operation, Topology::Path).templates
    }

    /// A short pattern on the newest version, which ends in this operation.
    pub fn cycle(&mut self, last: usize) -> Vec<Template> {
        let others = one_of(&mut self.rng, &[0, 1, 1, 1, 2, 3]);
        let mut run = one_of(&mut self.rng, &[1, 1, 1, 2, 2, 3, 4, 0]);
        if run == 0 {
            run = any_scale(&mut self.rng, 2, 16);
        }
        let is_even = self.rng.random_ratio(3, 4);
        let mut cycle = Vec::new();
        for remaining in (0..=others).rev() {
            let operation = if remaining == 0 { last } else { self.operation() };
            let templates = self.templates_for(operation);
            for _ in 0..if is_even { run } else { self.rng.random_range(1..=run + 1) } {
                cycle.extend_from_slice(&templates);
            }
        }
        cycle
    }

    fn branch(&mut self) -> Branch {
        let operation = self.operation();
        let is_single = self.rng.random_ratio(3, 4);
        let templates =
            if is_single { self.templates_for(operation) } else { self.cycle(operation) };
        Branch { templates, skipped_in: None }
    }

    fn phase(&mut self, length: usize, is_first: bool) -> Phase {
        let joins = (0..self.claim.operations.len()).any(|it| self.versions(it) > 1);
        if is_first
            && self.rng.random_ratio(1, 10)
            && let Some(join) = self.join()
        {
            return self.tournament(join);
        }
        let topology = match self.rng.random_range(0..12) {
            0 | 1 if !self.claim.sequential => Topology::Tree,
            2 if !self.claim.sequential => Topology::DeadEnds,
            3..7 if joins => Topology::Pool,
            _ => Topology::Path,
        };
        let schedule = match self.rng.random_range(0..16) {
            0 => Schedule::Greedy,
            1..7 => Schedule::Random,
            _ => Schedule::Periodic,
        };
        let count = match (schedule, topology) {
            (Schedule::Periodic, Topology::Path) => {
                one_of(&mut self.rng, &[1, 1, 1, 2, 2, 2, 3, 4])
            }
            (Schedule::Greedy, _) => self.rng.random_range(2..=4),
            _ => self.rng.random_range(2..=(self.claim.operations.len() + 1).clamp(3, 12)),
        };
        let longest_run = if schedule == Schedule::Periodic {
            one_of(&mut self.rng, &[1, 3, 8, length / 2])
        } else {
            7
        };
        let mut groups = Vec::new();
        for at in 0..count {
            let grows = at == 0 && (is_first || self.rng.random_ratio(1, 4));
            let operation = if grows { self.growing_operation() } else { self.operation() };
            let weight = any_scale(&mut self.rng, 1, longest_run);
            groups.push(Group { weight, ..self.group(operation, topology) });
        }
        if is_first && self.rng.random_ratio(2, 3) {
            groups[0].weight += groups[1..].iter().map(|group| group.weight).sum::<usize>();
        }
        Phase::new(groups, schedule, any_scale(&mut self.rng, 1, 7))
    }

    /// Makes small versions, and joins two whenever they have come through as many joins.
    fn tournament(&mut self, join: usize) -> Phase {
        let growing_operation = one_of(&mut self.rng, &self.facts.growing);
        let [mut leaf, mut join] =
            [growing_operation, join].map(|it| self.single(it, Topology::Path));
        let waiting_place = self.rng.random_range(0..2);
        place(&mut leaf, |_| Source::Start);
        place(&mut join, |at| {
            if at == waiting_place { Source::SameRank } else { Source::Register(Registers::MAIN) }
        });
        let group = |(template, weight)| Group {
            templates: vec![Template {
                destination: Destination::Register(Registers::MAIN),
                ..template
            }],
            weight,
        };
        let groups = [(leaf, 1), (join, 64)].map(group).into();
        Phase::new(groups, Schedule::Periodic, any_scale(&mut self.rng, 1, 7))
    }

    /// An operation that can build a large version from nothing.
    fn growing_operation(&mut self) -> usize {
        let growing_operation = one_of(&mut self.rng, &self.facts.growing);
        let quarters = if self.versions(growing_operation) == 0 { 2 } else { 1 };
        self.join().filter(|_| self.rng.random_ratio(quarters, 4)).unwrap_or(growing_operation)
    }

    /// An operation that makes one version of several.
    fn join(&mut self) -> Option<usize> {
        let is_join = |&it: &usize| self.versions(it) > 1 && !self.claim.operations[it].is_query;
        let joins: Vec<_> = (0..self.claim.operations.len()).filter(is_join).collect();
        (!joins.is_empty()).then(|| one_of(&mut self.rng, &joins))
    }

    /// An operation that may undo this one.
    pub fn opposite(&mut self, operation: usize) -> usize {
        let ClaimFacts { growing, shrinking, .. } = self.facts;
        let others = if growing.contains(&operation) { shrinking } else { growing };
        if others.is_empty() || self.rng.random_ratio(1, 4) {
            self.operation()
        } else {
            one_of(&mut self.rng, others)
        }
    }

    fn versions(&self, operation: usize) -> usize {
        let parameters = self.claim.operations[operation].parameters.iter();
        parameters.filter(|parameter| parameter.kind == ParameterKind::Version).count()
    }
}

/// Each operation alone, then all of them in turn.
fn ways(operations: &[usize]) -> Vec<&[usize]> {
    operations.chunks(1).chain((operations.len() > 1).then_some(operations)).collect()
}
