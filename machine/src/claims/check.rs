//! Checks one claim: searches, shrinks what it finds, and confirms that.

use std::sync::atomic::{AtomicU64, Ordering};

use super::candidate::Refutation;
use super::confirm::confirm_found;
use super::constants::{Evidence, Follower};
use super::facts::ClaimFacts;
use super::parallel::in_order;
use super::runner::{OrStop, Runner, Setup, Stop};
use super::search::{Trial, trials};
use super::shrink::shrink;
use super::{Counterexample, Coverage, Options, Report, Step, Verdict};
use crate::cek::Code;
use crate::core::Program;
use crate::lower::Claim;
use crate::source::Diagnostic;

/// Searches for a usage that refutes a claim of this program.
///
/// From time to time, and from any thread, `progress` is told how many operations have been tried.
pub fn check(
    program: &Program,
    claim: &Claim,
    options: &Options,
    progress: &(dyn Fn(u64) + Sync),
) -> Report {
    check_suspect_first(program, claim, options, &[], progress)
}

/// As [`check`], after trying a usage that is likely to lead to a counterexample.
pub(crate) fn check_suspect_first(
    program: &Program,
    claim: &Claim,
    options: &Options,
    suspect: &[Step],
    progress: &(dyn Fn(u64) + Sync),
) -> Report {
    let (mut coverage, mut evidence) =
        (Coverage::new(claim.operations.len()), Evidence::new(claim));
    let ended = load(program).and_then(|code| {
        let setup = Setup::new(&code, claim, options);
        let mut runner = Runner::new(setup)?;
        let facts = &ClaimFacts::find(&mut runner)?;
        let mut check =
            Check { setup, facts, coverage: &mut coverage, evidence: &mut evidence, progress };
        match super::suspect::refute(&mut runner, suspect)? {
            Some(found) => check.shrink_and_confirm(found).map(Some),
            None => check.run(),
        }
    });
    let mut curves = evidence.curves(coverage.longest);
    let constants = evidence.constants(claim, &curves);
    if ended.is_err() {
        curves.clear();
    }
    let verdict = match ended {
        Ok(None) => evidence.undecided(claim).map_or(Verdict::Passed, Verdict::Limit),
        Ok(Some(counterexample)) => Verdict::Refuted(Box::new(counterexample)),
        Err(Stop::Faulty(report)) => Verdict::Faulty(report),
        Err(Stop::Limit(report)) => Verdict::Limit(report),
        Err(Stop::Interrupted) => Verdict::Interrupted,
        Err(Stop::Refuted(_) | Stop::OutOfBudget) => {
            unreachable!("these end a usage, and no search")
        }
    };
    Report { verdict, coverage, constants, curves }
}

impl Options {
    /// The part of the budget that falls to this shard; of a budget that would take days, roughly.
    pub fn share(&self) -> u64 {
        if self.budget > 1 << 40 {
            return self.budget / u64::from(self.shard.count);
        }
        trials(self, self.budget).map(|trial| trial.operations).sum()
    }
}

pub(super) fn load(program: &Program) -> OrStop<Code> {
    Code::load(program.clone()).map_err(|fault| Stop::Faulty(Diagnostic::new(fault.to_string())))
}

struct Check<'c> {
    setup: Setup<'c>,
    facts: &'c ClaimFacts,
    coverage: &'c mut Coverage,
    evidence: &'c mut Evidence,
    progress: &'c (dyn Fn(u64) + Sync),
}

type Found = OrStop<Option<Counterexample>>;

impl Check<'_> {
    fn run(mut self) -> Found {
        let (options, has_constants) = (self.setup.options, !self.evidence.bounds.is_empty());
        // Following constants takes what the trials leave.
        let budget = if has_constants { options.budget.div_ceil(2) } else { options.budget };
        let mut trials = trials(options, budget).peekable();
        // Most endless operations show in the first trial. Alone, it fills one thread's memory only.
        if let Some(found) = self.run_trials(trials.by_ref().take(1))? {
            return Ok(Some(found));
        } else if !has_constants {
            return self.run_trials(trials);
        }
        // A steep curve shows early, and it is just then that the later trials would be slow.
        const MAX_EARLY_OPERATIONS: u64 = 300_000;
        let spent_before = |trial: &Trial| budget - trial.reserve;
        let is_early = |trial: &Trial| spent_before(trial) < (budget / 8).min(MAX_EARLY_OPERATIONS);
        if let Some(found) = self.run_trials(std::iter::from_fn(|| trials.next_if(is_early)))? {
            return Ok(Some(found));
        }
        let (share, before) =
            ((options.budget - budget) / u64::from(options.shard.count), self.coverage.tried);
        if let Some(found) = self.follow(share / 2, |it| it.follow_steep())? {
            return Ok(Some(found));
        }
        let left = share - (self.coverage.tried - before);
        match self.run_trials(trials)? {
            None => self.follow(left, |it| it.follow_all()),
            found => Ok(found),
        }
    }

    fn run_trials(&mut self, trials: impl Iterator<Item = Trial> + Send) -> Found {
        let (facts, progress, tried) =
            (self.facts, self.progress, AtomicU64::new(self.coverage.tried));
        let run = |runner: &mut Runner, trial: Trial, is_needless: &dyn Fn() -> bool| {
            let (result, best_plans) = trial.run(runner, facts, is_needless);
            let (operations, work) = (runner.spent.operations, runner.spent.work);
            tracing::debug!(trial.number, trial.operations, tried = operations, work, "trial");
            progress(tried.fetch_add(operations, Ordering::Relaxed) + operations);
            let ratios = (!best_plans.is_empty()).then(|| runner.ratios.clone());
            (result, Coverage { tried: operations, ..runner.coverage.clone() }, ratios, best_plans)
        };
        let mut found = None;
        for (result, coverage, ratios, best_plans) in
            in_order(self.setup, trials, run, |it| !matches!(it.0, Ok(None)))?
        {
            self.coverage.add(&coverage);
            ratios.iter().for_each(|ratios| self.evidence.add(ratios, &best_plans));
            found = result?;
        }
        found.map(|found| self.shrink_and_confirm(found)).transpose()
    }

    fn follow(&mut self, budget: u64, how: fn(&mut Follower) -> Found) -> Found {
        let mut follower = Follower::new(
            (self.setup, self.facts),
            (self.evidence, self.coverage),
            budget,
            self.progress,
        );
        match (how(&mut follower), follower.found) {
            (_, Some(found)) => self.shrink_and_confirm(found).map(Some),
            (example, None) => example,
        }
    }

    fn shrink_and_confirm(&mut self, found: Refutation) -> OrStop<Counterexample> {
        let is_extrapolated = found.length > found.candidate.steps.len();
        let found = shrink(&mut Runner::new(self.setup)?, self.facts, found);
        if !found.can_be_run() {
            self.coverage.out_of_reach = Some(found.length as u64);
        } else if is_extrapolated {
            // The search left the repeating to the confirmation.
            let left = self.setup.options.budget.saturating_sub(self.coverage.tried);
            self.coverage.tried += left.min(found.length as u64);
        }
        confirm_found(self.setup, &found)?.ok_or_else(|| {
            let report =
                Diagnostic::new("a counterexample did not refute the claim when it was run again");
            Stop::Faulty(report.at(self.setup.claim.span, "").note("this is a bug in amort"))
        })
    }
}
