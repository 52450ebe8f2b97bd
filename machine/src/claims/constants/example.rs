//! Turns a constant that keeps rising into a usage that anybody can run.

use super::{Evidence, Trend};
use crate::Cost;
use crate::claims::candidate::MAX_LENGTH;
use crate::claims::confirm::confirm_found;
use crate::claims::facts::ClaimFacts;
use crate::claims::runner::{Bounds, FixedConstant, OrStop, Runner, Setup};
use crate::claims::search::{Strategy, Trial};
use crate::claims::shrink::shrink;
use crate::claims::{Counterexample, Order};

/// An example breaks a constant that was enough for usages this many levels lower.
const LEVELS_LOWER: usize = 3;
/// How many levels are tried for an example.
const ATTEMPTS: usize = 4;

/// Finds a usage that breaks the rising bound at this position, with its constant fixed. If there is
/// none, the rise was not what it seemed, and the bound's trend becomes unclear.
pub(super) fn find_example(
    setup: Setup,
    facts: &ClaimFacts,
    evidence: &mut Evidence,
    at: usize,
) -> OrStop<Option<Counterexample>> {
    let bound = evidence.bounds[at];
    let Trend::Rises(order) = bound.trend else { return Ok(None) };
    let constant = |level| evidence.ratios.best(bound.slot(), level).constant;
    // An example should be long enough to show the growth, and no longer.
    let least = if order == Order::Logarithmic { 10 } else { 8 };
    let fixed_at =
        |level: usize| Some((level, between(constant(level - LEVELS_LOWER), constant(level))?));
    for (level, (numerator, denominator)) in
        (least..=bound.level).filter_map(fixed_at).take(ATTEMPTS)
    {
        let (operation, clause) = (bound.operation, bound.clause);
        let fixed = FixedConstant { operation, clause, numerator, denominator };
        let setup = Setup { bounds: Bounds::Fixed(fixed), ..setup };
        let mut runner = Runner::new(setup)?;
        for length in [1 << level, 4 << level] {
            for plan in evidence.plans(&bound, &[level, bound.level]) {
                let operations = (128 * length as u64).min(4 * MAX_LENGTH);
                let trial = Trial {
                    number: 0,
                    strategy: Strategy::Random,
                    operations,
                    reserve: operations,
                    longest: MAX_LENGTH,
                    cycle_cost: 50_000_000,
                };
                runner.renew();
                let Some(found) = trial.run_plan(&mut runner, facts, &plan, length)? else {
                    continue;
                };
                if let Some(found) = confirm_found(setup, &shrink(&mut runner, facts, found))? {
                    let growth = found.clause.map(|_| order);
                    return Ok(Some(Counterexample { growth, ..found }));
                }
            }
        }
    }
    evidence.bounds[at].trend = Trend::Unclear;
    Ok(None)
}

/// A round number that is at least `enough`, and below `needed` by a margin, as a fraction.
fn between(enough: f64, needed: f64) -> Option<(Cost, Cost)> {
    let least = enough.max(needed / 2.0);
    let round = |denominator: Cost| ((least * denominator as f64).ceil() as Cost, denominator);
    let has_margin = |&(numerator, denominator): &(Cost, Cost)| {
        numerator as f64 / denominator as f64 <= (least + needed) / 2.0
    };
    [1, 10, 100, 10_000, 1_000_000]
        .into_iter()
        .map(round)
        .find(has_margin)
        .filter(|_| enough > 0.0 && least < needed)
}
