//! Proves a claim's costs for every usage whose versions stay within a size. `docs/proofs.md` has
//! the method, and why it is sound.
//!
//! ```
//! use amort_machine::lower;
//! use amort_machine::prove::{self, Options, Verdict};
//!
//! let module = lower::compile_text(
//!     "fn carry(bits) {
//!        match force(bits) {
//!          () => (1, bits),
//!          (0, rest) => (1, rest),
//!          (_, rest) => (0, lazy carry(rest)),
//!        }
//!      }
//!      fn incr(bits) { let bits = lazy carry(bits); force(bits); bits }
//!      claim constant { start memo(()); op incr(c) costs 3 becomes #c + 1; }",
//! )?;
//! let mut options = Options::default();
//! options.max_size = Some(100);
//! let report = prove::prove(&module.program, &module.claims[0], &options, &|_| {});
//! assert!(matches!(report.verdict, Verdict::Proved(extent) if extent.size == 100));
//! # Ok::<(), amort_machine::source::SourceError>(())
//! ```

mod constants;
mod execute;
mod explain;
mod instrument;
mod least;
mod obstacle;
mod options;
mod prover;
mod report;
mod scope;
mod search;
mod setup;
mod state;
mod sum;
#[cfg(test)]
mod tests;
mod verdict;

pub use options::Options;
pub use report::{
    Account, Debits, Explanation, Extent, ProofFailure, Reason, Report, Shortfall, Verdict,
};
pub use verdict::prove;

/// A wrong rule, put in on purpose to show that the tests notice.
#[cfg(test)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Fault {
    /// A thunk does not need the thunks that its body forces.
    ForgetsNeeds,
    /// What an operation leaves of its allowance is saved in a persistent claim too.
    KeepsSavings,
    /// A comparison of items has only its first outcome.
    FollowsOneSide,
}
