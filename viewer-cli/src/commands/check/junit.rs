//! Verdicts as JUnit XML: a suite for each file, and a case for each claim.

use amort_machine::claims::Verdict;

use super::{Checked, FileError, text};
use crate::render::junit::{self, Case, Outcome, Suite};

pub fn document(all: &[Checked], errors: &[FileError]) -> String {
    let files = all.chunk_by(|a, b| a.path == b.path).map(|claims| Suite {
        name: claims[0].path.to_string_lossy().into_owned(),
        seconds: claims.iter().map(|checked| checked.seconds).sum(),
        cases: claims.iter().map(case).collect(),
    });
    let unusable = errors.iter().map(|(path, message)| {
        let (name, details) = (path.to_string_lossy().into_owned(), message.clone());
        let outcome = Outcome::Error(message.lines().next().unwrap_or_default().to_owned());
        let case = Case { name: name.clone(), place: None, seconds: None, outcome, details };
        Suite { name, seconds: 0.0, cases: vec![case] }
    });
    junit::document("amort check", &files.chain(unusable).collect::<Vec<_>>())
}

fn case(checked: &Checked) -> Case {
    let Checked { claim, seconds, .. } = checked;
    let mut details = text::details(checked, &checked.plain_style());
    let outcome = match &checked.report.verdict {
        Verdict::Passed => {
            details.extend(checked.warnings().iter().map(|it| format!("\nwarning: {it}")));
            Outcome::Passed
        }
        Verdict::Refuted(found) => Outcome::Failure(text::story(claim, found)),
        Verdict::Faulty(report) | Verdict::Limit(report) => {
            Outcome::Error(report.title().to_owned())
        }
        Verdict::Interrupted => Outcome::Error("interrupted".to_owned()),
    };
    let line = checked.source.module.program.sources().locate(claim.span).line;
    let place = Some((checked.path.to_string_lossy().into_owned(), line));
    Case { name: claim.name.clone(), place, seconds: Some(*seconds), outcome, details }
}
