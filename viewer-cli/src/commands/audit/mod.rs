//! `amort audit`.

mod files;
mod json;
mod junit;
mod page;
mod report;
mod words;

use std::path::{Path, PathBuf};
use std::time::Instant;

use amort_machine::audit::{self, Interface, Library, Operation, Report, Verdict};
use amort_machine::cause::Question;
use amort_machine::claims::Options;
use amort_machine::core::Program;
use amort_machine::lower::Clause;
use amort_machine::source::printable;
use indicatif::{ProgressBar, ProgressStyle};

use super::Context;
use super::check::search::SearchOptions;
use crate::finding::Finding;
use crate::input::Source;
use crate::render::junit::of_failure;
use crate::saving;
use crate::status::{Failure, Result, Status};

/// The positions of the progress bar for one module.
const PROGRESS_UNITS: u64 = 1000;

#[derive(clap::Args)]
pub struct Audit {
    /// The library's `.ml` file; its signatures are in it, or in the `.mli` beside it
    file: PathBuf,
    /// Audit only this module, such as `Make` or `Deque.Make`
    #[arg(long, value_name = "PATH")]
    module: Option<String>,
    /// Accept bounds that hold as long as no version is used twice
    #[arg(long)]
    sequential: bool,
    /// Write the bounds that hold as claims, in an OCaml file for `amort check`
    #[arg(long, value_name = "FILE")]
    draft: Option<PathBuf>,
    /// Write the usage of the first finding as a program
    #[arg(long, value_name = "FILE")]
    witness: Option<PathBuf>,
    /// Write a trace of the usage of the first finding
    #[arg(long, value_name = "TRACE")]
    record: Option<PathBuf>,
    /// Write the results as one page, to attach to a bug report
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// How to report
    #[arg(long, default_value = "text")]
    format: Format,
    #[command(flatten)]
    search: SearchOptions,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    Text,
    /// For a bug report or a pull request
    Markdown,
    /// JUnit XML, for CI systems
    Junit,
}

/// The results for one file.
struct Audited<'a> {
    path: &'a Path,
    source: &'a Source,
    /// The folders of `-I`.
    include: &'a [PathBuf],
    options: &'a Options,
    accepts_sequential: bool,
    reports: &'a [Report],
    /// One for each report.
    seconds: &'a [f64],
    /// The findings that decide the exit code come first.
    failed_bounds: Vec<FailedBound<'a>>,
}

/// A documented bound that fails, with its module, its operation and its cause.
struct FailedBound<'a> {
    report: &'a Report,
    program: &'a Program,
    operation: &'a Operation,
    finding: &'a audit::Finding,
    cause: Option<Finding<'a>>,
}

impl Audit {
    pub fn execute(self, context: &Context) -> Result {
        if context.output.json && self.format != Format::Text {
            return Err(Failure::bad_input("choose one of --json and --format"));
        }
        let ended = self.audit(context);
        if let (Err(failure), Format::Junit) = (&ended, self.format) {
            context.output.line(&of_failure("amort audit", &self.file, failure))?;
        }
        ended
    }

    fn audit(&self, context: &Context) -> Result {
        let output = &context.output;
        let (path, module) = self.implementation()?;
        let source = Source::read(&path, &context.sources)?;
        let in_source = |error| Failure::Source(error, source.folder.clone());
        let library = audit::read(&module, &mut source.files()).map_err(in_source)?;
        let interfaces = self.chosen(&path, &library)?;
        source.warn(output);
        let targets = [&self.draft, &self.witness, &self.record, &self.html];
        targets.into_iter().flatten().try_for_each(|path| saving::spare_inputs(path))?;

        let options = self.search.options(context);
        let (reports, seconds) = run(&interfaces, &source, &options)?;
        let mut audited = Audited {
            path: &path,
            source: &source,
            include: &context.sources.include,
            options: &options,
            accepts_sequential: self.sequential,
            reports: &reports,
            seconds: &seconds,
            failed_bounds: Vec::new(),
        };
        audited.failed_bounds =
            reports.iter().flat_map(|report| FailedBound::all(report, &options)).collect();
        audited
            .failed_bounds
            .sort_by_key(|it| self.sequential && it.operation.verdict != Verdict::Fails);

        let (written, failures) = self.write_files(&audited);
        match self.format {
            Format::Junit => output.line(&junit::document(&audited))?,
            Format::Markdown => output.line(&report::document(&audited, &written).markdown())?,
            Format::Text => output.result(
                || json::all(&audited),
                || report::document(&audited, &written).text(output),
            )?,
        }
        let mut status = audited.status();
        for failure in &failures {
            status = status.max(output.fail_aside(failure));
        }
        if audited.operations().next().is_none() && !audited.is_interrupted() {
            let message =
                format!("no module of {} could be audited; the report says why", path.display());
            status = output.fail_aside(&Failure::bad_input(message));
        }
        Ok(status)
    }

    /// The `.ml` file, also if its `.mli` was named, and the name of its module.
    fn implementation(&self) -> Result<(PathBuf, String)> {
        let refuse = |why: &str| Err(Failure::cannot("audit", &self.file, why));
        if !self.file.extension().is_some_and(|it| it == "ml" || it == "mli") {
            return refuse(
                "`audit` needs an OCaml file that ends in `.ml`; `amort check` tests claims",
            );
        }
        let stem = self.file.file_stem().and_then(|stem| stem.to_str()).unwrap_or_default();
        let is_name = stem.starts_with(|first: char| first.is_ascii_alphabetic())
            && stem.chars().all(|it| it.is_ascii_alphanumeric() || it == '_' || it == '\'');
        if !is_name {
            return refuse(
                "OCaml cannot name its module; use only letters, digits and `_` before `.ml`",
            );
        }
        Ok((self.file.with_extension("ml"), stem[..1].to_uppercase() + &stem[1..]))
    }

    fn chosen<'a>(&self, path: &Path, library: &'a Library) -> Result<Vec<&'a Interface>> {
        if library.modules.is_empty() {
            let notes: String = library.notes.iter().map(|note| format!(" {note}")).collect();
            return Err(Failure::bad_input(format!(
                "there is no module to audit in {}. That takes a signature with an abstract type and \
                 an empty value of it, such as `type 'a t` and `val empty : 'a t`. Put one in {}, or \
                 on a module in the file, or write a claim for `amort check`.{notes}",
                path.display(),
                path.with_extension("mli").display()
            )));
        }
        let Some(wanted) = &self.module else { return Ok(library.modules.iter().collect()) };
        let names: Vec<_> = library.modules.iter().map(Interface::name).collect();
        let is_inner =
            |name: &String| name.split_once('.').is_some_and(|(_, inner)| inner == wanted);
        match names.iter().position(|name| name == wanted).or(names.iter().position(is_inner)) {
            Some(position) => Ok(vec![&library.modules[position]]),
            None => Err(Failure::bad_input(format!(
                "there is no module `{wanted}` to audit in {}, only `{}`",
                path.display(),
                names.join("`, `")
            ))),
        }
    }
}

/// Audits each module, and times it. After Ctrl-C the rest are only listed.
fn run(
    interfaces: &[&Interface],
    source: &Source,
    options: &Options,
) -> Result<(Vec<Report>, Vec<f64>)> {
    let style = ProgressStyle::with_template("{msg} {wide_bar} {percent}%");
    let bar = ProgressBar::new(PROGRESS_UNITS * interfaces.len() as u64)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    let audit = |(done, interface): (u64, &&Interface)| {
        bar.set_message(printable(&interface.name()).into_owned());
        let progress = |share: f64| {
            let position = (done as f64 + share) * PROGRESS_UNITS as f64;
            bar.set_position(bar.position().max(position as u64));
        };
        tracing::info!(module = interface.name(), "auditing");
        let start = Instant::now();
        let report = interface.audit(&mut source.files(), options, &progress);
        let report = report.map_err(|error| Failure::Source(error, source.folder.clone()))?;
        Ok((report, start.elapsed().as_secs_f64()))
    };
    let results = (0..).zip(interfaces).map(audit).collect();
    bar.finish_and_clear();
    results
}

impl<'a> Audited<'a> {
    fn operations(&self) -> impl Iterator<Item = &'a Operation> + use<'a> {
        self.reports.iter().flat_map(|report| &report.operations)
    }

    fn is_interrupted(&self) -> bool {
        self.reports.iter().any(|report| report.is_interrupted)
    }

    fn status(&self) -> Status {
        let least = if self.is_interrupted() { Status::Limit } else { Status::Success };
        self.operations().map(|it| self.status_of(it)).fold(least, Status::max)
    }

    fn status_of(&self, operation: &Operation) -> Status {
        match operation.verdict {
            Verdict::Holds | Verdict::Undocumented => Status::Success,
            Verdict::FailsWithReuse if self.accepts_sequential => {
                if operation.holds_in_sequence {
                    Status::Success
                } else {
                    Status::Limit
                }
            }
            Verdict::FailsWithReuse | Verdict::Fails => Status::Finding,
            _ => Status::Limit,
        }
    }

    fn failed_bound(&self, operation: &Operation) -> Option<&FailedBound<'a>> {
        self.failed_bounds.iter().find(|it| std::ptr::eq(it.operation, operation))
    }

    /// The file of an operation's `val`, relative to the working folder.
    fn file_of(&self, operation: &Operation) -> String {
        self.source.path_of(&operation.location)
    }
}

impl<'a> FailedBound<'a> {
    fn all(report: &'a Report, options: &'a Options) -> impl Iterator<Item = FailedBound<'a>> {
        report.operations.iter().filter_map(move |operation| {
            let (program, finding) = (report.program.as_ref()?, operation.finding.as_ref()?);
            let clause = if finding.is_worst_case { Clause::Worst } else { Clause::Costs };
            let question = Question::new(program, &finding.claim, &finding.usage, clause, options);
            Some(FailedBound { report, program, operation, finding, cause: Finding::new(question) })
        })
    }
}
