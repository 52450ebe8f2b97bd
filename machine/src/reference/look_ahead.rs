//! Finds what a thunk's body costs without its `pass`, which fixes the amount that (pass) moves.
//!
//! No balance affects that cost, so a dry run of the whole body by the real rules finds it.

use rustc_hash::FxHashMap;

use super::dry_run::Purpose;
use super::evaluator::Evaluator;
use super::heap::{Call, Cell};
use super::judgement::{Halt, Paid, Result};
use crate::Cost;
use crate::value::Pointer;

/// The thunks that are being forced under `credit-inherit`.
#[derive(Default)]
pub(super) struct Bodies {
    /// Innermost last.
    running: Vec<Body>,
    /// The cost of each thunk that a look-ahead forced, or `None` if its body is stuck. The run
    /// goes on to make the same cells in the same order, so the pointers stay right.
    foreseen: FxHashMap<Pointer, Option<Cost>>,
}

pub(super) struct Body {
    pub thunk: Pointer,
    pub credits: Cost,
    /// The superscript of ⇓.
    pub heir: Option<Pointer>,
    /// The cells that it made itself, and not in the thunks that it forced: those listed here, and
    /// all from `made_since` on.
    made: Vec<Pointer>,
    made_since: Pointer,
}

impl Bodies {
    pub fn innermost(&mut self) -> Option<&mut Body> {
        self.running.last_mut()
    }

    /// The entries in its tables, for the memory limit.
    pub fn entries(&self) -> usize {
        self.running.len() + self.foreseen.len()
    }

    fn list_cells_made(&mut self, next: Pointer) {
        if let Some(body) = self.innermost() {
            body.made.extend((body.made_since.0..next.0).map(Pointer));
        }
    }
}

impl Evaluator<'_> {
    /// The premise Γ : F v ⇓ₖʰ Δ : w of (force), with the heir h if the body names one.
    pub fn evaluate_body(
        &mut self,
        thunk: Pointer,
        credits: Cost,
        call: &Call,
    ) -> Result<(Paid, Option<Pointer>)> {
        let made_since = self.heap.next();
        self.bodies.list_cells_made(made_since);
        self.bodies.running.push(Body { thunk, credits, heir: None, made: Vec::new(), made_since });
        let paid = self.with_own_cost(|this| this.evaluate_thunk(thunk, call)).0?;
        let heir = self.bodies.running.pop().and_then(|body| body.heir);
        self.bodies.foreseen.remove(&thunk);
        if let Some(outer) = self.bodies.innermost() {
            outer.made_since = self.heap.next();
        }
        Ok((paid, heir))
    }

    /// The calls and saves of the innermost body, from its start to its end. If it cannot finish
    /// then neither can the run, and those so far will do.
    pub fn cost_without_pass(&mut self, thunk: Pointer) -> Result<Cost> {
        let foreseen = match self.bodies.foreseen.get(&thunk) {
            Some(&known) => known,
            None => self.look_ahead(thunk)?,
        };
        Ok(foreseen.unwrap_or(self.own_cost))
    }

    /// Runs the innermost body again from its start. Up to the `pass`, the dry run is handed the
    /// cells that the body has made already, and so does not force them a second time.
    fn look_ahead(&mut self, thunk: Pointer) -> Result<Option<Cost>> {
        self.bodies.list_cells_made(self.heap.next());
        let (Some(body), Some(Cell::Running(call))) =
            (self.bodies.innermost(), self.heap.get(thunk))
        else {
            unreachable!("(pass) stands in the body of a running thunk");
        };
        let (made, call) = (std::mem::take(&mut body.made), call.clone());
        let found = self.dry_run(Purpose::LookAhead, |this| {
            this.heap.hand_out_again(made);
            let (body, cost) = this.with_own_cost(|this| this.evaluate_thunk(thunk, &call));
            body.map(|_| cost)
        });
        match found {
            Ok(cost) => Ok(Some(cost)),
            Err(halt) if matches!(*halt, Halt::Stuck(..)) => Ok(None),
            Err(halt) => Err(halt),
        }
    }

    /// (force) during a look-ahead. The thunk's own `pass` will then need no look-ahead, so a
    /// chain of heirs takes linear time.
    pub fn force_and_note_cost(&mut self, thunk: Pointer) -> Result<Paid> {
        let (paid, cost) = self.with_own_cost(|this| this.force(thunk));
        self.bodies.foreseen.insert(thunk, paid.is_ok().then_some(cost));
        paid
    }

    /// Runs a body, and counts its calls and saves apart from those of the body around it.
    fn with_own_cost<T>(&mut self, body: impl FnOnce(&mut Self) -> T) -> (T, Cost) {
        let outer = std::mem::take(&mut self.own_cost);
        let result = body(self);
        (result, std::mem::replace(&mut self.own_cost, outer))
    }
}
