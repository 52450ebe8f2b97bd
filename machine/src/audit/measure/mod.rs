//! Measures all operations of a module together.
//!
//! An *experiment* plays a [`Plan`](plan::Plan) at some scale and probes it. What it measures goes
//! on *curves*, one for each set of operations and each way of using them. Any bounds can be judged
//! against the same curves, and an experiment is run at a larger scale only if a judgement needs it.

mod blame;
mod curve;
mod cycles;
mod evidence;
mod examples;
mod experiment;
mod generator;
mod judge;
mod moves;
mod path;
mod plan;
mod probes;
mod profile;
mod session;
mod stretches;
mod subject;
mod trend;

pub(super) use curve::{CurveKey, Measure};
pub(super) use evidence::Evidence;
pub(super) use judge::{Judgement, Refutation};
pub(super) use session::{Call, Input, Obstacle, Session, Stop, Version};
pub(super) use subject::{Operation, Subject};

/// Experiments run at levels 0, 1, 2 and so on. Versions grow to about this size.
fn scale(level: usize) -> usize {
    8 << (2 * level)
}

/// Every plan is played up to this level, with every operation tried on its versions.
const SURVEYED: usize = 2;
/// A curve that rises is followed up to this level.
const FOLLOWED: usize = 5;
/// A curve that is in doubt is followed up to this level.
const HIGHEST: usize = 7;
