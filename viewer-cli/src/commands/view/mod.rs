//! `amort view`. A [`Viewer`] carries out commands on a session; `lines` reads them from standard
//! input, and `screen` makes them from keys.

mod chart;
mod lines;
mod screen;
mod signals;
mod viewer;
mod vocabulary;

use std::fs::File;
use std::io::{self, BufRead, BufReader, IsTerminal};
use std::path::{Path, PathBuf};
use std::time::Duration;

use amort_machine::Model;
use amort_tracefmt::session::{BranchId, Place, Session};
use amort_tracefmt::{Origin, looks_like_a_trace};
use indicatif::ProgressBar;

use super::Context;
use crate::input::{StepArgument, open_trace_or_part};
use crate::status::{Failure, Result};
use signals::Interrupt;
use viewer::Viewer;

#[derive(clap::Args)]
pub struct View {
    /// A trace, or a source to run first
    #[arg(value_name = "TRACE|FILE")]
    file: PathBuf,
    /// For a source: the cost model, in place of the one that `main` names
    #[arg(long, value_parser = super::model_parser())]
    model: Option<Model>,
    /// For a source: evaluate this in place of `main`
    #[arg(long, value_name = "E", allow_hyphen_values = true)]
    expr: Option<String>,
    /// Begin after this many steps, or at the `end`
    #[arg(long, value_name = "STEP")]
    at: Option<StepArgument>,
    /// Read commands line by line, even on a terminal
    #[arg(long)]
    lines: bool,
}

struct Opened {
    session: Session,
    /// The folder that its file names start from.
    folder: String,
    opening_step: Option<u64>,
}

impl View {
    pub fn execute(self, context: &Context) -> Result {
        let output = &context.output;
        let interrupt = Interrupt::on_ctrl_c();
        let Opened { mut session, folder, opening_step } = self.open(context, &interrupt)?;
        interrupt.lower();
        if let Some(at) = self.at.or(opening_step.map(StepArgument::Number)) {
            let step = at.number_in(session.branch(BranchId::ROOT).trace());
            let arrived = session.go_to(Place { branch: BranchId::ROOT, step });
            arrived.map_err(|error| viewer::failure(error, &folder))?;
        }
        let mut style = output.style(&folder);
        if self.lines || output.json || !self.has_a_screen() {
            return lines::run(Viewer::new(session, style), &interrupt, output);
        }
        style.colour = false;
        let mut screen = screen::Screen::new(Viewer::new(session, style), output.colour);
        if self.at.is_none() {
            screen.go_to_fault();
        }
        screen::run(screen, &interrupt)
    }

    fn open(&self, context: &Context, interrupt: &Interrupt) -> Result<Opened> {
        let limits = context.limits.limits_with(interrupt.flag());
        let (session, folder, opening_step) = if is_trace(&self.file) {
            if self.model.is_some() || self.expr.is_some() {
                let why = "it is a trace, and --model and --expr are for a source";
                return Err(Failure::cannot("view", &self.file, why));
            }
            let mut trace = open_trace_or_part(&self.file, context)?;
            let opening_step = trace.verify().and_then(|()| trace.opening_step());
            let opening_step =
                opening_step.map_err(|error| Failure::of_trace(&self.file, error))?;
            (Session::open(trace, limits), String::new(), opening_step)
        } else {
            let source = context.source(&self.file)?;
            let start = source.start(self.model, self.expr.as_deref())?;
            let spinner = ProgressBar::new_spinner().with_message("running; Ctrl-C stops it there");
            spinner.enable_steady_tick(Duration::from_millis(100));
            let origin = Origin::of(self.expr.clone());
            let session = interrupt.catching(|| Session::record(start, origin, limits));
            spinner.finish_and_clear();
            (session, source.folder, None)
        };
        let session = session.map_err(|error| Failure::cannot("view", &self.file, error))?;
        Ok(Opened { session, folder, opening_step })
    }

    /// When the file comes from standard input, the keys come from the terminal itself.
    fn has_a_screen(&self) -> bool {
        let is_dumb = std::env::var_os("TERM").is_some_and(|terminal| terminal == "dumb");
        let has_keys = io::stdin().is_terminal() || self.file.as_os_str() == "-";
        has_keys && io::stdout().is_terminal() && !is_dumb
    }
}

/// A named pipe cannot be looked into without using it up, so there the extension decides.
fn is_trace(path: &Path) -> bool {
    let begins_as_one = |reader: &mut dyn BufRead| reader.fill_buf().is_ok_and(looks_like_a_trace);
    if path.as_os_str() == "-" {
        return begins_as_one(&mut io::stdin().lock());
    }
    path.extension().is_some_and(|extension| extension == "trace")
        || path.is_file() && File::open(path).is_ok_and(|it| begins_as_one(&mut BufReader::new(it)))
}
