//! The sizes at which plans are measured, and how much work each stage may take.
//!
//! A *level* counts doublings: at level k, n is 2ᵏ.

/// An `O` is measured up to 65,536.
pub(super) const TOP_LEVEL: usize = 16;
pub(super) const SURVEY_LEVEL: usize = 7;
pub(super) const SCREENING_LEVEL: usize = 11;
/// A usage whose total cost is quadratic may stop at 8,192, and at 2,048 if one call's is.
pub(super) const QUADRATIC_USAGE_LEVEL: usize = 13;
pub(super) const QUADRATIC_CALL_LEVEL: usize = 11;
/// Where the user's limits end a curve, it refutes a bound only from this level on.
pub(super) const LEAST_REFUTING_LEVEL: usize = 10;
/// A budget that ends all curves below this level decides nothing.
pub(super) const LEAST_PASSING_LEVEL: usize = 6;
/// A rise is taken over this many levels.
pub(super) const RISE_LEVELS: usize = 3;

/// The n of each level. Under a low `--max-size` they are stretched, so that one is exactly that.
#[derive(Clone, Copy)]
pub(super) struct Scale {
    anchor: usize,
    pub max_size: usize,
}

/// How far a sweep goes.
#[derive(Clone, Copy)]
pub(super) struct Stage {
    pub top: usize,
    /// Whether branches and tails are run only at the top and [`RISE_LEVELS`] below.
    pub is_survey: bool,
    /// The most work for one path, branch or tail.
    pub max_work: u64,
    /// The work that a path's branches share at each level, besides a part of the path's own.
    pub branch_work: u64,
    /// How many tails share one run of a fill.
    pub tails: usize,
}

impl Scale {
    pub fn new(max_size: i64) -> Scale {
        let max_size = usize::try_from(max_size).unwrap_or(0);
        Scale { anchor: max_size.clamp(1, 1 << TOP_LEVEL), max_size }
    }

    pub fn n(self, level: usize) -> usize {
        (((self.anchor as u64) << level) >> self.anchor.ilog2()) as usize
    }

    /// The lowest level whose n is at least this.
    #[inline]
    pub fn level(self, n: usize) -> usize {
        let level = n.clamp(1, 1 << 30).ilog2() as usize;
        level + usize::from(self.n(level) < n)
    }
}

impl Stage {
    /// Many plans, up to 128.
    pub fn survey(top: usize) -> Stage {
        Stage {
            top: top.min(SURVEY_LEVEL),
            is_survey: true,
            max_work: 2_000_000,
            branch_work: 40_000,
            tails: 32,
        }
    }

    /// The leaders of the survey, up to 2,048, where a curve has a shape.
    pub fn screening(top: usize) -> Stage {
        Stage {
            top: top.min(SCREENING_LEVEL),
            is_survey: false,
            max_work: 12_000_000,
            branch_work: 250_000,
            tails: 16,
        }
    }

    /// A few plans, as far as a verdict needs.
    pub fn full(top: usize) -> Stage {
        Stage { top, is_survey: false, max_work: 2_000_000_000, branch_work: 1_000_000, tails: 4 }
    }

    pub fn forks_at(self, level: usize) -> bool {
        !self.is_survey || level == self.top || level + RISE_LEVELS == self.top
    }
}
