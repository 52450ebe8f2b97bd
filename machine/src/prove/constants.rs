//! For a claim with an O: the least whole constant that can be proved, as the size doubles.

use super::least::least_that_holds;
use super::prover::Prover;
use super::report::Reason;
use super::search::{Failure, Goal};
use super::setup::Bounds;
use crate::claims;

/// Gives each size with its constant. Also gives the failure that ended the proofs, unless they
/// ended at the last size or ran out of work.
pub(super) fn find(prover: Prover) -> (Vec<(i64, i64)>, Option<Failure>) {
    let last = prover.options.max_size.unwrap_or(claims::Options::default().max_size);
    let mut work = prover.options.max_size.is_none().then_some(prover.options.work);
    let mut constants: Vec<(i64, i64)> = Vec::new();
    let sizes = std::iter::successors(Some(last.min(1)), |&size| {
        (size < last).then(|| size.saturating_mul(2).min(last))
    });
    for size in sizes {
        let mut holds = |constant: i64| {
            let goal = Goal { from: 0, to: Some(size), work };
            let searched = prover.attempt(Bounds::Constant(constant), goal).searched;
            work = work.map(|work| work.saturating_sub(searched.work));
            match searched.failure {
                Some(failure) if matches!(failure.obstacle.reason, Reason::Short(_)) => Ok(false),
                None if searched.reaches(size) => Ok(true),
                failure => Err(failure),
            }
        };
        // What was too low for a smaller size is too low for this one.
        let too_low = constants.last().map_or(0, |(_, constant)| constant - 1);
        match least_above(too_low, &mut holds) {
            Ok(constant) => constants.push((size, constant)),
            Err(failure) => return (constants, failure),
        }
    }
    (constants, None)
}

/// The least number above `too_low` that holds: an exponential search, then a binary search.
fn least_above<E>(
    mut too_low: i64,
    holds: &mut impl FnMut(i64) -> Result<bool, E>,
) -> Result<i64, E> {
    let mut stride = 1;
    // This only prevents overflow: a far smaller constant pays for any run within the limits.
    while stride < 1 << 61 && !holds(too_low + stride)? {
        too_low += stride;
        stride *= 2;
    }
    least_that_holds(too_low, too_low + stride, holds)
}
