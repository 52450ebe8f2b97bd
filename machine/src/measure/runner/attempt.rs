//! Runs one operation, by the rules for claims.

use super::clauses::Wanted;
use super::tally::{Reach, Tally};
use super::{OrStop, Runner, Stop, Version};
use crate::cek::{Halt, Machine};
use crate::claims::{Argument, Charge, Step};
use crate::core::FunctionId;
use crate::lower::{Clause, Operation, ParameterKind};
use crate::value::Value;
use crate::{Cost, Limit, Limits, Model};

/// The greatest magnitude of an `int` argument.
pub(crate) const MAX_INT: i64 = 1_000_000_000;

/// The work that an attempt counts besides the machine's, so that refused ones also come to an end.
const ATTEMPT_WORK: u64 = 8;
/// No operation is abandoned before it has done this much work.
const MIN_WORK_LIMIT: u64 = 50_000;

/// An argument, before the range that it must lie in is known.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Choice {
    Version(usize),
    /// This integer, or the nearest that is allowed.
    Exact(i64),
    /// This `int`, or this far into a range, going round: -1 is the last.
    Offset(i64),
    /// This share of 2⁶⁴ of the way from the least integer to the greatest.
    Share(u64),
}

impl From<Argument> for Choice {
    fn from(argument: Argument) -> Choice {
        match argument {
            Argument::Version(version) => Choice::Version(version),
            Argument::Int(number) => Choice::Exact(number),
        }
    }
}

impl Choice {
    fn within(self, from: i64, to: i64, is_range: bool) -> i64 {
        let width = to.abs_diff(from);
        let offset = match self {
            Choice::Offset(offset) if is_range => {
                i128::from(offset).rem_euclid(width.into()) as u64
            }
            Choice::Exact(number) | Choice::Offset(number) => return number.clamp(from, to - 1),
            Choice::Share(share) => ((u128::from(share) * u128::from(width)) >> 64) as u64,
            Choice::Version(_) => 0,
        };
        from.wrapping_add_unsigned(offset)
    }
}

impl Runner<'_> {
    /// Runs an operation if it is allowed, and says whether it was.
    pub fn attempt(&mut self, number: usize, choices: &[Choice]) -> OrStop<bool> {
        (self.last_operation, self.is_too_large) = (number, false);
        if self.spent.operations >= self.quota.operations || self.spent.work >= self.quota.work {
            return Err(Stop::OutOfBudget);
        }
        self.spent.work += ATTEMPT_WORK;
        self.held_bytes = self.machine.live_bytes() + self.machine.allocated_bytes();
        let operation = &self.setup.claim.operations[number];
        let size = match self.prepare(number, choices) {
            Ok(Some(size)) => size,
            // The clauses need have no answer for a call that is not allowed.
            Err(Stop::Faulty(_)) if operation.is_partial && self.raises(operation) => {
                return Ok(false);
            }
            refused => return refused.map(|_| false),
        };
        let arguments = choices.iter().zip(&self.arguments).map(|pair| match pair {
            (Choice::Version(version), _) => Argument::Version(*version),
            (_, Value::Int(number)) => Argument::Int(*number),
            _ => unreachable!("`admit` gives each other parameter an integer"),
        });
        let step = Step { operation: number, arguments: arguments.collect() };
        let largest = step.versions().map(|version| self.size(version)).max().unwrap_or(0);
        self.last = Charge { cost: 0, bound: self.bound_on_cost(), size: largest };

        let store = operation.is_partial.then(|| self.machine.store());
        let halt = self.run(operation)?;
        self.last.cost = self.machine.cost() + self.entry_cost(operation);
        self.spent.operations += 1;
        if let (Some(store), Some(exception)) = (store, exception(&halt)) {
            self.machine.restore_store(&store);
            self.note_if_audited(&step, exception);
            return Ok(false);
        }
        if self.machine.shared_write().is_some() {
            (self.totals.has_shared_write, self.coverage.has_shared_write) = (true, true);
        }
        self.consume_versions(&step);
        if !matches!(halt, Halt::Done) {
            self.log.push(step);
            self.broken = None;
            return Err(self.unfinished_step(operation, halt));
        }
        let value = self.machine.result().filter(|_| !operation.is_query).cloned();
        let version = self.version_made_by(&step, value, size);
        self.versions.push(version);
        self.log.push(step);
        self.judge(number)?;
        if self.is_measuring {
            self.finish_measuring(operation);
        }
        Ok(true)
    }

    /// For a caller that watches an operation run: sets its bounds, leaves the machine about to run it,
    /// and gives the size of its result.
    pub fn enter(&mut self, step: &Step) -> Option<i64> {
        let operation = self.setup.claim.operations.get(step.operation)?;
        let choices: Vec<_> = step.arguments.iter().map(|&it| it.into()).collect();
        let fits = choices.len() == operation.parameters.len();
        let size = fits.then(|| self.prepare(step.operation, &choices))?.ok()??;
        self.machine.enter(operation.function, &self.arguments[..choices.len()]);
        Some(size)
    }

    /// Runs what is left of the operation that was [entered](Self::enter), and does not judge it.
    pub fn finish(&mut self, step: &Step, size: i64) -> Option<Value> {
        let Halt::Done = self.machine.run(&self.setup.options.limits) else { return None };
        let result = self.machine.result()?.clone();
        self.versions.push(self.version_made_by(step, Some(result.clone()), size));
        self.log.push(step.clone());
        Some(result)
    }

    #[inline]
    fn version_made_by(&self, step: &Step, value: Option<Value>, size: i64) -> Version {
        let mut made = Version {
            value,
            size,
            peak: size,
            counted_peak: 0,
            is_size_exact: true,
            consumed_by: None,
        };
        if self.is_measuring {
            let taken = || step.versions().map(|version| &self.versions[version]);
            made.is_size_exact = taken().all(|it| it.is_size_exact);
            made.counted_peak = taken().map(|it| it.counted_peak).max().unwrap_or(0);
            let own = if made.is_size_exact { size } else { 0 };
            made.peak = taken().map(|it| it.peak).fold(own, i64::max);
        }
        made
    }

    fn finish_measuring(&mut self, operation: &Operation) {
        let cost = self.last.cost.try_into().unwrap_or(u32::MAX);
        self.tally.complete(cost, self.setup.claim.model == Model::Real);
        self.tally.has_written = self.machine.shared_write().is_some();
        self.coverage.makes_thunks[self.last_operation] |= self.tally.has_delayed;
        let (Some(_), Some(step)) = (self.setup.audited, self.log.last()) else { return };
        if !operation.is_query {
            self.count_items_if_due(step.versions().count() > 1);
        } else if let Some([exception]) = self.machine.result().map(Value::fields) {
            self.note_if_audited(&step.clone(), &exception.clone());
        }
    }

    fn note_if_audited(&mut self, step: &Step, exception: &Value) {
        if let (Some(_), Some(shape)) = (self.setup.audited, exception.shape()) {
            self.note_exception(step.operation, shape, &Vec::from_iter(step.versions()));
        }
    }

    /// What calling the operation costs, before its body runs.
    #[inline]
    pub(super) fn entry_cost(&self, operation: &Operation) -> Cost {
        self.machine.program().function(operation.function).cost()
    }

    /// Sets the arguments and the bounds, and gives the size of the result if it is allowed.
    #[inline]
    fn prepare(&mut self, number: usize, choices: &[Choice]) -> OrStop<Option<i64>> {
        let size = self.admit(&self.setup.claim.operations[number], choices)?;
        if size.is_some() {
            self.evaluate_bounds(number)?;
        }
        Ok(size)
    }

    /// Whether the operation raises an exception on the arguments that are set. It leaves no trace.
    pub(crate) fn raises(&mut self, operation: &Operation) -> bool {
        let store = self.machine.store();
        self.machine.enter(operation.function, &self.arguments[..operation.parameters.len()]);
        let halt = self.machine.run(&self.setup.options.limits);
        self.spent.work += self.machine.work();
        self.machine.restore_store(&store);
        exception(&halt).is_some()
    }

    /// Sets the arguments, and gives the size of the result if the operation is allowed.
    pub fn admit(&mut self, operation: &Operation, choices: &[Choice]) -> OrStop<Option<i64>> {
        let versions = || {
            choices.iter().filter_map(|choice| {
                if let Choice::Version(it) = choice { Some(*it) } else { None }
            })
        };
        let is_repeated =
            |version| version > 0 && versions().filter(|&it| it == version).count() > 1;
        let consumes = self.setup.claim.sequential && !operation.is_query;
        if versions().any(|version| !self.has(version) || consumes && is_repeated(version)) {
            return Ok(None);
        }
        self.arguments.clear();
        self.arguments.extend(choices.iter().map(|choice| match choice {
            Choice::Version(version) => {
                self.versions[*version].value.clone().unwrap_or(Value::UNIT)
            }
            _ => Value::Int(0),
        }));
        self.arguments.extend(versions().map(|version| Value::Int(self.versions[version].size)));

        for (position, (parameter, choice)) in operation.parameters.iter().zip(choices).enumerate()
        {
            let number = match parameter.kind {
                ParameterKind::Version => continue,
                ParameterKind::Int => choice.within(-MAX_INT, MAX_INT + 1, false),
                ParameterKind::Range { from, to } => {
                    let from = self.clause(operation, from, Wanted::Int)?;
                    let to = self.clause(operation, to, Wanted::Int)?;
                    if from >= to {
                        return Ok(None);
                    }
                    choice.within(from, to, true)
                }
            };
            self.arguments[position] = Value::Int(number);
        }
        if let Some(requires) = operation.requires
            && self.clause(operation, requires, Wanted::Bool)? == 0
        {
            return Ok(None);
        }
        let size = match operation.becomes {
            Some(becomes) => self.clause(operation, becomes, Wanted::Int)?,
            None => versions().next().map_or(0, |version| self.size(version)),
        };
        let joins = self.arguments.len() > choices.len() + 1;
        let most = if joins { self.quota.joined_size } else { self.quota.size };
        self.is_too_large = !operation.is_query && size > self.quota.size;
        Ok((operation.is_query || size <= most).then_some(size))
    }

    /// What `becomes` gives if the start is passed off as having this size. Nothing says that it
    /// must have an answer to that.
    pub fn guess_size(&mut self, operation: &Operation, size: i64) -> Option<i64> {
        let kinds = || operation.parameters.iter().map(|it| it.kind == ParameterKind::Version);
        let start = self.versions[0].value.clone()?;
        let values =
            kinds().map(|is_version| if is_version { start.clone() } else { Value::Int(1) });
        let sizes = kinds().filter(|&is_version| is_version).map(|_| Value::Int(size));
        let arguments: Vec<_> = values.chain(sizes).collect();
        let limits = self.limits.with_max_steps(MIN_WORK_LIMIT);
        match self.machine.observe(operation.becomes?, &arguments, &limits) {
            Ok(Value::Int(size)) => Some(size),
            _ => None,
        }
    }

    #[inline]
    pub(super) fn clause(
        &mut self,
        operation: &Operation,
        clause: FunctionId,
        wanted: Wanted,
    ) -> OrStop<i64> {
        let Runner { clauses, arguments, machine, setup, spent, .. } = self;
        let limits = &setup.options.limits;
        let answer = clauses.answer((clause, wanted), arguments, machine, limits, &mut spent.work);
        answer.map_err(|why| self.unanswered(operation, (clause, wanted), why))
    }

    /// An operation that outlasts the quota is abandoned if there is reason to think that it would
    /// end. Any other runs on to the user's limit.
    fn run(&mut self, operation: &Operation) -> OrStop<Halt> {
        self.machine.enter(operation.function, &self.arguments[..operation.parameters.len()]);
        if let Some(before) = &mut self.before {
            *before = self.machine.clone();
        }
        let limits = &self.setup.options.limits;
        let work_limit = self
            .quota
            .work
            .saturating_sub(self.spent.work)
            .min(self.quota.call_work)
            .max(MIN_WORK_LIMIT);
        self.limits.max_steps = work_limit.min(limits.max_steps);
        let is_tallied = self.is_measuring || self.bounds[Clause::Depth as usize].is_some();
        if is_tallied {
            self.tally.clear();
        }
        let run = |machine: &mut Machine, limits: &Limits, tally: &mut Tally| {
            let halt = match is_tallied {
                true => machine.advance(u64::MAX, limits, tally),
                false => machine.advance(u64::MAX, limits, &mut Reach(&mut tally.reached)),
            };
            halt.unwrap_or(Halt::Limit(Limit::Steps(u64::MAX)))
        };
        let mut halt = run(&mut self.machine, &self.limits, &mut self.tally);
        if matches!(halt, Halt::Limit(Limit::Steps(_))) && work_limit < limits.max_steps {
            if self.is_measuring || self.is_plausible(operation, work_limit) {
                self.spent.work += self.machine.work();
                self.coverage.abandoned += u64::from(!self.is_measuring);
                return Err(Stop::OutOfBudget);
            }
            halt = run(&mut self.machine, limits, &mut self.tally);
        }
        self.spent.work += self.machine.work();
        Ok(halt)
    }

    /// Whether the size of its arguments may explain that the operation under way has done this
    /// much work: it is within its bounds, or it is nearly linear and the earlier bounds have paid
    /// for it. One that is already over an exact bound of its own refutes the claim if it ends.
    fn is_plausible(&self, operation: &Operation, work: u64) -> bool {
        let (size, calls) = (self.last.size.unsigned_abs(), self.machine.real_cost());
        let is_over = |clause: Clause, measure: Cost| {
            operation.bound(clause).is_some_and(|it| self.is_exact(it))
                && self.bounds[clause as usize].is_some_and(|bound| measure > bound)
        };
        if is_over(Clause::Worst, calls) || is_over(Clause::Depth, self.tally.depth.into()) {
            return false;
        }
        let is_within = calls < self.last.bound || !self.has_exact_costs;
        let is_paid = self.totals.calls + calls < self.totals.allowed + self.last.bound;
        is_within && size >= (work / 64).isqrt() || is_paid && size >= work / 1024
    }
}

fn exception(halt: &Halt) -> Option<&Value> {
    if let Halt::Stuck(stuck) = halt { stuck.exception() } else { None }
}
