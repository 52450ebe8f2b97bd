//! What `check`, `growth` and `prove` share.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use amort_machine::claims::Options;
use amort_machine::lower::Claim;
use amort_machine::source::printable;
use indicatif::{ProgressBar, ProgressStyle};

use crate::commands::Context;
use crate::limits::count;
use crate::status::Failure;

#[derive(clap::Args)]
#[command(
    after_help = "Here the limits apply to each operation of a usage, on each thread, and their \
    defaults are 200_000_000 steps and 384M."
)]
pub struct SearchOptions {
    /// Seeds the search's random choices: the same seed gives the same result
    #[arg(long, value_name = "N", default_value = "0", value_parser = count)]
    seed: u64,
    #[command(flatten)]
    threads: Threads,
    /// Allow no version larger than this [default: 1_000_000]
    #[arg(long, value_name = "N", value_parser = count)]
    max_size: Option<u64>,
}

#[derive(clap::Args)]
pub struct Threads {
    /// The number of threads [default: one for each core]
    #[arg(long, short, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,
}

impl Threads {
    pub fn count(&self) -> Option<NonZeroUsize> {
        self.jobs.and_then(|it| NonZeroUsize::new(it.into()))
    }
}

impl SearchOptions {
    /// From now on Ctrl-C stops the search. The limits are those of one operation, on each thread, so
    /// their defaults are lower than for a whole run.
    pub fn options(&self, context: &Context) -> Options {
        let (mut options, asked) = (Options::default(), &context.limits);
        options.seed = self.seed;
        options.jobs = self.threads.count().unwrap_or(options.jobs);
        let max_size = self.max_size.map(|size| size.try_into().unwrap_or(i64::MAX));
        options.max_size = max_size.unwrap_or(options.max_size);
        options.limits = (asked.limits())
            .with_max_steps(asked.max_steps.unwrap_or(options.limits.max_steps))
            .with_max_memory(asked.max_memory.unwrap_or(options.limits.max_memory));
        options
    }
}

/// It draws on standard error, and only on a terminal.
pub fn progress_bar(name: &str, steps: u64) -> ProgressBar {
    let style =
        ProgressStyle::with_template("{msg} {wide_bar} {human_pos} of {human_len} operations");
    let style = style.unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(steps).with_style(style).with_message(printable(name).into_owned())
}

/// Says that the files have no claims, or none of this name.
pub fn no_such_claim(files: &[PathBuf], name: Option<&str>, claims: &[&Claim]) -> Failure {
    let place = match files {
        [only] => only.display().to_string(),
        _ => "these files".into(),
    };
    let names: Vec<_> = claims.iter().map(|claim| format!("`{}`", claim.name)).collect();
    Failure::bad_input(match (name, names.join(", ")) {
        (_, names) if names.is_empty() => format!(
            "there is no claim in {place}; `amort examples two-list-queue` shows how to write one"
        ),
        (Some(name), names) => format!("there is no claim `{name}` in {place}, only {names}"),
        (None, names) => format!("choose a claim of {place} with --claim: {names}"),
    })
}

/// Parses a `--scale`.
pub fn factor(text: &str) -> Result<f64, &'static str> {
    let factor = text.parse().ok().filter(|it: &f64| it.is_finite() && *it >= 0.0);
    factor.ok_or("expected a number that is 0 or more, like 0.5")
}
