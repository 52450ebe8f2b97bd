//! The paper's theorems, as tests of one run. `docs/laws.md` says what is tested and how.
//!
//! `checker` runs the program once to find its `operations`, and again to test a sample of them
//! for `soundness`, `accessibility` and `persistence`. A failure is reported as a [`Square`]: two
//! evaluations of one operation, between four heaps.
//!
//! ```
//! use amort_machine::cek::{Code, Machine};
//! use amort_machine::laws::{self, Options};
//! use amort_machine::{Limits, Model, lower};
//!
//! let source = "main { let cell = save(5, fold(())); spend(5, cell) { () } }";
//! let module = lower::compile_text(source)?;
//! let main = module.main.expect("the source has a main").function;
//! let start = Machine::start(&Code::load(module.program)?, Model::Banker, main);
//!
//! let report = laws::check(&start, &Options::default(), &Limits::default())?;
//! assert_eq!((report.sound(), report.persistent()), (Some(true), Some(false)));
//! let fork = report.not_persistent.and_then(|square| square.fork).expect("it can be written");
//! assert_eq!(fork.expression, "spend(5, @0) { () }");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod accessibility;
mod cells;
mod checker;
mod counterexample;
mod entries;
mod erasure;
mod evaluation;
mod inheritance;
mod log;
mod moves;
mod operations;
mod persistence;
mod report;
mod soundness;
mod source_text;
#[cfg(test)]
mod tests;

pub use accessibility::accessible;
pub use report::{Breach, Corner, Coverage, Edge, Fork, Inequality, Later, Report, Square};

use crate::Limits;
use crate::cek::Machine;
use crate::core::Malformed;
use crate::source::SourceError;

/// What to test.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The functions whose outermost calls are the operations. If there are none, the operations
    /// are the calls, `lazy`s, forces and annotations of the entry function.
    pub operations: Vec<String>,
    /// The most operations to test. A run with more is sampled.
    pub samples: usize,
    /// Decides the sample, the later moments and the branches.
    pub seed: u64,
    /// The length of a recorded run. Without it the run goes on until it ends or is stuck.
    pub steps: Option<u64>,
    /// Damages the heap after each evaluation under the run's model.
    #[cfg(test)]
    tamper: Option<tests::Tamper>,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            operations: Vec::new(),
            samples: 1000,
            seed: 0,
            steps: None,
            #[cfg(test)]
            tamper: None,
        }
    }
}

/// Why the laws could not be tested.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A name in [`Options::operations`] is no function of the program.
    #[error("there is no function `{name}`; {advice}")]
    NoSuchFunction {
        /// The name.
        name: String,
        /// What may have been meant.
        advice: String,
    },
    /// The machine is not at the start of an evaluation.
    #[error("the run has already begun")]
    Begun,
    /// The run is shorter than [`Options::steps`].
    #[error("the run ends after {0} steps, before its recorded end")]
    EndsEarly(u64),
    /// The program is not one that the compiler gives.
    #[error(transparent)]
    Malformed(#[from] Malformed),
    /// An expression given to [`accessible`] has an error.
    #[error(transparent)]
    Source(#[from] Box<SourceError>),
    /// An evaluation that [`accessible`] needs is stuck or reaches a limit.
    #[error("{0}")]
    Unfinished(String),
}

/// Tests soundness, accessibility and persistence on the run that `start` is about to make, which
/// may be a fork. `limits` apply to each evaluation on its own.
pub fn check(start: &Machine, options: &Options, limits: &Limits) -> Result<Report, Error> {
    let (function, arguments) = (start.function(), start.environment());
    let is_fresh = start.steps() == 0
        && start.frames().len() == 0
        && start.control() == start.code().entry(function)
        && start.program().check_call(function, arguments.len()).is_ok();
    if !is_fresh {
        return Err(Error::Begun);
    }
    checker::run(start, options, limits)
}
