//! Checks one claim: searches, shrinks what it finds, and confirms that.

use std::sync::atomic::{AtomicU64, Ordering};

use super::constants::{Asymptotics, asymptotic_bounds, judge};
use super::{Counterexample, Coverage, Options, Report, Step, Verdict};
use crate::core::Program;
use crate::lower::Claim;
use crate::measure::candidate::Refutation;
use crate::measure::confirm::confirm_found;
use crate::measure::curves::{Evidence, Halted};
use crate::measure::facts::ClaimFacts;
use crate::measure::parallel::in_order;
use crate::measure::runner::{OrStop, Runner, Setup, Stop, load};
use crate::measure::search::{Trial, trials};
use crate::measure::shrink::shrink;
use crate::measure::unreached::unreached;
use crate::source::Diagnostic;

/// If all bounds are `O`s, trials look only for an operation that is stuck, with one part in this
/// many of the budget.
const STUCK_SHARE: u64 = 25;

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
    let (mut coverage, mut asymptotics) =
        (Coverage::new(claim.operations.len()), Asymptotics::default());
    let mut lines = Vec::new();
    let ended = load(program).and_then(|code| {
        let setup = Setup::new(&code, claim, options);
        let mut runner = Runner::new(setup)?;
        let facts = &ClaimFacts::find(&mut runner)?;
        let mut check = Check { setup, facts, coverage: &mut coverage, progress };
        let found = match super::suspect::refute(&mut runner, suspect)? {
            Some(found) => check.shrink_and_confirm(found).map(Some),
            None => check.run(&mut asymptotics),
        };
        if matches!(found, Ok(None)) {
            lines = unreached(
                &runner.machine,
                claim.operations.iter().map(|it| it.function),
                &coverage.reached,
            );
        }
        found
    });
    let Asymptotics { undecided, constants, curves, up_to, .. } = asymptotics;
    let verdict = match ended {
        Ok(None) => undecided.map_or(Verdict::Passed, Verdict::Limit),
        Ok(Some(counterexample)) => Verdict::Refuted(Box::new(counterexample)),
        Err(Stop::Faulty(report)) => Verdict::Faulty(report),
        Err(Stop::Limit(report)) => Verdict::Limit(report),
        Err(Stop::Interrupted) => Verdict::Interrupted,
        Err(Stop::Refuted(_) | Stop::OutOfBudget) => {
            unreachable!("these end a usage, and no search")
        }
    };
    lines.retain(|_| matches!(verdict, Verdict::Passed));
    Report { verdict, coverage, constants, curves, up_to, unreached: lines }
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

struct Check<'c> {
    setup: Setup<'c>,
    facts: &'c ClaimFacts,
    coverage: &'c mut Coverage,
    progress: &'c (dyn Fn(u64) + Sync),
}

type Found = OrStop<Option<Counterexample>>;

impl Check<'_> {
    fn run(&mut self, asymptotics: &mut Asymptotics) -> Found {
        let Setup { claim, options, .. } = self.setup;
        let has_asymptotics = !asymptotic_bounds(claim).is_empty();
        let has_exact =
            claim.operations.iter().flat_map(|it| &it.bounds).any(|it| !it.is_asymptotic);
        let budget = match (has_asymptotics, has_exact) {
            (false, _) => options.budget,
            (true, true) => options.budget.div_ceil(2),
            (true, false) => options.budget.div_ceil(STUCK_SHARE),
        };
        let mut trials = trials(options, budget);
        // Most endless operations show in the first trial. Alone, it fills one thread's memory only.
        let searched = match self.run_trials(trials.by_ref().take(1)) {
            Ok(None) => self.run_trials(trials),
            ended => ended,
        };
        // If a limit was reached because a cost rises, smaller sizes will show that.
        if !has_asymptotics || !matches!(searched, Ok(None) | Err(Stop::Limit(_))) {
            return searched;
        }
        let measured = self.measure(options.budget - budget, asymptotics)?;
        if measured.is_some() { Ok(measured) } else { searched }
    }

    fn run_trials(&mut self, trials: impl Iterator<Item = Trial> + Send) -> Found {
        let (facts, progress, tried) =
            (self.facts, self.progress, AtomicU64::new(self.coverage.tried));
        let run = |runner: &mut Runner, trial: Trial, is_needless: &dyn Fn() -> bool| {
            let result = trial.run(runner, facts, is_needless);
            let (operations, work) = (runner.spent.operations, runner.spent.work);
            tracing::debug!(trial.number, trial.operations, tried = operations, work, "trial");
            progress(tried.fetch_add(operations, Ordering::Relaxed) + operations);
            (result, runner.covered())
        };
        let mut found = None;
        for (result, coverage) in in_order(self.setup, trials, run, |it| !matches!(it.0, Ok(None)))?
        {
            self.coverage.add(&coverage);
            found = result?;
        }
        found.map(|found| self.shrink_and_confirm(found)).transpose()
    }

    /// Judges the `O`s. On the way, a usage may turn out to be stuck or to break an exact bound.
    fn measure(&mut self, budget: u64, asymptotics: &mut Asymptotics) -> Found {
        let (before, tell) = (self.coverage.tried, self.progress);
        let progress = |tried| tell(before + tried);
        let mut evidence = Evidence::new(self.setup, self.facts, budget, &progress);
        let judged = judge(&mut evidence, budget);
        self.coverage.add(&evidence.measurer.coverage);
        match judged {
            Ok(judged) => {
                *asymptotics = judged;
                Ok(asymptotics.counterexample.take())
            }
            Err(Halted::Refuted(found)) => self.shrink_and_confirm(found).map(Some),
            Err(Halted::Stopped(stop, _)) => Err(stop),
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
