//! An audit as JUnit XML: a suite for each module, and a case for each operation and for each
//! documented bound that was not checked.

use amort_machine::audit::{Operation, Report, Verdict};

use super::{Audited, report, words};
use crate::render::junit::{self, Case, Outcome, Suite};
use crate::render::table;
use crate::status::Status;

pub fn document(audited: &Audited) -> String {
    let suites = audited.reports.iter().zip(audited.seconds).map(|(report, &seconds)| Suite {
        name: report.name.clone(),
        seconds,
        cases: report
            .operations
            .iter()
            .map(|it| case(audited, it))
            .chain(unchecked(report))
            .collect(),
    });
    junit::document("amort audit", &suites.collect::<Vec<_>>())
}

fn case(audited: &Audited, operation: &Operation) -> Case {
    let cells = words::COLUMNS.iter().zip(words::cells(operation)).skip(1);
    let mut details: Vec<_> = cells.map(|(head, cell)| format!("{head}: {cell}")).collect();
    let failed = audited.failed_bound(operation);
    if let Some(failed) = failed {
        let costs = table(&format!("l{}", "r".repeat(failed.finding.costs.len())), &failed.costs());
        details.extend(
            audited.summary(failed).into_iter().chain([costs, report::details(audited, failed)]),
        );
    }
    let outcome = match (audited.status_of(operation), failed) {
        (Status::Finding, Some(failed)) => Outcome::Failure(failed.title(audited)),
        _ if operation.verdict == Verdict::Undocumented => {
            Outcome::Skipped("no bound is documented".into())
        }
        (Status::Success, _) => Outcome::Passed,
        _ => Outcome::Error("the search could not tell".into()),
    };
    let place = Some((audited.file_of(operation), operation.location.line));
    Case {
        name: operation.name.clone(),
        place,
        seconds: None,
        outcome,
        details: details.join("\n"),
    }
}

fn unchecked(report: &Report) -> impl Iterator<Item = Case> {
    report.skipped.iter().filter_map(|skipped| {
        let details = format!("documented: {}", skipped.documented.words()?);
        let outcome = Outcome::Skipped(format!("not checked: {}", skipped.why));
        Some(Case { name: skipped.name.clone(), place: None, seconds: None, outcome, details })
    })
}
