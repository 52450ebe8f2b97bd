//! The machine's registers and stacks.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::code::{Code, Instruction};
use super::collect::Memory;
use super::rules::Assertion;
use super::{Call, Heap};
use crate::core::{Atom, TermId};
use crate::value::{Pointer, Value};
use crate::{Cost, Model};

/// The environments of all running functions, end to end.
///
/// A function's slots start where its caller's stop, so the slots in use have no gaps. Those above
/// them are stale: nothing reads them, and they are dropped when overwritten or at a collection.
#[derive(Clone, Default)]
pub(super) struct Environment {
    pub slots: Vec<Value>,
    /// Where the innermost function's slots start.
    pub base: usize,
}

impl Environment {
    #[inline(always)]
    pub fn slot(&self, slot: u32) -> &Value {
        &self.slots[self.base + slot as usize]
    }

    #[inline(always)]
    pub fn read(&self, atom: Atom) -> Value {
        read(&self.slots, self.base, atom)
    }

    #[inline(always)]
    pub fn write(&mut self, slot: u32, value: Value) {
        match self.slots.get_mut(self.base + slot as usize) {
            Some(place) => *place = value,
            None => self.grow_and_write(slot, value),
        }
    }

    #[cold]
    fn grow_and_write(&mut self, slot: u32, value: Value) {
        self.slots.resize(self.base + slot as usize, Value::UNIT);
        self.slots.push(value);
    }

    /// The slots in use, and `count` free ones above them.
    #[inline(always)]
    pub fn split(&mut self, depth: u32, count: usize) -> (&[Value], &mut [Value]) {
        let top = self.base + depth as usize;
        if self.slots.len() < top + count {
            self.grow(top + count);
        }
        let (used, free) = self.slots.split_at_mut(top);
        (used, &mut free[..count])
    }

    #[cold]
    fn grow(&mut self, length: usize) {
        self.slots.resize(length, Value::UNIT);
    }
}

#[inline(always)]
pub(super) fn read(slots: &[Value], base: usize, atom: Atom) -> Value {
    match atom {
        Atom::Slot(slot) => slots[base + slot as usize].clone(),
        Atom::Int(number) => Value::Int(number),
        Atom::Constant(shape) => Value::Constant(shape),
    }
}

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
    #[cfg(test)]
    pub paid_before: Cost,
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
    pub work: u64,
    pub memory: Memory,

    /// Empty between steps.
    pub assertions: Vec<Assertion>,
    /// What this state has learnt, if it is a look-ahead.
    pub looking_ahead: Option<OwnCosts>,
    /// What the last look-ahead learnt. It only saves time.
    pub own_costs: Option<Rc<OwnCosts>>,
    /// The frame that was last found to catch an exception. It only saves time.
    pub last_catcher: usize,
    #[cfg(test)]
    pub fault: Option<super::Fault>,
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

    #[cfg(test)]
    pub fn checks_balances(&self) -> bool {
        self.fault != Some(super::Fault::ForceIgnoresBalance)
    }

    #[cfg(not(test))]
    #[inline(always)]
    pub fn checks_balances(&self) -> bool {
        true
    }
}
