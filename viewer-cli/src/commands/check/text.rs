//! Verdicts for people.

pub(super) mod constants;
mod pass;

pub use pass::unreached;

use std::path::Path;

use amort_machine::claims::{Clause, Counterexample, Failure, Verdict};
use amort_machine::lower::Claim;
use amort_machine::source::{Style, printable};

use super::Checked;
use crate::finding::{self, Finding};
use crate::input::Source;
use crate::output::Output;
use crate::render::{counted, grouped, indented};

pub(super) fn report(checked: &Checked, output: &Output) -> String {
    let Checked { claim, source, options, .. } = checked;
    let word = output.paint(checked.status(), checked.word());
    let heading = heading(checked.path, source, claim, options.scale);
    let details = details(checked, &output.style(&source.folder));
    format!("{word}: {}\n{}", printable(&heading), indented(&details))
}

/// The claim's name, kind and place.
pub fn heading(path: &Path, source: &Source, claim: &Claim, scale: f64) -> String {
    let line = source.module.program.sources().locate(claim.span).line;
    let place = format!("{}:{line}", path.display());
    let sequential = if claim.sequential { ", sequential" } else { "" };
    let scaled = if scale == 1.0 { String::new() } else { format!(", bounds × {scale}") };
    format!("{} (under {}{sequential}{scaled}) at {place}", claim.name, claim.model)
}

pub(super) fn details(checked: &Checked, style: &Style) -> String {
    let sources = checked.source.module.program.sources();
    match &checked.report.verdict {
        Verdict::Passed => pass::text(checked),
        Verdict::Refuted(found) => {
            let rising = constants::rising(checked, found);
            let gap = if rising.is_empty() { "" } else { "\n\n" };
            let finding = checked.finding();
            format!(
                "{rising}{gap}{}",
                refutation(checked.source, checked.claim, found, finding, style)
            )
        }
        Verdict::Faulty(report) => report.render(sources, style),
        Verdict::Limit(report) => report.render(sources, style) + &constants::unclear(checked),
        Verdict::Interrupted => {
            format!("interrupted after {}", counted(checked.report.coverage.tried, "operation"))
        }
    }
}

/// A counterexample with its operations and its cause.
pub fn refutation(
    source: &Source,
    claim: &Claim,
    found: &Counterexample,
    finding: Option<Finding>,
    style: &Style,
) -> String {
    let mut parts = vec![
        example(claim, found),
        listing(claim, found),
        finding.as_ref().map_or(String::new(), |finding| finding.text(style)),
    ];
    if let Failure::Stuck(_, report) = &found.failure {
        let report = Finding::stuck_report(finding.as_ref(), report);
        let report = indented(&report.render(source.module.program.sources(), style));
        parts.push(format!("inside that operation, counting the machine's steps:\n{report}"));
    }
    parts.retain(|part| !part.is_empty());
    parts.join("\n\n")
}

pub(super) fn summary(all: &[Checked]) -> String {
    let kinds = [
        ("passed", "passed"),
        ("refuted", "refuted"),
        ("error", "in error"),
        ("limit", "undecided"),
    ];
    let counts = kinds.iter().filter_map(|(word, phrase)| {
        let count = all.iter().filter(|it| it.word() == *word).count();
        (count > 0).then(|| format!("{count} {phrase}"))
    });
    format!("{} claims: {}", all.len(), counts.collect::<Vec<_>>().join(", "))
}

pub(super) fn written(checked: &Checked, path: &Path, command: &str, flags: &str) -> String {
    let (name, path) = (&checked.claim.name, path.display());
    printable(&format!("wrote the counterexample to `{name}`; try `amort {command} {path}{flags}`"))
        .into()
}

/// The counterexample in one sentence, after its growth if it is to an `O`.
pub fn story(claim: &Claim, found: &Counterexample) -> String {
    match constants::finding(claim, found) {
        Some(finding) => format!("{finding}. {}", example(claim, found)),
        None => example(claim, found),
    }
}

/// The usage, and how it breaks its bound.
pub fn example(claim: &Claim, found: &Counterexample) -> String {
    let bound = grouped(found.last.bound);
    let ending = match &found.failure {
        Failure::Total => {
            format!("cost {}, allowed {}", grouped(found.cost), grouped(found.allowed))
        }
        Failure::Step => format!("the last operation {}, allowed {bound}", measure(found)),
        Failure::Stuck(reason, _) => format!("the last operation is stuck ({reason})"),
    };
    let constant = found.constant.map_or(String::new(), |it| format!("With c = {it}, "));
    format!("{constant}{}: {ending}", found.describe(claim))
}

/// What the broken clause measured of the last operation, like "costs 7".
fn measure(found: &Counterexample) -> String {
    format!("{} {}", verb(found.clause.unwrap_or(Clause::Costs)), grouped(found.last.cost))
}

fn verb(clause: Clause) -> &'static str {
    match clause {
        Clause::Depth => "has depth",
        Clause::Retains => "retains",
        _ => "costs",
    }
}

/// The operations, and what is wrong with the last.
fn listing(claim: &Claim, found: &Counterexample) -> String {
    let over = format!("{} with a bound of {}", measure(found), grouped(found.last.bound));
    let fate = match (&found.failure, found.repeat) {
        (Failure::Stuck(..), _) => "is stuck".to_owned(),
        (_, Some(repeat)) => format!(
            "{over}\n… and again from operation {}, {} in all. That is too many to run, but each \
             {}costs the same.",
            grouped(repeat.from as u64),
            counted(repeat.times as i128, "time"),
            if repeat.is_cycle { "ends in a version equal to its first, so it " } else { "" }
        ),
        (Failure::Total, _) => format!("{over}, and the total goes over"),
        (Failure::Step, _) => over,
    };
    let (lines, last) = (finding::listing(claim, &found.usage), found.usage.steps.len());
    format!("{lines}   <- operation {} {fate}", grouped(last as u64))
}
