//! Runs one operation, by the rules for claims.

use super::{OrStop, Runner, Stop, Version};
use crate::cek::Halt;
use crate::claims::clauses::Wanted;
use crate::claims::{Argument, Charge, Failure, Seen, Step};
use crate::core::FunctionId;
use crate::lower::{Operation, ParameterKind};
use crate::value::Value;
use crate::{Cost, Limit, Model};

/// The greatest magnitude of an `int` argument.
pub(in crate::claims) const MAX_INT: i64 = 1_000_000_000;

/// The work that an attempt counts besides the machine's, so that refused ones also come to an end.
const ATTEMPT_WORK: u64 = 8;
/// No operation is abandoned before it has done this much work.
const MIN_WORK_LIMIT: u64 = 50_000;

/// An argument, before the range that it must lie in is known.
#[derive(Clone, Copy, Debug)]
pub(in crate::claims) enum Choice {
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
        if self.spent.steps >= self.quota.steps || self.spent.work >= self.quota.work {
            return Err(Stop::OutOfBudget);
        }
        self.spent.work += ATTEMPT_WORK;
        let operation = &self.setup.claim.operations[number];
        let Some(size) = self.admit(operation, choices)? else { return Ok(false) };
        let bound = self.bound(operation)?;
        let arguments = choices.iter().zip(&self.arguments).map(|pair| match pair {
            (Choice::Version(version), _) => Argument::Version(*version),
            (_, Value::Int(number)) => Argument::Int(*number),
            _ => unreachable!("`admit` gives each other parameter an integer"),
        });
        let step = Step { operation: number, arguments: arguments.collect() };
        let largest = step.versions().map(|version| self.size(version)).max().unwrap_or(0);
        self.last = Charge { cost: 0, bound, size: largest };

        let halt = self.run(operation)?;
        self.last.cost = self.machine.cost() + 1;
        self.spent.steps += 1;
        if self.setup.claim.sequential && !operation.is_query {
            step.versions().for_each(|version| self.versions[version].is_consumed = version > 0);
        }
        self.log.push(step);
        if !matches!(halt, Halt::Done) {
            return Err(self.unfinished_step(operation, halt));
        }
        let value = self.machine.result().filter(|_| !operation.is_query).cloned();
        self.versions.push(Version { value, size, is_consumed: false });
        self.account(number, size).map(|()| true)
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

    fn bound(&mut self, operation: &Operation) -> OrStop<Cost> {
        if !self.setup.has_bounds {
            return Ok(0);
        }
        let scale = self.setup.options.scale;
        match self.clause(operation, operation.costs, Wanted::Int)? {
            bound @ ..0 => Err(self.negative_bound(operation, bound)),
            bound if scale == 1.0 => Ok(bound.into()),
            // The nudge keeps 0.29 × 100 from being rounded down to 28.
            bound => Ok(((bound as f64 * scale + 1e-9) as i64).into()),
        }
    }

    #[inline]
    fn clause(&mut self, operation: &Operation, clause: FunctionId, wanted: Wanted) -> OrStop<i64> {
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
        let work_limit = self.quota.work.saturating_sub(self.spent.work).max(MIN_WORK_LIMIT);
        self.limits.max_steps = work_limit.min(limits.max_steps);
        let mut halt = self.machine.run(&self.limits);
        if matches!(halt, Halt::Limit(Limit::Steps(_))) && work_limit < limits.max_steps {
            if self.is_plausible(work_limit) {
                self.spent.work += self.machine.work();
                self.coverage.abandoned += 1;
                return Err(Stop::OutOfBudget);
            }
            halt = self.machine.run(limits);
        }
        self.spent.work += self.machine.work();
        Ok(halt)
    }

    /// Whether the size of its arguments may explain that the operation under way has done this
    /// much work: it is within its bound, or it is nearly linear and the earlier bounds have paid
    /// for it.
    fn is_plausible(&self, work: u64) -> bool {
        let (size, calls) = (self.last.size.unsigned_abs(), self.machine.real_cost());
        let is_within = calls < self.last.bound || !self.setup.has_bounds;
        let is_paid = self.totals.calls + calls < self.totals.allowed + self.last.bound;
        is_within && size >= (work / 64).isqrt() || is_paid && size >= work / 1024
    }

    /// Counts the operation just run, and judges it.
    fn account(&mut self, operation: usize, size: i64) -> OrStop {
        let (charge, totals, coverage) = (self.last, &mut self.totals, &mut self.coverage);
        totals.cost += charge.cost;
        totals.allowed += charge.bound;
        totals.calls += self.machine.real_cost() + 1;
        coverage.operations[operation].add(Seen { steps: 1, dearest: charge, tightest: charge });
        coverage.longest = coverage.longest.max(self.log.len());
        coverage.largest = coverage.largest.max(size);
        let (cost, allowed, failure) = match self.setup.claim.model {
            Model::Real => (totals.cost, totals.allowed, Failure::Total),
            _ => (charge.cost, charge.bound, Failure::Step),
        };
        coverage.approach(cost, allowed);
        if cost > allowed && self.setup.has_bounds { Err(Stop::Refuted(failure)) } else { Ok(()) }
    }
}
