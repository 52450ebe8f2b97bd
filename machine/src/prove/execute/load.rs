//! Builds states on the machine's heap. Every thunk that can be paid is a `memo` there.

use rustc_hash::FxHashMap;

use super::Executor;
use crate::cek::{Call, Content, Store};
use crate::core::TermId;
use crate::prove::state::{Graph, Label, Link, State, Target};
use crate::value::{Address, Fields, Pointer, Value};

/// The trees (parts without debits) that this thread has built as values. They are kept between
/// operations, so that an operation spends no time on the parts that it does not touch.
pub(super) struct TreeCache {
    /// The heap that `start` left, with the cells of these trees.
    pub store: Store,
    values: FxHashMap<Link, Value>,
    pub links: FxHashMap<Address, Link>,
}

impl TreeCache {
    pub fn new(store: Store) -> TreeCache {
        TreeCache { store, values: FxHashMap::default(), links: FxHashMap::default() }
    }
}

/// The versions that an operation takes, each a separate copy.
#[derive(Default)]
pub(super) struct Loaded {
    /// `None` until some are loaded.
    pub store: Option<Store>,
    pub graph: Graph,
    pub roots: Vec<Link>,
    pub versions: Vec<Value>,
    pub savings: Vec<i64>,
    /// The value of each node. It keeps the addresses in `links` alive.
    values: Vec<Option<Value>>,
    pub links: FxHashMap<Address, Link>,
}

impl Executor<'_> {
    /// Makes these the versions of the operations that follow.
    pub fn load(&mut self, states: &[&State]) {
        let mut loaded = std::mem::take(&mut self.loaded);
        loaded.store = None;
        loaded.graph.clear();
        loaded.roots.clear();
        loaded.roots.extend(states.iter().map(|state| loaded.graph.append(&state.graph)));
        loaded.savings.clear();
        loaded.savings.extend(states.iter().map(|state| state.savings));
        self.work += super::LOAD_WORK + super::LOADED_NODE_WORK * loaded.graph.nodes.len() as u64;

        if self.tree_cache.values.len() > self.setup.max_cached {
            self.tree_cache = TreeCache::new(self.start_store.clone());
        }
        self.machine.restore_store(&self.tree_cache.store);
        loaded.graph.links.iter().chain(&loaded.roots).for_each(|&link| self.build_tree(link));
        self.tree_cache.store = self.machine.store();

        self.build_nodes(&loaded.graph, &mut loaded.values);
        loaded.links.clear();
        let addresses = loaded.values.iter().flatten().filter_map(Address::of);
        loaded.links.extend(addresses.zip((0..).map(Link::node)));
        loaded.versions.clear();
        loaded
            .versions
            .extend(loaded.roots.iter().filter_map(|&it| self.value(it, &loaded.values)));
        loaded.store = Some(self.machine.store());
        self.loaded = loaded;
    }

    /// `None` for a part that is not built yet.
    #[inline]
    fn value(&self, link: Link, nodes: &[Option<Value>]) -> Option<Value> {
        match link.target() {
            Target::SmallInt(number) => Some(Value::Int(number)),
            Target::Constant(shape) => Some(Value::Constant(shape)),
            Target::Tree(_) => self.tree_cache.values.get(&link).cloned(),
            Target::Node(node) => nodes[node].clone(),
        }
    }

    fn built(&self, link: Link, nodes: &[Option<Value>]) -> Value {
        self.value(link, nodes).expect("a part is built after its fields")
    }

    fn is_missing(&self, link: Link) -> bool {
        matches!(link.target(), Target::Tree(_)) && !self.tree_cache.values.contains_key(&link)
    }

    fn build_tree(&mut self, root: Link) {
        if !self.is_missing(root) {
            return;
        }
        let (mut pending, mut fields) = (vec![root], Vec::new());
        while let Some(link) = pending.pop() {
            let (Target::Tree(tree), true) = (link.target(), self.is_missing(link)) else {
                continue;
            };
            let label = self.setup.trees.read(tree, &mut fields);
            if fields.iter().any(|&field| self.is_missing(field)) {
                pending.push(link);
                pending.extend(&fields);
                continue;
            }
            let values = Fields::from_each(&fields, |&field| self.built(field, &[]));
            let value = match label.as_data() {
                Some(shape) => Value::build(shape, values),
                None if label == Label::LARGE_INT => Value::Int(join_quarters(&fields)),
                None => {
                    let cell = self.machine.heap().next_pointer();
                    self.put(cell, label, values.as_slice()[0].clone());
                    Value::Pointer(cell)
                }
            };
            self.tree_cache.links.extend(Address::of(&value).map(|address| (address, link)));
            self.tree_cache.values.insert(link, value);
        }
    }

    /// The cells get their pointers first, since every cycle goes through one. Unless there is a
    /// cycle, a node comes after its fields, and one pass builds all the others.
    fn build_nodes(&mut self, graph: &Graph, values: &mut Vec<Option<Value>>) {
        let first = self.machine.heap().next_pointer();
        let mut pointers = (first.0..).map(|it| Value::Pointer(Pointer(it)));
        let is_cell = |node: &usize| graph.nodes[*node].label.as_data().is_none();
        let all = 0..graph.nodes.len();
        values.clear();
        values.extend(all.clone().map(|node| is_cell(&node).then(|| pointers.next()).flatten()));
        let mut is_unfinished = true;
        while std::mem::take(&mut is_unfinished) {
            for node in all.clone() {
                let (None, Some(shape)) = (&values[node], graph.nodes[node].label.as_data()) else {
                    continue;
                };
                let fields = graph.fields(node);
                if fields.iter().filter_map(|it| it.as_node()).any(|it| values[it].is_none()) {
                    is_unfinished = true;
                    continue;
                }
                let fields = Fields::from_each(fields, |&field| self.built(field, values));
                values[node] = Some(Value::build(shape, fields));
            }
        }
        for (pointer, node) in (first.0..).zip(all.clone().filter(is_cell)) {
            let content = self.built(graph.fields(node)[0], values);
            self.put(Pointer(pointer), graph.nodes[node].label, content);
        }
        self.recorder.set_cells(first, all.filter(is_cell).map(|node| graph.nodes[node].debt));
    }

    /// Writes the cell that has this label and this field.
    pub(super) fn put(&mut self, cell: Pointer, label: Label, value: Value) {
        let content = match label {
            Label::FOLD => Content::Fold(value),
            Label::THUNK => Content::Memo { value, heir: None },
            _ => Content::Lazy(Call::new(self.setup.instrumented.unpayable, &[value])),
        };
        // Nothing reads the origin of a cell that has been built from a state.
        self.machine.put_cell(cell, TermId(0), content);
    }
}

pub(super) fn quarters(number: i64) -> [Link; 4] {
    [48, 32, 16, 0].map(|shift| Link::small_int(number >> shift & 0xffff).unwrap_or_default())
}

fn join_quarters(quarters: &[Link]) -> i64 {
    quarters.iter().fold(0, |number, quarter| match quarter.target() {
        Target::SmallInt(quarter) => number << 16 | quarter,
        _ => unreachable!("a quarter is a small integer"),
    })
}
