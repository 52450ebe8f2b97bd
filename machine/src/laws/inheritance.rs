//! The least credits that a heap can hold after some of its thunks are forced.
//!
//! Forcing a thunk moves credits to others: its body's saves, and its surplus. To learn where,
//! the bodies are run by the banker's rules, which put every save on its cell and are never stuck.
//! `ForcedBodies` notes each body's own cost and heir, and passes the surpluses on afterwards.

use rustc_hash::FxHashMap;

use super::log::Log;
use crate::cek::{Code, Content, Heap, Meter, Observer, Step};
use crate::core::{Expr, Program, TermId};
use crate::value::Pointer;
use crate::{Cost, Model};

#[derive(Clone, Copy)]
struct Body {
    cost: Cost,
    heir: Option<Pointer>,
}

pub(super) struct ForcedBodies<'a> {
    /// The program with its `pass`es, which run as saves of nothing.
    program: &'a Program,
    pub log: Log,
    meter: Meter,
    running: Vec<Body>,
    /// The bodies that named an heir.
    finished: FxHashMap<Pointer, Body>,
}

impl<'a> ForcedBodies<'a> {
    pub fn new(code: &'a Code) -> ForcedBodies<'a> {
        let (log, running, finished) = Default::default();
        let meter = Meter::new(code, Model::Banker);
        ForcedBodies { program: code.program(), log, meter, running, finished }
    }

    /// The heir that a body named here.
    pub fn heir(&self, thunk: Pointer) -> Option<Pointer> {
        self.finished.get(&thunk)?.heir
    }

    /// What lazy thunks inherit from those of `cells` that are forced in `heap`: each keeps its own
    /// cost, and hands the rest to its heir.
    pub fn inheritances(
        &self,
        heap: &Heap,
        cells: impl Iterator<Item = Pointer>,
    ) -> FxHashMap<Pointer, Cost> {
        let balance = |pointer| heap.get(pointer).map_or(0, |cell| cell.balance);
        let heir = |pointer| {
            let is_forced = matches!(heap.get(pointer)?.content, Content::Memo { .. });
            self.heir(pointer).or(heap.get(pointer)?.later_heir()).filter(|_| is_forced)
        };
        // A thunk's surplus is known once that of each thunk whose heir it is, its parents, is known.
        let mut unsettled_parents: FxHashMap<Pointer, usize> = FxHashMap::default();
        for mut link in cells.filter(|&cell| balance(cell) > 0) {
            let mut arrivals = 0;
            loop {
                let is_new = !unsettled_parents.contains_key(&link);
                *unsettled_parents.entry(link).or_default() += arrivals;
                let Some(next) = heir(link).filter(|_| is_new) else { break };
                (link, arrivals) = (next, 1);
            }
        }
        let first = unsettled_parents.iter().filter(|(_, waiting)| **waiting == 0);
        let mut ready: Vec<Pointer> = first.map(|(&cell, _)| cell).collect();
        let mut inherited: FxHashMap<Pointer, Cost> = FxHashMap::default();
        while let Some(thunk) = ready.pop() {
            let Some(next) = heir(thunk) else { continue };
            let holds = balance(thunk) + inherited.remove(&thunk).unwrap_or(0);
            let cost = self.finished.get(&thunk).map_or(0, |body| body.cost);
            *inherited.entry(next).or_default() += (holds - cost).max(0);
            let waiting = unsettled_parents.entry(next).or_default();
            *waiting -= 1;
            ready.extend((*waiting == 0).then_some(next));
        }
        inherited
    }
}

impl Observer for ForcedBodies<'_> {
    #[inline(always)]
    fn step(&mut self, term: TermId, step: Step) {
        self.log.step(term, step);
        if let Step::Force { .. } = step {
            self.running.push(Body { cost: 0, heir: None });
        }
        let charge = self.meter.charge(step);
        let Some(body) = self.running.last_mut() else { return };
        body.cost += Cost::from(charge.calls) + charge.saved;
        match step {
            Step::Save { cell, .. } if matches!(self.program.term(term).expr, Expr::Pass(_)) => {
                body.heir = Some(cell);
            }
            Step::Update { cell, .. } => {
                let body = self.running.pop().filter(|body| body.heir.is_some());
                self.finished.extend(body.map(|body| (cell, body)));
            }
            _ => {}
        }
    }
}
