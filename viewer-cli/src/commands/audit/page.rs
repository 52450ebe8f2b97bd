//! An audit as a page.

use std::path::Path;

use amort_machine::audit::{Column, Operation, Verdict};
use amort_machine::claims::Witness;

use super::words::{self, COLUMNS};
use super::{Audited, FailedBound};
use crate::page::{Curve, Entry, Page, Pen, Plot, Row, Section, Tone};
use crate::status::{Result, Status};

const CAPTION: &str = "The calls that an operation makes in the most expensive usages that were \
    found, as the versions grow to n items.";

pub fn save(audited: &Audited, path: &Path) -> Result<()> {
    let shown: Vec<_> =
        audited.failed_bounds.iter().filter(|failed| failed.cause.is_some()).collect();
    let sections = audited.reports.iter().map(|report| Section {
        title: report.name.clone(),
        columns: COLUMNS,
        rows: report.operations.iter().map(|it| row(audited, it, &shown)).collect(),
        skipped: words::skipped(report),
        caption: CAPTION,
        plots: report.operations.iter().filter(|it| !it.worst.costs.is_empty()).map(plot).collect(),
    });
    let page = Page {
        subject: audited.path.display().to_string(),
        headline: audited.headline(),
        notes: audited
            .reports
            .iter()
            .flat_map(|it| [audited.reach(it), it.notes.clone()].concat())
            .collect(),
        sections: sections.collect(),
        entries: shown.iter().filter_map(|failed| entry(audited, failed)).collect(),
    };
    page.save(path)
}

fn row(audited: &Audited, operation: &Operation, shown: &[&FailedBound]) -> Row {
    let tone = match (operation.verdict, audited.status_of(operation)) {
        (Verdict::Undocumented, _) => Tone::Neutral,
        (Verdict::Holds, _) => Tone::Good,
        (_, Status::Finding) => Tone::Bad,
        _ => Tone::Warning,
    };
    // The positions in `COLUMNS` of the growths that exceed the documented bound.
    let offending = match (&operation.finding, operation.verdict) {
        (None, _) => Vec::new(),
        (Some(finding), _) if finding.is_worst_case => vec![4],
        (_, Verdict::Fails) => vec![2, 3],
        _ => vec![3],
    };
    let entry = shown.iter().position(|failed| std::ptr::eq(failed.operation, operation));
    Row {
        cells: words::cells(operation),
        offending,
        verdict: operation.verdict.to_string(),
        tone,
        entry,
    }
}

fn plot(operation: &Operation) -> Plot {
    let curve = |(name, (column, pen)): (&&str, (&Column, Pen))| Curve {
        label: format!("{name}: {}", column.name()),
        pen,
        points: column.costs.iter().map(|&(n, cost)| (n as f64, cost)).collect(),
    };
    let columns = [
        (&operation.sequential, Pen::Blue),
        (&operation.persistent, Pen::Orange),
        (&operation.worst, Pen::Dashed),
    ];
    let curves = COLUMNS[2..].iter().zip(columns).map(curve).filter(|it| !it.points.is_empty());
    Plot { title: operation.name.clone(), across: "n", curves: curves.collect() }
}

fn entry<'a>(audited: &Audited, failed: &'a FailedBound<'a>) -> Option<Entry<'a>> {
    let file = audited.path.file_name().unwrap_or_default().to_string_lossy();
    Some(Entry {
        title: failed.title(audited),
        summary: audited.summary(failed),
        finding: failed.cause.as_ref()?,
        stuck: None,
        instructions: format!(
            "Save this beside `{file}`. It compiles with OCaml, and `amort run` counts its calls."
        ),
        program: program(failed),
    })
}

/// The witness with loops, without its claims and without the wrappers that it does not call. Each
/// wrapper is one line.
fn program(FailedBound { program, finding, .. }: &FailedBound) -> String {
    let witness = Witness::with_loops(program, &finding.claim, &finding.usage, None, "");
    let is_unused = |name: &str| {
        let position = finding.claim.operations.iter().position(|it| it.name == name);
        position.is_some_and(|at| finding.usage.steps.iter().all(|step| step.operation != at))
    };
    let text = witness.text(str::to_owned);
    let definitions = text.lines().take_while(|line| !line.starts_with("[@@@amort"));
    let needed = definitions.filter(|line| {
        !line.strip_prefix("let ").and_then(|it| it.split(' ').next()).is_some_and(is_unused)
    });
    needed.map(|line| format!("{line}\n")).collect::<String>() + witness.main()
}
