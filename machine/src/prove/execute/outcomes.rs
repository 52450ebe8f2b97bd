//! What an operation pays, and the state that it leaves.

use super::{COMPACTED_NODE_WORK, Case, Ending, Executor, Task};
use crate::Cost;
use crate::core::TermId;
use crate::lower::Operation;
use crate::prove::obstacle::{Obstacle, OrObstacle};
use crate::prove::report::Shortfall;
use crate::prove::state::{Link, State};

/// One outcome of an operation whose allowance is enough.
pub(in crate::prove) struct Outcome<'a> {
    /// The new version, or the one that a `sequential` query hands on.
    pub state: Option<&'a State>,
    /// The operation's bound, and the savings that it may draw on.
    pub allowance: Cost,
    /// What it costs without the bodies of thunks.
    pub own_cost: Cost,
    /// How many of the payments were for thunks that it forced.
    forced: usize,
    executor: &'a Executor<'a>,
}

impl Outcome<'_> {
    /// What [`Executor::retake`] needs to come to this outcome again.
    pub fn choices(&self) -> Box<[u32]> {
        self.executor.choices.taken().collect()
    }

    /// For each thunk that was paid something: its `lazy`, the amount, and whether it was forced.
    pub fn payments(&self) -> impl Iterator<Item = (TermId, i64, bool)> {
        let payments = self.executor.payments().enumerate();
        payments.map(|(number, (origin, amount))| (origin, amount, number < self.forced))
    }
}

impl Executor<'_> {
    /// The states of the version that `start` gives. It is not charged, and pays nothing.
    pub fn start_states(&mut self) -> OrObstacle<Vec<State>> {
        let span = self.machine.program().function(self.setup.claim.start).span;
        let (start, mut states) = (self.start.clone(), Vec::new());
        self.load(&[]);
        self.for_each_choice(span, |this| {
            this.recorder.graph.root = this.read(&start)?;
            this.finish(0, 0).map(|()| states.push(this.successor.clone()))
        })?;
        Ok(states)
    }

    /// Takes an operation from the loaded versions, and reports each outcome until that fails.
    pub fn take(
        &mut self,
        operation: &Operation,
        case: &Case,
        mut report: impl FnMut(Outcome) -> OrObstacle<()>,
    ) -> OrObstacle<()> {
        self.for_each_choice(operation.span, |this| this.take_once(operation, case, &mut report))
    }

    /// The same for the one outcome that these choices lead to. Beyond them it takes the first.
    pub fn retake(
        &mut self,
        operation: &Operation,
        case: &Case,
        choices: &[u32],
        mut report: impl FnMut(Outcome),
    ) -> OrObstacle<()> {
        self.choices.follow(choices);
        self.reset_to_loaded();
        self.take_once(operation, case, &mut |outcome| {
            report(outcome);
            Ok(())
        })
    }

    fn take_once(
        &mut self,
        operation: &Operation,
        case: &Case,
        report: &mut impl FnMut(Outcome) -> OrObstacle<()>,
    ) -> OrObstacle<()> {
        let bound = case.bound.clone()?;
        let arguments = self.arguments(operation, &case.integers, &self.loaded.versions);
        match self.run(Task::Operation, operation.function, &arguments)? {
            Ending::Done => {}
            Ending::Stuck(stuck) if operation.is_partial && stuck.exception().is_some() => {
                return Ok(());
            }
            Ending::Stuck(stuck) => {
                return Err(self.stuck(&stuck, &format!("`{}`", operation.name)));
            }
        }
        let drawn = if operation.is_query { 1 } else { usize::MAX };
        let savings: Cost = self.loaded.savings.iter().take(drawn).map(|&it| Cost::from(it)).sum();
        let allowance = Cost::from(bound) + savings;

        let (graph, forced, nested_cost) = self.recorder.top_level();
        let entry_cost = self.machine.program().function(operation.function).cost();
        let own_cost = entry_cost + self.machine.cost() - nested_cost;
        let due = own_cost + self.payer.pay_in_full(graph, forced);
        let forced = self.payer.payments.len();
        self.work += self.recorder.graph.nodes.len() as u64 / 4;
        if due > allowance {
            let program = self.machine.program();
            let thunks = self.payments().map(|(origin, amount)| (program.span(origin), amount));
            let shortfall = Shortfall { own_cost, due, allowance };
            return Err(Obstacle::short(operation, shortfall, thunks));
        }
        let root = self.next_version(operation)?;
        if let Some(root) = root {
            self.recorder.graph.root = root;
            self.finish(case.size, allowance - due)?;
        }
        let state = root.map(|_| &self.successor);
        report(Outcome { state, allowance, own_cost, forced, executor: self })
    }

    /// The root of the successor state. A query in a persistent claim needs none, since it can only
    /// reduce what is owed.
    fn next_version(&mut self, operation: &Operation) -> OrObstacle<Option<Link>> {
        match self.machine.result().cloned() {
            Some(result) if !operation.is_query => self.read(&result).map(Some),
            _ => Ok(self.loaded.roots.first().copied().filter(|_| self.setup.claim.sequential)),
        }
    }

    /// Spends what is left of the allowance, and makes the state of the graph's root.
    fn finish(&mut self, size: i64, funds: Cost) -> OrObstacle<()> {
        let graph = &mut self.recorder.graph;
        let left = self.payer.pay_ahead(graph, self.setup.order, funds);
        let keeps_savings = self.setup.claim.sequential;
        #[cfg(test)]
        let keeps_savings =
            keeps_savings || self.setup.options.fault == Some(crate::prove::Fault::KeepsSavings);
        self.successor.size = size;
        self.successor.savings =
            if keeps_savings { left.try_into().unwrap_or(i64::MAX) } else { 0 };
        self.work += COMPACTED_NODE_WORK * (graph.nodes.len() + graph.debts.len()) as u64;
        self.compactor.compact(graph, &mut self.successor).ok_or_else(Obstacle::debits_grow)
    }

    fn payments(&self) -> impl Iterator<Item = (TermId, i64)> {
        let debts = &self.recorder.graph.debts;
        self.payer.payments.iter().map(|&(debt, amount)| (debts[debt].origin, amount))
    }
}
