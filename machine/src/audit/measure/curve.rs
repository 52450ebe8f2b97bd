//! What experiments measure, in a form that any bounds can be judged against.

use crate::audit::Growth;
use crate::claims::Step;

/// Added to a size, so that an operation's fixed cost on tiny versions does not hide its growth.
const SIZE_OFFSET: f64 = 8.0;

/// 1, log *n* and *n* for one step on versions of this size.
pub(super) fn weights(size: i64) -> [f64; 3] {
    let size = size as f64 + SIZE_OFFSET;
    [1.0, size.log2(), size]
}

/// The sums of [`weights`] over one function's steps.
#[derive(Clone, Debug)]
pub(super) struct Load {
    pub function: usize,
    pub weights: [f64; 3],
}

/// What the samples on a curve are the cost of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::audit) enum Measure {
    /// One step.
    Worst,
    /// One step, taken a second time on the same versions. Every further time costs as much.
    Repeated,
    /// Several steps, taken a second time from the same versions.
    Stretch,
    /// The late laps of a cycle of moves, each on the result of the one before.
    Cycle,
    /// A whole usage.
    Total,
    /// A whole usage that begins with a tournament, whose cheap joins would hide among the others.
    Tournament,
}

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
    pub loads: Vec<Load>,
    pub site: Site,
}

/// A usage, told from the path of its experiment.
#[derive(Clone, Debug, Default)]
pub(super) struct Site {
    /// It begins with so many steps of the path.
    pub shared: usize,
    pub then: Vec<Step>,
    /// So many of its last steps are to be repeated from the same versions.
    pub stretch: usize,
}

impl CurveKey {
    /// The curve of a function's most expensive steps.
    pub fn worst(function: usize, is_sequential: bool) -> CurveKey {
        CurveKey { measure: Measure::Worst, is_sequential, functions: vec![function] }
    }
}

impl Sample {
    pub fn key(&self) -> CurveKey {
        let functions = self.loads.iter().map(|load| load.function).collect();
        CurveKey { measure: self.measure, is_sequential: self.is_sequential, functions }
    }
}

impl Load {
    /// The size of its versions, on average.
    pub fn size(&self) -> f64 {
        self.weights[2] / self.weights[0] - SIZE_OFFSET
    }
}

impl Site {
    pub fn steps(&self, path: &[Step]) -> Vec<Step> {
        [&path[..self.shared], &self.then].concat()
    }
}

/// The least constant with which these bounds, one for each function, cover the cost.
pub(super) fn constant(cost: u64, loads: &[Load], bounds: &[Growth]) -> f64 {
    let allowance = |load: &Load| match bounds[load.function] {
        Growth::Constant => load.weights[0],
        Growth::Logarithmic => load.weights[1],
        Growth::Linear => load.weights[2],
        Growth::Worse => f64::INFINITY,
    };
    cost as f64 / loads.iter().map(allowance).sum::<f64>()
}
