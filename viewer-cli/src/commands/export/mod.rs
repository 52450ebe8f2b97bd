//! `amort export`.

mod page;
mod summary;

use std::io::{self, Write};
use std::path::PathBuf;

use amort_tracefmt::diff;
use amort_tracefmt::export::{self, ExportError, Picture};
use clap::builder::RangedU64ValueParser;
use serde_json::json;

use super::Context;
use crate::input::{StepArgument, is_source_name, open_trace_or_part};
use crate::saving;
use crate::status::{Failure, Result, Status};

#[derive(clap::Args)]
pub struct Export {
    /// The trace. A page can have several: forks with their parent, or runs to set side by side
    #[arg(required = true, value_name = "TRACE")]
    traces: Vec<PathBuf>,
    /// What to write
    #[arg(long)]
    format: Format,
    /// Draw the heap after this many steps, or write the run up to there [default: end]. A page
    /// opens there
    #[arg(long, value_name = "STEP")]
    at: Option<StepArgument>,
    /// The first step that a page holds
    #[arg(long, value_name = "STEP")]
    from: Option<StepArgument>,
    /// The last step that a page holds
    #[arg(long, value_name = "STEP")]
    to: Option<StepArgument>,
    /// Write to this file, in place of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Draw at most this many boxes
    #[arg(long, value_name = "N", default_value_t = 40, value_parser = boxes())]
    most: usize,
    /// In a profile, leave out each call that leads to fewer than N calls, itself included
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = crate::limits::count)]
    least: u64,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    /// The run, as a page that steps through it
    Html,
    /// The heap, as a picture
    Svg,
    /// The heap, for Graphviz
    Dot,
    /// The run, as a profile that Perfetto opens
    Perfetto,
    /// The steps, one JSON object a line
    Jsonl,
    /// The costs of the run, its functions and its operations, as text for `git diff`
    Summary,
}

fn boxes() -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(1..=Picture::MOST_BOXES as u64)
}

impl Export {
    pub fn execute(self, context: &Context) -> Result {
        if self.format == Format::Html {
            let html = self.page(context)?;
            return self.deliver(context, |out| Ok(out.write_all(html.as_bytes())?));
        }
        if self.traces.len() > 1 || self.from.or(self.to).is_some() {
            return Err(Failure::bad_input("several traces, --from and --to need --format html"));
        }
        let mut trace = open_trace_or_part(&self.traces[0], context)?;
        let step = self.at.unwrap_or(StepArgument::End).number_in(&trace);
        match self.format {
            Format::Svg | Format::Dot => {
                let limits = context.limits.limits_for(&trace);
                let picture = Picture::at(&mut trace, step, self.most, &limits);
                let picture = picture.map_err(|error| Failure::of_trace(&self.traces[0], error))?;
                let text = if self.format == Format::Svg { picture.svg() } else { picture.dot() };
                self.deliver(context, |out| Ok(out.write_all(text.as_bytes())?))
            }
            Format::Html => unreachable!("a page is written above"),
            Format::Perfetto => {
                self.deliver(context, |out| export::perfetto(&mut trace, step, self.least, out))
            }
            Format::Jsonl => self.deliver(context, |out| export::jsonl(&mut trace, step, out)),
            Format::Summary if step != trace.steps() => {
                Err(Failure::bad_input("a summary is of the whole run; leave out --at"))
            }
            Format::Summary => self.deliver(context, |out| {
                let (origin, limits) = (trace.origin().clone(), context.limits.limits());
                Ok(summary::write(&diff::profile(&mut trace.into(), &limits)?, &origin, out)?)
            }),
        }
    }

    /// Sends what `write` writes to the file that was asked for, or to standard output.
    fn deliver(
        &self,
        context: &Context,
        write: impl FnOnce(&mut dyn Write) -> std::result::Result<(), ExportError>,
    ) -> Result {
        let mut unusable = None;
        let write = |out: &mut dyn Write| {
            write(out).map_err(|error| match error {
                ExportError::Trace(error) => {
                    unusable = Some(Failure::of_trace(&self.traces[0], error));
                    io::ErrorKind::InvalidData.into()
                }
                ExportError::Write(error) => error,
                other => io::Error::other(other),
            })
        };
        let file = self.output.as_deref().filter(|path| path.as_os_str() != "-");
        let is_json = matches!(self.format, Format::Perfetto | Format::Jsonl);
        let written = match file {
            Some(path) => {
                if path.exists() && is_source_name(path) {
                    let why = "that would overwrite a source file";
                    return Err(Failure::cannot("export to", path, why));
                }
                saving::save(path, write)
            }
            None if context.output.json && !is_json => {
                let mut bytes = Vec::new();
                let written = write(&mut bytes);
                let json = || json!({ "text": String::from_utf8_lossy(&bytes) });
                written.map_or(Ok(()), |()| context.output.result(json, String::new))
            }
            None => context.output.stream(write),
        };
        unusable.map_or(written, Err)?;
        if let Some(path) = file.filter(|_| context.output.json) {
            context.output.result(|| json!({ "written": path.to_string_lossy() }), String::new)?;
        }
        Ok(Status::Success)
    }
}
