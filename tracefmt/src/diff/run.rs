//! Reads a run a piece at a time, from a trace or from a machine.

use amort_machine::cek::{Code, Halt, Machine};
use amort_machine::{Cost, Limits, Model, Outcome};

use super::events::{Names, Word};
use super::follow::Follower;
use super::{DiffError, Profile, Result, Side, Tally};
use crate::{Chunk, Trace, TraceError};

/// The steps that a machine takes for one piece.
const PIECE_STEPS: u64 = 1 << 14;

/// A run to compare.
#[derive(Debug)]
pub enum Run {
    /// A whole trace.
    Recorded(Box<Trace>),
    /// A machine that has taken no step. A copy of it runs.
    Live(Box<Machine>),
}

impl From<Trace> for Run {
    fn from(trace: Trace) -> Run {
        Run::Recorded(Box::new(trace))
    }
}

impl From<Machine> for Run {
    fn from(machine: Machine) -> Run {
        Run::Live(Box::new(machine))
    }
}

impl Run {
    /// The program, which has the sources that spans point into.
    pub fn code(&self) -> &Code {
        match self {
            Run::Recorded(trace) => trace.code(),
            Run::Live(start) => start.code(),
        }
    }

    /// The cost model.
    pub fn model(&self) -> Model {
        match self {
            Run::Recorded(trace) => trace.model(),
            Run::Live(start) => start.model(),
        }
    }
}

pub(super) struct Reader<'a> {
    pub side: Side,
    run: &'a mut Run,
    limits: Limits,
    follower: Follower,
    /// How many of the follower's words have been passed.
    consumed: usize,
    next_chunk: usize,
    /// The state that was last reached: for a live run, at first the one that is followed.
    state: Machine,
    ending: Option<(Outcome, Cost)>,
}

impl<'a> Reader<'a> {
    pub fn open(side: Side, run: &'a mut Run, names: &mut Names, limits: &Limits) -> Result<Self> {
        let start = |trace: &mut Trace| {
            let work = trace.summary()?.work;
            trace.verify()?;
            let limits = limits.with_max_steps(Limits::default().max_steps.saturating_add(work));
            Ok((trace.state_at(0, &limits)?, limits))
        };
        let (state, limits) = match run {
            Run::Recorded(trace) => start(trace).map_err(|cause| DiffError { side, cause })?,
            Run::Live(start) => (Machine::clone(start), limits.clone()),
        };
        let follower = Follower::new(&state, names);
        Ok(Reader { side, run, limits, follower, consumed: 0, next_chunk: 0, state, ending: None })
    }

    pub fn code(&self) -> &Code {
        self.run.code()
    }

    /// Some of the next words; none only at the end of the run.
    pub fn peek(&mut self) -> Result<&[Word]> {
        while self.consumed == self.follower.events.words.len() && self.ending.is_none() {
            self.read_piece().map_err(|cause| DiffError { side: self.side, cause })?;
        }
        Ok(&self.follower.events.words[self.consumed..])
    }

    pub fn consume(&mut self, words: usize) {
        self.consumed += words;
    }

    fn read_piece(&mut self) -> std::result::Result<(), TraceError> {
        self.follower.events.words.clear();
        self.consumed = 0;
        if self.limits.interrupted() {
            return Err(TraceError::Interrupted);
        }
        let Run::Recorded(trace) = self.run else {
            self.ending = match self.state.advance(PIECE_STEPS, &self.limits, &mut self.follower) {
                Some(Halt::Interrupted) => return Err(TraceError::Interrupted),
                halt => halt.map(|halt| (self.state.outcome(&halt), self.state.cost())),
            };
            return Ok(());
        };
        self.next_chunk += 1;
        if let Some(chunk) = trace.chunk(self.next_chunk - 1)? {
            return follow_chunk(&chunk, &mut self.follower);
        }
        let summary = trace.summary()?;
        self.ending = Some((summary.outcome.clone(), summary.totals.cost));
        Ok(())
    }

    /// Reads the rest of the run.
    pub fn finish(&mut self) -> Result<Profile> {
        let (outcome, cost) = loop {
            match self.ending.clone() {
                Some(ending) => break ending,
                None => self.read_piece().map_err(|cause| DiffError { side: self.side, cause })?,
            }
        };
        let (functions, operations) = self.follower.tallies();
        let mut total = Tally::default();
        functions.values().for_each(|&tally| total += tally);
        let (model, steps) = (self.run.model(), self.follower.events.step);
        self.limits = match self.run {
            Run::Recorded(_) => self.limits.clone(),
            // These steps were allowed once, and the memory limit is not noticed at a fixed one.
            Run::Live(_) => self.limits.with_max_memory(u64::MAX / 2),
        };
        Ok(Profile { model, outcome, steps, cost, total, functions, operations })
    }

    /// The limits for taking the steps of a finished reader's run again.
    pub fn retracing(&self) -> Limits {
        match &self.run {
            Run::Recorded(trace) => trace.retracing(&self.limits),
            Run::Live(_) => self.limits.clone(),
        }
    }

    /// A state of a finished reader's run, unless it is beyond the memory limit. Asking for steps
    /// in rising order takes no longer than running to the last.
    pub fn state_at(&mut self, step: u64) -> Result<Option<&Machine>> {
        match self.seek(step) {
            Ok(()) => Ok(Some(&self.state).filter(|state| state.steps() == step)),
            Err(TraceError::Limit(_)) => Ok(None),
            Err(cause) => Err(DiffError { side: self.side, cause }),
        }
    }

    fn seek(&mut self, step: u64) -> std::result::Result<(), TraceError> {
        let reached = self.state.steps();
        match self.run {
            Run::Recorded(trace) => {
                let has_nearer = trace.snapshot_steps().any(|it| reached < it && it <= step);
                if step < reached || has_nearer {
                    // Lets go of one heap before it builds the next.
                    self.state = trace.state_at(0, &self.limits)?;
                    self.state = trace.state_at(step, &self.limits)?;
                }
            }
            Run::Live(start) if step < reached => self.state = Machine::clone(start),
            Run::Live(_) => {}
        }
        let limits = self.retracing();
        match self.state.skip(step - self.state.steps(), &limits) {
            Some(Halt::Interrupted) => Err(TraceError::Interrupted),
            _ => Ok(()),
        }
    }
}

/// The hot loop.
#[inline(never)]
fn follow_chunk(chunk: &Chunk, follower: &mut Follower) -> std::result::Result<(), TraceError> {
    for step in chunk.steps() {
        follower.follow(step?);
    }
    Ok(())
}
