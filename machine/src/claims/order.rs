//! The coarse names of growths.

use std::fmt;

use super::GrowthRate;

/// How a cost grows with *n*. A [`GrowthRate`] has finer names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Order {
    /// O(1).
    Constant,
    /// O(log *n*).
    Logarithmic,
    /// O(*n*).
    Linear,
    /// None of these, or too few points to tell.
    Unclear,
    /// Faster than O(*n*). Only the check of an `O` tells this from [`Unclear`](Self::Unclear).
    Superlinear,
}

impl Order {
    pub(super) fn of(rate: Option<GrowthRate>) -> Order {
        match rate {
            Some(GrowthRate::Constant) => Order::Constant,
            Some(GrowthRate::Logarithmic) => Order::Logarithmic,
            Some(GrowthRate::Linear) => Order::Linear,
            Some(rate) if rate > GrowthRate::Linear => Order::Superlinear,
            _ => Order::Unclear,
        }
    }
}

impl fmt::Display for Order {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Order::Constant => "O(1)",
            Order::Logarithmic => "O(log n)",
            Order::Linear => "O(n)",
            Order::Unclear => "unclear",
            Order::Superlinear => "worse than O(n)",
        })
    }
}
