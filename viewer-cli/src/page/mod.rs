//! `--html`: verdicts and findings as one page, with no script and nothing to load.

mod allowance;
mod entry;
mod html;
mod plot;
mod source;
mod tree;

use std::path::Path;

pub use entry::Entry;
pub use plot::{Curve, Pen, Plot};

use crate::render::counted;
use crate::saving;
use crate::status::Result;
use html::{Room, details, element, heading, paragraph, prose, text};

/// The bytes for each kind of part. With the style and the header they stay under 1 MB.
const FOR_SECTIONS: usize = 280_000;
const FOR_ROWS: usize = 120_000;
const FOR_PLOTS: usize = 120_000;
const FOR_ENTRIES: usize = 600_000;
const FOR_NOTES: usize = 20_000;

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

/// The verdicts on one module or file.
pub struct Section {
    pub title: String,
    /// The heads of the columns before the verdict's.
    pub columns: &'static [&'static str],
    pub rows: Vec<Row>,
    /// What was not checked, and why.
    pub skipped: Vec<String>,
    /// What the plots show.
    pub caption: &'static str,
    pub plots: Vec<Plot>,
}

pub struct Row {
    /// A name, and then one for each further column.
    pub cells: Vec<String>,
    /// The positions of the cells that show what is wrong.
    pub offending: Vec<usize>,
    pub verdict: String,
    pub tone: Tone,
    /// A position in [`Page::entries`].
    pub entry: Option<usize>,
}

#[derive(Clone, Copy)]
pub enum Tone {
    Good,
    Bad,
    Warning,
    Neutral,
}

impl Page<'_> {
    pub fn save(&self, path: &Path) -> Result<()> {
        saving::save(path, |out| out.write_all(self.html().as_bytes()))
    }

    fn html(&self) -> String {
        let share = FOR_ENTRIES / self.entries.len().max(1);
        let entries = self.entries.iter().enumerate().map(|(at, entry)| entry.html(at, share));
        let entries = Room(FOR_ENTRIES).fit(entries);
        let mut rooms = (Room(FOR_ROWS), Room(FOR_PLOTS));
        let sections = self.sections.iter().map(|it| it.html(&mut rooms, entries.kept));
        let sections = Room(FOR_SECTIONS).fit(sections);
        let notes = Room(FOR_NOTES).fit(self.notes.iter().map(|it| paragraph("faint", it)));

        let header = [
            element("p", "subject", &text(&self.subject)),
            element("h1", "", &prose(&self.headline)),
            paragraph(
                "faint",
                "amort ran this code on many usages, looking for the most expensive, and counted \
                 the function calls that they made. “With reuse” means that an old version of the \
                 structure is used again.",
            ),
            notes.apology(self.notes.len(), "note"),
            notes.html,
        ];
        let apologies = [
            sections.apology(self.sections.len(), "table"),
            entries.apology(self.entries.len(), "finding"),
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
<main>{sections}{entries}{apologies}</main>
<footer>{footer}</footer>
</body>
</html>
"#,
            title = text(&self.subject),
            style = include_str!("style.css"),
            header = header.concat(),
            sections = sections.html,
            entries = entries.html,
            apologies = apologies.concat(),
            footer = footer(),
        )
    }
}

impl Section {
    /// Only the first `entries` entries are on the page.
    fn html(&self, (for_rows, for_plots): &mut (Room, Room), entries: usize) -> String {
        let mut html = element("h2", "", &text(&self.title));
        if !self.rows.is_empty() {
            let heads = self.columns.iter().chain(&["verdict"]).map(|it| element("th", "", it));
            let head = element("thead", "", &element("tr", "", &heads.collect::<String>()));
            let rows = for_rows.fit(self.rows.iter().map(|row| row.html(self.columns, entries)));
            html += &element("table", "verdicts", &(head + &element("tbody", "", &rows.html)));
            html += &rows.apology(self.rows.len(), "row");
        }
        if !self.skipped.is_empty() {
            let all = self.skipped.len();
            let items = for_rows.fit(self.skipped.iter().map(|it| element("li", "", &prose(it))));
            let list = element("ul", "", &items.html) + &items.apology(all, "function");
            html += &details(&format!("Not checked: {}", counted(all as u64, "function")), &list);
        }
        if !self.plots.is_empty() {
            let plots = for_plots.fit(Plot::growths(&self.plots));
            html += &heading("How the cost grows");
            html += &paragraph("faint", self.caption);
            html += &element("div", "plots", &plots.html);
            html += &plots.apology(self.plots.len(), "plot");
        }
        element("section", "", &html) + "\n"
    }
}

impl Row {
    fn html(&self, columns: &[&str], entries: usize) -> String {
        let cells = self.cells.iter().zip(columns).enumerate().map(|(at, (cell, column))| {
            let class = if self.offending.contains(&at) { r#" class="offending""# } else { "" };
            match at {
                0 => format!(r#"<th scope="row">{}</th>"#, text(cell)),
                _ => format!(r#"<td data-label="{column}"{class}>{}</td>"#, prose(cell)),
            }
        });
        let class = match self.tone {
            Tone::Good => "verdict good",
            Tone::Bad => "verdict bad",
            Tone::Warning => "verdict warning",
            Tone::Neutral => "verdict neutral",
        };
        let word = text(&self.verdict);
        let verdict = match self.entry.filter(|&entry| entry < entries) {
            Some(entry) => format!(r##"<a class="{class}" href="#finding-{entry}">{word}</a>"##),
            None => element("span", class, &word),
        };
        element("tr", "", &(cells.collect::<String>() + &element("td", "", &verdict))) + "\n"
    }
}

fn footer() -> String {
    let terms =
        GLOSSARY.map(|(term, meaning)| element("dt", "", term) + &element("dd", "", meaning));
    let made = format!("Made by amort {} with ", env!("CARGO_PKG_VERSION"));
    let command = element("code", "", &text(&command_line()));
    element("dl", "", &terms.concat()) + &element("p", "", &(made + &command))
}

/// This command, as a shell would take it.
fn command_line() -> String {
    let is_plain = |it: char| it.is_alphanumeric() || "-_./=,:+@%".contains(it);
    let words = std::env::args_os().skip(1).map(|word| match word.to_string_lossy() {
        word if !word.is_empty() && word.chars().all(is_plain) => format!(" {word}"),
        word => format!(" '{}'", word.replace('\'', r"'\''")),
    });
    format!("amort{}", words.collect::<String>())
}
