//! Names the growth of a curve. It reads only the differences between points, which no added
//! constant changes.
//!
//! A curve's *slope* against a growth g is its rise over the rise of g. It outgrows g if that slope
//! keeps increasing, and it outgrows a constant if its slope against log n does not die away.

use std::fmt;

/// A rise of fewer calls over three doublings is no rise. A rare site's mean wanders by less.
const LEAST_RISE: f64 = 0.5;
/// A slope below this share of an earlier one is dying away.
const DYING: f64 = 0.5;
/// In an even sequence, each member is at least this share of the others.
const EVEN: f64 = 0.75;
/// A slope this many times all earlier ones belongs to a faster growth. Over six doublings, that of
/// n log n against n grows by 1.6.
const FASTER: f64 = 1.5;
/// This factor is enough for a slope that has increased evenly through ten doublings.
const SLIGHTLY_FASTER: f64 = 1.05;
/// The calls by which a faster growth must be ahead. The greatest cost over random keys creeps by less.
const MARGIN: f64 = 12.0;
/// The factor by which the size of a record may miss the place where it is expected.
const SLACK: f64 = 1.2;
/// Slopes are compared over this many doublings. Before them, small versions have ways of their own.
const HISTORY: i32 = 12;

/// How a cost grows with *n*.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum GrowthRate {
    /// O(1).
    Constant,
    /// O(log *n*).
    Logarithmic,
    /// O(log² *n*).
    SquaredLogarithmic,
    /// O(√*n*).
    SquareRoot,
    /// O(*n*).
    Linear,
    /// O(*n* log *n*).
    Linearithmic,
    /// O(*n*²).
    Quadratic,
    /// Not even O(*n*²).
    Worse,
}

/// The least and the greatest growth that a curve may have.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Bracket {
    pub least: GrowthRate,
    pub greatest: GrowthRate,
}

/// The greatest count within one doubling, at the size where it occurred.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Point {
    pub n: f64,
    pub count: f64,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Answer {
    No,
    Maybe,
    Yes,
}

/// Between two records, against some growth.
#[derive(Clone, Copy)]
struct Interval {
    rise: f64,
    /// The rise of the growth.
    run: f64,
}

/// `points` are in the order of their sizes, and `end` is the size up to which they were looked for.
pub(crate) fn classify(points: &[Point], end: f64) -> Bracket {
    // What only the smallest versions cost must not hide a later rise.
    let points = &points[points.windows(2).take_while(|it| it[1].count < it[0].count).count()..];
    let mut records: Vec<Point> = Vec::new();
    for &point in points {
        if records.last().is_none_or(|last| point.count > last.count && point.n > last.n) {
            records.push(point);
        }
    }
    let mut bracket = Bracket::exactly(GrowthRate::Constant);
    if !is_still_rising(&records, end) {
        return bracket;
    }
    let dip = deepest_late_dip(points, end);
    let rises = outgrows_constant(&records, dip);
    for (growth, next) in GrowthRate::ALL.into_iter().zip(GrowthRate::ALL.into_iter().skip(1)) {
        let answer = match growth {
            GrowthRate::Constant => rises,
            _ => outgrows(&records, growth, dip),
        };
        match answer {
            Answer::Yes => bracket = Bracket::exactly(next),
            Answer::Maybe if bracket.greatest > GrowthRate::Constant || rises > Answer::No => {
                bracket.greatest = next;
            }
            _ => {}
        }
    }
    bracket
}

/// The growth of a bound, which has no noise and may have any scale. In doubt it is the greater.
pub(crate) fn classify_bound(points: &[Point]) -> GrowthRate {
    const MAGNIFIED: f64 = 64.0;
    let mut highest = 0.0;
    let envelope = points.iter().map(|&Point { n, count }| {
        highest = (MAGNIFIED * count).max(highest);
        Point { n, count: highest }
    });
    let envelope: Vec<_> = envelope.collect();
    let Some(last) = envelope.last() else { return GrowthRate::Constant };
    // A step on the smallest versions is no growth.
    let earlier = envelope
        .iter()
        .rfind(|it| it.n * last.n.sqrt().min(64.0) <= last.n)
        .unwrap_or(&envelope[0]);
    let least = match last.count - earlier.count {
        rise if rise >= MARGIN * DYING => GrowthRate::Logarithmic,
        _ => GrowthRate::Constant,
    };
    classify(&envelope, last.n).greatest.max(least)
}

/// Whether a count has kept in proportion to an allowance that grows like a power of n. Where sizes
/// wander, the two are noisy and may get different names although they rise together.
pub(crate) fn keeps_in_proportion(counts: &[Point], allowed: &[Point]) -> bool {
    let Some(start) = counts.len().checked_sub(7).filter(|_| counts.len() == allowed.len()) else {
        return false;
    };
    let peak = |points: &[Point], at: usize| {
        points[..=at].iter().map(|it| it.count).fold(f64::MIN_POSITIVE, f64::max)
    };
    let (ratio, last) = (|at| peak(counts, at) / peak(allowed, at), start + 6);
    let rise = |points, from| peak(points, from + 3) - peak(points, from);
    let slope = |from| rise(counts, from) / rise(allowed, from);
    peak(allowed, last) >= FASTER.powi(3) * peak(allowed, start)
        && ((start..=start + 3).any(|at| ratio(last) <= ratio(at))
            || slope(start + 3) <= SLIGHTLY_FASTER * slope(start))
}

/// Whether the curve has risen twice, and the next record is not overdue.
fn is_still_rising(records: &[Point], end: f64) -> bool {
    let [_, later @ ..] = records else { return false };
    let gaps = later.windows(2).rev().take(3).map(|it| it[1].n / it[0].n);
    later.len() >= 2 && end / later[later.len() - 1].n <= SLACK * gaps.fold(2.0, f64::max)
}

/// How far a point of the last six doublings lies below an earlier one.
fn deepest_late_dip(points: &[Point], end: f64) -> f64 {
    let (mut highest, mut deepest) = (0.0_f64, 0.0_f64);
    for point in points {
        highest = highest.max(point.count);
        if point.n * 64.0 > end {
            deepest = deepest.max(highest - point.count);
        }
    }
    deepest
}

/// The intervals between records that are at least `width` doublings apart, the latest first.
fn intervals(records: &[Point], width: i32, growth: GrowthRate) -> Vec<Interval> {
    let (mut later, mut all) = (records[records.len() - 1], Vec::new());
    let oldest = later.n / 2f64.powi(HISTORY);
    for &record in records.iter().rev() {
        if record.n * 2f64.powi(width) <= later.n * SLACK && later.n > oldest {
            let run = growth.at(later.n) - growth.at(record.n);
            all.push(Interval { rise: later.count - record.count, run });
            later = record;
        }
    }
    all
}

fn outgrows_constant(records: &[Point], dip: f64) -> Answer {
    let [narrow, wide] = [1, 3].map(|width| intervals(records, width, GrowthRate::Logarithmic));
    let rise = |intervals: &[Interval]| intervals.iter().map(|it| it.rise).sum::<f64>();
    let keep_rising = |intervals: &[Interval], count, share: f64| {
        intervals.get(..count).is_some_and(|latest: &[Interval]| {
            let keeps_up = |at: usize| latest[at].slope() >= share * steepest(&latest[at..]);
            latest.iter().all(|it| it.rise >= LEAST_RISE) && (0..count).all(keeps_up)
        })
    };
    let is_even = narrow.get(..6).is_some_and(|latest| {
        rise(latest) >= LEAST_RISE && latest.iter().all(|it| it.slope() >= EVEN * steepest(latest))
    });
    let has_just_begun = keep_rising(&narrow, 2, EVEN) && narrow[0].run <= 2.0;
    let wanders = dip >= DYING * rise(&wide[..wide.len().min(2)]);
    match (is_even || keep_rising(&wide, 3, DYING), wanders) {
        (true, false) => Answer::Yes,
        (true, true) => Answer::Maybe,
        (false, false) if has_just_begun || keep_rising(&wide, 2, DYING) => Answer::Maybe,
        (false, _) => Answer::No,
    }
}

fn outgrows(records: &[Point], growth: GrowthRate, dip: f64) -> Answer {
    let answer = |width| {
        let all = intervals(records, width, growth);
        let [last, before, earlier @ ..] = &all[..] else { return Answer::No };
        // The calls by which the last interval is ahead of the steepest of some others.
        let lead = |others: &[Interval]| last.rise - steepest(others) * last.run;
        let is_ahead = |others: &[Interval], factor: f64| {
            last.slope() >= factor * steepest(others) && lead(others) >= MARGIN
        };
        let gains: Vec<_> = all.windows(2).map(|it| it[0].slope() - it[1].slope()).collect();
        // A count that is rounded to whole calls may be one short.
        let keep_gaining = |count| {
            let keeps_up = |at: usize| gains[at] + 1.0 / all[at].run >= EVEN * gains[at + 1];
            gains.get(..count).is_some_and(|latest: &[f64]| latest.iter().all(|&it| it > 0.0))
                && (0..count - 1).all(keeps_up)
        };
        // The peaks of a cost that wanders can look a little faster than they are.
        let factor = if dip >= DYING * lead(earlier) { FASTER.powi(3) } else { FASTER };
        let is_steep = keep_gaining(2)
            && before.slope() >= factor.cbrt() * earlier[0].slope()
            && is_ahead(earlier, factor);
        let is_smooth = width == 2
            && keep_gaining(4)
            && last.slope() >= SLIGHTLY_FASTER * earlier[0].slope()
            && lead(&all[4..]) >= MARGIN * DYING;
        match is_steep || is_smooth {
            true => Answer::Yes,
            false if width < 3 && is_ahead(&all[1..], FASTER * FASTER) => Answer::Maybe,
            false => Answer::No,
        }
    };
    (1..=3).map(answer).max().unwrap_or(Answer::No)
}

fn steepest(intervals: &[Interval]) -> f64 {
    intervals.iter().map(Interval::slope).fold(0.0, f64::max)
}

impl Interval {
    fn slope(&self) -> f64 {
        self.rise / self.run
    }
}

impl Bracket {
    pub fn exactly(growth: GrowthRate) -> Bracket {
        Bracket { least: growth, greatest: growth }
    }

    /// The growth, if there is only one that it may be.
    pub fn exact(self) -> Option<GrowthRate> {
        (self.least == self.greatest).then_some(self.least)
    }
}

impl GrowthRate {
    /// From the least.
    pub(crate) const ALL: [GrowthRate; 8] = {
        use GrowthRate::*;
        [
            Constant,
            Logarithmic,
            SquaredLogarithmic,
            SquareRoot,
            Linear,
            Linearithmic,
            Quadratic,
            Worse,
        ]
    };

    /// The next above it, if there is one.
    pub(crate) fn next(self) -> GrowthRate {
        GrowthRate::ALL.get(self as usize + 1).copied().unwrap_or(self)
    }

    /// The value of a function with this growth.
    pub(super) fn at(self, n: f64) -> f64 {
        self.at_with(n, n.log2())
    }

    #[inline(always)]
    pub(super) fn at_with(self, n: f64, logarithm: f64) -> f64 {
        match self {
            GrowthRate::Constant => 1.0,
            GrowthRate::Logarithmic => logarithm,
            GrowthRate::SquaredLogarithmic => logarithm * logarithm,
            GrowthRate::SquareRoot => n.sqrt(),
            GrowthRate::Linear => n,
            GrowthRate::Linearithmic => n * logarithm,
            GrowthRate::Quadratic => n * n,
            GrowthRate::Worse => n * n * n,
        }
    }
}

impl fmt::Display for GrowthRate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            GrowthRate::Constant => "O(1)",
            GrowthRate::Logarithmic => "O(log n)",
            GrowthRate::SquaredLogarithmic => "O(log² n)",
            GrowthRate::SquareRoot => "O(√n)",
            GrowthRate::Linear => "O(n)",
            GrowthRate::Linearithmic => "O(n log n)",
            GrowthRate::Quadratic => "O(n²)",
            GrowthRate::Worse => "worse",
        })
    }
}

#[cfg(test)]
#[path = "classify_tests.rs"]
mod tests;
