//! Lowers a claim's bounds as far as they can still be proved.
//!
//! A clause is read as a sum, and its numbers are lowered one at a time: first the factors of all
//! clauses, then their constants. Each trial compiles the source with the new text, so what is
//! shown is what was proved.

use super::instrument::Instrumented;
use super::prover::{Prover, trial_work};
use super::search::Goal;
use super::setup::Bounds;
use super::sum::Sum;
use crate::lower::{Clause, Module, recompile};
use crate::source::FileId;

/// The text of each operation's lowered `costs`. The list is empty after an interrupt, or if the
/// claim can be proved only with its bounds scaled.
pub(super) fn lower(prover: Prover, size: i64, work: u64) -> Vec<String> {
    let program = prover.instrumented.program();
    let (sources, first) = (program.sources(), program.sources().file(FileId(0)));
    let bounds = prover.claim.operations.iter().filter_map(|it| it.bound(Clause::Costs));
    let spans: Vec<_> = bounds.map(|bound| bound.span).collect();
    let mut sums: Vec<_> = spans.iter().map(|&span| Sum::read(sources.text(span))).collect();
    let scale = prover.options.scale.ceil().max(1.0) as i64;
    sums.iter_mut().flat_map(Sum::numbers).for_each(|it| *it = it.saturating_mul(scale));

    let holds = |sums: &[Sum]| {
        let mut text = first.text.clone();
        for (span, sum) in spans.iter().zip(sums).rev() {
            text.replace_range(span.start as usize..span.end as usize, &sum.write());
        }
        let module = recompile(sources, program.language(), &first.name, text).ok();
        let is_proved = module.is_some_and(|module| proves(prover, &module, size, work));
        if prover.options.limits.interrupted() { Err(()) } else { Ok(is_proved) }
    };
    if holds(&sums) != Ok(true) || lower_all(&mut sums, holds).is_err() {
        return Vec::new();
    }
    sums.iter().map(Sum::write).collect()
}

fn proves(prover: Prover, module: &Module, size: i64, work: u64) -> bool {
    let claim = module.claims.iter().find(|claim| claim.name == prover.claim.name);
    let (Some(claim), Ok(instrumented)) = (claim, Instrumented::new(&module.program)) else {
        return false;
    };
    let goal = Goal { from: 0, to: Some(size), work: Some(trial_work(work)) };
    let prover = Prover { instrumented: &instrumented, claim, ..prover };
    prover.attempt(Bounds::Scaled(1.0), goal).searched.reaches(size)
}

fn lower_all<E>(sums: &mut [Sum], holds: impl Fn(&[Sum]) -> Result<bool, E>) -> Result<(), E> {
    let factors =
        sums.iter().enumerate().flat_map(|(at, it)| (1..=it.terms.len()).map(move |n| (at, n)));
    let places: Vec<_> = factors.chain((0..sums.len()).map(|clause| (clause, 0))).collect();
    for (clause, position) in places {
        // A constant may go below 0 for as long as some term makes up for it.
        let is_bounded = position > 0 || sums[clause].terms.iter().all(|term| term.0 == 0);
        let mut lowest = *sums[clause].number(position);
        let mut holds_with = |number: i64| {
            *sums[clause].number(position) = number;
            if is_bounded && number < 0 { Ok(false) } else { holds(sums) }
        };
        let mut stride = 1;
        while stride < 1 << 61 && holds_with(lowest - stride)? {
            lowest -= stride;
            stride *= 2;
        }
        *sums[clause].number(position) =
            least_that_holds(lowest - stride, lowest, &mut holds_with)?;
    }
    Ok(())
}

/// Binary search between a number that does not hold and one that does.
pub(super) fn least_that_holds<E>(
    mut too_low: i64,
    mut enough: i64,
    holds: &mut impl FnMut(i64) -> Result<bool, E>,
) -> Result<i64, E> {
    while enough - too_low > 1 {
        let middle = too_low.midpoint(enough);
        *(if holds(middle)? { &mut enough } else { &mut too_low }) = middle;
    }
    Ok(enough)
}
