//! Exit codes, and the failures that end a command early.

use std::fmt::Display;
use std::path::Path;

use amort_machine::Outcome;
use amort_machine::source::{SourceError, Style};
use amort_tracefmt::TraceError;

/// How a command ended. Where several apply, the greatest wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Success,
    /// A limit or an interrupt came before the answer.
    Limit,
    Finding,
    BadInput,
}

impl Status {
    pub fn code(self) -> u8 {
        match self {
            Status::Success => 0,
            Status::Finding => 1,
            Status::BadInput => 2,
            Status::Limit => 3,
        }
    }

    pub fn of(outcome: &Outcome) -> Status {
        match outcome {
            Outcome::Done { .. } => Status::Success,
            Outcome::Stuck { .. } if outcome.is_unsupported() => Status::BadInput,
            Outcome::Stuck { .. } => Status::Finding,
            Outcome::Limit { .. } | Outcome::Interrupted => Status::Limit,
        }
    }
}

/// Why a command gives no result.
#[derive(Debug)]
pub enum Failure {
    /// An error in a source, with the folder that its file names start from.
    Source(SourceError, String),
    Other(Status, String),
}

pub type Result<T = Status> = std::result::Result<T, Failure>;

impl Failure {
    /// The whole message, without colour.
    pub fn plain_text(&self) -> String {
        match self {
            Failure::Source(error, folder) => {
                error.render(&Style { colour: false, folder: folder.clone() })
            }
            Failure::Other(_, message) => message.clone(),
        }
    }

    pub fn bad_input(message: impl Into<String>) -> Failure {
        Failure::Other(Status::BadInput, message.into())
    }

    /// `cannot VERB PATH: CAUSE`.
    pub fn cannot(verb: &str, path: &Path, cause: impl Display) -> Failure {
        Failure::bad_input(format!("cannot {verb} {}: {cause}", path.display()))
    }

    /// Fails if the run of this file reached something unsupported, which leaves nothing to judge.
    pub fn if_unsupported(path: &Path, outcome: &Outcome) -> Result<()> {
        match outcome {
            Outcome::Stuck { message, .. } if outcome.is_unsupported() => {
                Err(Failure::bad_input(format!("{}: {message}", path.display())))
            }
            _ => Ok(()),
        }
    }

    pub fn of_trace(path: &Path, error: TraceError) -> Failure {
        let status = match error {
            TraceError::Io(cause) => return Failure::cannot("read", path, cause),
            TraceError::Limit(_) | TraceError::Interrupted => Status::Limit,
            _ => Status::BadInput,
        };
        Failure::Other(status, format!("{}: {error}", path.display()))
    }
}

impl From<SourceError> for Failure {
    fn from(error: SourceError) -> Failure {
        Failure::Source(error, String::new())
    }
}
