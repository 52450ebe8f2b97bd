//! The front end for scripts: a command on each line of standard input.

use std::io::{self, BufRead, IsTerminal, Read, Write};

use amort_machine::source::{MAX_SOURCE_BYTES, SourceError};
use serde_json::json;

use super::signals::Interrupt;
use super::viewer::{Reply, Report, Viewer};
use crate::output::Output;
use crate::status::{Failure, Result, Status};

/// A command that fails is reported and the next one is read. The worst failure is the status.
pub fn run(mut viewer: Viewer, interrupt: &Interrupt, output: &Output) -> Result {
    let (mut input, is_typed) = (io::stdin().lock(), io::stdin().is_terminal());
    let mut status = Status::Success;
    if !output.json {
        output.line(&format!("{}\n{}", viewer.overview(), viewer.arrival(None).text))?;
    }
    for number in 1u64.. {
        if is_typed {
            // A prompt that cannot be shown is no reason to stop.
            let _ = write!(io::stderr(), "amort> ");
        }
        let Some(line) = read_line(&mut input, number)? else { break };
        if line.trim().is_empty() || line.trim_start().starts_with("//") {
            continue;
        }
        let reply = interrupt.catching(|| viewer.execute(&line));
        interrupt.lower();
        let report = match reply {
            Ok(Reply::Quit) => break,
            Ok(Reply::Moved(note)) => viewer.arrival(note),
            Ok(Reply::Report(report)) => report,
            Err(failure) => {
                let failure = if is_typed { failure } else { on_line(number, failure) };
                status = status.max(output.fail(&failure));
                continue;
            }
        };
        if !print(&viewer, report, output)? {
            break;
        }
    }
    let is_unsupported = viewer.session.branches().any(|(id, _)| viewer.is_unsupported(id));
    Ok(if is_unsupported { Status::BadInput } else { status })
}

fn read_line(input: &mut impl BufRead, number: u64) -> Result<Option<String>> {
    let unreadable =
        |why| Failure::bad_input(format!("cannot read line {number} of the commands: {why}"));
    let mut bytes = Vec::new();
    match input.take(MAX_SOURCE_BYTES as u64).read_until(b'\n', &mut bytes) {
        Ok(0) => Ok(None),
        Ok(MAX_SOURCE_BYTES) => Err(unreadable("it is too long".to_owned())),
        Ok(_) => Ok(Some(String::from_utf8_lossy(&bytes).trim_start_matches('\u{feff}').into())),
        Err(error) => Err(unreadable(error.to_string())),
    }
}

fn on_line(number: u64, failure: Failure) -> Failure {
    match failure {
        Failure::Other(status, text) => Failure::Other(status, format!("line {number}: {text}")),
        Failure::Source(error, folder) => {
            let diagnostic = error.diagnostic.note(format!("in line {number} of the commands"));
            Failure::Source(SourceError { diagnostic, ..error }, folder)
        }
    }
}

/// Gives `false` if nobody reads any more.
fn print(viewer: &Viewer, report: Report, output: &Output) -> Result<bool> {
    let text = if output.json {
        let (place, machine) = (viewer.session.place(), viewer.machine());
        let mut json = json!({
            "branch": place.branch.number(),
            "step": place.step,
            "cost": machine.cost(),
            "real_cost": machine.real_cost(),
        });
        report.facts.into_iter().for_each(|(key, fact)| json[key] = fact);
        json["text"] = json!(report.text);
        crate::output::terminal_safe(&json)
    } else {
        report.text
    };
    let mut is_read = false;
    output.stream(|out| {
        writeln!(out, "{text}")?;
        out.flush().map(|()| is_read = true)
    })?;
    Ok(is_read)
}
