//! Makes a counterexample shorter and plainer. Every edit is run before it is kept.
//!
//! Removing operations is not enough: a larger structure makes each repetition more expensive, so
//! adding operations at the start can save more at the end.

mod edits;
mod regular;
#[cfg(test)]
mod tests;

use std::hash::BuildHasher;
use std::ops::Range;

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::candidate::{Candidate, MAX_LENGTH, Refutation};
use super::facts::ClaimFacts;
use super::parallel::in_order;
use super::runner::{Bounds, Effort, OrStop, Runner, Stop};
use super::search::{Strategy, Trial};
use crate::claims::describe::{MAX_PHRASES, plain_parts};
use crate::claims::runs::runs;
use crate::claims::usage::ancestry;
use crate::claims::{Argument, Step};
use crate::{Cost, Model};
use edits::{cancelled, doubled, extended, lead_in, regrouped, without};

/// What one shrinking may take.
const EFFORT: Effort = Effort { operations: 600_000, work: 25_000_000 };
/// The searches for a shorter counterexample of another shape.
const FRESH_SEARCHES: [Strategy; 5] = [
    Strategy::FillThenDrain,
    Strategy::HillClimb,
    Strategy::Random,
    Strategy::Random,
    Strategy::SmallCycles,
];
/// A usage that can be said in a few phrases is preferred to one that cannot, unless it is more than
/// this many times as long.
const IRREGULAR: usize = 4;
/// A usage up to this length can be read whatever its shape.
const LISTED: usize = 24;
/// Edits of single arguments are tried up to this length.
const SHORT: usize = 64;

/// Gives a usage that refutes the claim, at its last operation or before.
pub(crate) fn shrink(runner: &mut Runner, facts: &ClaimFacts, found: Refutation) -> Refutation {
    let first = reduce(runner, facts, found);
    // An example of a growth must keep to the plan that was measured.
    if matches!(runner.setup.bounds, Bounds::Fixed(_)) {
        return first;
    }
    let length = (first.length as u64).min(MAX_LENGTH);
    let longest = length * if is_regular(&first.candidate) { 2 } else { IRREGULAR as u64 };
    let operations = (64 * length).min(1 << 17);
    let (reserve, cycle_cost) = (operations + 2 * longest, (EFFORT.work / 8).into());
    let trials = (0..).zip(FRESH_SEARCHES).map(|(at, strategy)| Trial {
        number: u64::MAX - at,
        strategy,
        operations,
        reserve,
        longest,
        cycle_cost,
    });
    let search = |runner: &mut Runner, trial: Trial, _: &dyn Fn() -> bool| {
        let found = trial.run(runner, facts, &|| false).ok()??;
        (found.length as u64 <= longest).then(|| reduce(runner, facts, found))
    };
    let others = in_order(runner.setup, trials, search, |_| false).unwrap_or_default();
    let best = others.into_iter().flatten().fold(first, |best, other| {
        if complexity(&other) < complexity(&best) { other } else { best }
    });
    reduce(runner, facts, best)
}

fn reduce(runner: &mut Runner, facts: &ClaimFacts, best: Refutation) -> Refutation {
    runner.renew();
    let (complexity, seen) = (complexity(&best), FxHashSet::default());
    let Refutation { candidate: best, length, calls } = best;
    let mut shrinker = Shrinker { runner, facts, best, length, calls, complexity, seen };
    // Whatever stops it, the best so far stands.
    let _ = shrinker.run();
    Refutation { candidate: shrinker.best, length: shrinker.length, calls: shrinker.calls }
}

/// How hard a counterexample is to take in. The fields are compared in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Complexity {
    /// Its length, and about 3% more for each phrase that it takes to say.
    length: u128,
    changes_of_operation: usize,
    integers: u128,
    is_regular: bool,
}

/// The phrases that it takes to say a candidate, counted up to a little more than is regular. A
/// repeated pattern of several phrases counts for more than one.
fn phrases(candidate: &Candidate) -> usize {
    const NESTED: usize = MAX_PHRASES / 2 + 1;
    let (steps, head) = (&candidate.steps[..], candidate.head());
    let in_head = runs(&steps[..head], 0).take(MAX_PHRASES + 2);
    let in_head =
        in_head.map(|run| plain_parts(steps, &run).map_or(NESTED, |it| it.len().div_ceil(2)));
    let in_stretch = runs(steps, head).take(MAX_PHRASES + 2);
    let in_stretch = in_stretch.map(|run| if run.period == 1 { 1 } else { NESTED });
    in_head.chain(in_stretch).sum::<usize>().min(MAX_PHRASES + 2)
}

fn is_regular(candidate: &Candidate) -> bool {
    phrases(candidate) <= MAX_PHRASES
}

fn complexity(Refutation { candidate, length, .. }: &Refutation) -> Complexity {
    let phrases = phrases(candidate);
    // A short usage is listed whole, and needs no shape.
    let factor = if phrases > MAX_PHRASES && *length > LISTED { IRREGULAR } else { 1 };
    let changes = candidate.steps.windows(2).filter(|pair| pair[0].operation != pair[1].operation);
    let ints = candidate.steps.iter().flat_map(Step::ints);
    Complexity {
        length: *length as u128 * (factor * (32 + phrases)) as u128,
        is_regular: factor == 1,
        changes_of_operation: changes.count(),
        integers: ints.map(|it| 2 * u128::from(it.unsigned_abs()) + u128::from(it < 0)).sum(),
    }
}

struct Shrinker<'s, 'a> {
    runner: &'s mut Runner<'a>,
    facts: &'s ClaimFacts,
    best: Candidate,
    length: usize,
    calls: Cost,
    complexity: Complexity,
    seen: FxHashSet<u64>,
}

impl Shrinker<'_, '_> {
    fn run(&mut self) -> OrStop {
        loop {
            let before = self.complexity;
            self.simplify_integers()?;
            self.drop_branches()?;
            self.make_regular()?;
            self.shorten_cycles()?;
            self.simplify_lead_in()?;
            self.move_stretch()?;
            self.resize()?;
            self.unify_operations()?;
            self.simplify_arguments()?;
            if self.complexity == before {
                return Ok(());
            }
        }
    }

    /// Keeps a candidate if it refutes the claim and is better.
    fn offer(&mut self, candidate: Candidate) -> OrStop<bool> {
        let runner = &mut *self.runner;
        runner.spent.work += 4 * candidate.steps.len() as u64;
        if runner.spent.operations > EFFORT.operations || runner.spent.work > EFFORT.work {
            return Err(Stop::OutOfBudget);
        } else if !self.seen.insert(FxBuildHasher.hash_one(&candidate)) {
            return Ok(false);
        }
        let quarters =
            if !self.complexity.is_regular && is_regular(&candidate) { 4 * IRREGULAR } else { 5 };
        let longest =
            self.length.div_ceil(4).saturating_mul(quarters).saturating_add(candidate.stretch);
        runner.quota.operations = runner.spent.operations.saturating_add(longest as u64);
        runner.quota.work = 4 * EFFORT.work;
        match candidate.measure(runner) {
            Ok(Some(found)) if found.length <= longest => {
                let complexity = complexity(&found);
                let is_better = complexity < self.complexity;
                if is_better {
                    (self.best, self.length) = (found.candidate, found.length);
                    (self.calls, self.complexity) = (found.calls, complexity);
                }
                Ok(is_better)
            }
            Err(Stop::Interrupted) => Err(Stop::Interrupted),
            _ => Ok(false),
        }
    }

    fn edit(&mut self, change: impl Fn(usize, &Step) -> Step) -> OrStop<bool> {
        let steps = self.best.steps.iter().enumerate().map(|(at, step)| change(at, step));
        self.offer(Candidate { steps: steps.collect(), stretch: self.best.stretch })
    }

    fn simplify_integers(&mut self) -> OrStop {
        let mut sorted: Vec<_> = self.best.steps.iter().flat_map(Step::ints).collect();
        sorted.sort_unstable();
        sorted.dedup();
        self.edit(|_, step| step.renumbered(|_| 0))?;
        self.edit(|_, step| {
            step.renumbered(|it| sorted.partition_point(|&less| less < it) as i64)
        })?;
        for operation in self.operations() {
            self.edit(|_, step| {
                step.renumbered(|it| if step.operation == operation { 0 } else { it })
            })?;
        }
        Ok(())
    }

    fn drop_branches(&mut self) -> OrStop {
        let leads = ancestry(&self.best.steps, 0);
        self.offer(without(&self.best, false, |at, _| !leads[at])).map(drop)
    }

    /// Takes the detours out of the operations that only build the version for the expensive ones.
    fn simplify_lead_in(&mut self) -> OrStop {
        let ClaimFacts { growing, shrinking, .. } = self.facts;
        for pair in growing.iter().flat_map(|&up| shrinking.iter().map(move |&down| [up, down])) {
            self.offer(cancelled(&extended(&self.best), lead_in(&self.best), pair))?;
        }
        for operation in self.operations() {
            let end = lead_in(&self.best);
            let is_removed = |at, step: &Step| at < end && step.operation == operation;
            self.offer(without(&extended(&self.best), false, is_removed))?;
        }
        self.offer(regrouped(&extended(&self.best), lead_in(&self.best))).map(drop)
    }

    fn move_stretch(&mut self) -> OrStop {
        let claim = self.runner.setup.claim;
        if claim.model == Model::Real {
            let stretch = self.best.stretch;
            for stretch in [1, 2, 3, 4, 6, 8, stretch / 2, stretch.saturating_sub(1), stretch + 1] {
                if (1..=self.best.steps.len()).contains(&stretch) {
                    self.offer(Candidate { steps: self.best.steps.clone(), stretch })?;
                }
            }
        }
        Ok(())
    }

    /// Removes and doubles ever shorter pieces.
    fn resize(&mut self) -> OrStop {
        let mut width = self.best.steps.len().next_power_of_two() / 2;
        while width > 0 {
            let (mut at, mut doublings) = (0, 0);
            while at < self.best.steps.len() {
                let piece = at..(at + width).min(self.best.steps.len());
                let extended = extended(&self.best);
                let removed = |by_last| without(&extended, by_last, |at, _| piece.contains(&at));
                let may_double = doublings < 4 && self.runner.setup.claim.model == Model::Real;
                if self.offer(removed(false))?
                    || self.offer(removed(true))?
                    || may_double && self.offer_doubled(&extended, piece)?
                {
                    continue;
                }
                (at, doublings) = (at + width, doublings + 1);
            }
            width = if width > 8 { width / 2 } else { width - 1 };
        }
        Ok(())
    }

    /// The integers in the stretch may be indices at the far end of the version that grows.
    fn offer_doubled(&mut self, candidate: &Candidate, piece: Range<usize>) -> OrStop<bool> {
        let (width, mut longer) = (piece.len() as i64, doubled(candidate, piece));
        if self.offer(longer.clone())? {
            return Ok(true);
        }
        let head = longer.head();
        for step in &mut longer.steps[head..] {
            *step = step.renumbered(|it| if it > 0 { it.saturating_add(width) } else { it });
        }
        self.offer(longer)
    }

    /// Puts one operation in the place of another that takes the same kinds of arguments.
    fn unify_operations(&mut self) -> OrStop {
        let operations = &self.runner.setup.claim.operations;
        let kinds = |number: usize| {
            let parameters = operations[number].parameters.iter();
            parameters.map(|it| std::mem::discriminant(&it.kind)).collect::<Vec<_>>()
        };
        for (old, new) in
            self.operations().flat_map(|old| (0..operations.len()).map(move |new| (old, new)))
        {
            if old != new
                && kinds(old) == kinds(new)
                && operations[old].is_query == operations[new].is_query
            {
                let last = self.best.steps.len() - self.best.stretch.max(1);
                self.edit(|at, step| {
                    let operation =
                        if step.operation == old && at < last { new } else { step.operation };
                    Step { operation, ..step.clone() }
                })?;
            }
        }
        Ok(())
    }

    fn simplify_arguments(&mut self) -> OrStop {
        for at in 0..if self.best.steps.len() <= SHORT { SHORT } else { 0 } {
            let count = self.best.steps.get(at).map_or(0, |step| step.arguments.len());
            for position in 0..count {
                let Some(step) = self.best.steps.get(at) else { break };
                let simpler: Vec<_> = match step.arguments.get(position) {
                    Some(&Argument::Int(it)) => {
                        [0, 1, it / 2, it - it.signum()].map(Argument::Int).into()
                    }
                    Some(Argument::Version(_)) => {
                        (0..=at).rev().take(8).chain([0]).map(Argument::Version).collect()
                    }
                    None => break,
                };
                let original = self.best.clone();
                for argument in simpler {
                    let mut candidate = original.clone();
                    candidate.steps[at].arguments[position] = argument;
                    let leads = ancestry(&candidate.steps, 0);
                    if self.offer(without(&candidate, false, |at, _| !leads[at]))?
                        || self.offer(candidate)?
                    {
                        break;
                    }
                }
            }
        }
        Ok(())
    }

    fn operations(&self) -> Range<usize> {
        0..self.runner.setup.claim.operations.len()
    }
}
