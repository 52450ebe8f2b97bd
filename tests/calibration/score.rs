//! Runs the binary on a case, and compares its verdict with the truth.

use std::path::Path;
use std::process::Stdio;

use serde_json::Value;

use super::generator::{CLAIM, CLAIMS_FILE, Case, IMPLEMENTATION_FILE};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Command {
    Audit,
    Check,
}

impl Command {
    pub const BOTH: [Command; 2] = [Command::Audit, Command::Check];

    pub fn name(self) -> &'static str {
        match self {
            Command::Audit => "audit",
            Command::Check => "check",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Outcome {
    Right,
    FalseAlarm,
    FalsePass,
    /// The command neither passed the bound nor failed it, for whatever reason.
    Undecided,
}

pub struct Score {
    pub outcome: Outcome,
    /// The command's verdict and message, or what it said instead.
    pub said: String,
}

/// Runs a command with its default settings.
pub fn score(binary: &Path, command: Command, case: &Case) -> Score {
    let folder = tempfile::tempdir().expect("a scratch folder");
    case.write_to(folder.path()).expect("a scratch folder takes files");
    let (file, list, name) = match command {
        Command::Audit => (IMPLEMENTATION_FILE, "/modules/0/operations", case.scored),
        Command::Check => (CLAIMS_FILE, "/claims", CLAIM),
    };
    let mut process = std::process::Command::new(binary);
    process.arg(command.name()).arg(folder.path().join(file)).arg("--json").stdin(Stdio::null());
    let output = process.output().unwrap_or_else(|error| panic!("{}: {error}", binary.display()));
    let json: Value = serde_json::from_slice(&output.stdout).unwrap_or_default();
    let mut rows = json.pointer(list).and_then(Value::as_array).into_iter().flatten();
    match rows.find(|row| row["name"] == name) {
        Some(row) => Score::of(row, case.is_true),
        None => {
            let errors = String::from_utf8_lossy(&output.stderr);
            let said = format!("no verdict ({}) {}", output.status, errors.trim());
            Score { outcome: Outcome::Undecided, said }
        }
    }
}

impl Score {
    /// `row` is the JSON of an audit's operation, or of a claim.
    pub fn of(row: &Value, is_true: bool) -> Score {
        let verdict = row["verdict"].as_str().unwrap_or_default();
        let passes = match verdict {
            "holds" | "passed" => Some(true),
            "fails" | "fails-with-reuse" => Some(false),
            // A claim that is refuted with no clause was stuck, which says nothing of its bounds.
            "refuted" if row["clause"].is_string() => Some(false),
            _ => None,
        };
        let outcome = match passes {
            None => Outcome::Undecided,
            Some(passes) if passes == is_true => Outcome::Right,
            Some(true) => Outcome::FalsePass,
            Some(false) => Outcome::FalseAlarm,
        };
        let message = row["message"].as_str().map(|it| format!(": {it}")).unwrap_or_default();
        Score { outcome, said: format!("{verdict}{message}") }
    }
}
