//! Verdicts for people.

mod constants;
mod pass;

use std::collections::VecDeque;
use std::path::Path;

use amort_machine::cek::Machine;
use amort_machine::claims::{Argument, Clause, Counterexample, Failure, Verdict};
use amort_machine::lower::Claim;
use amort_machine::source::{Style, printable};
use amort_machine::value::{Pointer, Value};

use super::Checked;
use crate::output::Output;
use crate::render::{counted, grouped, state};

/// The most operations and cells that are listed, and nodes that are shown of a version.
const LISTED_STEPS: usize = 24;
const LISTED_CELLS: usize = 8;
const SHOWN_NODES: usize = 24;

pub fn report(checked: &Checked, output: &Output) -> String {
    let Checked { claim, source, options, .. } = checked;
    let word = output.paint(checked.status(), checked.word());
    let line = source.module.program.sources().locate(claim.span).line;
    let place = format!("{}:{line}", checked.path.display());
    let sequential = if claim.sequential { ", sequential" } else { "" };
    let scaled =
        if options.scale == 1.0 { String::new() } else { format!(", bounds × {}", options.scale) };
    let heading = format!("{} (under {}{sequential}{scaled}) at {place}", claim.name, claim.model);
    let details = details(checked, &output.style(&source.folder));
    format!("{word}: {}\n{}", printable(&heading), indented(&details))
}

pub fn details(checked: &Checked, style: &Style) -> String {
    let sources = checked.source.module.program.sources();
    match &checked.report.verdict {
        Verdict::Passed => pass::text(checked),
        Verdict::Refuted(found) => {
            let mut parts = vec![
                constants::rising(checked, found),
                example(checked.claim, found),
                listing(checked.claim, found),
                structure(found),
            ];
            if let Failure::Stuck(_, report) = &found.failure {
                let report = indented(&report.render(sources, style));
                parts.push(format!(
                    "inside that operation, counting the machine's steps:\n{report}"
                ));
            }
            parts.retain(|part| !part.is_empty());
            parts.join("\n\n")
        }
        Verdict::Faulty(report) => report.render(sources, style),
        Verdict::Limit(report) => report.render(sources, style) + &constants::unclear(checked),
        Verdict::Interrupted => {
            format!("interrupted after {}", counted(checked.report.coverage.tried, "operation"))
        }
    }
}

pub fn summary(all: &[Checked]) -> String {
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

pub fn written(checked: &Checked, path: &Path, command: &str) -> String {
    let (name, path) = (&checked.claim.name, path.display());
    printable(&format!("wrote the counterexample to `{name}`; try `amort {command} {path}`")).into()
}

/// The counterexample in one sentence, after its growth if it is to an `O`.
pub fn story(claim: &Claim, found: &Counterexample) -> String {
    match constants::finding(claim, found) {
        Some(finding) => format!("{finding}. {}", example(claim, found)),
        None => example(claim, found),
    }
}

/// The usage, and how it breaks its bound.
fn example(claim: &Claim, found: &Counterexample) -> String {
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

/// The operations, without the middle of each run.
fn listing(claim: &Claim, found: &Counterexample) -> String {
    let steps = &found.usage.steps;
    let mut shown: Vec<usize> = Vec::new();
    for run in found.usage.runs() {
        let opening = if run.period == 1 { 2 } else { run.period };
        let is_shown = |at: &usize| {
            run.end() - run.start <= opening + 2 || *at < run.start + opening || at + 1 == run.end()
        };
        shown.extend((run.start..run.end()).filter(is_shown));
    }
    if shown.len() > LISTED_STEPS {
        shown.drain(LISTED_STEPS / 2..shown.len() - LISTED_STEPS / 2);
    }
    let (mut lines, mut next) = (Vec::new(), 0);
    for at in shown {
        if at > next {
            lines.push(format!("… {}", counted((at - next) as u64, "more operation")));
        }
        let (step, is_query) = (&steps[at], claim.operations[steps[at].operation].is_query);
        let result = if is_query { String::new() } else { format!("v{} = ", at + 1) };
        lines.push(format!("{result}{}", step.call(claim)));
        next = at + 1;
    }
    let over = format!("{} with a bound of {}", measure(found), grouped(found.last.bound));
    let fate = match (&found.failure, found.repeat) {
        (Failure::Stuck(..), _) => "is stuck".to_owned(),
        (_, Some(repeat)) => format!(
            "{over}\n… and again from operation {}, {} in all. That is too many to run, but each \
             costs the same.",
            grouped(repeat.from as u64),
            counted(repeat.times as i128, "time")
        ),
        (Failure::Total, _) => format!("{over}, and the total goes over"),
        (Failure::Step, _) => over,
    };
    format!("{}   <- operation {} {fate}", lines.join("\n"), grouped(steps.len() as u64))
}

/// The versions that the last operation takes, and the cells nearest to them.
fn structure(found: &Counterexample) -> String {
    let (machine, program) = (&found.before, found.before.program());
    let arguments = found.usage.steps.last().into_iter().flat_map(|step| &step.arguments);
    let mut rows: Vec<_> = (arguments.zip(machine.environment()))
        .filter_map(|(argument, value)| match argument {
            Argument::Version(it) => {
                Some(format!("v{it} = {}", value.print(program, SHOWN_NODES).text))
            }
            Argument::Int(_) => None,
        })
        .collect();
    rows.dedup();
    if rows.is_empty() {
        return String::new();
    }
    let nearest = nearest_cells(machine);
    for (pointer, cell) in nearest.iter().filter_map(|&it| Some((it, machine.heap().get(it)?))) {
        let (content, annotation) =
            (state::content(program, cell), state::annotation(cell, machine.model()));
        let annotation =
            if annotation.is_empty() { annotation } else { format!("   ({annotation})") };
        rows.push(format!("{pointer} = {content}{annotation}"));
    }
    let others = machine.live_cells().len().saturating_sub(nearest.len());
    rows.extend((others > 0).then(|| format!("… {}", counted(others as u64, "more cell"))));
    format!("just before that operation:\n{}", indented(&rows.join("\n")))
}

fn nearest_cells(machine: &Machine) -> Vec<Pointer> {
    let (mut cells, mut waiting) = (Vec::new(), VecDeque::from_iter(machine.environment()));
    for _ in 0..LISTED_CELLS * SHOWN_NODES {
        match waiting.pop_front() {
            Some(&Value::Pointer(pointer))
                if !cells.contains(&pointer) && cells.len() < LISTED_CELLS =>
            {
                let Some(cell) = machine.heap().get(pointer) else { continue };
                cells.push(pointer);
                waiting.extend(
                    cell.call().map_or(&[][..], |call| call.arguments()).iter().chain(cell.value()),
                );
            }
            Some(value) => waiting.extend(value.fields()),
            None => break,
        }
    }
    cells
}

fn indented(text: &str) -> String {
    let indent = |line: &str| if line.is_empty() { String::new() } else { format!("  {line}") };
    text.lines().map(indent).collect::<Vec<_>>().join("\n")
}
