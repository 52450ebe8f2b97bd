//! Searches for the usage that breaks a claimed bound. `docs/measuring.md` says how.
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

mod check;
mod constants;
pub(crate) mod describe;
mod growth;
mod options;
mod order;
mod report;
pub(crate) mod runs;
mod script;
mod suspect;
pub(crate) mod usage;
mod witness;

pub use crate::lower::Clause;
pub use crate::measure::curves::GrowthRate;
pub use check::check;
pub(crate) use check::check_suspect_first;
pub use constants::{Constant, Curve, Trend};
pub use growth::{Growth, Point, Unmeasured, growth};
pub use options::{Options, Shard};
pub use order::Order;
pub(crate) use report::slot;
pub use report::{Charge, Counterexample, Coverage, Failure, Repeat, Report, Seen, Verdict};
pub use runs::Run;
pub use usage::{Argument, Step, Usage};
pub use witness::Witness;
