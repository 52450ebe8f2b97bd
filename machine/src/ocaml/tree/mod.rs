//! OCaml's syntax tree, as tree-sitter's grammar names it, and owned so that a functor can keep it.

mod node;
pub(super) mod recovery;
mod remembered;

pub(crate) use node::Node;
pub(super) use remembered::built_in_items;

use std::ops::{ControlFlow, Range};
use std::rc::Rc;

use tree_sitter::{ParseOptions, Parser, Point, TreeCursor};

use crate::source::{Diagnostic, FileId, Span};
use crate::syntax::{MAX_NESTING, MAX_NODES, thousands, too_deep, too_many_nodes, with_stack};
use node::Data;

/// The most nodes that may enclose another, long chains of `let`, `else if` and operators included.
const MAX_DEPTH: usize = 100_000;
/// The parser reports its progress every hundred operations. Recovering from errors can take time
/// that grows with the square of their number.
const MAX_PROGRESS_REPORTS: usize = MAX_NODES / 10;

/// Whether a text is an implementation (`.ml`) or an interface (`.mli`).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Grammar {
    Implementation,
    Interface,
}

/// A parsed file.
pub(crate) struct Tree {
    /// Its items. One that does not parse [has an error](Node::has_error).
    pub items: Vec<Node>,
    /// Its comments, in order.
    pub comments: Vec<Span>,
}

/// Parses a text. `nodes` counts towards the limit on the size of a program.
pub(crate) fn parse(
    file: FileId,
    text: &str,
    grammar: Grammar,
    nodes: &mut usize,
) -> Result<Tree, Diagnostic> {
    // The grammar also knows OxCaml, whose keywords are names in OCaml.
    let keywords = ["borrow_", "exclave_", "global_", "kind_", "kind_of_", "local_", "stack_"];
    let mut respelt = std::borrow::Cow::from(text);
    for keyword in keywords.into_iter().filter(|it| has_word(text, it)) {
        respelt = respelt.replace(keyword, &keyword.replace('_', "x")).into();
    }
    if respelt != text {
        let before = *nodes;
        let tree = parse_respelt(file, text, &respelt, grammar, nodes)?;
        if !tree.items.iter().any(Node::has_error) {
            return Ok(tree);
        }
        *nodes = before;
    }
    parse_respelt(file, text, text, grammar, nodes)
}

fn has_word(text: &str, word: &str) -> bool {
    let is_in_name = |it: char| it.is_alphanumeric() || it == '_' || it == '\'';
    text.match_indices(word).any(|(at, _)| {
        !text[..at].ends_with(is_in_name) && !text[at + word.len()..].starts_with(is_in_name)
    })
}

/// Parses `respelt`, a copy of `text` with some characters replaced. The nodes have the original
/// text.
pub(super) fn parse_respelt(
    file: FileId,
    text: &str,
    respelt: &str,
    grammar: Grammar,
    nodes: &mut usize,
) -> Result<Tree, Diagnostic> {
    let mut parser = Parser::new();
    let language = match grammar {
        Grammar::Implementation => tree_sitter_ocaml::LANGUAGE_OCAML,
        Grammar::Interface => tree_sitter_ocaml::LANGUAGE_OCAML_INTERFACE,
    };
    parser.set_language(&language.into()).expect("the grammar was built for this runtime");
    let (source, comments) = (Rc::from(text), Vec::new());
    let mut reader =
        Reader { parser, file, source, respelt, nodes, reports: 0, offset: 0, comments };
    let root = reader.read(0..text.len(), Depth::default())?;
    let comments = std::mem::take(&mut reader.comments);
    let items = match root.has_error() {
        true => reader.read_in_pieces(root.children(), 0..text.len(), Depth::default())?,
        false => root.named().cloned().collect(),
    };
    Ok(Tree { items, comments })
}

struct Reader<'a> {
    parser: Parser,
    file: FileId,
    source: Rc<str>,
    respelt: &'a str,
    nodes: &'a mut usize,
    reports: usize,
    /// Where the piece that is being read starts.
    offset: usize,
    comments: Vec<Span>,
}

/// How many nodes enclose another: all of them, and those that look nested.
#[derive(Clone, Copy, Default)]
struct Depth {
    all: usize,
    nested: usize,
}

impl Reader<'_> {
    /// Parses each item again by itself, since the parser's own recovery may swallow good
    /// definitions with a bad one.
    fn read_in_pieces(
        &mut self,
        items: &[Node],
        whole: Range<usize>,
        depth: Depth,
    ) -> Result<Vec<Node>, Diagnostic> {
        let (offset, comments) = (self.offset, self.comments.len());
        let mut read = Vec::new();
        for piece in recovery::pieces(items, whole) {
            let root = self.read(piece, depth)?;
            match root.kind() {
                "ERROR" => read.push(root),
                _ => read.extend(root.named().cloned()),
            }
        }
        self.offset = offset;
        self.comments.truncate(comments);
        Ok(read)
    }

    fn read(&mut self, piece: Range<usize>, depth: Depth) -> Result<Node, Diagnostic> {
        self.offset = piece.start;
        let bytes = &self.respelt.as_bytes()[piece];
        let mut reached = 0;
        let mut report = |state: &tree_sitter::ParseState| {
            (self.reports, reached) = (self.reports + 1, state.current_byte_offset());
            match self.reports <= MAX_PROGRESS_REPORTS {
                true => ControlFlow::Continue(()),
                false => ControlFlow::Break(()),
            }
        };
        let options = ParseOptions::new().progress_callback(&mut report);
        // The grammar lets a comment end with the text. Only such a comment takes in this line end.
        let mut input = |at: usize, _: Point| match at == bytes.len() {
            true => b"\n",
            false => bytes.get(at..).unwrap_or_default(),
        };
        match self.parser.parse_with_options(&mut input, None, Some(options)) {
            Some(tree) => self.convert(&mut tree.walk(), "", depth),
            None => Err(too_many_nodes(self.span(reached..reached))),
        }
    }

    fn span(&self, bytes: Range<usize>) -> Span {
        let boundary = |at: usize| {
            let at = (self.offset + at).min(self.source.len());
            (0..=at).rfind(|&at| self.source.is_char_boundary(at)).unwrap_or(0) as u32
        };
        Span { file: self.file, start: boundary(bytes.start), end: boundary(bytes.end) }
    }

    fn convert(
        &mut self,
        cursor: &mut TreeCursor,
        parent: &str,
        outer: Depth,
    ) -> Result<Node, Diagnostic> {
        // These are chains of hidden nodes, all of which the cursor would search for a field.
        let is_chain = matches!(
            parent,
            "sequence_expression" | "or_pattern" | "tuple_expression" | "tuple_pattern"
        );
        let (node, field) = (cursor.node(), if is_chain { None } else { cursor.field_name() });
        let (kind, span) = (node.kind(), self.span(node.byte_range()));
        let nested = outer.nested + usize::from(looks_nested(parent, field, kind));
        let depth = Depth { all: outer.all + 1, nested };
        *self.nodes += usize::from(node.is_named());
        if *self.nodes > MAX_NODES {
            return Err(too_many_nodes(span));
        } else if nested > MAX_NESTING + 1 {
            return Err(too_deep(span));
        } else if depth.all > MAX_DEPTH {
            let title = format!("this chain is more than {} long", thousands(MAX_DEPTH));
            return Err(Diagnostic::new(title).at(span, "").help("split it into functions"));
        }

        let mut children = Vec::new();
        if !matches!(kind, "string" | "quoted_string" | "character") && cursor.goto_first_child() {
            loop {
                match cursor.node().kind() {
                    "comment" if self.offset + cursor.node().end_byte() > self.source.len() => {
                        let start = cursor.node().start_byte();
                        let error = Diagnostic::new("this comment is never closed");
                        return Err(error.at(self.span(start..start + 2), ""));
                    }
                    "comment" => self.comments.push(self.span(cursor.node().byte_range())),
                    "attribute" | "line_number_directive" | "shebang" => {}
                    _ => children.push(with_stack(|| self.convert(cursor, kind, depth))?),
                }
                if !cursor.goto_next_sibling() {
                    break;
                }
            }
            cursor.goto_parent();
        }
        if let ("structure", true, [first, items @ .., last]) =
            (kind, node.has_error(), &children[..])
            && (first.text(), last.text()) == ("struct", "end")
        {
            let inside = first.span().end as usize..last.span().start as usize;
            let items = with_stack(|| self.read_in_pieces(items, inside, depth))?;
            children.splice(1..children.len() - 1, items);
        }
        let (is_named, has_error) = (node.is_named(), node.has_error() || node.is_error());
        let (source, children) = (self.source.clone(), children.into());
        Ok(Node(Rc::new(Data { kind, field, is_named, has_error, span, source, children })))
    }
}

/// Whether a node counts as a level of nesting. The next link of a chain does not, and brackets
/// count only around brackets.
fn looks_nested(parent: &str, field: Option<&str>, kind: &str) -> bool {
    let is_link = match parent {
        "let_expression" => field == Some("body"),
        "infix_expression" | "cons_expression" | "cons_pattern" => kind == parent,
        _ => matches!(parent, "else_clause" | "sequence_expression"),
    };
    let is_plain_bracket = kind.starts_with("parenthesized") && kind != parent;
    let can_nest = ["_expression", "_pattern", "_type"].iter().any(|it| kind.ends_with(it))
        || matches!(kind, "structure" | "signature" | "functor");
    can_nest && !is_link && !is_plain_bracket
}
