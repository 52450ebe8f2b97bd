//! Runs one operation, by the rules for claims.

use super::{CostsKind, OrStop, Runner, Stop, Version};
use crate::cek::{Depth, Halt, Machine};
use crate::claims::clauses::Wanted;
use crate::claims::{Argument, Charge, Step};
use crate::core::FunctionId;
use crate::lower::{Clause, Operation, ParameterKind};
use crate::value::Value;
use crate::{Cost, Limit, Limits};

/// The greatest magnitude of an `int` argument.
pub(in crate::claims) const MAX_INT: i64 = 1_000_000_000;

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
        if self.spent.operations >= self.quota.operations || self.spent.work >= self.quota.work {
            return Err(Stop::OutOfBudget);
        }
        self.spent.work += ATTEMPT_WORK;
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

        let (store, mut depth) =
            (operation.is_partial.then(|| self.machine.store()), Depth::default());
        let halt = self.run(operation, &mut depth)?;
        self.last.cost = self.machine.cost() + self.entry_cost(operation);
        self.spent.operations += 1;
        if let Some(store) = store.filter(|_| is_exception(&halt)) {
            self.machine.restore_store(&store);
            return Ok(false);
        }
        if self.setup.claim.sequential && !operation.is_query {
            step.versions().for_each(|version| self.versions[version].is_consumed = version > 0);
        }
        self.log.push(step);
        if !matches!(halt, Halt::Done) {
            self.broken = None;
            return Err(self.unfinished_step(operation, halt));
        }
        let value = self.machine.result().filter(|_| !operation.is_query).cloned();
        self.versions.push(Version { value, size, is_consumed: false, cost: self.last.cost });
        self.judge(number, depth.greatest() + 1).map(|()| true)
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
    pub(in crate::claims) fn raises(&mut self, operation: &Operation) -> bool {
        let store = self.machine.store();
        self.machine.enter(operation.function, &self.arguments[..operation.parameters.len()]);
        let halt = self.machine.run(&self.setup.options.limits);
        self.spent.work += self.machine.work();
        self.machine.restore_store(&store);
        is_exception(&halt)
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
    fn run(&mut self, operation: &Operation, depth: &mut Depth) -> OrStop<Halt> {
        self.machine.enter(operation.function, &self.arguments[..operation.parameters.len()]);
        if let Some(before) = &mut self.before {
            *before = self.machine.clone();
        }
        let limits = &self.setup.options.limits;
        let work_limit = self.quota.work.saturating_sub(self.spent.work).max(MIN_WORK_LIMIT);
        self.limits.max_steps = work_limit.min(limits.max_steps);
        let has_depth = self.bounds[Clause::Depth as usize].is_some();
        let mut run = |machine: &mut Machine, limits: &Limits| match has_depth {
            true => machine.run_measuring(limits, depth),
            false => machine.run(limits),
        };
        let mut halt = run(&mut self.machine, &self.limits);
        if matches!(halt, Halt::Limit(Limit::Steps(_))) && work_limit < limits.max_steps {
            if self.is_plausible(work_limit) {
                self.spent.work += self.machine.work();
                self.coverage.abandoned += 1;
                return Err(Stop::OutOfBudget);
            }
            halt = run(&mut self.machine, limits);
        }
        self.spent.work += self.machine.work();
        Ok(halt)
    }

    /// Whether the size of its arguments may explain that the operation under way has done this
    /// much work: it is within its bounds, or it is nearly linear and the earlier bounds have paid
    /// for it.
    fn is_plausible(&self, work: u64) -> bool {
        let (size, calls) = (self.last.size.unsigned_abs(), self.machine.real_cost());
        let is_within = calls < self.last.bound || self.costs != CostsKind::Exact;
        let is_paid = self.totals.calls + calls < self.totals.allowed + self.last.bound;
        is_within && size >= (work / 64).isqrt() || is_paid && size >= work / 1024
    }
}

fn is_exception(halt: &Halt) -> bool {
    matches!(halt, Halt::Stuck(stuck) if stuck.exception().is_some())
}
