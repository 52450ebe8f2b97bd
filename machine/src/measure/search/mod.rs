//! The search for a usage that breaks an exact bound, or is stuck. It knows the claim's clauses and the integers in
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
//! An `O` is left to [`curves`](super::curves).
//!
//! Every operation goes through the [`Runner`](super::runner::Runner), which alone decides whether
//! it is allowed and whether it refutes the claim.

mod generator;
mod probes;
mod round;
mod strategies;
mod trial;

pub(crate) use generator::PlanGenerator;
pub(crate) use round::{Cycle, Findings, Round};
pub(crate) use strategies::Strategy;
pub(crate) use trial::{Trial, trials};

use super::plan::{Registers, Template, UsagePlan};

/// The machine's steps that an operation of a usage may take on average. Where operations are more
/// expensive, rounds are cut short, and at twice this a trial ends early.
const WORK_PER_OPERATION: u64 = 256;
