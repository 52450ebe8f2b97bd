//! The states of one run, each in about the time it takes to get there from the last.
//!
//! A trace's snapshots are far apart when the heap is large. So a timeline keeps a ladder of states
//! that it passed on the way to the last one, closer together the nearer they are to it. They share
//! their heaps, and a step back starts from the top rung.

use amort_machine::cek::{Halt, Machine, Step, Stuck};
use amort_machine::core::TermId;
use amort_machine::source::Diagnostic;
use amort_machine::{Limits, Outcome};

use crate::{Origin, Recorder, Totals, Trace, TraceError};

/// The number of costs to take from a run whose trace has too few.
const COST_SAMPLES: u64 = 512;
/// A run of this much work has recorded enough of them, and takes too long to go through again.
const LONG_RUN: u64 = 1 << 23;

type Result<T> = std::result::Result<T, TraceError>;

/// A state, with the step that led to it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Moment {
    /// The state.
    pub machine: Machine,
    /// The last step and the term that took it, except at step 0.
    pub last: Option<(TermId, Step)>,
    /// Why there is no next step, if the run is stuck here.
    pub stuck: Option<Stuck>,
}

#[derive(Debug)]
pub(super) struct Timeline {
    pub trace: Trace,
    /// For taking recorded steps again.
    pub limits: Limits,
    snapshots: Vec<u64>,
    /// In the order of their steps.
    ladder: Vec<Machine>,
    costs: Option<Vec<(u64, Totals)>>,
}

impl Timeline {
    pub fn of(trace: Trace, limits: &Limits) -> Timeline {
        let max_steps = Limits::default().max_steps.saturating_add(recorded_work(&trace));
        let limits = trace.retracing(limits).with_max_steps(max_steps);
        let snapshots = trace.snapshot_steps().collect();
        Timeline { trace, limits, snapshots, ladder: Vec::new(), costs: None }
    }

    /// Runs a machine that has taken no step, and keeps its trace in memory.
    pub fn record(start: Machine, origin: Origin, limits: &Limits) -> Result<Timeline> {
        let mut bytes = Vec::new();
        Recorder::new(origin).record(&mut start.clone(), limits, &mut bytes)?;
        Ok(Timeline { ladder: vec![start], ..Timeline::of(Trace::from_bytes(bytes)?, limits) })
    }

    pub fn moment_at(&mut self, step: u64) -> Result<Moment> {
        self.check(step)?;
        let mut machine = self.state_at(step.saturating_sub(1))?;
        let mut last = None;
        if step > 0 {
            let term = machine.control();
            let taken = machine.step(&self.limits).map_err(|halt| short_of(step, Some(halt)))?;
            last = Some((term, taken));
        }
        let stuck = self.stuck_at(&machine)?;
        Ok(Moment { machine, last, stuck })
    }

    pub fn state_at(&mut self, step: u64) -> Result<Machine> {
        self.check(step)?;
        self.ladder.retain(|rung| rung.steps() <= step);
        let snapshot = self.snapshots[self.snapshots.partition_point(|&at| at <= step) - 1];
        // Restoring a byte takes about as long as a step does.
        let is_near = |rung: &&Machine| rung.steps().saturating_add(rung.footprint()) >= snapshot;
        let mut machine = match self.ladder.last().filter(is_near) {
            Some(rung) => rung.clone(),
            None => {
                let restored = self.trace.state_at(snapshot, &self.limits)?;
                self.ladder = vec![restored.clone()];
                restored
            }
        };
        while machine.steps() < step {
            let distance = step - machine.steps();
            let left = if distance > least_gap(&machine) { distance / 4 } else { 0 };
            self.run(&mut machine, step - left)?;
            self.ladder.push(machine.clone());
        }
        self.thin_ladder(step);
        Ok(machine)
    }

    /// Drops each rung whose neighbours are close together for their distance from `step`.
    fn thin_ladder(&mut self, step: u64) {
        for middle in (1..self.ladder.len().saturating_sub(1)).rev() {
            let (below, above) = (&self.ladder[middle - 1], &self.ladder[middle + 1]);
            let allowed = (step - above.steps()).saturating_mul(3).max(least_gap(above));
            if above.steps() - below.steps() <= allowed {
                self.ladder.remove(middle);
            }
        }
    }

    pub fn costs(&mut self) -> Result<&[(u64, Totals)]> {
        if self.costs.is_none() {
            let sampled = self.sample_costs();
            // A lasting error is reported once: the costs are not worth a wait at every step.
            self.costs = (!matches!(sampled, Err(TraceError::Interrupted))).then(Vec::new);
            self.costs = Some(sampled?);
        }
        Ok(self.costs.as_deref().unwrap_or_default())
    }

    fn sample_costs(&mut self) -> Result<Vec<(u64, Totals)>> {
        let (mut samples, steps) = (vec![(0, Totals::default())], self.trace.steps());
        if recorded_work(&self.trace) >= LONG_RUN {
            samples.extend(self.trace.cost_samples()?);
            return Ok(samples);
        }
        let mut machine = self.first_state()?;
        while machine.steps() < steps {
            let next = steps.min(machine.steps() + steps.div_ceil(COST_SAMPLES));
            self.run(&mut machine, next)?;
            samples.push((next, Totals::of(&machine)));
        }
        Ok(samples)
    }

    pub fn explain(&mut self) -> Result<Option<Diagnostic>> {
        let Moment { machine, stuck: Some(stuck), .. } = self.moment_at(self.trace.steps())? else {
            return Ok(None);
        };
        let report = machine.explain(&stuck, &self.first_state()?, &self.limits);
        if self.limits.interrupted() { Err(TraceError::Interrupted) } else { Ok(Some(report)) }
    }

    /// The last snapshot's step at which `holds` is true of the state, given that it is true up to
    /// some step and false afterwards; or 0.
    pub fn last_snapshot_where(&mut self, holds: impl Fn(&Machine) -> bool) -> Result<u64> {
        let (mut low, mut high) = (0, self.snapshots.len());
        while high - low > 1 {
            let middle = low.midpoint(high);
            let state = self.trace.state_at(self.snapshots[middle], &self.limits)?;
            *(if holds(&state) { &mut low } else { &mut high }) = middle;
        }
        Ok(self.snapshots[low])
    }

    /// The state at step 0, without harm to the ladder.
    pub fn first_state(&mut self) -> Result<Machine> {
        match self.ladder.first().filter(|rung| rung.steps() == 0) {
            Some(start) => Ok(start.clone()),
            None => self.trace.state_at(0, &self.limits),
        }
    }

    fn stuck_at(&self, machine: &Machine) -> Result<Option<Stuck>> {
        let ends_stuck = self
            .trace
            .summary()
            .is_ok_and(|summary| matches!(summary.outcome, Outcome::Stuck { .. }));
        if !ends_stuck || machine.steps() < self.trace.steps() {
            return Ok(None);
        }
        match machine.clone().step(&self.limits) {
            Err(Halt::Stuck(stuck)) => Ok(Some(*stuck)),
            Err(Halt::Interrupted) => Err(TraceError::Interrupted),
            _ => Ok(None),
        }
    }

    fn run(&self, machine: &mut Machine, step: u64) -> Result<()> {
        let halt = machine.skip(step - machine.steps(), &self.limits);
        if machine.steps() == step { Ok(()) } else { Err(short_of(step, halt)) }
    }

    fn check(&self, asked: u64) -> Result<()> {
        let last = self.trace.steps();
        if asked <= last { Ok(()) } else { Err(TraceError::NoSuchStep { asked, last }) }
    }
}

/// What the run counted against its step limit, as far as the trace tells.
pub(super) fn recorded_work(trace: &Trace) -> u64 {
    trace.summary().map_or(0, |summary| summary.work).max(trace.steps())
}

/// Rungs closer than this would cost more to copy, stack and all, than they save.
fn least_gap(machine: &Machine) -> u64 {
    64 + 16 * machine.frames().len() as u64
}

/// Why a machine did not get to a recorded step.
pub(super) fn short_of(step: u64, halt: Option<Halt>) -> TraceError {
    match halt {
        Some(Halt::Limit(limit)) => TraceError::Limit(limit),
        Some(Halt::Interrupted) => TraceError::Interrupted,
        _ => TraceError::damaged(0, format!("its program does not get to step {step}")),
    }
}
