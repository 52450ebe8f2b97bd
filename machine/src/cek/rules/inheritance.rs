//! Credit inheritance.
//!
//! (pass) moves what the thunk will have left when its body ends. If the body may still cost
//! something, a fork runs ahead to find out how much.

use std::rc::Rc;

use super::*;
use crate::cek::state::{Environment, Forcing, OwnCosts};
use crate::cek::stuck::Annotation;
use crate::cek::{Content, Halt};
use crate::{Limits, Model};

impl State {
    /// (inherit): puts credits on the first lazy thunk down a chain of heirs, if there is one.
    pub(super) fn inherit(&mut self, head: Pointer, amount: Cost) -> Rule<Option<Pointer>> {
        let (mut last, mut hops) = (head, 0);
        let is_lazy = loop {
            match self.cell(last)?.content {
                Content::Memo { heir: Some(heir), .. } => (last, hops) = (heir.shortcut, hops + 1),
                Content::Lazy(_) => break true,
                Content::Memo { .. } | Content::Owing(_) => break false,
                Content::Running(_) => return Err(Problem::BeingForced(last).into()),
                Content::Fold(_) => {
                    return Err(Problem::NoRule(Annotation::SaveOnFold(last)).into());
                }
            }
        };
        let mut link = head;
        for _ in 1..hops {
            if let Content::Memo { heir: Some(heir), .. } = &mut self.cell_mut(link)?.content {
                link = std::mem::replace(&mut heir.shortcut, last);
            }
        }
        if is_lazy {
            self.cell_mut(last)?.balance += amount;
        }
        Ok(is_lazy.then_some(last))
    }

    /// (pass)
    pub(super) fn pass(&mut self, code: &Code, at: &Instruction, heir: &Atom) -> Rule {
        let heir = self.pointer(heir, "a thunk to pass to")?;
        match self.rules {
            Model::CreditInherit => {}
            Model::Real => {
                if let (Some(_), Some(forcing)) = (&self.looking_ahead, self.forcing.last_mut()) {
                    forcing.heir = Some(heir);
                }
                self.bind(at, Value::Pointer(heir));
                return Ok(Step::Skip);
            }
            _ => return Err(Problem::NoRule(Annotation::Pass).into()),
        }
        let Some(&Forcing { thunk, cost_before, heir: named }) = self.forcing.last() else {
            return Err(Problem::PassOutsideThunk.into());
        };
        let amount = match named {
            Some(first) if first != heir => {
                return Err(Problem::SecondHeir { thunk, first, second: heir }.into());
            }
            Some(_) => 0,
            None => {
                let holds = self.cell(thunk)?.balance;
                let needs = self.own_cost(code, thunk, self.cost - cost_before)?;
                if needs > holds && self.checks_balances() {
                    return Err(Problem::Underfunded { thunk, holds, needs }.into());
                }
                holds - needs
            }
        };
        let to = self.inherit(heir, amount)?;
        self.cost += amount;
        self.forcing.last_mut().into_iter().for_each(|forcing| forcing.heir = Some(heir));
        self.bind(at, Value::Pointer(heir));
        Ok(Step::Pass { cell: thunk, heir, amount, to })
    }

    /// What the innermost thunk's whole body costs, or its cost so far if it cannot finish.
    fn own_cost(&self, code: &Code, thunk: Pointer, so_far: Cost) -> Rule<Cost> {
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
        self.pass(code, at, heir).map_err(|pause| match pause {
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
