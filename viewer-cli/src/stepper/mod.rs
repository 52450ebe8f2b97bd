//! `export --format html`: runs as one page that steps through them.
//!
//! The page holds states that the machine computed, and its script only chooses and draws one.

mod cells;
mod sources;
mod states;
mod table;
mod window;

use std::path::PathBuf;

use amort_machine::source::{Style, escape_xml, printable};
use amort_machine::{Limits, Outcome};
use amort_tracefmt::diff::{self, Operation, Run};
use amort_tracefmt::{Trace, TraceError};
use serde_json::{Value, json};

use crate::render::{clipped, grouped, outcome};
use crate::status::{Failure, Result};
use states::States;
pub use window::Wanted;
use window::Window;

/// The bytes for all runs. With the script and the style they stay under 3 MB.
const RUN_BYTES: usize = 2_850_000;
/// A stuck run is taken again for the full account, unless it has more steps than this.
const EXPLAINED_STEPS: u64 = 2_000_000;
/// The most characters that are shown of one text, and of that account.
const LONGEST_TEXT: usize = 400;
const LONGEST_ACCOUNT: usize = 8000;

/// A browser then loads nothing, whatever the page holds.
const POLICY: &str =
    "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:";

/// A run to put on the page.
pub struct Subject {
    /// What the page and any error call it.
    pub name: PathBuf,
    pub trace: Trace,
    pub wanted: Wanted,
    /// For taking its steps again.
    pub limits: Limits,
}

pub struct Page {
    pub html: String,
    /// The steps that were asked for and do not fit.
    pub warnings: Vec<String>,
}

/// For each run, the position of the one that it is a fork of, if that is among them.
pub fn parents(subjects: &mut [Subject]) -> Result<Vec<Option<usize>>> {
    let id =
        |it: &mut Subject| it.trace.run_id().map_err(|error| Failure::of_trace(&it.name, error));
    let ids = subjects.iter_mut().map(id).collect::<Result<Vec<_>>>()?;
    let depth = |at: usize| subjects[at].trace.origin().branches.len();
    let parent = |at: usize| {
        let wanted = subjects[at].trace.origin().branches.last()?.parent;
        (0..ids.len()).find(|&other| ids[other] == wanted && depth(other) + 1 == depth(at))
    };
    Ok((0..ids.len()).map(parent).collect())
}

/// Lists at most `most` variables, frames and cells of each state. It opens in the run `first`.
pub fn page(mut subjects: Vec<Subject>, first: usize, most: usize) -> Result<Page> {
    let parents = parents(&mut subjects)?;
    let names: Vec<_> = subjects.iter().map(|it| it.name.to_string_lossy().into_owned()).collect();
    // The short runs go first, and leave the bytes that they do not need to the long ones.
    let mut subjects: Vec<_> = subjects.into_iter().enumerate().collect();
    subjects.sort_by_key(|(_, subject)| subject.trace.steps());
    let (mut runs, mut warnings) = (vec![String::new(); names.len()], Vec::new());
    let mut bytes = RUN_BYTES;
    for (done, (at, subject)) in subjects.into_iter().enumerate() {
        let name = subject.name.clone();
        let written = write_run(subject, parents[at], most, bytes / (names.len() - done));
        let written = written.map_err(|error| Failure::of_trace(&name, error))?;
        let why =
            "not even one of its states fits into the page; give fewer traces, or a lower --most";
        let (json, warning) = written.ok_or_else(|| Failure::cannot("export", &name, why))?;
        warnings.extend(warning.map(|it| format!("{}: {it}", name.display())));
        bytes -= json.len();
        runs[at] = json;
    }
    let roots = names.iter().zip(&parents).filter(|(_, parent)| parent.is_none());
    let title = roots.map(|(name, _)| name.as_str()).collect::<Vec<_>>().join(" and ");
    let html = format!(
        include_str!("page.html"),
        policy = POLICY,
        title = escape_xml(&clipped(&title, LONGEST_TEXT)),
        version = env!("CARGO_PKG_VERSION"),
        style = concat!(include_str!("../page/theme.css"), include_str!("style.css")),
        data = format_args!(r#"{{"first":{first},"runs":[{}]}}"#, runs.join(",")),
        script = concat!(include_str!("heap.js"), include_str!("pane.js"), include_str!("page.js")),
    );
    Ok(Page { html, warnings })
}

/// One run as JSON of at most so many bytes, with a warning if fewer steps fit than were asked for.
fn write_run(
    Subject { name, mut trace, wanted, limits }: Subject,
    parent: Option<usize>,
    most: usize,
    bytes: usize,
) -> std::result::Result<Option<(String, Option<String>)>, TraceError> {
    trace.verify()?;
    let (mut trace, operations) = operations(trace, &limits)?;
    let mut window = Window::choose(&mut trace, &operations, wanted)?;
    let mut about = about(&mut trace, &name, parent, &limits)?;
    about["operationCount"] = json!(operations.len());
    let (json, window) = loop {
        let states = States::gather(&mut trace, &window, &operations, most, bytes, &limits)?;
        let fitting = states.steps();
        if let Some(kept) = window.cut_after(fitting) {
            let json = states.json(&about, &kept);
            if json.len() <= bytes {
                break (json, kept);
            }
        }
        if window.first == window.last {
            return Ok(None);
        }
        window = window.narrowed(fitting * 3 / 4);
    };
    let warning = window.falls_short().then(|| {
        format!(
            "only steps {} to {} fit into the page",
            grouped(window.first),
            grouped(window.last)
        )
    });
    Ok(Some((json, warning)))
}

/// A trace that is cut short has none.
fn operations(
    trace: Trace,
    limits: &Limits,
) -> std::result::Result<(Trace, Vec<Operation>), TraceError> {
    if trace.summary().is_err() {
        return Ok((trace, Vec::new()));
    }
    let mut run = Run::from(trace);
    let operations = diff::profile(&mut run, limits)?.operations;
    let Run::Recorded(trace) = run else { unreachable!("it was made from a trace") };
    Ok((*trace, operations))
}

/// What holds of the whole run.
fn about(
    trace: &mut Trace,
    name: &std::path::Path,
    parent: Option<usize>,
    limits: &Limits,
) -> std::result::Result<Value, TraceError> {
    let ended = trace.summary().ok().map(|summary| summary.outcome.clone());
    let line = ended.as_ref().map(|ended| outcome::line(ended, trace.model()));
    let mut json = json!({
        "name": shown(&name.to_string_lossy()),
        "expression": shown(trace.origin().expression.as_deref().unwrap_or("main")),
        "model": trace.model(),
        "steps": trace.steps(),
        "status": ended.as_ref().map_or("cut short", Outcome::status),
        "outcome": shown(&line.unwrap_or("the trace is cut short".into())),
        "parent": parent,
        "forkedAt": trace.origin().branches.last().map(|branch| branch.step),
    });
    if let Some(Outcome::Stuck { .. }) = ended {
        let (end, limits) = (trace.state_at(trace.steps(), limits)?, trace.retracing(limits));
        if let Err(amort_machine::cek::Halt::Stuck(stuck)) = end.clone().step(&limits) {
            json["atFault"] = json!(stuck.cell());
            if trace.steps() <= EXPLAINED_STEPS {
                let account = end.explain(&stuck, &trace.state_at(0, &limits)?, &limits);
                let account = account.render(end.program().sources(), &Style::default());
                json["account"] = json!(clipped(&account, LONGEST_ACCOUNT));
            }
        }
    }
    Ok(json)
}

/// Users' text, on one line and not too long.
fn shown(text: &str) -> String {
    printable(&clipped(text, LONGEST_TEXT)).into_owned()
}
