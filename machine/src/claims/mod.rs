//! Searches for the usage that breaks a claimed bound. `docs/claims.md` says how.
//!
//! ```
//! use amort_machine::claims::{self, Options, Verdict};
//! use amort_machine::lower;
//!
//! let module = lower::compile_text(
//!     "fn incr(bits) {
//!        match bits { [] => [1], 0 :: rest => 1 :: rest, _ :: rest => 0 :: incr(rest) }
//!      }
//!      claim constant { start []; op incr(c) costs 2 becomes #c + 1; }",
//! )?;
//! let report = claims::check(&module.program, &module.claims[0], &Options::default(), &|_| {});
//! let Verdict::Refuted(found) = report.verdict else { panic!("reuse makes a carry expensive") };
//! assert!(found.cost > found.allowed);
//! # Ok::<(), amort_machine::source::SourceError>(())
//! ```

mod candidate;
mod check;
mod clauses;
mod confirm;
mod constants;
mod describe;
mod facts;
mod growth;
mod options;
mod parallel;
mod report;
pub(crate) mod runner;
mod runs;
mod scan;
mod script;
mod search;
mod shrink;
mod suspect;
mod usage;
mod witness;

pub use crate::lower::Clause;
pub use check::check;
pub(crate) use check::check_suspect_first;
pub use constants::{Constant, Curve, Trend};
pub use growth::{Growth, Order, Point, Unmeasured, growth};
pub use options::{Options, Shard};
pub use report::{Charge, Counterexample, Coverage, Failure, Repeat, Report, Seen, Verdict};
pub use runs::Run;
pub(crate) use scan::parameters_read;
pub(crate) use usage::unrolled;
pub use usage::{Argument, Step, Usage};
pub use witness::Witness;
