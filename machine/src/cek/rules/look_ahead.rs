//! Finds what a thunk's body costs without its `pass`, which fixes the amount that (pass) moves.
//!
//! If the body may still cost something, a fork runs ahead to its end. The fork follows the `real`
//! rules and the four below, so that k counts the calls and saves of one body.

use std::rc::Rc;

use super::*;
use crate::cek::Halt;
use crate::cek::environment::Environment;
use crate::cek::state::{Forcing, OwnCosts};
use crate::{Limits, Model};

impl State {
    /// ⟨save m a, K⟩ → ⟨a, K⟩, k += m
    #[inline(always)]
    pub(super) fn save_ahead(&mut self, at: &Instruction, m: Cost, a: Pointer) -> Step {
        self.cost += m;
        self.ignore(at, a)
    }

    /// ⟨pass h, K⟩ → ⟨h, K⟩, and the innermost force has the heir h
    pub(super) fn pass_ahead(&mut self, at: &Instruction, h: Pointer) -> Step {
        if let Some(forcing) = self.forcing.last_mut() {
            forcing.heir = Some(h);
        }
        self.ignore(at, h)
    }

    /// ⟨assert e, K⟩ → ⟨(), K⟩
    pub(super) fn assert_ahead(&mut self, at: &Instruction) -> Step {
        self.bind(at, Value::UNIT);
        Step::Skip
    }

    /// ⟨w, force a :: K⟩ → ⟨w, K⟩, k −= the body's cost, which is noted if a has an heir; a ↦ memo w
    #[inline(never)]
    pub(super) fn end_force_ahead(&mut self, site: &Instruction, w: Value) -> Rule {
        let (Forcing { thunk: a, heir, .. }, cost) = self.innermost_force();
        let step = self.end_force(site, w)?;
        self.cost -= cost;
        if let (Some(own_costs), Some(_)) = (&mut self.looking_ahead, heir) {
            own_costs.insert(a, Some(cost));
        }
        Ok(step)
    }

    /// What the innermost thunk's whole body costs, or its cost so far if it cannot finish.
    pub(super) fn cost_without_pass(&self, code: &Code) -> Rule<Cost> {
        let (Forcing { thunk, .. }, so_far) = self.innermost_force();
        let mut waiting = self.frames_of_body(code).iter().chain([&self.control]);
        if !waiting.any(|&term| code.may_cost_after(term)) {
            return Ok(so_far);
        }
        let known = self.own_costs.as_ref().and_then(|own_costs| own_costs.get(&thunk));
        known.map(|own| own.unwrap_or(so_far)).ok_or(Pause::LookAhead)
    }

    /// The frames inside the innermost force.
    fn frames_of_body(&self, code: &Code) -> &[TermId] {
        let is_force = |&site: &TermId| matches!(code.at(site).expr, Expr::Force(_));
        &self.frames[self.frames.iter().rposition(is_force).map_or(0, |force| force + 1)..]
    }

    /// Takes the step of a `pass` that asked for a look-ahead.
    pub(in crate::cek) fn pass_after_looking_ahead(
        &mut self,
        code: &Code,
        limits: &Limits,
    ) -> Result<Step, Halt> {
        self.own_costs = Some(Rc::new(self.look_ahead(code, limits)?));
        let at = code.at(self.control);
        let Expr::Pass(heir) = &at.expr else { unreachable!("only `pass` looks ahead") };
        self.select_pass(code, at, heir).map_err(|pause| match pause {
            Pause::Stuck(problem) => self.stuck(code, *problem),
            _ => unreachable!("a look-ahead learns the cost of its own thunk"),
        })
    }

    /// Runs the rest of the innermost body on a fork, by the `real` rules. It makes the cells that
    /// the run is about to make, so what it learns of other thunks spares them a look-ahead.
    fn look_ahead(&mut self, code: &Code, limits: &Limits) -> Result<OwnCosts, Halt> {
        let frames = self.frames_of_body(code);
        let base: usize = frames.iter().map(|&site| code.at(site).depth as usize).sum();
        let slots = self.slots(code)[self.environment.base - base..].to_vec();
        let mut fork = State {
            control: self.control,
            environment: Environment { slots, base },
            frames: frames.to_vec(),
            forcing: self.forcing.last().copied().into_iter().collect(),
            cost: self.cost,
            work: self.work,
            looking_ahead: Some(OwnCosts::default()),
            ..State::on(Model::Real, self.heap.clone(), self.memory)
        };
        let ended = fork.run_aside(code, limits);
        self.work = fork.work;
        let finished = match ended {
            Ok(()) => true,
            Err(Halt::Stuck(_)) => false,
            Err(halt) => return Err(halt),
        };
        let mut own_costs = fork.looking_ahead.unwrap_or_default();
        let own_cost = |it: &Forcing| (it.thunk, finished.then(|| fork.cost - it.cost_before));
        own_costs.extend(fork.forcing.iter().map(own_cost));
        Ok(own_costs)
    }
}
