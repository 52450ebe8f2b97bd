//! `--update`.

use std::path::Path;

use amort_machine::cek::Halt;
use amort_machine::source::printable;
use amort_machine::{Cost, Outcome};
use amort_tracefmt::Recorder;
use amort_tracefmt::diff::{Diff, Run};
use serde_json::json;

use super::sides::Input;
use super::{Context, DiffRuns};
use crate::render::outcome;
use crate::saving;
use crate::status::{Failure, Result, Status};

#[derive(Clone, Copy, PartialEq)]
pub enum Update {
    Written,
    /// The new run would be no baseline to hold later ones to.
    Refused,
}

/// Only a trace in a file can be rewritten.
pub fn check_target(old: &Input) -> Result<()> {
    match old.run {
        Run::Recorded(_) if old.path.is_file() && old.path.as_os_str() != "-" => Ok(()),
        Run::Recorded(_) => Err(Failure::cannot("update", &old.path, "it is not a regular file")),
        _ => Err(Failure::cannot("update", &old.path, "it is a source; a baseline is a trace")),
    }
}

impl DiffRuns {
    /// A stuck run replaces only a stuck one, and a run that was stopped replaces nothing.
    pub(super) fn update_baseline(
        &self,
        diff: &Diff,
        new: &mut Input,
        context: &Context,
    ) -> Result<Update> {
        let is_stuck = |outcome| matches!(outcome, &Outcome::Stuck { .. });
        let is_done = |outcome| matches!(outcome, &Outcome::Done { .. });
        if is_done(&diff.new.outcome) || is_stuck(&diff.new.outcome) && !is_done(&diff.old.outcome)
        {
            self.write_baseline(new, context).map(|_| Update::Written)
        } else {
            Ok(Update::Refused)
        }
    }

    pub(super) fn create_baseline(&self, context: &Context) -> Result {
        if crate::input::is_source_name(&self.old) {
            let why = "there is no such file, and a baseline is a trace, not a source";
            return Err(Failure::cannot("update", &self.old, why));
        }
        let mut new = self.open_new(context)?;
        let Recording { ended, steps, .. } = self.write_baseline(&mut new, context)?;
        let model = new.run.model();
        let json = || {
            let new = outcome::json(&ended, model, Some(steps));
            json!({ "same": false, "old": null, "new": new, "updated": true })
        };
        let text = || {
            let path = printable(&self.old.to_string_lossy()).into_owned();
            format!("made the baseline {path}: {}", outcome::line(&ended, model))
        };
        context.output.result(json, text).map(|()| Status::Success)
    }

    fn write_baseline(&self, new: &mut Input, context: &Context) -> Result<Recording> {
        let recording = new.record(&self.old, context)?;
        saving::update(&self.old, |out| out.write_all(&recording.bytes)).map(|()| recording)
    }
}

/// The trace of a run that came to its own end.
pub struct Recording {
    pub bytes: Vec<u8>,
    pub cost: Cost,
    ended: Outcome,
    steps: u64,
}

impl Input {
    /// Records the run in memory. It fails unless the run is fit to be this baseline.
    pub fn record(&mut self, baseline: &Path, context: &Context) -> Result<Recording> {
        let (mut machine, limits) = match &mut self.run {
            Run::Live(start) => ((**start).clone(), context.limits.limits()),
            Run::Recorded(trace) => {
                let limits = trace.retracing(&context.limits.limits_for_seeking(trace));
                let start = trace.verify().and_then(|()| trace.state_at(0, &limits));
                (start.map_err(|error| Failure::of_trace(&self.path, error))?, limits)
            }
        };
        let mut bytes = Vec::new();
        let halt = Recorder::new(self.origin.clone()).record(&mut machine, &limits, &mut bytes);
        let halt = halt.map_err(|error| Failure::cannot("write", baseline, error))?;
        let ended = machine.outcome(&halt);
        Failure::if_unsupported(&self.path, &ended)?;
        if let Halt::Limit(_) | Halt::Interrupted = halt {
            let (path, why) = (baseline.display(), outcome::line(&ended, machine.model()));
            return Err(Failure::Other(Status::Limit, format!("{path} is not written: {why}")));
        }
        Ok(Recording { bytes, cost: machine.cost(), ended, steps: machine.steps() })
    }
}
