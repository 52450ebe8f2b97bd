//! What was tried on a claim that passed.

use std::collections::BTreeSet;

use amort_machine::Model;
use amort_machine::claims::{Clause, Seen, Shard, Verdict};
use amort_machine::lower::{Bound, Claim, Operation};
use amort_machine::source::{Location, printable};

use super::constants::{settled, spelling};
use crate::commands::check::Checked;
use crate::input::Source;
use crate::render::{counted, grouped, table};

pub fn text(checked: &Checked) -> String {
    let Checked { claim, options, report, .. } = checked;
    let coverage = &report.coverage;
    let shard = if options.shard == Shard::default() {
        String::new()
    } else {
        format!(", shard {}", options.shard)
    };
    let shapes = if claim.sequential {
        "paths and cycles"
    } else {
        "paths, trees, cycles and repeated stretches"
    };
    let is_exact_cost = |it: &Bound| it.clause == Clause::Costs && !it.is_asymptotic;
    let is_plain = bounds(claim).all(is_exact_cost);
    let mut lines = vec![if is_plain { by_operation(checked) } else { by_bound(checked) }];
    if claim.model == Model::Real && is_plain {
        lines.push(format!(
            "The bounds limit the total, not one operation. The closest usage came to {:.0}% of them.",
            100.0 * coverage.closest
        ));
    } else if claim.model == Model::Real && bounds(claim).any(|it| it.clause == Clause::Costs) {
        lines.push("`costs` limits the total, not one operation.".to_owned());
    }
    lines.extend(settled(checked));
    lines.extend(unreached(checked.source, &report.unreached));
    format!(
        "No counterexample in {} (seed {}{shard}). This is a test, not a proof.\n\
         Tried {shapes}, up to {} and size {}.\n\n{}",
        counted(coverage.tried, "operation"),
        options.seed,
        counted(coverage.longest as u64, "operation"),
        grouped(coverage.largest),
        lines.join("\n"),
    )
}

/// A sentence that lists some lines, by file, if there are any.
pub fn unreached<'a>(
    source: &Source,
    places: impl IntoIterator<Item = &'a Location>,
) -> Option<String> {
    const LISTED: usize = 12;
    let all: BTreeSet<_> = places.into_iter().map(|it| (source.path_of(it), it.line)).collect();
    let first: Vec<_> = all.iter().take(LISTED).collect();
    let files = first.chunk_by(|a, b| a.0 == b.0).map(|places| {
        let lines: Vec<_> = places.iter().map(|it| it.1.to_string()).collect();
        format!("{}:{}", printable(&places[0].0), lines.join(", "))
    });
    let more = match all.len() - first.len() {
        0 => String::new(),
        more => format!(", or {} that --json lists", counted(more as u64, "more line")),
    };
    (!all.is_empty())
        .then(|| format!("No usage reached {}{more}.", files.collect::<Vec<_>>().join("; ")))
}

fn bounds(claim: &Claim) -> impl Iterator<Item = &Bound> {
    claim.operations.iter().flat_map(|operation| &operation.bounds)
}

/// For a claim that has only exact `costs`.
fn by_operation(Checked { claim, report, .. }: &Checked) -> String {
    let is_total = claim.model == Model::Real;
    let row = |(operation, seen): (&Operation, &Seen)| {
        let mut row = vec![operation.name.clone(), grouped(seen.steps)];
        if seen.steps > 0 {
            let (worst, tightest) = (seen.dearest, seen.tightest);
            row.extend([grouped(worst.cost), grouped(worst.bound), grouped(worst.size)]);
            row.extend((!is_total).then(|| grouped(tightest.bound - tightest.cost)));
        }
        row
    };
    let heads = ["operation", "runs", "worst cost", "its bound", "at size", "least to spare"];
    let heads = heads[..if is_total { 5 } else { 6 }].iter().map(|it| it.to_string()).collect();
    let rows = claim.operations.iter().zip(&report.coverage.operations).map(row);
    table("lrrrrr", &[heads].into_iter().chain(rows).collect::<Vec<_>>())
}

fn by_bound(checked: &Checked) -> String {
    let (coverage, program) = (&checked.report.coverage, &checked.source.module.program);
    let mut rows = vec![["operation", "runs", "bound", "highest", "at size"].map(String::from)];
    for (number, operation) in checked.claim.operations.iter().enumerate() {
        let mut start = [operation.name.clone(), grouped(coverage.operations[number].steps)];
        let bounds = operation.bounds.iter().map(|bound| {
            let highest = coverage.highest(number, bound.clause);
            let [measure, size] =
                highest.map_or(Default::default(), |it| [grouped(it.cost), grouped(it.size)]);
            [format!("{} {}", bound.clause, spelling(program, bound)), measure, size]
        });
        for [bound, measure, size] in
            bounds.chain(operation.bounds.is_empty().then(Default::default))
        {
            let [name, runs] = std::mem::take(&mut start);
            rows.push([name, runs, bound, measure, size]);
        }
    }
    table("lrlrr", &rows)
}

impl Checked<'_> {
    /// What weakens a pass.
    pub(in crate::commands::check) fn warnings(&self) -> Vec<String> {
        let (claim, coverage) = (self.claim, &self.report.coverage);
        if !matches!(self.report.verdict, Verdict::Passed) {
            return Vec::new();
        }
        let unseen = claim.operations.iter().zip(&coverage.operations).filter(|it| it.1.steps == 0);
        let mut warnings: Vec<_> = unseen
            .map(|(it, _)| format!("`{}` was never allowed, so its bound was not tested", it.name))
            .collect();
        // An `O` is measured up to a size, whatever that takes of the budget.
        if self.report.up_to.is_none() && coverage.tried < self.options.share() {
            let (tried, share) = (grouped(coverage.tried), grouped(self.options.share()));
            warnings.push(format!(
                "operations are expensive or seldom allowed, so only {tried} of {share} were tried"
            ));
        }
        if coverage.abandoned > 0 {
            let operations = counted(coverage.abandoned, "operation");
            warnings
                .push(format!("gave up on {operations} on large versions, for taking too long"));
        }
        warnings.iter().map(|it| format!("claim `{}`: {it}", claim.name)).collect()
    }
}
