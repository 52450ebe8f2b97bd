//! Verdicts as JUnit XML: a suite for each file, and a case for each claim.

use amort_machine::claims::Verdict;
use amort_machine::source::escape_xml;

use super::{Checked, FileError, text};
use crate::status::Status;

pub fn document(all: &[Checked], errors: &[FileError]) -> String {
    let mut xml = String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    xml += &format!("<testsuites name=\"amort check\" {}>\n", counts(all, errors.len()));
    for suite in all.chunk_by(|a, b| a.path == b.path) {
        let file = escape_xml(&suite[0].path.to_string_lossy());
        xml += &format!("  <testsuite name=\"{file}\" {}>\n", counts(suite, 0));
        xml.extend(suite.iter().map(|checked| case(checked, &file)));
        xml += "  </testsuite>\n";
    }
    for (path, message) in errors {
        let file = escape_xml(&path.to_string_lossy());
        let error = element("error", message.lines().next().unwrap_or_default(), message);
        xml += &format!("  <testsuite name=\"{file}\" {}>\n", counts(&[], 1));
        xml += &format!(
            "    <testcase name=\"{file}\" classname=\"{file}\">\n{error}    </testcase>\n"
        );
        xml += "  </testsuite>\n";
    }
    xml + "</testsuites>"
}

fn counts(claims: &[Checked], file_errors: usize) -> String {
    let count = |status| claims.iter().filter(|it| it.status() == status).count();
    let (tests, failures) = (claims.len() + file_errors, count(Status::Finding));
    let errors = count(Status::BadInput) + count(Status::Limit) + file_errors;
    let time = claims.iter().fold(0.0, |time, it| time + it.seconds);
    format!("tests=\"{tests}\" failures=\"{failures}\" errors=\"{errors}\" time=\"{time:.3}\"")
}

fn case(checked: &Checked, file: &str) -> String {
    let Checked { claim, seconds, .. } = checked;
    let details = text::details(checked, &checked.plain_style());
    let body = match &checked.report.verdict {
        Verdict::Passed => {
            let lines =
                checked.warnings().iter().fold(details, |text, it| text + "\nwarning: " + it);
            format!("      <system-out>{}</system-out>\n", escaped_lines(&lines))
        }
        Verdict::Refuted(found) => element("failure", &text::story(claim, found), &details),
        Verdict::Faulty(report) | Verdict::Limit(report) => {
            element("error", report.title(), &details)
        }
        Verdict::Interrupted => element("error", "interrupted", &details),
    };
    let line = checked.source.module.program.sources().locate(claim.span).line;
    format!(
        "    <testcase name=\"{}\" classname=\"{file}\" file=\"{file}\" line=\"{line}\" \
         time=\"{seconds:.3}\">\n{body}    </testcase>\n",
        escape_xml(&claim.name)
    )
}

fn element(tag: &str, message: &str, details: &str) -> String {
    format!("      <{tag} message=\"{}\">{}</{tag}>\n", escape_xml(message), escaped_lines(details))
}

fn escaped_lines(text: &str) -> String {
    text.lines().map(escape_xml).collect::<Vec<_>>().join("\n")
}
