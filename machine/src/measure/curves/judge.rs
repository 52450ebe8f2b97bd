//! Compares the growth of each of an operation's sites with that of the bounds along the same plan.

use std::cmp::Reverse;

use super::classify::{Bracket, GrowthRate, keeps_in_proportion};
use super::evidence::{Entry, Evidence};
use super::sample::Basis;
use super::scale::{LEAST_PASSING_LEVEL, LEAST_REFUTING_LEVEL};
use super::series::{Measure, Series};
use super::track::Ending;
use crate::Model;
use crate::lower::Clause;
use crate::source::Diagnostic;

/// The most suspects that one question has followed at a time, when none is likely to refute it.
const SUSPECTS_AT_ONCE: usize = 6;
/// The work that all suspects together may take, for verdicts and for a table.
const VERDICT_WORK: u64 = 8_000_000_000;
const TABLE_WORK: u64 = 600_000_000;

/// Whether one operation keeps one bound.
#[derive(Clone, Copy)]
pub(crate) struct Question<'q> {
    pub operation: usize,
    pub clause: Clause,
    /// Whether only the usages count that take no version twice.
    pub is_sequential: bool,
    /// What each operation is allowed, or `None` for anything.
    pub bounds: &'q [Option<Basis>],
    /// If there is one, only the usages count that call this operation too.
    pub payer: Option<usize>,
    pub purpose: Purpose,
}

/// How much may be measured for an answer.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    Verdict,
    /// Naming a growth that nobody has promised. A curve that is expensive to follow refutes the
    /// bound as it stands, which errs on the high side.
    Table,
    /// Nothing more is measured.
    Glance,
}

#[derive(Clone, Debug)]
pub(crate) enum Judgement {
    Holds,
    Unclear(Doubt),
    Refuted(Suspect),
}

#[derive(Clone, Debug)]
pub(crate) enum Doubt {
    /// A curve may outgrow the bound.
    Curve(Suspect),
    /// A call was given up, or reached this limit.
    Unfinished(Option<Diagnostic>),
    /// The operation was not measured far enough.
    Unmeasured,
}

/// One site's curve. Following the evidence outdates it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Suspect {
    pub(super) entry: usize,
    pub(super) series: usize,
    pub(super) curve: usize,
    pub growth: Bracket,
    /// Whether it has been measured as far as a refutation needs.
    pub is_final: bool,
}

impl Evidence<'_> {
    /// If every call is within the bound, so is the amortised cost.
    pub fn judge(&mut self, question: Question) -> Judgement {
        if question.clause != Clause::Costs || self.measurer.setup.claim.model != Model::Real {
            return self.judge_curves(question, false);
        }
        let glance = Question { purpose: Purpose::Glance, payer: None, ..question };
        match question.bounds[question.operation] {
            Some(_) if self.suspects(glance, false).is_empty() => self.judge_coverage(question),
            _ => self.judge_curves(question, true),
        }
    }

    /// The curves that may outgrow the bounds, each with whether it surely does so far. The likeliest
    /// to give a plain refutation come first.
    fn suspects(&self, question: Question, is_amortised: bool) -> Vec<(Suspect, bool)> {
        let mut all = Vec::new();
        for curves in self.rising[question.operation]
            .chunk_by(|a, b| (a.entry, a.series) == (b.entry, b.series))
        {
            let series = self.series(curves[0]);
            if self.bears_on(series, question, is_amortised) {
                let allowed = series.allowed_growth(|it| question.bounds[it]);
                let allowances = series.allowed(|it| question.bounds[it]).unwrap_or_default();
                let above = curves.iter().filter(|it| {
                    it.growth.greatest > allowed
                        && !keeps_in_proportion(&series.curves[it.curve].points, &allowances)
                });
                let steepest = above.max_by_key(|it| (it.growth.least, it.growth.greatest));
                all.extend(steepest.map(|&it| (it, it.growth.least > allowed)));
            }
        }
        all.sort_by_cached_key(|&(it, is_sure)| {
            let entry = &self.entries[it.entry];
            let is_on_its_way = entry.followed_to.or(entry.wanted).is_some();
            let price = if is_on_its_way { 0 } else { entry.full_work().max(1).ilog2() };
            let power = it.growth.least.min(GrowthRate::Linear);
            (
                !is_sure,
                Reverse(power),
                entry.experiment.is_random(),
                price,
                self.series(it).operations().len(),
            )
        });
        all
    }

    pub(super) fn bears_on(&self, series: &Series, question: Question, is_amortised: bool) -> bool {
        let measured =
            if question.clause == Clause::Costs { Clause::Worst } else { question.clause };
        let is_sequential = match series.measure {
            _ if is_amortised => series.amortises(self.measurer.setup.claim),
            Measure::Call { clause, .. } if clause == measured => Some(series.is_sequential),
            _ => None,
        };
        is_sequential.is_some_and(|it| it || !question.is_sequential)
            && question.payer.is_none_or(|it| series.operations().contains(&it))
    }

    fn judge_curves(&mut self, question: Question, is_amortised: bool) -> Judgement {
        let all = self.suspects(question, is_amortised);
        let (mut doubt, mut pending, mut unconfirmed) = (None, Vec::new(), None);
        for &(suspect, is_sure) in all.iter().filter(|it| !self.entries[it.0.entry].is_copy) {
            let entry = &self.entries[suspect.entry];
            if entry.followed_to < Some(self.suspects_top()) {
                pending.push((suspect, is_sure));
                continue;
            }
            let (series, plan) = (self.series(suspect), &entry.experiment);
            let points = Vec::from_iter(
                series.curves[suspect.curve].points.iter().map(|it| (it.n as u64, it.count as f32)),
            );
            tracing::trace!(question.operation, ?series.measure, ?suspect.growth, ?points, ?plan, "suspect");
            let mut refutes = is_sure && is_long_enough(entry, suspect);
            if entry.experiment.is_random() {
                let Some(copies) =
                    entry.copies.filter(|it| self.entries[it[0]].followed_to.is_some())
                else {
                    unconfirmed = unconfirmed.or(Some((suspect, refutes)));
                    continue;
                };
                let again =
                    copies.map(|copy| all.iter().find(|it| it.0.entry == copy).map(|it| it.1));
                if again == [None; 2] && copies.iter().all(|&it| self.entries[it].track.is_whole())
                {
                    continue;
                }
                refutes &= again == [Some(true); 2];
            }
            if refutes {
                return Judgement::Refuted(Suspect { is_final: true, ..suspect });
            }
            doubt = doubt.or(Some(suspect));
        }
        if let Some(&(suspect, true)) = pending.first().or(unconfirmed.as_ref()) {
            return self.follow_likely(question, suspect, &pending);
        }
        for (suspect, _) in pending.into_iter().take(SUSPECTS_AT_ONCE).chain(unconfirmed) {
            if !self.pursue(question, suspect, false) {
                doubt = doubt.or(Some(suspect));
            }
        }
        doubt.map_or_else(
            || self.judge_coverage(question),
            |it| Judgement::Unclear(Doubt::Curve(it)),
        )
    }

    /// At first only the likeliest is followed, since one refutation is enough.
    fn follow_likely(
        &mut self,
        question: Question,
        first: Suspect,
        all: &[(Suspect, bool)],
    ) -> Judgement {
        let is_pursued = self.pursue(question, first, true);
        for &(other, _) in all.iter().take(if self.rounds >= 2 { SUSPECTS_AT_ONCE } else { 0 }) {
            self.pursue(question, other, true);
        }
        match is_pursued || question.purpose != Purpose::Verdict && !self.is_closed {
            true => Judgement::Refuted(first),
            false => Judgement::Unclear(Doubt::Curve(first)),
        }
    }

    /// Asks for the next measurement of a suspect, if the question is worth it.
    fn pursue(&mut self, question: Question, suspect: Suspect, is_to_the_end: bool) -> bool {
        let entry = &self.entries[suspect.entry];
        let is_affordable = match question.purpose {
            Purpose::Verdict => self.granted < VERDICT_WORK,
            Purpose::Table => self.granted < TABLE_WORK && entry.full_work() < TABLE_WORK / 4,
            Purpose::Glance => false,
        };
        if self.is_closed || !is_affordable && entry.wanted.is_none() {
            return false;
        } else if entry.followed_to < Some(self.suspects_top()) {
            self.want(suspect.entry, is_to_the_end && is_affordable);
        } else {
            let top = self.suspects_top();
            for copy in self.copies(suspect.entry) {
                self.entries[copy].wanted = Some(top);
            }
        }
        true
    }

    /// No curve outgrows the bound. That is a pass only if nothing was cut short.
    fn judge_coverage(&mut self, question: Question) -> Judgement {
        let reach = self.reaches[question.operation].clone();
        for at in reach.unfinished {
            let entry = &self.entries[at];
            match &entry.track.ending {
                Some(Ending::Unfinished(_, report)) if entry.followed_to.is_some() => {
                    return Judgement::Unclear(Doubt::Unfinished(report.clone()));
                }
                _ => self.want(at, true),
            }
        }
        let is_to_come = !self.baseline.is_empty();
        let is_measured = reach.up_to.is_some() || is_to_come || !reach.is_wanted_further;
        match is_measured && self.top >= LEAST_PASSING_LEVEL && !self.is_closed {
            true => Judgement::Holds,
            false => Judgement::Unclear(Doubt::Unmeasured),
        }
    }

    pub(super) fn series(&self, suspect: Suspect) -> &Series {
        &self.entries[suspect.entry].track.series[suspect.series]
    }
}

/// Whether a curve that outgrows its bound went far enough to refute it. Where the cost itself has
/// cut it short, it must be steep.
fn is_long_enough(entry: &Entry, suspect: Suspect) -> bool {
    let is_long = entry.track.level() >= Some(LEAST_REFUTING_LEVEL);
    match entry.track.is_whole() {
        true => is_long,
        false => {
            suspect.growth.least
                >= if is_long { GrowthRate::SquareRoot } else { GrowthRate::Quadratic }
        }
    }
}
