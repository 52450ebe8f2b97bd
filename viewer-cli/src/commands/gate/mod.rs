//! `amort gate`.

mod discover;
mod judge;
mod report;

use std::convert::Infallible;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use amort_machine::{Cost, parallel};
use amort_tracefmt::diff::{Allowance, Options};

use super::Context;
use super::check::search::Threads;
use crate::limits::count;
use crate::render::document::{Block, Phrase};
use crate::status::{Failure, Result, Status};
use judge::Judge;

#[derive(clap::Args)]
pub struct Gate {
    /// Sources that have a `main`, or folders to look for them in
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Keep the baselines in this folder, at the paths that their sources have below PATH
    /// [default: beside the sources]
    #[arg(long, value_name = "DIR")]
    baselines: Option<PathBuf>,
    /// Fail if a cost rises by more than this
    #[arg(long, value_name = "N|P%", default_value = "0", allow_hyphen_values = true)]
    max_increase: Allowance,
    /// Fail if a cost falls by more than this [default: any fall passes]
    #[arg(long, value_name = "N|P%", allow_hyphen_values = true)]
    max_decrease: Option<Allowance>,
    /// Record the runs that are new or changed, and remove the baselines that have no workload
    #[arg(long)]
    update: bool,
    /// How to write the report
    #[arg(long, default_value = "text")]
    format: Format,
    /// The most rows in each table of a cause
    #[arg(long, value_name = "N", default_value_t = 5)]
    most: usize,
    /// To compare results, force the thunks in each for at most this many steps [default: 2_000_000]
    #[arg(long, value_name = "STEPS", value_parser = count)]
    value_budget: Option<u64>,
    #[command(flatten)]
    threads: Threads,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    /// For a terminal
    Text,
    /// For a pull request comment or a job summary
    Markdown,
    /// JUnit XML, for CI systems
    Junit,
}

#[derive(Clone, Copy, PartialEq)]
enum Verdict {
    Passed,
    Failed,
    New,
    Orphaned,
    Error,
    Undecided,
}

/// What came of one workload, or of a baseline without one.
struct Row {
    source: Option<PathBuf>,
    baseline: Option<PathBuf>,
    verdict: Verdict,
    old_cost: Option<Cost>,
    new_cost: Option<Cost>,
    /// The reason for the verdict in a few words, unless the costs say it all.
    remark: String,
    /// Why it does not pass, in full.
    cause: Vec<Block>,
    /// Whether `--update` wrote or removed the baseline.
    is_updated: bool,
    /// The warnings about its source, rendered.
    warnings: Vec<String>,
    seconds: f64,
}

impl Gate {
    pub fn execute(self, context: &Context) -> Result {
        let output = &context.output;
        if output.json && self.format == Format::Junit {
            return Err(Failure::bad_input("choose one of --json and --format junit"));
        }
        let rows = self.rows(context);
        rows.iter().flat_map(|row| &row.warnings).for_each(|warning| output.aside(warning));
        let report = report::Report { rows: &rows, is_update: self.update };
        output.result(
            || report.json(),
            || match self.format {
                Format::Text => report.document().text(output),
                Format::Markdown => report.document().markdown(),
                Format::Junit => report.junit(),
            },
        )?;
        Ok(report.status())
    }

    fn rows(&self, context: &Context) -> Vec<Row> {
        let found = discover::search(&self.paths, self.baselines.as_deref());
        let mut options = Options::default();
        options.limits = context.limits.limits();
        options.value_budget = self.value_budget.unwrap_or(options.value_budget);
        options.located = self.most;
        let judge = Judge { gate: self, context, sources: context.sources.portable(), options };

        let cores = || std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN);
        let Ok(judged) = parallel::in_order(
            self.threads.count().unwrap_or_else(cores),
            || Ok::<_, Infallible>(()),
            found.candidates.iter(),
            |(), candidate, _| judge.workload(candidate),
            |_| false,
        );
        let mut rows: Vec<Row> = judged.into_iter().flatten().collect();
        rows.extend(found.failures.iter().map(|(path, it)| Row::error(Some(path), None, it)));
        if rows.is_empty() {
            let why = "there is no workload: no `.amort` or `.ml` file here has a `main`";
            let none = |path| Row::error(Some(path), None, &Failure::cannot("gate", path, why));
            return self.paths.iter().map(none).collect();
        }
        // A baseline may belong to a workload that was not seen.
        if found.failures.is_empty() && !judge.options.limits.interrupted() {
            let orphans = found.orphans(rows.iter().filter_map(|row| row.baseline.as_deref()));
            rows.extend(orphans.into_iter().map(|baseline| judge.orphan(baseline)));
        }
        rows
    }
}

impl Row {
    fn new(source: Option<&PathBuf>, baseline: Option<&PathBuf>, verdict: Verdict) -> Row {
        Row {
            source: source.cloned(),
            baseline: baseline.cloned(),
            verdict,
            old_cost: None,
            new_cost: None,
            remark: String::new(),
            cause: Vec::new(),
            is_updated: false,
            warnings: Vec::new(),
            seconds: 0.0,
        }
    }

    fn error(source: Option<&PathBuf>, baseline: Option<&PathBuf>, failure: &Failure) -> Row {
        let mut row = Row::new(source, baseline, Verdict::Error);
        row.fail(failure);
        row
    }

    /// Makes it an error, or undecided if a limit is the cause.
    fn fail(&mut self, failure: &Failure) {
        let is_limit = matches!(failure, Failure::Other(Status::Limit, _));
        self.verdict = if is_limit { Verdict::Undecided } else { Verdict::Error };
        (self.remark, self.cause) = match failure {
            Failure::Source(error, _) => {
                let lines = failure.plain_text().lines().map(str::to_owned).collect();
                (error.diagnostic.title().to_owned(), vec![Block::Listing(lines)])
            }
            Failure::Other(_, message) => {
                (message.clone(), vec![Block::Paragraph(Phrase::prose(message))])
            }
        };
    }

    fn status(&self) -> Status {
        match self.verdict {
            Verdict::Error => Status::BadInput,
            _ if self.is_updated => Status::Success,
            Verdict::Passed => Status::Success,
            Verdict::Failed | Verdict::New | Verdict::Orphaned => Status::Finding,
            Verdict::Undecided => Status::Limit,
        }
    }
}
