//! What the constants in a claim's `O`s came to.

use amort_machine::claims::{Clause, Counterexample, Curve, GrowthRate, Trend};
use amort_machine::core::Program;
use amort_machine::lower::{Bound, Claim};
use amort_machine::source::printable;

use super::verb;
use crate::commands::check::Checked;
use crate::render::{clipped, grouped, table};

/// A version below this size is far smaller than the usage of any counterexample to an `O` is long.
const SMALL_SIZE: i64 = 16;

/// A bound as it is written, on one line.
pub fn spelling(program: &Program, bound: &Bound) -> String {
    let words: Vec<_> = program.sources().text(bound.span).split_whitespace().collect();
    printable(&clipped(&words.join(" "), 48)).into_owned()
}

/// Like "`tail` costs O(n) amortised, not O(1)", if the counterexample is to an `O`.
pub fn finding(claim: &Claim, found: &Counterexample) -> Option<String> {
    let (operation, clause) = (&claim.operations[found.operation], found.clause?);
    let claimed = spelling(found.before.program(), operation.bound(clause)?);
    let kind = match clause {
        Clause::Costs => " amortised",
        Clause::Worst => " in the worst case",
        _ => "",
    };
    let growth = match found.growth.map(|_| found.rate)? {
        Some(rate) if rate < GrowthRate::Worse => format!("{rate}{kind}, not {claimed}"),
        _ => format!("more than {claimed}{kind}"),
    };
    Some(format!("`{}` {} {growth}", operation.name, verb(clause)))
}

/// The evidence against an `O`; nothing for another counterexample.
pub fn rising(checked: &Checked, found: &Counterexample) -> String {
    let is_it = |it: &&Curve| (it.operation, Some(it.clause)) == (found.operation, found.clause);
    let curve = checked.report.curves.iter().find(is_it);
    let (Some(finding), Some(curve)) = (finding(checked.claim, found), curve) else {
        return String::new();
    };
    let bound = checked.claim.operations[found.operation].bound(curve.clause);
    let reads_size = bound.is_some_and(|it| spelling(found.before.program(), it).contains('#'));
    let sizes = match (curve.at_size, found.last.size) {
        (Some(size), _) => {
            format!(
                "No version in them is larger than {}, so it rises without end.\n",
                grouped(size)
            )
        }
        // Otherwise "O(log n), not O(log2(#h))" would read as a contradiction.
        (None, size @ ..SMALL_SIZE) if reads_size => {
            format!("Here n is not the size, which is only {size} at the last operation below.\n")
        }
        _ => String::new(),
    };
    format!(
        "{finding}.\nThe constant c that it needs keeps rising with the length n of the usages:\n\n\
         {}\n\n{sizes}That is evidence and not a proof, since no finite usage disproves an O.",
        points(curve)
    )
}

/// The curve that could not be decided, after a blank line, if that is why there is no verdict.
pub fn unclear(checked: &Checked) -> String {
    let curve = checked.report.curves.iter().find(|it| it.trend == Trend::Unclear);
    curve.map_or(String::new(), |curve| format!("\n\n{}", points(curve)))
}

/// A line for each clause that has an `O`.
pub fn settled(checked: &Checked) -> Vec<String> {
    let lasts =
        checked.report.constants.chunk_by(|a, b| a.clause == b.clause).flat_map(<[_]>::last);
    let line = |it: &amort_machine::claims::Constant| {
        let (constant, n) =
            (figure(it.constant?), grouped(checked.report.up_to.unwrap_or(it.n) as u64));
        Some(format!(
            "The constant in `{} O(…)` settles at {constant}, for n up to {n}.",
            it.clause
        ))
    };
    lasts.filter_map(line).collect()
}

fn points(curve: &Curve) -> String {
    let rows = curve.points.iter().map(|&(n, constant)| [grouped(n as u64), figure(constant)]);
    table("rr", &[["n", "c"].map(String::from)].into_iter().chain(rows).collect::<Vec<_>>())
}

fn figure(constant: f64) -> String {
    match constant {
        1000.0.. => grouped(constant.round() as i128),
        0.1.. => format!("{constant:.2}"),
        _ => format!("{constant:.5}"),
    }
}
