//! Tells whether the constant that some bounds need settles as usages grow.

use super::{FOLLOW_LEVEL, scale};

/// A constant that grows by this factor from level to level is taken for a power of *n*. With √*n*
/// the factor is 2.
pub(super) const POWER_FACTOR: f64 = 1.5;
/// A rise of no more than this share of the last constant is taken for chance.
const NEGLIGIBLE_RISE: f64 = 0.025;

/// What a curve must exceed so as not to settle. The *late* rise is that over the last two levels,
/// and the *early* rise that over the two before.
struct Thresholds {
    /// With fewer than five levels: the last rise, as a share of the last constant.
    last_rise: f64,
    /// The late rise, as a share of the last constant at [`FOLLOW_LEVEL`].
    late_rise: f64,
    /// The late rise, as a share of the early one. For a logarithm they are equal.
    steadiness: f64,
}

const FOR_CONSTANT_BOUNDS: Thresholds =
    Thresholds { last_rise: 0.05, late_rise: 0.1, steadiness: 0.5 };
/// These are higher, because a cost that keeps a growing bound may approach its constant as slowly
/// as 1 − 1 / log *n*.
const FOR_GROWING_BOUNDS: Thresholds =
    Thresholds { last_rise: 0.09, late_rise: 0.2, steadiness: 0.65 };

/// What constants at successive levels do. Each level is four times as large as the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Trend {
    Settles,
    /// It rises by about as much at each level, as a logarithm does, or by ever more. If the rise
    /// is `slight`, the cost may yet be bounded, with larger usages only meeting rarer cases.
    Rises {
        slight: bool,
    },
    /// It rises as a power of the scale does.
    RisesAsPower,
    /// More levels are needed.
    Unclear,
}

impl Trend {
    /// The constants never fall. `bound_grows` says that some bound is not O(1).
    pub fn of(constants: &[f64], bound_grows: bool) -> Trend {
        let [.., before, previous, last] = *constants else { return Trend::Unclear };
        if last >= POWER_FACTOR * previous && previous >= POWER_FACTOR * before && before > 0.0 {
            return Trend::RisesAsPower;
        }
        let thresholds = if bound_grows { FOR_GROWING_BOUNDS } else { FOR_CONSTANT_BOUNDS };
        let Some(&[first, second, ..]) = constants.last_chunk::<5>() else {
            let is_flat = last - previous <= thresholds.last_rise * last;
            return if is_flat { Trend::Settles } else { Trend::Unclear };
        };
        let rises = [second - first, before - second, previous - before, last - previous];
        let (early, late) = (before - first, last - before);
        // The late share of a logarithm falls as 1 / log n, so the threshold does too.
        let least = thresholds.late_rise * f64::from(scale(FOLLOW_LEVEL).ilog2())
            / f64::from(scale(constants.len() - 1).ilog2());
        if late <= least * last || late < thresholds.steadiness * early {
            return Trend::Settles;
        }
        let is_negligible = |rise: f64| rise <= NEGLIGIBLE_RISE * last;
        let has_paused = is_negligible(rises[3]);
        // A logarithm rises at nearly every level, and not in one late jump.
        let rising_levels = rises.iter().filter(|&&rise| !is_negligible(rise)).count();
        let is_steady = rising_levels >= 3 && first > 0.0 && late <= 3.0 * early;
        // A power of n that is added to a large fixed cost shows in rises that keep doubling.
        let accelerates =
            rises[1] > 0.0 && rises[2] >= 2.0 * rises[1] && rises[3] >= 2.0 * rises[2];
        if is_steady || accelerates {
            Trend::Rises { slight: late < 2.0 * least * last || has_paused }
        } else if has_paused {
            Trend::Settles
        } else {
            Trend::Unclear
        }
    }

    /// Whether an [unclear](Trend::Unclear) curve that cannot be followed rises too much to pass:
    /// it has just doubled, or it rose by a good share and then by about as much again.
    pub fn is_suspect(constants: &[f64]) -> bool {
        let [.., before, previous, last] = *constants else { return false };
        let (early, late) = (previous - before, last - previous);
        let has_doubled = late >= 0.5 * last && previous > 0.0;
        let keeps_rising = early >= 0.15 * last && late >= 0.9 * early;
        has_doubled || keeps_rising
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn trend(bound_grows: bool, curve: fn(f64) -> f64) -> Trend {
        let constants: Vec<_> =
            (0..=FOLLOW_LEVEL).map(|level| curve(scale(level) as f64)).collect();
        Trend::of(&constants, bound_grows)
    }

    #[test]
    fn bounded_costs_settle() {
        assert_eq!(trend(false, |_| 7.0), Trend::Settles);
        assert_eq!(trend(false, |n| 30.0 - 60.0 / n.sqrt()), Trend::Settles);
        assert_eq!(trend(false, |n| n.min(400.0)), Trend::Settles);
        assert_eq!(trend(false, |n| if n > 1e3 { 9.0 } else { 5.0 }), Trend::Settles);
        assert_eq!(trend(true, |n| (n.log2() - 2.9) / n.log2()), Trend::Settles);
    }

    #[test]
    fn growing_costs_rise() {
        assert_eq!(trend(false, |n| 4.0 + 3.0 * n.log2()), Trend::Rises { slight: false });
        assert_eq!(trend(false, |n| 20.0 + n.log2()), Trend::Rises { slight: true });
        assert_eq!(trend(false, |n| n.log(3.0).floor()), Trend::Rises { slight: false });
        assert_eq!(trend(false, |n| 3000.0 + n / 2.0), Trend::Rises { slight: false });
        assert_eq!(trend(false, f64::sqrt), Trend::RisesAsPower);
        assert_eq!(trend(true, |n| n / n.log2()), Trend::RisesAsPower);
    }

    #[test]
    fn a_steady_rise_still_counts_at_the_highest_level() {
        let constants = [8.1, 13.8, 18.5, 22.8, 26.1, 29.6, 33.1, 36.6];
        assert!(matches!(Trend::of(&constants, true), Trend::Rises { .. }));
    }

    #[test]
    fn a_late_jump_or_a_late_pause_needs_more_levels() {
        assert_eq!(trend(false, |n| n.min(1000.0)), Trend::Rises { slight: true });
        assert_eq!(trend(false, |n| if n > 5e3 { 90.0 } else { 5.0 }), Trend::Unclear);
        assert_eq!(Trend::of(&[3.0, 4.0, 5.0], false), Trend::Unclear);
    }
}
