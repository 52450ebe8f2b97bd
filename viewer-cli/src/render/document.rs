//! A report that can be written for a terminal or as Markdown. Either way users' text stays text.

use amort_machine::source::{escape_xml, printable};

use crate::output::Output;
use crate::render::table;
use crate::status::Status;

pub struct Document {
    pub status: Status,
    pub headline: Phrase,
    pub blocks: Vec<Block>,
}

#[derive(Clone)]
pub enum Block {
    Heading(Phrase),
    Paragraph(Phrase),
    /// Phrases that belong together, each on a line of its own.
    Lines(Vec<Phrase>),
    /// An `l` or `r` for each column, and rows of which the first is the heading.
    Table(String, Vec<Vec<Phrase>>),
    /// Lines that are shown as they are.
    Listing(Vec<String>),
}

/// Words of our own, and between them text that came from the user.
#[derive(Clone, Default)]
pub struct Phrase(Vec<(String, Voice)>);

#[derive(Clone, Copy)]
enum Voice {
    Own,
    Quoted,
    /// Part of a sentence, which may hold some of the user's text.
    Prose,
    /// Code in such a sentence.
    Code,
    /// Our own, in the colour of a status.
    Painted(Status),
}

impl Phrase {
    pub fn own(words: impl Into<String>) -> Phrase {
        Phrase::default().then(words)
    }

    pub fn quoting(text: &str) -> Phrase {
        Phrase::default().quote(text)
    }

    /// A sentence with code between backticks.
    pub fn prose(sentence: &str) -> Phrase {
        let parts = sentence.split('`').map(|part| printable(part).into_owned());
        let is_paired = sentence.matches('`').count().is_multiple_of(2);
        match is_paired {
            true => Phrase(parts.zip([Voice::Prose, Voice::Code].into_iter().cycle()).collect()),
            false => Phrase(vec![(printable(sentence).into_owned(), Voice::Prose)]),
        }
    }

    /// In a table, only for the last column.
    pub fn painted(status: Status, words: String) -> Phrase {
        Phrase(vec![(words, Voice::Painted(status))])
    }

    pub fn then(mut self, words: impl Into<String>) -> Phrase {
        self.0.push((words.into(), Voice::Own));
        self
    }

    /// Adds [prose](Self::prose).
    pub fn say(mut self, words: &str) -> Phrase {
        self.0.extend(Phrase::prose(words).0);
        self
    }

    pub fn quote(mut self, text: &str) -> Phrase {
        self.0.push((printable(text).into_owned(), Voice::Quoted));
        self
    }

    fn text(&self, output: &Output) -> String {
        let parts = self.0.iter().map(|(text, voice)| match voice {
            Voice::Code => format!("`{text}`"),
            Voice::Painted(status) => output.paint(*status, text),
            _ => text.clone(),
        });
        parts.collect()
    }

    fn markdown(&self) -> String {
        let parts = self.0.iter().map(|(text, voice)| match voice {
            Voice::Quoted | Voice::Code if !text.is_empty() => code(text),
            Voice::Prose => escaped(text, "`|\\*_[]~$@#!"),
            _ => text.clone(),
        });
        parts.collect()
    }
}

impl Document {
    pub fn text(&self, output: &Output) -> String {
        let headline = output.paint(self.status, &self.headline.text(output));
        self.join(headline, |block| match block {
            Block::Heading(phrase) => output.emphasise(&phrase.text(output)),
            Block::Paragraph(phrase) => phrase.text(output),
            Block::Lines(lines) => {
                Vec::from_iter(lines.iter().map(|it| it.text(output))).join("\n")
            }
            Block::Table(alignment, rows) => {
                let cells =
                    |row: &Vec<Phrase>| Vec::from_iter(row.iter().map(|it| it.text(output)));
                table(alignment, &rows.iter().map(cells).collect::<Vec<_>>())
            }
            Block::Listing(lines) => listing(lines),
        })
    }

    pub fn markdown(&self) -> String {
        self.join(format!("### {}", self.headline.markdown()), |block| match block {
            Block::Heading(phrase) => format!("#### {}", phrase.markdown()),
            Block::Paragraph(phrase) => phrase.markdown(),
            Block::Lines(lines) => {
                Vec::from_iter(lines.iter().map(|it| format!("- {}", it.markdown()))).join("\n")
            }
            Block::Table(alignment, rows) => {
                let row = |cells: Vec<String>| format!("| {} |", cells.join(" | "));
                let mut lines: Vec<_> =
                    rows.iter().map(|it| row(it.iter().map(Phrase::markdown).collect())).collect();
                let rule = alignment.chars().map(|side| if side == 'r' { "--:" } else { "---" });
                lines.insert(1, row(rule.map(String::from).collect()));
                lines.join("\n")
            }
            Block::Listing(lines) => format!("<pre>\n{}\n</pre>", escaped(&listing(lines), "`")),
        })
    }

    fn join(&self, headline: String, render: impl Fn(&Block) -> String) -> String {
        self.blocks.iter().fold(headline, |text, block| text + "\n\n" + &render(block))
    }
}

fn listing(lines: &[String]) -> String {
    lines.iter().map(|line| printable(line)).collect::<Vec<_>>().join("\n")
}

/// A code span, in which `@12` mentions nobody. Backticks cannot hold every text in a table.
fn code(text: &str) -> String {
    if text.contains(['`', '|', '<', '&', '\\']) || text.contains("](") {
        return format!("<code>{}</code>", escaped(text, "`|\\*_[]~$:@#!"));
    }
    format!("`{text}`")
}

/// Text for HTML, with some more characters as references.
fn escaped(text: &str, special: &str) -> String {
    let escape = |character: char| match character {
        '\n' => "\n".to_owned(),
        _ if special.contains(character) => format!("&#{};", u32::from(character)),
        _ => escape_xml(character.encode_utf8(&mut [0; 4])),
    };
    text.chars().map(escape).collect()
}
