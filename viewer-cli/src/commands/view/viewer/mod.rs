//! Carries out the commands of both front ends.

mod arguments;
mod branches;
mod commands;
mod complete;
mod export;
mod moves;
mod reports;

use amort_machine::Outcome;
use amort_machine::cek::Machine;
use amort_machine::source::Style;
use amort_machine::value::Pointer;
use amort_tracefmt::TraceError;
use amort_tracefmt::session::{Branch, BranchId, Place, Session, SessionError, Target};
use serde_json::Value;

pub use branches::{expression, short_outcome};
#[cfg(test)]
pub use commands::COMMANDS;
pub use commands::help;

use crate::render::state::State;
use crate::status::{Failure, Result, Status};

/// The most variables that are listed.
const MOST_LISTED: usize = 200;

pub struct Viewer {
    pub session: Session,
    pub style: Style,
    /// The branch that was last forked or entered, which commands mean if they name none.
    latest: BranchId,
    /// The last search, as it was typed, for `again`.
    search: Option<(String, Target)>,
}

/// What came of a command.
pub enum Reply {
    /// The session is somewhere else, or there is a remark on why it is not.
    Moved(Option<String>),
    Report(Report),
    Quit,
}

/// An answer. Its text is safe for a terminal.
pub struct Report {
    pub text: String,
    /// How good the news is.
    pub tone: Status,
    /// The place that each line is about, as far as there are any.
    pub places: Vec<Option<Place>>,
    /// The same for `--json`.
    pub facts: Vec<(&'static str, Value)>,
}

impl Report {
    pub fn of(text: impl Into<String>) -> Report {
        Report { text: text.into(), tone: Status::Success, places: Vec::new(), facts: Vec::new() }
    }

    fn with(mut self, key: &'static str, fact: impl Into<Value>) -> Report {
        self.facts.push((key, fact.into()));
        self
    }

    fn reply(self) -> Result<Reply> {
        Ok(Reply::Report(self))
    }
}

impl Viewer {
    pub fn new(session: Session, style: Style) -> Viewer {
        Viewer { session, style, latest: BranchId::ROOT, search: None }
    }

    /// Carries out one command. If it fails, nothing has changed.
    pub fn execute(&mut self, line: &str) -> Result<Reply> {
        let (word, rest) = arguments::first_word(line);
        let from = self.session.place().branch;
        let reply = commands::find(word, line)?.run(self, rest)?;
        if self.session.place().branch != from {
            self.latest = self.session.place().branch;
        }
        Ok(reply)
    }

    pub fn machine(&self) -> &Machine {
        &self.session.moment().machine
    }

    pub fn latest(&self) -> BranchId {
        self.latest
    }

    /// The branch that the session is on.
    pub fn branch(&self) -> &Branch {
        self.session.branch(self.session.place().branch)
    }

    pub fn state(&self) -> State<'_> {
        let (term, last) = self.session.moment().last.unzip();
        State {
            machine: self.machine(),
            last,
            term,
            total_steps: self.branch().steps(),
            most: MOST_LISTED,
        }
    }

    /// The cell that the run is stuck on, at its last step.
    pub fn cell_at_fault(&self) -> Option<Pointer> {
        self.session.moment().stuck.as_ref()?.cell()
    }

    /// The cell at fault, or else the one that the last step addressed.
    pub fn cell_in_question(&self) -> Option<Pointer> {
        self.cell_at_fault().or_else(|| self.state().last?.cells().next())
    }

    pub fn ends_stuck(&self) -> bool {
        self.branch().summary().is_some_and(|it| matches!(it.outcome, Outcome::Stuck { .. }))
    }

    /// Whether a branch has reached something unsupported.
    pub fn is_unsupported(&self, branch: BranchId) -> bool {
        self.session.branch(branch).summary().is_some_and(|it| it.outcome.is_unsupported())
    }

    /// Does something to the session, and words its refusal.
    fn attempt<T>(
        &mut self,
        action: impl FnOnce(&mut Session) -> std::result::Result<T, SessionError>,
    ) -> Result<T> {
        action(&mut self.session).map_err(|error| failure(error, &self.style.folder))
    }
}

pub fn failure(error: SessionError, folder: &str) -> Failure {
    match error {
        SessionError::Source(error) => Failure::Source(error, folder.to_owned()),
        SessionError::Trace(TraceError::Limit(_) | TraceError::Interrupted) => {
            Failure::Other(Status::Limit, error.to_string())
        }
        _ => Failure::bad_input(error.to_string()),
    }
}
