//! Takes one operation from some states, on the machine, with each of its outcomes.
//!
//! The operation runs under `real`, so whatever it forces for the first time runs inside it. The
//! [ledger](ledger) splits the cost between the operation and those thunks, and the thunks that are
//! left run [afterwards](read).

mod choices;
mod clauses;
mod ledger;
mod load;
mod outcomes;
mod program;
mod read;
mod unknowns;

pub(super) use clauses::{Bounds, Case};
pub(super) use program::Instrumented;

use rustc_hash::FxHashMap;

use super::obstacle::{Obstacle, OrObstacle};
use super::setup::Setup;
use super::state::{Compactor, Link, Payer, State};
use crate::cek::{Halt, Machine, Store, Stuck};
use crate::core::{Atom, FunctionId, TermId};
use crate::source::Span;
use crate::value::Value;
use crate::{Limit, Limits, Model};
use choices::Choices;
use ledger::Ledger;
use load::{Address, Loaded, Settled};

// Work is counted in steps of the machine. These take about as long as so many steps.
const RUN_WORK: u64 = 24;
const RESUME_WORK: u64 = 12;
const LOAD_WORK: u64 = 40;
const LOADED_NODE_WORK: u64 = 8;
const NEW_NODE_WORK: u64 = 10;
const COMPACTED_NODE_WORK: u64 = 3;

/// The machine's steps between two looks at the size of the ledger.
const SLICE_STEPS: u64 = 1 << 16;

/// What an entry of the ledger counts against an operation's memory limit, with its part of the
/// heap.
const ENTRY_BYTES: u64 = 512;

/// How an evaluation ends, unless it ends the proof.
enum Ending {
    Done,
    Stuck(Box<Stuck>),
}

/// One thread's machine, and all the space that an operation needs.
pub(super) struct Executor<'a> {
    setup: &'a Setup<'a>,
    machine: Machine,
    /// The value of `start`, and the heap that it left.
    start: Value,
    start_store: Store,
    settled: Settled,
    loaded: Loaded,
    ledger: Ledger,
    choices: Choices,
    is_in_clause: bool,
    cases: clauses::KnownCases,

    new_links: FxHashMap<Address, Link>,
    readings: Vec<read::Reading>,
    /// The `lazy` of the last thunk that was run after the operation.
    last_lazy: Option<TermId>,
    words: Vec<u32>,
    payer: Payer,
    compactor: Compactor,
    successor: State,

    limits: Limits,
    /// All the work done so far. How much an operation adds does not depend on what came before it.
    pub work: u64,
    /// The work at which the outcome under way reaches its limit.
    work_limit: u64,
}

impl<'a> Executor<'a> {
    /// Runs the claim's `start`, which has no items.
    pub fn new(setup: &'a Setup<'a>) -> OrObstacle<Executor<'a>> {
        let (instrumented, limits) = (&setup.instrumented, setup.operation_limits.clone());
        let mut machine = Machine::start(&instrumented.original, Model::Real, setup.claim.start);
        let span = instrumented.program().function(setup.claim.start).span;
        let start = match machine.run(&limits) {
            Halt::Done => machine.result().cloned().unwrap_or(Value::UNIT),
            Halt::Stuck(stuck) => return Err(Obstacle::stuck(&machine, &stuck, "`start`")),
            Halt::Limit(limit) => return Err(Obstacle::limit(limit, span)),
            Halt::Interrupted => return Err(Obstacle::interrupted()),
        };
        let mut machine = machine.with_code(&instrumented.code);
        machine.keep_garbage();
        let ledger = Ledger::default();
        #[cfg(test)]
        let ledger = ledger.with_fault(setup.fault);
        Ok(Executor {
            setup,
            start,
            start_store: machine.store(),
            settled: Settled::new(machine.store()),
            machine,
            loaded: Loaded::default(),
            ledger,
            choices: Choices::default(),
            is_in_clause: false,
            cases: Default::default(),
            new_links: FxHashMap::default(),
            readings: Vec::new(),
            last_lazy: None,
            words: Vec::new(),
            payer: Payer::default(),
            compactor: Compactor::default(),
            successor: State::default(),
            limits,
            work: 0,
            work_limit: 0,
        })
    }

    /// Calls `outcome` for each way that the choices can go, each time on the heap as it was
    /// loaded. All of them together may take as many steps as one of them may.
    fn for_each_choice(
        &mut self,
        span: Span,
        mut outcome: impl FnMut(&mut Self) -> OrObstacle<()>,
    ) -> OrObstacle<()> {
        let (before, most) = (self.work, self.setup.operation_limits.max_steps);
        self.choices.reset();
        loop {
            self.rewind();
            outcome(self)?;
            if !self.choices.advance() {
                return Ok(());
            }
            if self.work - before > most {
                return Err(Obstacle::too_many_outcomes(span, most));
            }
        }
    }

    fn rewind(&mut self) {
        self.machine.restore_store(self.loaded.store.as_ref().unwrap_or(&self.start_store));
        self.ledger.reset(&self.loaded.graph);
        self.work_limit = self.work.saturating_add(self.setup.operation_limits.max_steps);
    }

    /// Evaluates the body of a function, taking one outcome of whatever could go several ways.
    fn run(&mut self, function: FunctionId, arguments: &[Value]) -> OrObstacle<Ending> {
        self.machine.enter(function, arguments);
        self.limits.max_steps = self.work_limit.saturating_sub(self.work);
        let span = self.machine.program().function(function).span;
        let ending = loop {
            let halt = self.machine.advance(SLICE_STEPS, &self.limits, &mut self.ledger);
            if let Some(term) = self.ledger.reentry {
                let what = "this forces a thunk whose body has not finished";
                return Err(Obstacle::unknowable(self.machine.program().span(term), what));
            }
            match halt {
                None => {}
                Some(Halt::Done) => break Ending::Done,
                Some(Halt::Stuck(stuck)) if !self.resume(stuck.term())? => {
                    break Ending::Stuck(stuck);
                }
                Some(Halt::Stuck(_)) => self.work += RESUME_WORK,
                Some(Halt::Limit(Limit::Steps(_))) => {
                    let limit = Limit::Steps(self.setup.operation_limits.max_steps);
                    return Err(Obstacle::limit(limit, span));
                }
                Some(Halt::Limit(_)) => return Err(self.out_of_memory()),
                Some(Halt::Interrupted) => return Err(Obstacle::interrupted()),
            }
            self.mind_ledger()?;
        };
        self.work += RUN_WORK + self.machine.work();
        self.ledger.place_debts(self.machine.heap());
        Ok(ending)
    }

    fn mind_ledger(&self) -> OrObstacle<()> {
        let entries = self.ledger.entries() + self.choices.taken().len() / 8;
        let is_over = entries as u64 * ENTRY_BYTES > self.setup.operation_limits.max_memory;
        if is_over { Err(self.out_of_memory()) } else { Ok(()) }
    }

    fn out_of_memory(&self) -> Box<Obstacle> {
        Obstacle::operation_too_large(self.setup.options.limits.max_memory)
    }

    /// If the machine is stuck for forcing a thunk that can never be paid, why that is so.
    fn unpayable_cause(&self) -> Option<TermId> {
        let owner = self.machine.code().owner(self.machine.control());
        let is_unpayable = owner == Some(self.setup.instrumented.unpayable);
        match is_unpayable.then(|| self.machine.operand(Atom::Slot(0)))? {
            Value::Int(term) => Some(TermId(term as u32)),
            _ => None,
        }
    }

    /// Says why the evaluation of `what` is stuck.
    fn stuck(&self, stuck: &Stuck, what: &str) -> Box<Obstacle> {
        match self.unpayable_cause() {
            Some(cause) => Obstacle::unpayable(self.machine.program().span(cause), what),
            None => Obstacle::stuck(&self.machine, stuck, what),
        }
    }

    /// Where the step at the control is, or the call of the built-in library that led to it.
    fn span(&self, term: TermId) -> Span {
        let program = self.machine.program();
        let callers = self.machine.frames().map(|frame| program.span(frame.site));
        let mut spans = std::iter::once(program.span(term)).chain(callers);
        let is_users = |it: &Span| !program.sources().file(it.file).is_built_in();
        spans.find(is_users).filter(|it| *it != Span::default()).unwrap_or(program.span(term))
    }
}
