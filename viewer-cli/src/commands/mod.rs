//! The subcommands, a module for each.

mod audit;
pub mod check;
mod compare;
mod diff;
mod examples;
mod export;
mod fork;
mod gate;
mod growth;
mod laws;
mod prove;
mod replay;
mod run;
mod show;
mod view;

use amort_machine::Model;
use clap::CommandFactory;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::input::{Source, SourceOptions};
use crate::limits::LimitOptions;
use crate::output::Output;
use crate::status::{Result, Status};

/// The flags that every command shares.
pub struct Context {
    pub output: Output,
    pub limits: LimitOptions,
    pub sources: SourceOptions,
}

impl Context {
    /// Compiles a file, and prints its warnings.
    pub fn source(&self, path: &std::path::Path) -> Result<Source> {
        Source::read(path, &self.sources).inspect(|source| source.warn(&self.output))
    }
}

#[derive(clap::Subcommand)]
pub enum Command {
    /// Find out which of an OCaml library's documented bounds are false
    Audit(audit::Audit),
    /// Evaluate `main`, or an expression
    Run(run::Run),
    /// Run a program under all six cost models, side by side
    Compare(compare::Compare),
    /// Check a trace against the machine and the big-step model
    Replay(replay::Replay),
    /// Summarise a trace, or show its state at one step
    Show(show::Show),
    /// Evaluate an expression on the heap of one step of a trace
    Fork(fork::Fork),
    /// Search for a usage that refutes each claim
    Check(check::Check),
    /// Prove each claim for every usage up to a size, with no annotations
    Prove(prove::Prove),
    /// Measure how the worst amortised cost grows, in sequence and with reuse
    Growth(growth::Growth),
    /// Test on a recorded run that its cost model is sound and persistent
    Laws(laws::Laws),
    /// Step through a run, forwards and backwards, and evaluate expressions at any step
    View(view::View),
    /// Write a trace's heap as a picture, its run as a profile, or its steps as JSON lines
    Export(export::Export),
    /// Compare two runs, or fail if a change raises the cost
    Diff(diff::DiffRuns),
    /// Compare every workload of a project with its baseline, and fail if a cost rises
    Gate(gate::Gate),
    /// List the built-in examples, or print one
    Examples(examples::Examples),
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

impl Command {
    pub fn execute(self, context: &Context) -> Result {
        match self {
            Command::Audit(command) => command.execute(context),
            Command::Run(command) => command.execute(context),
            Command::Compare(command) => command.execute(context),
            Command::Replay(command) => command.execute(context),
            Command::Show(command) => command.execute(context),
            Command::Fork(command) => command.execute(context),
            Command::Check(command) => command.execute(context),
            Command::Prove(command) => command.execute(context),
            Command::Growth(command) => command.execute(context),
            Command::Laws(command) => command.execute(context),
            Command::View(command) => command.execute(context),
            Command::Export(command) => command.execute(context),
            Command::Diff(command) => command.execute(context),
            Command::Gate(command) => command.execute(context),
            Command::Examples(command) => command.execute(context),
            Command::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(
                    shell,
                    &mut crate::Arguments::command(),
                    "amort",
                    &mut script,
                );
                context.output.stream(|out| out.write_all(&script)).map(|()| Status::Success)
            }
        }
    }
}

/// Parses a model, and lists all six in the help.
fn model_parser() -> impl TypedValueParser<Value = Model> {
    PossibleValuesParser::new(Model::ALL.map(Model::name)).try_map(|name| name.parse::<Model>())
}
