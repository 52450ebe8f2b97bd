use super::GrowthRate::*;
use super::*;

/// The peaks of a cost that is measured at every size up to 2 to the power `top`.
fn peaks(top: u32, cost: impl Fn(u64) -> u64) -> Vec<Point> {
    let peak = |level: u32| {
        let n = ((1 << level) / 2 + 1..=1 << level).rev().max_by_key(|&n| cost(n)).unwrap();
        Point { n: n as f64, count: cost(n) as f64 }
    };
    (0..=top).map(peak).collect()
}

fn named(cost: impl Fn(u64) -> u64) -> Option<GrowthRate> {
    classify(&peaks(16, cost), 65_536.0).exact()
}

fn digits(base: u64, n: u64) -> u64 {
    n.ilog(base) as u64 + 1
}

fn at_doublings(counts: &[f64]) -> Bracket {
    let points = (4..).zip(counts).map(|(level, &count)| Point { n: 2f64.powi(level), count });
    classify(&points.collect::<Vec<_>>(), 2f64.powi(counts.len() as i32 + 3))
}

#[test]
fn each_growth_gets_its_name_whatever_is_added_to_it() {
    type Cost = fn(u64) -> u64;
    let costs: [(Cost, _); 8] = [
        (|_| 3, Constant),
        (|n| digits(2, n), Logarithmic),
        (|n| digits(2, n).pow(2), SquaredLogarithmic),
        (|n| n.isqrt(), SquareRoot),
        (|n| n, Linear),
        (|n| n * digits(2, n), Linearithmic),
        (|n| n * n, Quadratic),
        (|n| n * n * n, Worse),
    ];
    for (cost, growth) in costs {
        assert_eq!([named(cost), named(|n| 300 + 7 * cost(n))], [Some(growth); 2]);
    }
}

#[test]
fn a_large_constant_or_a_lower_growth_hides_nothing() {
    assert_eq!(named(|n| n / 1024), Some(Linear));
    // The line overtakes the logarithm too late to be told from a root.
    assert!(named(|n| 10 * digits(2, n) + n / 500) >= Some(SquareRoot));
    assert_eq!(named(|n| n * digits(2, n) + 20 * n), Some(Linearithmic));
    assert_eq!(named(|n| n.min(300) + digits(2, n)), Some(Logarithmic));
}

#[test]
fn what_stops_rising_is_constant() {
    for size in [40, 1000, 3000, 5000] {
        assert_eq!(named(|n| n.min(size)), Some(Constant));
        assert_eq!(named(|n| if n > 4 * size { 40 } else { n.min(2) }), Some(Constant));
    }
    assert_eq!(named(|n| 90 * n / (n + 200)), Some(Constant));
    assert_eq!(named(|n| ((n * 40_503 + 977) >> 5) % 251), Some(Constant));
    assert_eq!(at_doublings(&[4.0, 4.0, 5.0, 5.0, 5.0, 6.0, 4.0]).exact(), Some(Constant));
}

#[test]
fn wide_trees_are_logarithmic() {
    for base in [3, 4, 8, 10, 16] {
        assert_eq!(named(|n| digits(base, n)), Some(Logarithmic), "{base}");
        // Copying a path costs the widths of its nodes, and the root's grows for several doublings.
        let widths = |n: u64| base * (digits(base, n) - 1) + n / base.pow(n.ilog(base));
        assert_eq!(named(|n| 3 * widths(n)), Some(Logarithmic), "{base}");
    }
}

#[test]
fn a_tree_that_is_too_wide_to_name_is_not_taken_for_a_constant() {
    assert_eq!(classify(&peaks(16, |n| digits(32, n)), 65_536.0).greatest, Logarithmic);
}

#[test]
fn a_growth_that_is_approached_from_below_is_not_exceeded() {
    assert_eq!(named(|n| 9 * digits(2, n).saturating_sub(8)), Some(Logarithmic));
    assert_eq!(named(|n| n.saturating_sub(6 * n.isqrt())), Some(Linear));
    assert_eq!(named(|n| n.saturating_sub(1000)), Some(Linear));
}

#[test]
fn rebuilds_count_at_the_sizes_where_they_occur() {
    for base in [2, 3, 10] {
        assert_eq!(named(|n| if n == u64::pow(base, n.ilog(base)) { n } else { 1 }), Some(Linear));
    }
}

#[test]
fn a_rise_that_has_just_begun_is_undecided() {
    let bracket = classify(&peaks(11, |n| n / 1024), 2048.0);
    assert_eq!((bracket.least, bracket.greatest), (Constant, Logarithmic));
}

#[test]
fn a_bound_is_named_at_any_scale() {
    let bound = |value: fn(f64) -> f64| {
        let point = |level| Point { n: 2f64.powi(level), count: value(2f64.powi(level)) };
        classify_bound(&(0..=16).map(point).collect::<Vec<_>>())
    };
    assert_eq!(bound(|n| 2.0 - 1.0 / n), Constant);
    assert_eq!(bound(|n| 50.0 + n.log2() / 32.0), Logarithmic);
    assert_eq!(bound(|n| n.log2().powi(2) / 16.0), SquaredLogarithmic);
}

/// The sizes of a random walk, and a cost that is half of them.
#[test]
fn a_count_that_follows_a_wandering_size_keeps_in_proportion() {
    let sizes = [12.0, 12.0, 16.0, 18.0, 8.0, 12.0, 14.0, 26.0, 28.0, 72.0, 68.0, 152.0];
    let curve = |count: &dyn Fn(f64) -> f64| -> Vec<_> {
        (5..)
            .zip(sizes)
            .map(|(level, size)| Point { n: 2f64.powi(level), count: count(size) })
            .collect()
    };
    let allowed = curve(&|size| size + 2.0);
    assert!(keeps_in_proportion(&curve(&|size| size / 2.0 + 1.0), &allowed));
    assert!(keeps_in_proportion(&curve(&|size| size - 7.0), &allowed));
    assert!(!keeps_in_proportion(&curve(&|size| size * size.log2()), &allowed));
}
