//! Evaluates an operation's bounds, and compares what it did with them.

use super::{OrStop, Runner, Sample, Setup, Stop, level_of};
use crate::claims::clauses::Wanted;
use crate::claims::report::slot;
use crate::claims::{Charge, Failure, Seen};
use crate::lower::{Bound, Clause};
use crate::{Cost, Model};

/// Counting what a version retains takes as long as the version is large, so on large versions it is
/// sampled. On average this many nodes are counted for an operation, and two for each of its steps.
const NODES_PER_OPERATION: i64 = 32;
/// How far the counting may run ahead of that average, so that no small version is skipped.
const FREE_NODES: i64 = 1 << 14;

/// Which of the claim's bounds apply.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::claims) enum Bounds {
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
pub(in crate::claims) struct FixedConstant {
    pub operation: usize,
    pub clause: Clause,
    pub numerator: Cost,
    pub denominator: Cost,
}

/// The kind of `costs` that applies.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::claims) enum CostsKind {
    Unbounded,
    Exact,
    Asymptotic,
}

impl CostsKind {
    pub(super) fn of(setup: Setup) -> CostsKind {
        // The parser makes sure that all `costs` of a claim are of one kind.
        let bound = setup.claim.operations.first().and_then(|it| it.bound(Clause::Costs));
        match (setup.bounds, bound) {
            (Bounds::Fixed(fixed), _) if fixed.clause == Clause::Costs => CostsKind::Exact,
            (Bounds::AsClaimed, Some(bound)) if bound.is_asymptotic => CostsKind::Asymptotic,
            (Bounds::AsClaimed, Some(_)) => CostsKind::Exact,
            _ => CostsKind::Unbounded,
        }
    }
}

impl Runner<'_> {
    /// Whether the clause limits the total of a usage, and not each operation.
    fn is_amortised(&self, clause: Clause) -> bool {
        clause == Clause::Costs && self.setup.claim.model == Model::Real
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
    pub(in crate::claims) fn rounded(&self, bound: Cost) -> Cost {
        match self.setup.bounds {
            Bounds::Fixed(fixed) => bound / fixed.denominator,
            _ => bound,
        }
    }

    /// Counts the operation just run, and judges it by each of its bounds.
    pub(super) fn judge(&mut self, number: usize, depth: u64) -> OrStop {
        let (charge, size) = (self.last, self.versions[self.log.len()].size);
        let counted = match self.setup.bounds {
            Bounds::Fixed(fixed) if self.is_amortised(fixed.clause) => {
                if fixed.operation == number { charge.cost * fixed.denominator } else { 0 }
            }
            _ => charge.cost,
        };
        let calls =
            self.machine.real_cost() + self.entry_cost(&self.setup.claim.operations[number]);
        let (totals, coverage) = (&mut self.totals, &mut self.coverage);
        totals.cost += counted;
        totals.allowed += self.bounds[Clause::Costs as usize].unwrap_or(0);
        totals.calls += calls;
        totals.largest = totals.largest.max(size);
        self.cost_by_operation[number] += charge.cost;
        coverage.operations[number].add(Seen { steps: 1, dearest: charge, tightest: charge });
        coverage.note_size(number, charge);
        coverage.longest = coverage.longest.max(self.log.len());
        coverage.largest = coverage.largest.max(size);

        for bound in &self.setup.claim.operations[number].bounds {
            let Some(allowed) = self.bounds[bound.clause as usize] else { continue };
            let measure = match bound.clause {
                clause if self.is_amortised(clause) => {
                    self.judge_total(number)?;
                    continue;
                }
                Clause::Costs | Clause::Worst => Some(charge.cost),
                Clause::Depth => Some(depth.into()),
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
    fn judge_total(&mut self, number: usize) -> OrStop {
        let totals = self.totals;
        if self.costs == CostsKind::Asymptotic {
            let (allowed, length) = (float(totals.allowed), self.log.len());
            let own = self.sample(float(self.cost_by_operation[number]) / allowed);
            let sample = Sample { bound: allowed / length as f64, ..own };
            self.ratios.add(slot(number, Clause::Costs), sample);
            self.ratios.add_total(level_of(length, totals.largest), float(totals.cost) / allowed);
            return Ok(());
        }
        self.coverage.approach(totals.cost, totals.allowed);
        if totals.cost <= totals.allowed {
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
        if bound.is_asymptotic && self.setup.bounds == Bounds::AsClaimed {
            self.ratios.add(slot, Sample { bound: float(charge.bound), ..self.sample(share) });
            return Ok(());
        }
        self.coverage.approach(charge.cost, charge.bound);
        if charge.cost <= charge.bound {
            return Ok(());
        }
        (self.broken, self.last) = (Some(bound.clause), charge);
        Err(Stop::Refuted(Failure::Step))
    }

    /// A sample of the whole usage so far.
    pub(in crate::claims) fn sample(&self, constant: f64) -> Sample {
        let (length, largest) = (self.log.len(), self.totals.largest);
        Sample { constant, bound: 1.0, period: 1, length, largest }
    }

    /// What the new version retains, unless the sampling skips it. Bounds of each magnitude are
    /// sampled apart, so that large versions do not cause small ones to be skipped.
    fn count_retained(&mut self, number: usize, bound: Cost) -> Option<u64> {
        self.counted.resize(self.cost_by_operation.len(), [0; 64]);
        let octave = (bound.max(1).ilog2() as usize).min(63);
        let counted = &mut self.counted[number][octave];
        *counted = 0.max(*counted - NODES_PER_OPERATION - 2 * self.machine.work() as i64);
        if *counted > FREE_NODES && !self.counts_all {
            return None;
        }
        let count = self.retained(self.log.len());
        self.counted[number][octave] += count as i64;
        Some(count)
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
