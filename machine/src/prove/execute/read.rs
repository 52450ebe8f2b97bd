//! Reads an operation's result back from the heap into the recorder's graph, and runs each thunk
//! that it reaches. A body's result and own cost depend on when it runs only if it asks whether a
//! thunk is forced, which [unknowns](super::unknowns) deals with.

use super::load::quarters;
use super::{Ending, Executor, Task};
use crate::cek::Content;
use crate::core::TermId;
use crate::prove::obstacle::{Obstacle, OrObstacle};
use crate::prove::state::{Label, Link, Node, TableRange};
use crate::value::{Address, Pointer, Shape, Value};

/// A node whose fields are being read.
pub(super) struct PendingNode {
    node: usize,
    /// The value itself, or the content of a cell.
    value: Value,
    fields_read: usize,
}

impl Executor<'_> {
    /// Adds what a value reaches to the graph, and gives the value's link.
    pub(super) fn read(&mut self, value: &Value) -> OrObstacle<Link> {
        self.new_links.clear();
        self.pending_nodes.clear();
        self.last_lazy = None;
        let (root, first) = self.link_to(value)?;
        self.pending_nodes.extend(first);
        while let Some(mut pending) = self.pending_nodes.pop() {
            let Node { label, fields, .. } = self.recorder.graph.nodes[pending.node];
            let is_cell = label.as_data().is_none();
            let values =
                if is_cell { std::slice::from_ref(&pending.value) } else { pending.value.fields() };
            let mut inner = None;
            while let (None, Some(field)) = (&inner, values.get(pending.fields_read)) {
                let link;
                (link, inner) = self.link_to(field)?;
                self.recorder.graph.links[fields.range().start + pending.fields_read] = link;
                pending.fields_read += 1;
            }
            match inner {
                Some(inner) => self.pending_nodes.extend([pending, inner]),
                None => {
                    let graph = &mut self.recorder.graph;
                    let trees = graph.fields(pending.node).iter().map(|&field| graph.tree(field));
                    let tree = self.setup.trees.intern(label, trees, &mut self.words);
                    graph.nodes[pending.node].tree = tree;
                }
            }
        }
        Ok(root)
    }

    /// Gives a value's link, and its node if that is new.
    #[inline]
    fn link_to(&mut self, value: &Value) -> OrObstacle<(Link, Option<PendingNode>)> {
        let address = match value {
            Value::Int(number) => return Ok((self.integer(*number), None)),
            Value::Constant(shape) => return Ok((Link::constant(*shape), None)),
            Value::Pointer(pointer) => Some(Address::Cell(*pointer)),
            Value::Node(_) => value.shared_id().map(Address::Node),
        };
        let tables = [&self.loaded.links, &self.tree_cache.links, &self.new_links];
        if let Some(&link) = address.and_then(|it| tables.iter().find_map(|table| table.get(&it))) {
            return Ok((link, None));
        }
        let (label, debt, value) = match value {
            Value::Pointer(cell) => self.read_cell(*cell)?,
            Value::Node(node) if !self.is_identity(node.shape()) => {
                (Label::data(node.shape()), None, value.clone())
            }
            _ => return Err(Obstacle::keeps_identity()),
        };
        self.work += super::NEW_NODE_WORK;
        self.check_memory().map_err(|obstacle| self.blame_stream(obstacle))?;
        let graph = &mut self.recorder.graph;
        let count = if label.as_data().is_some() { value.fields().len() } else { 1 };
        let fields = TableRange::append(&mut graph.links, std::iter::repeat_n(Link::CYCLE, count));
        let node = graph.nodes.len();
        graph.nodes.push(Node { label, fields, tree: Link::CYCLE, debt });
        self.new_links.extend(address.map(|address| (address, Link::node(node))));
        Ok((Link::node(node), Some(PendingNode { node, value, fields_read: 0 })))
    }

    fn is_identity(&self, shape: Shape) -> bool {
        shape == Shape::IDENTITY && self.machine.program().language().has_identity()
    }

    fn integer(&mut self, number: i64) -> Link {
        Link::small_int(number).unwrap_or_else(|| {
            self.setup.trees.intern(Label::LARGE_INT, quarters(number).into_iter(), &mut self.words)
        })
    }

    /// A cell's label, debt and field, once its body has run.
    fn read_cell(&mut self, pointer: Pointer) -> OrObstacle<(Label, Option<u32>, Value)> {
        loop {
            let cell = self.machine.heap().get(pointer).expect("no cell is collected");
            return Ok(match &cell.content {
                Content::Fold(value) => (Label::FOLD, None, value.clone()),
                Content::Memo { value, .. } => {
                    (Label::THUNK, self.recorder.debt_of(pointer), value.clone())
                }
                Content::Lazy(call) if call.function == self.setup.instrumented.unpayable => {
                    (Label::UNPAYABLE, None, call.arguments()[0].clone())
                }
                Content::Lazy(_) => {
                    self.last_lazy = Some(cell.origin);
                    self.run_body(pointer).map_err(|obstacle| self.blame_stream(obstacle))?;
                    continue;
                }
                Content::Running(_) | Content::Owing(_) => {
                    unreachable!("no body is running, and under `real` no cell owes")
                }
            });
        }
    }

    /// If the body is stuck, neither this thunk nor any that it was forcing can ever be paid.
    fn run_body(&mut self, thunk: Pointer) -> OrObstacle<()> {
        let force = self.setup.instrumented.force;
        let ending = self.run(Task::ThunkAhead, force, &[Value::Pointer(thunk)])?;
        if let Ending::Stuck(stuck) = ending {
            let TermId(cause) = self.unpayable_cause().unwrap_or(self.machine.blamed(&stuck));
            for thunk in self.recorder.abandon_bodies().collect::<Vec<_>>() {
                self.put(thunk, Label::UNPAYABLE, Value::Int(cause.into()));
            }
        }
        Ok(())
    }

    /// Blames a limit that is reached while thunks are being run on the last of those thunks.
    fn blame_stream(&self, obstacle: Box<Obstacle>) -> Box<Obstacle> {
        match self.last_lazy {
            Some(origin) => obstacle.blamed_on_thunk(self.machine.program().span(origin)),
            None => obstacle,
        }
    }
}
