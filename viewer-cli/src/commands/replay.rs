//! `amort replay`.

use std::path::PathBuf;

use amort_machine::Outcome;
use amort_machine::source::printable;
use amort_tracefmt::{Engines, Verdict};
use serde_json::json;

use super::Context;
use crate::input::open_trace;
use crate::render::{counted, grouped, outcome};
use crate::status::{Failure, Result, Status};

#[derive(clap::Args)]
pub struct Replay {
    /// The trace
    trace: PathBuf,
    /// Skip the big-step model, which frees no cell and so needs more memory
    #[arg(long)]
    machine_only: bool,
}

impl Replay {
    pub fn execute(self, context: &Context) -> Result {
        let (output, mut trace) = (&context.output, open_trace(&self.trace, &context.sources)?);
        let engines = if self.machine_only { Engines::Machine } else { Engines::Both };
        let replay = trace.replay(engines, &context.limits.limits_for(&trace));
        let replay = replay.map_err(|error| Failure::of_trace(&self.trace, error))?;

        let (steps, snapshots) = (replay.steps, replay.snapshots as u64);
        let checked = format!("{} and {}", counted(steps, "step"), counted(snapshots, "snapshot"));
        let recorded = trace.summary().map(|summary| &summary.outcome);
        let (status, word, message) = match (&replay.verdict, &recorded) {
            (Verdict::Disagrees { step, what }, _) => {
                (Status::Finding, "disagrees", format!("at step {}, {what}", grouped(*step)))
            }
            (Verdict::Undecided(why), _) => {
                (Status::Limit, "undecided", format!("{checked} match the machine, but {why}"))
            }
            (_, Err(_)) => (Status::BadInput, "incomplete", format!("{checked} match the machine")),
            (_, Ok(ended)) => {
                let reference = match ended {
                    _ if !replay.asked_reference => "",
                    _ if ended.is_unsupported() => ", and the big-step model cannot go on either",
                    Outcome::Stuck { .. } => ", and the big-step model is stuck too",
                    _ => ", and the big-step model gives the same value, cost and heap",
                };
                (Status::Success, "agrees", format!("{checked} match the machine{reference}"))
            }
        };

        let json = || {
            let ended = recorded.as_ref().ok();
            let mut json = json!({
                "agrees": status == Status::Success,
                "outcome": ended.map(|it| outcome::json(it, trace.model(), Some(trace.steps()))),
                "verdict": word,
                "message": message,
                "checked_steps": steps,
                "checked_snapshots": snapshots,
                "checked_big_step": replay.asked_reference,
            });
            if let Verdict::Disagrees { step, .. } = replay.verdict {
                json["first_wrong_step"] = json!(step);
            }
            json
        };
        let text = || {
            let verdict = format!("{}: {}", output.paint(status, word), printable(&message));
            let ended = recorded.as_ref().map(|ended| outcome::line(ended, trace.model()));
            ended.map_or(verdict.clone(), |it| format!("{verdict}\nunder {}: {it}", trace.model()))
        };
        output.result(json, text)?;
        if let Err(cut) = recorded {
            output.warn(&format!("{}: {cut}, after step {}", self.trace.display(), trace.steps()));
            return Ok(Status::BadInput);
        }
        let is_unsupported =
            status == Status::Success && recorded.is_ok_and(Outcome::is_unsupported);
        Ok(if is_unsupported { Status::BadInput } else { status })
    }
}
