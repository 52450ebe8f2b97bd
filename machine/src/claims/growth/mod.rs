//! How the worst amortised cost grows with the length of a usage.

mod population;

use super::{Failure, GrowthRate, Options, Order};
use crate::core::Program;
use crate::lower::Claim;
use crate::measure::curves::{self, classify};
use crate::measure::runner::{OrStop, Setup, Stop, load};
use crate::source::Diagnostic;
use crate::{Cost, Model};
use population::Population;

/// The shortest usages that are measured.
const SHORTEST: usize = 16;
/// These lengths are not shown, but help to name a short table.
const UNSHOWN: [usize; 3] = [2, 4, 8];
/// Fewer points than this get no name.
const FEWEST_POINTS: usize = 7;

/// The worst costs that were found, and what they look like.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Growth {
    /// By doubling lengths. They stop short of the length that was asked for only if longer usages
    /// would take minutes to run.
    pub points: Vec<Point>,
    /// The growth when no version is used twice.
    pub sequential: Order,
    /// The growth when any may be.
    pub persistent: Order,
    /// The same two with finer names, where the points leave only one.
    pub rates: [Option<GrowthRate>; 2],
}

/// The greatest real costs that were found for usages of one length.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Point {
    /// The length.
    pub steps: usize,
    /// The total cost when no version is used twice.
    pub sequential: Cost,
    /// The total cost when any may be.
    pub persistent: Cost,
}

/// Why there is no measurement.
#[derive(Clone, Debug)]
pub enum Unmeasured {
    /// An operation that the claim allows is stuck.
    Stuck(Diagnostic),
    /// The claim is at fault.
    Faulty(Diagnostic),
    /// An operation or a clause reached a limit.
    Limit(Diagnostic),
    /// [`Limits::interrupt`](crate::Limits::interrupt) was raised.
    Interrupted,
}

impl Point {
    /// The cost of an operation on average: in sequence, and with reuse.
    pub fn amortised(&self) -> [f64; 2] {
        [self.sequential, self.persistent].map(|total| total as f64 / self.steps as f64)
    }
}

/// Searches for the most expensive usages of a claim's operations, at lengths that double until
/// they reach `longest`, and tells `progress` of each length that is done.
///
/// The claim's bounds, model and `sequential` run no part, nor do the options' budget, shard and
/// scale. An operation on several versions may not make one larger than the length.
pub fn growth(
    program: &Program,
    claim: &Claim,
    longest: usize,
    options: &Options,
    progress: &dyn Fn(usize),
) -> Result<Growth, Unmeasured> {
    let mut points =
        measure(program, claim, longest, options, progress).map_err(|stop| match stop {
            Stop::Refuted(Failure::Stuck(_, report)) => Unmeasured::Stuck(report),
            Stop::Faulty(report) => Unmeasured::Faulty(report),
            Stop::Limit(report) => Unmeasured::Limit(report),
            Stop::Interrupted => Unmeasured::Interrupted,
            Stop::Refuted(_) | Stop::OutOfBudget => {
                unreachable!("there are no bounds, and rounds end quietly")
            }
        })?;
    let rates = [0, 1].map(|column| {
        let point =
            |it: &Point| curves::Point { n: it.steps as f64, count: it.amortised()[column] };
        let curve: Vec<_> = points.iter().map(point).collect();
        classify(&curve, curve.last()?.n)
            .exact()
            .filter(|_| curve.len() >= UNSHOWN.len() + FEWEST_POINTS)
    });
    let [sequential, persistent] =
        rates.map(|it| Order::of(it.filter(|&it| it <= GrowthRate::Linear)));
    Ok(Growth { sequential, persistent, rates, points: points.split_off(UNSHOWN.len()) })
}

fn measure(
    program: &Program,
    claim: &Claim,
    longest: usize,
    options: &Options,
    progress: &dyn Fn(usize),
) -> OrStop<Vec<Point>> {
    let code = load(program)?;
    let claims =
        [true, false].map(|sequential| Claim { model: Model::Real, sequential, ..claim.clone() });
    let population = |claim| Population::new(Setup::new(&code, claim, options).unbounded());
    let (mut in_sequence, mut with_reuse) = (population(&claims[0])?, population(&claims[1])?);
    let mut points = Vec::from(UNSHOWN.map(|steps| Point { steps, sequential: 0, persistent: 0 }));
    let mut steps = SHORTEST;
    loop {
        let sequential = in_sequence.search(steps, 0)?;
        points.push(Point { steps, sequential, persistent: with_reuse.search(steps, sequential)? });
        progress(steps);
        if steps >= longest || !in_sequence.can_go_on() || !with_reuse.can_go_on() {
            break;
        }
        steps *= 2;
    }
    // What was found late may also beat what was found early, and luck must not look like growth.
    for point in points.iter_mut().rev().skip(1) {
        point.sequential = in_sequence.revisit(point.steps, point.sequential)?;
        point.persistent =
            with_reuse.revisit(point.steps, point.persistent.max(point.sequential))?;
    }
    Ok(points)
}
