//! The samples of one kind along one plan, and the curves that they make.

use super::classify::{Bracket, GrowthRate, Point, classify, classify_bound};
use super::sample::{Basis, Sample, Site};
use super::scale::RISE_LEVELS;
use crate::lower::{Claim, Clause};

/// What the samples of a series are of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Measure {
    /// One call's cost (as `worst`), depth or retained nodes. It `is_repeatable` if it ran no thunk
    /// and changed no cell, so that it costs the same each time. Calls on small versions are kept
    /// apart, since a bound allows them less.
    Call { operation: usize, clause: Clause, is_repeatable: bool, is_small: bool },
    /// The mean over a whole usage.
    Total,
    /// The mean over a fill and the first √n turns after it. Those may force much that the fill has
    /// delayed, while they have earned next to nothing.
    Opening,
    /// The mean over the second run of a stretch that ends in this operation. Its `width` is 1, 2 or
    /// more.
    Stretch { operation: usize, width: usize, is_small: bool },
    /// The mean over the laps of a cycle, once it has used up what was saved before it.
    Cycle,
}

#[derive(Clone, Debug)]
pub(super) struct Series {
    pub measure: Measure,
    /// Whether none of its usages takes a version twice.
    pub is_sequential: bool,
    /// By rising level. Once it is [finished](Self::finish), their peaks are in `curves`.
    pub samples: Vec<Sample>,
    pub curves: Vec<SiteCurve>,
    /// For each clause, the greatest ratio of a measure to its claimed bound. Here the level is
    /// that of a usage's length, without what it repeats.
    pub constants: Vec<[f64; Clause::ALL.len()]>,
}

/// One site's counts.
#[derive(Clone, Debug)]
pub(super) struct SiteCurve {
    pub site: Site,
    /// One for each sample.
    pub points: Vec<Point>,
    pub growth: Bracket,
    /// By how much its peak rose over the last few levels.
    pub rise: f64,
    /// Whether it [leads](super::leaders) the curves of its site.
    pub leads: bool,
}

impl Series {
    pub fn new(measure: Measure) -> Series {
        let (samples, curves, constants) = Default::default();
        Series { measure, is_sequential: true, samples, curves, constants }
    }

    #[inline]
    pub fn sample(&mut self, level: usize, n: usize) -> &mut Sample {
        if self.samples.last().is_none_or(|last| last.level != level) {
            let (peaks, allowances) = Default::default();
            self.samples.push(Sample { level, n, peaks, allowances });
        }
        let last = self.samples.last_mut().expect("it has just been added");
        last.n = last.n.max(n);
        last
    }

    #[inline]
    pub fn need(&mut self, level: usize, clause: Clause, measure: f64, claimed: f64) {
        if claimed > 0.0 {
            self.constants.resize(self.constants.len().max(level + 1), Default::default());
            let constant = &mut self.constants[level][clause as usize];
            *constant = constant.max(measure / claimed);
        }
    }

    /// Ends the series with the last level that was measured whole, whose n is `end`.
    pub fn finish(&mut self, level: usize, end: usize, is_classified: bool) {
        self.samples.retain(|sample| sample.level <= level);
        let mut sites: Vec<Site> =
            self.samples.iter().flat_map(|sample| sample.peaks.keys().copied()).collect();
        sites.sort_unstable();
        sites.dedup();
        let curve = |site| {
            let point = |sample: &Sample| {
                let nothing = Point { n: sample.n.max(1) as f64, count: 0.0 };
                sample.peaks.get(&site).copied().unwrap_or(nothing)
            };
            let points: Vec<_> = self.samples.iter().map(point).collect();
            let peak = |points: &[Point]| points.iter().map(|it| it.count).fold(0.0, f64::max);
            let earlier = self.samples.partition_point(|it| it.level + RISE_LEVELS <= level);
            let rise = peak(&points[earlier..]) - peak(&points[earlier.saturating_sub(2)..earlier]);
            let growth = match is_classified {
                true => classify(&points, end as f64),
                false => Bracket::exactly(GrowthRate::Constant),
            };
            SiteCurve { site, points, growth, rise, leads: false }
        };
        self.curves = sites.into_iter().map(curve).collect();
        self.samples.iter_mut().for_each(|sample| sample.peaks = Default::default());
    }

    /// The operations that its samples call.
    pub fn operations(&self) -> Vec<usize> {
        let calls = self.samples.iter().flat_map(|sample| &sample.allowances);
        let mut all: Vec<_> = calls.map(|(operation, _)| *operation).collect();
        all.sort_unstable();
        all.dedup();
        all
    }

    /// The curves of single sites.
    pub fn sites(&self) -> impl Iterator<Item = (usize, &SiteCurve)> {
        self.curves.iter().enumerate().filter(|(_, curve)| curve.site.place != Site::ALL)
    }

    /// For each sample, an operation's count at all sites together.
    pub fn totals(&self, operation: usize) -> &[Point] {
        let total = self.curves.iter().find(|curve| curve.site == Site::total(operation));
        total.map_or(&[], |curve| &curve.points)
    }

    /// For each sample, what its calls are allowed, unless one of them has no bound.
    pub fn allowed(&self, basis: impl Fn(usize) -> Option<Basis>) -> Option<Vec<Point>> {
        let point = |it: &Sample| Some(Point { n: it.n.max(1) as f64, count: it.allowed(&basis)? });
        self.samples.iter().map(point).collect()
    }

    pub fn allowed_growth(&self, basis: impl Fn(usize) -> Option<Basis>) -> GrowthRate {
        self.allowed(basis).map_or(GrowthRate::Worse, |points| classify_bound(&points))
    }

    /// Whether it bears on an amortised bound; if so, whether it needs no version to be used twice.
    /// A call that costs the same each time is a stretch of its own.
    pub fn amortises(&self, claim: &Claim) -> Option<bool> {
        match self.measure {
            Measure::Call { operation, is_repeatable, .. } => {
                let is_query = claim.operations[operation].is_query;
                let may_repeat = is_repeatable && (is_query || !claim.sequential);
                may_repeat.then_some(self.is_sequential && is_query)
            }
            _ => Some(self.is_sequential),
        }
    }

    /// The greatest size that its versions have had, if that has stopped rising.
    pub fn fixed_size(&self) -> Option<i64> {
        let sizes = self.allowed(|_| Some(Basis::Growth(GrowthRate::Linear)))?;
        let greatest = |points: &[Point]| points.iter().map(|it| it.count).fold(0.0, f64::max);
        let (earlier, all) = (&sizes[..sizes.len().checked_sub(RISE_LEVELS)?], greatest(&sizes));
        (all <= greatest(earlier) + 1.0).then_some(all.ceil() as i64 - 2)
    }
}
