//! Puts the measured growths, the findings and the notes on them into a report.

use super::claim_text::{ClaimText, Style};
use super::interface::{Function, Kind};
use super::run::load;
use super::solve::{Case, Least, Refutation, Solved, Solver};
use super::wrappers::{FILE, Wrappers};
use super::{Column, Documented, Finding, Growth, Operation, Report, Verdict};
use crate::cek::Code;
use crate::claims::GrowthRate;
use crate::lower::{Claim, Clause, Module};
use crate::measure::curves::{Basis, Bracket, Doubt, Evidence, Judgement, Purpose, Row};
use crate::measure::runner::{Runner, Setup};
use crate::measure::unreached::unreached;
use crate::source::{Files, SourceError};

impl Report {
    pub(super) fn add_results(
        &mut self,
        mut solver: Solver,
        solved: Vec<Solved>,
        mut wrappers: Wrappers,
        files: &mut dyn Files,
    ) -> Result<(), SourceError> {
        let (setup, coverage) =
            (solver.evidence.measurer.setup, solver.evidence.measurer.coverage.clone());
        wrappers.has_exact_sizes &= !coverage.has_corrected_sizes;
        wrappers.note_exceptions(setup.code.program(), &coverage);
        let claims = claims_of_findings(&solver, &solved, &wrappers);
        let texts: Vec<_> = claims.iter().flatten().cloned().collect();
        let Module { program, claims: compiled, .. } = wrappers.compile(&texts, files)?;
        let (code, mut compiled) = (load(program)?, compiled.into_iter());
        let runner = Runner::new(setup).ok();

        for (position, (function, found)) in
            wrappers.interface.functions.iter().zip(&solved).enumerate()
        {
            let claim = claims[position].as_ref().and_then(|_| compiled.next());
            let finding = claim.and_then(|it| {
                finding(&solver, (&code, it), &wrappers.interface.functions, position, found)
            });
            let lacks_evidence = found.verdict > Verdict::Unclear && finding.is_none();
            let operations = solver.functions[position].1.clone();
            let entries = operations.clone().map(|it| setup.claim.operations[it].function);
            let mut lines = runner
                .as_ref()
                .map_or(Vec::new(), |it| unreached(&it.machine, entries, &coverage.reached));
            lines.retain(|it| it.file != FILE && !solver.evidence.is_closed);
            let [sequential, persistent, worst] =
                [0, 1, 2].map(|it| column(&solver, &solved, position, it));
            self.operations.push(Operation {
                sequential,
                persistent,
                worst,
                verdict: if lacks_evidence { Verdict::Unclear } else { found.verdict },
                holds_in_sequence: found.holds_in_sequence,
                up_to: match &found.refutation {
                    Some((refutation, _)) => Some(solver.evidence.end_of(refutation.suspect)),
                    None => operations.filter_map(|it| solver.evidence.up_to(it)).min(),
                },
                unreached: lines,
                finding,
                ..Operation::unmeasured(function)
            });
        }
        self.note_peaks(&mut solver, &solved, &mut wrappers);
        self.note_joins(&wrappers.interface.functions);
        (self.program, self.wrappers) = (Some(code.program().clone()), Some(wrappers));
        Ok(())
    }

    /// Says so if a bound holds only for the greatest size that a version has had.
    fn note_peaks(&mut self, solver: &mut Solver, solved: &[Solved], wrappers: &mut Wrappers) {
        let (mut is_sure, mut is_possible) = (false, false);
        for (at, case) in Case::COLUMNS.into_iter().enumerate() {
            let rates = rates(solved, at);
            let bounds = [Basis::Growth, Basis::GrowthInSize].map(|it| solver.bounds(&rates, it));
            for operation in 0..bounds[0].len() {
                let [by_peak, by_size] = [0, 1].map(|it| {
                    solver.evidence.judge(case.question(operation, &bounds[it], Purpose::Glance))
                });
                if matches!(by_peak, Judgement::Holds) {
                    is_sure |= matches!(by_size, Judgement::Refuted(_));
                    is_possible |= matches!(by_size, Judgement::Unclear(Doubt::Curve(_)));
                }
            }
        }
        if is_sure {
            let note = "Here n is the most that a version has held, because the costs depend on \
                        that and not on its present size.";
            self.notes.push(note.into());
        }
        // A claim cannot name the peak, but a size that never falls is at least as large.
        for added in wrappers.interface.functions.iter_mut().flat_map(|it| &mut it.added) {
            if *added < 0 && (is_sure || is_possible) {
                (*added, wrappers.has_exact_sizes) = (0, false);
            }
        }
    }

    fn note_joins(&mut self, functions: &[Function]) {
        let is_weakened = |function: &&Function| {
            let Documented { amortised, worst } = &function.documented;
            function.parameters.iter().filter(|(_, kind)| *kind == Kind::Version).count() > 1
                && amortised.iter().chain(worst).any(|bound| bound.growth > Growth::Constant)
        };
        let names: Vec<_> = functions.iter().filter(is_weakened).map(|it| &*it.name).collect();
        if !names.is_empty() {
            let names = names.join("`, `");
            self.notes.push(format!(
                "The bound of `{names}` is checked with n as the size of all its versions together."
            ));
        }
    }
}

impl Solved {
    /// By its position in [`Case::COLUMNS`].
    fn column(&self, at: usize) -> &Least {
        [&self.sequential, &self.persistent, &self.worst][at]
    }
}

fn rates(solved: &[Solved], column: usize) -> Vec<GrowthRate> {
    solved.iter().map(|it| it.column(column).growth.greatest).collect()
}

/// For each function that fails, a claim with the bounds that were refuted.
fn claims_of_findings(
    solver: &Solver,
    solved: &[Solved],
    wrappers: &Wrappers,
) -> Vec<Option<ClaimText>> {
    let claim = |(refutation, _): &(Refutation, Bracket)| {
        let Case { clause, is_sequential } = refutation.case;
        let bounds =
            solver.functions.iter().zip(solved).map(|((documented, operations), found)| {
                let costs = match refutation.bounds[operations.start] {
                    Some(Basis::Growth(rate)) if clause == Clause::Costs => rate,
                    _ => found.persistent.growth.greatest,
                };
                Some((costs, documented.worst.as_ref().map(|it| it.rate)))
            });
        // On versions that stay small, an upper bound on their size would excuse the cost.
        let is_small = solver.evidence.fixed_size(refutation.suspect).is_some();
        let is_counted = is_small && !wrappers.has_exact_sizes && !wrappers.counters.is_empty();
        let style = if is_counted { Style::Counting } else { Style::Measuring };
        let name = if is_sequential { "documented_in_sequence" } else { "documented" };
        ClaimText { name, is_sequential, style, bounds: bounds.collect() }
    };
    solved.iter().map(|it| it.refutation.as_ref().map(claim)).collect()
}

fn finding(
    solver: &Solver,
    (code, claim): (&Code, Claim),
    functions: &[Function],
    position: usize,
    solved: &Solved,
) -> Option<Finding> {
    let ((refutation, growth), evidence) = (solved.refutation.as_ref()?, &*solver.evidence);
    let options = evidence.measurer.setup.options.uninterrupted();
    let example = evidence.example(
        Setup::new(code, &claim, &options),
        refutation.suspect,
        refutation.question(),
    );
    let (is_worst_case, payers) =
        (refutation.case.clause == Clause::Worst, evidence.payers(refutation.suspect));
    let pays = |it: &usize| {
        *it != position && payers.iter().any(|payer| solver.functions[*it].1.contains(payer))
    };
    let Documented { amortised, worst } = &functions[position].documented;
    let bound = if is_worst_case { worst } else { amortised }.clone()?;
    let rate = growth.exact().filter(|&it| it > bound.rate);
    Some(Finding {
        usage: example.ok()??.usage,
        bound,
        is_worst_case,
        // The coarse name of log² n is O(n), but a finding must not call it linear.
        growth: rate
            .filter(|&it| it == GrowthRate::Logarithmic || it >= GrowthRate::Linear)
            .map(Growth::of),
        rate,
        costs: refuting_costs(evidence, refutation),
        together_with: (0..functions.len())
            .filter(pays)
            .map(|it| functions[it].name.clone())
            .collect(),
        claim,
    })
}

fn refuting_costs(evidence: &Evidence, refutation: &Refutation) -> Vec<(usize, f64)> {
    costs(evidence.rows(refutation.suspect, refutation.question()))
}

/// Every second row, counted from the last.
fn costs(rows: Vec<Row>) -> Vec<(usize, f64)> {
    rows.iter().skip((rows.len() + 1) % 2).step_by(2).map(|it| (it.n, it.cost)).collect()
}

fn column(solver: &Solver, solved: &[Solved], position: usize, at: usize) -> Column {
    let (Least { growth, refutation }, operations) =
        (solved[position].column(at), &solver.functions[position].1);
    let costs = match refutation.as_ref().filter(|it| operations.contains(&it.operation)) {
        Some(refutation) => refuting_costs(solver.evidence, refutation),
        None => {
            // Only usages count in which no other function pays for it.
            let mut rates = rates(solved, at);
            rates
                .iter_mut()
                .filter(|it| **it > GrowthRate::Constant)
                .for_each(|it| *it = GrowthRate::Worse);
            rates[position] = GrowthRate::Constant;
            let bounds = solver.bounds(&rates, Basis::Growth);
            costs(solver.evidence.highest_rows(Case::COLUMNS[at].question(
                operations.start,
                &bounds,
                Purpose::Glance,
            )))
        }
    };
    let [least, greatest] = [growth.least, growth.greatest].map(Growth::of);
    Column {
        growth: (least == greatest).then_some(least),
        rate: growth.exact(),
        costs,
        holds: Some(growth.greatest).filter(|&it| it < GrowthRate::Worse),
    }
}

impl Operation {
    pub(super) fn unmeasured(function: &Function) -> Operation {
        Operation {
            name: function.name.clone(),
            location: function.location.clone(),
            documented: function.documented.clone(),
            sequential: Column::default(),
            persistent: Column::default(),
            worst: Column::default(),
            holds_in_sequence: false,
            verdict: function
                .documented
                .words()
                .map_or(Verdict::Undocumented, |_| Verdict::Unclear),
            up_to: None,
            unreached: Vec::new(),
            finding: None,
        }
    }
}
