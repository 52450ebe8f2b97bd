//! Tells whether the constant that some bounds need settles as usages grow.

use super::{FOLLOWED, scale};

/// What constants at successive levels do. Each level is four times as large as the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Trend {
    Settles,
    /// It rises by about as much at each level, as a logarithm does. If it is `slight`, rare cases
    /// of a bounded cost may still explain that.
    Rises {
        slight: bool,
    },
    /// It rises as a power of the scale does.
    Soars,
    /// More levels are needed.
    Open,
}

impl Trend {
    /// The constants never fall. `is_quotient` says that some bound grows: a cost that keeps such a
    /// bound may approach its constant as slowly as 1 − 1 / log *n*, so more of a rise is needed.
    pub fn of(constants: &[f64], is_quotient: bool) -> Trend {
        let [.., before, previous, last] = *constants else { return Trend::Open };
        if last >= 1.5 * previous && previous >= 1.5 * before && before > 0.0 {
            return Trend::Soars;
        }
        let Some(&[first, second, ..]) = constants.last_chunk::<5>() else {
            let least = if is_quotient { 0.09 } else { 0.05 };
            return if last - previous <= least * last { Trend::Settles } else { Trend::Open };
        };
        let rises = [second - first, before - second, previous - before, last - previous];
        let (early, late) = (before - first, last - before);
        let (least, steadiness) = if is_quotient { (0.2, 0.65) } else { (0.1, 0.5) };
        // Even a logarithm's share of late rise falls from level to level.
        let least = least * f64::from(scale(FOLLOWED).ilog2())
            / f64::from(scale(constants.len() - 1).ilog2());
        let steps = rises.iter().filter(|&&rise| rise > 0.025 * last).count();
        let accelerates =
            rises[1] > 0.0 && rises[2] >= 2.0 * rises[1] && rises[3] >= 2.0 * rises[2];
        if late <= least * last || late < steadiness * early {
            Trend::Settles
        } else if accelerates || steps >= 3 && first > 0.0 && late <= 3.0 * early {
            Trend::Rises { slight: late < 2.0 * least * last || rises[3] <= 0.025 * last }
        } else if rises[3] <= 0.025 * last {
            Trend::Settles
        } else {
            Trend::Open
        }
    }

    /// Whether an [open](Trend::Open) curve that cannot be followed rises too much to pass.
    pub fn is_suspect(constants: &[f64]) -> bool {
        let [.., before, previous, last] = *constants else { return false };
        let (early, late) = (previous - before, last - previous);
        late >= 0.5 * last && previous > 0.0 || early >= 0.15 * last && late >= 0.9 * early
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn trend(is_quotient: bool, curve: fn(f64) -> f64) -> Trend {
        let constants: Vec<_> = (0..=FOLLOWED).map(|level| curve(scale(level) as f64)).collect();
        Trend::of(&constants, is_quotient)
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
        assert_eq!(trend(false, f64::sqrt), Trend::Soars);
        assert_eq!(trend(true, |n| n / n.log2()), Trend::Soars);
    }

    #[test]
    fn a_steady_rise_still_counts_at_the_highest_level() {
        let constants = [8.1, 13.8, 18.5, 22.8, 26.1, 29.6, 33.1, 36.6];
        assert!(matches!(Trend::of(&constants, true), Trend::Rises { .. }));
    }

    #[test]
    fn a_late_jump_or_a_late_pause_needs_more_levels() {
        assert_eq!(trend(false, |n| n.min(1000.0)), Trend::Rises { slight: true });
        assert_eq!(trend(false, |n| if n > 5e3 { 90.0 } else { 5.0 }), Trend::Open);
        assert_eq!(Trend::of(&[3.0, 4.0, 5.0], false), Trend::Open);
    }
}
