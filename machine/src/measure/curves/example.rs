//! Turns a curve that outgrows its bound into a usage that anybody can run.

use super::classify::GrowthRate;
use super::costs::Row;
use super::evidence::Evidence;
use super::experiment::{Halted, sweep};
use super::judge::{Question, Suspect};
use super::scale::{RISE_LEVELS, Stage};
use crate::Cost;
use crate::claims::Counterexample;
use crate::measure::confirm::confirm_found;
use crate::measure::runner::{Bounds, FixedConstant, OrStop, Runner, Setup, Stop};
use crate::measure::shrink::shrink;

/// An example should be long enough to show the growth, and no longer: for a power of n, and for a
/// logarithm.
const SHOWN_LEVELS: [usize; 2] = [9, 10];
/// How many constants are tried, each half of the one before.
const ATTEMPTS: u32 = 8;

impl Evidence<'_> {
    /// A usage along the suspect's plan that breaks the bound with a constant that was enough for
    /// shorter ones. The claim of `setup` has the same operations as the one that was measured, and
    /// states the question's bounds.
    pub fn example(
        &self,
        setup: Setup,
        suspect: Suspect,
        question: Question,
    ) -> OrStop<Option<Counterexample>> {
        let Some((earlier, later)) = self.telling_rows(suspect, question) else { return Ok(None) };
        let (experiment, facts) = (&self.entries[suspect.entry].experiment, self.measurer.facts);
        for attempt in 0..ATTEMPTS {
            let share = 0.5_f64.powi(attempt as i32);
            let (numerator, denominator) =
                between(share * earlier.constant(), share * later.constant());
            let (operation, clause) = (question.operation, question.clause);
            let least_measure = earlier.cost.midpoint(later.cost).ceil() as Cost;
            let fixed = FixedConstant { operation, clause, numerator, denominator, least_measure };
            let setup = Setup { bounds: Bounds::Fixed(fixed), ..setup };
            let mut runner = Runner::new(setup)?;
            let stage = Stage::full((later.level + 1).min(self.suspects_top()));
            match sweep(&mut runner, &facts.literals, &[experiment], stage) {
                Err(Halted::Refuted(found)) => {
                    if let Some(found) = confirm_found(setup, &shrink(&mut runner, facts, found))? {
                        return Ok(Some(found));
                    }
                }
                Err(Halted::Stopped(Stop::Interrupted, _)) => return Err(Stop::Interrupted),
                _ => {}
            }
        }
        Ok(None)
    }

    /// The first two rows, a few doublings apart, between which the site shows its growth.
    fn telling_rows(&self, suspect: Suspect, question: Question) -> Option<(Row, Row)> {
        let (rows, series) = (self.rows(suspect, question), self.series(suspect));
        let points = &series.curves[suspect.curve].points;
        let counts = &points[points.len() - rows.len()..];
        let least = SHOWN_LEVELS[usize::from(suspect.growth.least < GrowthRate::SquareRoot)];
        let pair = |at: usize| {
            let before = at.checked_sub(RISE_LEVELS)?;
            let earlier =
                rows[..=before].iter().max_by(|a, b| a.constant().total_cmp(&b.constant()))?;
            let rises =
                counts[at].count > counts[before].count && rows[at].constant() > earlier.constant();
            rises.then_some((*earlier, rows[at]))
        };
        let shown = (0..rows.len()).filter(|&at| rows[at].level >= least).find_map(pair);
        let last = rows.len().checked_sub(1)?;
        shown.or(Some((rows[last.saturating_sub(RISE_LEVELS)], rows[last])))
    }
}

/// A round number that is below `needed` by a margin, and if possible at least `enough`, as a fraction.
fn between(enough: f64, needed: f64) -> (Cost, Cost) {
    let least = if enough < needed { enough.max(needed / 2.0) } else { needed / 2.0 };
    let round =
        |denominator: Cost| (((least * denominator as f64).ceil() as Cost).max(1), denominator);
    let has_margin = |&(numerator, denominator): &(Cost, Cost)| {
        numerator as f64 / denominator as f64 <= least.midpoint(needed)
    };
    [1, 10, 100, 10_000].into_iter().map(round).find(has_margin).unwrap_or(round(1_000_000))
}
