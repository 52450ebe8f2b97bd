//! The few pieces of HTML that the page is made of. All that a user wrote goes through [`text`],
//! [`prose`] or [`preformatted`].

use amort_machine::source::escape_xml;

use crate::render::{clipped, counted};

/// The most characters that are shown of a name or a sentence.
const LONGEST_TEXT: usize = 600;

/// One line, for an element or an attribute.
pub fn text(line: &str) -> String {
    escape_xml(&clipped(line, LONGEST_TEXT))
}

/// A sentence, with code between backticks.
pub fn prose(sentence: &str) -> String {
    let sentence = clipped(sentence, LONGEST_TEXT);
    let parts = sentence.split('`').enumerate();
    parts
        .map(|(at, it)| if at % 2 == 1 { element("code", "", &text(it)) } else { text(it) })
        .collect()
}

pub fn heading(words: &str) -> String {
    element("h3", "", &prose(words))
}

pub fn paragraph(class: &str, sentence: &str) -> String {
    element("p", class, &prose(sentence))
}

/// A piece of a line of source, with its tabs.
pub fn code(line: &str) -> String {
    line.split('\t').map(escape_xml).collect::<Vec<_>>().join("\t")
}

/// Any number of lines, with nothing left out.
pub fn preformatted(lines: &str) -> String {
    element("pre", "frame", &lines.lines().map(code).collect::<Vec<_>>().join("\n"))
}

/// `inner` is HTML, and `class` may be empty.
pub fn element(tag: &str, class: &str, inner: &str) -> String {
    match class {
        "" => format!("<{tag}>{inner}</{tag}>"),
        _ => format!(r#"<{tag} class="{class}">{inner}</{tag}>"#),
    }
}

/// A part that is collapsed at first.
pub fn details(summary: &str, inner: &str) -> String {
    element("details", "", &(element("summary", "", &prose(summary)) + inner))
}

/// The bytes that one kind of part may still take.
pub struct ByteBudget(pub usize);

/// The parts that fitted into a budget, and how many they are.
pub struct Fitted {
    pub html: String,
    pub kept: usize,
}

impl ByteBudget {
    /// Takes parts for as long as they fit.
    pub fn fit(&mut self, parts: impl Iterator<Item = String>) -> Fitted {
        let mut fitted = Fitted { html: String::new(), kept: 0 };
        for part in parts {
            let Some(left) = self.0.checked_sub(part.len()) else { break };
            self.0 = left;
            fitted.html += &part;
            fitted.kept += 1;
        }
        fitted
    }
}

impl Fitted {
    /// Says how many of `all` parts are missing, if any are.
    pub fn omission_note(&self, all: usize, noun: &str) -> String {
        if self.kept == all {
            return String::new();
        }
        let missing = counted((all - self.kept) as u64, noun);
        paragraph("faint", &format!("Left out to keep this page small: {missing}."))
    }
}
