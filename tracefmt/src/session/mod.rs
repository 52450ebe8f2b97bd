//! A walk through a run and the forks of its past. The viewer is this and a terminal.
//!
//! A method that fails, or is interrupted while it moves, leaves the session as it was.
//!
//! ```
//! use amort_machine::cek::{Code, Machine};
//! use amort_machine::{Limits, Model, lower};
//! use amort_tracefmt::Origin;
//! use amort_tracefmt::session::{Direction, Session, Target};
//!
//! let module = lower::compile_text("fn one() { 1 } main { let t = lazy one(); force(t) }")?;
//! let main = module.main.expect("the source has a main").function;
//! let start = Machine::start(&Code::load(module.program)?, Model::Real, main);
//! let mut session = Session::record(start, Origin::default(), Limits::default())?;
//!
//! // The thunk costs 1 until it is forced, and nothing afterwards.
//! session.step(Direction::Forwards, 1)?;
//! let before = session.fork("force(t)")?;
//! assert!(session.run_to(Direction::Forwards, &Target::Rule("end-force"))?);
//! let after = session.fork("force(t)")?;
//! let cost = |branch| session.branch(branch).summary().map(|it| it.totals.cost);
//! assert_eq!((cost(before), cost(after)), (Some(1), Some(0)));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod branch;
mod error;
mod forks;
mod history;
mod scan;
mod search;
#[cfg(test)]
mod tests;
mod timeline;

use std::collections::BTreeMap;

use amort_machine::Limits;
use amort_machine::cek::Machine;
use amort_machine::source::Diagnostic;

pub use branch::{Branch, BranchId, Place};
pub use error::SessionError;
pub use history::{Event, History};
pub use search::{RULES, STATE_RULES, Target};
pub use timeline::Moment;

use crate::{Origin, Totals, Trace};
use timeline::Timeline;

type Result<T> = std::result::Result<T, SessionError>;

/// Which way to move through a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// Towards the end.
    Forwards,
    /// Towards step 0.
    Backwards,
}

/// A place with its state, to which a session can return without running anything.
#[derive(Debug)]
pub struct Position {
    branch: BranchId,
    moment: Moment,
}

/// A tree of runs, and a place in one of them.
#[derive(Debug)]
pub struct Session {
    branches: Vec<Branch>,
    current: BranchId,
    moment: Moment,
    marks: BTreeMap<String, Place>,
    /// For each fork. Their interrupt flag stops moves and searches too.
    limits: Limits,
}

impl Session {
    /// A session at step 0 of a trace, whole or cut. The limits apply to each fork.
    pub fn open(trace: Trace, limits: Limits) -> Result<Session> {
        Session::on(Timeline::of(trace, &limits), limits)
    }

    /// Records a machine that has taken no step in memory, and opens that trace.
    pub fn record(start: Machine, origin: Origin, limits: Limits) -> Result<Session> {
        Session::on(Timeline::record(start, origin, &limits)?, limits)
    }

    fn on(mut timeline: Timeline, limits: Limits) -> Result<Session> {
        let moment = timeline.moment_at(0)?;
        let branches = vec![Branch::new(timeline, None)];
        Ok(Session { branches, current: BranchId::ROOT, moment, marks: BTreeMap::new(), limits })
    }

    /// Where the session is.
    pub fn place(&self) -> Place {
        Place { branch: self.current, step: self.moment.machine.steps() }
    }

    /// The state at that place.
    pub fn moment(&self) -> &Moment {
        &self.moment
    }

    /// One branch.
    ///
    /// # Panics
    /// If the id comes from another session.
    pub fn branch(&self, id: BranchId) -> &Branch {
        &self.branches[id.number()]
    }

    /// Every branch, oldest first.
    pub fn branches(&self) -> impl DoubleEndedIterator<Item = (BranchId, &Branch)> {
        self.branches.iter().enumerate().map(|(number, branch)| (BranchId(number), branch))
    }

    /// The last place of a branch.
    pub fn end_of(&self, branch: BranchId) -> Place {
        Place { branch, step: self.branch(branch).steps() }
    }

    /// Moves to a step of any branch.
    pub fn go_to(&mut self, place: Place) -> Result<()> {
        let moment = self.timeline(place.branch).moment_at(place.step)?;
        self.return_to(Position { branch: place.branch, moment });
        Ok(())
    }

    /// This place, for undoing several moves of which the last may fail.
    pub fn position(&self) -> Position {
        Position { branch: self.current, moment: self.moment.clone() }
    }

    /// Moves to a position of this session. Unlike other moves, it cannot fail or be interrupted.
    pub fn return_to(&mut self, Position { branch, moment }: Position) {
        self.branches[branch.number()].last_visited = moment.machine.steps();
        (self.current, self.moment) = (branch, moment);
    }

    /// Moves by a number of steps, or as far as the branch goes.
    pub fn step(&mut self, direction: Direction, count: u64) -> Result<()> {
        let Place { branch, step } = self.place();
        let step = match direction {
            Direction::Forwards => step.saturating_add(count).min(self.branch(branch).steps()),
            Direction::Backwards => step.saturating_sub(count),
        };
        self.go_to(Place { branch, step })
    }

    /// Gives this place a name, or moves the name here.
    pub fn mark(&mut self, name: &str) {
        self.marks.insert(name.to_owned(), self.place());
    }

    /// The marked places, by name.
    pub fn marks(&self) -> &BTreeMap<String, Place> {
        &self.marks
    }

    /// The costs at steps spread over this branch, in order. A short run has every step's.
    pub fn costs(&mut self) -> Result<&[(u64, Totals)]> {
        Ok(self.timeline(self.current).costs()?)
    }

    /// Why this branch gets stuck, if it does, in terms of its own sources.
    pub fn explain(&mut self) -> Result<Option<Diagnostic>> {
        Ok(self.timeline(self.current).explain()?)
    }

    fn timeline(&mut self, branch: BranchId) -> &mut Timeline {
        &mut self.branches[branch.number()].timeline
    }
}
