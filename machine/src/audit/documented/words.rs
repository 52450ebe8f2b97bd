//! Splits a comment into words, formulas and punctuation.

use std::ops::Range;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Word {
    /// In lower case.
    Plain(String),
    /// What stands in the parentheses of an `O(…)`.
    Formula(String),
    /// The first name in a piece of code or a link.
    Reference(String),
    ClauseEnd,
    SentenceEnd,
}

#[derive(Clone, Debug)]
pub(super) struct Token {
    pub word: Word,
    pub place: Range<usize>,
}

impl Token {
    /// Whether it is one of the space-separated `words`.
    pub fn is_in(&self, words: &str) -> bool {
        matches!(&self.word, Word::Plain(word) if words.split(' ').any(|it| it == word))
    }

    pub fn refers_to(&self, is_wanted: &dyn Fn(&str) -> bool) -> bool {
        matches!(&self.word, Word::Reference(name) if is_wanted(name))
    }
}

/// The text on one line, without examples or styles. A link becomes code, and a paragraph or an item
/// of a list ends its sentence.
pub(super) fn plain_text(comment: &str) -> String {
    let mut text = String::new();
    for line in comment.lines().map(str::trim) {
        let is_break = line.is_empty() || line.starts_with("- ");
        text.extend([if is_break { " . " } else { " " }, line.trim_start_matches("* ")]);
    }
    let (mut plain, mut closers, mut rest) = (String::new(), Vec::new(), text.as_str());
    while let Some(at) = rest.find(['{', '}']) {
        plain += &rest[..at];
        rest = &rest[at..];
        let example = [("{[", "]}"), ("{v ", "v}")].into_iter().find(|it| rest.starts_with(it.0));
        let style = ["{b ", "{i ", "{e ", "{m "].into_iter().find(|it| rest.starts_with(it));
        let (skipped, opener, closer) = match (example, style) {
            (Some((_, end)), _) => (rest.find(end).map_or(rest.len(), |at| at + 2), " . ", None),
            (_, Some(style)) => (style.len(), "", Some("")),
            _ if rest.starts_with("{!") => (2, "[", Some("]")),
            _ if rest.starts_with('{') => (1, "", Some("")),
            _ => (1, closers.pop().unwrap_or(""), None),
        };
        plain += opener;
        closers.extend(closer);
        rest = &rest[skipped..];
    }
    (plain + rest).split_whitespace().collect::<Vec<_>>().join(" ")
}

pub(super) fn tokens(text: &str) -> Vec<Token> {
    let (mut tokens, mut at) = (Vec::new(), 0);
    let is_letter = |it: char| it.is_alphanumeric() || it == '_' || it == '\'';
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        let name = &rest[..rest.find(|it| !is_letter(it)).unwrap_or(rest.len())];
        if let Some((inside, length)) = formula_at(rest) {
            tokens.push(Token { word: Word::Formula(inside.to_owned()), place: at..at + length });
            at += length;
            continue;
        }
        let (word, length) = match first {
            '[' if formula_at(rest[1..].trim_start()).is_none() => {
                let length = group(rest, '[', ']').unwrap_or(1);
                let path =
                    rest[1..length].trim_start().split([' ', ']']).next().unwrap_or_default();
                let name = path.rsplit(['.', ':', '-']).next().unwrap_or_default();
                (Some(Word::Reference(name.to_owned())), length)
            }
            '.' | '!' | '?' if rest[1..].chars().next().is_none_or(|it| !is_letter(it)) => {
                (Some(Word::SentenceEnd), 1)
            }
            '@' => (Some(Word::SentenceEnd), 1),
            ',' | ';' | '(' | ')' => (Some(Word::ClauseEnd), 1),
            _ if matches!(name, "but" | "while" | "whereas") => (Some(Word::ClauseEnd), name.len()),
            _ if !name.is_empty() => (Some(Word::Plain(name.to_lowercase())), name.len()),
            other => (None, other.len_utf8()),
        };
        tokens.extend(word.map(|word| Token { word, place: at..at + length }));
        at += length;
    }
    tokens
}

/// If the text begins with an `O(…)`: what is inside, and the length of the whole.
fn formula_at(text: &str) -> Option<(&str, usize)> {
    let parenthesised = text.strip_prefix(['O', 'Θ', '𝒪'])?.trim_start();
    let length = group(parenthesised, '(', ')')?;
    Some((&parenthesised[1..length - 1], text.len() - parenthesised.len() + length))
}

/// The length of the short, bracketed group that the text begins with.
fn group(text: &str, open: char, close: char) -> Option<usize> {
    let mut depth = 0;
    for (at, character) in text.strip_prefix(open)?.char_indices().take(300) {
        if character == close && depth == 0 {
            return Some(at + 2);
        }
        depth += i32::from(character == open) - i32::from(character == close);
    }
    None
}
