//! Usages that may refute a claim, and running them from scratch.

use super::runner::{Choice, OrStop, Quota, Runner, Stop, Totals};
use crate::Cost;
use crate::claims::usage::{ancestry, last_uses, unrolled, unrolled_cycle};
use crate::claims::{Argument, Step};
use crate::lower::Claim;

/// The most operations in a counterexample, so that its witness is not too large to compile.
pub(crate) const MAX_LENGTH: u64 = 250_000;
/// The most calls in a counterexample that is worth running.
pub(crate) const MAX_CALLS: Cost = 250_000_000;
/// In a usage up to this length, `retains` is counted for every operation.
const FULLY_COUNTED: usize = 600;

/// A usage whose last operations may be a stretch to repeat, each time from the same versions.
///
/// The first time, a stretch may force older thunks. Every later time it finds those forced and
/// makes its own anew, so it costs the same: two runs tell what any number of them cost.
///
/// A sequential claim lets no `op` take a version again. There the stretch may be a
/// [cycle](Self::is_cycle), which costs the same each time if it ends in a version equal to its first.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Candidate {
    pub steps: Vec<Step>,
    /// The number of operations in the stretch, or 0.
    pub stretch: usize,
}

/// A candidate that is known to refute the claim.
#[derive(Clone, Debug)]
pub(crate) struct Refutation {
    pub candidate: Candidate,
    /// The most operations that it takes, with the stretch repeated.
    pub length: usize,
    /// The calls that those make.
    pub calls: Cost,
}

impl Refutation {
    /// The runner's usage, whose last operation has just refuted the claim.
    pub fn just_run(runner: &Runner) -> Refutation {
        let candidate = Candidate { steps: runner.log.clone(), stretch: 0 };
        Refutation { candidate, length: runner.log.len(), calls: runner.totals.calls }
    }

    /// The first `length` operations of the runner's usage, which ends by repeating their last
    /// `stretch`, if going on like that refutes the claim. Each time adds `each` to the totals.
    pub fn by_repeating(
        runner: &Runner,
        length: usize,
        stretch: usize,
        each: Totals,
    ) -> Option<Refutation> {
        let repeats =
            repeats_needed(runner.totals, each).filter(|_| runner.may_break(runner.last.cost))?;
        Some(Refutation {
            candidate: Candidate { steps: runner.log[..length].to_vec(), stretch },
            length: length_after(runner, repeats, stretch),
            calls: runner.totals.calls.saturating_add(each.calls.saturating_mul(repeats.into())),
        })
    }

    /// Keeps the runner's usage, which ends in a stretch that adds `each` to the totals, if repeating
    /// that refutes the claim sooner than `best` does.
    pub fn keep_sooner(
        best: &mut Option<Refutation>,
        runner: &Runner,
        each: Totals,
        stretch: usize,
    ) {
        let Some(repeats) = repeats_needed(runner.totals, each) else { return };
        let length = length_after(runner, repeats, stretch);
        if best.as_ref().is_none_or(|best| length < best.length - best.length / 32) {
            *best = Refutation::by_repeating(runner, runner.log.len(), stretch, each);
        }
    }

    /// Runs it from scratch, with no quota. A clause that reads the heap may spoil its repetition.
    pub fn measure_again(&self, runner: &mut Runner) -> OrStop<Option<Refutation>> {
        runner.quota = Quota::unlimited(runner.setup.options);
        self.candidate.measure(runner)
    }

    /// Runs every repeat, since after a shared write the next may cost something else.
    fn run_whole(self, runner: &mut Runner) -> OrStop<Option<Refutation>> {
        if !self.can_be_run() {
            return Ok(None);
        }
        let steps =
            self.candidate.unrolled(runner.setup.claim, (2 * self.length).min(MAX_LENGTH as usize));
        match Replay::new(runner, &steps).run(runner) {
            Err(Stop::Refuted(_)) if steps.starts_with(&runner.log) => Ok(Some(Refutation {
                length: runner.log.len(),
                calls: runner.totals.calls,
                ..self
            })),
            Err(Stop::Refuted(_)) => Ok(Some(Refutation::just_run(runner))),
            ended => ended.map(|()| None),
        }
    }

    pub fn can_be_run(&self) -> bool {
        self.length == self.candidate.steps.len()
            || self.length as u64 <= MAX_LENGTH && self.calls <= MAX_CALLS
    }
}

/// The length of the runner's usage after more repeats of a stretch.
fn length_after(runner: &Runner, repeats: u64, stretch: usize) -> usize {
    let repeats = usize::try_from(repeats).unwrap_or(usize::MAX);
    repeats.saturating_mul(stretch).saturating_add(runner.log.len())
}

/// How many more times a stretch must run before the total passes its bound, if it ever does.
pub(crate) fn repeats_needed(so_far: Totals, each: Totals) -> Option<u64> {
    let gain = -each.slack();
    (gain > 0).then(|| u64::try_from(so_far.slack().max(0) / gain + 1).unwrap_or(u64::MAX))
}

/// Runs for the second time those of the last `width` operations that lead to the latest, and tells
/// `after_each` of each. Says whether all were allowed.
pub(crate) fn repeat_latest(
    runner: &mut Runner,
    width: usize,
    mut after_each: impl FnMut(&Runner),
) -> OrStop<bool> {
    let skipped = runner.log.len() - width;
    let (mut names, mut choices) = (vec![0; width], Vec::new());
    for (at, _) in ancestry(&runner.log, skipped).iter().enumerate().filter(|it| *it.1) {
        let step = &runner.log[skipped + at];
        choices.clear();
        choices.extend(step.arguments.iter().map(|&argument| match argument {
            Argument::Version(it) if it > skipped => Choice::Version(names[it - skipped - 1]),
            other => other.into(),
        }));
        if !runner.attempt(step.operation, &choices)? {
            return Ok(false);
        }
        names[at] = runner.log.len();
        after_each(runner);
    }
    Ok(true)
}

impl Candidate {
    /// The number of operations before the stretch.
    pub fn head(&self) -> usize {
        self.steps.len() - self.stretch
    }

    /// Whether the stretch uses up the version made just before it, and so must go on from its own result.
    pub fn is_cycle(&self, claim: &Claim) -> bool {
        let head = self.head();
        let uses_it_up = |step: &Step| {
            !claim.operations[step.operation].is_query && step.versions().any(|it| it == head)
        };
        claim.sequential && head > 0 && self.steps[head..].iter().any(uses_it_up)
    }

    /// The operations, with the stretch repeated until there are `length` of them.
    pub fn unrolled(&self, claim: &Claim, length: usize) -> Vec<Step> {
        let unroll = if self.is_cycle(claim) { unrolled_cycle } else { unrolled };
        unroll(&self.steps, self.stretch, length)
    }

    /// Runs the candidate with its stretch twice. Gives the operations that are allowed, if they
    /// refute the claim or repeating will.
    pub fn measure(&self, runner: &mut Runner) -> OrStop<Option<Refutation>> {
        let claim = runner.setup.claim;
        let steps = self.unrolled(claim, self.steps.len() + self.stretch);
        let mut replay = Replay::new(runner, &steps);
        if self.is_cycle(claim) {
            replay = replay.keeping(&[self.head(), self.steps.len()]);
        }
        let mut moments = Vec::new();
        for end in [self.head(), self.steps.len(), steps.len()] {
            match replay.run_to(runner, end) {
                Ok(()) => moments.push((runner.log.len(), runner.totals)),
                Err(Stop::Refuted(_)) => {
                    let stretch = moments.first().map_or(0, |(head, _)| runner.log.len() - head);
                    let stretch = if moments.len() == 1 { stretch } else { 0 };
                    let mut found = Refutation::just_run(runner);
                    found.candidate.stretch = stretch;
                    return Ok(Some(found));
                }
                Err(stop) => return Err(stop),
            }
        }
        let [(head, _), (once, before), (twice, after)] = moments[..] else { return Ok(None) };
        let found = Refutation::by_repeating(runner, once, once - head, after.since(before));
        let can_go_on = |Refutation { candidate, .. }: &Refutation| {
            // With a clause that reads the heap, the second run may allow other operations.
            candidate.unrolled(claim, twice) == runner.log
                && (!candidate.is_cycle(claim) || runner.are_equal(head, once))
        };
        match found.filter(can_go_on) {
            Some(found) if runner.totals.has_shared_write => found.run_whole(runner),
            found => Ok(found),
        }
    }
}

/// Runs operations from the empty usage. One that is not allowed is left out, and its first version
/// stands in for its result; an integer outside its range becomes the nearest inside.
pub(crate) struct Replay<'a> {
    steps: &'a [Step],
    /// The runner's number for each version so far.
    names: Vec<usize>,
    /// The last operation that needs each of the runner's versions.
    needed_until: Vec<usize>,
    last_uses: Vec<usize>,
}

impl<'a> Replay<'a> {
    pub fn new(runner: &mut Runner, steps: &'a [Step]) -> Replay<'a> {
        runner.reset();
        Replay { steps, names: vec![0], needed_until: vec![0], last_uses: last_uses(steps) }
    }

    /// Keeps these versions after their last use.
    pub fn keeping(mut self, versions: &[usize]) -> Replay<'a> {
        versions.iter().for_each(|&version| self.last_uses[version] = usize::MAX);
        self
    }

    pub fn run(mut self, runner: &mut Runner) -> OrStop {
        self.run_to(runner, self.steps.len())
    }

    /// Goes on until `end` of the operations have been tried.
    pub fn run_to(&mut self, runner: &mut Runner, end: usize) -> OrStop {
        let mut choices = Vec::new();
        for number in self.names.len()..=end {
            let step = &self.steps[number - 1];
            choices.clear();
            choices.extend(step.arguments.iter().map(|&argument| match argument {
                Argument::Version(version) => Choice::Version(self.names[version]),
                number => number.into(),
            }));
            runner.counts_all = self.steps.len() <= FULLY_COUNTED || number == self.steps.len();
            let name = if runner.attempt(step.operation, &choices)? {
                self.needed_until.push(0);
                runner.log.len()
            } else {
                step.versions().next().map_or(0, |version| self.names[version])
            };
            self.names.push(name);
            self.needed_until[name] = self.needed_until[name].max(self.last_uses[number]);
            runner.collect_garbage(|version| self.needed_until[version] > number);
        }
        Ok(())
    }
}
