//! JUnit XML, for CI systems.

use std::path::Path;

use amort_machine::source::escape_xml;

use crate::status::Failure;

pub struct Suite {
    pub name: String,
    pub seconds: f64,
    pub cases: Vec<Case>,
}

pub struct Case {
    pub name: String,
    /// A file and a line.
    pub place: Option<(String, usize)>,
    pub seconds: Option<f64>,
    pub outcome: Outcome,
    pub details: String,
}

/// All but a pass have a message of one line.
pub enum Outcome {
    Passed,
    Skipped(String),
    Failure(String),
    Error(String),
}

impl Suite {
    /// For a file that has no cases of its own. The first line of `details` is the message.
    pub fn of_file(path: &Path, outcome: fn(String) -> Outcome, details: &str) -> Suite {
        let (name, details) = (path.to_string_lossy().into_owned(), details.to_owned());
        let outcome = outcome(details.lines().next().unwrap_or_default().to_owned());
        let case = Case { name: name.clone(), place: None, seconds: None, outcome, details };
        Suite { name, seconds: 0.0, cases: vec![case] }
    }
}

/// The report of a command that fails before it has one, since an empty file is not XML.
pub fn of_failure(name: &str, path: &Path, failure: &Failure) -> String {
    document(name, &[Suite::of_file(path, Outcome::Error, &failure.plain_text())])
}

pub fn document(name: &str, suites: &[Suite]) -> String {
    let mut xml = String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    xml += &format!("<testsuites name=\"{}\" {}>\n", escape_xml(name), counts(suites));
    for suite in suites {
        let name = escape_xml(&suite.name);
        xml += &format!("  <testsuite name=\"{name}\" {}>\n", counts(std::slice::from_ref(suite)));
        xml.extend(suite.cases.iter().map(|case| case.xml(&name)));
        xml += "  </testsuite>\n";
    }
    xml + "</testsuites>"
}

fn counts(suites: &[Suite]) -> String {
    let outcomes = || suites.iter().flat_map(|suite| &suite.cases).map(|case| &case.outcome);
    let tests = outcomes().count();
    let failures = outcomes().filter(|it| matches!(it, Outcome::Failure(_))).count();
    let errors = outcomes().filter(|it| matches!(it, Outcome::Error(_))).count();
    let time = suites.iter().fold(0.0, |time, suite| time + suite.seconds);
    format!("tests=\"{tests}\" failures=\"{failures}\" errors=\"{errors}\" time=\"{time:.3}\"")
}

impl Case {
    /// The name of the suite is escaped already.
    fn xml(&self, suite: &str) -> String {
        let mut attributes = format!("name=\"{}\" classname=\"{suite}\"", escape_xml(&self.name));
        if let Some((file, line)) = &self.place {
            attributes += &format!(" file=\"{}\" line=\"{line}\"", escape_xml(file));
        }
        attributes.extend(self.seconds.map(|seconds| format!(" time=\"{seconds:.3}\"")));
        let (tag, message) = match &self.outcome {
            Outcome::Passed => ("system-out", None),
            Outcome::Skipped(message) => ("skipped", Some(message)),
            Outcome::Failure(message) => ("failure", Some(message)),
            Outcome::Error(message) => ("error", Some(message)),
        };
        let message =
            message.map_or(String::new(), |it| format!(" message=\"{}\"", escape_xml(it)));
        let details = self.details.lines().map(escape_xml).collect::<Vec<_>>().join("\n");
        format!(
            "    <testcase {attributes}>\n      <{tag}{message}>{details}</{tag}>\n    </testcase>\n"
        )
    }
}
