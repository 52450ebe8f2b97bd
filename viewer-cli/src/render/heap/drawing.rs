//! Grows the trees of an outline, and turns them into rows.

use std::collections::{HashMap, VecDeque};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};

use amort_machine::Model;
use amort_machine::cek::{Content, Step};
use amort_machine::value::{Pointer, Value};

use super::summary::{Summary, change, has_at_most};
use super::{Key, Kind, Outline, Row};
use crate::render::state::annotation;
use crate::render::{counted, tree};

/// The rows that a tree gets however many others there are, and those that opening a row adds.
const LEAST_ROWS: usize = 4;
const OPENED_ROWS: usize = 16;
/// Two variables share a row if their values are equal and have at most so many nodes.
const COMPARED_NODES: usize = 200;
const MOST_NAMES: usize = 3;

struct Node {
    key: Key,
    summary: Summary,
    names: Vec<String>,
    children: Vec<usize>,
    /// Whether its parts are drawn, if it has any that no other row draws.
    is_open: Option<bool>,
    /// The first node of its tree.
    root: usize,
    /// The node that draws the same cell in full.
    original: Option<usize>,
}

pub struct Drawing<'a> {
    outline: &'a Outline<'a>,
    nodes: Vec<Node>,
    /// By the key of a cell, or of the text of a variable's value.
    drawn: HashMap<Key, usize>,
    has_folds: bool,
    /// Whether large elements get rows without being opened.
    shows_elements: bool,
}

fn path(from: impl Hash) -> Key {
    Key::Path(BuildHasherDefault::<DefaultHasher>::new().hash_one(from))
}

/// Puts `↗` before the next mention of a cell. The first word of a row is its own name.
fn mark_as_shared(text: &mut String, cell: Pointer) {
    let name = cell.to_string();
    let is_unmarked = |&at: &usize| {
        at > 0
            && !text[..at].ends_with('↗')
            && !text[at + name.len()..].starts_with(char::is_numeric)
    };
    if let Some(at) = text.match_indices(&name).map(|(at, _)| at).find(is_unmarked) {
        text.insert(at, '↗');
    }
}

impl<'a> Drawing<'a> {
    pub fn new(outline: &'a Outline<'a>, shows_elements: bool) -> Self {
        Drawing {
            outline,
            nodes: Vec::new(),
            drawn: HashMap::new(),
            has_folds: false,
            shows_elements,
        }
    }

    pub fn is_unfolded(&self) -> bool {
        !self.has_folds && self.nodes.len() < self.outline.rows
    }

    /// Draws a variable with its share of the rows that are left, or adds its name to a row.
    pub fn add_named(&mut self, name: &str, value: &Value, shares: usize) {
        if !self.name_if_drawn(name, value) {
            self.add_tree(name, value, self.outline.rows.saturating_sub(self.nodes.len()) / shares);
        }
    }

    pub fn add_unnamed(&mut self, label: &str, value: &Value) {
        if !self.drawn.contains_key(&self.identity(label, value)) {
            self.add_tree(label, value, self.outline.rows.saturating_sub(self.nodes.len()) / 2);
        }
    }

    pub fn name_if_drawn(&mut self, name: &str, value: &Value) -> bool {
        let node = self.drawn.get(&self.identity(name, value)).copied();
        node.map(|node| self.nodes[node].names.push(name.to_owned())).is_some()
    }

    /// Plain values have no addresses: a snapshot merges those that are equal.
    fn identity(&self, name: &str, value: &Value) -> Key {
        match value {
            Value::Pointer(pointer) => Key::Cell(*pointer),
            _ if has_at_most(value, self.outline.machine.program(), COMPARED_NODES) => {
                let printed = value.print(self.outline.machine.program(), COMPARED_NODES).text;
                let hides_a_part = ["<fn>", "<fun>", "…"].iter().any(|it| printed.contains(it));
                path(if hides_a_part { name } else { &printed })
            }
            _ => path(name.trim_matches(['(', ')'])),
        }
    }

    /// Grows a tree level by level, its cells before its plain values, until the rows are used up.
    fn add_tree(&mut self, name: &str, value: &Value, rows: usize) {
        let root = self.add_node(value, path(name), self.nodes.len());
        self.drawn.insert(self.identity(name, value), root);
        self.nodes[root].names.extend((!name.is_empty()).then(|| name.to_owned()));
        let mut budgets = vec![rows.max(LEAST_ROWS) - 1];
        let (mut cells, mut values) = (VecDeque::from([(root, 0)]), VecDeque::new());
        while let Some((node, mut budget)) = cells.pop_front().or_else(|| values.pop_front()) {
            let (key, parts) = (self.nodes[node].key, self.parts_to_draw(node));
            let wish = self.outline.opened.get(&key).copied();
            if wish == Some(true) {
                budget = budgets.len();
                budgets.push(OPENED_ROWS);
            }
            let is_open = wish != Some(false) && budgets[budget] > 0;
            let hides_elements = self.nodes[node].summary.hides_elements;
            self.nodes[node].is_open =
                (hides_elements || !parts.is_empty()).then_some(is_open && !hides_elements);
            if !is_open {
                self.has_folds |= !parts.is_empty();
                continue;
            }
            budgets[budget] = budgets[budget].saturating_sub(parts.len());
            for (position, part) in &parts {
                let child = self.add_node(part, path((key, position)), root);
                self.nodes[node].children.push(child);
                let is_cell = matches!(part, Value::Pointer(_));
                if is_cell { &mut cells } else { &mut values }.push_back((child, budget));
            }
        }
    }

    /// The parts that get a row, each with its position. A cell that is drawn already gets one only
    /// at the end of a chain; among other parts it is marked in the text, which keeps trees narrow.
    fn parts_to_draw(&mut self, node: usize) -> Vec<(usize, Value)> {
        let Summary { text, parts, .. } = &mut self.nodes[node].summary;
        let is_drawn = |cell| parts.len() > 1 && self.drawn.contains_key(&Key::Cell(cell));
        let mut wanted = Vec::new();
        for (position, part) in parts.iter().enumerate() {
            match *part {
                Value::Pointer(cell) if is_drawn(cell) => mark_as_shared(text, cell),
                _ => wanted.push((position, part.clone())),
            }
        }
        wanted
    }

    fn add_node(&mut self, value: &Value, path: Key, root: usize) -> usize {
        let (machine, node) = (self.outline.machine, self.nodes.len());
        let (key, original, summary) = match *value {
            Value::Pointer(pointer) => {
                let first = *self.drawn.entry(Key::Cell(pointer)).or_insert(node);
                (
                    Key::Cell(pointer),
                    (first != node).then_some(first),
                    self.cell(pointer, first == node),
                )
            }
            _ => (path, None, Summary::of_value(machine.program(), value, self.is_opened(path))),
        };
        self.nodes.push(Node {
            key,
            summary,
            names: Vec::new(),
            children: Vec::new(),
            is_open: None,
            root,
            original,
        });
        node
    }

    fn is_opened(&self, key: Key) -> bool {
        self.shows_elements || self.outline.opened.get(&key) == Some(&true)
    }

    fn cell(&self, pointer: Pointer, in_full: bool) -> Summary {
        let machine = self.outline.machine;
        let Some(cell) = machine.heap().get(pointer).filter(|_| in_full) else {
            return Summary { text: pointer.to_string(), ..Summary::default() };
        };
        let mut summary =
            Summary::of_cell(machine.program(), pointer, cell, self.is_opened(Key::Cell(pointer)));
        let is_part =
            |heir| summary.parts.iter().any(|it| matches!(it, Value::Pointer(p) if *p == heir));
        let heir = cell.heir().filter(|&heir| !is_part(heir));
        summary.parts.extend(heir.map(Value::Pointer));
        summary
    }

    pub fn finish(self) -> Vec<Row> {
        let roots = (0..self.nodes.len()).filter(|&node| self.nodes[node].root == node);
        let flatten = |root| tree::flatten(root, |node| &self.nodes[node].children);
        roots.flat_map(flatten).map(|(node, guide)| self.row(&self.nodes[node], guide)).collect()
    }

    fn row(&self, node: &Node, guide: String) -> Row {
        let Outline { machine, last, at_fault, .. } = *self.outline;
        let mut names = node.names.iter().take(MOST_NAMES).cloned().collect::<Vec<_>>().join(" ");
        if node.names.len() > MOST_NAMES {
            names += " …";
        }
        let is_open = node.is_open;
        let text = node.summary.text.clone() + if is_open == Some(false) { " ▸" } else { "" };
        let mut row = Row {
            key: node.key,
            kind: Kind::Data,
            names,
            guide,
            text,
            balance: String::new(),
            change: None,
            is_at_fault: false,
            is_open,
        };
        if let Some(original) = node.original {
            let owner = self.nodes[original].root;
            let name = self.nodes[owner].names.first().filter(|_| owner != node.root);
            row.text += &name.map_or(", shared".into(), |name| format!(", shared with {name}"));
            row.kind = Kind::Shared;
        } else if let Key::Cell(pointer) = node.key
            && let Some(cell) = machine.heap().get(pointer)
        {
            row.kind = match cell.content {
                Content::Lazy(_) | Content::Owing(_) => Kind::Lazy,
                Content::Running(_) => Kind::Running,
                Content::Fold(_) | Content::Memo { .. } => Kind::Data,
            };
            row.balance = annotation(cell, machine.model());
            let touch = last.filter(|step| step.cells().any(|touched| touched == pointer));
            row.change = touch.map(|step| change(step, pointer, machine.model().is_debit()));
            row.is_at_fault = at_fault == Some(pointer);
            let is_about_credits = row.is_at_fault || matches!(touch, Some(Step::Spend { .. }));
            if is_about_credits && machine.model() == Model::Banker {
                row.balance = counted(cell.balance, "credit");
            }
        }
        row
    }
}
