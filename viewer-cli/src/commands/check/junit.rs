//! Verdicts as JUnit XML: a suite for each file, and a case for each claim.

use std::path::Path;

use amort_machine::claims::Verdict;

use super::{Checked, FileError, text};
use crate::input::Source;
use crate::render::junit::{self, Case, Outcome, Suite};

pub fn document(all: &[Checked], sources: &[(&Path, Source)], errors: &[FileError]) -> String {
    let files = all.chunk_by(|a, b| a.path == b.path).map(|claims| Suite {
        name: claims[0].path.to_string_lossy().into_owned(),
        seconds: claims.iter().map(|checked| checked.seconds).sum(),
        cases: claims.iter().map(case).collect(),
    });
    let without_claims = sources.iter().filter(|(_, source)| source.module.claims.is_empty());
    let skipped =
        without_claims.map(|(path, _)| Suite::of_file(path, Outcome::Skipped, "it has no claims"));
    let unusable = errors.iter().map(|(path, why)| Suite::of_file(path, Outcome::Error, why));
    junit::document("amort check", &files.chain(skipped).chain(unusable).collect::<Vec<_>>())
}

fn case(checked: &Checked) -> Case {
    let Checked { claim, seconds, .. } = checked;
    let mut details = text::details(checked, &checked.plain_style());
    let outcome = match &checked.report.verdict {
        Verdict::Passed => {
            details.extend(checked.warnings().iter().map(|it| format!("\nwarning: {it}")));
            let (module, style) = (&checked.source.module, checked.plain_style());
            let of_source =
                module.warnings.iter().map(|it| it.render(module.program.sources(), &style));
            details.extend(of_source.map(|it| format!("\n{it}")));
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
