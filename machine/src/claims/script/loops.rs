//! Folds the repetitions of a usage into loops, with nothing lost.
//!
//! A loop's body is its first iteration. Each version that the body takes is older than the loop,
//! or made in the same iteration, or *carried* from the iteration before. Only the carried ones
//! can be used after the loop.

use std::ops::Range;

use crate::claims::usage::last_uses;
use crate::claims::{Run, Step, Usage};

/// Fewer iterations than this are written out.
const FEWEST_ITERATIONS: usize = 3;

pub(super) enum Statement {
    /// The operation at this position.
    Call(usize),
    Loop(Loop),
}

pub(super) struct Loop {
    /// The number of operations before it.
    pub start: usize,
    pub period: usize,
    pub times: u128,
    /// The versions that the first iteration is given. Each iteration passes on the versions whose
    /// numbers are a period higher.
    pub carried: Vec<usize>,
    pub integers: Integers,
    pub body: Vec<Statement>,
}

/// How the integers of the body, in their order, change from one iteration to the next.
pub(super) enum Integers {
    Constant,
    /// Each by its own amount.
    Linear(Vec<i64>),
    /// Those of each iteration.
    Listed(Vec<Vec<i64>>),
}

pub(super) struct Folder<'a> {
    steps: &'a [Step],
    pub last_uses: Vec<usize>,
}

impl<'a> Folder<'a> {
    pub fn new(steps: &'a [Step]) -> Folder<'a> {
        Folder { steps, last_uses: last_uses(steps) }
    }

    /// The statements for the operations at these positions.
    pub fn fold(&self, range: Range<usize>) -> Vec<Statement> {
        let mut statements = Vec::new();
        for run in Usage::runs_within(self.steps, range) {
            let mut start = run.start;
            while start < run.end() {
                let rest = Run { start, times: (run.end() - start) / run.period, ..run };
                let found = self.first_loop(rest);
                start += run.period * found.as_ref().map_or(1, |it| it.times as usize);
                match found {
                    Some(found) => statements.push(Statement::Loop(found)),
                    None if run.period == 1 => statements.push(Statement::Call(rest.start)),
                    None => statements.extend(self.fold(rest.start..start)),
                }
            }
        }
        statements
    }

    /// The longest loop that a run begins with.
    fn first_loop(&self, run: Run) -> Option<Loop> {
        let Run { start, period, .. } = Some(run).filter(|it| it.times >= FEWEST_ITERATIONS)?;
        let versions =
            |from: usize| self.steps[from..from + period].iter().flat_map(Step::versions);
        let (mut fixed, mut carried) = (Vec::new(), Vec::new());
        for (first, second) in versions(start).zip(versions(start + period)) {
            match first == second {
                true => fixed.push(first),
                false => carried.extend((first <= start).then_some(first)),
            }
        }
        carried.sort_unstable();
        carried.dedup();
        let is_too_old = |version: &usize| version + period <= start;
        let is_ambiguous = |version: &usize| *version > start || carried.contains(version);
        if carried.iter().any(is_too_old) || fixed.iter().any(is_ambiguous) {
            return None;
        }

        let is_needed_later = |version: &usize| self.last_uses[*version] > run.end();
        let times = (start + 1..=run.end()).find(is_needed_later).map_or(run.times, |first| {
            let times = (first - start).div_ceil(period);
            let mut needed = (first..=start + times * period).filter(is_needed_later);
            let is_passed_on =
                |version: usize| carried.iter().any(|it| it + times * period == version);
            if needed.all(is_passed_on) { times } else { times - 1 }
        });
        if times < FEWEST_ITERATIONS {
            return None;
        }
        let integers = self.integers(Run { times, ..run });
        let body = match integers {
            Integers::Constant if period > 1 => self.fold(start..start + period),
            _ => (start..start + period).map(Statement::Call).collect(),
        };
        Some(Loop { start, period, times: times as u128, carried, integers, body })
    }

    fn integers(&self, run: Run) -> Integers {
        let iterations = self.steps[run.start..run.end()].chunks(run.period);
        let rows: Vec<Vec<_>> =
            iterations.map(|it| it.iter().flat_map(Step::ints).collect()).collect();
        let changes = |pair: &[Vec<i64>]| -> Option<Vec<i64>> {
            pair[1].iter().zip(&pair[0]).map(|(now, before)| now.checked_sub(*before)).collect()
        };
        let first = changes(&rows[..2]);
        match first.filter(|first| rows.windows(2).all(|it| changes(it).as_ref() == Some(first))) {
            Some(changes) if changes.iter().all(|&it| it == 0) => Integers::Constant,
            Some(changes) => Integers::Linear(changes),
            None => Integers::Listed(rows),
        }
    }
}
