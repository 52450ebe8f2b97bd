//! Shows the first point where two runs part.

use amort_machine::Outcome;
use amort_machine::source::{Span, printable};
use amort_tracefmt::diff::{Point, Profile, Site};
use unicode_width::UnicodeWidthStr;

use super::sides::Input;
use crate::render::document::Block;
use crate::render::{clipped, grouped, outcome};

/// The most characters of a line that are shown, and of those before the expression.
const LINE: usize = 72;
const BEFORE: usize = 44;
/// The most callers that are named, besides the outermost.
const CALLERS: usize = 3;

pub fn listing(points: &[Point; 2], inputs: [&Input; 2], runs: [&Profile; 2]) -> Block {
    let mut lines = vec!["first difference".to_owned()];
    for (at, side) in ["old", "new"].into_iter().enumerate() {
        let (point, input) = (&points[at], inputs[at]);
        lines.push(format!("{side}  step {} {}", grouped(point.step), action(point, runs[at])));
        if let Some(site) = point.stack.first() {
            let details = excerpt(input, site.span).into_iter().chain([stack(input, point)]);
            lines.extend(details.map(|line| format!("     {line}")));
        }
    }
    Block::Listing(lines)
}

fn action(point: &Point, run: &Profile) -> String {
    match (&point.action, &run.outcome) {
        (Some(action), _) => clipped(action, 200),
        _ if !point.is_end => "(its state is larger than --max-memory)".to_owned(),
        (_, Outcome::Done { .. }) => {
            format!("ends the run with {}", outcome::line(&run.outcome, run.model))
        }
        (_, ended) => format!("is the last, {}", clipped(&outcome::line(ended, run.model), 200)),
    }
}

/// The line on which a span starts, and marks under the span.
fn excerpt(input: &Input, span: Span) -> [String; 2] {
    let sources = input.run.code().program().sources();
    let text = sources.file(span.file).text.split_at_checked(span.start as usize);
    let (before, rest) = text.unwrap_or_default();
    let before = before.rsplit('\n').next().unwrap_or_default().trim_start();
    let before = match before.char_indices().nth_back(BEFORE) {
        Some((start, _)) => format!("…{}", &before[start..]),
        None => before.to_owned(),
    };
    let room = LINE - before.chars().count();
    let shown = |text: &str| {
        let line = clipped(text.lines().next().unwrap_or_default().trim_end(), room);
        printable(&line.replace('\t', " ")).into_owned()
    };
    let before = printable(&before.replace('\t', " ")).into_owned();
    let marks = "^".repeat(shown(sources.text(span)).width().max(1));
    [format!("{before}{}", shown(rest)), format!("{}{marks}", " ".repeat(before.width()))]
}

/// `in f (file:3:7) ← g (9:2) ← main (20:3)`. A file is named when it changes.
fn stack(input: &Input, point: &Point) -> String {
    let sources = input.run.code().program().sources();
    let inner = &point.stack[..point.stack.len().min(1 + CALLERS)];
    let outermost = point.stack[inner.len()..].last();
    let mut file = None;
    let mut name = |Site { function, span, .. }: &Site| {
        let (function, place) = (clipped(function, 40), sources.locate(*span));
        match file.replace(span.file) == Some(span.file) {
            true => format!("{function} ({}:{})", place.line, place.column),
            false => format!("{function} ({})", input.place(*span)),
        }
    };
    let mut calls: Vec<_> = inner.iter().map(&mut name).collect();
    let skipped = (point.stack.len() + point.left_out).saturating_sub(inner.len() + 1);
    calls.extend((skipped > 0).then(|| format!("{} more", grouped(skipped as u64))));
    calls.extend(outermost.map(name));
    format!("in {}", calls.join(" ← "))
}
