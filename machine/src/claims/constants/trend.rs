//! Tells a constant that keeps rising from one that settles. A false alarm is the worst result, so
//! each test for rising asks for a shape that luck and slow convergence do not give.

use super::Trend;
use crate::claims::Order;
use crate::claims::runner::{MIN_LEVEL, Ratios, Sample};

/// Growth like a power of n is believed from this level on. Below it, it may be a buffer filling.
const MIN_LEVEL_FOR_POWER: usize = 10;
/// From this level on, three doublings of it are enough, so that it may begin at a large size.
const MIN_LEVEL_FOR_LATE_POWER: usize = 16;
/// A curve too short to have a shape is flat if its last three samples rise by no more than this.
const MAX_FLAT_GROWTH: f64 = 1.04;
/// A logarithm's rises are all equal, and those of a curve that converges shrink. A rise keeps up
/// with an earlier one if it is at least this share of it.
const MIN_STEADY_SHARE: f64 = 0.45;
/// To pass for a smooth logarithm, the last rise must be this share of the one before.
const MIN_LOGARITHM_SHARE: f64 = 0.62;

/// The best sample at each level up to `top`, from the first level that has one.
pub(super) fn samples(ratios: &Ratios, slot: usize, top: usize) -> Vec<Sample> {
    let all = (MIN_LEVEL..=top).map(|level| *ratios.best(slot, level));
    all.skip_while(|sample| sample.constant == 0.0).collect()
}

/// The last sample and three before it, `gap` levels apart.
fn spaced(samples: &[Sample], gap: usize) -> Option<[Sample; 4]> {
    let first = samples.len().checked_sub(3 * gap + 1)?;
    Some(std::array::from_fn(|at| samples[first + at * gap]))
}

fn rises(values: [f64; 4]) -> [f64; 3] {
    std::array::from_fn(|at| values[at + 1] - values[at])
}

/// Most tests look at the three rises between four evenly spaced samples. In this order, a curve
/// 1. rises, if those grow like a power;
/// 2. rises, if it has made [equal jumps](even_jumps) over nine doublings, and is unclear with fewer;
/// 3. settles, if it has stopped, or its bound grows as fast as the cost;
/// 4. rises, if the rises stay equal like a logarithm's over nine doublings;
/// 5. is unclear, if it still climbs too much to pass;
/// 6. and otherwise settles.
///
/// `top` is the level of the last sample.
pub(super) fn trend(samples: &[Sample], top: usize) -> Trend {
    let gap = (samples.len().saturating_sub(1) / 3).min(4);
    let Some(points) = spaced(samples, gap).filter(|_| gap >= 2) else {
        let is_flat =
            |[first, _, last]: &[Sample; 3]| last.constant <= MAX_FLAT_GROWTH * first.constant;
        return if samples.last_chunk().is_some_and(is_flat) {
            Trend::Settles
        } else {
            Trend::Unclear
        };
    };
    for (least_top, gap) in [(MIN_LEVEL_FOR_POWER, 2), (MIN_LEVEL_FOR_LATE_POWER, 1)] {
        if let Some(points) = spaced(samples, gap).filter(|it| top >= least_top && is_power(it)) {
            return Trend::Rises(order(points, gap));
        }
    }
    let (jumps, doublings) = even_jumps(samples);
    if jumps >= 3 && !bound_grows(points) && !approaches_a_limit(points) {
        let is_long = jumps >= 4 && doublings >= 9;
        return if is_long { Trend::Rises(Order::Logarithmic) } else { Trend::Unclear };
    }
    let constants = points.map(|it| it.constant);
    let ([first, second, third], last) = (rises(constants), constants[3]);
    let latest = last - samples[samples.len() - 3].constant;
    // A logarithm rises by as much with each doubling, whatever constant is added to it.
    let is_steady =
        first > 0.0 && second > 0.0 && third >= MIN_STEADY_SHARE * second && third >= 0.01 * last;
    // Libraries often recurse up to some fixed depth, or buffer up to some fixed size.
    let has_hit_a_ceiling = latest <= 0.01 * last && (second > 4.0 * first || third > 3.0 * second);
    let has_stopped = gap >= 3 && last <= 1.005 * samples[samples.len() - 4].constant;
    let is_too_short_to_settle = is_steady && gap < 3 && latest > 0.0;
    let climbs_steeply = is_steady && third >= 0.12 * last;
    let has_just_jumped = latest > 0.0 && last >= 1.5 * constants[2];
    if has_hit_a_ceiling || has_stopped || is_steady && approaches_a_limit(points) {
        Trend::Settles
    } else if is_steady && is_logarithm(samples, gap) {
        // Fewer than nine doublings do not tell a logarithm from slow convergence.
        if gap >= 3 { Trend::Rises(order(points, gap)) } else { Trend::Unclear }
    } else if is_too_short_to_settle || climbs_steeply || has_just_jumped {
        Trend::Unclear
    } else {
        Trend::Settles
    }
}

/// The depth of a wide tree is a logarithm that jumps only at every few doublings. Counts the jumps at
/// the end of a curve that are equally high and evenly spaced, and the doublings from the first of
/// them to the last. There are none if the next jump is overdue.
fn even_jumps(samples: &[Sample]) -> (usize, usize) {
    let heights = samples.windows(2).map(|it| it[1].constant - it[0].constant);
    // The latest comes first, each with the number of levels that follow it.
    let jumps: Vec<_> = heights.rev().enumerate().filter(|(_, height)| *height > 0.0).collect();
    let [(since_last, height), (since_previous, _), ..] = jumps[..] else { return (0, 0) };
    let spacing = since_previous - since_last;
    // With a base that is no power of two, the spacing varies by one level.
    let is_even = |pair: &&[(usize, f64)]| {
        let distance = pair[1].0 - pair[0].0;
        distance >= 2 && distance.abs_diff(spacing) <= 1 && (pair[1].1 / height - 1.0).abs() < 0.02
    };
    let earlier = jumps.windows(2).take_while(is_even).count();
    if since_last > spacing { (0, 0) } else { (1 + earlier, jumps[earlier].0 - since_last) }
}

/// Bounds that only differ by chance, on versions that stay small, do not count as growing.
fn bound_grows(points: [Sample; 4]) -> bool {
    points.is_sorted_by(|a, b| a.bound < b.bound)
}

/// Whether the constant has doubled, and each rise is well above the one before.
fn is_power(points: &[Sample; 4]) -> bool {
    let constants = points.map(|it| it.constant);
    let [first, second, third] = rises(constants);
    first > 0.0
        && second >= 1.5 * first
        && third >= 1.5 * second
        && constants[3] >= 2.0 * constants[0]
}

/// Whether the rises keep up, and come from many levels and not from three lucky finds.
fn is_logarithm(samples: &[Sample], gap: usize) -> bool {
    let samples = &samples[samples.len() - 3 * gap - 1..];
    let [first, second, third] = rises(std::array::from_fn(|at| samples[at * gap].constant));
    let least = (first + second + third) / (3 * gap) as f64 / 4.0;
    let steps = samples.windows(2).filter(|it| it[1].constant - it[0].constant >= least).count();
    third >= MIN_LOGARITHM_SHARE * second
        && third >= MIN_STEADY_SHARE * first
        && second >= MIN_STEADY_SHARE * first.min(third)
        && 2 * steps >= 3 * gap
        && never_pauses(samples)
}

/// Whether every three doublings in a row rise by at least half their average. A bounded cost, for
/// which the search finds ever worse usages, levels off after each. A flat start is left out, since a
/// logarithm may at first hide below a constant.
fn never_pauses(samples: &[Sample]) -> bool {
    let flat = samples.windows(2).take_while(|it| it[0].constant == it[1].constant).count();
    let samples = &samples[flat.min(samples.len().saturating_sub(10))..];
    let rise = |part: &[Sample]| part[part.len() - 1].constant - part[0].constant;
    let average = 3.0 * rise(samples) / (samples.len() - 1) as f64;
    samples.windows(4).all(|part| rise(part) >= average / 2.0)
}

/// Whether the allowance grows like a logarithm, and the cost no faster. Their ratio may then rise
/// for a long time, as log n / (20 + log n) does, but not without limit.
fn approaches_a_limit(points: [Sample; 4]) -> bool {
    let [_, early, middle, late] = points;
    let least = if early.bound < middle.bound && middle.bound < late.bound { 1.01 } else { 1.1 };
    let bound_grows_slowly = (least..4.0).contains(&(late.bound / early.bound));
    let period_grows = early.period < middle.period && middle.period < late.period;
    let cost =
        |it: Sample| it.constant * it.bound * if period_grows { it.period as f64 } else { 1.0 };
    let [_, second, third] = rises(points.map(cost));
    (bound_grows_slowly || period_grows) && third < 1.2 * second
}

/// How the cost itself grows: the constant times its bound.
fn order(points: [Sample; 4], gap: usize) -> Order {
    let bound_grows = bound_grows(points);
    let points = points.map(|it| if bound_grows { it } else { Sample { bound: 1.0, ..it } });
    let [_, second, third] = rises(points.map(|it| it.constant * it.bound));
    let exponent = (third / second).log2() / gap as f64;
    let bound_exponent = (points[3].bound / points[1].bound).log2() / (2 * gap) as f64;
    match exponent {
        _ if bound_exponent > 0.75 => Order::Superlinear,
        1.3.. => Order::Superlinear,
        0.75.. => Order::Linear,
        ..0.25 if bound_exponent < 0.02 => Order::Logarithmic,
        _ => Order::Unclear,
    }
}

/// The size of the largest version, if a curve has risen through usages whose versions stay small.
pub(super) fn fixed_size(samples: &[Sample]) -> Option<i64> {
    let latest = samples.last_chunk::<5>()?;
    let largest = latest.iter().map(|it| it.largest).max()?;
    (largest <= 2 * latest[0].largest && largest <= (latest[4].length / 64) as i64)
        .then_some(largest)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `cost` and `bound` are functions of log₂ n.
    fn trend_of(cost: fn(f64) -> f64, bound: fn(f64) -> f64) -> Trend {
        let sample = |level: usize| {
            let (cost, bound) = (cost(level as f64), bound(level as f64));
            Sample { constant: cost / bound, bound, period: 1, length: 1 << level, largest: 0 }
        };
        trend(&(MIN_LEVEL..=16).map(sample).collect::<Vec<_>>(), 16)
    }

    #[test]
    fn growth_beyond_the_bound_rises() {
        let one = |_| 1.0;
        assert_eq!(trend_of(|log| 100.0 + log, one), Trend::Rises(Order::Logarithmic));
        assert_eq!(trend_of(|log| (log / 1.585).floor(), one), Trend::Rises(Order::Logarithmic));
        assert_eq!(trend_of(|log| log * log, |log| log), Trend::Rises(Order::Unclear));
        assert_eq!(trend_of(|log| (log / 2.0).exp2(), one), Trend::Rises(Order::Unclear));
        assert_eq!(trend_of(|log| 500.0 + log.exp2() / 4.0, one), Trend::Rises(Order::Linear));
        assert_eq!(trend_of(f64::exp2, |log| log), Trend::Rises(Order::Linear));
        assert_eq!(trend_of(|log| log * log.exp2(), f64::exp2), Trend::Rises(Order::Superlinear));
    }

    #[test]
    fn a_cost_that_begins_at_a_large_size_rises() {
        let late = |log: f64| if log > 12.0 { log.exp2() } else { 1.0 };
        assert_eq!(trend_of(late, |_| 1.0), Trend::Rises(Order::Linear));
    }

    #[test]
    fn the_depth_of_a_wide_tree_never_settles() {
        for (offset, overhead) in [(0.0, 3.0), (1.0, 6.0), (2.0, 40.0)] {
            let trend_at = |width: f64| {
                let depth = |level: usize| ((level as f64 + offset) / width.log2()).floor();
                let sample = |level| Sample {
                    constant: overhead + depth(level),
                    bound: 1.0,
                    ..Sample::default()
                };
                trend(&(MIN_LEVEL..=16).map(sample).collect::<Vec<_>>(), 16)
            };
            for width in [4.0, 5.0, 8.0] {
                assert_eq!(trend_at(width), Trend::Rises(Order::Logarithmic), "{width}");
            }
            assert_eq!(trend_at(16.0), Trend::Unclear);
        }
    }

    #[test]
    fn slow_convergence_buffers_and_lucky_finds_settle() {
        let one = |_| 1.0;
        assert_eq!(trend_of(|log| 9.0 - 30.0 / (log / 2.0).exp2(), one), Trend::Settles);
        assert_eq!(trend_of(|log| log, |log| 100.0 + log), Trend::Settles);
        assert_eq!(trend_of(|log| 3.0 * log - 11.0, |log| log), Trend::Settles);
        assert_eq!(trend_of(|log| log.exp2().min(1000.0), one), Trend::Settles);
        assert_eq!(trend_of(|log| log.exp2().min(10_000.0), one), Trend::Settles);
        assert_eq!(trend_of(|log| if log > 14.0 { 12.0 } else { 10.0 }, one), Trend::Settles);
    }

    /// The catenable list's `tail`, for which the search finds a worse cycle every few doublings.
    #[test]
    fn a_few_better_finds_are_no_logarithm() {
        const FOUND: [f64; 13] = [5.5, 6.7, 6.7, 7.0, 7.0, 7.5, 7.5, 7.5, 7.5, 8.3, 8.3, 8.3, 8.3];
        assert_eq!(trend_of(|log| FOUND[log as usize - MIN_LEVEL], |_| 1.0), Trend::Settles);
        let later = |log: f64| if log == 13.0 { 7.5 } else { FOUND[log as usize - MIN_LEVEL] };
        assert_eq!(trend_of(later, |_| 1.0), Trend::Settles);
    }

    /// The finger tree's `init` and `tail`, on two seeds.
    #[test]
    fn rises_with_a_pause_between_them_are_no_logarithm() {
        const INIT: [f64; 13] =
            [667., 667., 778., 778., 778., 800., 800., 800., 833., 842., 907., 912., 926.];
        const TAIL: [f64; 13] =
            [667., 667., 778., 778., 778., 778., 778., 803., 843., 869., 883., 892., 897.];
        assert_eq!(trend_of(|log| INIT[log as usize - MIN_LEVEL], |_| 1.0), Trend::Settles);
        assert_eq!(trend_of(|log| TAIL[log as usize - MIN_LEVEL], |_| 1.0), Trend::Settles);
        assert_eq!(trend_of(|log| log.max(7.0), |_| 1.0), Trend::Rises(Order::Logarithmic));
    }

    #[test]
    fn a_short_curve_that_still_climbs_is_unclear() {
        let sample = |constant| Sample { constant, bound: 1.0, period: 1, length: 1, largest: 0 };
        let samples = [6.0, 7.0, 8.0, 9.0, 10.0, 11.0, 11.0].map(sample);
        assert_eq!(trend(&samples, 10), Trend::Unclear);
    }

    #[test]
    fn a_late_jump_and_a_few_even_steps_are_unclear() {
        assert_eq!(trend_of(|log| if log > 15.0 { 99.0 } else { 1.0 }, |_| 1.0), Trend::Unclear);
        assert_eq!(trend_of(|log| (log / 5.0).floor() + 1.0, |_| 1.0), Trend::Unclear);
    }
}
