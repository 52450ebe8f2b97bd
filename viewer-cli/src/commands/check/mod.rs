//! `amort check`.

pub mod evidence;
pub mod files;
pub mod json;
mod junit;
mod page;
pub mod quiet;
pub mod search;
pub mod text;

use std::path::{Path, PathBuf};

use amort_machine::cause::Question;
use amort_machine::claims::{self, Options, Report, Shard, Verdict};
use amort_machine::core::Language;
use amort_machine::lower::Claim;
use amort_machine::source::{Style, printable};

use super::Context;
use crate::finding::Finding;
use crate::input::{Source, include_flags};
use crate::limits::count;
use crate::output::Output;
use crate::render::junit::of_failure;
use crate::saving;
use crate::status::{Failure, Result, Status};
use files::{ClaimFiles, FileError, note_failure};
use search::{SearchOptions, factor, progress_bar};

#[derive(clap::Args)]
pub struct Check {
    #[command(flatten)]
    files: ClaimFiles,
    /// The operations to try for each claim [default: 5_000_000]
    #[arg(long, value_name = "N", value_parser = budget)]
    budget: Option<u64>,
    /// Try only part I of N of the budget; the N parts together try the whole budget
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Multiply each bound without an O by this, rounding down, to see how tight the bounds are
    #[arg(long, value_name = "FACTOR", value_parser = factor)]
    scale: Option<f64>,
    #[command(flatten)]
    search: SearchOptions,
    /// Write the first counterexample as a program
    #[arg(long, value_name = "FILE")]
    witness: Option<PathBuf>,
    /// Write a trace of the first counterexample
    #[arg(long, value_name = "TRACE")]
    record: Option<PathBuf>,
    /// Write the verdicts and the causes as one web page
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// How to report
    #[arg(long, default_value = "text")]
    format: Format,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    Text,
    /// JUnit XML, for CI systems
    Junit,
}

/// One claim with its result.
struct Checked<'a> {
    path: &'a Path,
    source: &'a Source,
    claim: &'a Claim,
    options: &'a Options,
    report: Report,
    seconds: f64,
}

impl Check {
    pub fn execute(self, context: &Context) -> Result {
        let output = &context.output;
        if output.json && self.format == Format::Junit {
            return Err(Failure::bad_input("choose one of --json and --format junit"));
        }
        let mut errors = Vec::new();
        let sources = self.files.read(context, self.format != Format::Text, &mut errors);
        let mut targets = self.witness.iter().chain(&self.record).chain(&self.html);
        let sources = sources
            .and_then(|it| targets.try_for_each(|path| saving::spare_inputs(path)).map(|()| it));
        if let (Err(failure), Format::Junit) = (&sources, self.format) {
            output.line(&of_failure("amort check", self.files.first(), failure))?;
        }
        let sources = sources?;
        let options = self.options(context);
        let mut all = Vec::new();
        for (path, source) in &sources {
            for claim in self.files.chosen(source) {
                let checked = Checked::run(path, source, claim, &options);
                checked.warnings().iter().for_each(|warning| output.warn(warning));
                if self.is_text(output) {
                    let gap = if all.is_empty() { "" } else { "\n" };
                    output.line(&format!("{gap}{}", text::report(&checked, output)))?;
                }
                all.push(checked);
            }
        }
        self.write_evidence(&all, context, &mut errors)?;
        self.write_page(&all, output, &mut errors)?;
        match self.format {
            Format::Junit => output.line(&junit::document(&all, &sources, &errors))?,
            Format::Text if output.json => {
                output.result(|| json::all(&all, &errors), String::new)?
            }
            Format::Text if all.len() > 1 => output.line(&format!("\n{}", text::summary(&all)))?,
            Format::Text => {}
        }
        let worst = all.iter().map(Checked::status).max().unwrap_or(Status::Success);
        Ok(if errors.is_empty() { worst } else { Status::BadInput })
    }

    fn is_text(&self, output: &Output) -> bool {
        self.format == Format::Text && !output.json
    }

    fn options(&self, context: &Context) -> Options {
        let mut options = self.search.options(context);
        options.budget = self.budget.unwrap_or(options.budget);
        options.shard = self.shard.unwrap_or(options.shard);
        options.scale = self.scale.unwrap_or(options.scale);
        options
    }

    fn write_page<'a>(
        &'a self,
        all: &[Checked],
        output: &Output,
        errors: &mut Vec<FileError<'a>>,
    ) -> Result<()> {
        let Some(path) = &self.html else { return Ok(()) };
        match page::save(all, errors, path) {
            Ok(()) if self.is_text(output) => {
                output.line(&format!("\nwrote the page {}", printable(&path.to_string_lossy())))?
            }
            Ok(()) => {}
            Err(failure) => errors.push(note_failure(path, &failure, output)),
        }
        Ok(())
    }

    fn write_evidence<'a>(
        &'a self,
        all: &[Checked],
        context: &Context,
        errors: &mut Vec<FileError<'a>>,
    ) -> Result<()> {
        let output = &context.output;
        let Some((checked, found)) = all.iter().find_map(|it| match &it.report.verdict {
            Verdict::Refuted(found) => Some((it, found)),
            _ => None,
        }) else {
            return Ok(());
        };
        let witness = evidence::witness(checked, found);
        let mut lines = Vec::new();
        let mut tell = |path: &'a Path, written: Result<()>, command: &str| match written {
            Ok(())
                if command == "run"
                    && checked.source.module.program.language() == Language::Ocaml =>
            {
                let flags = include_flags(checked.path, &context.sources.include, path);
                lines.push(text::written(checked, path, command, &flags));
            }
            Ok(()) => lines.push(text::written(checked, path, command, "")),
            Err(failure) => errors.push(note_failure(path, &failure, output)),
        };
        if let Some(path) = &self.witness {
            tell(path, evidence::save(&witness, checked.source, path), "run");
        }
        if let Some(path) = &self.record {
            tell(path, evidence::record(&witness, checked.options, path), "view");
        }
        if self.is_text(output) && !lines.is_empty() {
            output.line(&format!("\n{}", lines.join("\n")))?;
        }
        Ok(())
    }
}

impl<'a> Checked<'a> {
    fn run(path: &'a Path, source: &'a Source, claim: &'a Claim, options: &'a Options) -> Self {
        let (bar, start) = (progress_bar(&claim.name, options.share()), std::time::Instant::now());
        let report =
            claims::check(&source.module.program, claim, options, &|it| bar.set_position(it));
        bar.finish_and_clear();
        Checked { path, source, claim, options, report, seconds: start.elapsed().as_secs_f64() }
    }

    fn finding(&self) -> Option<Finding<'_>> {
        let Verdict::Refuted(found) = &self.report.verdict else { return None };
        Finding::new(Question::about(&self.source.module.program, self.claim, found, self.options))
    }

    fn status(&self) -> Status {
        match self.report.verdict {
            Verdict::Passed => Status::Success,
            Verdict::Refuted(_) => Status::Finding,
            Verdict::Faulty(_) => Status::BadInput,
            Verdict::Limit(_) | Verdict::Interrupted => Status::Limit,
        }
    }

    fn word(&self) -> &'static str {
        match self.status() {
            Status::Success => "passed",
            Status::Finding => "refuted",
            Status::BadInput => "error",
            Status::Limit => "limit",
        }
    }

    /// For text that goes into JSON or XML.
    fn plain_style(&self) -> Style {
        Style { colour: false, folder: self.source.folder.clone() }
    }
}

fn budget(text: &str) -> std::result::Result<u64, String> {
    count(text)
        .and_then(|it| if it > 0 { Ok(it) } else { Err("a budget of 0 tests nothing".into()) })
}
