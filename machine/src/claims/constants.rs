//! Judges the `O`s of a claim, and reports the constants that they need.

use std::cmp::Reverse;

use super::{Counterexample, Order};
use crate::lower::{Claim, Clause};
use crate::measure::curves::{
    Basis, Doubt, Evidence, Halted, Judgement, Purpose, Question, Suspect,
};
use crate::source::Diagnostic;
use crate::syntax::thousands;

/// A likely refutation is followed alone this often, before all else is measured.
const HASTY_ROUNDS: usize = 2;

/// The least constant that the `O`s of one clause were found to need, at one length.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Constant {
    /// The clause.
    pub clause: Clause,
    /// No usage has more operations than this before what it repeats, or a larger version.
    pub n: usize,
    /// `None` if repeating a cycle raises it without end.
    pub constant: Option<f64>,
}

/// How the constant in one operation's `O` changes with the length of a usage.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Curve {
    /// The position in [`Claim::operations`].
    pub operation: usize,
    /// The clause.
    pub clause: Clause,
    /// The constant for lengths that double. For `costs` under `real`, it is this operation's own
    /// cost over what all operations are allowed.
    pub points: Vec<(usize, f64)>,
    /// What it does.
    pub trend: Trend,
    /// If it rises on versions that stay small: the size of the largest.
    pub at_size: Option<i64>,
}

/// What a constant does as usages get longer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Trend {
    /// It stops rising.
    Settles,
    /// It keeps rising, and what the clause measures grows like this.
    Rises(Order),
    /// The search could not tell, or ended before it tried to.
    Unclear,
}

/// What was found for the `O`s of a claim.
#[derive(Default)]
pub(super) struct Asymptotics {
    pub counterexample: Option<Counterexample>,
    /// Why some `O` neither holds nor is refuted.
    pub undecided: Option<Diagnostic>,
    pub constants: Vec<Constant>,
    pub curves: Vec<Curve>,
    pub up_to: Option<usize>,
}

/// The clause and the operation of each `O`, by clause.
pub(super) fn asymptotic_bounds(claim: &Claim) -> Vec<(Clause, usize)> {
    let all =
        Clause::ALL.into_iter().flat_map(|it| (0..claim.operations.len()).map(move |at| (it, at)));
    all.filter(|&(it, at)| claim.operations[at].bound(it).is_some_and(|it| it.is_asymptotic))
        .collect()
}

pub(super) fn judge(evidence: &mut Evidence, budget: u64) -> Result<Asymptotics, Halted> {
    evidence.gather(budget)?;
    let (setup, claim) = (evidence.measurer.setup, evidence.measurer.setup.claim);
    let bases = Clause::ALL.map(|it| vec![Some(Basis::Claimed(it)); claim.operations.len()]);
    let question = |(clause, operation): (Clause, usize)| {
        let (bounds, purpose) = (&bases[clause as usize], Purpose::Verdict);
        Question { operation, clause, is_sequential: false, bounds, payer: None, purpose }
    };
    let questions: Vec<_> = asymptotic_bounds(claim).into_iter().map(question).collect();
    let (mut judgements, refuted) = settle(evidence, &questions)?;

    let mut found = Asymptotics::default();
    if let Some((at, suspect)) = refuted {
        let rate = suspect.growth.exact();
        found.counterexample =
            evidence.example(setup, suspect, questions[at])?.map(|it| match it.clause {
                Some(_) => Counterexample { growth: Some(Order::of(rate)), rate, ..it },
                None => it,
            });
        if found.counterexample.is_none() {
            judgements[at] = Judgement::Unclear(Doubt::Curve(suspect));
        }
    }
    for (&question, judgement) in questions.iter().zip(&judgements) {
        let curve = curve(evidence, question, judgement, found.counterexample.is_some());
        found.curves.extend((!curve.points.is_empty()).then_some(curve));
        if let (Judgement::Unclear(doubt), None) = (judgement, &found.undecided) {
            found.undecided = Some(undecided(evidence, question, doubt));
        }
    }
    found.up_to = match refuted {
        Some((_, suspect)) => Some(evidence.end_of(suspect)),
        None => questions.iter().filter_map(|it| evidence.up_to(it.operation)).min(),
    };
    found.constants = constants(evidence, &found.curves);
    Ok(found)
}

/// The judgement of each question, and the position and the curve of the one to report as refuted.
type Settled = (Vec<Judgement>, Option<(usize, Suspect)>);

/// Measures until one question is refuted, or until none wants more.
fn settle(evidence: &mut Evidence, questions: &[Question]) -> Result<Settled, Halted> {
    let mut round = 0;
    loop {
        let judgements: Vec<_> = questions.iter().map(|&it| evidence.judge(it)).collect();
        let refuted = judgements.iter().enumerate().filter_map(|(at, it)| match it {
            Judgement::Refuted(suspect) => Some((at, *suspect)),
            _ => None,
        });
        let plainest = refuted.min_by_key(|&(_, it)| {
            (!it.is_final, Reverse(it.growth.least), evidence.payers(it).len())
        });
        match plainest {
            Some((_, suspect)) if suspect.is_final => return Ok((judgements, plainest)),
            Some((_, suspect)) if round < HASTY_ROUNDS => evidence.follow_alone(suspect)?,
            _ if evidence.follow()? => {}
            _ => return Ok((judgements, None)),
        }
        round += 1;
    }
}

/// Once the claim is refuted, its other bounds are not measured to the end.
fn curve(
    evidence: &Evidence,
    question: Question,
    judgement: &Judgement,
    is_refuted: bool,
) -> Curve {
    let (rows, trend, at_size) = match *judgement {
        Judgement::Refuted(it) if it.is_final => (
            evidence.rows(it, question),
            Trend::Rises(Order::of(it.growth.exact())),
            evidence.fixed_size(it),
        ),
        Judgement::Unclear(Doubt::Curve(it)) => (evidence.rows(it, question), Trend::Unclear, None),
        Judgement::Holds if !is_refuted => (evidence.highest_rows(question), Trend::Settles, None),
        _ => (evidence.highest_rows(question), Trend::Unclear, None),
    };
    let points = rows.iter().map(|it| (it.n, it.constant())).collect();
    Curve { operation: question.operation, clause: question.clause, points, trend, at_size }
}

/// For each clause, the constant that all its curves need together.
fn constants(evidence: &Evidence, curves: &[Curve]) -> Vec<Constant> {
    let mut constants = Vec::new();
    for curves in curves.chunk_by(|a, b| a.clause == b.clause) {
        let (clause, reach) =
            (curves[0].clause, |it: &Curve| it.points.last().map_or(0, |it| it.0));
        let rising = curves.iter().find(|it| matches!(it.trend, Trend::Rises(_)));
        let top = rising.map_or_else(|| curves.iter().map(reach).max().unwrap_or(0), reach);
        for (n, constant) in evidence.constants(clause).into_iter().filter(|it| it.0 <= top) {
            let is_endless = rising.and_then(|it| it.at_size).is_some_and(|it| it <= n as i64);
            constants.push(Constant { clause, n, constant: (!is_endless).then_some(constant) });
        }
    }
    constants
}

fn undecided(evidence: &Evidence, question: Question, doubt: &Doubt) -> Diagnostic {
    let (operation, clause) =
        (&evidence.measurer.setup.claim.operations[question.operation], question.clause);
    let (label, help) = match doubt {
        Doubt::Unfinished(Some(report)) => return report.clone(),
        Doubt::Unfinished(None) => {
            ("a call took too long, and was given up".into(), "lower --max-size")
        }
        Doubt::Unmeasured => (
            "too few lengths could be measured".into(),
            "raise --budget, so that longer usages are measured",
        ),
        Doubt::Curve(suspect) => (
            format!(
                "up to n = {}, its constant has not settled, but it might",
                thousands(evidence.end_of(*suspect))
            ),
            "raise --budget or --max-size if you have lowered them; `amort growth` plots the cost",
        ),
    };
    let title = format!("it is unclear whether the `{clause}` of `{}` holds", operation.name);
    let span = operation.bound(clause).map_or(operation.span, |it| it.span);
    Diagnostic::new(title).kind("limit").at(span, label).help(help)
}
