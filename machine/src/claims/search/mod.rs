//! The search for a usage that refutes a claim. It knows the claim's clauses and the integers in
//! the program, and nothing about the structure. From the outside in:
//!
//! 1. The budget is split into a fixed sequence of [`Trial`]s, each with its own seed. Threads and
//!    shards take whole trials, and the earliest that finds something gives the verdict.
//! 2. A trial runs rounds. Its [`Strategy`] chooses the [`UsagePlan`] and the length of each, with
//!    the help of the [`PlanGenerator`].
//! 3. A [`Round`] builds one usage from its plan: the *path*. A plan is a few phases, each a mix of
//!    [`Template`]s. A template is an operation with rules for its arguments: integers come from
//!    [`Numbers`], and versions mostly from [`Registers`], which hold those being worked on.
//! 4. When an operation is more expensive than those before it, the round forks the heap and
//!    *probes* for a way to pay that cost again and again: by repeating a *stretch* of operations
//!    from the same versions, or by running a *cycle* on its own results.
//!
//! An `O` is not refuted here. The runner measures the constant that each usage needs, and a round
//! leaves [`Leads`] to the greatest, which [`constants`](super::constants) follows.
//!
//! Every operation goes through the [`Runner`](super::runner::Runner), which alone decides whether
//! it is allowed and whether it refutes the claim.

mod generator;
mod leads;
mod numbers;
mod plan;
mod probes;
mod round;
mod strategies;
mod templates;
mod trial;

pub(super) use generator::PlanGenerator;
pub(super) use leads::Leads;
pub(super) use numbers::Numbers;
pub(super) use plan::UsagePlan;
pub(super) use round::{Cycle, Findings, Round};
pub(super) use strategies::Strategy;
pub(super) use templates::{Registers, Template};
pub(super) use trial::{Trial, trials};

use rand::{Rng, SeedableRng};

/// The machine's steps that an operation of a usage may take on average. Where operations are more
/// expensive, rounds are cut short, and at twice this a trial ends early.
const WORK_PER_STEP: u64 = 256;

pub(super) type SeededRng = rand_pcg::Pcg64Mcg;

/// One of a seed's unrelated streams.
pub(super) fn random(seed: u64, stream: u64) -> SeededRng {
    SeededRng::seed_from_u64(SeededRng::seed_from_u64(seed).random::<u64>() ^ stream)
}

/// A number from `least` to `most`, as likely to be in one octave as in another.
fn any_scale(rng: &mut SeededRng, least: usize, most: usize) -> usize {
    let (least, most) = (least.max(1), most.max(least).max(1));
    let octave = 1 << rng.random_range(least.ilog2()..=most.ilog2());
    rng.random_range(least.max(octave)..=most.min(2 * octave - 1))
}

/// One of some items, of which there is at least one.
fn one_of<T: Copy>(rng: &mut SeededRng, items: &[T]) -> T {
    items[rng.random_range(0..items.len())]
}
