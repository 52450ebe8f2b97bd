//! Searches for a proof of some bounds, with each order of payment that may help.

use super::Options;
use super::execute::{Bounds, Instrumented};
use super::report::{Extent, Reason};
use super::search::{Failure, Goal, Searched, search};
use super::setup::Setup;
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

/// The search that came furthest. Its work is that of all the searches.
pub(super) struct Attempt {
    pub order: PaymentOrder,
    pub searched: Searched,
}

impl<'a> Prover<'a> {
    pub fn setup(&self, bounds: Bounds, order: PaymentOrder) -> Setup<'a> {
        Setup::new(self.instrumented, self.claim, self.options, (bounds, order))
    }

    fn search(&self, bounds: Bounds, order: PaymentOrder, goal: Goal) -> Searched {
        search(&self.setup(bounds, order), goal, self.progress)
    }

    /// Where an operation is short, tries the next order up to that size. One that gets past it
    /// goes on to the goal.
    pub fn attempt(&self, bounds: Bounds, goal: Goal) -> Attempt {
        let [order, others @ ..] = PaymentOrder::ALL;
        let mut best = Attempt { order, searched: self.search(bounds, order, goal) };
        let mut work = best.searched.work;
        for order in others {
            let Some(size) = best.searched.failure.as_ref().and_then(|it| self.may_mend(it)) else {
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
    fn may_mend(&self, failure: &Failure) -> Option<i64> {
        let Reason::Short(shortfall) = failure.obstacle.reason else { return None };
        (self.claim.sequential || shortfall.own_cost <= shortfall.allowance).then_some(failure.size)
    }

    /// A search that has grown to a size has not met its states in the order of their distance.
    /// One that starts at that size does, and so finds the shortest way to a failure.
    pub fn shorten_way(&self, bounds: Bounds, attempt: &mut Attempt) {
        let Some(failure) = attempt.searched.failure.as_mut() else { return };
        let is_limit = matches!(
            failure.obstacle.reason,
            Reason::Limit | Reason::Endless | Reason::TooManyOutcomes | Reason::Interrupted
        );
        if failure.way.len() <= 2 || is_limit {
            return;
        }
        let work = Some(trial_work(attempt.searched.work));
        let goal = Goal { from: failure.size, to: Some(failure.size), work };
        if let Some(other) = self.search(bounds, attempt.order, goal).failure
            && other.obstacle.reason.name() == failure.obstacle.reason.name()
            && (1..failure.way.len()).contains(&other.way.len())
        {
            *failure = other;
        }
    }
}

/// The work for a search that should take about as much as an earlier one did.
pub(super) fn trial_work(earlier: u64) -> u64 {
    earlier.saturating_mul(8).saturating_add(MIN_TRIAL_WORK)
}

impl Searched {
    pub fn reaches(&self, size: i64) -> bool {
        self.held.is_some_and(|held| held.size >= size)
    }
}
