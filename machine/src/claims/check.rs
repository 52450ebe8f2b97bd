//! Checks one claim: searches, shrinks what it finds, and confirms that.

use std::sync::atomic::{AtomicU64, Ordering};

use super::candidate::Replay;
use super::facts::ClaimFacts;
use super::parallel::in_order;
use super::runner::{OrStop, Runner, Setup, Stop};
use super::search::{Trial, TrialResult, trials};
use super::shrink::shrink;
use super::{Counterexample, Coverage, Options, Report, Step, Usage, Verdict};
use crate::cek::{Code, Machine};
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
    let mut coverage = Coverage::new(claim.operations.len());
    let ended = load(program).and_then(|code| {
        let setup = Setup { code: &code, claim, options, has_bounds: true };
        let found = search(setup, &mut coverage, progress)?;
        found.map(|steps| confirm(setup, &steps)).transpose()
    });
    let verdict = match ended {
        Ok(None) => Verdict::Passed,
        Ok(Some(counterexample)) => Verdict::Refuted(Box::new(counterexample)),
        Err(Stop::Faulty(report)) => Verdict::Faulty(report),
        Err(Stop::Limit(report)) => Verdict::Limit(report),
        Err(Stop::Interrupted) => Verdict::Interrupted,
        Err(Stop::Refuted(_) | Stop::OutOfBudget) => {
            unreachable!("these end a usage, and no search")
        }
    };
    Report { verdict, coverage }
}

impl Options {
    /// The part of the budget that falls to this shard; of a budget that would take days, roughly.
    pub fn share(&self) -> u64 {
        if self.budget > 1 << 40 {
            return self.budget / u64::from(self.shard.count);
        }
        trials(self).map(|trial| trial.steps).sum()
    }
}

pub(super) fn load(program: &Program) -> OrStop<Code> {
    Code::load(program.clone()).map_err(|fault| Stop::Faulty(Diagnostic::new(fault.to_string())))
}

/// Gives a shrunk counterexample, if there is one.
fn search(
    setup: Setup,
    coverage: &mut Coverage,
    progress: &(dyn Fn(u64) + Sync),
) -> OrStop<Option<Vec<Step>>> {
    let mut runner = Runner::new(setup)?;
    let facts = ClaimFacts::find(&mut runner)?;
    let tried = AtomicU64::new(0);
    let run = |runner: &mut Runner, trial: Trial, is_needless: &dyn Fn() -> bool| {
        let result = trial.run(runner, &facts, is_needless);
        let steps = runner.spent.steps;
        tracing::debug!(
            trial.number,
            trial.steps,
            tried = steps,
            work = runner.spent.work,
            "trial"
        );
        progress(tried.fetch_add(steps, Ordering::Relaxed) + steps);
        (Coverage { tried: steps, ..runner.coverage.clone() }, result)
    };
    let is_last = |(_, result): &(Coverage, TrialResult)| !matches!(result, Ok(None));
    // Most endless operations show in the first trial. Alone, it fills one thread's memory only.
    let mut trials = trials(setup.options);
    let mut results = in_order(setup, trials.by_ref().take(1), run, is_last)?;
    if !results.iter().any(is_last) {
        results.extend(in_order(setup, trials, run, is_last)?);
    }
    let mut found = None;
    for (more, result) in results {
        coverage.add(&more);
        found = result?;
    }
    let Some(found) = found else { return Ok(None) };
    let is_extrapolated = found.length > found.candidate.steps.len();
    let steps = shrink(&mut runner, &facts, found);
    // The search left the repeating to the confirmation, and kept budget for it.
    coverage.tried += if is_extrapolated { steps.len() as u64 } else { 0 };
    Ok(Some(steps))
}

/// Runs the usage in a runner that has seen nothing else. Ctrl-C does not lose what has been found.
fn confirm(setup: Setup, steps: &[Step]) -> OrStop<Counterexample> {
    let mut options = setup.options.clone();
    options.limits.interrupt = None;
    let mut runner = Runner::new(Setup { options: &options, ..setup })?;
    runner.before = Some(Machine::start(setup.code, setup.claim.model, setup.claim.start));
    match (Replay::new(&mut runner, steps).run(&mut runner), runner.before) {
        (Err(Stop::Refuted(failure)), Some(before)) => {
            let (cost, allowed, last) = (runner.totals.cost, runner.totals.allowed, runner.last);
            let usage = Usage { steps: runner.log };
            Ok(Counterexample { usage, failure, cost, allowed, last, before })
        }
        (Err(stop @ (Stop::Limit(_) | Stop::Faulty(_))), _) => Err(stop),
        _ => Err(Stop::Faulty(
            Diagnostic::new("a counterexample did not refute the claim when it was run again")
                .at(setup.claim.span, "")
                .note("this is a bug in amort"),
        )),
    }
}
