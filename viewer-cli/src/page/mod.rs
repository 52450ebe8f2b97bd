//! `--html`: verdicts and findings as one page, with no script and nothing to load.

mod allowance;
mod entry;
mod html;
mod plot;
mod section;
mod source;
mod tree;

use std::path::Path;

pub use entry::Entry;
pub use plot::{Curve, Pen, Plot};
pub use section::{Row, Section, Tone};

use crate::render::command::{arguments, shell_line};
use crate::saving;
use crate::status::Result;
use html::{ByteBudget, element, paragraph, prose, text};

/// The bytes for each kind of part. With the style and the header they stay under 1 MB.
const SECTION_BYTES: usize = 280_000;
const ROW_BYTES: usize = 120_000;
const PLOT_BYTES: usize = 120_000;
const ENTRY_BYTES: usize = 600_000;
const NOTE_BYTES: usize = 20_000;

/// A browser then loads and runs nothing, whatever the page holds.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; img-src data:";

const GLOSSARY: [(&str, &str); 5] = [
    (
        "Cost",
        "counts function calls, and the first force of each lazy value. amort runs the source in \
         its own interpreter, so the counts are exact, and the same on any computer.",
    ),
    (
        "A usage",
        "is a list of operations. Each takes earlier versions of the structure, and may make a new \
         one. amort searches for the usages that cost most.",
    ),
    (
        "In sequence,",
        "each version is changed only once. With reuse, an old version may be used again, as a \
         persistent structure allows.",
    ),
    (
        "An amortised bound",
        "limits the total cost of a usage, so cheap operations can pay for an expensive one. A \
         worst-case bound limits every single operation.",
    ),
    (
        "This is a test.",
        "Every usage shown was really run, but a growth such as O(n) is read from a finite range of \
         sizes, and a bound that holds here is not proved.",
    ),
];

/// All text is plain, with code between backticks where it is a sentence.
pub struct Page<'a> {
    /// What was checked.
    pub subject: String,
    /// The result in one sentence.
    pub headline: String,
    pub notes: Vec<String>,
    pub sections: Vec<Section>,
    pub entries: Vec<Entry<'a>>,
}

impl Page<'_> {
    pub fn save(&self, path: &Path) -> Result<()> {
        saving::save(path, |out| out.write_all(self.html().as_bytes()))
    }

    fn html(&self) -> String {
        let share = ENTRY_BYTES / self.entries.len().max(1);
        let entries = self.entries.iter().enumerate().map(|(at, entry)| entry.html(at, share));
        let entries = ByteBudget(ENTRY_BYTES).fit(entries);
        let mut budgets = (ByteBudget(ROW_BYTES), ByteBudget(PLOT_BYTES));
        let sections = self.sections.iter().map(|it| it.html(&mut budgets, entries.kept));
        let sections = ByteBudget(SECTION_BYTES).fit(sections);
        let notes = ByteBudget(NOTE_BYTES).fit(self.notes.iter().map(|it| paragraph("faint", it)));

        let header = [
            element("p", "subject", &text(&self.subject)),
            element("h1", "", &prose(&self.headline)),
            paragraph(
                "faint",
                "amort ran this code on many usages, looking for the most expensive, and counted \
                 the function calls that they made. “With reuse” means that an old version of the \
                 structure is used again.",
            ),
            notes.omission_note(self.notes.len(), "note"),
            notes.html,
        ];
        let omissions = [
            sections.omission_note(self.sections.len(), "table"),
            entries.omission_note(self.entries.len(), "finding"),
        ];
        format!(
            r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8"/>
<meta http-equiv="Content-Security-Policy" content="{POLICY}"/>
<meta name="viewport" content="width=device-width, initial-scale=1"/>
<link rel="icon" href="data:,"/>
<title>{title}</title>
<style>{style}</style>
</head>
<body>
<header>{header}</header>
<main>{sections}{entries}{omissions}</main>
<footer>{footer}</footer>
</body>
</html>
"#,
            title = text(&self.subject),
            style = concat!(include_str!("theme.css"), include_str!("style.css")),
            header = header.concat(),
            sections = sections.html,
            entries = entries.html,
            omissions = omissions.concat(),
            footer = footer(),
        )
    }
}

fn footer() -> String {
    let terms =
        GLOSSARY.map(|(term, meaning)| element("dt", "", term) + &element("dd", "", meaning));
    let made = format!("Made by amort {} with ", env!("CARGO_PKG_VERSION"));
    let command = element("code", "", &text(&shell_line(arguments())));
    element("dl", "", &terms.concat()) + &element("p", "", &(made + &command))
}
