//! Names the growth of a curve.

use std::fmt;

/// How a cost grows with *n*.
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
    /// Names costs at doubling lengths by comparing the rise over the last three doublings with
    /// that over the three before. It is 8 times as much for a line, as much for a logarithm, and
    /// far less for a cost that settles. No constant term changes that.
    pub(super) fn of(costs: &[f64]) -> Order {
        let mut highest = 0.0;
        let envelope = costs.iter().map(|cost| {
            highest = cost.max(highest);
            highest
        });
        let envelope: Vec<f64> = envelope.collect();
        let Some(&[first, _, _, middle, _, _, last]) = envelope.last_chunk() else {
            return Order::Unclear;
        };
        let (early, late) = ((middle - first) / last, (last - middle) / last);
        if late <= 0.02 || early + late <= 0.06 || late <= 0.08 && late <= 0.45 * early {
            Order::Constant
        } else if early + late >= 0.12 && (0.55 * early..=1.7 * early).contains(&late) {
            Order::Logarithmic
        } else if (5.5 * early..=9.5 * early).contains(&late) {
            Order::Linear
        } else {
            Order::Unclear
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

#[cfg(test)]
mod tests {
    use super::*;

    fn order(curve: fn(f64) -> f64) -> Order {
        Order::of(&(4..=14).map(|power| curve(f64::from(1 << power))).collect::<Vec<_>>())
    }

    #[test]
    fn curves_get_their_names() {
        assert_eq!(order(|_| 3.0), Order::Constant);
        assert_eq!(order(|n| 9.0 - 40.0 / n.sqrt()), Order::Constant);
        assert_eq!(order(|n| 20.0 + n.log2()), Order::Logarithmic);
        assert_eq!(order(|n| 3.0 * n.log2() - 8.0), Order::Logarithmic);
        assert_eq!(order(|n| 500.0 + n / 4.0), Order::Linear);
    }

    #[test]
    fn other_curves_and_short_tables_are_unclear() {
        let jump = |n| if n > 9e3 { 9.0 } else { 1.0 };
        let curves: [fn(f64) -> f64; 4] = [f64::sqrt, |n| n * n.log2(), |n| n * n, jump];
        for curve in curves {
            assert_eq!(order(curve), Order::Unclear);
        }
        assert_eq!(Order::of(&[1.0; 6]), Order::Unclear);
    }
}
