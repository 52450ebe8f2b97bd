//! What experiments measure, in a form that any bounds can be judged against.

use crate::audit::Growth;
use crate::claims::Step;

/// Added to a size, so that an operation's fixed cost on tiny versions does not hide its growth.
const SIZE_OFFSET: f64 = 8.0;

/// What the bounds 1, log *n* and *n* allow for one call on versions of this size.
pub(super) fn weights(size: i64) -> [f64; 3] {
    let size = size as f64 + SIZE_OFFSET;
    [1.0, size.log2(), size]
}

/// What each of the three bounds allows for some calls of one function: their [`weights`], summed.
#[derive(Clone, Debug)]
pub(super) struct Allowance {
    pub function: usize,
    pub weights: [f64; 3],
}

/// What the samples on a curve are the cost of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::audit) enum Measure {
    /// One call.
    Worst,
    /// One call, made a second time on the same versions. Every further time costs as much.
    Repeated,
    /// Several calls, made a second time from the same versions.
    Stretch,
    /// The late laps of a cycle of calls, each on the result of the one before.
    Cycle,
    /// A whole usage.
    Total,
    /// A whole usage that begins with a [tournament](super::plan::Phase::Tournament). Its joins are
    /// cheap, so on a `Total` curve other usages would hide their growth.
    Tournament,
}

/// Samples that agree in all of this are on one curve.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::audit) struct CurveKey {
    pub measure: Measure,
    /// Whether its usages use no version twice. A query does not use one up.
    pub is_sequential: bool,
    /// The functions whose bounds must cover the cost, in order.
    pub functions: Vec<usize>,
}

/// One measurement.
#[derive(Clone, Debug)]
pub(super) struct Sample {
    pub measure: Measure,
    pub is_sequential: bool,
    pub cost: u64,
    pub allowances: Vec<Allowance>,
    pub usage: RelativeUsage,
}

/// A usage, stored as its difference from the path of its experiment.
#[derive(Clone, Debug, Default)]
pub(super) struct RelativeUsage {
    /// It begins with this many calls of the path.
    pub shared: usize,
    /// The calls after those.
    pub then: Vec<Step>,
    /// This many of its last calls are to be repeated from the same versions.
    pub stretch: usize,
}

impl CurveKey {
    /// The curve of a function's most expensive calls.
    pub fn worst(function: usize, is_sequential: bool) -> CurveKey {
        CurveKey { measure: Measure::Worst, is_sequential, functions: vec![function] }
    }
}

impl Sample {
    pub fn key(&self) -> CurveKey {
        let functions = self.allowances.iter().map(|allowance| allowance.function).collect();
        CurveKey { measure: self.measure, is_sequential: self.is_sequential, functions }
    }
}

impl Allowance {
    /// The size of its versions, on average.
    pub fn size(&self) -> f64 {
        self.weights[2] / self.weights[0] - SIZE_OFFSET
    }
}

impl RelativeUsage {
    pub fn steps(&self, path: &[Step]) -> Vec<Step> {
        [&path[..self.shared], &self.then].concat()
    }
}

/// The least constant with which these bounds, one for each function, cover the cost.
pub(super) fn constant(cost: u64, allowances: &[Allowance], bounds: &[Growth]) -> f64 {
    let allowed = |allowance: &Allowance| match bounds[allowance.function] {
        Growth::Constant => allowance.weights[0],
        Growth::Logarithmic => allowance.weights[1],
        Growth::Linear => allowance.weights[2],
        Growth::Worse => f64::INFINITY,
    };
    cost as f64 / allowances.iter().map(allowed).sum::<f64>()
}
