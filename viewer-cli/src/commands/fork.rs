//! `amort fork`.

use std::path::PathBuf;

use super::Context;
use super::run::{Showing, run_and_report};
use crate::input::{StepArgument, open_trace_or_part};
use crate::status::{Failure, Result};

/// A stuck fork runs its trace again for a cell's past, unless that takes more steps than this.
const RETOLD_STEPS: u64 = 1_000_000;

#[derive(clap::Args)]
pub struct Fork {
    /// The trace
    trace: PathBuf,
    /// Take the heap after this many steps, or at the `end`
    #[arg(long, value_name = "STEP")]
    at: StepArgument,
    /// What to evaluate. It sees the functions, the variables in scope, `main`'s `let`s so far, and
    /// live cells as @12
    #[arg(long, value_name = "E", allow_hyphen_values = true)]
    expr: String,
    /// Write a trace of the expression's run
    #[arg(long, value_name = "TRACE")]
    record: Option<PathBuf>,
    #[command(flatten)]
    showing: Showing,
}

impl Fork {
    pub fn execute(self, context: &Context) -> Result {
        let mut trace = open_trace_or_part(&self.trace, context)?;
        let unusable = |error| Failure::of_trace(&self.trace, error);
        let step = self.at.number_in(&trace);
        // --max-steps is for the expression, not for getting to its step.
        let seeking = context.limits.limits_for_seeking(&trace);
        let branch = trace.state_at(step, &seeking).map_err(unusable)?.fork(&self.expr, &[])?;
        let recording = match &self.record {
            Some(path) => {
                let parent = trace.run_id().map_err(unusable)?;
                Some((path.as_path(), trace.origin().fork(parent, step, &self.expr)))
            }
            None => None,
        };
        let parent = || {
            let first = (step <= RETOLD_STEPS).then(|| trace.state_at(0, &seeking));
            Ok(first.transpose().map_err(unusable)?.map(|first| (first, step)))
        };
        run_and_report(branch, parent, recording, &self.showing, context, "")
    }
}
