//! Follows one usage as the proof does, and writes down each operation's account.

use super::execute::{Case, Executor};
use super::obstacle::by_place;
use super::report::{Account, Debits, Explanation};
use super::search::Move;
use super::setup::{Setup, versions_taken};
use super::state::State;
use crate::core::TermId;

/// The size that a typical usage fills up to, and the most operations that it takes to fill or to
/// drain.
const TYPICAL_SIZE: i64 = 8;
const MOST_OPERATIONS: usize = 16;

struct Follower<'a> {
    setup: &'a Setup<'a>,
    executor: Executor<'a>,
    /// The state of each version. A query's is a copy of no importance.
    versions: Vec<State>,
    /// The version that the last `op` made.
    newest: usize,
    accounts: Vec<Account>,
}

/// Fills a version up, calls each other operation once, and drains it again.
pub(super) fn typical(setup: &Setup, proved_size: i64) -> Option<Explanation> {
    let mut follower = Follower::new(setup)?;
    let operations = || 0..setup.claim.operations.len();
    let full = TYPICAL_SIZE.min(proved_size);
    let grows = |old: i64, new: i64| old < new && new <= full;
    for _ in 0..MOST_OPERATIONS {
        operations().find_map(|operation| follower.extend(operation, grows));
    }
    let used: Vec<_> = follower.accounts.iter().map(|it| it.step.operation).collect();
    // A structure that does not grow shows its rhythm only over several rounds.
    for _ in 0..if used.is_empty() { 4 } else { 1 } {
        for operation in operations().filter(|operation| !used.contains(operation)) {
            follower.extend(operation, |old, new| old <= new && new <= proved_size);
        }
    }
    for _ in 0..MOST_OPERATIONS {
        operations().find_map(|operation| follower.extend(operation, |old, new| new < old));
    }
    follower.finish()
}

/// Follows a way up to its last operation, which is at fault.
pub(super) fn along(setup: &Setup, way: &[Move]) -> Option<Explanation> {
    let mut follower = Follower::new(setup)?;
    for next in way.split_last()?.1 {
        let is_same = |case: &Case| case.integers == next.integers && case.size == next.size;
        if follower.take(next, is_same).is_none() {
            break;
        }
    }
    follower.finish()
}

impl<'a> Follower<'a> {
    fn new(setup: &'a Setup<'a>) -> Option<Follower<'a>> {
        let mut executor = Executor::new(setup).ok()?;
        let start = executor.start_states().ok()?.into_iter().next()?;
        Some(Follower { setup, executor, versions: vec![start], newest: 0, accounts: Vec::new() })
    }

    fn finish(self) -> Option<Explanation> {
        let (order, accounts) = (self.setup.order.describe(), self.accounts);
        (!accounts.is_empty()).then_some(Explanation { order, accounts })
    }

    /// Calls an operation on the newest version, if it can give a size that `is_wanted` after the
    /// present one. An `op` that may not take that version twice gets `start` for the others.
    fn extend(&mut self, operation: usize, is_wanted: impl Fn(i64, i64) -> bool) -> Option<()> {
        let claim = self.setup.claim;
        let consumes = claim.sequential && !claim.operations[operation].is_query;
        let versions = (0..versions_taken(&claim.operations[operation]))
            .map(|position| if position > 0 && consumes { 0 } else { self.newest })
            .collect();
        let size = self.versions[self.newest].size;
        self.take(&Move { operation, versions, ..Move::default() }, |it| is_wanted(size, it.size))
    }

    /// Takes the middle one of the cases that are wanted.
    fn take(&mut self, next: &Move, is_wanted: impl Fn(&Case) -> bool) -> Option<()> {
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
            let sums = by_place(placed.filter(|(_, amount)| *amount > 0)).into_iter();
            sums.map(|(place, thunks, amount)| Debits { place, thunks, amount }).collect()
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
                step: Move { integers: case.integers.clone(), ..next.clone() }.step(claim, 0),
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
