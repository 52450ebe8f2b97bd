//! Remembers how a round came to each new greatest constant, so that it can be done at other lengths.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::plan::{Branch, End, Phase, Schedule};
use super::{Template, UsagePlan};
use crate::claims::runner::Ratios;

/// By slot and level, a plan whose path ends about where the best sample was taken. The shares of
/// its phases are their lengths then.
pub(in crate::claims) type BestPlans = FxHashMap<(usize, usize), Arc<UsagePlan>>;

/// Where in a round a sample was taken.
#[derive(Clone)]
struct Origin {
    /// The slot and the level.
    key: (usize, usize),
    path: usize,
    branch: Option<Arc<[Template]>>,
    cycle: Option<Arc<[Template]>>,
}

#[derive(Default)]
pub(super) struct SampleOrigins {
    all: Vec<Origin>,
    /// The length of the path when each phase began.
    pub phase_starts: Vec<usize>,
}

impl SampleOrigins {
    /// Notes the samples that are new at this length of the path, and gives the number so far.
    #[inline]
    pub fn note(&mut self, ratios: &mut Ratios, path: usize) -> usize {
        let origin = |key| Origin { key, path, branch: None, cycle: None };
        if !ratios.new_samples.is_empty() {
            self.all.extend(ratios.new_samples.drain(..).map(origin));
        }
        self.all.len()
    }

    /// Says that all but the first `earlier` were taken on this branch.
    pub fn were_on_branch(&mut self, earlier: usize, templates: &[Template]) {
        self.all[earlier..].iter_mut().for_each(|it| it.branch = Some(templates.into()));
    }

    /// Says that all but the first `earlier` were taken in this cycle.
    pub fn were_in_cycle(&mut self, earlier: usize, templates: &[Template]) {
        if earlier < self.all.len() {
            let cycle: Arc<[Template]> = templates.into();
            self.all[earlier..].iter_mut().for_each(|it| it.cycle = Some(cycle.clone()));
        }
    }

    pub fn best_plans(&self, plan: &UsagePlan, ratios: &Ratios) -> BestPlans {
        let latest: FxHashMap<_, _> = self.all.iter().map(|it| (it.key, it)).collect();
        let entry = |(key @ (slot, level), origin): ((usize, usize), &Origin)| {
            (key, Arc::new(self.plan_up_to(plan, origin, ratios.best(slot, level).length)))
        };
        latest.into_iter().map(entry).collect()
    }

    /// The part of the plan that led to a sample. `length` is that of the sample, which may include
    /// a part of its cycle.
    fn plan_up_to(&self, plan: &UsagePlan, origin: &Origin, length: usize) -> UsagePlan {
        let ends = self.phase_starts.iter().skip(1).copied().chain([usize::MAX]);
        let lengths = self.phase_starts.iter().zip(ends);
        let lengths = lengths.map(|(&start, end)| end.min(origin.path).saturating_sub(start));
        let phases = plan.phases.iter().zip(lengths).filter(|(_, length)| *length > 0);
        let mut phases: Vec<_> = phases.map(|(it, share)| Phase { share, ..it.clone() }).collect();
        let cycle = origin.cycle.as_deref().unwrap_or_default().to_vec();
        if !cycle.is_empty() && length > origin.path + cycle.len() {
            phases.push(Phase::cycling(cycle.clone(), length - origin.path));
        }
        if phases.is_empty() {
            phases.push(plan.phases[0].clone());
        }
        let is_greedy = phases.iter().any(|phase| phase.schedule == Schedule::Greedy);
        let guide = plan.branches.first().filter(|_| is_greedy).map(|it| &it.templates[..]);
        let branch = |it: &[Template]| Branch { templates: it.to_vec(), skipped_in: None };
        let branches = guide.into_iter().chain(origin.branch.as_deref()).map(branch).collect();
        let tries_cycles = !cycle.is_empty();
        UsagePlan {
            phases,
            branches,
            cycle,
            tries_cycles,
            registers: plan.registers,
            seed: plan.seed,
        }
    }
}

impl UsagePlan {
    /// The plan, also trying the operation at every size, since the expensive sizes move with the length.
    fn with_branch(&self, operation: usize) -> UsagePlan {
        let mut all = self.clone();
        let groups = self.phases.iter().rev().flat_map(|phase| &phase.groups);
        let mut groups = groups.map(|group| &group.templates);
        let own = groups
            .find(|it| it.len() <= 4 && it.last().is_some_and(|it| it.operation == operation));
        if let Some(templates) = own.filter(|_| self.branches.is_empty()) {
            all.branches.push(Branch { templates: templates.clone(), skipped_in: None });
        }
        all
    }

    /// The ways to run the plan at a greater length: with all phases longer, or with only the last.
    pub fn stretched(&self, operation: usize) -> Vec<UsagePlan> {
        let mut all = self.with_branch(operation);
        let (mut only_last, count) = (all.clone(), all.phases.len());
        for phase in &mut only_last.phases[..count - 1] {
            phase.end = End::After(phase.share);
        }
        // A phase that drained a version gets a little more, so that it does so again.
        for (at, phase) in all.phases.iter_mut().enumerate() {
            let may_drain = at + 1 == count || matches!(phase.end, End::AtSize(_));
            phase.share *= if may_drain { 17 } else { 16 };
        }
        let is_other = self.phases[..count - 1].iter().any(|it| !matches!(it.end, End::After(_)));
        [all].into_iter().chain(is_other.then_some(only_last)).collect()
    }

    /// The ways to double the plan some times, when it matters just how long its longest early phase
    /// is. The sizes that are worst for a number system go like n, 2n + 1, 4n + 3.
    pub fn doubled(&self, operation: usize, times: usize) -> Vec<UsagePlan> {
        let early = 0..self.phases.len() - 1;
        let Some(longest) = early.clone().max_by_key(|&at| self.phases[at].share) else {
            return Vec::new();
        };
        let with_offset = |offset| {
            let mut plan = self.with_branch(operation);
            for (at, phase) in early.clone().zip(&mut plan.phases) {
                let double = |length: usize, _| {
                    (2 * length).saturating_add_signed(if at == longest { offset } else { 0 })
                };
                phase.end = End::After((0..times).fold(phase.share, double));
                phase.share = 1 << (24 - 4 * at.min(5));
            }
            plan.phases[early.end].share = 1;
            plan
        };
        (-3..=3).map(with_offset).collect()
    }
}
