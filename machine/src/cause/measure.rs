//! Measures each operation of a usage against its bound, and picks those that are to blame.

use super::replay::Replay;
use super::{Question, Stretch};
use crate::Cost;
use crate::cek::Depth;
use crate::claims::Step;
use crate::lower::Clause;
use crate::value::Pointer;

/// Counting what a version retains is slow, so it is done for about this many versions.
const COUNTED_VERSIONS: usize = 200;
/// An unknown constant is fitted to the first eighth of a usage, and at most this many operations.
const FITTED_OPERATIONS: usize = 64;
/// Operations are blamed, the worst first, until they have cost this much.
const BLAMED_COST: Cost = 4_000_000;

/// One operation of a usage.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Measurement {
    /// What it costs under the claim's model; if it is stuck, what it had cost by then.
    pub cost: Cost,
    /// What the broken clause limits: that cost, its depth, or what its result retains. What is
    /// retained is counted only for some operations, which include the last.
    pub amount: Option<Cost>,
    /// Its bound, if it has one of that kind.
    pub bound: Option<f64>,
    /// The size of its result.
    pub size: i64,
    /// The first cell that it could make.
    pub(super) first_cell: Pointer,
}

impl Measurement {
    fn excess(&self) -> f64 {
        self.cost as f64 - self.bound.unwrap_or(0.0)
    }
}

/// Gives each operation's measures, and the constant in their bounds if they have an O.
pub(super) fn measure(
    question: &Question,
    mut replay: Replay,
    operations: &[Step],
) -> Option<(Vec<Measurement>, Option<f64>)> {
    let clause = question.clause.unwrap_or(Clause::Costs);
    let operation = |at: usize| question.claim.operations.get(operations[at].operation);
    let is_asymptotic = |at| operation(at)?.bound(clause).filter(|it| it.is_asymptotic);
    let mut all = Vec::with_capacity(operations.len());
    for at in 0..operations.len() {
        let size = replay.enter()?;
        let bound = replay.runner.bounds[clause as usize].map(|it| it as f64);
        let first_cell = replay.runner.machine.heap().next_pointer();
        let mut depth = Depth::default();
        if clause == Clause::Depth {
            replay.runner.machine.run_measuring(replay.limits, &mut depth);
        }
        let later = operations.len() - 1 - at;
        let result = replay.finish(size);
        if result.is_none() && (later > 0 || question.clause.is_some()) {
            return None;
        }
        let cost = replay.runner.machine.cost()
            + question.program.function(operation(at)?.function).cost();
        let is_counted =
            bound.is_some() && later.is_multiple_of(operations.len().div_ceil(COUNTED_VERSIONS));
        let amount = match clause {
            Clause::Depth => Some(Cost::from(depth.greatest()) + 1),
            Clause::Retains => (result.filter(|_| is_counted))
                .map(|version| replay.runner.machine.count_reachable(&version).into()),
            _ => Some(cost),
        };
        all.push(Measurement { cost, amount, bound, size, first_cell });
    }

    let asymptotic = || (0..operations.len()).filter(|&at| is_asymptotic(at).is_some());
    if asymptotic().next().is_none() {
        return Some((all, None));
    }
    let opening = asymptotic().take((operations.len() / 8).clamp(1, FITTED_OPERATIONS));
    let fit = || least_constant(opening.map(|at| all[at]), question.is_amortised());
    let constant = question.constant.unwrap_or_else(fit);
    asymptotic().for_each(|at| all[at].bound = all[at].bound.map(|it| it * constant));
    Some((all, Some(constant)))
}

/// The least whole number by which these bounds must be multiplied to hold.
fn least_constant(operations: impl Iterator<Item = Measurement>, is_amortised: bool) -> f64 {
    let (mut totals, mut least) = ((0.0, 0.0), 1.0_f64);
    for (amount, bound) in operations.filter_map(|it| Some((it.amount? as f64, it.bound?))) {
        totals = if is_amortised { (totals.0 + amount, totals.1 + bound) } else { (amount, bound) };
        least = least.max(totals.0 / totals.1);
    }
    least.ceil()
}

/// Whether a repeat of the stretch costs more than its bounds.
pub(super) fn exceeds(stretch: &Stretch, all: &[Measurement]) -> bool {
    all[all.len() - stretch.period..].iter().map(Measurement::excess).sum::<f64>() > 0.0
}

/// The positions of the operations that cost more than their bounds, the furthest over first. The
/// verdict names the usage's last operation, so that one leads if it is at least half as far over.
pub(super) fn blamed(stretch: Option<Stretch>, all: &[Measurement]) -> Vec<usize> {
    let window = stretch.map_or(0, |it| all.len() - it.period)..all.len();
    let mut worst: Vec<_> = window.rev().collect();
    worst.sort_by(|&a, &b| all[b].excess().total_cmp(&all[a].excess()));
    if 2.0 * all[all.len() - 1].excess() >= all[worst[0]].excess() {
        worst.sort_by_key(|&at| at + 1 < all.len());
    }
    let mut cost = 0;
    let is_blamed = |at: &&usize| {
        cost += all[**at].cost;
        all[**at].excess() > 0.0 && cost <= BLAMED_COST
    };
    let kept = worst.iter().take_while(is_blamed).count();
    worst.truncate(kept.max(1));
    worst
}
