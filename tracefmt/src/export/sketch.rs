//! Chooses the boxes of a picture, and what is written in each.
//!
//! A cell is a box. A small value is written where it is used; a larger one is a box too, so that
//! its sharing shows. The walk is breadth first, and what it has no boxes left for is `…`.

use std::collections::VecDeque;

use amort_machine::cek::{Call, Cell, Content, Machine, Variable};
use amort_machine::value::{NodeId, Notation, Pointer, Shape, Value};
use rustc_hash::FxHashMap;
use unicode_width::UnicodeWidthStr;

use super::boxes::{Arrow, Kind, Line, Link, Node};

/// A value is small if it has at most so many nodes, and at most one pointer.
const SMALL_NODES: usize = 12;
/// What would be wider than this on one line gets a line for each field.
const ONE_LINE: usize = 40;
/// A list goes on in another box once its items are this wide.
const LIST_WIDTH: usize = 28;
/// The most fields of a value, and characters of a line, in one box.
const MOST_FIELDS: usize = 12;
const MOST_CHARACTERS: usize = 72;
/// The newest variables are drawn: one for every two boxes, and at least so many.
const FEWEST_VARIABLES: usize = 12;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Identity {
    Cell(Pointer),
    Node(Option<NodeId>),
}

impl Identity {
    fn of(value: &Value) -> Identity {
        match value {
            Value::Pointer(pointer) => Identity::Cell(*pointer),
            _ => Identity::Node(value.node_id()),
        }
    }
}

/// How a long list without pointers is drawn.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Lists {
    Whole,
    Abridged,
}

pub(super) struct Sketch<'a> {
    machine: &'a Machine,
    nodes: Vec<Node>,
    boxes: FxHashMap<Identity, usize>,
    most: usize,
    lists: Lists,
    /// The boxes that are still empty, each with the pointer or value that it is for.
    waiting: VecDeque<(usize, Value)>,
    is_folded: bool,
}

impl Sketch<'_> {
    /// Gives the nodes, and a sentence on what is left out, if anything is.
    pub fn draw(
        machine: &Machine,
        variables: &[Variable],
        most: usize,
        lists: Lists,
    ) -> (Vec<Node>, Option<String>) {
        let (nodes, boxes, waiting) = Default::default();
        let mut sketch = Sketch { machine, nodes, boxes, most, lists, waiting, is_folded: false };
        let older = variables.len().saturating_sub(most.div_ceil(2).max(FEWEST_VARIABLES));
        variables[older..].iter().for_each(|it| sketch.name(&it.name, &it.value));
        machine.result().into_iter().for_each(|result| sketch.name("(result)", result));
        sketch.fill_boxes();

        // Only the stack and unnamed intermediate values reach the rest.
        let live = machine.live_cells();
        let newest: Vec<_> = live.iter().skip(live.len().saturating_sub(most)).collect();
        for &pointer in newest.iter().rev() {
            sketch.reference(&Value::Pointer(pointer));
            sketch.fill_boxes();
        }

        let drawn = sketch.nodes.iter().filter_map(|it| it.cell).filter(|&it| live.contains(it));
        let counts = [(live.len() - drawn.count(), "live cell"), (older, "older variable")];
        let plural = |(count, noun)| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
        let mut missing: Vec<_> = counts.into_iter().filter(|it| it.0 > 0).map(plural).collect();
        missing.extend(sketch.is_folded.then(|| "what stands at each …".to_owned()));
        (sketch.nodes, (!missing.is_empty()).then(|| format!("not drawn: {}", missing.join(", "))))
    }

    fn name(&mut self, name: &str, value: &Value) {
        let Line { text, arrow } = self.field(value);
        let text = if text == "•" { name.to_owned() } else { format!("{name} = {text}") };
        let line = linked(Line { text, arrow }, Link::Name);
        self.nodes.push(Node { lines: vec![clipped(line)], ..Node::default() });
    }

    fn fill_boxes(&mut self) {
        while let Some((at, value)) = self.waiting.pop_front() {
            let node = match value {
                Value::Pointer(pointer) => match self.machine.heap().get(pointer) {
                    Some(cell) => Node { cell: Some(pointer), ..self.cell(cell) },
                    None => Node { lines: vec![plain(pointer.to_string())], ..Node::default() },
                },
                _ => Node { kind: Kind::Value, lines: self.value("", &value), ..Node::default() },
            };
            self.nodes[at] = Node { lines: node.lines.into_iter().map(clipped).collect(), ..node };
        }
    }

    fn cell(&mut self, cell: &Cell) -> Node {
        let (kind, mut lines) = match &cell.content {
            Content::Fold(value) if self.machine.program().may_have_state() => {
                (Kind::Fold, self.value("mutable ", value))
            }
            Content::Fold(value) => (Kind::Fold, self.value("", value)),
            Content::Lazy(call) => (Kind::Lazy, self.call(call)),
            Content::Running(function) => {
                let name = &self.machine.program().function(*function).name;
                (Kind::Running, vec![plain(format!("running {name}"))])
            }
            Content::Memo { value, .. } => (Kind::Memo, self.value("memo ", value)),
            Content::Owing(owing) => {
                let mut lines = self.call(&owing.call);
                let result = self.value("= ", &owing.value);
                lines.extend(result.into_iter().map(|line| linked(line, Link::Locked)));
                (Kind::Lazy, lines)
            }
        };
        if let Some(heir) = cell.heir() {
            let line = self.reference(&Value::Pointer(heir));
            lines.push(linked(around("heir ", line, ""), Link::Heir));
        }
        let holds_credits =
            self.machine.model().is_credit() && matches!(kind, Kind::Lazy | Kind::Running);
        let balance = match (&cell.content, cell.balance) {
            (Content::Owing(_), debit @ 1..) => format!("owes {debit}"),
            (Content::Owing(_), _) => "paid off".to_owned(),
            (_, 0) if !holds_credits => String::new(),
            (_, 1) => "1 credit".to_owned(),
            (_, credits) => format!("{credits} credits"),
        };
        Node { kind, balance, lines, ..Node::default() }
    }

    fn call(&mut self, call: &Call) -> Vec<Line> {
        self.level("", &Notation::of_thunk(self.machine.program(), call.function, call.arguments()))
    }

    /// The outermost level of a value, whatever its size.
    fn value(&mut self, prefix: &str, value: &Value) -> Vec<Line> {
        match value {
            Value::Node(node) if node.shape() == Shape::CONS => self.list(prefix, value),
            Value::Node(_) => {
                let program = self.machine.program();
                self.level(prefix, &Notation::with_captures(value, program, " holding "))
            }
            _ => vec![around(prefix, self.field(value), "")],
        }
    }

    fn level(&mut self, prefix: &str, notation: &Notation) -> Vec<Line> {
        let mut parts: Vec<_> =
            notation.items().take(MOST_FIELDS).map(|it| self.field(it)).collect();
        let left_out = notation.items().count() - parts.len();
        parts.extend((left_out > 0).then(|| plain(format!("… {left_out} more"))));
        bracketed(prefix, notation, parts)
    }

    /// The first items of a list, up to a tail that has a box of its own.
    fn list(&mut self, prefix: &str, list: &Value) -> Vec<Line> {
        let mut notation = Notation::of(list, self.machine.program());
        let is_plain = |item| self.pointer_if_small(item) == Some(None);
        if self.lists == Lists::Abridged && notation.items().all(is_plain) {
            return vec![plain(format!("{prefix}{}", list.abridged(self.machine.program(), 5)))];
        }
        let (mut parts, mut rest) = (Vec::<Line>::new(), list);
        while let [head, tail] = rest.fields() {
            let is_boxed = !parts.is_empty() && self.boxes.contains_key(&Identity::of(rest));
            let width: usize = parts.iter().map(|part| part.text.width() + " :: ".len()).sum();
            if is_boxed || (width > LIST_WIDTH && !tail.fields().is_empty()) {
                parts.push(self.reference(rest));
                (notation.open, notation.separator, notation.close) = (String::new(), " ::", "");
                break;
            }
            parts.push(self.field(head));
            rest = tail;
        }
        bracketed(prefix, &notation, parts)
    }

    /// A value as a part of another.
    fn field(&mut self, value: &Value) -> Line {
        let Some(pointer) = self.pointer_if_small(value) else { return self.reference(value) };
        let text = value.print(self.machine.program(), 2 * SMALL_NODES).text;
        match pointer {
            _ if text.width() > ONE_LINE && !value.fields().is_empty() => self.reference(value),
            None => plain(text),
            Some(pointer) => {
                let line = self.reference(&Value::Pointer(pointer));
                Line { text: text.replace(&pointer.to_string(), &line.text), ..line }
            }
        }
    }

    /// `None` if the value is not small, and otherwise the pointer in it, if it has one.
    fn pointer_if_small(&self, value: &Value) -> Option<Option<Pointer>> {
        let (program, mut pointer, mut pending) = (self.machine.program(), None, vec![value]);
        for _ in 0..=SMALL_NODES {
            match pending.pop() {
                None => return Some(pointer),
                Some(Value::Pointer(_)) if pointer.is_some() => break,
                Some(Value::Pointer(first)) => pointer = Some(*first),
                Some(part @ Value::Node(_)) if part.is_function(program) => break,
                Some(part) if part.is_string(program) => {}
                Some(part) => pending.extend(part.fields().iter().take(SMALL_NODES)),
            }
        }
        None
    }

    /// A `•` with an arrow to the box of a cell or a large value, or `…` if there is no box left.
    fn reference(&mut self, value: &Value) -> Line {
        let identity = Identity::of(value);
        if !self.boxes.contains_key(&identity) && self.boxes.len() < self.most {
            self.boxes.insert(identity, self.nodes.len());
            self.waiting.push_back((self.nodes.len(), value.clone()));
            self.nodes.push(Node::default());
        }
        if let Some(&to) = self.boxes.get(&identity) {
            return Line { text: "•".to_owned(), arrow: Some(Arrow { to, link: Link::Field }) };
        }
        self.is_folded = true;
        plain(if let Value::Pointer(pointer) = value {
            format!("{pointer}…")
        } else {
            "…".into()
        })
    }
}

/// One line if it is short and has at most one arrow; otherwise a line for each part.
fn bracketed(prefix: &str, notation: &Notation, parts: Vec<Line>) -> Vec<Line> {
    let text = prefix.to_owned() + &notation.write(parts.iter().map(|part| part.text.clone()));
    let (open, gap, close) =
        (&format!("{prefix}{}", notation.open), notation.separator, notation.close);
    let mut arrows = parts.iter().filter_map(|part| part.arrow);
    if let (arrow, None) = (arrows.next(), arrows.next())
        && (text.width() <= ONE_LINE || parts.len() <= 1)
    {
        return vec![Line { text, arrow }];
    }
    let (last, stands_alone) = (parts.len() - 1, open.len() > 1);
    let indent = " ".repeat(open.len().min(2));
    let lines = parts.into_iter().enumerate().map(|(at, part)| {
        let start = if at == 0 && !stands_alone { open } else { &indent };
        let label = if at < MOST_FIELDS { notation.label(at) } else { String::new() };
        around(&format!("{start}{label}"), part, if at == last { close } else { gap })
    });
    stands_alone.then(|| plain(open.trim_end().to_owned())).into_iter().chain(lines).collect()
}

fn plain(text: String) -> Line {
    Line { text, arrow: None }
}

fn around(before: &str, line: Line, after: &str) -> Line {
    Line { text: format!("{before}{}{after}", line.text), ..line }
}

fn linked(line: Line, link: Link) -> Line {
    Line { arrow: line.arrow.map(|arrow| Arrow { link, ..arrow }), ..line }
}

fn clipped(mut line: Line) -> Line {
    if let Some((end, _)) = line.text.char_indices().nth(MOST_CHARACTERS) {
        line.text.replace_range(end.., "…");
    }
    line
}
