//! The source, with the next expression and the last one marked.

use std::ops::Range;

use amort_machine::source::{Span as SourceSpan, printable};
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::list::{Action, Entry, Listing};
use super::theme;
use crate::commands::view::viewer::Viewer;
use crate::commands::view::vocabulary::Vocabulary;
use crate::render::state::{place, quote};

/// The pane holds at least so many lines on each side of the marked one.
const NEARBY_LINES: usize = 500;

pub fn listing(viewer: &Viewer, width: usize) -> Listing {
    let (moment, program) = (viewer.session.moment(), viewer.machine().program());
    let (machine, sources) = (&moment.machine, program.sources());
    let term = moment.stuck.as_ref().map_or(machine.source_term(), |stuck| machine.blamed(stuck));
    let (next, at) = (program.span(term), sources.locate(program.span(term)));
    let last = moment.last.map(|(term, _)| program.span(term)).filter(|it| it.file == next.file);
    let (word, sign, colour) = match (&moment.stuck, machine.result()) {
        (Some(stuck), _) if stuck.is_unsupported() => ("unsupported", "!", theme::FAULT),
        (Some(_), _) => ("stuck", "!", theme::FAULT),
        (_, Some(_)) => ("result", "▶", theme::CREDIT),
        _ => ("next", "▶", theme::CHANGED),
    };

    let text = sources.files().nth(next.file.index()).map_or("", |(_, file)| &file.text);
    let first = (at.line / NEARBY_LINES).saturating_sub(1) * NEARBY_LINES;
    let digits =
        (first + text.lines().skip(first).take(3 * NEARBY_LINES).count()).to_string().len();
    // Every line slides left if the expression would start out of sight.
    let room = width.saturating_sub(digits + 3).max(1);
    let hidden = if at.column + 8 > room { at.column.saturating_sub(room / 2 + 1) } else { 0 };
    let file = if next.file.index() == 0 { String::new() } else { format!("{}:", at.file) };

    let lines = text.split_inclusive('\n').scan(0, |offset, line| {
        Some((std::mem::replace(offset, *offset + line.len()), line.trim_end_matches('\n')))
    });
    let vocabulary = Vocabulary::of(program.language());
    let comments = (vocabulary.comments)(text);
    let entry = |((offset, line), number): ((usize, &str), usize)| {
        let within = |span: SourceSpan| {
            let start = (span.start as usize).checked_sub(offset).filter(|&at| at <= line.len())?;
            Some(start..(span.end as usize).saturating_sub(offset))
        };
        let (next, last) = (within(next), last.and_then(within));
        let gutter = match (&next, &last) {
            (Some(_), _) => Span::styled(sign, colour),
            (_, Some(_)) => Span::raw("·"),
            _ => Span::raw(" "),
        };
        let marks = [(last, Style::new().underlined()), (next, colour.reversed())];
        let mut spans = vec![gutter, Span::styled(format!("{number:>digits$}  "), theme::FAINT)];
        let is_comment = |at: usize| {
            let next = comments.partition_point(|comment| comment.end <= offset + at);
            comments.get(next).is_some_and(|comment| comment.start <= offset + at)
        };
        spans.extend(highlight(line, hidden..hidden + room + 1, &marks, vocabulary, is_comment));
        let target = format!("line {file}{number}");
        let action = Some(Action::Command(format!("to {target}")));
        Entry { text: Line::from(spans), action, target: Some(target), ..Entry::default() }
    };
    Listing {
        title: format!("{}  {word}: {}", place(program, term), quote(program, term, width)),
        entries: lines.zip(1..).skip(first).take(3 * NEARBY_LINES).map(entry).collect(),
        anchor: Some(at.line.saturating_sub(first + 1)),
    }
}

/// Some characters of a line. The marks are ranges of its bytes.
fn highlight(
    line: &str,
    shown: Range<usize>,
    marks: &[(Option<Range<usize>>, Style)],
    vocabulary: &Vocabulary,
    is_comment: impl Fn(usize) -> bool,
) -> Vec<Span<'static>> {
    let is_in_word = |c: char| c.is_alphanumeric() || c == '_' || c == '\'';
    let (mut spans, mut word): (Vec<Span>, _) = (Vec::new(), (0, theme::PLAIN));
    for (at, character) in line.char_indices().take(shown.end).skip(shown.start) {
        if at >= word.0 {
            let text = line[at..].split(|c| !is_in_word(c)).next().unwrap_or_default();
            word = (at + text.len(), style_of(text, vocabulary));
        }
        let marked =
            marks.iter().filter(|(range, _)| range.as_ref().is_some_and(|it| it.contains(&at)));
        let style = if is_comment(at) { theme::FAINT } else { word.1 };
        let style = marked.fold(style, |style, (_, mark)| style.patch(*mark));
        let text = if character == '\t' { "  ".into() } else { character.to_string() };
        match spans.last_mut().filter(|span| span.style == style) {
            Some(span) => span.content.to_mut().push_str(&printable(&text)),
            None => spans.push(Span::styled(printable(&text).into_owned(), style)),
        }
    }
    spans
}

fn style_of(word: &str, vocabulary: &Vocabulary) -> Style {
    match word {
        _ if vocabulary.keywords.contains(&word) => theme::KEYWORD,
        _ if vocabulary.thunk_words.contains(&word) => theme::THUNK,
        _ if vocabulary.credit_words.contains(&word) => theme::CREDIT,
        _ => theme::PLAIN,
    }
}
