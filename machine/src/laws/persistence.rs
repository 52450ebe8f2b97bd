//! Persistence: if Γ : e ⇓ₙ Γ′ : v and Γ ⊑ Δ, then Δ : e ⇓ₖ Δ′ : v with k ≤ n and Γ′ ⊑ Δ′.
//!
//! The run is followed once. At the end of each tested operation, that one and some earlier ones
//! are run again. Only a few earlier ones are remembered, since each keeps its heaps alive.

use rand::seq::{IndexedRandom, index};
use rand_pcg::Pcg64Mcg;

use super::accessibility::HeapComparison;
use super::counterexample::{BestCounterexample, Counterexample};
use super::evaluation::{Evaluation, Evaluator, Expression, Undecided};
use super::log::{Log, PastLogs};
use super::moves::{Branch, MoveKinds};
use super::operations::{Operation, keep_sample};
use super::{Breach, Coverage, Later, Square};
use crate::Model;
use crate::cek::{Content, Halt, Heap};
use crate::value::Pointer;

/// In a run with at most this many operations, each is run again at the end of every later one.
const REMEMBERED: usize = 64;
/// In a longer run, about this many are, in all.
const REPEATS: usize = REMEMBERED * REMEMBERED;
/// The budget of steps for running operations again. Each is run again twice whatever it takes.
const STEPS_FOR_REPEATS: u64 = 20_000_000;
/// The budget of steps for the forces that branches make, and as much again for those that deciding
/// ⊑ needs. Each repeat also gets as many steps as its operation took.
const STEPS_FOR_FORCES: u64 = 4_000_000;
/// Bounds the remembered operations times the cells of the heap. At least four are remembered.
const REMEMBERED_CELLS: u64 = 1 << 24;
/// The most cells of one operation that its branches choose from.
const TARGETS: usize = 32;

/// An operation with its first evaluation, Γ : e ⇓ₙ Γ′ : v.
pub(super) struct Tested {
    pub operation: Operation,
    pub expression: Expression,
    pub first: Evaluation,
}

struct Remembered {
    tested: Tested,
    /// The cells that it depends on.
    targets: Vec<Pointer>,
    repeats_left: u64,
}

/// A moment of the run at the top level.
#[derive(Clone, Copy)]
struct Moment<'a> {
    step: u64,
    heap: &'a Heap,
    /// The run's log, up to this moment or beyond.
    log: &'a Log,
}

pub(super) struct Persistence<'a> {
    evaluator: &'a Evaluator<'a>,
    random: Pcg64Mcg,
    earlier: Vec<Remembered>,
    room: usize,
    seen: u64,
    /// How many earlier operations are run again at each moment.
    per_moment: usize,
    steps_per_operation: u64,
    fuel: u64,
    failure: BestCounterexample,
    cheaper: BestCounterexample,
    /// A repeat that reaches a limit is the last. The other laws can still be decided.
    ended: Result<(), Undecided>,
}

impl<'a> Persistence<'a> {
    /// Plans for so many `operations`, in a run that makes so many `cells`.
    pub fn new(
        evaluator: &'a Evaluator,
        random: Pcg64Mcg,
        operations: usize,
        cells: u64,
    ) -> Persistence<'a> {
        let operations = operations.max(1);
        let per_moment = (REPEATS / operations).clamp(3, REMEMBERED);
        let repeats = operations * (per_moment.min(operations) + 2) * 2;
        Persistence {
            evaluator,
            random,
            earlier: Vec::new(),
            room: (REMEMBERED_CELLS / cells.max(1)).clamp(4, REMEMBERED as u64) as usize,
            seen: 0,
            per_moment,
            steps_per_operation: STEPS_FOR_REPEATS / operations as u64,
            fuel: (STEPS_FOR_FORCES / repeats as u64).clamp(200, 100_000),
            failure: BestCounterexample::default(),
            cheaper: BestCounterexample::default(),
            ended: Ok(()),
        }
    }

    /// Takes the next operation, when the run has finished it.
    pub fn test(&mut self, tested: Tested, run: &Evaluation, coverage: &mut Coverage) {
        if self.ended.is_ok() {
            self.ended = self.repeat_after(tested, run, coverage);
        }
    }

    fn repeat_after(
        &mut self,
        tested: Tested,
        run: &Evaluation,
        coverage: &mut Coverage,
    ) -> Result<(), Undecided> {
        let now = Moment { step: tested.operation.end, heap: run.after(), log: &run.log };
        let before = tested.first.before.clone();
        let then = Moment { step: tested.operation.start, heap: &before, ..now };
        let (targets, overdrawn) =
            (self.targets(&tested.first), tested.first.log.overdrawn.clone());
        let repeats_left = 2 + self.steps_per_operation / tested.operation.steps();
        let mut newest = Remembered { tested, targets, repeats_left };

        self.repeat(&mut newest, now, self.branch(now, 0), coverage)?;
        for cell in overdrawn {
            self.repeat(&mut newest, then, self.branch(then, 0).with_all_spent(cell), coverage)?;
        }
        for kinds in [MoveKinds::Forcing, MoveKinds::Saving, MoveKinds::Mixed] {
            self.repeat_on_branch(&mut newest, then, kinds, coverage)?;
        }
        self.repeat_on_branch(&mut newest, now, MoveKinds::Mixed, coverage)?;

        let mut earlier = std::mem::take(&mut self.earlier);
        let chosen = self.per_moment.min(earlier.len());
        for index in index::sample(&mut self.random, earlier.len(), chosen) {
            self.repeat(&mut earlier[index], now, self.branch(now, 0), coverage)?;
            self.repeat_on_branch(&mut earlier[index], now, MoveKinds::Mixed, coverage)?;
        }
        self.seen += 1;
        earlier.retain(|it| it.repeats_left > 0);
        keep_sample(&mut earlier, self.room, self.seen, newest, &mut self.random);
        self.earlier = earlier;
        Ok(())
    }

    /// A failure, an operation that became cheaper, and whether every repeat was decided.
    pub fn finish(self) -> (Option<Square>, Option<Square>, Result<(), Undecided>) {
        (self.failure.square, self.cheaper.square, self.ended)
    }

    /// The older cells that an evaluation touched, and those that they made when it forced them.
    fn targets(&mut self, first: &Evaluation) -> Vec<Pointer> {
        let made = first.log.touched().filter_map(|thunk| first.log.body(thunk)).flatten().copied();
        let can_change = |&cell: &Pointer| {
            let content = first.after().get(cell).map(|cell| &cell.content);
            !matches!(content, Some(Content::Fold(_))) || self.evaluator.model() == Model::Banker
        };
        let mut cells: Vec<_> = first.log.touched().chain(made).filter(can_change).collect();
        cells.sort_unstable();
        cells.choose_multiple(&mut self.random, TARGETS).copied().collect()
    }

    fn branch<'b>(&self, moment: Moment<'b>, fuel: u64) -> Branch<'b>
    where
        'a: 'b,
    {
        Branch::at(self.evaluator, moment.heap, fuel)
    }

    fn repeat_on_branch(
        &mut self,
        it: &mut Remembered,
        moment: Moment,
        kinds: MoveKinds,
        coverage: &mut Coverage,
    ) -> Result<(), Undecided> {
        if it.repeats_left == 0 {
            return Ok(());
        }
        let branch = self.branch(moment, self.fuel + it.tested.operation.steps());
        let branch = branch.with_random_moves(kinds, &it.targets, &mut self.random);
        self.repeat(it, moment, branch, coverage)
    }

    /// Runs the operation again on one Δ, and tests the law.
    fn repeat(
        &mut self,
        it: &mut Remembered,
        moment: Moment,
        branch: Branch,
        coverage: &mut Coverage,
    ) -> Result<(), Undecided> {
        let Some(repeats_left) = it.repeats_left.checked_sub(1) else { return Ok(()) };
        it.repeats_left = repeats_left;
        let (evaluator, model) = (self.evaluator, self.evaluator.model());
        let Tested { operation, expression, first } = &it.tested;
        let again = evaluator.evaluate(model, branch.heap(), expression)?;
        let (n, k) = (first.machine.cost(), again.machine.cost());

        let blame = |cell: Option<Pointer>, message| {
            // The first evaluation numbers cells as the run does.
            let is_in_run = |cell: &Pointer| *cell < moment.heap.next_pointer();
            Breach { cell: cell.filter(is_in_run), counterpart: cell, message }
        };
        let breach = match &again.halt {
            Halt::Stuck(stuck) => Some(blame(stuck.cell(), stuck.message(&again.machine))),
            _ if k > n => {
                let message = format!("it costs {k}, where it first cost {n}");
                Some(blame(forced_in_only(&again, first), message))
            }
            _ => {
                let run = PastLogs::default().then(moment.log, moment.heap.next_pointer());
                let moves = branch.moves.iter().map(|(_, made)| made);
                let past_logs =
                    moves.fold(run, |it, made| it.then(&made.log, made.after().next_pointer()));
                let fuel = self.fuel + operation.steps();
                let comparison =
                    HeapComparison { past_logs, fuel, ..HeapComparison::between(first, &again) };
                let answer = comparison.decide(evaluator, model)?;
                coverage.trusted += u64::from(answer.trusted);
                answer.breach
            }
        };
        let is_moment = branch.moves.is_empty();
        *if is_moment { &mut coverage.from_moments } else { &mut coverage.from_branches } += 1;

        let (best, breach) = match breach {
            Some(breach) => (&mut self.failure, breach),
            None if k < n => {
                let message = format!("it costs {k}, where it first cost {n}");
                (&mut self.cheaper, blame(forced_in_only(first, &again), message))
            }
            None => return Ok(()),
        };
        best.offer(evaluator, || {
            let language = evaluator.start.program().language();
            let moves = branch.moves.iter().map(|(made, _)| made.written(language)).collect();
            Counterexample {
                operation: Some(*operation),
                top: (first, breach.cell),
                bottom: Some((&again, breach.counterpart)),
                later: Some((Later { step: moment.step, branch: moves }, branch.cost())),
                message: breach.message,
            }
        });
        Ok(())
    }
}

/// The oldest thunk that one evaluation had to run, and the other found forced.
fn forced_in_only(one: &Evaluation, other: &Evaluation) -> Option<Pointer> {
    let is_lazy = |heap: &Heap, cell| heap.get(cell).is_some_and(|cell| cell.call().is_some());
    let ran = |&cell: &Pointer| is_lazy(&one.before, cell) && !is_lazy(one.after(), cell);
    one.log.touched().filter(ran).filter(|&cell| !is_lazy(&other.before, cell)).min()
}
