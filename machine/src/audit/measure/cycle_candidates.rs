//! Lists the cycles that might keep a function expensive.

use rand::Rng;

use super::generator::Roles;
use super::setup::Setup;
use super::templates::{Numbers, Partner, Template};
use crate::random::{SeededRng, one_of, stream};

const RANDOM_CYCLES: usize = 24;

/// Cycles that end in the function: it alone, after each other operation, after a run of one with
/// the opposite effect on the size, and after a few random ones. Each is then [`balanced`].
pub(super) fn candidates(setup: &Setup, function: usize) -> Vec<Vec<Template>> {
    let (roles, rng) = (Roles::of(setup), &mut stream(setup.options.seed, 0));
    let non_queries = setup.select(|it| !it.is_query && it.versions() > 0);
    let variants = |operation| Template::variants(operation, &Partner::SMALL, setup);
    let mut cycles = Vec::new();
    for own in setup.select(|it| it.function == function && it.versions() > 0) {
        let any_own = |rng: &mut SeededRng| Template::random(own, &Partner::SMALL, rng);
        cycles.extend(variants(own).into_iter().map(|template| vec![template]));
        for &other in &non_queries {
            // With the same `Numbers` for both, one can remove the item that the other added.
            let has_own_numbers = setup.operations[own].integers() > 0;
            let others = if has_own_numbers && setup.operations[other].integers() == 0 {
                Numbers::ALL.map(|numbers| Template::new(other, numbers)).into()
            } else {
                variants(other)
            };
            cycles.extend(others.into_iter().map(|it| vec![it, Template { operation: own, ..it }]));
            if added(setup, other) * added(setup, own) < 0 {
                let other = Template::random(other, &Partner::SMALL, rng);
                let last = any_own(rng);
                cycles.extend([2, 3, 5, 9].map(|run| [vec![other; run], vec![last; run]].concat()));
            }
        }
        for _ in 0..RANDOM_CYCLES {
            let count = rng.random_range(2..=4);
            let other = |_| Template::random(one_of(rng, &non_queries), &Partner::SMALL, rng);
            let mut cycle: Vec<_> = (0..count).map(other).collect();
            cycle.push(any_own(rng));
            cycles.push(cycle);
        }
    }
    cycles.into_iter().flat_map(|cycle| balanced(setup, &roles, cycle, rng)).collect()
}

/// What an operation adds to the size, if each of its other versions holds one item.
fn added(setup: &Setup, operation: usize) -> i64 {
    let operation = &setup.operations[operation];
    if operation.is_query { 0 } else { operation.added + operation.versions() as i64 - 1 }
}

/// Two variants of the cycle, with insertions or removals at random places so that it keeps the
/// size. Variants that still shrink the version are dropped. The cycle is returned unchanged if it
/// keeps the size already, or if no operation has the opposite effect.
fn balanced(
    setup: &Setup,
    roles: &Roles,
    cycle: Vec<Template>,
    rng: &mut SeededRng,
) -> Vec<Vec<Template>> {
    let net = |cycle: &[Template]| cycle.iter().map(|it| added(setup, it.operation)).sum::<i64>();
    let sign = net(&cycle).signum();
    let opposites = if sign < 0 { roles.additions() } else { &roles.removals };
    if sign == 0 || opposites.is_empty() {
        return vec![cycle];
    }
    let balance = |_| {
        let mut cycle = cycle.clone();
        for _ in 0..net(&cycle).abs().min(16) {
            let template = Template::random(one_of(rng, opposites), &Partner::SMALL, rng);
            cycle.insert(rng.random_range(0..cycle.len()), template);
        }
        (net(&cycle) >= 0).then_some(cycle)
    };
    (0..2).filter_map(balance).collect()
}
