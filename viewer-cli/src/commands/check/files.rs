//! The files and claims that `check` and `prove` are given.

use std::path::{Path, PathBuf};

use amort_machine::lower::Claim;

use super::search::no_such_claim;
use crate::commands::Context;
use crate::input::Source;
use crate::output::Output;
use crate::status::{Failure, Result};

#[derive(clap::Args)]
pub struct ClaimFiles {
    /// The sources, or `-` for standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Take only the claims with this name
    #[arg(long, value_name = "NAME")]
    claim: Option<String>,
}

/// A file that could not be read or written, with the message.
pub type FileError<'a> = (&'a Path, String);

impl ClaimFiles {
    pub fn first(&self) -> &Path {
        &self.files[0]
    }

    pub fn chosen<'a>(&self, source: &'a Source) -> impl Iterator<Item = &'a Claim> {
        let claims = source.module.claims.iter();
        claims.filter(|claim| self.claim.as_ref().is_none_or(|name| *name == claim.name))
    }

    /// Compiles the files. One that fails is reported, and does not hide the others. If it is the
    /// only one, it ends the command, unless the command `always_reports`.
    pub fn read<'a>(
        &'a self,
        context: &Context,
        always_reports: bool,
        errors: &mut Vec<FileError<'a>>,
    ) -> Result<Vec<(&'a Path, Source)>> {
        let (mut sources, output) = (Vec::new(), &context.output);
        for path in &self.files {
            match context.source(path) {
                Ok(source) => sources.push((path.as_path(), source)),
                Err(failure) if self.files.len() == 1 && !always_reports => return Err(failure),
                Err(failure) => errors.push(note_failure(path, &failure, output)),
            }
        }
        if errors.is_empty() && sources.iter().all(|(_, source)| self.chosen(source).count() == 0) {
            let claims: Vec<_> = sources.iter().flat_map(|(_, it)| &it.module.claims).collect();
            return Err(no_such_claim(&self.files, self.claim.as_deref(), &claims));
        }
        for (path, source) in &sources {
            if source.module.claims.is_empty() {
                output.warn(&format!("{} has no claims", path.display()));
            }
        }
        Ok(sources)
    }
}

/// Reports a failure on standard error only, and gives its message.
pub fn note_failure<'a>(path: &'a Path, failure: &Failure, output: &Output) -> FileError<'a> {
    output.fail_aside(failure);
    (path, failure.plain_text())
}
