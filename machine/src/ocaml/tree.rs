//! OCaml's syntax tree, as tree-sitter's grammar names it, and owned so that a functor can keep it.

use std::ops::{ControlFlow, Range};
use std::rc::Rc;

use tree_sitter::{ParseOptions, Parser, Point, TreeCursor};

use crate::source::{Diagnostic, FileId, Span};
use crate::syntax::{MAX_NESTING, MAX_NODES, thousands, too_deep, too_many_nodes, with_stack};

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

/// A node or a token. Comments and `[@attributes]` are left out. A clone is cheap.
#[derive(Clone)]
pub(crate) struct Node(Rc<Data>);

struct Data {
    kind: &'static str,
    field: Option<&'static str>,
    is_named: bool,
    has_error: bool,
    span: Span,
    source: Rc<str>,
    children: Box<[Node]>,
}

impl Drop for Data {
    fn drop(&mut self) {
        if !self.children.is_empty() {
            with_stack(|| drop(std::mem::take(&mut self.children)));
        }
    }
}

impl Node {
    /// The name of its rule in the grammar, or the text of a keyword or a punctuation mark.
    pub fn kind(&self) -> &'static str {
        self.0.kind
    }

    pub fn span(&self) -> Span {
        self.0.span
    }

    pub fn text(&self) -> &str {
        &self.0.source[self.0.span.start as usize..self.0.span.end as usize]
    }

    /// How many bytes stand before it on its line, up to a thousand.
    pub fn column(&self) -> usize {
        let before = &self.0.source.as_bytes()[..self.0.span.start as usize];
        before.iter().rev().take(1000).take_while(|&&byte| byte != b'\n').count()
    }

    /// Whether it, or anything in it, does not parse.
    pub fn has_error(&self) -> bool {
        self.0.has_error
    }

    /// Its children, keywords and punctuation included.
    pub fn children(&self) -> &[Node] {
        &self.0.children
    }

    /// Its children without keywords and punctuation.
    pub fn named(&self) -> impl DoubleEndedIterator<Item = &Node> + Clone {
        self.children().iter().filter(|child| child.0.is_named)
    }

    /// The children that the grammar gives this field name.
    pub fn fields(&self, name: &'static str) -> impl DoubleEndedIterator<Item = &Node> + Clone {
        self.named().filter(move |child| child.0.field == Some(name))
    }

    pub fn field(&self, name: &'static str) -> Option<&Node> {
        self.fields(name).next()
    }

    /// The children of a kind.
    pub fn all(&self, kind: &'static str) -> impl DoubleEndedIterator<Item = &Node> + Clone {
        self.children().iter().filter(move |child| child.kind() == kind)
    }

    /// The first child of a kind, which may be a keyword such as `rec`.
    pub fn child(&self, kind: &'static str) -> Option<&Node> {
        self.all(kind).next()
    }

    pub fn has(&self, kind: &'static str) -> bool {
        self.child(kind).is_some()
    }

    /// The node and everything in it, in the order of the text.
    pub fn descendants(&self) -> impl Iterator<Item = &Node> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            pending.extend(next.children().iter().rev());
            Some(next)
        })
    }

    /// Its tokens, in order.
    pub fn tokens(&self) -> impl Iterator<Item = &Node> {
        self.descendants().filter(|node| node.children().is_empty())
    }
}

/// Parses a text. `nodes` counts towards the limit on the size of a program.
pub(crate) fn parse(
    file: FileId,
    text: &str,
    grammar: Grammar,
    nodes: &mut usize,
) -> Result<Tree, Diagnostic> {
    parse_disguised(file, text, text, grammar, nodes)
}

/// Parses `disguise`, and gives nodes whose text is that of `text` at the same offsets.
pub(super) fn parse_disguised(
    file: FileId,
    text: &str,
    disguise: &str,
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
        Reader { parser, file, source, disguise, nodes, reports: 0, offset: 0, comments };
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
    disguise: &'a str,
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
        for piece in super::recovery::pieces(items, whole) {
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
        let bytes = &self.disguise.as_bytes()[piece];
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
        let (node, field) = (cursor.node(), cursor.field_name());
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
