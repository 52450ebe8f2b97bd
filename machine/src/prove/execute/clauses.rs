//! Evaluates an operation's clauses, to list the calls that they allow on some versions.
//!
//! A clause that compares items or asks `is_forced` may have several values. Then an operation is
//! allowed if it may be, has each size that it may have, and has the least of its bounds.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Ending, Executor, Task};
use crate::core::FunctionId;
use crate::lower::{Operation, ParameterKind};
use crate::measure::runner::scaled;
use crate::prove::obstacle::{Obstacle, OrObstacle};
use crate::prove::setup::Bounds;
use crate::value::Value;

/// The most cases that one operation may have on the same versions.
const MAX_CASES: usize = 1 << 18;

/// The work for each case that is left out of the count when the cases are cached.
const UNCOUNTED_WORK: u64 = 256;

/// A call of an operation that is allowed, if its size is.
#[derive(Clone)]
pub(in crate::prove) struct Case {
    /// One for each parameter that has a range.
    pub integers: Box<[i64]>,
    /// The size of the new version, or of a query's first.
    pub size: i64,
    /// A fault here matters only once the size is allowed.
    pub bound: OrObstacle<i64>,
}

/// A cache for operations whose clauses read no version. It maps the operation's number and the
/// sizes to the cases, and to the work that each lookup counts.
#[derive(Default)]
pub(super) struct CaseCache {
    by_sizes: FxHashMap<Vec<i64>, (Rc<[Case]>, u64)>,
    count: usize,
    key: Vec<i64>,
}

impl Executor<'_> {
    /// The cases of an operation whose clauses read no version.
    pub fn cases_by_size(&mut self, number: usize, sizes: &[i64]) -> OrObstacle<Rc<[Case]>> {
        let known = &mut self.cases;
        known.key.clear();
        known.key.push(number as i64);
        known.key.extend(sizes);
        if let Some((cases, work)) = known.by_sizes.get(&known.key) {
            self.work += work;
            return Ok(cases.clone());
        }
        let (operation, before) = (&self.setup.claim.operations[number], self.work);
        let cases = self.list_cases(operation, sizes, &vec![Value::UNIT; sizes.len()])?;
        let work = (self.work - before).saturating_sub(UNCOUNTED_WORK * (cases.len() as u64 + 1));
        let work = work + 4 + cases.len() as u64 / 4;
        self.work = before + work;

        let known = &mut self.cases;
        known.count += cases.len() + 1;
        if known.count > self.setup.max_cached {
            (known.by_sizes, known.count) = Default::default();
        }
        known.by_sizes.insert(known.key.clone(), (cases.clone(), work));
        Ok(cases)
    }

    /// The cases of an operation on the loaded versions.
    pub fn cases(&mut self, operation: &Operation, sizes: &[i64]) -> OrObstacle<Rc<[Case]>> {
        self.list_cases(operation, sizes, &self.loaded.versions.clone())
    }

    /// The size that an operation gives, if its `becomes` reads only sizes and has one value.
    pub fn size_by_sizes(&mut self, operation: &Operation, sizes: &[i64]) -> Option<i64> {
        let reads = &self.setup.parameters_read[operation.becomes?.index()];
        reads.iter().all(|&parameter| parameter >= operation.parameters.len()).then_some(())?;
        let mut arguments = vec![Value::UNIT; operation.parameters.len()];
        arguments.extend(sizes.iter().map(|&size| Value::Int(size)));
        match self.integers(operation.becomes?, &arguments).ok()?[..] {
            [size] => Some(size),
            _ => None,
        }
    }

    /// The arguments of an operation. A range that has no integer yet gets 0.
    pub(super) fn arguments(
        &self,
        operation: &Operation,
        integers: &[i64],
        versions: &[Value],
    ) -> Vec<Value> {
        let (mut integers, mut versions) = (integers.iter(), versions.iter());
        let arguments = operation.parameters.iter().map(|parameter| match parameter.kind {
            ParameterKind::Version => versions.next().cloned().unwrap_or(Value::UNIT),
            ParameterKind::Int => self.setup.instrumented.item(),
            ParameterKind::Range { .. } => Value::Int(integers.next().copied().unwrap_or(0)),
        });
        arguments.collect()
    }

    fn list_cases(
        &mut self,
        operation: &Operation,
        sizes: &[i64],
        versions: &[Value],
    ) -> OrObstacle<Rc<[Case]>> {
        let arguments = |this: &Self, integers: &[i64]| {
            let mut arguments = this.arguments(operation, integers, versions);
            arguments.extend(sizes.iter().map(|&size| Value::Int(size)));
            arguments
        };
        let mut rows = vec![Vec::new()];
        for parameter in &operation.parameters {
            let ParameterKind::Range { from, to } = parameter.kind else { continue };
            for row in std::mem::take(&mut rows) {
                let arguments = arguments(self, &row);
                let from = self.integers(from, &arguments)?.into_iter().min().unwrap_or(0);
                let to = self.integers(to, &arguments)?.into_iter().max().unwrap_or(0);
                if to.saturating_sub(from) > (MAX_CASES - rows.len()) as i64 {
                    // Count the work of trying that many.
                    self.work += UNCOUNTED_WORK * MAX_CASES as u64;
                    return Err(Obstacle::too_many_integers(operation, MAX_CASES));
                }
                rows.extend((from..to).map(|integer| [&row[..], &[integer]].concat()));
            }
        }
        let mut cases = Vec::new();
        for row in rows {
            let arguments = arguments(self, &row);
            if let Some(requires) = operation.requires
                && !self
                    .values(requires, &arguments, "true or false", Value::as_bool)?
                    .contains(&true)
            {
                continue;
            }
            let new_sizes = match operation.becomes {
                Some(becomes) => self.integers(becomes, &arguments)?,
                None => vec![sizes.first().copied().unwrap_or(0)],
            };
            let bound = self.bound(operation, &arguments);
            let case = |size| Case { integers: row[..].into(), size, bound: bound.clone() };
            cases.extend(new_sizes.into_iter().map(case));
        }
        Ok(cases.into())
    }

    fn bound(&mut self, operation: &Operation, arguments: &[Value]) -> OrObstacle<i64> {
        let least = self.integers(operation.costs, arguments)?.into_iter().min().unwrap_or(0);
        match self.setup.bounds {
            Bounds::Constant(constant) => Ok(least.max(1).saturating_mul(constant)),
            Bounds::Scaled(_) if least < 0 => {
                Err(self.faulty_clause(operation.costs, &format!("may be {least}")))
            }
            Bounds::Scaled(scale) => Ok(scaled(least, scale)),
        }
    }

    fn integers(&mut self, clause: FunctionId, arguments: &[Value]) -> OrObstacle<Vec<i64>> {
        let integer = |it: &Value| if let Value::Int(number) = it { Some(*number) } else { None };
        self.values(clause, arguments, "an integer", integer)
    }

    /// Each value that a clause may have, once. What it forces is neither charged nor kept.
    fn values<T: Ord>(
        &mut self,
        clause: FunctionId,
        arguments: &[Value],
        kind: &str,
        convert: impl Fn(&Value) -> Option<T>,
    ) -> OrObstacle<Vec<T>> {
        let span = self.machine.program().function(clause).span;
        let mut values = std::collections::BTreeSet::new();
        self.for_each_choice(span, |this| {
            if let Ending::Stuck(stuck) = this.run(Task::Clause, clause, arguments)? {
                return Err(this.stuck(&stuck, "a clause"));
            }
            let result = this.machine.result().unwrap_or(&Value::UNIT);
            if this.setup.instrumented.is_item(result) {
                return Err(Obstacle::looks_at_item(span));
            }
            let value = convert(result);
            values.insert(
                value.ok_or_else(|| this.faulty_clause(clause, &format!("is not {kind}")))?,
            );
            Ok(())
        })?;
        Ok(values.into_iter().collect())
    }

    fn faulty_clause(&self, clause: FunctionId, fault: &str) -> Box<Obstacle> {
        Obstacle::faulty_clause(self.machine.program().function(clause).span, fault)
    }
}
