//! The source around the blamed lines, with each line's part of the total.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use amort_machine::Cost;
use amort_machine::source::{FileId, Span};

use super::html::{code, element, paragraph, prose, text};
use crate::finding::Finding;
use crate::render::{counted, grouped};

/// The most lines that are chosen, and the lines of context around each.
const MOST_LINES: usize = 24;
const CONTEXT: usize = 2;
/// The characters that are shown of a line.
const WIDTH: usize = 160;

/// `marks` are highlighted and labelled.
pub fn html(finding: &Finding, marks: &[(Span, String)]) -> String {
    let (sources, profile) = (finding.question.program.sources(), &finding.cause.profile);
    let line = |span: Span| (span.file.index(), sources.locate(span).line);
    let mut amounts = BTreeMap::<(usize, usize), Cost>::new();
    for share in &profile.shares {
        *amounts.entry(line(share.place.span)).or_default() += share.amount;
    }
    let marked = marks.iter().map(|(span, _)| *span);
    let others = profile.path.iter().chain(profile.shares.iter().map(|share| &share.place));
    let others = others.map(|place| place.span).filter(|it| sources.file(it.file).is_users());
    let (mut files, mut wanted) = (Vec::new(), BTreeSet::new());
    for span in marked.chain(others) {
        if wanted.len() < MOST_LINES && wanted.insert(line(span)) && !files.contains(&span.file) {
            files.push(span.file);
        }
    }
    let listing = Listing { finding, marks, amounts: &amounts, wanted: &wanted };
    let tables: String = files.into_iter().map(|file| listing.table(file)).collect();
    let hidden = amounts.iter().filter(|(line, _)| !wanted.contains(line));
    let rest = match hidden.map(|(_, amount)| amount).sum::<Cost>() {
        0 => String::new(),
        rest => format!(" Lines that are not shown have {}.", counted(rest, finding.unit())),
    };
    let key = format!(
        "The first column counts each line's {}s, with those of the standard library that it calls.{rest}",
        finding.unit()
    );
    if tables.is_empty() { tables } else { tables + &paragraph("faint small", &key) }
}

/// Lines are known by the position of their file, and their number.
struct Listing<'a> {
    finding: &'a Finding<'a>,
    marks: &'a [(Span, String)],
    amounts: &'a BTreeMap<(usize, usize), Cost>,
    wanted: &'a BTreeSet<(usize, usize)>,
}

impl Listing<'_> {
    fn table(&self, id: FileId) -> String {
        let file = self.finding.question.program.sources().file(id);
        let is_near = |number: usize| {
            let near =
                (id.index(), number.saturating_sub(CONTEXT))..=(id.index(), number + CONTEXT);
            self.wanted.range(near).next().is_some()
        };
        let (mut rows, mut start, mut previous) = (String::new(), 0, None);
        for (number, line) in (1..).zip(file.text.split_inclusive('\n')) {
            // One line alone is not worth a gap.
            if is_near(number) || number > 1 && is_near(number - 1) && is_near(number + 1) {
                if previous.replace(number).is_some_and(|previous| previous + 1 < number) {
                    rows += "<tr><td></td><th>⋮</th><td></td></tr>";
                }
                rows += &self.row(id, number, line.trim_end(), start);
            }
            start += line.len();
        }
        let table = element("caption", "", &text(&file.name)) + &element("tbody", "", &rows);
        element("div", "frame", &element("table", "source", &table))
    }

    /// The line begins at the byte `start` of its file.
    fn row(&self, id: FileId, number: usize, line: &str, start: usize) -> String {
        let amount =
            self.amounts.get(&(id.index(), number)).map_or("<td></td>".into(), |&amount| {
                let share = 100 * amount / self.finding.cause.profile.total.max(1);
                format!(r#"<td style="--share:{share}%">{}</td>"#, grouped(amount))
            });
        let (mut ranges, mut labels) = (Vec::new(), String::new());
        for (span, label) in self.marks.iter().filter(|(span, _)| span.file == id) {
            if let Some(from) =
                (span.start as usize).checked_sub(start).filter(|&it| it < line.len())
            {
                ranges.push(from..(span.end as usize - start).min(line.len()));
                let column = line[..from].chars().count().min(WIDTH / 2);
                let label =
                    format!(r#"<p class="label" style="--column:{column}">↑ {}</p>"#, prose(label));
                labels += &format!("<tr><td></td><th></th><td>{label}</td></tr>");
            }
        }
        let line = highlighted(line, &ranges);
        format!("<tr>{amount}<th>{number}</th><td>{line}</td></tr>{labels}\n")
    }
}

/// A long line is cut around its first range.
fn highlighted(line: &str, ranges: &[Range<usize>]) -> String {
    let first = ranges.first().map_or(0, |range| line[..range.start].chars().count());
    let skipped = if first > WIDTH / 2 && line.len() > WIDTH { first - WIDTH / 4 } else { 0 };
    let shown: Vec<_> = line.char_indices().skip(skipped).take(WIDTH).collect();
    let is_marked = |at: usize| ranges.iter().any(|range| range.contains(&at));
    let pieces = shown.chunk_by(|a, b| is_marked(a.0) == is_marked(b.0)).map(|piece| {
        let html = code(&piece.iter().map(|(_, character)| character).collect::<String>());
        if is_marked(piece[0].0) { element("mark", "", &html) } else { html }
    });
    let cut = |is_cut: bool| if is_cut { "…" } else { "" };
    let (before, after) = (cut(skipped > 0), cut(line.chars().nth(skipped + WIDTH).is_some()));
    format!("{before}{}{after}", pieces.collect::<String>())
}
