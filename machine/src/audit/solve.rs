//! Finds the least bounds that the evidence allows, and judges the documented ones.
//!
//! Amortised bounds hold only together. Each function begins with its documented bound, or else with
//! its *ceiling*: O(log n), or its worst case if that is more. One that fails is raised to its
//! ceiling. Last, every bound is lowered for as long as all still hold.

use std::ops::Range;

use super::{Documented, Verdict};
use crate::claims::GrowthRate;
use crate::lower::Clause;
use crate::measure::curves::{Basis, Bracket, Evidence, Judgement, Purpose, Question, Suspect};

/// What was found for one function.
pub(super) struct Solved {
    pub sequential: Least,
    pub persistent: Least,
    pub worst: Least,
    pub verdict: Verdict,
    pub holds_in_sequence: bool,
    /// What refutes a documented bound, and the growth that was found in its place.
    pub refutation: Option<(Refutation, Bracket)>,
}

/// The least bound that was found to hold is the bracket's greatest.
#[derive(Clone)]
pub(super) struct Least {
    pub growth: Bracket,
    /// What refutes the next bound below the bracket.
    pub refutation: Option<Refutation>,
}

/// A curve, with the question that it refutes.
#[derive(Clone)]
pub(super) struct Refutation {
    pub suspect: Suspect,
    pub operation: usize,
    pub case: Case,
    pub bounds: Vec<Option<Basis>>,
}

/// Which bound is meant: `worst` or amortised `costs`, with or without reuse.
#[derive(Clone, Copy)]
pub(super) struct Case {
    pub clause: Clause,
    pub is_sequential: bool,
}

#[derive(Clone)]
enum Answer {
    Holds,
    Unclear,
    Refuted(Refutation),
}

pub(super) struct Solver<'s, 'a> {
    pub evidence: &'s mut Evidence<'a>,
    /// For each function its comment, and its operations in the claim.
    pub functions: &'s [(&'s Documented, Range<usize>)],
}

impl Case {
    pub fn question(
        self,
        operation: usize,
        bounds: &[Option<Basis>],
        purpose: Purpose,
    ) -> Question<'_> {
        let Case { clause, is_sequential } = self;
        Question { operation, clause, is_sequential, bounds, payer: None, purpose }
    }

    /// Those of the table's columns.
    pub const COLUMNS: [Case; 3] = [
        Case { clause: Clause::Costs, is_sequential: true },
        Case { clause: Clause::Costs, is_sequential: false },
        Case { clause: Clause::Worst, is_sequential: false },
    ];
}

impl Refutation {
    pub fn question(&self) -> Question<'_> {
        self.case.question(self.operation, &self.bounds, Purpose::Glance)
    }
}

impl Least {
    fn at_most(greatest: GrowthRate) -> Least {
        Least { growth: Bracket { least: GrowthRate::Constant, greatest }, refutation: None }
    }

    /// Takes the answer for a lower bound.
    fn note(&mut self, rate: GrowthRate, answer: Answer) {
        match answer {
            Answer::Holds => self.growth.greatest = rate,
            Answer::Unclear => {}
            Answer::Refuted(refutation) => {
                self.growth.least = self.growth.least.max(rate.next()).min(self.growth.greatest);
                self.refutation = Some(refutation);
            }
        }
    }

    fn is_open_at(&self, rate: GrowthRate) -> bool {
        (self.growth.least..self.growth.greatest).contains(&rate)
    }
}

impl Solver<'_, '_> {
    pub fn solve(&mut self) -> Vec<Solved> {
        let [in_sequence, with_reuse, worst_case] = Case::COLUMNS;
        let all = 0..self.functions.len();
        let worst: Vec<_> = all.clone().map(|it| self.worst(it, worst_case)).collect();
        let (sequential, first) = self.amortised(in_sequence, &worst, None);
        let (persistent, second) = self.amortised(with_reuse, &worst, Some(&sequential));
        let solved = |function: usize| {
            let [sequential, persistent, worst] =
                [&sequential, &persistent, &worst].map(|it| it[function].clone());
            let (verdict, holds_in_sequence, refutation) = (Verdict::Undocumented, true, None);
            let mut solved =
                Solved { sequential, persistent, worst, verdict, holds_in_sequence, refutation };
            let documented = self.functions[function].0;
            if documented.amortised.is_some() {
                let growths = [solved.sequential.growth, solved.persistent.growth];
                solved.add([first[function].clone(), second[function].clone()], growths);
            }
            if let Some(bound) = &documented.worst {
                let cases = [Case { is_sequential: true, ..worst_case }, worst_case];
                let rates = vec![bound.rate; self.functions.len()];
                let answers =
                    cases.map(|case| self.ask(function, case, &rates, None, Purpose::Verdict));
                let fails = matches!(answers[0], Answer::Refuted(_));
                let in_sequence =
                    if fails { self.worst(function, cases[0]).growth } else { solved.worst.growth };
                solved.add(answers, [in_sequence, solved.worst.growth]);
            }
            solved
        };
        all.map(solved).collect()
    }

    /// What each operation is allowed if its function has this growth.
    pub fn bounds(
        &self,
        rates: &[GrowthRate],
        basis: fn(GrowthRate) -> Basis,
    ) -> Vec<Option<Basis>> {
        let each = self.functions.iter().zip(rates).flat_map(|((_, operations), &rate)| {
            operations.clone().map(move |_| (rate < GrowthRate::Worse).then(|| basis(rate)))
        });
        each.collect()
    }

    /// Judges a function's own sites, in all usages or in those that call a payer.
    fn ask(
        &mut self,
        function: usize,
        case: Case,
        rates: &[GrowthRate],
        payer: Option<usize>,
        purpose: Purpose,
    ) -> Answer {
        let (bounds, mut answer) = (self.bounds(rates, Basis::Growth), Answer::Holds);
        let payers: Vec<_> =
            payer.map_or(vec![None], |it| self.functions[it].1.clone().map(Some).collect());
        for operation in self.functions[function].1.clone() {
            for &payer in &payers {
                match self
                    .evidence
                    .judge(Question { payer, ..case.question(operation, &bounds, purpose) })
                {
                    Judgement::Holds => {}
                    Judgement::Unclear(_) => answer = Answer::Unclear,
                    Judgement::Refuted(suspect) => {
                        return Answer::Refuted(Refutation { suspect, operation, case, bounds });
                    }
                }
            }
        }
        answer
    }

    fn worst(&mut self, function: usize, case: Case) -> Least {
        let mut found = Least::at_most(GrowthRate::Worse);
        for rate in GrowthRate::ALL.into_iter().rev() {
            if found.is_open_at(rate) {
                let rates = vec![rate; self.functions.len()];
                found.note(rate, self.ask(function, case, &rates, None, Purpose::Table));
            }
        }
        found
    }

    /// The amortised bound that a function's comment promises. A worst-case bound that holds is an
    /// amortised bound too.
    fn promised(&self, function: usize, worst: GrowthRate) -> Option<GrowthRate> {
        let documented = self.functions[function].0;
        let kept = documented.worst.iter().filter(|it| worst <= it.rate);
        documented.amortised.iter().chain(kept).map(|it| it.rate).min()
    }

    /// The least bounds, which are no lower than `floor`, and the answers for the promised ones.
    fn amortised(
        &mut self,
        case: Case,
        worst: &[Least],
        floor: Option<&[Least]>,
    ) -> (Vec<Least>, Vec<Answer>) {
        let worst: Vec<_> = worst.iter().map(|it| it.growth.greatest).collect();
        let promised: Vec<_> = (0..worst.len()).map(|it| self.promised(it, worst[it])).collect();
        let answers = self.judge_promises(case, &worst, &promised);
        let makers = &self.evidence.measurer.coverage.makes_thunks;
        let makes_thunks: Vec<_> =
            self.functions.iter().map(|it| it.1.clone().any(|it| makers[it])).collect();
        let start = |function: usize| {
            let mut found = match (&answers[function], promised[function]) {
                (Answer::Holds, Some(promised)) => Least::at_most(promised),
                // The table counts the work in a thunk for the function that made it, however much.
                (_, None) if makes_thunks[function] => Least::at_most(GrowthRate::Worse),
                _ => Least::at_most(ceiling(worst[function], promised[function])),
            };
            if let (Answer::Refuted(refutation), Some(promised)) =
                (&answers[function], promised[function])
            {
                found.growth.least = refutation.suspect.growth.least.max(promised.next());
                found.refutation = Some(refutation.clone());
            }
            if let Some(floor) =
                floor.map(|it| &it[function]).filter(|it| it.growth.least > found.growth.least)
            {
                (found.growth.least, found.refutation) =
                    (floor.growth.least, floor.refutation.clone());
            }
            found.growth.greatest = found.growth.greatest.max(found.growth.least);
            found
        };
        let mut found: Vec<_> = (0..worst.len()).map(start).collect();
        // The cheapest functions go first, but one that delays work should pay for it.
        let mut order = Vec::from_iter(0..found.len());
        order.sort_by_key(|&it| (makes_thunks[it], worst[it]));
        self.lower(case, &worst, &order, &mut found);
        (found, answers)
    }

    /// A function that fails however much the uncertain others pay is raised first, so that it may pay
    /// for them. The rest are judged by their promises together. Of those that fail only together,
    /// one is blamed in sequence, and all with reuse.
    fn judge_promises(
        &mut self,
        case: Case,
        worst: &[GrowthRate],
        promised: &[Option<GrowthRate>],
    ) -> Vec<Answer> {
        let ceiling = |it: usize| ceiling(worst[it], promised[it]);
        let is_covered = |it: usize| promised[it].is_some_and(|rate| worst[it] <= rate);
        let all = 0..worst.len();
        let lenient: Vec<_> = all
            .clone()
            .map(|it| promised[it].filter(|_| is_covered(it)).unwrap_or(ceiling(it)))
            .collect();
        let mut answers = vec![Answer::Holds; worst.len()];
        for (function, rate) in all.clone().filter_map(|it| Some((it, promised[it]?))) {
            let mut rates = lenient.clone();
            rates[function] = rate;
            answers[function] = self.ask(function, case, &rates, None, Purpose::Verdict);
        }
        let fails = |it: usize| matches!(answers[it], Answer::Refuted(_));
        let others: Vec<_> =
            all.clone().filter(|&it| promised[it].is_some() && !fails(it)).collect();
        let mut rates: Vec<_> =
            all.map(|it| promised[it].filter(|_| !fails(it)).unwrap_or(ceiling(it))).collect();
        for function in others {
            answers[function] = self.ask(function, case, &rates, None, Purpose::Verdict);
            if case.is_sequential && matches!(answers[function], Answer::Refuted(_)) {
                rates[function] = ceiling(function);
            }
        }
        answers
    }

    /// Lowers all bounds in step.
    fn lower(&mut self, case: Case, worst: &[GrowthRate], order: &[usize], found: &mut [Least]) {
        for rate in GrowthRate::ALL.into_iter().rev() {
            for &function in order {
                if !found[function].is_open_at(rate) {
                    continue;
                }
                let mut rates: Vec<_> = found.iter().map(|it| it.growth.greatest).collect();
                rates[function] = rate;
                let mut answer = self.ask(function, case, &rates, None, Purpose::Table);
                for other in (0..rates.len()).filter(|&it| it != function && worst[it] > rates[it])
                {
                    if !matches!(answer, Answer::Refuted(_)) {
                        let paid = self.ask(other, case, &rates, Some(function), Purpose::Table);
                        answer = if matches!(paid, Answer::Holds) { answer } else { paid };
                    }
                }
                found[function].note(rate, answer);
            }
        }
    }
}

fn ceiling(worst: GrowthRate, promised: Option<GrowthRate>) -> GrowthRate {
    worst.max(GrowthRate::Logarithmic).max(promised.unwrap_or(worst))
}

impl Solved {
    /// Counts the answers for one documented bound, in sequence and with reuse, with the growths that
    /// were found.
    fn add(&mut self, answers: [Answer; 2], growths: [Bracket; 2]) {
        self.holds_in_sequence &=
            matches!(answers, [Answer::Holds, _] | [Answer::Unclear, Answer::Holds]);
        let (verdict, refutation) = match answers {
            [Answer::Refuted(it), _] => (Verdict::Fails, Some((it, growths[0]))),
            [_, Answer::Refuted(it)] => (Verdict::FailsWithReuse, Some((it, growths[1]))),
            [_, Answer::Holds] => (Verdict::Holds, None),
            _ => (Verdict::Unclear, None),
        };
        if verdict > self.verdict {
            (self.verdict, self.refutation) = (verdict, refutation);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bound_that_is_undecided_in_sequence_does_not_hold_there() {
        let bound = || Least::at_most(GrowthRate::Constant);
        let mut solved = Solved {
            sequential: bound(),
            persistent: bound(),
            worst: bound(),
            verdict: Verdict::Undocumented,
            holds_in_sequence: true,
            refutation: None,
        };
        let growths = [bound().growth; 2];
        solved.add([Answer::Holds, Answer::Unclear], growths);
        solved.add([Answer::Unclear, Answer::Holds], growths);
        assert!(solved.holds_in_sequence);
        solved.add([Answer::Unclear, Answer::Unclear], growths);
        assert!(!solved.holds_in_sequence);
    }
}
