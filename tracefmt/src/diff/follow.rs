//! Follows the steps of one run: encodes its events, and tallies its functions and operations.

use std::collections::BTreeMap;

use amort_machine::cek::{CallStack, Charge, Code, Machine, Meter, Observer, Step};
use amort_machine::core::{Function, FunctionId, TermId};
use amort_machine::value::Pointer;

use super::events::{EventEncoder, Names};
use super::{Operation, Tally};

/// The operations after this many count as one.
const MOST_OPERATIONS: usize = 100_000;

/// The most thunks whose makers are remembered. An older one counts for the function that forces it.
const MOST_DELAYED: usize = 1 << 18;

#[derive(Clone, Copy, PartialEq)]
struct Call {
    /// The user's function that its work counts for: itself, unless it is built in.
    owner: FunctionId,
    is_built_in: bool,
}

pub(super) struct Follower {
    pub events: EventEncoder,
    code: Code,
    meter: Meter,
    functions: Vec<Tally>,
    is_built_in: Vec<bool>,
    entry: Call,
    calls: CallStack<Call, 1>,
    /// The user's functions that delayed a built-in one, by the thunks that are not yet forced.
    delayed_by: BTreeMap<Pointer, FunctionId>,
    /// The depth at which operations start: 1 inside OCaml's `let main () = …`, and otherwise 0.
    top_level: usize,
    /// The first step of each operation with its number, and the tallies of all but the last.
    starts: Vec<(Step, u64)>,
    earlier: Vec<Tally>,
    latest: Tally,
}

impl Observer for Follower {
    #[inline(always)]
    fn step(&mut self, _: TermId, step: Step) {
        self.follow(step);
    }
}

impl Follower {
    pub fn new(start: &Machine, names: &mut Names) -> Follower {
        let program = start.program();
        let is_built_in =
            |(_, it): (_, &Function)| program.sources().file(it.span.file).is_built_in();
        Follower {
            events: EventEncoder::new(start, names),
            code: start.code().clone(),
            meter: Meter::new(start.code(), start.model()),
            functions: vec![Tally::default(); start.program().functions().len()],
            is_built_in: program.functions().map(is_built_in).collect(),
            entry: Call { owner: start.function(), is_built_in: false },
            delayed_by: BTreeMap::new(),
            calls: CallStack::default(),
            top_level: 0,
            starts: Vec::new(),
            earlier: Vec::new(),
            latest: Tally::default(),
        }
    }

    /// Everything here is inlined, so that each rule gets only the code that it needs.
    #[inline(always)]
    pub fn follow(&mut self, step: Step) {
        self.events.step += 1;
        match step {
            Step::Value | Step::Build | Step::Primitive | Step::Case => {}
            Step::Call { function, tail } | Step::App { function, tail } => {
                self.enter(Step::Call { function, tail }, function);
            }
            Step::Force { function, .. } | Step::Eager { function, .. } => {
                self.enter(step, function);
            }
            Step::Return => {
                self.calls.follow(step, |_| self.entry, drop);
                self.charge(step);
            }
            Step::Lazy { cell, function } => {
                if self.is_built_in[function.index()] {
                    self.note_delay(cell);
                }
                self.charge(step);
            }
            Step::Update { .. } | Step::Owe { .. } => {
                // The end of a thunk counts for the thunk's own function, whatever tail calls it made.
                let mut thunk = self.entry;
                self.calls.follow(step, |_| self.entry, |call| thunk = call);
                self.account(step, thunk.owner);
            }
            Step::Inherit { .. } if step.written().is_some() => _ = self.charge(step),
            Step::Settle { covered: ..0, .. }
            | Step::Save { .. }
            | Step::Waste { .. }
            | Step::Inherit { .. }
            | Step::Spend { .. }
            | Step::Settle { wasted: 1.., .. }
            | Step::Access { wasted: 1.., .. } => {
                self.may_start_operation(step);
                self.account(step, self.running().owner);
            }
            Step::Pass { .. } => self.account(step, self.running().owner),
            _ => _ = self.charge(step),
        }
    }

    #[inline(always)]
    fn running(&self) -> Call {
        self.calls.innermost().copied().unwrap_or(self.entry)
    }

    #[inline(always)]
    fn enter(&mut self, step: Step, function: FunctionId) {
        self.may_start_operation(step);
        let is_built_in = self.is_built_in[function.index()];
        let owner = match step {
            _ if !is_built_in => function,
            Step::Force { cell, .. } => self.owner_of_thunk(cell),
            _ => self.running().owner,
        };
        self.calls.follow(step, |_| Call { owner, is_built_in }, drop);
        self.account(step, owner);
    }

    #[inline(never)]
    fn note_delay(&mut self, thunk: Pointer) {
        if let Call { owner, is_built_in: false } = self.running() {
            self.delayed_by.insert(thunk, owner);
        }
        if self.delayed_by.len() > MOST_DELAYED {
            self.delayed_by.pop_first();
        }
    }

    #[inline(never)]
    fn owner_of_thunk(&mut self, thunk: Pointer) -> FunctionId {
        self.delayed_by.remove(&thunk).unwrap_or(self.running().owner)
    }

    /// Encodes the step, and gives its charge.
    #[inline(always)]
    fn charge(&mut self, step: Step) -> Charge {
        if self.meter.is_in_definitions() {
            self.events.skip(step);
        } else {
            self.events.encode(step);
        }
        self.meter.charge(step)
    }

    #[inline(always)]
    fn account(&mut self, step: Step, function: FunctionId) {
        let Charge { calls, cost, saved, waste, .. } = self.charge(step);
        let tally = Tally { calls, cost, saved, waste };
        self.functions[function.index()] += tally;
        self.latest += tally;
    }

    #[inline(always)]
    fn may_start_operation(&mut self, step: Step) {
        if self.calls.depth() <= self.top_level && self.starts.len() <= MOST_OPERATIONS {
            self.start_operation(step);
        }
    }

    #[cold]
    fn start_operation(&mut self, step: Step) {
        if self.calls.depth() == 0 {
            self.top_level =
                usize::from(step.enters().is_some_and(|it| self.code.program().is_main(it)));
        }
        if self.latest_is_empty() {
            self.starts.pop();
        } else if !self.starts.is_empty() {
            self.earlier.push(std::mem::take(&mut self.latest));
        }
        self.starts.push((step, self.events.step));
    }

    /// Whether the latest operation is a free call that has led to nothing, and so is not listed.
    fn latest_is_empty(&self) -> bool {
        matches!(self.starts.last(), Some((Step::Call { .. }, _)))
            && self.latest == Tally::default()
    }

    /// The tallies so far: by function, and by operation.
    pub fn tallies(&self) -> (BTreeMap<String, Tally>, Vec<Operation>) {
        let labels = self.code.program().function_labels();
        let mut functions = BTreeMap::<String, Tally>::new();
        for (label, &tally) in labels.iter().zip(&self.functions) {
            if tally != Tally::default() {
                *functions.entry(label.clone()).or_default() += tally;
            }
        }
        let starts = &self.starts[..self.starts.len() - usize::from(self.latest_is_empty())];
        let tallies = self.earlier.iter().chain([&self.latest]);
        let operations = (1..).zip(starts).zip(tallies).map(|((number, start), &tally)| {
            let name = match start.0 {
                _ if number > MOST_OPERATIONS => Operation::REMAINDER.to_owned(),
                Step::Call { function, .. } => labels[function.index()].clone(),
                Step::Force { function, .. } | Step::Eager { function, .. } => {
                    format!("{} {}", start.0.rule(), labels[function.index()])
                }
                Step::Waste { .. } | Step::Inherit { .. } => "save".to_owned(),
                other => other.rule().to_owned(),
            };
            Operation { number, name, step: start.1, tally, site: None }
        });
        (functions, operations.collect())
    }
}
