//! What a report shows of the evidence: costs, and the constants that bounds need.

use super::classify::Point;
use super::evidence::Evidence;
use super::judge::{Question, Suspect};
use super::scale::Scale;
use super::series::Series;
use crate::Model;
use crate::lower::Clause;

/// Smaller sizes are not shown.
const FIRST_SHOWN_LEVEL: usize = 4;

/// At one level of a series: the mean or the greatest cost of a call, and what it is allowed.
#[derive(Clone, Copy)]
pub(crate) struct Row {
    pub n: usize,
    pub cost: f64,
    pub allowed: f64,
    pub(super) level: usize,
}

impl Row {
    pub fn constant(&self) -> f64 {
        self.cost / self.allowed.max(f64::MIN_POSITIVE)
    }
}

impl Evidence<'_> {
    fn rows_of(&self, series: &Series, question: Question) -> Vec<Row> {
        let scale = Scale::new(self.measurer.setup.options.max_size);
        let allowed = series.allowed(|it| question.bounds[it]).unwrap_or_default();
        let row = |(level, (total, allowed)): (usize, (&Point, Point))| Row {
            n: scale.n(level),
            cost: total.count,
            allowed: allowed.count,
            level,
        };
        let levels = series.samples.iter().map(|it| it.level);
        let rows = levels.zip(series.totals(question.operation).iter().zip(allowed)).map(row);
        rows.filter(|it| it.level >= FIRST_SHOWN_LEVEL.min(series.samples.len() / 3)).collect()
    }

    /// The operation's costs along the plan of a suspect.
    pub fn rows(&self, suspect: Suspect, question: Question) -> Vec<Row> {
        self.rows_of(self.series(suspect), question)
    }

    /// At each level, the row that needs the greatest constant up to there, among all plans.
    pub fn highest_rows(&self, question: Question) -> Vec<Row> {
        let is_amortised =
            question.clause == Clause::Costs && self.measurer.setup.claim.model == Model::Real;
        let all = self.entries.iter().flat_map(|it| &it.track.series);
        let all = all.filter(|it| self.bears_on(it, question, is_amortised));
        let mut rows: Vec<_> = all.flat_map(|it| self.rows_of(it, question)).collect();
        rows.retain(|it| it.level >= FIRST_SHOWN_LEVEL.min(self.top));
        rows.sort_by_key(|it| it.level);
        let mut highest: Option<Row> = None;
        let by_level = rows.chunk_by(|a, b| a.level == b.level).filter_map(|rows| {
            highest = rows
                .iter()
                .copied()
                .chain(highest)
                .max_by(|a, b| a.constant().total_cmp(&b.constant()));
            highest.map(|it| Row { n: rows[0].n, level: rows[0].level, ..it })
        });
        by_level.collect()
    }

    /// For lengths of usage that double, the least constant for all the `O`s of a clause together.
    pub fn constants(&self, clause: Clause) -> Vec<(usize, f64)> {
        let (mut needed, scale) = (Vec::new(), Scale::new(self.measurer.setup.options.max_size));
        for series in self.entries.iter().flat_map(|it| &it.track.series) {
            needed.resize(needed.len().max(series.constants.len()), 0.0_f64);
            needed
                .iter_mut()
                .zip(&series.constants)
                .for_each(|(it, more)| *it = it.max(more[clause as usize]));
        }
        let top = self.entries.iter().filter_map(|it| it.track.level()).max().unwrap_or(0);
        let up_to = |level: usize| needed.iter().take(level + 1).copied().fold(0.0, f64::max);
        (FIRST_SHOWN_LEVEL..=top).map(|level| (scale.n(level), up_to(level))).collect()
    }

    /// The operations that a suspect's samples call.
    pub fn payers(&self, suspect: Suspect) -> Vec<usize> {
        self.series(suspect).operations()
    }

    /// If a suspect rises on versions that stay small: the size of the largest.
    pub fn fixed_size(&self, suspect: Suspect) -> Option<i64> {
        self.series(suspect).fixed_size()
    }

    /// The size or the length at which a suspect's curve ends.
    pub fn end_of(&self, suspect: Suspect) -> usize {
        self.end(&self.entries[suspect.entry].track)
    }
}
