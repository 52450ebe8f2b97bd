//! Evaluates an operation's bounds, and compares what it did with them.

use super::clauses::Wanted;
use super::{OrStop, Runner, Setup, Stop, Totals};
use crate::claims::{Charge, Failure, Seen, slot};
use crate::lower::{Bound, Clause};
use crate::{Cost, Model};

/// Counting what a version retains takes as long as the version is large, so on large versions it is
/// sampled. On average this many nodes are counted for an operation, and two for each of its steps.
const NODES_PER_OPERATION: i64 = 32;
/// How far the counting may run ahead of that average, so that no small version is skipped.
const FREE_NODES: i64 = 1 << 14;

/// Which of the claim's bounds apply.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Bounds {
    /// An exact bound refutes the claim when it is passed. An `O` is only measured.
    AsClaimed,
    Ignored,
    /// One `O` of one operation, as an exact bound.
    Fixed(FixedConstant),
}

/// A value for the constant of an `O`: `numerator / denominator`.
///
/// For `costs` under `real`, all operations earn allowance and only this one's cost counts, so that
/// no other is blamed in its place. The runner's totals are then multiplied by the denominator.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct FixedConstant {
    pub operation: usize,
    pub clause: Clause,
    pub numerator: Cost,
    pub denominator: Cost,
    /// Only a call that measures this much breaks the bound. Small versions may need a greater
    /// constant than large ones, and show nothing of the growth.
    pub least_measure: Cost,
}

pub(super) fn has_exact_costs(setup: Setup) -> bool {
    // The parser makes sure that all `costs` of a claim are of one kind.
    let bound = setup.claim.operations.first().and_then(|it| it.bound(Clause::Costs));
    match setup.bounds {
        Bounds::AsClaimed => bound.is_some_and(|it| !it.is_asymptotic),
        Bounds::Fixed(fixed) => fixed.clause == Clause::Costs,
        Bounds::Ignored => false,
    }
}

impl Runner<'_> {
    /// Whether the clause limits the total of a usage, and not each operation.
    pub fn is_amortised(&self, clause: Clause) -> bool {
        clause == Clause::Costs && self.setup.claim.model == Model::Real
    }

    /// Whether one usage can break the bound.
    pub(super) fn is_exact(&self, bound: &Bound) -> bool {
        !bound.is_asymptotic || self.setup.bounds != Bounds::AsClaimed
    }

    /// Whether a usage breaks `costs` by its total.
    pub fn limits_total(&self) -> bool {
        self.has_exact_costs && self.is_amortised(Clause::Costs)
    }

    /// Whether the latest operation ran no thunk and changed no older cell, and so would cost the same again.
    pub fn is_repeatable(&self) -> bool {
        !self.tally.has_forced && !self.tally.has_written
    }

    /// Whether the claim lets the latest operation take its versions again.
    pub fn may_repeat_latest(&self) -> bool {
        let claim = self.setup.claim;
        !claim.sequential || claim.operations[self.last_operation].is_query
    }

    /// What the latest operation added to the totals, under `real`.
    pub fn latest_totals(&self) -> Totals {
        let allowed = self.bounds[Clause::Costs as usize].unwrap_or(0);
        let cost = self.counted_cost(self.last_operation);
        Totals { cost, allowed, calls: self.last.cost, ..self.totals }
    }

    #[inline]
    fn counted_cost(&self, number: usize) -> Cost {
        match self.setup.bounds {
            Bounds::Fixed(fixed) if self.is_amortised(fixed.clause) => {
                if fixed.operation == number { self.last.cost * fixed.denominator } else { 0 }
            }
            _ => self.last.cost,
        }
    }

    /// Whether an operation that measures this much may be the one that breaks a bound.
    #[inline]
    pub fn may_break(&self, measure: Cost) -> bool {
        !matches!(self.setup.bounds, Bounds::Fixed(fixed) if measure < fixed.least_measure)
    }

    /// For an `O(E)` that is measured, the bound is max(E, 1).
    #[inline]
    pub(super) fn evaluate_bounds(&mut self, number: usize) -> OrStop {
        let (operation, scale) = (&self.setup.claim.operations[number], self.setup.options.scale);
        self.bounds = Default::default();
        for bound in &operation.bounds {
            let factor = match self.setup.bounds {
                Bounds::AsClaimed => 1,
                Bounds::Fixed(fixed)
                    if fixed.clause == bound.clause
                        && (fixed.operation == number || self.is_amortised(bound.clause)) =>
                {
                    fixed.numerator
                }
                _ => continue,
            };
            let value = match self.clause(operation, bound.value, Wanted::Int)? {
                value if bound.is_asymptotic => Cost::from(value.max(1)) * factor,
                value @ ..0 => return Err(self.negative_bound(operation, bound, value)),
                value => scaled(value, scale).into(),
            };
            self.bounds[bound.clause as usize] = Some(value);
        }
        Ok(())
    }

    #[inline]
    pub(super) fn bound_on_cost(&self) -> Cost {
        self.rounded(self.bounds[Clause::Costs as usize].unwrap_or(0))
    }

    /// A bound or a sum of bounds, without the denominator of a fixed constant.
    #[inline]
    pub(crate) fn rounded(&self, bound: Cost) -> Cost {
        match self.setup.bounds {
            Bounds::Fixed(fixed) => bound / fixed.denominator,
            _ => bound,
        }
    }

    /// Counts the operation just run, and judges it by each of its bounds.
    pub(super) fn judge(&mut self, number: usize) -> OrStop {
        let (charge, size) = (self.last, self.versions[self.log.len()].size);
        let counted = self.counted_cost(number);
        let calls =
            self.machine.real_cost() + self.entry_cost(&self.setup.claim.operations[number]);
        let (totals, coverage) = (&mut self.totals, &mut self.coverage);
        totals.cost += counted;
        totals.allowed += self.bounds[Clause::Costs as usize].unwrap_or(0);
        totals.calls += calls;
        totals.largest = totals.largest.max(size);
        self.last_retained = None;
        coverage.operations[number].add(Seen { steps: 1, dearest: charge, tightest: charge });
        coverage.note_size(number, charge);
        coverage.longest = coverage.longest.max(self.log.len());
        coverage.largest = coverage.largest.max(size);

        for bound in &self.setup.claim.operations[number].bounds {
            let Some(allowed) = self.bounds[bound.clause as usize] else { continue };
            let measure = match bound.clause {
                clause if self.is_amortised(clause) => {
                    self.judge_total()?;
                    continue;
                }
                Clause::Costs | Clause::Worst => Some(charge.cost),
                Clause::Depth => Some(Cost::from(self.tally.depth) + 1),
                Clause::Retains => self.count_retained(number, allowed).map(Cost::from),
            };
            if let Some(cost) = measure {
                self.judge_one(
                    number,
                    bound,
                    Charge { cost, bound: self.rounded(allowed), ..charge },
                )?;
            }
        }
        Ok(())
    }

    #[inline]
    fn judge_total(&mut self) -> OrStop {
        let totals = self.totals;
        if !self.has_exact_costs {
            return Ok(());
        }
        self.coverage.approach(totals.cost, totals.allowed);
        if totals.cost <= totals.allowed || !self.may_break(self.last.cost) {
            return Ok(());
        }
        self.broken = Some(Clause::Costs);
        Err(Stop::Refuted(Failure::Total))
    }

    fn judge_one(&mut self, number: usize, bound: &Bound, charge: Charge) -> OrStop {
        let (slot, share) =
            (slot(number, bound.clause), float(charge.cost) / float(charge.bound).max(1.0));
        if bound.clause != Clause::Costs {
            self.peaks[slot] = self.peaks[slot].max(share);
            self.coverage.note_highest(slot, charge);
        }
        if !self.is_exact(bound) {
            return Ok(());
        }
        self.coverage.approach(charge.cost, charge.bound);
        if charge.cost <= charge.bound || !self.may_break(charge.cost) {
            return Ok(());
        }
        (self.broken, self.last) = (Some(bound.clause), charge);
        Err(Stop::Refuted(Failure::Step))
    }

    /// What the new version retains, unless the sampling skips it. Bounds of each magnitude are
    /// sampled apart, so that large versions do not cause small ones to be skipped.
    fn count_retained(&mut self, number: usize, bound: Cost) -> Option<u64> {
        self.counted.resize(self.setup.claim.operations.len(), [0; 64]);
        let octave = (bound.max(1).ilog2() as usize).min(63);
        let counted = &mut self.counted[number][octave];
        *counted = 0.max(*counted - NODES_PER_OPERATION - 2 * self.machine.work() as i64);
        if *counted > FREE_NODES && !self.counts_all {
            return None;
        }
        let count = self.retained(self.log.len());
        self.counted[number][octave] += count as i64;
        self.last_retained = Some(count);
        self.last_retained
    }
}

/// An exact bound under [`Options::scale`](crate::claims::Options::scale).
#[inline]
pub(crate) fn scaled(bound: i64, scale: f64) -> i64 {
    // The nudge keeps 0.29 × 100 from being rounded down to 28.
    if scale == 1.0 { bound } else { (bound as f64 * scale + 1e-9) as i64 }
}

/// Converting from 128 bits is slow, and no sum that matters needs them.
#[inline]
fn float(amount: Cost) -> f64 {
    i64::try_from(amount).unwrap_or(i64::MAX) as f64
}
