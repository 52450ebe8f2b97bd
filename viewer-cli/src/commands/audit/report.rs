//! An audit for a terminal, or as Markdown.

use amort_machine::audit::{Report, Verdict};
use amort_machine::source::Style;

use super::words::{self, COLUMNS, DISCLAIMER};
use super::{Audited, FailedBound};
use crate::finding::listing;
use crate::render::document::{Block, Document, Phrase};

/// `written` has a sentence for each file that was written.
pub fn document(audited: &Audited, written: &[String]) -> Document {
    let mut blocks: Vec<_> = audited.reports.iter().flat_map(|it| module(audited, it)).collect();
    for failed in &audited.failed_bounds {
        blocks.push(Block::Heading(Phrase::prose(&failed.title(audited))));
        blocks.push(Block::Lines(
            audited.summary(failed).iter().map(|it| Phrase::prose(it)).collect(),
        ));
        let rows = failed.costs().map(|row| Vec::from_iter(row.into_iter().map(Phrase::own)));
        blocks.push(Block::Table(format!("l{}", "r".repeat(rows[0].len() - 1)), rows.into()));
        blocks.push(Block::Listing(details(audited, failed).lines().map(String::from).collect()));
    }
    blocks.extend(audited.operations().next().map(|_| Block::Paragraph(Phrase::own(DISCLAIMER))));
    if !written.is_empty() {
        blocks.push(Block::Lines(written.iter().map(|it| Phrase::prose(it)).collect()));
    }
    Document { status: audited.status(), headline: Phrase::own(audited.headline()), blocks }
}

/// The usage, and where its cost goes.
pub fn details(audited: &Audited, failed: &FailedBound) -> String {
    let style = Style { colour: false, folder: audited.source.folder.clone() };
    let cause = failed.cause.as_ref().map(|it| format!("\n\n{}", it.text(&style)));
    listing(&failed.finding.claim, &failed.finding.usage) + &cause.unwrap_or_default()
}

fn module(audited: &Audited, report: &Report) -> Vec<Block> {
    let heads = COLUMNS.iter().chain(&["verdict"]).map(|head| Phrase::own(*head));
    let rows = report.operations.iter().map(|operation| {
        let cells = words::cells(operation).into_iter().enumerate();
        let cells =
            cells.map(|(at, cell)| if at < 2 { Phrase::quoting(&cell) } else { Phrase::own(cell) });
        let verdict = match operation.verdict {
            Verdict::Undocumented => Phrase::own(operation.verdict.to_string()),
            verdict => Phrase::painted(audited.status_of(operation), verdict.to_string()),
        };
        cells.chain([verdict]).collect()
    });
    let mut blocks = vec![Block::Heading(Phrase::quoting(&report.name))];
    if !report.operations.is_empty() {
        blocks.push(Block::Table(
            "llllll".into(),
            [heads.collect()].into_iter().chain(rows).collect(),
        ));
    }
    let remarks = [audited.reach(report), report.notes.clone(), words::skipped(report)].concat();
    if !remarks.is_empty() {
        blocks.push(Block::Lines(remarks.iter().map(|it| Phrase::prose(it)).collect()));
    }
    blocks
}
