//! The small-step machine: control, environment, continuation and a persistent heap.
//!
//! ```
//! use amort_machine::cek::{Code, Halt, Machine};
//! use amort_machine::{Limits, Model, lower};
//!
//! let module = lower::compile_text("fn one() { 1 } main { let t = lazy one(); force(t) }")?;
//! let main = module.main.expect("the source has a main").function;
//! let mut machine = Machine::start(&Code::load(module.program)?, Model::Real, main);
//! let limits = Limits::default();
//! assert_eq!(machine.step(&limits).map(|step| step.rule()).ok(), Some("lazy"));
//!
//! // A branch off this moment pays for the thunk, and so does the run itself.
//! let mut branch = machine.fork("force(t) + force(t)", &[])?;
//! assert!(matches!(branch.run(&limits), Halt::Done));
//! assert!(matches!(machine.run(&limits), Halt::Done));
//! assert_eq!((branch.cost(), machine.cost()), (1, 1));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod assemble;
mod cell;
mod code;
mod collect;
mod depth;
mod drive;
mod earlier;
mod environment;
mod explain;
#[cfg(test)]
mod faults;
mod forced;
mod forcer;
mod fork;
mod generation;
mod heap;
mod history;
mod inspect;
mod memory;
mod meter;
mod ownership;
mod resume;
mod retain;
mod rules;
mod snapshot;
mod source_view;
mod stack;
mod state;
mod step;
mod stuck;
#[cfg(test)]
mod tests;
mod trail;
mod watch;

pub use cell::{Call, Cell, Content, Heir, Owing};
pub use code::Code;
pub use collect::CellSet;
pub use depth::Depth;
pub(crate) use earlier::Earlier;
#[cfg(test)]
pub(crate) use faults::Fault;
pub use forcer::Forcer;
pub use heap::Heap;
pub use history::{CellChange, CellHistory};
pub use inspect::{Frame, FrameKind, Variable};
pub use meter::{Charge, Meter};
pub(crate) use ownership::Ownership;
pub(crate) use retain::Store;
pub use snapshot::Snapshot;
pub use stack::CallStack;
pub use step::{Observer, Step};
pub use stuck::Stuck;
pub use watch::Write;

use crate::core::{FunctionId, Program, TermId};
use crate::source::Diagnostic;
use crate::value::{MAX_PRINTED_NODES, Value};
use crate::{Cost, Limit, Limits, Model, Outcome};
use state::State;

/// Why the machine takes no further step.
#[derive(Clone, Debug)]
pub enum Halt {
    /// The evaluation has its [`result`](Machine::result).
    Done,
    /// No rule applies. The state is that before the step.
    Stuck(Box<Stuck>),
    /// A limit was reached. The machine can go on under a higher one.
    Limit(Limit),
    /// [`Limits::interrupt`] was raised. The machine can go on.
    Interrupted,
}

/// One state of a run. A clone shares the heap, whatever its size, and runs independently.
#[derive(Clone)]
pub struct Machine {
    code: Code,
    state: State,
}

impl std::fmt::Debug for Machine {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Machine")
            .field("model", &self.model())
            .field("steps", &self.steps())
            .field("cost", &self.cost())
            .finish_non_exhaustive()
    }
}

impl Machine {
    /// A machine with an empty heap, about to run a function without parameters.
    pub fn start(code: &Code, model: Model, function: FunctionId) -> Machine {
        let mut machine = Machine { code: code.clone(), state: State::new(model) };
        machine.enter(function, &[]);
        machine
    }

    /// Starts a new evaluation at the top level, on the present heap: the body of `function`, with
    /// no charge for calling it. Steps and costs count from 0 again.
    ///
    /// # Panics
    /// If the function is a lambda or takes another number of arguments.
    pub fn enter(&mut self, function: FunctionId, arguments: &[Value]) {
        let callable = self.program().check_call(function, arguments.len());
        assert!(callable.is_ok(), "cannot enter `{}`", self.program().function(function).name);
        self.state.restart(self.code.entry(function), arguments);
        if self.code.writes() {
            let writes = self.state.writes.get_or_insert_default();
            writes.ownership.restart(self.state.heap.next_pointer());
            writes.first_shared = None;
        }
    }

    /// Stops collecting unreachable cells. The laws range over all cells, and so may the values
    /// that a caller keeps between evaluations.
    pub fn keep_garbage(&mut self) {
        self.state.memory.keeps_garbage = true;
    }

    /// Applies one rule.
    pub fn step(&mut self, limits: &Limits) -> Result<Step, Halt> {
        let mut taken = None;
        let halt = self.advance(1, limits, &mut |_, step| taken = Some(step));
        taken.ok_or(halt.unwrap_or(Halt::Done))
    }

    /// Applies up to `steps` rules, and tells the observer of each. Gives `None` if it took them
    /// all and the evaluation is not done.
    pub fn advance(
        &mut self,
        steps: u64,
        limits: &Limits,
        observer: &mut impl Observer,
    ) -> Option<Halt> {
        // A release compiles the loop anew for each observer. That is too slow for a debug build.
        #[cfg(debug_assertions)]
        return self.state.advance_with_any(&self.code, steps, limits, observer).err();
        #[cfg(not(debug_assertions))]
        self.state.advance(&self.code, steps, limits, observer).err()
    }

    /// As [`advance`](Self::advance), with nobody watching.
    pub fn skip(&mut self, steps: u64, limits: &Limits) -> Option<Halt> {
        self.state.skip(&self.code, steps, limits).err()
    }

    /// Applies rules until it halts.
    pub fn run(&mut self, limits: &Limits) -> Halt {
        self.skip(u64::MAX, limits).unwrap_or(Halt::Limit(Limit::Steps(u64::MAX)))
    }

    /// As [`run`](Self::run), and measures how deep the stack gets.
    pub fn run_measuring(&mut self, limits: &Limits, depth: &mut Depth) -> Halt {
        self.advance(u64::MAX, limits, depth).unwrap_or(Halt::Limit(Limit::Steps(u64::MAX)))
    }

    /// Evaluates the body of a function as `assert` would: by the `real` rules, with probes, on a
    /// fork of the heap that is thrown away. Like [`enter`](Self::enter), it ends any evaluation
    /// under way.
    pub fn observe(
        &mut self,
        function: FunctionId,
        arguments: &[Value],
        limits: &Limits,
    ) -> Result<Value, Halt> {
        self.enter(function, arguments);
        self.state.observe(&self.code, limits)
    }

    /// The outcome that a halt of this machine amounts to.
    pub fn outcome(&self, halt: &Halt) -> Outcome {
        match halt {
            Halt::Done => {
                let value = self.result().unwrap_or(&Value::UNIT);
                let value = self.with_contents(value, MAX_PRINTED_NODES);
                let printed = value.print(self.program(), MAX_PRINTED_NODES);
                let (cost, paid) = (self.cost(), self.paid());
                Outcome::Done { value: printed.text, abridged: printed.abridged, cost, paid }
            }
            Halt::Stuck(stuck) => {
                let place =
                    self.program().sources().locate(self.program().span(self.blamed(stuck)));
                let message = format!("{}, at {place}", stuck.message(self));
                Outcome::Stuck { reason: stuck.reason(), message }
            }
            // One array or string can be too large, and then the machine stands at its making.
            Halt::Limit(limit @ Limit::Memory(_)) if self.program().may_have_state() => {
                let span = self.program().span(self.state.users_term(&self.code));
                let (why, place) =
                    (limit.explain(self.state.eager.len()), self.program().sources().locate(span));
                Outcome::Limit { message: format!("{why}, at {place}") }
            }
            Halt::Limit(limit) => Outcome::Limit { message: limit.explain(self.state.eager.len()) },
            Halt::Interrupted => Outcome::Interrupted,
        }
    }

    /// A copy of a value to be printed, in which OCaml's mutable values are replaced by what they
    /// hold now. It is good for printing up to so many `nodes`.
    pub fn with_contents(&self, value: &Value, nodes: usize) -> Value {
        value.with_contents(self.program(), nodes, |cell| match &self.heap().get(cell)?.content {
            Content::Fold(contents) => Some(contents.clone()),
            _ => None,
        })
    }

    /// What this machine has left out of an OCaml program so far: its output, and the definitions
    /// without a name that it has skipped.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        self.state.omissions.iter().flat_map(|it| it.warnings(self.program())).collect()
    }

    /// The loaded program.
    pub fn code(&self) -> &Code {
        &self.code
    }

    /// The program that runs.
    pub fn program(&self) -> &Program {
        self.code.program()
    }

    /// The cost model.
    pub fn model(&self) -> Model {
        self.state.model
    }

    /// The term that the next step evaluates, or that gave the result.
    pub fn control(&self) -> TermId {
        self.state.control
    }

    /// The heap, which may still hold unreachable cells.
    pub fn heap(&self) -> &Heap {
        &self.state.heap
    }

    /// The value of a finished evaluation.
    pub fn result(&self) -> Option<&Value> {
        self.state.result.as_ref()
    }

    /// The number of steps taken.
    pub fn steps(&self) -> u64 {
        self.state.steps
    }

    /// What counts against [`Limits::max_steps`]: the steps, those inside assertions and
    /// look-aheads, and 32 for the fork that each of these takes.
    pub fn work(&self) -> u64 {
        self.state.work
    }

    /// What the top level has been charged so far: k + k′ under the debit models.
    pub fn cost(&self) -> Cost {
        if self.is_in_definitions() { 0 } else { self.state.charged() + self.state.paid }
    }

    /// Whether OCaml's top-level definitions are running, for which nobody is charged.
    pub fn is_in_definitions(&self) -> bool {
        self.state.frames.first().is_some_and(|&site| self.code.calls_definitions(site))
    }

    /// The part of [`cost`](Self::cost) that paid off debits, k′.
    pub fn paid(&self) -> Cost {
        self.state.paid
    }

    /// The calls made so far. Under the debit models a thunk's calls count once it is accessed.
    pub fn real_cost(&self) -> Cost {
        let calls = self.state.eager.first().map_or(self.state.calls, |thunk| thunk.outer_calls);
        if self.is_in_definitions() { 0 } else { calls }
    }

    /// The bytes of stack, and of what was reachable at the last collection.
    pub fn footprint(&self) -> u64 {
        self.state.memory.live + self.state.stack_bytes(&self.code)
    }
}
