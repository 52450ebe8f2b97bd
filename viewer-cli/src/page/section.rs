//! The table of verdicts on one module or file, and its plots.

use super::html::{ByteBudget, details, element, heading, paragraph, prose, text};
use super::plot::Plot;
use crate::render::counted;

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
    /// A position in [`Page::entries`](super::Page::entries).
    pub entry: Option<usize>,
}

#[derive(Clone, Copy)]
pub enum Tone {
    Good,
    Bad,
    Warning,
    Neutral,
}

impl Section {
    /// Only the first `entries` entries are on the page.
    pub(super) fn html(
        &self,
        (row_budget, plot_budget): &mut (ByteBudget, ByteBudget),
        entries: usize,
    ) -> String {
        let mut html = element("h2", "", &text(&self.title));
        if !self.rows.is_empty() {
            let heads = self.columns.iter().chain(&["verdict"]).map(|it| element("th", "", it));
            let head = element("thead", "", &element("tr", "", &heads.collect::<String>()));
            let rows = row_budget.fit(self.rows.iter().map(|row| row.html(self.columns, entries)));
            html += &element("table", "verdicts", &(head + &element("tbody", "", &rows.html)));
            html += &rows.omission_note(self.rows.len(), "row");
        }
        if !self.skipped.is_empty() {
            let all = self.skipped.len();
            let items = row_budget.fit(self.skipped.iter().map(|it| element("li", "", &prose(it))));
            let list = element("ul", "", &items.html) + &items.omission_note(all, "function");
            html += &details(&format!("Not checked: {}", counted(all as u64, "function")), &list);
        }
        if !self.plots.is_empty() {
            let plots = plot_budget.fit(Plot::growths(&self.plots));
            html += &heading("How the cost grows");
            html += &paragraph("faint", self.caption);
            html += &element("div", "plots", &plots.html);
            html += &plots.omission_note(self.plots.len(), "plot");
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
