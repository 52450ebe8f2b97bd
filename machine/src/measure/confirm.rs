//! Runs a usage that was found, from scratch, before it is reported.

use super::candidate::{Candidate, Refutation, Replay};
use super::runner::{Bounds, OrStop, Runner, Setup, Stop, Totals};
use crate::cek::Machine;
use crate::claims::{Counterexample, Failure, Repeat, Step, Usage};
use crate::lower::Clause;
use crate::{Cost, Model};

/// How often a stretch is run before its repeats are calculated. The first run forces older thunks,
/// and all others must cost the same.
const RUNS: usize = 4;

/// Runs operations in a runner that has seen nothing else, and gives the counterexample if one of
/// them refutes the claim. One that is not allowed is left out.
pub(crate) fn confirm(setup: Setup, steps: &[Step]) -> OrStop<Option<Counterexample>> {
    with_fresh_runner(setup, |runner| match Replay::new(runner, steps).run(runner) {
        Err(Stop::Refuted(failure)) => Ok(counterexample(runner, failure)),
        other => other.map(|()| None),
    })
}

/// As [`confirm`]. A stretch whose repeats are too many to run is run only a few times.
pub(crate) fn confirm_found(setup: Setup, found: &Refutation) -> OrStop<Option<Counterexample>> {
    if found.can_be_run() {
        return confirm(setup, &found.candidate.unrolled(setup.claim, found.length));
    }
    with_fresh_runner(setup, |runner| match repeated(runner, &found.candidate) {
        Err(Stop::Refuted(failure)) => Ok(counterexample(runner, failure)),
        other => other,
    })
}

fn with_fresh_runner<T>(setup: Setup, run: impl FnOnce(&mut Runner) -> OrStop<T>) -> OrStop<T> {
    let options = setup.options.uninterrupted();
    let mut runner = Runner::new(Setup { options: &options, ..setup })?;
    runner.before = Some(Machine::start(setup.code, setup.claim.model, setup.claim.start));
    run(&mut runner)
}

fn repeated(runner: &mut Runner, candidate: &Candidate) -> OrStop<Option<Counterexample>> {
    let (head, stretch) = (candidate.head(), candidate.stretch);
    let claim = runner.setup.claim;
    let steps = candidate.unrolled(claim, head + RUNS * stretch);
    let (mut replay, mut after) = (Replay::new(runner, &steps), Vec::new());
    for run in 1..=RUNS {
        replay.run_to(runner, head + run * stretch)?;
        after.push(runner.totals);
    }
    let runs: Vec<Totals> = after.windows(2).map(|pair| pair[1].since(pair[0])).collect();
    let each = runs[0];
    let is_steady = runs.iter().all(|run| (run.cost, run.allowed) == (each.cost, each.allowed));
    if !is_steady || runner.log != steps || each.slack() >= 0 {
        return Ok(None);
    }
    let more: Cost = runner.totals.slack().max(0) / -each.slack() + 1;
    let totals = &mut runner.totals;
    totals.cost = totals.cost.saturating_add(each.cost.saturating_mul(more));
    totals.allowed = totals.allowed.saturating_add(each.allowed.saturating_mul(more));
    totals.calls = totals.calls.saturating_add(each.calls.saturating_mul(more));
    runner.broken = Some(Clause::Costs);
    let times = RUNS as u128 + more.unsigned_abs();
    let repeat = Some(Repeat { from: head + 1, times, is_cycle: candidate.is_cycle(claim) });
    let usage = Usage { steps: candidate.steps.clone() };
    Ok(counterexample(runner, Failure::Total).map(|it| Counterexample { usage, repeat, ..it }))
}

/// The runner's usage, whose last operation refutes the claim.
fn counterexample(runner: &mut Runner, failure: Failure) -> Option<Counterexample> {
    let (totals, last) = (runner.totals, runner.log.last()?.operation);
    let fixed = match runner.setup.bounds {
        Bounds::Fixed(fixed) => Some(fixed),
        _ => None,
    };
    let is_scaled = fixed.is_some() && runner.setup.claim.model == Model::Real;
    let cost = if is_scaled { totals.calls } else { totals.cost };
    let fixed = fixed.filter(|_| runner.broken.is_some());
    Some(Counterexample {
        failure,
        cost,
        allowed: runner.rounded(totals.allowed),
        last: runner.last,
        before: runner.before.take()?,
        clause: runner.broken,
        operation: fixed.map_or(last, |fixed| fixed.operation),
        repeat: None,
        constant: fixed.map(|fixed| fixed.numerator as f64 / fixed.denominator as f64),
        growth: None,
        rate: None,
        usage: Usage { steps: std::mem::take(&mut runner.log) },
    })
}
