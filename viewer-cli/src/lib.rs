//! Checks amortised cost bounds from a Rust test, as `amort check` does.
//!
//! ```no_run
//! // In a `#[test]`. It panics with the command's report if a claim does not pass.
//! amort::assert_claims("claims/queue.ml");
//! ```
//!
//! The file may be OCaml or amort's own language. [`Check`] sets the options of the search, and can
//! give a `Result`. The search is many times slower without optimisation, so give the package
//! `amort-machine` an `opt-level` in your `dev` profile.
//!
//! To run programs and read their states, use [`amort_machine`]. For traces, use [`amort_tracefmt`].

#![cfg_attr(not(test), warn(unused_crate_dependencies))]

mod claim_test;
mod commands;
mod finding;
mod input;
mod limits;
mod output;
mod page;
mod render;
mod saving;
mod status;
mod stepper;

// Only the binary names it.
use mimalloc as _;

// Listed only to turn on a feature.
#[cfg(target_os = "macos")]
use crossterm as _;

use std::process::ExitCode;

use clap::{ArgAction, Parser};
use tracing_subscriber::filter::{LevelFilter, Targets};
use tracing_subscriber::prelude::*;

pub use claim_test::{Check, CheckError, assert_claims};
use commands::{Command, Context};
use input::SourceOptions;
use limits::LimitOptions;
use output::{ColourChoice, Output};

const AFTER_HELP: &str = "\
Exit codes: 0 done, 1 a finding, 2 bad usage or input, 3 a limit or an interrupt came first.

To begin:
  amort examples credit-counter > counter.amort
  amort run counter.amort --record counter.trace
  amort replay counter.trace";

/// Run, record, replay and fork programs under six cost models for persistent amortised analysis
#[derive(Parser)]
#[command(name = "amort", version, after_help = AFTER_HELP)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// Print one JSON object
    #[arg(long, global = true, help_heading = "Output")]
    json: bool,
    /// When to use colour
    #[arg(
        long,
        global = true,
        help_heading = "Output",
        value_name = "WHEN",
        default_value = "auto"
    )]
    color: ColourChoice,
    /// Log to standard error; repeat for more. RUST_LOG overrides it
    #[arg(short, long, global = true, help_heading = "Output", action = ArgAction::Count)]
    verbose: u8,
    #[command(flatten)]
    limits: LimitOptions,
    #[command(flatten)]
    sources: SourceOptions,
}

/// Runs the `amort` command on the arguments of this process. It is public only for the binary.
#[doc(hidden)]
pub fn main() -> ExitCode {
    let Arguments { command, json, color, verbose, limits, sources } =
        Arguments::try_parse().unwrap_or_else(refuse);
    start_logging(verbose);
    let context = Context { output: Output::new(json, color), limits, sources };
    let status = command.execute(&context).unwrap_or_else(|failure| context.output.fail(&failure));
    ExitCode::from(status.code())
}

/// Prints the help or the mistake, and exits. A script that asked for JSON gets that too.
fn refuse(error: clap::Error) -> Arguments {
    let mut flags = std::env::args_os().take_while(|argument| argument != "--");
    if error.use_stderr() && flags.any(|flag| flag == "--json") {
        Output::new(true, ColourChoice::Never).error_as_json(error.to_string().trim_end());
    }
    error.exit()
}

fn start_logging(verbose: u8) {
    let level =
        [LevelFilter::WARN, LevelFilter::DEBUG, LevelFilter::TRACE][usize::from(verbose.min(2))];
    let asked_for = std::env::var("RUST_LOG").ok().and_then(|filter| filter.parse().ok());
    let filter = asked_for.unwrap_or_else(|| Targets::new().with_default(level));
    let to_stderr = tracing_subscriber::fmt::layer().with_writer(std::io::stderr);
    tracing_subscriber::registry().with(to_stderr.log_internal_errors(false)).with(filter).init();
}
