//! Records a run of amort or OCaml, and gives back its state at any step.
//!
//! A [`Recorder`] writes a trace, and a [`Trace`] reads and replays it. [`session`] moves through a
//! run and forks it, [`diff`] compares two runs, and [`export`] draws one. `docs/trace-format.md`
//! specifies the file.
//!
//! ```
//! use amort_machine::cek::{Code, Machine};
//! use amort_machine::{Limits, Model, lower};
//! use amort_tracefmt::{Engines, Origin, Recorder, Trace, Verdict};
//!
//! let module = lower::compile_text("fn one() { 1 } main { one() + one() }")?;
//! let main = module.main.expect("the source has a main").function;
//! let mut machine = Machine::start(&Code::load(module.program)?, Model::Real, main);
//! let (limits, mut bytes) = (Limits::default(), Vec::new());
//! Recorder::new(Origin::default()).record(&mut machine, &limits, &mut bytes)?;
//!
//! let mut trace = Trace::from_bytes(bytes)?;
//! assert_eq!(trace.state_at(1, &limits)?.cost(), 1);
//! assert_eq!(trace.replay(Engines::Both, &limits)?.verdict, Verdict::Agrees);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![cfg_attr(not(test), warn(unused_crate_dependencies))]

pub mod diff;
pub mod export;
pub mod session;

mod codec;
mod contents;
mod error;
mod framing;
mod partial;
mod read;
mod record;
mod replay;
mod steps;

pub use contents::{Branch, Origin, RunId, Summary, Totals};
pub use error::TraceError;
pub use framing::{FORMAT, looks_like_a_trace};
pub use partial::PartialFile;
pub use read::Trace;
pub use record::Recorder;
pub use replay::{Engines, Replay, Verdict};
pub use steps::{Chunk, Steps};
