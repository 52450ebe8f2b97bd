//! Works out the costs of a run from its steps alone, with no machine.

use super::{Code, Step};
use crate::{Cost, Model};

/// What one step adds to a run's totals.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Charge {
    /// The calls that it makes: 0 or 1.
    pub calls: u64,
    /// What the top level is charged.
    pub cost: Cost,
    /// The amount of a `save`.
    pub saved: Cost,
    /// The credits that are lost, or the payments beyond a debit.
    pub waste: Cost,
}

/// Follows a run from its start, and tells what each step costs. It need not see the steps that
/// only bind, build, compute or branch.
#[derive(Clone, Debug)]
pub struct Meter {
    model: Model,
    /// The running thunks whose bodies the top level does not pay for.
    thunks: u64,
    /// What is left of the credits of all running `spend`s.
    cover: Cost,
}

impl Meter {
    /// For a run of this program under this model.
    pub fn new(_: &Code, model: Model) -> Meter {
        Meter { model, thunks: 0, cover: 0 }
    }

    /// Takes the next step.
    #[inline(always)]
    pub fn charge(&mut self, step: Step) -> Charge {
        let nothing = Charge::default();
        match step {
            Step::Call { .. } | Step::App { .. } => self.call(),
            Step::Force { .. } | Step::Eager { .. } => {
                self.thunks += u64::from(self.model.is_credit() || self.model.is_debit());
                self.call()
            }
            Step::Update { wasted, .. } => {
                self.thunks = self.thunks.saturating_sub(1);
                Charge { waste: wasted, ..nothing }
            }
            Step::Owe { inherited, .. } => {
                self.thunks = self.thunks.saturating_sub(1);
                Charge { cost: self.work(inherited), ..nothing }
            }
            Step::Save { amount, .. } | Step::Inherit { amount, to: Some(_), .. } => {
                self.save(amount)
            }
            Step::Waste { amount, .. } | Step::Inherit { amount, to: None, .. } => {
                Charge { waste: amount, ..self.save(amount) }
            }
            Step::Spend { amount, .. } => {
                self.cover += amount;
                nothing
            }
            Step::Settle { wasted, .. } => {
                self.cover -= wasted.min(self.cover);
                Charge { waste: wasted, ..nothing }
            }
            Step::Pass { amount: wasted, to: None, .. } | Step::Access { wasted, .. } => {
                Charge { waste: wasted, ..nothing }
            }
            _ => nothing,
        }
    }

    #[inline(always)]
    fn call(&mut self) -> Charge {
        Charge { calls: 1, cost: self.work(1), ..Charge::default() }
    }

    /// A payment of a debit is never put off, wherever it is made.
    #[inline(always)]
    fn save(&mut self, amount: Cost) -> Charge {
        let cost = if self.model.is_debit() { amount } else { self.work(amount) };
        Charge { cost, saved: amount, ..Charge::default() }
    }

    /// The part of some work that no thunk and no `spend` pays for.
    #[inline(always)]
    fn work(&mut self, amount: Cost) -> Cost {
        if self.thunks > 0 {
            return 0;
        } else if self.cover == 0 {
            return amount;
        }
        let covered = amount.min(self.cover);
        self.cover -= covered;
        amount - covered
    }
}
