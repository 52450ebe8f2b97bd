//! A heap as a picture, a run as a profile, and steps as lines. `docs/export.md` describes each.
//!
//! ```
//! use amort_machine::cek::{Code, Machine};
//! use amort_machine::{Limits, Model, lower};
//! use amort_tracefmt::export::Picture;
//!
//! let module = lower::compile_text("fn one() { 1 } main { let t = save(2, lazy one()); t }")?;
//! let main = module.main.expect("the source has a main").function;
//! let mut machine = Machine::start(&Code::load(module.program)?, Model::Credit, main);
//! machine.run(&Limits::default());
//! let svg = Picture::of(&machine, 40).svg();
//! assert!(svg.contains("lazy one()") && svg.contains("2 credits"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod boxes;
mod dot;
mod jsonl;
mod layout;
mod perfetto;
mod picture;
mod sketch;
mod svg;

use std::io;

use amort_machine::cek::Step;
use amort_machine::core::Program;

pub use jsonl::jsonl;
pub use perfetto::perfetto;
pub use picture::Picture;

use crate::{Trace, TraceError};

/// Why an export stopped.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ExportError {
    /// The trace cannot be used.
    #[error(transparent)]
    Trace(#[from] TraceError),
    /// The output cannot be written.
    #[error(transparent)]
    Write(#[from] io::Error),
}

/// Checks the trace, so that an export which fails has written nothing.
fn check(trace: &mut Trace, until: u64) -> Result<(), TraceError> {
    if until > trace.steps() {
        return Err(TraceError::NoSuchStep { asked: until, last: trace.steps() });
    }
    trace.verify()
}

/// Visits the steps up to the one numbered `until`, each with its number.
fn each_step(
    trace: &mut Trace,
    until: u64,
    mut visit: impl FnMut(u64, Step) -> io::Result<()>,
) -> Result<(), ExportError> {
    for index in 0.. {
        let Some(chunk) = trace.chunk(index)?.filter(|it| it.first_step() < until) else { break };
        for (number, step) in (chunk.first_step() + 1..=until).zip(chunk.steps()) {
            visit(number, step?)?;
        }
    }
    Ok(())
}

/// The label of each function, as a JSON string.
fn quoted_labels(program: &Program) -> Vec<String> {
    program.function_labels().into_iter().map(quoted).collect()
}

fn quoted(text: String) -> String {
    serde_json::Value::String(text).to_string()
}
