//! Follows one usage as the proof does, and writes down each operation's account.

use super::execute::{Case, Executor};
use super::report::{Account, Debits, Explanation};
use super::search::Edge;
use super::setup::{Setup, versions_taken};
use super::state::State;
use crate::core::TermId;

/// The size that a typical usage fills up to, and the most operations that it takes to fill or to
/// drain.
const TYPICAL_SIZE: i64 = 8;
const MOST_OPERATIONS: usize = 16;

struct Explainer<'a> {
    setup: &'a Setup<'a>,
    executor: Executor<'a>,
    /// The state of each version. A query has an unused entry, so that positions are the usage's.
    versions: Vec<State>,
    /// The version that the last `op` made.
    newest: usize,
    accounts: Vec<Account>,
}

/// Fills a version up, calls each other operation once, and drains it again.
pub(super) fn typical(setup: &Setup, proved_size: i64) -> Option<Explanation> {
    let mut explainer = Explainer::new(setup)?;
    let operations = || 0..setup.claim.operations.len();
    let full = TYPICAL_SIZE.min(proved_size);
    let grows = |old: i64, new: i64| old < new && new <= full;
    for _ in 0..MOST_OPERATIONS {
        operations().find_map(|operation| explainer.extend(operation, grows));
    }
    let used: Vec<_> = explainer.accounts.iter().map(|it| it.operation.operation).collect();
    // A structure that does not grow needs several rounds to show a pattern in its payments.
    for _ in 0..if used.is_empty() { 4 } else { 1 } {
        for operation in operations().filter(|operation| !used.contains(operation)) {
            explainer.extend(operation, |old, new| old <= new && new <= proved_size);
        }
    }
    for _ in 0..MOST_OPERATIONS {
        operations().find_map(|operation| explainer.extend(operation, |old, new| new < old));
    }
    explainer.finish()
}

/// Follows a path up to its last operation, which is at fault.
pub(super) fn along(setup: &Setup, path: &[Edge]) -> Option<Explanation> {
    let mut explainer = Explainer::new(setup)?;
    for next in path.split_last()?.1 {
        let is_same = |case: &Case| case.integers == next.integers && case.size == next.size;
        if explainer.take(next, is_same).is_none() {
            break;
        }
    }
    explainer.finish()
}

impl<'a> Explainer<'a> {
    fn new(setup: &'a Setup<'a>) -> Option<Explainer<'a>> {
        let mut executor = Executor::new(setup).ok()?;
        let start = executor.start_states().ok()?.into_iter().next()?;
        Some(Explainer { setup, executor, versions: vec![start], newest: 0, accounts: Vec::new() })
    }

    fn finish(self) -> Option<Explanation> {
        let (order, accounts) = (self.setup.order.describe(), self.accounts);
        (!accounts.is_empty()).then_some(Explanation { order, accounts })
    }

    /// Calls an operation on the newest version, if `is_wanted` accepts the old size and the new
    /// one. In a `sequential` claim an `op` may not take a version twice, so its other versions are
    /// `start`.
    fn extend(&mut self, operation: usize, is_wanted: impl Fn(i64, i64) -> bool) -> Option<()> {
        let claim = self.setup.claim;
        let consumes = claim.sequential && !claim.operations[operation].is_query;
        let versions = (0..versions_taken(&claim.operations[operation]))
            .map(|position| if position > 0 && consumes { 0 } else { self.newest })
            .collect();
        let size = self.versions[self.newest].size;
        self.take(&Edge { operation, versions, ..Edge::default() }, |it| is_wanted(size, it.size))
    }

    /// Takes the middle one of the cases that are wanted.
    fn take(&mut self, next: &Edge, is_wanted: impl Fn(&Case) -> bool) -> Option<()> {
        let Setup { claim, instrumented, .. } = self.setup;
        let operation = &claim.operations[next.operation];
        let states: Vec<_> = next.versions.iter().map(|&version| &self.versions[version]).collect();
        let sizes: Vec<_> = states.iter().map(|state| state.size).collect();
        self.executor.load(&states);
        let cases = self.executor.cases(operation, &sizes).ok()?;
        let cases: Vec<_> = cases.iter().filter(|case| is_wanted(case)).collect();
        let case = *cases.get(cases.len() / 2)?;

        let sums = |amounts: &mut dyn Iterator<Item = (TermId, i64)>| {
            let placed =
                amounts.map(|(origin, amount)| (instrumented.program().span(origin), amount));
            Debits::by_place(placed.filter(|(_, amount)| *amount > 0))
        };
        let mut taken = None;
        let ended = self.executor.retake(operation, case, &next.choices, |outcome| {
            let paid = |wanted| {
                let payments = outcome.payments().filter(|payment| payment.2 == wanted);
                sums(&mut payments.map(|(origin, amount, _)| (origin, amount)))
            };
            // A query of a persistent claim leaves the state of its version as it was.
            let state = outcome.state.or(states.first().copied()).cloned().unwrap_or_default();
            let account = Account {
                operation: Edge { integers: case.integers.clone(), ..next.clone() }
                    .to_operation(claim),
                size: case.size,
                allowance: outcome.allowance,
                own_cost: outcome.own_cost,
                forced: paid(true),
                paid_ahead: paid(false),
                owed: sums(&mut state.graph.debts.iter().map(|debt| (debt.origin, debt.debit))),
                savings: state.savings,
            };
            taken = Some((account, state));
        });
        let (account, state) = ended.ok().and(taken)?;
        self.accounts.push(account);
        match next.versions.first() {
            _ if !operation.is_query => self.newest = self.versions.len(),
            Some(&version) if version > 0 => self.versions[version] = state.clone(),
            _ => {}
        }
        self.versions.push(state);
        Some(())
    }
}
