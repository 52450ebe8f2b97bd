//! Takes one operation from some states, on the machine, with each of its outcomes.
//!
//! The operation runs under `real`, so a thunk that it forces for the first time runs inside it.
//! The [recorder] splits the cost between the operation and those thunks. The thunks that are still
//! unforced run [afterwards](read).

mod choices;
mod clauses;
mod load;
mod outcomes;
mod read;
mod recorder;
mod unknowns;

pub(super) use clauses::Case;

use rustc_hash::FxHashMap;

use super::obstacle::{Obstacle, OrObstacle};
use super::setup::Setup;
use super::state::{Compactor, Link, Payer, State};
use crate::cek::{Halt, Machine, Store, Stuck};
use crate::core::{Atom, FunctionId, TermId};
use crate::source::Span;
use crate::value::{Address, Value};
use crate::{Limit, Limits, Model};
use choices::Choices;
use load::{Loaded, TreeCache};
use recorder::Recorder;

// Work is a measure of time, in steps of the machine. Each of these says how many steps would take
// as long as the task that it names.
const RUN_WORK: u64 = 24;
const RESUME_WORK: u64 = 12;
const LOAD_WORK: u64 = 40;
const LOADED_NODE_WORK: u64 = 8;
const NEW_NODE_WORK: u64 = 10;
const COMPACTED_NODE_WORK: u64 = 3;

/// The machine's steps between two checks of the recorder's memory.
const SLICE_STEPS: u64 = 1 << 16;

/// The bytes that an entry of the recorder counts against an operation's memory limit, including
/// its share of the heap.
const ENTRY_BYTES: u64 = 512;

/// How an evaluation ends, unless it ends the proof.
enum Ending {
    Done,
    Stuck(Box<Stuck>),
}

/// What the machine is evaluating.
#[derive(Clone, Copy, PartialEq)]
enum Task {
    Operation,
    Clause,
    /// A thunk that the operation left unforced. On the real heap it runs later, or never.
    ThunkAhead,
}

/// One thread's machine, and the buffers that it reuses for each operation.
pub(super) struct Executor<'a> {
    setup: &'a Setup<'a>,
    machine: Machine,
    /// The value of `start`, and the heap that it left.
    start: Value,
    start_store: Store,
    tree_cache: TreeCache,
    loaded: Loaded,
    recorder: Recorder,
    choices: Choices,
    cases: clauses::CaseCache,

    new_links: FxHashMap<Address, Link>,
    pending_nodes: Vec<read::PendingNode>,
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
        let recorder = Recorder::default();
        #[cfg(test)]
        let recorder = recorder.with_fault(setup.options.fault);
        Ok(Executor {
            setup,
            start,
            start_store: machine.store(),
            tree_cache: TreeCache::new(machine.store()),
            machine,
            loaded: Loaded::default(),
            recorder,
            choices: Choices::default(),
            cases: Default::default(),
            new_links: FxHashMap::default(),
            pending_nodes: Vec::new(),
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

    /// Calls `outcome` for each combination of choices, each time on the heap as it was loaded. The
    /// limit on steps applies to all of them together, as well as to each.
    fn for_each_choice(
        &mut self,
        span: Span,
        mut outcome: impl FnMut(&mut Self) -> OrObstacle<()>,
    ) -> OrObstacle<()> {
        let (before, most) = (self.work, self.setup.operation_limits.max_steps);
        self.choices.reset();
        loop {
            self.reset_to_loaded();
            outcome(self)?;
            if !self.choices.advance() {
                return Ok(());
            }
            if self.work - before > most {
                return Err(Obstacle::too_many_outcomes(span, most));
            }
        }
    }

    fn reset_to_loaded(&mut self) {
        self.machine.restore_store(self.loaded.store.as_ref().unwrap_or(&self.start_store));
        self.recorder.reset(&self.loaded.graph);
        self.work_limit = self.work.saturating_add(self.setup.operation_limits.max_steps);
    }

    /// Evaluates the body of a function, taking one outcome of whatever could go several ways.
    fn run(&mut self, task: Task, function: FunctionId, arguments: &[Value]) -> OrObstacle<Ending> {
        self.machine.enter(function, arguments);
        self.limits.max_steps = self.work_limit.saturating_sub(self.work);
        let span = self.machine.program().function(function).span;
        let ending = loop {
            let halt = self.machine.advance(SLICE_STEPS, &self.limits, &mut self.recorder);
            if let Some(term) = self.recorder.reentry {
                let what = "this forces a thunk whose body has not finished";
                return Err(Obstacle::depends_on_heap(self.machine.program().span(term), what));
            }
            if let Some(write) = self.machine.shared_write() {
                return Err(Obstacle::shared_write(self.machine.program().span(write)));
            }
            match halt {
                None => {}
                Some(Halt::Done) => break Ending::Done,
                Some(Halt::Stuck(stuck)) if !self.resume(task, stuck.term())? => {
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
            self.check_memory()?;
        };
        self.work += RUN_WORK + self.machine.work();
        self.recorder.fill_in_origins(self.machine.heap());
        Ok(ending)
    }

    fn check_memory(&self) -> OrObstacle<()> {
        let entries = self.recorder.entries() + self.choices.taken().len() / 8;
        let is_over = entries as u64 * ENTRY_BYTES > self.setup.operation_limits.max_memory;
        if is_over { Err(self.out_of_memory()) } else { Ok(()) }
    }

    fn out_of_memory(&self) -> Box<Obstacle> {
        Obstacle::operation_too_large(self.setup.options.limits.max_memory)
    }

    /// If the machine is stuck because it forced an unpayable thunk: the term at which that thunk's
    /// body was stuck.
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

    /// The span of a term. Inside the built-in library, it is that of the user's call.
    fn span(&self, term: TermId) -> Span {
        let program = self.machine.program();
        let callers = self.machine.frames().map(|frame| program.span(frame.site));
        let mut spans = std::iter::once(program.span(term)).chain(callers);
        let is_users = |it: &Span| !program.sources().file(it.file).is_built_in();
        spans.find(is_users).filter(|it| *it != Span::default()).unwrap_or(program.span(term))
    }
}
