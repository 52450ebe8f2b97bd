//! The nodes of a syntax tree.

use std::rc::Rc;

use crate::source::Span;
use crate::syntax::with_stack;

/// A node or a token. Comments and `[@attributes]` are left out. A clone is cheap.
#[derive(Clone)]
pub(crate) struct Node(pub(super) Rc<Data>);

pub(super) struct Data {
    pub kind: &'static str,
    pub field: Option<&'static str>,
    pub is_named: bool,
    pub has_error: bool,
    pub span: Span,
    pub source: Rc<str>,
    pub children: Box<[Node]>,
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
