//! Measures all operations of a module together.
//!
//! The [claim search](crate::claims) is given one set of bounds, and draws and mutates plans to
//! break that set. The audit must compare many sets of bounds, so it has a search of its own, whose
//! measurements depend on no bound. It lists its plans once, and runs one again at a larger scale
//! only when some comparison needs that. From the inside out:
//!
//! 1. A [`UsagePlan`](plan::UsagePlan) is a few phases of [`Template`](templates::Template)s. The
//!    [`Runner`] runs it at some scale, which gives one usage: the *path*. Along the path,
//!    *branches* try each operation on a fork.
//! 2. An *experiment* is a plan with a *probe*, which says what else to measure: the branches, or
//!    *stretches* or a *cycle* that repeat the most expensive call.
//! 3. The [`Evidence`] sorts the samples into *curves*, one for each [`CurveKey`].
//! 4. To [judge](Evidence::judge) some bounds is to find the constant that they need on a curve at
//!    each scale, and to see whether it settles. To *follow* a curve is to run the experiment that
//!    needs the greatest constant at the next scale.
//!
//! A *call* is one element of a usage. *Work* counts the machine's steps.

mod best_samples;
mod blame;
mod curve;
mod cycle_candidates;
mod cycles;
mod evidence;
mod examples;
mod experiment;
mod generator;
mod judge;
mod path;
mod plan;
mod probes;
mod profile;
mod replay;
mod runner;
mod setup;
mod stretches;
mod templates;
mod trend;

pub(super) use curve::CurveKey;
pub(super) use evidence::Evidence;
pub(super) use judge::{Judgement, Refutation};
pub(super) use runner::{Call, Input, Obstacle, Runner, Stop, Version};
pub(super) use setup::{Operation, Setup};

/// Experiments run at levels 0, 1, 2 and so on. Versions grow to about this size.
fn scale(level: usize) -> usize {
    8 << (2 * level)
}

/// The *survey* runs every plan up to this level, with a branch for every operation.
const SURVEY_LEVEL: usize = 2;
/// A curve that rises is followed up to this level.
const FOLLOW_LEVEL: usize = 5;
/// A curve whose trend is unclear is followed up to this level.
const MAX_LEVEL: usize = 7;
