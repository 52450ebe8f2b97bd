//! A version as a graph.
//!
//! A part that reaches no debit and no cycle is *debit-free*. No operation can tell it from an
//! equal part, so it is stored once for all states, as a tree in [`Trees`](super::Trees). A graph
//! lists only the other nodes.

use std::ops::Range;

use crate::core::TermId;
use crate::value::Shape;

/// A [`Target`] in 32 bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(in crate::prove) struct Link(pub(super) u32);

/// What a field holds.
#[derive(Clone, Copy, Debug)]
pub(in crate::prove) enum Target {
    SmallInt(i64),
    Constant(Shape),
    /// A debit-free part, by its number in [`Trees`](super::Trees).
    Tree(u32),
    /// A node of the same graph.
    Node(usize),
}

impl Link {
    /// Stands in a tree where the graph comes back to a node that encloses it.
    pub const CYCLE: Link = Link(u32::MAX - 2);

    /// `None` for an integer of more than 30 bits.
    pub fn small_int(number: i64) -> Option<Link> {
        (-(1 << 29)..1 << 29).contains(&number).then_some(Link((number << 2) as u32))
    }

    pub fn constant(shape: Shape) -> Link {
        Link::tagged(shape.index(), 1)
    }

    pub(super) fn tree(number: usize) -> Link {
        Link::tagged(number, 2)
    }

    pub fn node(index: usize) -> Link {
        Link::tagged(index, 3)
    }

    #[inline]
    fn tagged(payload: usize, tag: u32) -> Link {
        assert!(payload < (1 << 30) - 1, "the memory limits keep every number within 30 bits");
        Link((payload as u32) << 2 | tag)
    }

    #[inline]
    pub fn target(self) -> Target {
        match self.0 & 3 {
            0 => Target::SmallInt((self.0 as i32 >> 2).into()),
            1 => Target::Constant(Shape((self.0 >> 2).into())),
            2 => Target::Tree(self.0 >> 2),
            _ => Target::Node((self.0 >> 2) as usize),
        }
    }

    #[inline]
    pub fn as_node(self) -> Option<usize> {
        if let Target::Node(index) = self.target() { Some(index) } else { None }
    }
}

/// The kind of a node or a tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::prove) struct Label(pub(super) u32);

impl Label {
    /// A `fold` cell. Its field is its content.
    pub const FOLD: Label = Label(0);
    /// A thunk or a `memo`. Its field is its result.
    pub const THUNK: Label = Label(1);
    /// A thunk whose body is stuck. Its field is the number of the term at fault.
    pub const UNPAYABLE: Label = Label(2);
    /// An integer that is not small. Its fields are its four 16-bit parts, the highest first.
    pub const LARGE_INT: Label = Label(3);
    const FIRST_SHAPE: u32 = 4;

    pub fn data(shape: Shape) -> Label {
        Label(shape.index() as u32 + Label::FIRST_SHAPE)
    }

    /// The shape of a tuple, list, constructor or closure.
    pub fn as_data(self) -> Option<Shape> {
        self.0.checked_sub(Label::FIRST_SHAPE).map(|index| Shape(index.into()))
    }
}

/// Consecutive entries of [`Graph::links`] or [`Graph::needs`].
#[derive(Clone, Copy, Debug)]
pub(in crate::prove) struct TableRange {
    start: u32,
    end: u32,
}

impl TableRange {
    /// Appends entries to a table, and gives where they are.
    #[inline]
    pub fn append<T>(table: &mut Vec<T>, entries: impl IntoIterator<Item = T>) -> TableRange {
        let start = table.len() as u32;
        table.extend(entries);
        TableRange { start, end: table.len() as u32 }
    }

    #[inline]
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    fn shifted(self, by: usize) -> TableRange {
        TableRange { start: self.start + by as u32, end: self.end + by as u32 }
    }
}

/// A value with fields, or a cell.
#[derive(Clone, Copy, Debug)]
pub(in crate::prove) struct Node {
    pub label: Label,
    pub fields: TableRange,
    /// What the node is once all that it reaches is paid.
    pub tree: Link,
    /// For a thunk that is not yet paid, its place in [`Graph::debts`].
    pub debt: Option<u32>,
}

/// What must be paid before a thunk is forced.
#[derive(Clone, Copy, Debug)]
pub(in crate::prove) struct Debt {
    pub debit: i64,
    /// The debts of the thunks that its body forces. They come earlier in [`Graph::debts`].
    pub needs: TableRange,
    /// The `lazy` that made the thunk.
    pub origin: TermId,
}

#[derive(Clone, Debug, Default)]
pub(in crate::prove) struct Graph {
    pub root: Link,
    pub nodes: Vec<Node>,
    pub links: Vec<Link>,
    /// A debt without a node is that of a thunk which the version reaches only as a need.
    pub debts: Vec<Debt>,
    pub needs: Vec<u32>,
}

impl Graph {
    #[inline]
    pub fn fields(&self, node: usize) -> &[Link] {
        &self.links[self.nodes[node].fields.range()]
    }

    #[inline]
    pub fn needs(&self, debt: usize) -> &[u32] {
        &self.needs[self.debts[debt].needs.range()]
    }

    /// What a field is once all that it reaches is paid.
    #[inline]
    pub fn tree(&self, link: Link) -> Link {
        link.as_node().map_or(link, |node| self.nodes[node].tree)
    }

    pub fn clear(&mut self) {
        self.nodes.clear();
        self.links.clear();
        self.debts.clear();
        self.needs.clear();
    }

    /// Adds a separate copy of another graph, and gives the root of that copy.
    pub fn append(&mut self, other: &Graph) -> Link {
        let (nodes, links) = (self.nodes.len(), self.links.len());
        let (debts, needs) = (self.debts.len() as u32, self.needs.len());
        let moved = |link: Link| link.as_node().map_or(link, |node| Link::node(node + nodes));
        self.nodes.extend(other.nodes.iter().map(|node| Node {
            fields: node.fields.shifted(links),
            debt: node.debt.map(|debt| debt + debts),
            ..*node
        }));
        self.links.extend(other.links.iter().map(|&link| moved(link)));
        self.debts
            .extend(other.debts.iter().map(|it| Debt { needs: it.needs.shifted(needs), ..*it }));
        self.needs.extend(other.needs.iter().map(|need| need + debts));
        moved(other.root)
    }

    /// What its tables count against the memory limit.
    pub fn bytes(&self) -> u64 {
        let tables = [
            size_of_val(&self.nodes[..]),
            size_of_val(&self.links[..]),
            size_of_val(&self.debts[..]),
            size_of_val(&self.needs[..]),
        ];
        tables.iter().sum::<usize>() as u64
    }
}
