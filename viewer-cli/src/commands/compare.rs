//! `amort compare`.

use std::path::PathBuf;

use amort_machine::cek::Machine;
use amort_machine::{Cost, Model, Outcome};
use serde_json::{Value, json};

use super::Context;
use crate::render::{grouped, outcome, table};
use crate::status::{Failure, Result, Status};

#[derive(clap::Args)]
pub struct Compare {
    /// The source, or `-` for standard input
    file: PathBuf,
    /// Evaluate this in place of `main`
    #[arg(long, value_name = "E", allow_hyphen_values = true)]
    expr: Option<String>,
}

struct Row {
    model: Model,
    outcome: Outcome,
    steps: u64,
    potential: Cost,
}

impl Compare {
    pub fn execute(self, context: &Context) -> Result {
        let source = context.source(&self.file)?;
        let start = source.start(None, self.expr.as_deref())?;
        let limits = context.limits.limits();
        let rows = Model::ALL.map(|model| {
            let mut machine = Machine::start(start.code(), model, start.function());
            let halt = machine.run(&limits);
            let (outcome, potential) = (machine.outcome(&halt), machine.heap().potential());
            Row { model, outcome, steps: machine.steps(), potential }
        });
        if limits.interrupted() {
            return Err(Failure::Other(Status::Limit, "interrupted".into()));
        }
        let json = || rows.iter().map(|row| (row.model.name(), row.json())).collect();
        let text = || {
            let heading = ["model", "cost", "potential", "outcome"].map(String::from);
            let rows: Vec<_> = [heading].into_iter().chain(rows.iter().map(Row::cells)).collect();
            table("llrl", &rows)
        };
        context.output.result(json, text)?;
        let is_unsupported = rows.iter().any(|row| row.outcome.is_unsupported());
        Ok(if is_unsupported { Status::BadInput } else { Status::Success })
    }
}

impl Row {
    fn json(&self) -> Value {
        let mut json = outcome::json(&self.outcome, self.model, Some(self.steps));
        if let Outcome::Done { .. } = self.outcome {
            json["potential"] = json!(self.potential);
        }
        json
    }

    fn cells(&self) -> [String; 4] {
        let model = self.model.to_string();
        match &self.outcome {
            Outcome::Done { value, cost, paid, .. } => {
                let cost = outcome::cost(*cost, *paid, self.model);
                [model, cost, grouped(self.potential), outcome::shortened(value)]
            }
            ended => [model, "-".into(), "-".into(), outcome::line(ended, self.model)],
        }
    }
}
