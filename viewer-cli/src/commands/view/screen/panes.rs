//! What each pane lists.

use amort_machine::cek::FrameKind;
use amort_machine::value::Value;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::list::{Action, Entry, Listing};
use super::{Screen, source, theme};
use crate::commands::view::viewer::{expression, short_outcome};
use crate::render::grouped;
use crate::render::heap::{Key, Kind, Outline, Row};
use crate::render::state::{more, quote, waits_for};

/// About how many rows the heap takes before the user opens more.
const HEAP_ROWS: usize = 60;
const MOST_ROWS: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Pane {
    Heap,
    Variables,
    Stack,
    Branches,
    Source,
}

impl Pane {
    /// In the order that Tab visits them.
    pub const ALL: [Pane; 5] =
        [Pane::Heap, Pane::Variables, Pane::Stack, Pane::Branches, Pane::Source];
}

fn command(text: String) -> Option<Action> {
    Some(Action::Command(text))
}

impl Screen {
    pub(super) fn listing(&self, pane: Pane, width: usize) -> Listing {
        match pane {
            Pane::Source => source::listing(&self.viewer, width),
            Pane::Heap => self.heap(width),
            Pane::Variables => self.variables(),
            Pane::Stack => self.stack(width),
            Pane::Branches => self.branches(),
        }
    }

    fn heap(&self, width: usize) -> Listing {
        let (viewer, variables) = (&self.viewer, self.viewer.session.variables());
        let outline = Outline {
            machine: viewer.machine(),
            last: viewer.state().last,
            at_fault: viewer.cell_at_fault(),
            rows: HEAP_ROWS,
            opened: &self.opened,
        };
        let rows = outline.whole(&variables);
        let newest_named = variables.iter().rev().find_map(|variable| {
            rows.iter().position(|row| row.names.split(' ').any(|name| name == variable.name))
        });
        let anchor = (rows.iter().position(|row| row.is_at_fault))
            .or(rows.iter().rposition(|row| row.change.is_some()))
            .or(newest_named);
        let names = rows.iter().map(|row| row.names.width()).max().unwrap_or(0).min(width / 4);
        let entries = rows.into_iter().map(|row| heap_entry(row, names)).collect();
        Listing { title: "heap".into(), entries, anchor }
    }

    fn variables(&self) -> Listing {
        let (program, variables) =
            (self.viewer.machine().program(), self.viewer.session.variables());
        let newest = &variables[variables.len().saturating_sub(MOST_ROWS)..];
        let entries = newest.iter().map(|variable| {
            let name = Span::styled(variable.name.clone(), theme::NAME);
            let value = Span::raw(format!(" = {}", variable.value.brief(program)));
            Entry {
                text: Line::from(vec![name, value]),
                action: command(format!("print {}", variable.name)),
                target: if let Value::Pointer(cell) = variable.value {
                    Some(cell.to_string())
                } else {
                    None
                },
                ..Entry::default()
            }
        });
        Listing {
            title: "variables".into(),
            entries: entries.collect(),
            anchor: newest.len().checked_sub(1),
        }
    }

    fn stack(&self, width: usize) -> Listing {
        let (machine, program) = (self.viewer.machine(), self.viewer.machine().program());
        let mut spends = 0;
        let frames = machine.source_frames().take(MOST_ROWS).map(|(position, frame)| {
            let (text, thunk) = match frame.kind {
                FrameKind::Call if machine.code().calls_definitions(frame.site) => {
                    (Line::raw(waits_for(machine, &frame)), None)
                }
                FrameKind::Call => (Line::raw(quote(program, frame.site, width)), None),
                FrameKind::Force { thunk, .. } | FrameKind::Lazy { thunk, .. } => {
                    (Line::styled(waits_for(machine, &frame), theme::RUNNING), Some(thunk))
                }
                _ => (Line::styled(waits_for(machine, &frame), theme::CREDIT), None),
            };
            let is_call = !matches!(frame.kind, FrameKind::Spend { .. });
            spends += usize::from(!is_call);
            let calls = position + 1 - spends;
            let line = program.sources().locate(program.span(frame.site)).line;
            let aside = format!("{}:{line}", machine.code().function_name(frame.function));
            // A balance matters more than a place.
            let has_room =
                frame.kind == FrameKind::Call || text.width() + aside.width() + 2 <= width;
            Entry {
                text,
                aside: Line::styled(if has_room { aside } else { String::new() }, theme::FAINT),
                action: command(format!("back out {calls}")).filter(|_| is_call),
                target: thunk.map(|thunk| thunk.to_string()),
            }
        });
        let mut entries: Vec<_> = frames.collect();
        let left_out = more(machine.source_depth() - entries.len(), "frame");
        entries.extend(
            left_out.lines().map(|it| Entry { text: it.to_owned().into(), ..Entry::default() }),
        );
        let title =
            format!("stack, in {}", machine.code().function_name(machine.source_function()));
        Listing { title, entries, anchor: Some(0) }
    }

    fn branches(&self) -> Listing {
        let (session, tree) = (&self.viewer.session, self.viewer.branch_tree());
        let current = session.place().branch;
        let anchor = tree.iter().position(|&(id, _)| id == self.viewer.latest());
        let entries = tree.into_iter().map(|(id, guide)| {
            let branch = session.branch(id);
            let from =
                branch.parent().map_or(String::new(), |it| format!(" at {}", grouped(it.step)));
            let (marker, style) =
                if id == current { ("▶", theme::STRONG) } else { (" ", theme::PLAIN) };
            let tone = branch.summary().map(|summary| crate::status::Status::of(&summary.outcome));
            Entry {
                text: Line::from(vec![
                    Span::raw(marker),
                    Span::styled(guide, theme::FAINT),
                    Span::styled(format!("{id} {}", expression(branch)), style),
                    Span::styled(from, theme::FAINT),
                ]),
                aside: Line::styled(short_outcome(branch), tone.map_or(theme::PLAIN, theme::of)),
                action: command(format!("branch {id}")),
                target: None,
            }
        });
        Listing { title: "branches".into(), entries: entries.collect(), anchor }
    }
}

fn heap_entry(row: Row, names_width: usize) -> Entry {
    let accent = if row.is_at_fault { theme::FAULT } else { theme::CHANGED };
    let style = match row.kind {
        Kind::Data => theme::PLAIN,
        Kind::Lazy => theme::THUNK,
        Kind::Running => theme::RUNNING,
        Kind::Shared => theme::FAINT,
    };
    let style = if row.marker() == " " { style } else { style.bold() };
    let text = Line::from(vec![
        Span::styled(row.marker(), accent),
        Span::styled(fitted(&row.names, names_width) + " ", theme::NAME),
        Span::styled(row.guide, theme::FAINT),
        Span::styled(row.text, style),
    ]);
    let gap = if row.balance.is_empty() { "" } else { " " };
    let change = row.change.map(|change| Span::styled(format!("{gap}◀ {change}"), theme::CHANGED));
    let is_bad = row.is_at_fault || row.balance.starts_with("owes");
    let balance = Span::styled(row.balance, if is_bad { theme::FAULT } else { theme::CREDIT });
    Entry {
        text,
        aside: [balance].into_iter().chain(change).collect(),
        action: row.is_open.map(|is_open| Action::Open(row.key, !is_open)),
        target: if let Key::Cell(cell) = row.key { Some(cell.to_string()) } else { None },
    }
}

/// Text padded or cut to a width.
fn fitted(text: &str, width: usize) -> String {
    let mut fitted: String = text.chars().take(width + 1).collect();
    if fitted.width() > width || fitted.len() < text.len() {
        while fitted.width() >= width && fitted.pop().is_some() {}
        fitted.push('…');
    }
    let padding = width.saturating_sub(fitted.width());
    fitted + &" ".repeat(padding)
}
