//! Decides whether the constant in each `O(E)` settles or keeps rising.
//!
//! The trials leave, for each bound and each length, the greatest constant that a usage needed, and
//! the plan of that usage. But a curve that is flat may only mean that the trials never tried the
//! plan at a greater length. So the plans are [followed](follow) to greater lengths, and only then
//! is each curve given its [trend](trend). One that rises is reported only if an
//! [example](example) breaks the claim with a constant that was enough for shorter usages. A curve
//! that stays unclear gives the claim the verdict `limit`.
//!
//! A *level* counts doublings: level l holds the usages with at most 2ˡ operations and no version
//! larger than 2ˡ.

mod example;
mod follow;
mod trend;

pub(super) use follow::Follower;

use super::Order;
use super::report::slot;
use super::runner::{MIN_LEVEL, Ratios};
use super::search::{BestPlans, UsagePlan};
use crate::Model;
use crate::lower::{Claim, Clause};
use crate::source::Diagnostic;
use crate::syntax::thousands;

/// The least constant that the `O`s of one clause were found to need, at one length.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Constant {
    /// The clause.
    pub clause: Clause,
    /// No usage has more operations than this before what it repeats, or a larger version.
    pub n: usize,
    /// `None` if repeating a cycle raises it without end.
    pub constant: Option<f64>,
}

/// How the constant in one operation's `O` changes with the length of a usage.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Curve {
    /// The position in [`Claim::operations`].
    pub operation: usize,
    /// The clause.
    pub clause: Clause,
    /// The constant for lengths that double. For `costs` under `real`, it is this operation's own
    /// cost over what all operations are allowed.
    pub points: Vec<(usize, f64)>,
    /// What it does.
    pub trend: Trend,
    /// If it rises on versions that stay small: the size of the largest.
    pub at_size: Option<i64>,
}

/// What a constant does as usages get longer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Trend {
    /// It stops rising.
    Settles,
    /// It keeps rising, and what the clause measures grows like this.
    Rises(Order),
    /// The search could not tell, or ended before it tried to.
    Unclear,
}

/// One `O` of a claim, and how far it has been followed.
#[derive(Clone, Copy)]
pub(super) struct Asymptotic {
    pub operation: usize,
    pub clause: Clause,
    /// The plans of its best samples have been run up to this level.
    level: usize,
    trend: Trend,
}

impl Asymptotic {
    fn slot(&self) -> usize {
        slot(self.operation, self.clause)
    }
}

/// What is known about the `O`s of a claim.
pub(super) struct Evidence {
    pub bounds: Vec<Asymptotic>,
    ratios: Ratios,
    best_plans: BestPlans,
}

impl Evidence {
    pub fn new(claim: &Claim) -> Evidence {
        let mut bounds = Vec::new();
        for (operation, it) in claim.operations.iter().enumerate() {
            bounds.extend(it.bounds.iter().filter(|bound| bound.is_asymptotic).map(|bound| {
                Asymptotic {
                    operation,
                    clause: bound.clause,
                    level: MIN_LEVEL,
                    trend: Trend::Unclear,
                }
            }));
        }
        bounds.sort_by_key(|bound| bound.clause);
        Evidence {
            bounds,
            ratios: Ratios::new(claim.operations.len()),
            best_plans: BestPlans::default(),
        }
    }

    pub fn add(&mut self, ratios: &Ratios, best_plans: &BestPlans) {
        self.ratios.merge(ratios);
        for key in self.ratios.new_samples.drain(..) {
            self.best_plans.extend(best_plans.get(&key).map(|plan| (key, plan.clone())));
        }
    }

    /// The ways to take the best samples of a bound at some levels to another length.
    fn plans(&self, bound: &Asymptotic, levels: &[usize]) -> Vec<UsagePlan> {
        let key = |&level: &usize| (bound.slot(), self.ratios.best(bound.slot(), level).level());
        let mut keys: Vec<_> = levels.iter().map(key).collect();
        keys.dedup();
        let best_plans = keys.iter().filter_map(|key| self.best_plans.get(key));
        best_plans.flat_map(|plan| plan.stretched(bound.operation)).collect()
    }

    /// The ways to take a bound's best sample up to a level, with exact lengths.
    fn exact_plans(&self, bound: &Asymptotic, level: usize) -> Vec<UsagePlan> {
        let from = self.ratios.best(bound.slot(), level - 1).level();
        let plan = self.best_plans.get(&(bound.slot(), from));
        plan.map_or(Vec::new(), |plan| plan.doubled(bound.operation, level - from))
    }

    /// Says why the first bound whose trend is unclear could not be decided.
    pub fn undecided(&self, claim: &Claim) -> Option<Diagnostic> {
        let unclear = self.bounds.iter().find(|bound| bound.trend == Trend::Unclear)?;
        let (operation, clause) = (&claim.operations[unclear.operation], unclear.clause);
        let title = format!("it is unclear whether the `{clause}` of `{}` holds", operation.name);
        let label = match trend::samples(&self.ratios, unclear.slot(), unclear.level).len() {
            0..3 => "too few lengths could be measured".to_owned(),
            _ => format!(
                "up to n = {}, its constant has not settled, but it might",
                thousands(1 << unclear.level)
            ),
        };
        let report = Diagnostic::new(title).kind("limit").at(operation.bound(clause)?.span, label);
        Some(report.help("raise --budget, so that longer usages are measured"))
    }

    /// The curves of the operations that ran. `longest` is the length of the longest usage.
    pub fn curves(&self, longest: usize) -> Vec<Curve> {
        let seen = (longest.max(1).ilog2() as usize).min(16);
        let curve = |bound: &Asymptotic| {
            let top = if bound.trend == Trend::Settles || bound.level == MIN_LEVEL {
                bound.level.max(seen)
            } else {
                bound.level
            };
            let samples = trend::samples(&self.ratios, bound.slot(), top);
            let points = (top + 1 - samples.len()..).zip(&samples);
            let points = points.map(|(level, it)| (1 << level, it.constant)).collect();
            let at_size =
                matches!(bound.trend, Trend::Rises(_)).then(|| trend::fixed_size(&samples));
            let Asymptotic { operation, clause, trend, .. } = *bound;
            Curve { operation, clause, points, trend, at_size: at_size.flatten() }
        };
        self.bounds.iter().map(curve).filter(|curve| !curve.points.is_empty()).collect()
    }

    /// For each clause, the constant that all its curves need together.
    pub fn constants(&self, claim: &Claim, curves: &[Curve]) -> Vec<Constant> {
        let mut constants = Vec::new();
        for curves in curves.chunk_by(|a, b| a.clause == b.clause) {
            let (clause, reach) =
                (curves[0].clause, |it: &Curve| it.points.last().map_or(0, |it| it.0));
            let rising = curves.iter().find(|it| matches!(it.trend, Trend::Rises(_)));
            let top = rising.map_or_else(|| curves.iter().map(reach).max().unwrap_or(1), reach);
            for level in MIN_LEVEL..=top.ilog2() as usize {
                let own =
                    curves.iter().map(|it| self.ratios.best(slot(it.operation, clause), level));
                let is_shared = clause == Clause::Costs && claim.model == Model::Real;
                let shared = if is_shared { self.ratios.total(level) } else { 0.0 };
                let constant = own.map(|it| it.constant).fold(shared, f64::max);
                let is_endless =
                    rising.and_then(|it| it.at_size).is_some_and(|it| it <= 1 << level);
                constants.push(Constant {
                    clause,
                    n: 1 << level,
                    constant: (!is_endless).then_some(constant),
                });
            }
        }
        constants
    }
}
