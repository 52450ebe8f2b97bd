//! Moves whose distance is not known beforehand.

use std::ops::ControlFlow;

use amort_machine::cek::{Code, Machine};
use amort_machine::core::{FunctionId, TermId};
use amort_machine::source::FileId;
use amort_machine::value::Pointer;
use rustc_hash::FxHashSet;

use super::scan::{Scan, Visit, may_yet_change, waiting_calls};
use super::{Direction, Place, Result, Session};

/// Every name that [`Step::rule`](amort_machine::cek::Step::rule) gives, apart from [`STATE_RULES`].
pub const RULES: [&str; 22] = [
    "value",
    "primitive",
    "case",
    "call",
    "app",
    "return",
    "fold",
    "unfold",
    "memo",
    "lazy",
    "end-lazy",
    "force",
    "end-force",
    "recall",
    "save",
    "waste",
    "inherit",
    "pass",
    "spend",
    "end-spend",
    "no-op",
    "assert",
];

/// The names of the rules that only OCaml with state has.
pub const STATE_RULES: [&str; 2] = ["write", "charge"];

/// The steps that a search backwards looks at first. Each further stretch is twice as long.
const FIRST_STRETCH: u64 = 1024;

/// Where to run to.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Target {
    /// Just before a line, counted from 1, is evaluated. Coming back to it from a call is no visit.
    Line(FileId, usize),
    /// The start of the body of a function of this name, inline or not. In OCaml the name may
    /// have a module path.
    Function(String),
    /// Just after a step by one of the [`RULES`] or [`STATE_RULES`].
    Rule(&'static str),
    /// Just after a step that makes a cell, pays into it, spends from it, forces it or writes to it.
    Cell(Pointer),
    /// Just after a step that makes a mutable cell, or writes its element or field at this position.
    Part(Pointer, usize),
}

impl Target {
    /// Whether this program has anything to stop at.
    pub fn exists_in(&self, machine: &Machine) -> bool {
        match self {
            Target::Rule(rule) => RULES.contains(rule) || STATE_RULES.contains(rule),
            Target::Cell(_) | Target::Part(..) => true,
            Target::Line(..) | Target::Function(_) => {
                let mut functions = machine.program().functions();
                functions.any(|(id, _)| self.names(machine.code(), id))
                    || !self.region(machine).is_empty()
            }
        }
    }

    fn names(&self, code: &Code, function: FunctionId) -> bool {
        matches!(self, Target::Function(name) if code.is_named(function, name))
    }

    fn is_function(&self, name: &str) -> bool {
        matches!(self, Target::Function(wanted) if wanted == name)
    }

    /// The terms of the line, or of the copies of the inline function.
    fn region(&self, machine: &Machine) -> FxHashSet<TermId> {
        let (program, terms) = (machine.program(), machine.code().terms());
        match self {
            &Target::Line(file, line) => {
                let is_on_line = |&term: &TermId| {
                    let span = program.span(term);
                    span.file == file && program.sources().locate(span).line == line
                };
                terms.filter(is_on_line).collect()
            }
            Target::Function(_) => {
                let is_inside = |&term: &TermId| {
                    machine.inlined_calls(term).any(|(name, _)| self.is_function(name))
                };
                terms.filter(is_inside).collect()
            }
            Target::Rule(_) | Target::Cell(_) | Target::Part(..) => FxHashSet::default(),
        }
    }
}

impl Session {
    /// Moves to the nearest state that meets the target. If there is none, it stays and gives
    /// `false`.
    pub fn run_to(&mut self, direction: Direction, target: &Target) -> Result<bool> {
        let (machine, here) = (&self.moment.machine, self.place());
        let (code, region) = (machine.code().clone(), target.region(machine));
        let enters = |visit: &Visit| {
            region.contains(&visit.control)
                && !visit.previous.is_some_and(|term| region.contains(&term))
        };
        let is_met = |visit: &Visit| match *target {
            Target::Rule(rule) => visit.step.rule() == rule,
            Target::Cell(cell) => visit.step.changes(cell),
            Target::Part(cell, position) => visit.changes(cell, Some(position)),
            Target::Line(..) => enters(visit),
            Target::Function(_) => {
                let called = visit.step.function().filter(|_| visit.previous.is_none());
                called.is_some_and(|it| target.names(&code, it)) || enters(visit)
            }
        };
        // A cell does not change before it is made, or after it is collected.
        let may_meet = |machine: &Machine| match (target, direction) {
            (&Target::Cell(cell) | &Target::Part(cell, _), Direction::Forwards) => {
                may_yet_change(machine, cell)
            }
            (&Target::Cell(cell) | &Target::Part(cell, _), Direction::Backwards) => {
                cell < machine.heap().next_pointer()
            }
            _ => true,
        };
        let watched = if let Target::Part(cell, _) = *target { Some(cell) } else { None };
        let mut found = self.find(direction, watched, is_met, may_meet)?;
        let may_be_the_start = matches!(target, Target::Line(..) | Target::Function(_));
        if found.is_none() && may_be_the_start && direction == Direction::Backwards && here.step > 0
        {
            let start = self.timeline(here.branch).first_state()?;
            let is_met = region.contains(&start.control()) || target.names(&code, start.function());
            found = is_met.then_some(0);
        }
        found.map_or(Ok(false), |step| self.go_to(Place { step, ..here }).map(|()| true))
    }

    /// Takes one step, or a whole call or force as one.
    pub fn step_over(&mut self, direction: Direction) -> Result<()> {
        let (next, mut depth) = (self.place().step + 1, self.depth());
        self.run_until_shallow(direction, |visit| {
            // A tail call ends when its caller would have.
            if visit.step.is_tail_call() && visit.number == next {
                depth = depth.saturating_sub(1);
            }
            visit.calls.depth() <= depth
        })
    }

    /// Moves to just after the running function returns, or to just before it was called.
    pub fn step_out(&mut self, direction: Direction) -> Result<()> {
        match self.depth() {
            0 => self.step(direction, u64::MAX),
            depth => self.run_until_shallow(direction, |visit| visit.calls.depth() < depth),
        }
    }

    fn depth(&self) -> usize {
        waiting_calls(&self.moment.machine).count()
    }

    fn run_until_shallow(
        &mut self,
        direction: Direction,
        is_shallow: impl FnMut(&Visit) -> bool,
    ) -> Result<()> {
        match self.find(direction, None, is_shallow, |_| true)? {
            Some(step) => self.go_to(Place { step, ..self.place() }),
            None => self.step(direction, u64::MAX),
        }
    }

    /// The nearest step from 1 on, other than this one, that `is_met`. It gives up at a state beyond
    /// which nothing `may_meet` the target.
    fn find(
        &mut self,
        direction: Direction,
        watched: Option<Pointer>,
        mut is_met: impl FnMut(&Visit) -> bool,
        may_meet: impl Fn(&Machine) -> bool,
    ) -> Result<Option<u64>> {
        let (here, timeline) = (&self.moment.machine, &mut self.branches[self.current.0].timeline);
        let mut found = None;
        if direction == Direction::Forwards {
            let (mut scan, last) = (
                Scan::from(here.clone(), &timeline.limits).watching(watched),
                timeline.trace.steps(),
            );
            while found.is_none() && scan.machine.steps() < last && may_meet(&scan.machine) {
                found = scan.visit_batch(last, |visit| match is_met(visit) {
                    true => ControlFlow::Break(visit.number),
                    false => ControlFlow::Continue(()),
                })?;
            }
            return Ok(found);
        }
        let (mut last, mut stretch) = (here.steps().saturating_sub(1), FIRST_STRETCH);
        let mut is_worthwhile = may_meet(here);
        while found.is_none() && last > 0 && is_worthwhile {
            let first = last.saturating_sub(stretch);
            let mut scan =
                Scan::from(timeline.state_at(first)?, &timeline.limits).watching(watched);
            is_worthwhile = may_meet(&scan.machine);
            while scan.machine.steps() < last {
                scan.visit_batch::<()>(last, |visit| {
                    found = is_met(visit).then_some(visit.number).or(found);
                    ControlFlow::Continue(())
                })?;
            }
            (last, stretch) = (first, stretch.saturating_mul(2));
        }
        Ok(found)
    }
}
