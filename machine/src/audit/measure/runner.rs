//! Calls a module's operations on one heap, and logs the calls.

use std::ops::Range;

use super::blame::Blame;
use super::curve::{Allowance, weights};
use super::scale;
use super::setup::Setup;
use crate::cek::{Halt, Machine, Store};
use crate::claims::{Argument, Step};
use crate::value::{Pointer, Value};
use crate::{Limits, Model};

/// Cells that no version reaches are dropped after this much allocation.
const COLLECTION_BYTES: u64 = 16 << 20;

/// A version, with the number of the call that made it.
#[derive(Clone, Debug)]
pub(in crate::audit) struct Version {
    pub number: usize,
    pub value: Value,
    pub size: i64,
    /// The greatest size of it and of the versions that it was made from.
    pub peak: i64,
}

#[derive(Clone, Debug)]
pub(in crate::audit) enum Input {
    Version(Version),
    Int(i64),
}

/// An operation with its arguments, ready to be run.
#[derive(Clone, Debug)]
pub(in crate::audit) struct Call {
    pub operation: usize,
    pub inputs: Vec<Input>,
}

/// Why a runner cannot go on.
#[derive(Clone, Debug)]
pub(in crate::audit) enum Stop {
    /// The usage takes more work than its scale allows.
    TooExpensive,
    Interrupted,
    /// This function cannot be measured; with `None`, the empty value cannot be made.
    Obstacle(Option<usize>, Obstacle),
}

#[derive(Clone, Debug)]
pub(in crate::audit) enum Obstacle {
    /// A call got stuck, or the size of its result is unknown. The function is skipped.
    Stuck(String),
    /// A call reached a limit. The function is reported as unclear.
    Limit(String),
}

/// The cost of a call, and the size of its versions together.
#[derive(Clone, Copy, Debug)]
pub(super) struct Charge {
    pub cost: u64,
    pub size: i64,
}

pub(super) struct Checkpoint {
    store: Store,
    pub length: usize,
}

pub(in crate::audit) struct Runner<'a> {
    pub setup: &'a Setup<'a>,
    pub start: Version,
    pub log: Vec<Step>,
    /// The steps of the machine so far, whether or not they were undone.
    pub work: u64,
    /// One for each call in the log.
    pub(super) charges: Vec<Charge>,
    pub(super) blame: Option<Blame>,
    max_size: i64,
    first_pointer: Pointer,
    machine: Machine,
    limits: Limits,
    arguments: Vec<Value>,
}

impl Call {
    pub fn versions(&self) -> impl Iterator<Item = &Version> {
        self.inputs.iter().filter_map(|input| match input {
            Input::Version(version) => Some(version),
            Input::Int(_) => None,
        })
    }
}

impl<'a> Runner<'a> {
    /// Makes the empty value. One call may take `max_steps` steps of the machine.
    pub fn new(setup: &'a Setup<'a>, max_size: i64, max_steps: u64) -> Result<Self, Stop> {
        let limits = &setup.options.limits;
        let mut machine = Machine::start(setup.code, Model::Real, setup.start);
        let halt = machine.run(limits);
        let Some(value) = machine.result().cloned() else {
            return Err(stop(&machine, None, &halt));
        };
        machine.keep_garbage();
        Ok(Runner {
            setup,
            start: Version { number: 0, value, size: 0, peak: 0 },
            log: Vec::new(),
            work: 0,
            charges: Vec::new(),
            blame: None,
            max_size: max_size.min(setup.options.max_size),
            first_pointer: machine.heap().next_pointer(),
            machine,
            limits: limits.with_max_steps(max_steps.min(limits.max_steps)),
            arguments: Vec::new(),
        })
    }

    /// A runner for the usages of one level.
    pub(super) fn at_level(setup: &'a Setup<'a>, level: usize) -> Result<Self, Stop> {
        Runner::new(setup, 4 * scale(level) as i64, setup.work_allowed(level))
    }

    /// Makes a call, and gives its result. It is not *allowed*, and gives `None`, if it raises or
    /// would make too large a version.
    pub fn run(&mut self, call: &Call) -> Result<Option<Version>, Stop> {
        let operation = &self.setup.operations[call.operation];
        let size: i64 = call.versions().map(|version| version.size).sum();
        let new_size = (size + operation.added).max(0);
        if !operation.is_query && new_size > self.max_size {
            return Ok(None);
        }
        self.arguments.clear();
        self.arguments.extend(call.inputs.iter().map(|input| match input {
            Input::Version(version) => version.value.clone(),
            Input::Int(number) => Value::Int(*number),
        }));
        self.machine.enter(operation.wrapper, &self.arguments);
        let halt = match &mut self.blame {
            Some(blame) => blame.run(&mut self.machine, operation.function, &self.limits),
            None => self.machine.run(&self.limits),
        };
        self.work += self.machine.work();
        let value = match (&halt, self.machine.result()) {
            (Halt::Done, Some(value)) => value.clone(),
            (Halt::Stuck(stuck), _) if stuck.exception().is_some() => return Ok(None),
            _ => return Err(stop(&self.machine, Some(operation.function), &halt)),
        };
        let arguments = call.inputs.iter().map(|input| match input {
            Input::Version(version) => Argument::Version(version.number),
            Input::Int(number) => Argument::Int(*number),
        });
        self.log.push(Step { operation: call.operation, arguments: arguments.collect() });
        let cost = self.machine.cost() as u64 + 1;
        let peaks = || call.versions().map(|version| version.peak);
        self.charges.push(Charge {
            cost,
            size: if self.setup.counts_peaks { peaks().sum() } else { size },
        });
        let peak = peaks().fold(new_size, i64::max);
        Ok(Some(Version { number: self.log.len(), value, size: new_size, peak }))
    }

    pub fn machine(&self) -> &Machine {
        &self.machine
    }

    /// Whether any thunk has been made. Without one, a call costs the same each time.
    pub(super) fn has_thunks(&self) -> bool {
        self.machine.heap().next_pointer().0 > 0
    }

    /// Whether a call has made a thunk. Those of the top-level definitions do not count.
    pub(super) fn has_made_thunks(&self) -> bool {
        self.machine.heap().next_pointer() > self.first_pointer
    }

    pub(super) fn last_cost(&self) -> u64 {
        self.charges.last().map_or(0, |charge| charge.cost)
    }

    pub(super) fn checkpoint(&self) -> Checkpoint {
        Checkpoint { store: self.machine.store(), length: self.log.len() }
    }

    /// Undoes the calls since the checkpoint, with all that they forced.
    pub(super) fn restore(&mut self, checkpoint: &Checkpoint) {
        self.machine.restore_store(&checkpoint.store);
        self.truncate(checkpoint.length);
    }

    /// Drops the later calls from the log. The thunks that they forced stay forced.
    pub(super) fn truncate(&mut self, length: usize) {
        self.log.truncate(length);
        self.charges.truncate(length);
    }

    /// If much has been allocated, drops the cells that no version in use reaches.
    pub(super) fn collect<'v>(&mut self, in_use: impl Iterator<Item = &'v Version>) {
        let enough = COLLECTION_BYTES.max(self.machine.live_bytes());
        if self.has_thunks() && self.machine.allocated_bytes() > enough {
            let mut roots: Vec<_> = in_use.map(|version| version.value.clone()).collect();
            roots.push(self.start.value.clone());
            self.machine.retain(&roots);
        }
    }

    /// What some calls in the log cost, and the allowance of each function among them.
    pub(super) fn total(&self, steps: Range<usize>) -> (u64, Vec<Allowance>) {
        let mut all = vec![[0.0; 3]; self.setup.functions()];
        for (step, charge) in self.log[steps.clone()].iter().zip(&self.charges[steps.clone()]) {
            let sums = &mut all[self.setup.operations[step.operation].function];
            sums.iter_mut().zip(weights(charge.size)).for_each(|(sum, more)| *sum += more);
        }
        let used = all.into_iter().enumerate().filter(|(_, weights)| weights[0] > 0.0);
        let allowances = used.map(|(function, weights)| Allowance { function, weights }).collect();
        (self.charges[steps].iter().map(|charge| charge.cost).sum(), allowances)
    }
}

fn stop(machine: &Machine, function: Option<usize>, halt: &Halt) -> Stop {
    match halt {
        Halt::Stuck(stuck) => {
            let program = machine.program();
            let place = program.sources().locate(program.span(machine.blamed(stuck)));
            let why = format!("{}, at {place}", stuck.message(machine));
            Stop::Obstacle(function, Obstacle::Stuck(why))
        }
        Halt::Limit(limit) => {
            let why = match limit {
                crate::Limit::Steps(steps) => format!("did not end within {steps} steps"),
                limit => limit.to_string(),
            };
            Stop::Obstacle(function, Obstacle::Limit(why))
        }
        Halt::Done | Halt::Interrupted => Stop::Interrupted,
    }
}
