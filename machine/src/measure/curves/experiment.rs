//! Runs many experiments on all threads. Those whose plans begin alike share a sweep.

use std::fmt;
use std::sync::Arc;

use super::scale::Stage;
use super::sweep::Sweep;
use super::track::Track;
use crate::claims::Coverage;
use crate::measure::candidate::Refutation;
use crate::measure::facts::ClaimFacts;
use crate::measure::parallel::in_order;
use crate::measure::plan::{Phase, UsagePlan};
use crate::measure::runner::{Runner, Setup, Stop};

/// A plan's path, or one of its branches.
#[derive(Clone)]
pub(super) struct Experiment {
    pub plan: Arc<UsagePlan>,
    pub branch: Option<usize>,
}

pub(super) struct Measured {
    pub experiment: Experiment,
    pub track: Track,
}

/// Why measuring goes no further.
pub(crate) enum Halted {
    /// A usage is stuck, or breaks an exact bound.
    Refuted(Refutation),
    /// With the operation that was under way, unless it was the claim's `start`.
    Stopped(Stop, Option<usize>),
}

/// Keeps account of what the experiments on one claim have taken.
pub(crate) struct Measurer<'a> {
    pub setup: Setup<'a>,
    pub facts: &'a ClaimFacts,
    pub coverage: Coverage,
    pub work: u64,
    /// Is told how many operations have been tried.
    pub progress: &'a dyn Fn(u64),
}

impl Experiment {
    /// The path, and then each branch.
    pub fn all_of(plan: &Arc<UsagePlan>) -> impl Iterator<Item = Experiment> {
        let branches = [None].into_iter().chain((0..plan.branches.len()).map(Some));
        branches.map(|branch| Experiment { plan: plan.clone(), branch })
    }

    pub fn is_random(&self) -> bool {
        self.plan.phases.iter().any(Phase::is_random)
    }

    pub fn reseeded(&self, offset: u64) -> Experiment {
        let seed = self.plan.seed.wrapping_add(offset);
        Experiment { plan: Arc::new(UsagePlan { seed, ..(*self.plan).clone() }), ..*self }
    }

    pub fn has_tail(&self) -> bool {
        self.plan.phases.len() > self.plan.head()
    }
}

/// For the log: the operations of each phase, and then those of the branch.
impl fmt::Debug for Experiment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let phases = self.plan.phases.iter().map(|it| it.templates().take(6).collect());
        let branch = self.branch.map(|at| self.plan.branches[at].templates.iter().collect());
        let all = phases
            .chain(branch)
            .map(|all: Vec<_>| Vec::from_iter(all.iter().map(|it| (it.operation, &it.rules))));
        f.debug_list().entries(all).finish()
    }
}

impl From<Stop> for Halted {
    fn from(stop: Stop) -> Halted {
        Halted::Stopped(stop, None)
    }
}

impl Measurer<'_> {
    pub(super) fn run(
        &mut self,
        all: Vec<Experiment>,
        stage: Stage,
    ) -> Result<Vec<Measured>, Halted> {
        let (sweeps, literals) = (sweeps(&all, stage), &self.facts.literals);
        let run = |runner: &mut Runner, members: &Vec<usize>, _: &dyn Fn() -> bool| {
            let experiments: Vec<_> = members.iter().map(|&it| &all[it]).collect();
            (sweep(runner, literals, &experiments, stage), runner.covered(), runner.spent.work)
        };
        let results = in_order(self.setup, sweeps.iter(), run, |it| it.0.is_err())?;
        let (mut tracks, before) =
            (vec![Track::default(); all.len()], (self.coverage.tried, self.work));
        for ((found, coverage, work), members) in results.into_iter().zip(&sweeps) {
            self.coverage.add(&coverage);
            self.work += work;
            members.iter().zip(found?).for_each(|(&at, track)| tracks[at] = track);
        }
        let (tried, work) = (self.coverage.tried - before.0, self.work - before.1);
        tracing::debug!(
            stage.top,
            experiments = all.len(),
            sweeps = sweeps.len(),
            tried,
            work,
            "measured"
        );
        (self.progress)(self.coverage.tried);
        Ok(all
            .into_iter()
            .zip(tracks)
            .map(|(experiment, track)| Measured { experiment, track })
            .collect())
    }
}

/// One sweep, with any usage that refutes an exact bound.
pub(super) fn sweep(
    runner: &mut Runner,
    literals: &[i64],
    experiments: &[&Experiment],
    stage: Stage,
) -> Result<Vec<Track>, Halted> {
    let mut sweep = Sweep::new(runner, literals, stage);
    let (tracks, repeating) = (sweep.run(experiments), sweep.refutation);
    runner.is_measuring = false;
    match (tracks, repeating) {
        (Err(Stop::Refuted(_)), _) => Err(Halted::Refuted(Refutation::just_run(runner))),
        (Err(stop), _) => Err(Halted::Stopped(stop, Some(runner.last_operation))),
        (Ok(tracks), Some(found)) => {
            found.measure_again(runner)?.map(Halted::Refuted).map_or(Ok(tracks), Err)
        }
        (Ok(tracks), None) => Ok(tracks),
    }
}

/// The positions of the experiments in each sweep.
fn sweeps(all: &[Experiment], stage: Stage) -> Vec<Vec<usize>> {
    let mut sweeps: Vec<(Vec<usize>, Vec<&Arc<UsagePlan>>)> = Vec::new();
    let mut last = 0;
    for (at, it) in all.iter().enumerate() {
        if at == 0 || !Arc::ptr_eq(&all[at - 1].plan, &it.plan) {
            let has_tail =
                |tails: &[&Arc<UsagePlan>]| tails.iter().any(|tail| Arc::ptr_eq(tail, &it.plan));
            let fits = |(members, tails): &(Vec<usize>, Vec<_>)| {
                (!it.has_tail() || tails.len() < stage.tails || has_tail(tails))
                    && all[members[0]].plan.has_head_of(&it.plan)
            };
            last = sweeps.iter().position(fits).unwrap_or(sweeps.len());
            sweeps.resize(sweeps.len().max(last + 1), Default::default());
            if it.has_tail() && !has_tail(&sweeps[last].1) {
                sweeps[last].1.push(&it.plan);
            }
        }
        sweeps[last].0.push(at);
    }
    sweeps.into_iter().map(|(members, _)| members).collect()
}
