//! `amort prove`.

mod accounts;
mod json;
mod text;

use std::path::Path;

use amort_machine::cause::Question;
use amort_machine::claims;
use amort_machine::lower::Claim;
use amort_machine::prove::{self, Extent, Options, Report, Verdict};
use amort_machine::source::printable;
use indicatif::{ProgressBar, ProgressStyle};

use super::Context;
use super::check::files::ClaimFiles;
use super::check::search::{Threads, factor};
use crate::finding::Finding;
use crate::input::Source;
use crate::limits::count;
use crate::render::{counted, grouped};
use crate::status::{Failure, Result, Status};

#[derive(clap::Args)]
#[command(
    after_help = "Here --max-steps is the limit for one operation of a usage, and its default is \
    200_000_000. --max-memory is the limit for all states."
)]
pub struct Prove {
    #[command(flatten)]
    files: ClaimFiles,
    /// Prove for versions up to this size [default: the largest proved in about ten seconds]
    #[arg(long, value_name = "N", value_parser = count)]
    max_size: Option<u64>,
    /// Multiply each bound without an O by this, rounding down, to see how tight the bounds are
    #[arg(long, value_name = "FACTOR", value_parser = factor)]
    scale: Option<f64>,
    /// Lower the bounds as far as they can still be proved
    #[arg(long)]
    least: bool,
    /// Follow a usage, and show what each operation pays to which thunks
    #[arg(long)]
    explain: bool,
    #[command(flatten)]
    threads: Threads,
}

/// One claim with its result.
struct ClaimResult<'a> {
    path: &'a Path,
    source: &'a Source,
    claim: &'a Claim,
    options: &'a Options,
    /// The options of the search for a counterexample.
    search_options: claims::Options,
    report: Report,
}

impl Prove {
    pub fn execute(self, context: &Context) -> Result {
        let (output, mut errors) = (&context.output, Vec::new());
        let sources = self.files.read(context, false, &mut errors)?;
        let options = self.options(context);
        let mut all = Vec::new();
        for (path, source) in &sources {
            for claim in self.files.chosen(source) {
                let result = ClaimResult::run(path, source, claim, &options);
                result.warnings().for_each(|warning| output.warn(&warning));
                if !output.json {
                    let gap = if all.is_empty() { "" } else { "\n" };
                    output.line(&format!("{gap}{}", text::report(&result, output)))?;
                }
                all.push(result);
            }
        }
        if output.json {
            output.result(|| json::all(&all, &errors), String::new)?;
        } else if all.len() > 1 {
            output.line(&format!("\n{}", text::summary(&all)))?;
        }
        let all_skipped = sources.iter().filter(|(path, _)| {
            let mut own = all.iter().filter(|result| result.path == *path).peekable();
            own.peek().is_some() && own.all(|it| matches!(it.report.verdict, Verdict::Skipped(_)))
        });
        let mut worst = all.iter().map(ClaimResult::status).max().unwrap_or(Status::Success);
        for (path, _) in all_skipped {
            let why = "`prove` takes the claims under `real` that have `costs`";
            let failure =
                Failure::bad_input(format!("nothing to prove in {}: {why}", path.display()));
            worst = output.fail_aside(&failure);
        }
        Ok(if errors.is_empty() { worst } else { Status::BadInput })
    }

    fn options(&self, context: &Context) -> Options {
        let (mut options, asked) = (Options::default(), &context.limits);
        options.max_size = self.max_size.map(|size| size.try_into().unwrap_or(i64::MAX));
        options.scale = self.scale.unwrap_or(options.scale);
        options.jobs = self.threads.count().unwrap_or(options.jobs);
        options.limits =
            asked.limits().with_max_steps(asked.max_steps.unwrap_or(options.limits.max_steps));
        (options.finds_least, options.explains) = (self.least, self.explain);
        options
    }
}

impl<'a> ClaimResult<'a> {
    fn run(path: &'a Path, source: &'a Source, claim: &'a Claim, options: &'a Options) -> Self {
        // It draws on standard error, and only on a terminal.
        let style = ProgressStyle::with_template("{spinner} {prefix}: {msg} ({elapsed})");
        let bar = ProgressBar::new_spinner()
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_spinner()))
            .with_prefix(printable(&claim.name).into_owned());
        let goal = options.max_size.map_or(String::new(), |size| format!(" of {}", grouped(size)));
        let progress = |Extent { size, states, .. }| {
            if !bar.is_hidden() {
                let states = counted(states as u64, "state");
                bar.set_message(format!("size {}{goal}, {states}", grouped(size)));
            }
        };
        let report = prove::prove(&source.module.program, claim, options, &progress);
        bar.finish_and_clear();
        ClaimResult { path, source, claim, options, search_options: options.for_search(), report }
    }

    fn finding(&self) -> Option<Finding<'_>> {
        let Verdict::Refuted(found) = &self.report.verdict else { return None };
        let program = &self.source.module.program;
        Finding::new(Question::about(program, self.claim, found, &self.search_options))
    }

    fn word_and_status(&self) -> (&'static str, Status) {
        match self.report.verdict {
            Verdict::Proved(_) => ("proved", Status::Success),
            Verdict::Skipped(_) => ("skipped", Status::Success),
            Verdict::Refuted(_) => ("refuted", Status::Finding),
            Verdict::Faulty(_) => ("error", Status::BadInput),
            _ => ("unproved", Status::Limit),
        }
    }

    fn word(&self) -> &'static str {
        self.word_and_status().0
    }

    fn status(&self) -> Status {
        self.word_and_status().1
    }

    /// One for each operation that was never allowed.
    fn warnings(&self) -> impl Iterator<Item = String> {
        self.report.unused.iter().map(|&operation| {
            let (claim, name) = (&self.claim.name, &self.claim.operations[operation].name);
            format!("claim `{claim}`: `{name}` is never allowed at these sizes, so its bound was not used")
        })
    }
}
