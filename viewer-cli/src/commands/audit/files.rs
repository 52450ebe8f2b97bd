//! Writes the draft, the witness, the trace and the page.

use std::path::Path;

use amort_machine::audit;
use amort_machine::claims::Witness;

use super::{Audit, Audited, FailedBound, page};
use crate::commands::check::evidence;
use crate::input::include_flags;
use crate::saving;
use crate::status::{Failure, Result};

impl Audit {
    /// Gives a sentence for each file that it wrote, and a failure for each that it could not.
    pub(super) fn write_files(&self, audited: &Audited) -> (Vec<String>, Vec<Failure>) {
        let (mut written, mut failures) = (Vec::new(), Vec::new());
        let mut note = |path: &Path, what: &str, command: &str, result: Result<()>| match result {
            Ok(()) if command.is_empty() => {
                written.push(format!("Wrote {what} to `{}`.", path.display()))
            }
            Ok(()) => {
                let folders = if command == "view" {
                    String::new()
                } else {
                    include_flags(audited.path, audited.include, path)
                };
                written
                    .push(format!("Wrote {what}: `amort {command} {}{folders}`", path.display()));
            }
            Err(failure) => failures.push(failure),
        };
        // An incomplete audit must not overwrite the draft of a complete one.
        let has_draft = !audited.is_interrupted() && audited.operations().next().is_some();
        if let Some(path) = self.draft.as_ref().filter(|_| has_draft) {
            let draft = audit::draft(audited.reports);
            note(
                path,
                "the claims that hold",
                "check",
                saving::save(path, |out| out.write_all(draft.as_bytes())),
            );
        }
        if let Some(witness) = audited.failed_bounds.first().map(|failed| failed.witness(audited)) {
            if let Some(path) = &self.witness {
                note(
                    path,
                    "the first finding's usage",
                    "run",
                    evidence::save(&witness, audited.source, path),
                );
            }
            if let Some(path) = &self.record {
                note(path, "its trace", "view", evidence::record(&witness, audited.options, path));
            }
        }
        if let Some(path) = &self.html {
            note(path, "the page", "", page::save(audited, path));
        }
        (written, failures)
    }
}

impl<'a> FailedBound<'a> {
    pub(super) fn witness(&self, audited: &Audited) -> Witness<'a> {
        let comment = format!("{}:\n{}", self.title(audited), self.describe_usage());
        Witness::new(self.program, &self.finding.claim, &self.finding.usage, &comment)
    }
}
