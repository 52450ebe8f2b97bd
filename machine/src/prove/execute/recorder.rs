//! Observes a run under `real`, and records each thunk's debit and the thunks that it needs.

use rustc_hash::FxHashMap;

use crate::Cost;
use crate::cek::{Heap, Observer, Step};
use crate::core::TermId;
use crate::prove::state::{Debt, Graph, TableRange};
use crate::value::Pointer;

/// The body of a thunk that is running, or the operation itself.
#[derive(Clone, Copy, Default)]
struct Body {
    /// Tells it from the other bodies of this run.
    number: u32,
    /// Where its entries start in [`Recorder::forced`].
    first_forced: usize,
    /// What the bodies that ran inside it cost.
    nested_cost: Cost,
}

#[derive(Default)]
pub(super) struct Recorder {
    /// The versions that the operation takes, followed by the nodes and debts that it adds.
    pub graph: Graph,
    /// The pointer of the first cell of those versions, and the debt of each of their cells.
    first_loaded: u64,
    loaded: Vec<Option<u32>>,
    /// The debt of each other thunk that has been forced, or `None` while its body runs.
    run_here: FxHashMap<Pointer, Option<u32>>,
    /// The debts forced by each body that is running, outermost first.
    forced: Vec<u32>,
    /// For each debt, the last body that was seen to force it.
    forced_by: Vec<Option<u32>>,
    body: Body,
    outer: Vec<(Pointer, Body)>,
    /// The thunks whose debts do not have their origin yet.
    without_origin: Vec<Pointer>,
    /// A force of a thunk whose body was running.
    pub reentry: Option<TermId>,
    #[cfg(test)]
    forgets_needs: bool,
}

impl Recorder {
    #[cfg(test)]
    pub fn with_fault(self, fault: Option<crate::prove::Fault>) -> Recorder {
        Recorder { forgets_needs: fault == Some(crate::prove::Fault::ForgetsNeeds), ..self }
    }

    /// Says where the cells of an operation's versions are, in the order of their nodes.
    pub fn set_cells(&mut self, first: Pointer, debts: impl Iterator<Item = Option<u32>>) {
        self.first_loaded = first.0;
        self.loaded.clear();
        self.loaded.extend(debts);
    }

    /// Forgets all but the versions.
    pub fn reset(&mut self, versions: &Graph) {
        self.graph.clear();
        self.graph.append(versions);
        self.run_here.clear();
        self.forced_by.clear();
        self.forced_by.resize(versions.debts.len(), None);
        self.without_origin.clear();
        self.reentry = None;
        self.abandon_bodies().for_each(drop);
    }

    /// Ends the evaluation under way, and gives the thunks whose bodies it leaves unfinished.
    pub fn abandon_bodies(&mut self) -> impl Iterator<Item = Pointer> {
        self.forced.clear();
        self.body = Body::default();
        self.outer.drain(..).map(|(thunk, _)| thunk)
    }

    /// What the top level has forced, and what the bodies that ran inside it have cost.
    pub fn top_level(&mut self) -> (&mut Graph, &[u32], Cost) {
        (&mut self.graph, &self.forced, self.body.nested_cost)
    }

    /// The debt of a thunk that has run, unless it was paid or forced before this operation.
    pub fn debt_of(&self, thunk: Pointer) -> Option<u32> {
        self.entry(thunk).flatten()
    }

    /// Gives the new debts their origins, which only the heap knows.
    pub fn fill_in_origins(&mut self, heap: &Heap) {
        let debts = self.graph.debts.iter_mut().rev();
        for (thunk, debt) in self.without_origin.drain(..).rev().zip(debts) {
            debt.origin = heap.get(thunk).map_or(debt.origin, |cell| cell.origin);
        }
    }

    /// The number of entries, each of which takes a few dozen bytes.
    pub fn entries(&self) -> usize {
        let Graph { nodes, links, debts, needs, .. } = &self.graph;
        nodes.len() + debts.len() + (links.len() + needs.len() + self.forced.len()) / 8
    }

    /// `Some(None)` for a thunk that is running.
    #[inline]
    fn entry(&self, thunk: Pointer) -> Option<Option<u32>> {
        match self.loaded.get(thunk.0.wrapping_sub(self.first_loaded) as usize) {
            Some(debt) => debt.map(Some),
            None => self.run_here.get(&thunk).copied(),
        }
    }

    fn begin_body(&mut self, thunk: Pointer) {
        self.run_here.insert(thunk, None);
        let number = self.run_here.len() as u32;
        let body = Body { number, first_forced: self.forced.len(), nested_cost: 0 };
        self.outer.push((thunk, std::mem::replace(&mut self.body, body)));
    }

    /// `cost` includes that of the bodies which ran inside this one.
    fn end_body(&mut self, term: TermId, cost: Cost) {
        let (thunk, outer) = self.outer.pop().expect("a body ends after it begins");
        let body = std::mem::replace(&mut self.body, outer);
        self.body.nested_cost += cost;
        #[cfg(test)]
        if self.forgets_needs {
            self.forced.truncate(body.first_forced);
        }
        let needs =
            TableRange::append(&mut self.graph.needs, self.forced.drain(body.first_forced..));
        let debit = i64::try_from(cost - body.nested_cost).expect("each call takes a step");
        let debt = self.graph.debts.len() as u32;
        self.graph.debts.push(Debt { debit, needs, origin: term });
        self.forced_by.push(None);
        self.without_origin.push(thunk);
        self.run_here.insert(thunk, Some(debt));
        self.note_force(debt);
    }

    fn recall(&mut self, term: TermId, thunk: Pointer) {
        match self.entry(thunk) {
            Some(Some(debt)) => self.note_force(debt),
            Some(None) => self.reentry = self.reentry.or(Some(term)),
            None => {}
        }
    }

    fn note_force(&mut self, debt: u32) {
        let body = Some(self.body.number);
        if std::mem::replace(&mut self.forced_by[debt as usize], body) != body {
            self.forced.push(debt);
        }
    }
}

impl Observer for Recorder {
    #[inline(always)]
    fn step(&mut self, term: TermId, step: Step) {
        match step {
            Step::Force { cell, .. } => self.begin_body(cell),
            Step::Update { cost, .. } => self.end_body(term, cost),
            Step::Recall { cell } => self.recall(term, cell),
            _ => {}
        }
    }
}
