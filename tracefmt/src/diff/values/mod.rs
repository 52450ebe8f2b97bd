//! Compares two results with their cells transparent.
//!
//! What is in memory is compared whole, with no recursion and each shared part once. Thunks wait in
//! a queue until nothing else is left, so an endless part does not hide a difference beside it.

mod heap;

use std::collections::VecDeque;

use amort_machine::Outcome;
use amort_machine::core::{Form, OcamlForm};
use amort_machine::value::{NodeId, Shape, Value};
use rustc_hash::FxHashMap;

use super::run::Reader;
use super::{DiffError, Mismatch, Options, Profile, Result, Values};
use crate::TraceError;
use heap::{Head, Transparent};

/// Results that print in at most this many bytes need no pointing out where they differ.
const SHORT: usize = 60;

pub(super) fn compare(
    readers: &mut [Reader; 2],
    profiles: &[Profile; 2],
    options: &Options,
) -> Result<Values> {
    let [Some((old, old_is_all)), Some((new, new_is_all))] = profiles.each_ref().map(printed)
    else {
        return Ok(Values::Unknown);
    };
    let [one, other] = readers.each_ref().map(|reader| reader.code().program().language());
    let by_text = (old_is_all && new_is_all && one == other).then(|| match old == new {
        true => Values::Equal { same_cells: true, is_whole: true, is_within_budget: true },
        false => Values::Different(Mismatch { within: None, old: old.into(), new: new.into() }),
    });
    if let Some(values) =
        by_text.clone().filter(|_| old == new || old.len().max(new.len()) <= SHORT)
    {
        return Ok(values);
    }
    let [old_reader, new_reader] = readers;
    let side = new_reader.side;
    let ends = old_reader.state_at(profiles[0].steps)?.zip(new_reader.state_at(profiles[1].steps)?);
    let Some((old, new, results)) =
        ends.and_then(|(old, new)| Some((old, new, old.result().zip(new.result())?)))
    else {
        return Ok(by_text.unwrap_or(Values::Unknown));
    };
    let heaps = [old, new].map(|machine| Transparent::new(machine, options));
    let values = Walk::new(heaps, options.value_budget).run([results.0.clone(), results.1.clone()]);
    if options.limits.interrupted() {
        return Err(DiffError { side, cause: TraceError::Interrupted });
    }
    Ok(values)
}

/// A result as it prints, and whether that says all there is to compare.
fn printed(run: &Profile) -> Option<(&str, bool)> {
    let Outcome::Done { value, abridged, .. } = &run.outcome else { return None };
    Some((
        value,
        !abridged
            && !["@", "<fn>", "<fun>", "<module>", "<cycle>"]
                .iter()
                .any(|hidden| value.contains(hidden)),
    ))
}

/// What the two results have in one place.
struct Pair {
    values: [Value; 2],
    /// The pointers that were followed at this place.
    pointers: [u64; 2],
    /// Whether the walk may come to one of the values by another way.
    is_shared: bool,
    place: Option<Place>,
}

/// A field of a node of the old result.
#[derive(Clone, Copy)]
struct Place {
    parent: Shape,
    field: usize,
    /// If the parent is a list, the number of its first item.
    item: u64,
    depth: u64,
}

struct Walk<'a> {
    heaps: [Transparent<'a>; 2],
    ready: Vec<Pair>,
    unforced: VecDeque<Pair>,
    /// A union-find forest of the nodes that are equal, unless a difference is still to be found.
    equal_to: FxHashMap<NodeId, NodeId>,
    /// The steps of forcing that each side has left.
    budget: u64,
    /// More steps, for a side that has yet to give what the other has given.
    reserve: u64,
    /// The first place where only one side was found to give something.
    one_sided: Option<Mismatch>,
    same_cells: bool,
    is_within_budget: bool,
    skipped_a_part: bool,
}

impl<'a> Walk<'a> {
    fn new(heaps: [Transparent<'a>; 2], budget: u64) -> Self {
        Walk {
            heaps,
            ready: Vec::new(),
            unforced: VecDeque::new(),
            equal_to: FxHashMap::default(),
            budget,
            reserve: budget,
            one_sided: None,
            same_cells: true,
            is_within_budget: true,
            skipped_a_part: false,
        }
    }

    /// The results keep every node that the walk meets alive, so no address is used again.
    fn run(mut self, results: [Value; 2]) -> Values {
        self.ready.push(Pair { values: results, pointers: [0; 2], is_shared: false, place: None });
        while let Some((pair, heads)) = self.next_in_memory().or_else(|| self.force_next()) {
            if let Err(mismatch) = self.visit(pair, heads) {
                return Values::Different(mismatch);
            }
        }
        let Walk { same_cells, is_within_budget, skipped_a_part, .. } = self;
        let is_whole = is_within_budget && !skipped_a_part;
        self.one_sided
            .map_or(Values::Equal { same_cells, is_whole, is_within_budget }, Values::Undecided)
    }

    fn next_in_memory(&mut self) -> Option<(Pair, [Head; 2])> {
        loop {
            let mut pair = self.ready.pop()?;
            match [0, 1]
                .map(|at| self.heaps[at].follow(&mut pair.values[at], &mut pair.pointers[at]))
            {
                [Head::Lazy, _] | [_, Head::Lazy] => self.unforced.push_back(pair),
                heads => return Some((pair, heads)),
            }
        }
    }

    /// While others wait, a place gets half of what is left of the budget, so that a thunk which
    /// never returns leaves something for them.
    fn force_next(&mut self) -> Option<(Pair, [Head; 2])> {
        let mut pair = self.unforced.pop_front()?;
        let share = if self.unforced.is_empty() { self.budget } else { self.budget / 2 };
        let mut force = |at: usize, steps: &mut u64| {
            self.heaps[at].force(&mut pair.values[at], &mut pair.pointers[at], steps)
        };
        let mut left = [share; 2];
        let heads = match [0, 1].map(|at| force(at, &mut left[at])) {
            heads @ [Head::Lazy, Head::Lazy] => heads,
            [Head::Lazy, new] => [force(0, &mut self.reserve), new],
            [old, Head::Lazy] => [old, force(1, &mut self.reserve)],
            heads => heads,
        };
        self.budget -= share - left[0].min(left[1]);
        Some((pair, heads))
    }

    /// A head that is still lazy did not finish when it was forced.
    fn visit(&mut self, pair: Pair, heads: [Head; 2]) -> std::result::Result<(), Mismatch> {
        match &heads {
            [Head::Lazy, Head::Lazy] => self.is_within_budget = false,
            [Head::Lazy, _] | [_, Head::Lazy] => {
                self.one_sided =
                    self.one_sided.take().or_else(|| Some(self.mismatch(&pair, &heads)));
            }
            [Head::Stuck(reason, message), Head::Stuck(other, other_message)]
                if reason == other =>
            {
                self.skipped_a_part |= message != other_message;
            }
            [Head::Plain, Head::Plain] if self.are_alike(&pair.values) => self.descend(pair),
            _ => return Err(self.mismatch(&pair, &heads)),
        }
        Ok(())
    }

    fn mismatch(&self, pair: &Pair, heads: &[Head; 2]) -> Mismatch {
        let are_both_stuck = matches!(heads, [Head::Stuck(..), Head::Stuck(..)]);
        let [old, new] = [0, 1].map(|at| match heads[at] {
            Head::Plain => pair.values[at].brief(self.heaps[at].program),
            Head::Lazy => "a thunk that did not finish".to_owned(),
            Head::Stuck(reason, _) if are_both_stuck => {
                format!("a thunk that gets stuck ({reason})")
            }
            Head::Stuck(..) => "a thunk that gets stuck".to_owned(),
        });
        Mismatch { within: pair.place.map(|it| self.phrase(it)), old, new }
    }

    /// Whether two values that are not pointers agree, apart from their fields.
    fn are_alike(&self, values: &[Value; 2]) -> bool {
        match [0, 1].map(|at| values[at].shape().map(|it| self.heaps[at].program.form(it))) {
            [Some(form), Some(other)] if form.is_function() && other.is_function() => true,
            _ if values[0].is_string(self.heaps[0].program) => {
                values[0].string_bytes(self.heaps[0].program)
                    == values[1].string_bytes(self.heaps[1].program)
            }
            [Some(form), Some(other)] if spelling(form).is_some() => {
                spelling(form) == spelling(other)
                    && values[0].fields().len() == values[1].fields().len()
            }
            [Some(form), Some(other)] => {
                form == other && values[0].fields().len() == values[1].fields().len()
            }
            _ => matches!(values, [Value::Int(number), Value::Int(other)] if number == other),
        }
    }

    fn descend(&mut self, Pair { values, pointers, is_shared, place }: Pair) {
        self.same_cells &= pointers[0] == pointers[1];
        let [old, new] = &values;
        if old.is_function(self.heaps[0].program) {
            self.skipped_a_part = true;
            return;
        } else if old.is_string(self.heaps[0].program) {
            return;
        }
        let (Some(parent), Some(old_id), Some(new_id)) =
            (old.shape(), old.node_id(), new.node_id())
        else {
            return;
        };
        let may_recur = is_shared || pointers != [0; 2];
        if may_recur && !self.unite(old_id, new_id) {
            return;
        }
        let in_tail = place.filter(|it| (it.parent, it.field) == (Shape::CONS, 1));
        let item = in_tail.map_or(1, |it| it.item + 1);
        let depth = place.map_or(0, |it| it.depth) + u64::from(in_tail.is_none());
        for (field, (a, b)) in old.fields().iter().zip(new.fields()).enumerate().rev() {
            let is_shared = a.shared_id().or(b.shared_id()).is_some();
            let place = Some(Place { parent, field, item, depth });
            let values = [a.clone(), b.clone()];
            self.ready.push(Pair { values, pointers: [0; 2], is_shared, place });
        }
    }

    /// Takes two nodes to be equal, and says whether that is news.
    fn unite(&mut self, old: NodeId, new: NodeId) -> bool {
        let [old, new] = [old, new].map(|mut node| {
            while let Some(&parent) = self.equal_to.get(&node) {
                let Some(&above) = self.equal_to.get(&parent) else { return parent };
                self.equal_to.insert(node, above);
                node = above;
            }
            node
        });
        old != new && self.equal_to.insert(old, new).is_none()
    }

    fn phrase(&self, Place { parent, field, item, depth }: Place) -> String {
        let part = match self.heaps[0].program.form(parent) {
            Form::Cons if field == 0 => format!("item {item} of a list"),
            Form::Cons => format!("what follows item {item} of a list"),
            Form::Constructor { name, fields, .. } => format!("field {} of {name}", fields[field]),
            Form::Ocaml(OcamlForm::Array | OcamlForm::LongArray) => "a part of an array".to_owned(),
            Form::Ocaml(OcamlForm::Int32 | OcamlForm::Int64) => "a boxed integer".to_owned(),
            Form::Ocaml(OcamlForm::OwnCons) => format!("argument {} of (::)", field + 1),
            Form::Ocaml(form) => match (form.labels().get(field), form.name()) {
                (Some(label), name) => format!("field {label} of {}", name.unwrap_or("a record")),
                (None, Some(name)) => format!("argument {} of {name}", field + 1),
                (None, None) => "what a thunk raises".to_owned(),
            },
            _ => format!("field {} of a tuple", field + 1),
        };
        if depth > 1 { format!("{part} at depth {depth}") } else { part }
    }
}

/// The name and the labels by which a constructor or a record is matched in another program.
fn spelling(form: &Form) -> Option<(Option<&str>, &[String])> {
    match form {
        Form::Constructor { name, .. } => Some((Some(name), &[])),
        Form::Ocaml(form) if form.name().is_some() || !form.labels().is_empty() => {
            Some((form.name(), form.labels()))
        }
        _ => None,
    }
}
