//! Searches for a proof of some bounds, with each order of payment that may help.

use super::Options;
use super::instrument::Instrumented;
use super::report::{Extent, Reason};
use super::search::{Failure, Goal, SearchResult, search};
use super::setup::{Bounds, Setup};
use super::state::PaymentOrder;
use crate::lower::Claim;

/// The work that any trial may take, however little the search before it took.
const MIN_TRIAL_WORK: u64 = 1 << 22;

#[derive(Clone, Copy)]
pub(super) struct Prover<'a> {
    pub instrumented: &'a Instrumented,
    pub claim: &'a Claim,
    pub options: &'a Options,
    pub progress: &'a dyn Fn(Extent),
}

/// The search that reached the greatest size. Its work is that of all the searches.
pub(super) struct Attempt {
    pub order: PaymentOrder,
    pub searched: SearchResult,
}

impl<'a> Prover<'a> {
    pub fn setup(&self, bounds: Bounds, order: PaymentOrder) -> Setup<'a> {
        Setup::new(self.instrumented, self.claim, self.options, bounds, order)
    }

    fn search(&self, bounds: Bounds, order: PaymentOrder, goal: Goal) -> SearchResult {
        search(&self.setup(bounds, order), goal, self.progress)
    }

    /// Searches with the first order of payment. If an operation is short at some size, it tries
    /// each other order up to that size, and runs one that succeeds there on to the goal.
    pub fn attempt(&self, bounds: Bounds, goal: Goal) -> Attempt {
        let [order, others @ ..] = PaymentOrder::ALL;
        let mut best = Attempt { order, searched: self.search(bounds, order, goal) };
        let mut work = best.searched.work;
        for order in others {
            let Some(size) = best.searched.failure.as_ref().and_then(|it| self.size_to_retry(it))
            else {
                break;
            };
            let trial =
                Goal { from: 0, to: Some(size), work: Some(trial_work(best.searched.work)) };
            let mut searched = self.search(bounds, order, trial);
            work += searched.work;
            if searched.reaches(size) && goal.to != Some(size) {
                let rest = goal.work.map(|all| all.saturating_sub(work).max(searched.work));
                searched = self.search(bounds, order, Goal { work: rest, ..goal });
                work += searched.work;
            }
            if searched.reaches(size) {
                best = Attempt { order, searched };
            }
        }
        best.searched.work = work;
        best
    }

    /// The size of a failure that another order of payment might avoid.
    fn size_to_retry(&self, failure: &Failure) -> Option<i64> {
        let Reason::Short(shortfall) = failure.obstacle.reason else { return None };
        (self.claim.sequential || shortfall.own_cost <= shortfall.allowance).then_some(failure.size)
    }

    /// Looks for a shorter path to a failure. A search that raises the size by stages does not find
    /// its states in order of distance, but one that starts at the failing size does.
    pub fn shorten_path(&self, bounds: Bounds, attempt: &mut Attempt) {
        let Some(failure) = attempt.searched.failure.as_mut() else { return };
        let is_limit = matches!(
            failure.obstacle.reason,
            Reason::Limit | Reason::Endless | Reason::TooManyOutcomes | Reason::Interrupted
        );
        if failure.path.len() <= 2 || is_limit {
            return;
        }
        let work = Some(trial_work(attempt.searched.work));
        let goal = Goal { from: failure.size, to: Some(failure.size), work };
        if let Some(other) = self.search(bounds, attempt.order, goal).failure
            && other.obstacle.reason.name() == failure.obstacle.reason.name()
            && (1..failure.path.len()).contains(&other.path.len())
        {
            *failure = other;
        }
    }
}

/// The limit on work for a search that should take about as much as an earlier one did.
pub(super) fn trial_work(earlier: u64) -> u64 {
    earlier.saturating_mul(8).saturating_add(MIN_TRIAL_WORK)
}
