//! Decides Γ ⊑ Δ for two heaps with a common past, by building the derivation.
//!
//! Cells are paired by [the body that made them](super::log). Where a thunk is lazy in Γ and forced
//! in Δ, the rule \[force] runs its body on Γ. The paired cells are then compared [one by
//! one](super::cells), and \[alloc] accounts for those that only Δ has. A cell that neither side has
//! touched since their common heap is not looked at.

use rustc_hash::FxHashSet;

use super::cells::{CellComparer, LeftCell, Renaming};
use super::entries::Entries;
use super::evaluation::{Evaluation, Evaluator, Expression, Undecided};
use super::inheritance::ForcedBodies;
use super::log::{Log, PastLogs};
use super::{Breach, Error};
use crate::cek::{Content, Halt, Heap, Machine};
use crate::value::{Pointer, Value};
use crate::{Limits, Model};

/// Evaluates two expressions on the heap of `moment`, as [forks](Machine::fork) that skip
/// assertions. Gives `None` if the second's final heap is accessible from the first's.
///
/// The cells that the two make at the top level are paired in the order they are made.
pub fn accessible(
    moment: &Machine,
    first: &str,
    second: &str,
    limits: &Limits,
) -> Result<Option<Breach>, Error> {
    let first = moment.fork(first, &[]).map_err(Box::new)?;
    let second = moment.with_code(first.code()).fork(second, &[]).map_err(Box::new)?;
    let entries = Entries::new(second.program().without_assertions(), [])?;
    let evaluator = Evaluator::new(moment, entries, limits);
    let evaluate = |fork: &Machine| {
        let expression =
            Expression { function: fork.function(), arguments: fork.environment().to_vec() };
        let evaluation = evaluator.attempt(moment.model(), moment.heap(), &expression, u64::MAX);
        evaluation.why_unfinished().map_or(Ok(evaluation), |why| Err(Error::Unfinished(why)))
    };
    let (left, right) = (evaluate(&first)?, evaluate(&second)?);
    let comparison =
        HeapComparison { values: (&[], &[]), ..HeapComparison::between(&left, &right) };
    let answer = comparison.decide(&evaluator, moment.model());
    answer.map(|answer| answer.breach).map_err(|Undecided(why)| Error::Unfinished(why))
}

/// Whether `left` ⊑ `right`, with some values the same under the renaming.
#[derive(Clone)]
pub(super) struct HeapComparison<'a> {
    pub left: &'a Heap,
    /// How the left heap came from the common one.
    pub left_log: &'a Log,
    /// The first pointer that the common heap had not given out.
    pub common: Pointer,
    pub right: &'a Heap,
    /// The last evaluation on the right, whose top level is paired with the left's.
    pub right_log: &'a Log,
    /// The earlier evaluations on the right, which may have run bodies that the left has yet to.
    pub past_logs: PastLogs<'a>,
    pub values: (&'a [Value], &'a [Value]),
    /// Asks for equality: no [force] and no [alloc].
    pub is_exact: bool,
    /// The steps that [force] may take. After that, memoised values are taken on trust.
    pub fuel: u64,
}

pub(super) struct Answer {
    pub breach: Option<Breach>,
    /// Whether the fuel ran out.
    pub trusted: bool,
}

impl<'a> HeapComparison<'a> {
    /// Compares the ends of two evaluations, of which the left starts on the common heap.
    pub fn between(left: &'a Evaluation, right: &'a Evaluation) -> HeapComparison<'a> {
        HeapComparison {
            left: left.after(),
            left_log: &left.log,
            common: left.before.next_pointer(),
            right: right.after(),
            right_log: &right.log,
            past_logs: PastLogs::default(),
            values: (left.values(), right.values()),
            is_exact: false,
            fuel: u64::MAX,
        }
    }

    /// Answers by the ⊑ of `model`.
    pub fn decide(&self, evaluator: &Evaluator, model: Model) -> Result<Answer, Undecided> {
        let mut derivation = Derivation::new(self, evaluator, model);
        let breach = match derivation.pair_cells() {
            Ok(()) => derivation.first_difference(),
            Err(Stop::Breach(breach)) => Some(breach),
            Err(Stop::Undecided(why)) => return Err(why),
            Err(Stop::BodyTooLong) => {
                return HeapComparison { fuel: 0, ..self.clone() }.decide(evaluator, model);
            }
        };
        Ok(Answer { breach, trusted: derivation.trusted })
    }
}

enum Stop {
    Breach(Breach),
    Undecided(Undecided),
    BodyTooLong,
}

struct Derivation<'a> {
    comparison: &'a HeapComparison<'a>,
    evaluator: &'a Evaluator<'a>,
    model: Model,
    past_logs: PastLogs<'a>,
    /// Holds the left heap, on which it runs the bodies.
    machine: Machine,
    forced: ForcedBodies<'a>,
    fuel: u64,
    trusted: bool,
    renaming: Renaming,
    /// The cells of the left heap that are paired.
    paired: Vec<Pointer>,
    /// The common cells of the right heap that are paired. The real model makes its own copies of
    /// those that erasure drops.
    taken: FxHashSet<Pointer>,
    /// Paired cells whose bodies may be still to run or to pair.
    waiting: Vec<Pointer>,
}

impl<'a> Derivation<'a> {
    fn new(
        comparison: &'a HeapComparison,
        evaluator: &'a Evaluator,
        model: Model,
    ) -> Derivation<'a> {
        let Entries { code, without_passes, allocate, .. } = &evaluator.entries;
        let (rules, runs) =
            if model.is_credit() { (Model::Banker, without_passes) } else { (Model::Real, code) };
        let right_end = comparison.right.next_pointer();
        Derivation {
            comparison,
            evaluator,
            model,
            past_logs: comparison.past_logs.clone().then(comparison.right_log, right_end),
            machine: evaluator.start.start_on(runs, rules, comparison.left.clone(), *allocate, &[]),
            forced: ForcedBodies::new(code),
            fuel: comparison.fuel,
            trusted: false,
            renaming: Renaming::fixing_before(comparison.common),
            paired: Vec::new(),
            taken: FxHashSet::default(),
            waiting: Vec::new(),
        }
    }

    fn pair_cells(&mut self) -> Result<(), Stop> {
        let HeapComparison { left_log, right_log, .. } = self.comparison;
        self.pair_body(left_log.top_level(), right_log.top_level())?;
        let mut touched: Vec<_> = left_log.touched().chain(right_log.touched()).collect();
        touched.retain(|&cell| self.renaming.is_common(cell));
        // Oldest first, so that a thunk comes before the cells made inside it.
        touched.sort_unstable();
        for cell in touched {
            self.pair_common(cell);
            self.pair_waiting()?;
        }
        self.pair_waiting()
    }

    fn pair_common(&mut self, cell: Pointer) {
        if self.taken.insert(cell) {
            self.paired.push(cell);
            self.waiting.push(cell);
        }
    }

    fn pair_body(&mut self, left: &[Pointer], right: &[Pointer]) -> Result<(), Stop> {
        if let Some(&lost) = left.get(right.len()) {
            return Err(Stop::Breach(breach(Some(lost), None, "is never made")));
        }
        if let Some(&extra) = right.get(left.len()).filter(|_| self.comparison.is_exact) {
            return Err(Stop::Breach(breach(
                None,
                Some(extra),
                "is made in only one of the heaps",
            )));
        }
        for (&ours, &theirs) in left.iter().zip(right) {
            self.renaming.insert(ours, theirs);
            self.taken.extend(Some(theirs).filter(|&cell| self.renaming.is_common(cell)));
        }
        self.paired.extend(left);
        self.waiting.extend(left.iter().rev());
        Ok(())
    }

    fn pair_waiting(&mut self) -> Result<(), Stop> {
        while let Some(ours) = self.waiting.pop() {
            let Some(theirs) = self.renaming.get(ours) else { continue };
            let content = self.comparison.right.get(theirs).map(|cell| &cell.content);
            let is_lazy = matches!(
                self.machine.heap().get(ours).map(|cell| &cell.content),
                Some(Content::Lazy(_))
            );
            match content {
                Some(Content::Lazy(_) | Content::Fold(_)) => continue,
                Some(Content::Memo { .. }) if is_lazy => self.force(ours, theirs)?,
                _ => {}
            }
            let made = self.comparison.left_log.body(ours).or(self.forced.log.body(ours));
            if let Some(made @ [first, ..]) = made
                && self.renaming.get(*first).is_none()
            {
                let made = made.to_vec();
                self.pair_body(&made, self.past_logs.body(theirs))?;
            }
        }
        Ok(())
    }

    /// [force]
    fn force(&mut self, ours: Pointer, theirs: Pointer) -> Result<(), Stop> {
        let stop = |phrase: &str| Err(Stop::Breach(breach(Some(ours), Some(theirs), phrase)));
        if self.comparison.is_exact {
            return stop("is forced in only one of the heaps");
        }
        if self.fuel == 0 {
            self.trusted = true;
            return Ok(());
        }
        self.machine.enter(self.evaluator.entries.force, &[Value::Pointer(ours)]);
        self.forced.log.take_touched(self.machine.heap().next_pointer());
        let (steps, limits) = (self.comparison.fuel, self.evaluator.limits);
        let halt = self.machine.advance(steps, limits, &mut self.forced);
        self.fuel = self.fuel.saturating_sub(self.machine.steps());
        match Undecided::unless_answered(halt).map_err(Stop::Undecided)? {
            None => return Err(Stop::BodyTooLong),
            Some(Halt::Done) => {}
            Some(_) => return stop("is forced, but its body is stuck"),
        }
        let mut touched: Vec<_> = self.forced.log.touched().collect();
        touched.sort_unstable();
        for cell in touched.into_iter().rev() {
            if self.renaming.is_common(cell) {
                self.pair_common(cell);
            }
            self.waiting.push(cell);
        }
        Ok(())
    }

    fn first_difference(&mut self) -> Option<Breach> {
        let (left, HeapComparison { right, values, .. }) = (self.machine.heap(), self.comparison);
        let mut inherited = Default::default();
        if self.model == Model::CreditInherit {
            inherited = self.forced.inheritances(left, self.paired.iter().copied());
            let further = inherited.keys().filter(|&&cell| self.renaming.is_common(cell));
            self.paired.extend(further.filter(|&cell| !self.taken.contains(cell)));
        }
        self.paired.sort_unstable();
        let collected_before = self.evaluator.start.heap().next_pointer();
        let mut comparer = CellComparer::new(self.model, &self.renaming);
        for &ours in &self.paired {
            let (Some(cell), Some(theirs)) = (left.get(ours), self.renaming.get(ours)) else {
                continue;
            };
            let credits = cell.balance + inherited.get(&ours).unwrap_or(&0);
            let left_cell =
                LeftCell { cell, credits, heir: cell.heir().or(self.forced.heir(ours)) };
            let difference = match right.get(theirs) {
                Some(counterpart) => comparer.difference(left_cell, counterpart),
                None => (theirs >= collected_before).then(|| "is gone".into()),
            };
            if let Some(phrase) = difference {
                return Some(breach(Some(ours), Some(theirs), &phrase));
            }
        }
        let message = "the value is different".into();
        let breach = Breach { cell: None, counterpart: None, message };
        (!comparer.all_same(values.0, values.1)).then_some(breach)
    }
}

fn breach(cell: Option<Pointer>, counterpart: Option<Pointer>, phrase: &str) -> Breach {
    let name = counterpart.or(cell).map_or(String::new(), |pointer| pointer.to_string());
    Breach { cell, counterpart, message: format!("{name} {phrase}") }
}
