//! `amort show`.

use std::path::PathBuf;

use amort_machine::Limits;
use amort_machine::cek::{Depth, Machine, Step};
use amort_machine::core::{Language, TermId};
use amort_machine::source::printable;
use amort_tracefmt::{RunId, Totals, Trace, TraceError};
use serde_json::{Value, json};

use super::Context;
use crate::input::{StepArgument, open_trace_or_part};
use crate::render::state::State;
use crate::render::{counted, grouped, outcome, table};
use crate::status::{Failure, Result, Status};

#[derive(clap::Args)]
pub struct Show {
    /// The trace
    trace: PathBuf,
    /// Show the state after this many steps, or at the `end`
    #[arg(long, value_name = "STEP")]
    at: Option<StepArgument>,
    /// The most rows in each list: variables, frames and cells
    #[arg(long, value_name = "N", default_value_t = 40, requires = "at")]
    most: usize,
}

impl Show {
    pub fn execute(self, context: &Context) -> Result {
        let output = &context.output;
        let mut trace = open_trace_or_part(&self.trace, context)?;
        let limits = context.limits.limits_for(&trace);
        let unusable = |error| Failure::of_trace(&self.trace, error);
        if let Some(at) = self.at {
            let step = at.number_in(&trace);
            let (machine, last) = arrive(&mut trace, step, &limits).map_err(unusable)?;
            let (term, last) = last.unzip();
            let state = State {
                machine: &machine,
                last,
                term,
                total_steps: trace.steps(),
                most: self.most,
            };
            output.result(|| state.json(), || state.text(&output.style("")))?;
        } else {
            let overview = Overview::of(&mut trace, &limits).map_err(unusable)?;
            output.result(|| overview.json(&trace), || overview.text(&trace))?;
        }
        Ok(Status::Success)
    }
}

/// The state at a step, and the step that led to it with its term.
fn arrive(
    trace: &mut Trace,
    step: u64,
    limits: &Limits,
) -> std::result::Result<(Machine, Option<(TermId, Step)>), TraceError> {
    if (1..=trace.steps()).contains(&step) {
        let mut machine = trace.state_at(step - 1, limits)?;
        let term = machine.control();
        if let Ok(last) = machine.step(&trace.retracing(limits)) {
            return Ok((machine, Some((term, last))));
        }
    }
    Ok((trace.state_at(step, limits)?, None))
}

struct Overview {
    run: RunId,
    totals: Totals,
    depth: u64,
}

impl Overview {
    fn of(trace: &mut Trace, limits: &Limits) -> std::result::Result<Overview, TraceError> {
        trace.verify()?;
        let totals = match trace.summary() {
            Ok(summary) => summary.totals,
            Err(_) => Totals::of(&trace.state_at(trace.steps(), limits)?),
        };
        let mut depth = Depth::default();
        for index in 0..trace.chunk_count() {
            let Some(chunk) = trace.chunk(index)? else { continue };
            chunk.steps().try_for_each(|step| step.map(|step| depth.follow(step)))?;
        }
        Ok(Overview { run: trace.run_id()?, totals, depth: depth.greatest() })
    }

    fn json(&self, trace: &Trace) -> Value {
        let (model, steps, origin) = (trace.model(), trace.steps(), trace.origin());
        let branches = origin.branches.iter().map(|branch| {
            json!({ "run": branch.parent.to_string(), "step": branch.step, "expr": branch.expression })
        });
        let ended = trace.summary().ok().map(|summary| {
            let mut json = outcome::json(&summary.outcome, model, Some(steps));
            json["depth"] = json!(self.depth);
            json
        });
        json!({
            "steps": steps,
            "depth": self.depth,
            "cost": self.totals.cost,
            "real_cost": self.totals.real_cost,
            "model": model,
            "outcome": ended,
            "whole": trace.summary().is_ok(),
            "run": self.run.to_string(),
            "expr": origin.expression,
            "forked_from": branches.collect::<Vec<_>>(),
            "files": file_names(trace),
            "format": trace.format(),
            "bytes": trace.bytes(),
            "snapshots": trace.snapshot_steps().len(),
        })
    }

    fn text(&self, trace: &Trace) -> String {
        let (origin, mut rows) = (trace.origin(), Vec::new());
        let mut row =
            |name: &str, text: String| rows.push([name.into(), printable(&text).into_owned()]);
        row("run", self.run.to_string());
        row("files", file_names(trace).join(", "));
        row("evaluates", origin.expression.clone().unwrap_or("main".into()));
        for branch in origin.branches.iter().rev() {
            let (step, parent) = (grouped(branch.step), branch.parent);
            row("forked", format!("{} at step {step} of run {parent}", branch.expression));
        }
        row("model", trace.model().to_string());
        let ended = trace.summary().map(|summary| outcome::line(&summary.outcome, trace.model()));
        row("outcome", ended.unwrap_or("unknown: the trace is cut short".into()));
        row("steps", grouped(trace.steps()));
        row("depth", grouped(self.depth));
        let (cost, real) = (grouped(self.totals.cost), grouped(self.totals.real_cost));
        row("cost", format!("{cost}; real cost {real}"));
        let snapshots = counted(trace.snapshot_steps().len() as u64, "snapshot");
        let bytes = counted(trace.bytes(), "byte");
        row("trace", format!("format {}, {bytes}, {snapshots}", trace.format()));
        table("ll", &rows)
    }
}

fn file_names(trace: &Trace) -> Vec<&str> {
    let program = trace.code().program();
    let files = program.sources().files().map(|(_, file)| file);
    let files = files.filter(|file| program.language() == Language::Amort || !file.is_built_in());
    files.map(|file| file.name.as_str()).filter(|&name| name != "<expr>").collect()
}
