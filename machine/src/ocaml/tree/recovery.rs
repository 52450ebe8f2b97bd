//! Keeps a syntax error to the definition that it is in.

use std::ops::Range;

use super::node::Node;
use crate::source::Span;

fn starts_item(token: &str) -> bool {
    matches!(token, "let" | "type" | "module" | "exception" | "open" | "include" | "external")
        || matches!(token, "class" | "val" | "[@@@")
}

/// Splits the items of a file or a `struct`, which lie in `whole`, at the least indented keywords
/// that can start one. Those in an inner `struct` or `sig`, or after `in`, do not.
pub(super) fn pieces(items: &[Node], whole: Range<usize>) -> Vec<Range<usize>> {
    let (mut keywords, mut open, mut previous) = (Vec::new(), 0usize, "");
    for token in items.iter().flat_map(Node::tokens).filter(|token| !token.text().is_empty()) {
        match token.text() {
            "struct" | "sig" | "begin" | "object" => open += 1,
            "end" => open = open.saturating_sub(1),
            word if open == 0 && starts_item(word) && previous != "in" => {
                keywords.push((token.column(), token.span().start as usize));
            }
            _ => {}
        }
        previous = token.text();
    }
    let margin = keywords.iter().map(|&(column, _)| column).min();
    let cuts = keywords.iter().filter(|it| Some(it.0) == margin).map(|&(_, start)| start);
    let starts = std::iter::once(whole.start).chain(cuts.clone());
    starts.zip(cuts.chain([whole.end])).map(|(start, end)| start..end).collect()
}

/// The place of an item's syntax error. An error in the `next` item counts too if that does not
/// start with a keyword, since it was then meant as the end of this one.
pub(in crate::ocaml) fn syntax_error(item: &Node, next: Option<&Node>) -> Option<Span> {
    let continues = |next: &&Node| {
        next.kind() == "ERROR" && !next.tokens().next().is_some_and(|it| starts_item(it.text()))
    };
    let mut faulty = Some(item).filter(|it| it.has_error()).or(next.filter(continues))?;
    while let Some(inner) = faulty.children().iter().find(|child| child.has_error()) {
        faulty = inner;
    }
    Some(faulty.span())
}

/// The words that an item which does not parse may have been meant to define, each after the
/// keyword that says what it is: `let`, `module` or `exception`.
pub(in crate::ocaml) fn intended_names(item: &Node) -> Vec<(&str, String)> {
    let tokens: Vec<_> = item.tokens().collect();
    let (mut names, mut keyword) = (Vec::new(), "let");
    let column = item.column();
    for (at, token) in tokens.iter().enumerate() {
        match token.text() {
            "let" | "external" | "val" if token.column() <= column => keyword = "let",
            word @ ("module" | "exception" | "type") if token.column() <= column => keyword = word,
            "and" => {}
            _ => continue,
        }
        let mut words = tokens[at + 1..].iter().map(|it| it.text()).skip_while(|&it| it == "rec");
        match (words.next(), words.next(), words.next()) {
            (Some("("), Some(name), Some(")")) | (Some(name), _, _) => {
                names.push((keyword, name.to_owned()));
            }
            _ => {}
        }
    }
    names
}
