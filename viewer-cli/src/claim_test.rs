//! `amort check`, for a Rust test.

use std::fmt;
use std::path::{Path, PathBuf};

use amort_machine::claims::Options;

use crate::commands::check::quiet;
use crate::input::SourceOptions;
use crate::status::Status;

/// Checks every claim of an `.amort` or `.ml` file, with the command's defaults.
///
/// # Panics
/// With the command's report, unless there is a claim and all of them pass.
#[track_caller]
pub fn assert_claims(file: impl AsRef<Path>) {
    Check::new(file).assert();
}

/// One run of `amort check`. Its methods are named after the command's flags.
///
/// ```no_run
/// amort::Check::new("claims/queue.ml").claim("constant").budget(100_000).include("lib").assert();
/// ```
#[derive(Clone, Debug)]
#[must_use = "nothing is checked until `assert` or `run`"]
pub struct Check {
    file: PathBuf,
    claim: Option<String>,
    sources: SourceOptions,
    search: Options,
}

impl Check {
    /// Every claim of this file. `cargo test` starts a relative path from the package's folder.
    pub fn new(file: impl AsRef<Path>) -> Check {
        let (claim, sources, search) = Default::default();
        Check { file: file.as_ref().to_owned(), claim, sources, search }
    }

    /// Checks only the claim of this name.
    pub fn claim(self, name: impl Into<String>) -> Check {
        Check { claim: Some(name.into()), ..self }
    }

    /// Tries so many operations for each claim.
    pub fn budget(mut self, operations: u64) -> Check {
        self.search.budget = operations;
        self
    }

    /// Seeds the search. One seed always gives one result.
    pub fn seed(mut self, seed: u64) -> Check {
        self.search.seed = seed;
        self
    }

    /// Also looks for OCaml modules in this folder, as `-I` does.
    pub fn include(mut self, folder: impl AsRef<Path>) -> Check {
        self.sources.include.push(folder.as_ref().to_owned());
        self
    }

    /// Gives the command's report, with its warnings, if there is a claim and all of them pass. It
    /// prints nothing, and leaves the process's signals alone.
    pub fn run(&self) -> Result<String, CheckError> {
        match quiet::check(&self.file, self.claim.as_deref(), &self.sources, &self.search) {
            (Status::Success, report) => Ok(report),
            (status, report) => Err(CheckError { status, report }),
        }
    }

    /// Prints the report of a pass, which `cargo test` shows only when asked.
    ///
    /// # Panics
    /// With the report, if [`run`](Self::run) fails.
    #[track_caller]
    pub fn assert(&self) {
        match self.run() {
            Ok(report) => println!("{report}"),
            Err(error) => panic!("{error}"),
        }
    }
}

/// A claim is refuted or undecided, or the file cannot be checked. It prints as the command's
/// report, also through `Debug`, so that `?` and `unwrap` show that.
#[derive(Clone, PartialEq, Eq)]
pub struct CheckError {
    status: Status,
    report: String,
}

impl CheckError {
    /// The command's exit code: 1 for a refutation, 2 for bad input, and 3 if a limit came first.
    pub fn exit_code(&self) -> u8 {
        self.status.code()
    }
}

impl fmt::Display for CheckError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.report)
    }
}

impl fmt::Debug for CheckError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for CheckError {}
