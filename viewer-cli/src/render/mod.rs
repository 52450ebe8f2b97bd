//! Results as text and as JSON.

pub mod command;
pub mod document;
pub mod heap;
pub mod junit;
pub mod outcome;
pub mod state;
pub mod tree;

use unicode_width::UnicodeWidthStr;

/// Writes a number with commas between its thousands.
pub fn grouped(number: impl Into<i128>) -> String {
    let number: i128 = number.into();
    let digits = number.unsigned_abs().to_string();
    let mut text = String::from(if number < 0 { "-" } else { "" });
    for (position, digit) in digits.chars().enumerate() {
        if position > 0 && (digits.len() - position).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// `3 → 5 (+2)`, or one figure if they are equal or the other is missing.
pub fn changed(old: Option<i128>, new: Option<i128>) -> String {
    match (old, new) {
        (Some(old), Some(new)) if old != new => {
            let sign = if new > old { "+" } else { "" };
            format!("{} → {} ({sign}{})", grouped(old), grouped(new), grouped(new - old))
        }
        _ => grouped(old.or(new).unwrap_or_default()),
    }
}

/// The first so many characters, and `…` if there are more.
pub fn clipped(text: &str, most: usize) -> String {
    match text.char_indices().nth(most) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

/// `1 step`, `2 steps`.
pub fn counted(number: impl Into<i128>, noun: &str) -> String {
    let number: i128 = number.into();
    format!("{} {noun}{}", grouped(number), if number == 1 { "" } else { "s" })
}

/// "a, b and c".
pub fn listed(mut items: Vec<String>) -> String {
    match items.pop() {
        Some(last) if !items.is_empty() => format!("{} and {last}", items.join(", ")),
        last => last.unwrap_or_default(),
    }
}

/// Lines up rows of plain text. `alignment` has an `l` or `r` for each column.
pub fn table<Row: AsRef<[String]>>(alignment: &str, rows: &[Row]) -> String {
    let width = |column: usize| {
        let cells = rows.iter().filter_map(|row| row.as_ref().get(column));
        cells.map(|cell| cell.width()).max().unwrap_or(0)
    };
    let columns: Vec<_> =
        alignment.chars().enumerate().map(|(at, side)| (side, width(at))).collect();
    let line = |row: &Row| {
        let cells = row.as_ref().iter().zip(&columns).map(|(cell, &(side, width))| {
            let padding = " ".repeat(width - cell.width());
            if side == 'r' { format!("{padding}{cell}") } else { format!("{cell}{padding}") }
        });
        cells.collect::<Vec<_>>().join("  ").trim_end().to_owned()
    };
    rows.iter().map(line).collect::<Vec<_>>().join("\n")
}

/// Puts two spaces before each line that is not empty.
pub fn indented(text: &str) -> String {
    let indent = |line: &str| if line.is_empty() { String::new() } else { format!("  {line}") };
    text.lines().map(indent).collect::<Vec<_>>().join("\n")
}
