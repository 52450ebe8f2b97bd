//! Calls a module's operations on small versions, to learn what they do before they are measured.

use rustc_hash::FxHashSet;

use super::interface::Kind;
use crate::measure::runner::{Choice, Runner, Stop};
use crate::source::Diagnostic;
use crate::value::{Value, Walk};

/// The calls in a [`Chain`].
pub(super) const LONGEST: usize = 24;
/// Items are above this, so that they can be told from the counts and ranks beside them.
pub(super) const FIRST_ITEM: i64 = 1 << 20;
/// The steps of the machine that a call may take.
const SMALL_CALL_STEPS: u64 = 2_000_000;
/// The distance between items, so that a set of bits needs a word for each.
const SPACING: i64 = 101;

/// One wrapper, as the probe sees it.
pub(super) struct Callee {
    pub parameters: Vec<Kind>,
    pub is_query: bool,
    /// Once there is one, it is not called again.
    pub obstacle: Option<Obstacle>,
}

/// Why an operation cannot be measured.
#[derive(Clone)]
pub(super) enum Obstacle {
    /// The reason to skip it, as a clause.
    Skipped(String),
    /// A call on a small version reached this limit, as a predicate.
    Endless(String),
}

/// What a call gets for its items and keys, for its first index, and for any others.
#[derive(Clone, Copy)]
pub(super) struct Integers {
    pub item: i64,
    pub indices: [i64; 2],
}

/// Versions that one operation made, each from the one before, with rising items.
#[derive(Clone)]
pub(super) struct Chain {
    pub versions: Vec<usize>,
    pub items: Vec<i64>,
    pub builder: Builder,
}

/// An update, or a join with an operation that makes its second version from nothing.
pub(super) type Builder = (usize, Option<usize>);

pub(super) struct Probe<'a> {
    pub runner: Runner<'a>,
    pub callees: Vec<Callee>,
    next_item: i64,
}

impl Callee {
    pub fn count(&self, kind: Kind) -> usize {
        self.parameters.iter().filter(|&&it| it == kind).count()
    }

    pub fn versions(&self) -> usize {
        self.count(Kind::Version)
    }
}

impl Obstacle {
    pub fn stuck(report: &Diagnostic) -> Obstacle {
        Obstacle::Skipped(report.title().to_owned())
    }
}

impl<'a> Probe<'a> {
    pub fn new(mut runner: Runner<'a>, callees: Vec<Callee>) -> Probe<'a> {
        (runner.is_measuring, runner.quota.call_work) = (true, SMALL_CALL_STEPS);
        Probe { runner, callees, next_item: FIRST_ITEM }
    }

    pub fn fresh_item(&mut self) -> i64 {
        self.next_item += SPACING;
        self.next_item
    }

    /// The updates that take this many versions.
    pub fn updates(&self, versions: impl Fn(usize) -> bool) -> Vec<usize> {
        let is_one = |it: &Callee| !it.is_query && it.obstacle.is_none() && versions(it.versions());
        (0..self.callees.len()).filter(|&it| is_one(&self.callees[it])).collect()
    }

    /// Gives the new version, unless the call is not allowed. If there are too few versions, it gets
    /// the empty one for the rest.
    pub fn call(&mut self, number: usize, versions: &[usize], integers: Integers) -> Option<usize> {
        let (mut versions, mut indices) = (versions.iter(), 0..);
        let choice = |kind: &Kind| match kind {
            Kind::Version => Choice::Version(versions.next().copied().unwrap_or(0)),
            Kind::Item | Kind::Key => Choice::Exact(integers.item),
            Kind::Index => Choice::Exact(integers.indices[usize::from(indices.next() != Some(0))]),
        };
        let callee = &mut self.callees[number];
        let choices: Vec<_> = callee.parameters.iter().map(choice).collect();
        let checkpoint = callee.obstacle.is_none().then(|| self.runner.checkpoint())?;
        callee.obstacle = Some(match self.runner.attempt(number, &choices) {
            Ok(is_allowed) => return is_allowed.then_some(self.runner.log.len()),
            Err(Stop::Faulty(report)) => Obstacle::stuck(&report),
            Err(Stop::Limit(report)) => Obstacle::Endless(
                report.title().split_once("` ").map_or(report.title(), |it| it.1).into(),
            ),
            Err(_) => Obstacle::Endless(format!("did not end within {SMALL_CALL_STEPS} steps")),
        });
        self.runner.restore(&checkpoint);
        None
    }

    /// Does something that may not end, without holding that against the operation.
    pub fn tentatively<T>(
        &mut self,
        number: usize,
        what: impl FnOnce(&mut Self) -> Option<T>,
    ) -> Option<T> {
        let before = self.callees[number].obstacle.clone();
        let result = what(self);
        self.callees[number].obstacle = before;
        result
    }

    /// Applies an operation again and again. `integers` gets a fresh item, and the number of calls so far.
    pub fn chain(
        &mut self,
        from: usize,
        builder: Builder,
        integers: impl Fn(i64, i64) -> Integers,
    ) -> Chain {
        let mut chain = Chain { versions: vec![from], items: Vec::new(), builder };
        for size in 0..LONGEST {
            let integers = integers(self.fresh_item(), size as i64);
            let other = builder.1.and_then(|maker| self.call(maker, &[], integers));
            let Some(next) =
                self.call(builder.0, &[chain.versions[size], other.unwrap_or(0)], integers)
            else {
                break;
            };
            chain.versions.push(next);
            chain.items.push(integers.item);
        }
        chain
    }

    /// The nodes that the first and the second half of a chain add, if it is whole.
    pub fn memory_added(&mut self, chain: &Chain) -> Option<[i64; 2]> {
        chain.versions.get(LONGEST)?;
        let [first, middle, last] =
            [0, LONGEST / 2, LONGEST].map(|at| self.runner.retained(chain.versions[at]) as i64);
        Some([middle - first, last - middle])
    }

    /// Whether a version keeps getting larger along a chain.
    pub fn grows(&mut self, chain: &Chain) -> bool {
        self.memory_added(chain).is_some_and(|[_, later]| later >= LONGEST as i64 / 4)
    }

    /// The different items that a version reaches, which may include some that were removed.
    pub fn reachable_items(&self, version: usize) -> i64 {
        let (heap, mut walk) = (self.runner.machine.heap(), Walk::default());
        let (mut items, mut cells) = (FxHashSet::default(), FxHashSet::default());
        let mut note = |value: &Value| match value {
            Value::Int(item)
                if (FIRST_ITEM..=self.next_item).contains(item)
                    && (item - FIRST_ITEM) % SPACING == 0 =>
            {
                items.insert(*item);
            }
            _ => {}
        };
        self.runner.value(version).into_iter().for_each(|value| walk.push(value));
        while let Some(value) = walk.next() {
            value.fields().iter().for_each(&mut note);
            if let Value::Pointer(pointer) = value
                && let Some(cell) = heap.get(*pointer).filter(|_| cells.insert(*pointer))
            {
                for held in
                    cell.call().map_or(&[][..], |it| it.arguments()).iter().chain(cell.value())
                {
                    note(held);
                    walk.push(held);
                }
            }
        }
        items.len() as i64
    }
}

impl Integers {
    /// An item, with the end of a version of this size as its index.
    pub fn at_end(item: i64, size: i64) -> Integers {
        Integers { item, indices: [size; 2] }
    }
}
