//! Decides bounds in an `O`, by measuring plans at every doubling of their scale.
//!
//! 1. The [`catalogue`] lists plans: ways to fill a version, branches to try on the way, and
//!    *tails* that drain it or cycle on it.
//! 2. A [`sweep`] runs a fill once, and forks it for the branches and the tails. It gives
//!    [`Sample`](sample::Sample)s: counts by call site, which depend on no bound.
//! 3. The [`survey`] sweeps many plans at small sizes, and keeps the [`leaders`]: those that reach
//!    a new site, or on which a site's count rises most.
//! 4. To [`judge`] a [`Question`] is to [`classify`] each site's counts and the bounds along the
//!    same plan, and to compare the two growths. The [`Evidence`] follows to full size a
//!    [`baseline`] of plain plans, and those that a question finds suspect.
//! 5. A curve that outgrows its bound gets an [`example`].
//!
//! *Work* counts the machine's steps.

mod baseline;
mod catalogue;
mod classify;
mod costs;
mod evidence;
mod example;
mod experiment;
mod judge;
mod leaders;
mod moves;
mod path;
mod probe;
mod sample;
mod scale;
mod series;
mod stretches;
mod survey;
mod sweep;
mod tails;
mod track;

pub(crate) use catalogue::Catalogue;
pub use classify::GrowthRate;
pub(crate) use classify::{Bracket, Point, classify};
pub(crate) use costs::Row;
pub(crate) use evidence::Evidence;
pub(crate) use experiment::Halted;
pub(crate) use judge::{Doubt, Judgement, Purpose, Question, Suspect};
pub(crate) use sample::Basis;
