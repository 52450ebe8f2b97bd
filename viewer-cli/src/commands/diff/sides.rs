//! Makes a run of each argument.

use std::path::{Path, PathBuf};

use amort_machine::Model;
use amort_machine::source::Span;
use amort_tracefmt::diff::Run;
use amort_tracefmt::{Origin, Trace};

use super::DiffRuns;
use crate::commands::Context;
use crate::input::{Source, TraceOrSource};
use crate::render::clipped;
use crate::render::document::Phrase;
use crate::status::{Failure, Result};

/// One side of a comparison.
pub struct Input {
    pub path: PathBuf,
    pub run: Run,
    pub origin: Origin,
    /// What goes before the names of its source files to find them from here.
    folder: String,
    /// The model that a source's `main` names, if it runs under the trace's instead.
    unused_model: Option<Model>,
    /// Whether a source evaluates the trace's expression.
    borrows_expression: bool,
}

impl Input {
    pub fn of_trace(path: &Path, trace: Trace) -> Input {
        Input {
            path: path.to_owned(),
            origin: trace.origin().clone(),
            run: trace.into(),
            folder: String::new(),
            unused_model: None,
            borrows_expression: false,
        }
    }

    /// A source runs `like` the trace that it is compared with, unless it is given a model or an
    /// expression.
    pub fn of_source(
        path: &Path,
        source: &Source,
        like: Option<&Trace>,
        model: Option<Model>,
        expression: Option<&str>,
    ) -> Result<Input> {
        let recorded = like.map(Trace::origin).filter(|_| expression.is_none());
        let expression = recorded.map_or(expression, |origin| origin.expression.as_deref());
        let start = source.start(model.or(like.map(Trace::model)), expression);
        let start = start.map_err(|failure| {
            if recorded.is_none_or(|origin| origin.branches.is_empty()) {
                return failure;
            }
            let why = "the trace is a fork, and its expression needs the heap that it was forked \
                       from; record the source, fork that trace, and compare the two forks";
            Failure::cannot("run", path, why)
        })?;
        let own_model = source.module.main.as_ref().map(|main| main.model);
        Ok(Input {
            path: path.to_owned(),
            unused_model: own_model.filter(|&own| model.is_none() && own != start.model()),
            borrows_expression: recorded.is_some(),
            run: start.into(),
            origin: Origin::of(expression.map(str::to_owned)),
            folder: source.folder.clone(),
        })
    }

    /// Says where a source follows the trace, and not its own `main`.
    pub fn notes(&self) -> impl Iterator<Item = Phrase> {
        let start = |verb| Phrase::quoting(&self.path.to_string_lossy()).then(verb);
        let model = self.unused_model.map(|own| {
            start(" runs under the trace's model.").then(format!(" Its own is {own} (--model)."))
        });
        let expression = self.origin.expression.as_ref().filter(|_| self.borrows_expression);
        let expression = expression
            .map(|it| start(" evaluates the trace's expression: ").quote(&clipped(it, 60)));
        model.into_iter().chain(expression)
    }

    /// The text of a span on one line, in at most so many characters.
    pub fn quote(&self, span: Span, most: usize) -> String {
        let text = self.run.code().program().sources().text(span);
        clipped(&text.split_whitespace().take(most).collect::<Vec<_>>().join(" "), most)
    }

    /// `file:line:column`.
    pub fn place(&self, span: Span) -> String {
        let sources = self.run.code().program().sources();
        let place = sources.locate(span);
        let is_relative = sources.file(span.file).is_real() && Path::new(&place.file).is_relative();
        format!("{}{place}", if is_relative { &self.folder } else { "" })
    }
}

impl DiffRuns {
    pub(super) fn open_both(&self, context: &Context) -> Result<[Input; 2]> {
        if self.old.as_os_str() == "-" && self.new.as_os_str() == "-" {
            return Err(Failure::bad_input("only one side can come from standard input"));
        }
        let (old, new) = (open_whole(&self.old, context)?, open_whole(&self.new, context)?);
        match (old, new) {
            (TraceOrSource::Trace(_), TraceOrSource::Trace(_)) if self.chooses_the_run() => {
                Err(Failure::bad_input("--model and --expr are for a source; these are two traces"))
            }
            (TraceOrSource::Trace(old), new) => {
                let new = self.input(&self.new, new, Some(&old))?;
                Ok([self.input(&self.old, TraceOrSource::Trace(old), None)?, new])
            }
            (old, new) => {
                let like = if let TraceOrSource::Trace(new) = &new { Some(&**new) } else { None };
                Ok([self.input(&self.old, old, like)?, self.input(&self.new, new, None)?])
            }
        }
    }

    pub(super) fn open_new(&self, context: &Context) -> Result<Input> {
        self.input(&self.new, open_whole(&self.new, context)?, None)
    }

    fn chooses_the_run(&self) -> bool {
        self.model.is_some() || self.expr.is_some()
    }

    fn input(&self, path: &Path, opened: TraceOrSource, like: Option<&Trace>) -> Result<Input> {
        match opened {
            TraceOrSource::Trace(trace) => Ok(Input::of_trace(path, *trace)),
            TraceOrSource::Source(source) => {
                Input::of_source(path, &source, like, self.model, self.expr.as_deref())
            }
        }
    }
}

fn open_whole(path: &Path, context: &Context) -> Result<TraceOrSource> {
    let opened = TraceOrSource::open(path, context)?;
    if let TraceOrSource::Trace(trace) = &opened {
        trace.summary().map_err(|cut| Failure::of_trace(path, cut))?;
    }
    Ok(opened)
}
