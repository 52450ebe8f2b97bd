//! `amort laws`.

mod square;
mod summary;

use std::path::PathBuf;

use amort_machine::Outcome;
use amort_machine::laws::{self, Error, Options};

use super::Context;
use crate::input::open_trace;
use crate::limits::count;
use crate::status::{Failure, Result, Status};
use square::Squares;
use summary::Summary;

#[derive(clap::Args)]
pub struct Laws {
    /// The trace
    trace: PathBuf,
    /// Test the calls of these functions, except those inside one another [default: the calls that
    /// `main` makes]
    #[arg(long = "op", value_name = "NAME", value_delimiter = ',')]
    operations: Vec<String>,
    /// Test at most this many operations, chosen at random
    #[arg(long, value_name = "N", value_parser = positive, default_value_t = Options::default().samples)]
    samples: usize,
    /// Seeds the random choice of operations, and of the heaps to run them again on
    #[arg(long, value_name = "N", value_parser = count, default_value_t = 0)]
    seed: u64,
}

impl Laws {
    pub fn execute(self, context: &Context) -> Result {
        let (output, mut trace) = (&context.output, open_trace(&self.trace, &context.sources)?);
        let unusable = |error| Failure::of_trace(&self.trace, error);
        let ended = trace.summary().map_err(unusable)?.outcome.clone();
        trace.verify().map_err(unusable)?;
        Failure::if_unsupported(&self.trace, &ended)?;
        let mut limits = context.limits.limits_for(&trace);
        if let Outcome::Limit { .. } = ended {
            limits = trace.retracing(&limits);
        }
        let start = trace.state_at(0, &limits).map_err(unusable)?;

        let mut options = Options::default();
        options.operations = self.operations;
        (options.samples, options.seed) = (self.samples, self.seed);
        options.steps = Some(trace.steps());
        let report = laws::check(&start, &options, &limits).map_err(|error| match error {
            Error::NoSuchFunction { .. } => Failure::bad_input(format!("--op: {error}")),
            _ => Failure::cannot("test", &self.trace, format!("{error}; try `amort replay`")),
        })?;

        let squares =
            Squares { program: start.program(), model: start.model(), trace: &self.trace };
        let summary = Summary { report: &report, options: &options, ended: &ended, squares };
        output.result(|| summary.json(), || summary.text(output))?;
        summary.advice().iter().for_each(|advice| output.warn(advice));
        Ok(match report.persistent() {
            _ if report.fails() => Status::Finding,
            None => Status::Limit,
            Some(_) => Status::Success,
        })
    }
}

fn positive(text: &str) -> std::result::Result<usize, String> {
    match count(text)? {
        0 => Err("expected 1 or more".into()),
        samples => Ok(usize::try_from(samples).unwrap_or(usize::MAX)),
    }
}
