//! What a version keeps alive: what there is most of, what holds it, and where it was built.

use std::cmp::Reverse;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::attribution::Attribution;
use super::profiler::Profiler;
use super::replay::Replay;
use crate::cek::{Cell, Content, Heap, Machine, Step};
use crate::core::{Expr, FunctionId, TermId};
use crate::value::{Address, Notation, Shape, Value};

/// A kind counts as numerous if at least one in this many values is of that kind.
const NUMEROUS_SHARE: usize = 8;
/// The most levels of a [`Retained::holder`], and the most fields that it shows of each.
const HOLDER_LEVELS: usize = 8;
const SHOWN_FIELDS: usize = 12;
/// Finding where values were built needs single steps, and is given up after this many.
const MAX_TRACED_STEPS: u64 = 8_000_000;

/// The values that a version has too many of. Patterns are in the program's language.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Retained {
    /// The most numerous kinds, as patterns like `Node(_, _)`, with how many there are of each.
    pub kinds: Vec<(String, usize)>,
    /// The version as a pattern, with a `•` for the field that reaches most of them.
    pub holder: String,
    /// The number of values at that `•`.
    pub held: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Kind {
    /// A list cell has its head too, if that is a constant.
    Node(Shape, Option<Shape>),
    Unforced(FunctionId),
    Forced,
    Fold,
}

/// A node or a cell, in the tree that a breadth-first walk finds.
struct Part<'a> {
    value: &'a Value,
    kind: Kind,
    /// Its position among the fields of its parent.
    field: usize,
    children: Range<usize>,
}

fn cell<'a>(value: &Value, heap: &'a Heap) -> Option<&'a Cell> {
    if let Value::Pointer(pointer) = value { heap.get(*pointer) } else { None }
}

fn kind_and_fields<'a>(value: &'a Value, heap: &'a Heap) -> (Kind, &'a [Value]) {
    let Some(cell) = cell(value, heap) else {
        let head = match value.fields() {
            [Value::Constant(head), _] if value.is_list() => Some(*head),
            _ => None,
        };
        return (Kind::Node(value.shape().unwrap_or(Shape::UNIT), head), value.fields());
    };
    let result = cell.value().map_or(&[][..], std::slice::from_ref);
    match (cell.call(), &cell.content) {
        (Some(call), _) => (Kind::Unforced(call.function), call.arguments()),
        (_, Content::Fold(_)) => (Kind::Fold, result),
        _ => (Kind::Forced, result),
    }
}

fn parts<'a>(version: &'a Value, heap: &'a Heap) -> Vec<Part<'a>> {
    let mut seen = FxHashSet::default();
    let mut new_part = |(field, value): (usize, &'a Value)| {
        let part = || Part { value, kind: kind_and_fields(value, heap).0, field, children: 0..0 };
        seen.insert(Address::of(value)?).then(part)
    };
    let mut parts = Vec::from_iter(new_part((0, version)));
    let mut next = 0;
    while let Some(part) = parts.get(next) {
        let (fields, first) = (kind_and_fields(part.value, heap).1, parts.len());
        parts.extend(fields.iter().enumerate().filter_map(&mut new_part));
        parts[next].children = first..parts.len();
        next += 1;
    }
    parts
}

impl Retained {
    pub(super) fn of(version: &Value, machine: &Machine) -> Retained {
        let parts = parts(version, machine.heap());
        let mut subtree_sizes = vec![1; parts.len()];
        let mut by_kind = FxHashMap::<Kind, (usize, usize)>::default();
        for (at, part) in parts.iter().enumerate().rev() {
            subtree_sizes[at] += subtree_sizes[part.children.clone()].iter().sum::<usize>();
            let (count, first) = by_kind.entry(part.kind).or_default();
            (*count, *first) = (*count + 1, at);
        }
        let is_numerous = |count: usize| count > 1 && count * NUMEROUS_SHARE >= parts.len();

        // Follow the field that reaches most of the values, down to one of a numerous kind.
        let mut path = Vec::from_iter((!parts.is_empty()).then_some(0));
        while let Some(&at) = path.last()
            && path.len() <= HOLDER_LEVELS
            && (at == 0 || !is_numerous(by_kind[&parts[at].kind].0))
            && let Some(child) =
                parts[at].children.clone().find(|&it| 2 * subtree_sizes[it] > subtree_sizes[at])
        {
            path.push(child);
        }
        let holder = path.windows(2).rev().fold("•".to_owned(), |inner, pair| {
            pattern(parts[pair[0]].value, machine, Some((parts[pair[1]].field, &inner)))
        });

        let mut kinds: Vec<_> = by_kind.into_values().collect();
        kinds.sort_by_key(|&(count, first)| (Reverse(count), first));
        kinds.truncate(kinds.partition_point(|&(count, _)| is_numerous(count)).max(1));
        let named =
            |(count, first): (usize, usize)| (pattern(parts[first].value, machine, None), count);
        let held = path.last().map_or(0, |&at| subtree_sizes[at]);
        Retained { kinds: kinds.into_iter().map(named).collect(), holder, held }
    }
}

/// The outermost level of a value, with `_` for its fields, except for one that is filled in.
fn pattern(value: &Value, machine: &Machine, filled: Option<(usize, &str)>) -> String {
    let program = machine.program();
    let field = |at: usize| filled.filter(|it| it.0 == at).map_or("_", |it| it.1).to_owned();
    let write = |notation: Notation| {
        let shown = SHOWN_FIELDS.max(filled.map_or(0, |(at, _)| at + 1));
        let items = notation.items().take(shown + 1).enumerate();
        notation.write(items.map(|(at, _)| if at < shown { field(at) } else { "…".into() }))
    };
    match kind_and_fields(value, machine.heap()) {
        (Kind::Node(Shape::CONS, Some(_)), [head, _]) => {
            format!("{} :: {}", head.brief(program), field(1))
        }
        (Kind::Node(Shape::CONS, _), _) => format!("({} :: {})", field(0), field(1)),
        (Kind::Node(..), _) => write(Notation::with_captures(value, program, " holding ")),
        (Kind::Unforced(function), arguments) => {
            write(Notation::of_thunk(program, function, arguments))
        }
        (Kind::Forced, _) => format!("memo({})", field(0)),
        (Kind::Fold, _) => format!("fold({})", field(0)),
    }
}

/// Runs this many operations step by step, and counts the parts of the last one's result by where
/// they were built.
pub(super) fn origins(mut replay: Replay, operations: usize) -> Option<Profiler> {
    let (mut sites, mut version, mut traced) = (FxHashMap::default(), Value::UNIT, 0);
    for _ in 0..operations {
        let size = replay.enter()?;
        let before = replay.runner.machine.clone();
        let mut attribution: Attribution = Attribution::new(&before);
        while replay.runner.machine.result().is_none() {
            traced = Some(traced + 1).filter(|&it| it < MAX_TRACED_STEPS)?;
            let term = replay.runner.machine.control();
            let step = replay.runner.machine.step(replay.limits).ok()?;
            let site = attribution.follow(term, step);
            // A later node at the address of a freed one takes over its entry.
            sites.extend(made(&replay.runner.machine, term, step).map(|made| (made, site)));
        }
        version = replay.finish(size)?;
    }
    let (mut profiler, parts) =
        (Profiler::default(), parts(&version, replay.runner.machine.heap()));
    let built = parts.iter().filter_map(|part| sites.get(&Address::of(part.value)?));
    built.for_each(|&site| profiler.add(site, 1));
    Some(profiler)
}

/// What the machine has just made by this step.
fn made(machine: &Machine, term: TermId, step: Step) -> Option<Address> {
    let term = machine.program().term(term);
    match (step, &term.expr) {
        (Step::Lazy { cell, .. } | Step::Memo { cell } | Step::Fold { cell }, _) => {
            Some(Address::Cell(cell))
        }
        (Step::Build, Expr::Build { shape, .. }) => {
            let bound = machine.environment().get(term.depth as usize);
            bound.filter(|it| it.shape() == Some(*shape)).and_then(Address::of)
        }
        _ => None,
    }
}
