//! Standard output and standard error.

use std::io::{self, IsTerminal, Write};

use amort_machine::source::{Diagnostic, Sources, Style, printable};
use anstyle::AnsiColor;
use serde_json::{Value, json};

use crate::status::{Failure, Result, Status};

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum ColourChoice {
    /// On a terminal, unless NO_COLOR is set
    Auto,
    Always,
    Never,
}

pub struct Output {
    pub json: bool,
    /// Whether standard output takes colour.
    pub colour: bool,
    error_colour: bool,
}

impl Output {
    pub fn new(json: bool, choice: ColourChoice) -> Output {
        let is_refused = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty())
            || std::env::var_os("TERM").is_some_and(|terminal| terminal == "dumb");
        let decide = |is_terminal: bool| match choice {
            ColourChoice::Auto => is_terminal && !is_refused,
            ColourChoice::Always => true,
            ColourChoice::Never => false,
        };
        let colour = !json && decide(io::stdout().is_terminal());
        Output { json, colour, error_colour: decide(io::stderr().is_terminal()) }
    }

    /// Prints a result in the form that was asked for. The text must be safe for a terminal.
    pub fn result(
        &self,
        json: impl FnOnce() -> Value,
        text: impl FnOnce() -> String,
    ) -> Result<()> {
        self.line(&if self.json { terminal_safe(&json()) } else { text() })
    }

    /// Prints text that is safe for a terminal, and ends its last line.
    pub fn line(&self, text: &str) -> Result<()> {
        self.stream(|out| writeln!(out, "{}", text.trim_end_matches('\n')))
    }

    /// Writes to standard output. A closed pipe is no error.
    pub fn stream(&self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        let mut out = io::BufWriter::new(io::stdout().lock());
        match write(&mut out).and_then(|()| out.flush()) {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                Err(Failure::cannot("write to", "standard output".as_ref(), error))
            }
            _ => Ok(()),
        }
    }

    /// Colours a word of a result by what it means.
    pub fn paint(&self, status: Status, text: &str) -> String {
        let colour = match status {
            Status::Success => AnsiColor::Green,
            Status::Limit => AnsiColor::Yellow,
            Status::Finding | Status::BadInput => AnsiColor::Red,
        };
        bold(self.colour, colour, text)
    }

    /// Makes a heading stand out.
    pub fn emphasise(&self, text: &str) -> String {
        let style = if self.colour { anstyle::Style::new().bold() } else { anstyle::Style::new() };
        format!("{style}{text}{style:#}")
    }

    /// How to render a diagnostic on standard output.
    pub fn style(&self, folder: &str) -> Style {
        Style { colour: self.colour, folder: folder.to_owned() }
    }

    pub fn warn(&self, message: &str) {
        let word = bold(self.error_colour, AnsiColor::Yellow, "warning");
        to_stderr(&format!("{word}: {}", printable(message)));
    }

    /// Renders a warning about a place in the sources, for [`aside`](Self::aside).
    pub fn diagnostic(&self, warning: &Diagnostic, sources: &Sources, folder: &str) -> String {
        warning.render(sources, &Style { colour: self.error_colour, folder: folder.to_owned() })
    }

    /// Prints text that is safe for a terminal on standard error.
    pub fn aside(&self, text: &str) {
        to_stderr(text);
    }

    /// Prints an error as the result. It goes to standard error too, so a failure here loses nothing.
    pub fn error_as_json(&self, message: &str) {
        let _ = self.line(&terminal_safe(&json!({ "error": message })));
    }

    /// Reports a failure on standard error only, beside a result.
    pub fn fail_aside(&self, failure: &Failure) -> Status {
        Output { json: false, ..*self }.fail(failure)
    }

    /// A failure as it is printed.
    pub fn render(failure: &Failure, colour: bool) -> String {
        match failure {
            Failure::Source(error, folder) => {
                error.render(&Style { colour, folder: folder.clone() })
            }
            Failure::Other(_, message) => {
                format!("{}: {}", bold(colour, AnsiColor::Red, "error"), printable(message))
            }
        }
    }

    /// Reports a failure on standard error, and with `--json` also as the result.
    pub fn fail(&self, failure: &Failure) -> Status {
        let render = |colour| Output::render(failure, colour);
        to_stderr(&render(self.error_colour));
        if self.json {
            self.error_as_json(&render(false));
        }
        match failure {
            Failure::Source(..) => Status::BadInput,
            Failure::Other(status, _) => *status,
        }
    }
}

fn bold(is_coloured: bool, colour: AnsiColor, text: &str) -> String {
    let style = if is_coloured { colour.on_default().bold() } else { anstyle::Style::new() };
    format!("{style}{text}{style:#}")
}

fn to_stderr(text: &str) {
    // There is nowhere left to report a failure of this.
    let _ = writeln!(io::stderr(), "{}", text.trim_end_matches('\n'));
}

/// JSON that also escapes the control characters that the standard lets through.
pub fn terminal_safe(json: &Value) -> String {
    let mut safe = String::new();
    for character in json.to_string().chars() {
        let mut buffer = [0; 4];
        let text = &*character.encode_utf8(&mut buffer);
        if printable(text) == text {
            safe.push(character);
        } else {
            let units = character.encode_utf16(&mut [0; 2]).to_vec();
            safe.extend(units.iter().map(|unit| format!("\\u{unit:04x}")));
        }
    }
    safe
}
