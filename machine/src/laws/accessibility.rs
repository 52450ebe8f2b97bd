//! Decides Γ ⊑ Δ for two heaps with a common past, by building the derivation.
//!
//! Cells are paired by [name](super::names). Where a thunk is lazy in Γ and forced in Δ, [force]
//! runs its body on Γ. What is left must follow [cell by cell](super::cells), and the cells that
//! only Δ has are [alloc]. Only the cells that either side touched since they parted are looked at.

use rustc_hash::FxHashSet;

use super::cells::{Caught, Judge, Renaming};
use super::entries::Entries;
use super::evaluation::{Evaluation, Evaluator, Expression, Undecided};
use super::ledger::Ledger;
use super::names::{Lineage, Log};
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
        evaluation.complaint().map_or(Ok(evaluation), |why| Err(Error::Unfinished(why)))
    };
    let (left, right) = (evaluate(&first)?, evaluate(&second)?);
    let question = Question { values: (&[], &[]), ..Question::between(&left, &right) };
    let answer = question.decide(&evaluator, moment.model());
    answer.map(|answer| answer.breach).map_err(|Undecided(why)| Error::Unfinished(why))
}

/// Whether `left` ⊑ `right`, with some values the same under the renaming.
#[derive(Clone)]
pub(super) struct Question<'a> {
    pub left: &'a Heap,
    /// How the left heap came from the common one.
    pub left_log: &'a Log,
    /// The first pointer that the common heap had not given out.
    pub common: Pointer,
    pub right: &'a Heap,
    /// The last evaluation on the right, whose top level is paired with the left's.
    pub right_log: &'a Log,
    /// How the right heap was made, as far back as the left may run the same bodies.
    pub lineage: Lineage<'a>,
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

impl<'a> Question<'a> {
    /// Compares the ends of two evaluations, of which the left starts on the common heap.
    pub fn between(left: &'a Evaluation, right: &'a Evaluation) -> Question<'a> {
        Question {
            left: left.after(),
            left_log: &left.log,
            common: left.before.next_pointer(),
            right: right.after(),
            right_log: &right.log,
            lineage: Lineage::default(),
            values: (left.values(), right.values()),
            is_exact: false,
            fuel: u64::MAX,
        }
    }

    /// Answers by the ⊑ of `model`.
    pub fn decide(&self, evaluator: &Evaluator, model: Model) -> Result<Answer, Undecided> {
        let mut derivation = Derivation::new(self, evaluator, model);
        let breach = match derivation.pair_cells() {
            Ok(()) => derivation.first_objection(),
            Err(Stop::Breach(breach)) => Some(breach),
            Err(Stop::Undecided(why)) => return Err(why),
            Err(Stop::BodyTooLong) => {
                return Question { fuel: 0, ..self.clone() }.decide(evaluator, model);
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
    question: &'a Question<'a>,
    evaluator: &'a Evaluator<'a>,
    model: Model,
    lineage: Lineage<'a>,
    /// Holds the left heap, on which it runs the bodies.
    machine: Machine,
    ledger: Ledger<'a>,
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
    fn new(question: &'a Question, evaluator: &'a Evaluator, model: Model) -> Derivation<'a> {
        let Entries { code, without_passes, allocate, .. } = &evaluator.entries;
        let (rules, runs) =
            if model.is_credit() { (Model::Banker, without_passes) } else { (Model::Real, code) };
        let right_end = question.right.next_pointer();
        Derivation {
            question,
            evaluator,
            model,
            lineage: question.lineage.clone().then(question.right_log, right_end),
            machine: evaluator.start.transplant(runs, rules, question.left.clone(), *allocate, &[]),
            ledger: Ledger::new(code),
            fuel: question.fuel,
            trusted: false,
            renaming: Renaming::fixing_before(question.common),
            paired: Vec::new(),
            taken: FxHashSet::default(),
            waiting: Vec::new(),
        }
    }

    fn pair_cells(&mut self) -> Result<(), Stop> {
        let Question { left_log, right_log, .. } = self.question;
        self.pair_body(left_log.top_level(), right_log.top_level())?;
        let mut touched: Vec<_> = left_log.touched().chain(right_log.touched()).collect();
        touched.retain(|&cell| self.renaming.is_common(cell));
        // Oldest first, so that a thunk comes before the cells made inside it.
        touched.sort_unstable();
        for cell in touched {
            self.pair_common(cell);
            self.drain()?;
        }
        self.drain()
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
        if let Some(&extra) = right.get(left.len()).filter(|_| self.question.is_exact) {
            return Err(Stop::Breach(breach(None, Some(extra), "is one cell too many")));
        }
        for (&ours, &theirs) in left.iter().zip(right) {
            self.renaming.insert(ours, theirs);
            self.taken.extend(Some(theirs).filter(|&cell| self.renaming.is_common(cell)));
        }
        self.paired.extend(left);
        self.waiting.extend(left.iter().rev());
        Ok(())
    }

    fn drain(&mut self) -> Result<(), Stop> {
        while let Some(ours) = self.waiting.pop() {
            let Some(theirs) = self.renaming.get(ours) else { continue };
            let content = self.question.right.get(theirs).map(|cell| &cell.content);
            let is_lazy = matches!(
                self.machine.heap().get(ours).map(|cell| &cell.content),
                Some(Content::Lazy(_))
            );
            match content {
                Some(Content::Lazy(_) | Content::Fold(_)) => continue,
                Some(Content::Memo { .. }) if is_lazy => self.force(ours, theirs)?,
                _ => {}
            }
            let made = self.question.left_log.body(ours).or(self.ledger.log.body(ours));
            if let Some(made @ [first, ..]) = made
                && self.renaming.get(*first).is_none()
            {
                let made = made.to_vec();
                self.pair_body(&made, self.lineage.body(theirs))?;
            }
        }
        Ok(())
    }

    /// [force]
    fn force(&mut self, ours: Pointer, theirs: Pointer) -> Result<(), Stop> {
        let stop = |phrase: &str| Err(Stop::Breach(breach(Some(ours), Some(theirs), phrase)));
        if self.question.is_exact {
            return stop("is forced in only one of the heaps");
        }
        if self.fuel == 0 {
            self.trusted = true;
            return Ok(());
        }
        self.machine.enter(self.evaluator.entries.force, &[Value::Pointer(ours)]);
        self.ledger.log.take_touched(self.machine.heap().next_pointer());
        let (steps, limits) = (self.question.fuel, self.evaluator.limits);
        let halt = self.machine.advance(steps, limits, &mut self.ledger);
        self.fuel = self.fuel.saturating_sub(self.machine.steps());
        match Undecided::unless_answered(halt).map_err(Stop::Undecided)? {
            None => return Err(Stop::BodyTooLong),
            Some(Halt::Done) => {}
            Some(_) => return stop("is forced, but its body is stuck"),
        }
        let mut touched: Vec<_> = self.ledger.log.touched().collect();
        touched.sort_unstable();
        for cell in touched.into_iter().rev() {
            if self.renaming.is_common(cell) {
                self.pair_common(cell);
            }
            self.waiting.push(cell);
        }
        Ok(())
    }

    fn first_objection(&mut self) -> Option<Breach> {
        let (left, Question { right, values, .. }) = (self.machine.heap(), self.question);
        let mut inherited = Default::default();
        if self.model == Model::CreditInherit {
            inherited = self.ledger.inheritances(left, self.paired.iter().copied());
            let further = inherited.keys().filter(|&&cell| self.renaming.is_common(cell));
            self.paired.extend(further.filter(|&cell| !self.taken.contains(cell)));
        }
        self.paired.sort_unstable();
        let collected_before = self.evaluator.start.heap().next_pointer();
        let mut judge = Judge::new(self.model, &self.renaming);
        for &ours in &self.paired {
            let (Some(cell), Some(theirs)) = (left.get(ours), self.renaming.get(ours)) else {
                continue;
            };
            let credits = cell.balance + inherited.get(&ours).unwrap_or(&0);
            let caught = Caught { cell, credits, heir: cell.heir().or(self.ledger.heir(ours)) };
            let objection = match right.get(theirs) {
                Some(counterpart) => judge.objection(caught, counterpart),
                None => (theirs >= collected_before).then(|| "is gone".into()),
            };
            if let Some(phrase) = objection {
                return Some(breach(Some(ours), Some(theirs), &phrase));
            }
        }
        let message = "the value is different".into();
        let breach = Breach { cell: None, counterpart: None, message };
        (!judge.all_same(values.0, values.1)).then_some(breach)
    }
}

fn breach(cell: Option<Pointer>, counterpart: Option<Pointer>, phrase: &str) -> Breach {
    let name = counterpart.or(cell).map_or(String::new(), |pointer| pointer.to_string());
    Breach { cell, counterpart, message: format!("{name} {phrase}") }
}
