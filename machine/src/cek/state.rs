//! The machine's registers and stacks.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::code::{Code, Instruction};
use super::environment::Environment;
use super::memory::Memory;
use super::ownership::Writes;
use super::{Call, Heap};
use crate::core::TermId;
use crate::omissions::Omissions;
use crate::value::{Pointer, Value};
use crate::{Cost, Model};

/// Goes with the frame of a `force`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub(super) struct Forcing {
    pub thunk: Pointer,
    pub cost_before: Cost,
    pub heir: Option<Pointer>,
}

/// Goes with the frame of a `lazy` that a debit model is running.
#[derive(Clone)]
pub(super) struct Eager {
    pub thunk: Pointer,
    pub call: Call,
    pub cost_before: Cost,
    /// The maker's [`State::calls`], set aside while the body counts its own.
    pub outer_calls: Cost,
    /// The most that the maker takes over; `None` for all.
    pub inherit: Option<Cost>,
}

/// Goes with the frame of a `spend`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub(super) struct Spending {
    pub amount: Cost,
    pub cost_before: Cost,
}

impl Spending {
    /// The part of the body's cost that the credits cover.
    pub fn covered(&self, cost_now: Cost) -> Cost {
        self.amount.min(cost_now - self.cost_before)
    }
}

/// What an assertion found, to be put back when it ends.
#[derive(Clone)]
pub(super) struct Assertion {
    pub heap: Heap,
    pub memory: Memory,
    pub control: TermId,
    pub base: usize,
    pub frames: usize,
    pub forcing: usize,
    pub spending: usize,
    pub cost: Cost,
    pub calls: Cost,
    pub shortfall: Option<Shortfall>,
}

/// The last probe of a balance that was false.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shortfall {
    pub cell: Pointer,
    pub balance: Cost,
    pub wanted: Cost,
}

/// The own costs of thunks that a look-ahead saw `pass`; `None` where the body cannot finish.
pub(super) type OwnCosts = FxHashMap<Pointer, Option<Cost>>;

#[derive(Clone)]
pub(super) struct State {
    pub control: TermId,
    pub environment: Environment,
    /// The continuation: the terms that wait for a result, outermost first.
    pub frames: Vec<TermId>,
    pub forcing: Vec<Forcing>,
    pub eager: Vec<Eager>,
    pub spending: Vec<Spending>,
    pub heap: Heap,
    pub result: Option<Value>,

    pub model: Model,
    /// The model, or `real` inside an assertion or a look-ahead.
    pub rules: Model,
    /// k. It runs on inside a body; the body's last step takes off what the maker does not pay.
    pub cost: Cost,
    /// k′.
    pub paid: Cost,
    /// Calls made, not counting those of unaccessed thunks.
    pub calls: Cost,
    pub steps: u64,
    /// What counts against the step limit. It is no cost: see [`Machine::work`](super::Machine::work).
    pub work: u64,
    pub memory: Memory,
    /// The bytes that steps on arrays and strings may handle before the limits are looked at again.
    pub room: u64,
    /// Absent if the program has no write.
    pub writes: Option<Box<Writes>>,
    pub omissions: Option<Rc<Omissions>>,

    /// Empty between steps.
    pub assertions: Vec<Assertion>,
    /// What this state has learnt, if it is a look-ahead.
    pub looking_ahead: Option<OwnCosts>,
    /// What the last look-ahead learnt. It only saves time.
    pub own_costs: Option<Rc<OwnCosts>>,
    /// The frame that was last found to catch an exception. It only saves time.
    pub last_catcher: usize,
    #[cfg(test)]
    pub fault: Option<super::faults::Injected>,
}

impl State {
    /// A state that still needs a [`restart`](Self::restart).
    pub fn new(model: Model) -> State {
        State::on(model, Heap::default(), Memory::default())
    }

    pub fn on(model: Model, heap: Heap, memory: Memory) -> State {
        State {
            control: TermId(0),
            environment: Environment::default(),
            frames: Vec::new(),
            forcing: Vec::new(),
            eager: Vec::new(),
            spending: Vec::new(),
            heap,
            result: None,
            model,
            rules: model,
            cost: 0,
            paid: 0,
            calls: 0,
            steps: 0,
            work: 0,
            memory,
            room: 0,
            writes: None,
            omissions: None,
            assertions: Vec::new(),
            looking_ahead: None,
            own_costs: None,
            last_catcher: 0,
            #[cfg(test)]
            fault: None,
        }
    }

    /// Keeps the heap and starts everything else anew.
    pub fn restart(&mut self, control: TermId, arguments: &[Value]) {
        self.control = control;
        self.environment.base = 0;
        self.environment.slots.clear();
        self.environment.slots.extend_from_slice(arguments);
        self.frames.clear();
        self.forcing.clear();
        self.eager.clear();
        self.spending.clear();
        self.result = None;
        self.own_costs = None;
        (self.cost, self.paid, self.calls, self.steps, self.work) = (0, 0, 0, 0, 0);
    }

    /// (let): binds an instruction's result and goes on to the body.
    #[inline(always)]
    pub fn bind(&mut self, at: &Instruction, value: Value) {
        self.environment.write(at.slot, value);
        self.control = at.next;
    }

    /// The slots in use.
    pub fn slots(&self, code: &Code) -> &[Value] {
        &self.environment.slots[..self.environment.base + code.at(self.control).depth as usize]
    }

    /// What the top level has been charged of k.
    pub fn charged(&self) -> Cost {
        match (self.model.is_credit(), self.forcing.first(), self.eager.first()) {
            (true, Some(thunk), _) => thunk.cost_before,
            (_, _, Some(thunk)) => thunk.cost_before,
            _ => self.spending.iter().rfold(self.cost, |cost, spend| cost - spend.covered(cost)),
        }
    }
}
