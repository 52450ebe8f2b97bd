//! Heaps that the run never reached, but could have: each move is one rule of ⊑.

use rand::Rng;
use rand::seq::IndexedRandom;
use rand_pcg::Pcg64Mcg;

use super::evaluation::{Evaluation, Evaluator, Expression};
use crate::cek::{Halt, Heap};
use crate::core::Language;
use crate::value::{Pointer, Value};
use crate::{Cost, Model};

const MOST_CELLS: usize = 4;
/// How often a stuck force is tried again, each time after saving the credits that it lacked.
const PAYMENTS: usize = 3;

/// The moves that a branch makes. Saving and forcing are the hard cases of the paper's proofs.
#[derive(Clone, Copy)]
pub(super) enum MoveKinds {
    Saving,
    Forcing,
    Mixed,
}

#[derive(Clone, Copy)]
pub(super) enum Move {
    Allocate,
    Save(i64, Pointer),
    Spend(i64, Pointer),
    Force(Pointer),
}

impl Move {
    /// The move as an expression.
    pub fn written(self, language: Language) -> String {
        match (self, language) {
            (Move::Allocate, Language::Ocaml) => "Lazy.from_val ()".into(),
            (Move::Force(cell), Language::Ocaml) => format!("Lazy.force {cell}"),
            (Move::Allocate, _) => "fold(())".into(),
            (Move::Force(cell), _) => format!("force({cell})"),
            (Move::Save(amount, cell), _) => format!("save({amount}, {cell})"),
            (Move::Spend(amount, cell), _) => format!("spend({amount}, {cell}) {{ () }}"),
        }
    }
}

/// Some moves from a heap. Those that do not finish are left out.
pub(super) struct Branch<'a> {
    evaluator: &'a Evaluator<'a>,
    root: &'a Heap,
    fuel: u64,
    pub moves: Vec<(Move, Evaluation)>,
}

impl<'a> Branch<'a> {
    /// No moves yet. They may take about `fuel` steps in all.
    pub fn at(evaluator: &'a Evaluator, root: &'a Heap, fuel: u64) -> Branch<'a> {
        Branch { evaluator, root, fuel, moves: Vec::new() }
    }

    pub fn heap(&self) -> &Heap {
        self.moves.last().map_or(self.root, |(_, evaluation)| evaluation.after())
    }

    pub fn cost(&self) -> Cost {
        self.moves.iter().map(|(_, evaluation)| evaluation.machine.cost()).sum()
    }

    /// Spends all that a cell holds.
    pub fn with_all_spent(mut self, cell: Pointer) -> Branch<'a> {
        self.make(Move::Spend(self.balance(cell), cell));
        self
    }

    /// Saves on, spends from or forces a few of `cells`.
    pub fn with_random_moves(
        mut self,
        kinds: MoveKinds,
        cells: &[Pointer],
        random: &mut Pcg64Mcg,
    ) -> Branch<'a> {
        let model = self.evaluator.model();
        let is_mixed = matches!(kinds, MoveKinds::Mixed);
        let count = if is_mixed { random.random_range(1..=MOST_CELLS) } else { MOST_CELLS };
        for &cell in cells.choose_multiple(random, count) {
            let Some(found) = self.heap().get(cell) else { continue };
            let (is_unforced, balance) = (found.call().is_some(), self.balance(cell));
            let forces = match kinds {
                MoveKinds::Saving => false,
                MoveKinds::Forcing => true,
                MoveKinds::Mixed => model == Model::Real || random.random_bool(0.5),
            };
            if is_mixed && model == Model::Banker && balance > 0 && random.random_bool(0.5) {
                self.make(Move::Spend(random.random_range(1..=balance), cell));
            } else if forces && is_unforced {
                self.pay_and_force(cell);
            } else if model != Model::Real && !matches!(kinds, MoveKinds::Forcing) {
                self.make(Move::Save(random.random_range(1..=5), cell));
            }
        }
        if self.moves.is_empty() {
            self.make(Move::Allocate);
        }
        self
    }

    /// Pays no more than is needed, since a surplus would hide credits that an heir should get.
    fn pay_and_force(&mut self, thunk: Pointer) {
        for _ in 0..=PAYMENTS {
            let Some(Halt::Stuck(stuck)) = self.make(Move::Force(thunk)) else { return };
            let Some((cell, lacking)) = stuck.cell().zip(stuck.shortfall()) else { return };
            // A thunk that the body makes can only be paid as its heir.
            let payee = if cell < self.heap().next_pointer() { cell } else { thunk };
            self.make(Move::Save(i64::try_from(lacking).unwrap_or(i64::MAX), payee));
        }
    }

    fn balance(&self, cell: Pointer) -> i64 {
        self.heap().get(cell).map_or(0, |cell| i64::try_from(cell.balance).unwrap_or(i64::MAX))
    }

    /// Gives the halt of a move that does not finish.
    fn make(&mut self, chosen: Move) -> Option<Halt> {
        let entries = &self.evaluator.entries;
        let operands = |amount, cell| vec![Value::Int(amount), Value::Pointer(cell)];
        let (function, arguments) = match chosen {
            Move::Allocate => (entries.allocate, Vec::new()),
            Move::Save(amount, cell) => (entries.save?, operands(amount, cell)),
            Move::Spend(amount, cell) => (entries.spend?, operands(amount, cell)),
            Move::Force(cell) => (entries.force, vec![Value::Pointer(cell)]),
        };
        // Only a force can take more than a few steps.
        let (expression, steps) = (Expression { function, arguments }, self.fuel.max(8));
        let made = self.evaluator.attempt(self.evaluator.model(), self.heap(), &expression, steps);
        self.fuel = self.fuel.saturating_sub(made.machine.steps());
        if !made.is_done() {
            return Some(made.halt);
        }
        self.moves.push((chosen, made));
        None
    }
}
