//! Works out the costs of a run from its steps alone, with no machine.

use super::{CallStack, Code, Step};
use crate::core::{FunctionId, FunctionKind};
use crate::{Cost, Model};

/// What one step adds to a run's totals.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Charge {
    /// The calls that it makes: 1, or 0 for a free function and within OCaml's definitions. A
    /// [charge](Step::charge) counts as so many calls.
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
    /// The cost of entering each function; `None` for OCaml's definitions.
    costs: Vec<Option<u8>>,
    /// The calls under way while those definitions run.
    definitions: CallStack<()>,
    /// The running thunks whose bodies the top level does not pay for.
    thunks: u64,
    /// What is left of the credits of all running `spend`s.
    cover: Cost,
}

impl Meter {
    /// For a run of this program under this model.
    pub fn new(code: &Code, model: Model) -> Meter {
        let functions = code.program().functions().map(|(_, function)| function);
        let costs =
            functions.map(|it| (it.kind != FunctionKind::Definitions).then(|| it.cost() as u8));
        Meter {
            model,
            costs: costs.collect(),
            definitions: CallStack::default(),
            thunks: 0,
            cover: 0,
        }
    }

    /// Whether the last step left the run inside OCaml's top-level definitions, which are free.
    #[inline]
    pub fn is_in_definitions(&self) -> bool {
        self.definitions.depth() > 0
    }

    /// Takes the next step.
    #[inline(always)]
    pub fn charge(&mut self, step: Step) -> Charge {
        let nothing = Charge::default();
        if self.is_in_definitions() {
            self.definitions.follow(step, drop, drop);
            return nothing;
        }
        match step {
            Step::Call { function, .. } | Step::App { function, .. } => self.call(function),
            Step::Force { function, .. } | Step::Eager { function, .. } => {
                self.thunks += u64::from(self.model.is_credit() || self.model.is_debit());
                self.call(function)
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
            Step::Settle { covered: covered @ ..0, .. } => {
                let calls = u64::try_from(-covered).unwrap_or(u64::MAX);
                Charge { calls, cost: self.work(-covered), ..nothing }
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
    fn call(&mut self, function: FunctionId) -> Charge {
        let Some(calls) = self.costs[function.index()] else {
            self.definitions = CallStack::from_iter([()]);
            return Charge::default();
        };
        Charge { calls: calls.into(), cost: self.work(calls.into()), ..Charge::default() }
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
