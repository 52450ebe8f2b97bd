//! `amort run`.

use std::path::{Path, PathBuf};

use amort_machine::cek::{Depth, Halt, Machine};
use amort_machine::value::Printed;
use amort_machine::{Model, reference};
use amort_tracefmt::{Origin, Recorder};
use serde_json::json;

use super::Context;
use crate::render::{grouped, outcome};
use crate::saving::{self, Recorded};
use crate::status::{Failure, Result, Status};

#[derive(clap::Args)]
pub struct Run {
    /// The source, or `-` for standard input
    file: PathBuf,
    /// The cost model, in place of the one that `main` names
    #[arg(long, value_parser = super::model_parser())]
    model: Option<Model>,
    /// Evaluate this in place of `main`
    #[arg(long, value_name = "E", allow_hyphen_values = true)]
    expr: Option<String>,
    /// Which evaluator to use
    #[arg(long, default_value = "machine")]
    engine: Engine,
    /// Write a trace of the run
    #[arg(long, value_name = "TRACE")]
    record: Option<PathBuf>,
    #[command(flatten)]
    showing: Showing,
}

/// The steps that all the forces of `--forced` may take, unless `--max-steps` is given.
const FORCING_STEPS: u64 = 100_000_000;

/// How `run` and `fork` show a result.
#[derive(clap::Args)]
pub struct Showing {
    /// Show the result with up to N cells replaced by their values, forcing thunks free of cost
    /// [default: 1000]
    #[arg(long, value_name = "N", num_args = 0..=1, require_equals = true, default_missing_value = "1000")]
    forced: Option<usize>,
}

impl Showing {
    fn forced_result(&self, machine: &Machine, context: &Context) -> Option<Printed> {
        let steps = context.limits.max_steps.unwrap_or(FORCING_STEPS);
        let limits = context.limits.limits().with_max_steps(steps);
        Some(machine.print_forced(machine.result()?, self.forced?, &limits))
    }
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Engine {
    /// The CEK machine
    Machine,
    /// The paper's rules, applied directly
    BigStep,
}

impl Run {
    pub fn execute(self, context: &Context) -> Result {
        if self.engine == Engine::BigStep && self.record.is_some() {
            return Err(Failure::bad_input("--record needs the machine: big-step has no steps"));
        }
        if self.engine == Engine::BigStep && self.showing.forced.is_some() {
            return Err(Failure::bad_input("--forced needs the machine; leave out --engine"));
        }
        let source = context.source(&self.file)?;
        let start = source.start(self.model, self.expr.as_deref())?;
        let (output, limits) = (&context.output, context.limits.limits());
        if self.engine == Engine::Machine {
            let recording = self.record.as_deref().map(|path| (path, Origin::of(self.expr)));
            return run_and_report(
                start,
                || Ok(None),
                recording,
                &self.showing,
                context,
                &source.folder,
            );
        }
        let (program, model) = (start.program(), start.model());
        let run = reference::run(program, start.function(), model, &limits);
        for warning in run.warnings(program) {
            output.aside(&output.diagnostic(&warning, program.sources(), &source.folder));
        }
        let ended = run.outcome(program);
        output
            .result(|| outcome::json(&ended, model, None), || outcome::text(&ended, model, None))?;
        Ok(Status::of(&ended))
    }
}

/// Runs a machine to its halt, perhaps recording it, and prints the outcome. If it is stuck, `parent`
/// is asked for the first state of the run that it was forked from, and the step.
pub fn run_and_report(
    start: Machine,
    parent: impl FnOnce() -> Result<Option<(Machine, u64)>>,
    recording: Option<(&Path, Origin)>,
    showing: &Showing,
    context: &Context,
    folder: &str,
) -> Result {
    let (output, limits) = (&context.output, &context.limits.limits());
    let (mut machine, mut depth) = (start.clone(), Depth::default());
    let halt = match recording {
        Some((path, origin)) => {
            let recorder = Recorder::new(origin);
            let Recorded { halt, refusal } =
                saving::record_measuring(&mut machine, &recorder, limits, path, &mut depth)?;
            refusal.iter().for_each(|refusal| output.warn(&refusal.plain_text()));
            halt
        }
        None => machine.run_measuring(limits, &mut depth),
    };
    for warning in machine.warnings() {
        output.aside(&output.diagnostic(&warning, machine.program().sources(), folder));
    }
    let (ended, model, steps) = (machine.outcome(&halt), machine.model(), Some(machine.steps()));
    tracing::debug!(
        steps,
        work = machine.work(),
        cells = machine.heap().next_pointer().0,
        "halted"
    );
    let explanation = match &halt {
        Halt::Stuck(stuck) => {
            let report = match parent()? {
                Some((first, step)) => machine.explain_fork(stuck, &start, (&first, step), limits),
                None => machine.explain(stuck, &start, limits),
            };
            Some(report.render(machine.program().sources(), &output.style(folder)))
        }
        _ => None,
    };
    let forced = showing.forced_result(&machine, context);
    let json = || {
        let mut json = outcome::json(&ended, model, steps);
        json["depth"] = json!(depth.greatest());
        explanation.iter().for_each(|explanation| json["explanation"] = json!(explanation));
        if let Some(Printed { text, abridged, .. }) = &forced {
            json["forced"] = json!({ "value": text, "abridged": abridged });
        }
        json
    };
    output.result(json, || {
        let text = match &forced {
            Some(forced) => outcome::forced_text(&ended, forced, model, steps),
            None => outcome::text(&ended, model, steps),
        };
        explanation
            .clone()
            .unwrap_or_else(|| format!("{text}, depth {}", grouped(depth.greatest())))
    })?;
    // The process is about to end, and freeing a large heap cell by cell takes a while.
    std::mem::forget(machine);
    Ok(Status::of(&ended))
}
