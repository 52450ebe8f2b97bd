//! `amort diff`.

mod baseline;
mod changes;
mod json;
mod parting;
mod report;
mod sides;

use std::path::PathBuf;

use amort_machine::Model;
use amort_tracefmt::diff::{self, Allowance, Diff, Gate, Options, Side, Verdict};

use super::Context;
use crate::limits::count;
use crate::render::document::Block;
use crate::status::{Failure, Result, Status};
use baseline::Update;
pub use sides::Input;

#[derive(clap::Args)]
pub struct DiffRuns {
    /// The baseline: a trace or a source, or `-` for standard input
    old: PathBuf,
    /// What to compare with it: a trace or a source, or `-` for standard input
    new: PathBuf,
    /// Allow differences: fail only if NEW gives another value, does not finish, or exceeds OLD's
    /// cost by more than this
    #[arg(long, value_name = "N|P%", allow_hyphen_values = true)]
    max_increase: Option<Allowance>,
    /// How to write the report
    #[arg(long, default_value = "text")]
    format: Format,
    /// Accept NEW: rewrite the trace OLD with its run, or make that trace if there is none
    #[arg(long)]
    update: bool,
    /// The cost model for a source [default: the other side's if that is a trace, or else its own]
    #[arg(long, value_parser = super::model_parser())]
    model: Option<Model>,
    /// What a source evaluates [default: the other side's expression if that is a trace, or `main`]
    #[arg(long, value_name = "E", allow_hyphen_values = true)]
    expr: Option<String>,
    /// The most rows in the table of functions, and in that of operations
    #[arg(long, value_name = "N", default_value_t = 5)]
    most: usize,
    /// To compare the results, force the thunks in each for at most this many steps [default: 2_000_000]
    #[arg(long, value_name = "STEPS", value_parser = count)]
    value_budget: Option<u64>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// For a terminal
    Text,
    /// For a pull request comment or a job summary
    Markdown,
}

/// Everything that a report tells.
struct Findings<'a> {
    diff: &'a Diff,
    inputs: [&'a Input; 2],
    gate: Option<(Allowance, Gate)>,
    update: Option<Update>,
    value_budget: u64,
}

impl DiffRuns {
    pub fn execute(self, context: &Context) -> Result {
        if self.update && matches!(self.old.try_exists(), Ok(false)) && self.old.as_os_str() != "-"
        {
            return self.create_baseline(context);
        }
        let [mut old, mut new] = self.open_both(context)?;
        if self.update {
            baseline::check_target(&old)?;
        }
        let mut options = Options::default();
        options.limits = context.limits.limits();
        options.value_budget = self.value_budget.unwrap_or(options.value_budget);
        options.located = if context.output.json { usize::MAX } else { self.most };
        let diff = compare(&mut old, &mut new, &options, self.update)?;
        let update = self.update.then(|| self.update_baseline(&diff, &mut new, context));
        let findings = Findings {
            diff: &diff,
            inputs: [&old, &new],
            gate: self.max_increase.map(|allowance| (allowance, diff.gate(allowance))),
            update: update.transpose()?,
            value_budget: options.value_budget,
        };
        let text = || match self.format {
            Format::Text => findings.report(self.most).text(&context.output),
            Format::Markdown => findings.report(self.most).markdown(),
        };
        context.output.result(|| findings.json(), text)?;
        Ok(match findings.update {
            Some(Update::Written) => Status::Success,
            Some(Update::Refused) => Status::of(&diff.new.outcome),
            None => findings.status(),
        })
    }
}

/// Fails if a run reaches something unsupported, unless it is the old one and `is_replaced`.
pub fn compare(
    old: &mut Input,
    new: &mut Input,
    options: &Options,
    is_replaced: bool,
) -> Result<Diff> {
    let diff = diff::compare(&mut old.run, &mut new.run, options).map_err(|error| {
        Failure::of_trace(if error.side == Side::Old { &old.path } else { &new.path }, error.cause)
    })?;
    if !is_replaced {
        Failure::if_unsupported(&old.path, &diff.old.outcome)?;
    }
    Failure::if_unsupported(&new.path, &diff.new.outcome).map(|()| diff)
}

/// The report on a comparison, without its headline.
pub fn explain(diff: &Diff, inputs: [&Input; 2], options: &Options, most: usize) -> Vec<Block> {
    let value_budget = options.value_budget;
    Findings { diff, inputs, gate: None, update: None, value_budget }.report(most).blocks
}

impl Findings<'_> {
    /// What the comparison alone comes to.
    fn status(&self) -> Status {
        match (self.gate.map(|(_, gate)| gate), self.diff.verdict) {
            (Some(Gate::Passed | Gate::Repaired), _) | (None, Verdict::Same) => Status::Success,
            (Some(Gate::Undecided), _) | (None, Verdict::Undecided) => Status::Limit,
            _ => Status::Finding,
        }
    }
}
