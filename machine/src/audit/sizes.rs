//! Finds out how each operation changes the size, by trying it on small versions.
//!
//! It first looks for a way to count the items of a version. Then it finds, for each operation, the
//! most by which the result can be larger than the arguments together.

use rustc_hash::FxHashSet;

use super::interface::Kind;
use super::measure::{Call, Input, Obstacle, Runner, Setup, Stop, Version};
use crate::value::{Value, Walk};

/// An operation's effect is read at the small sizes, and must be no greater at the large ones.
const SMALL: [usize; 7] = [0, 1, 2, 3, 4, 5, 8];
const LARGE: [usize; 2] = [13, LONGEST];
const LONGEST: usize = 24;
/// Items are above this, so that they can be told from the counts and ranks beside them.
const FIRST_ITEM: i64 = 1 << 20;
/// The steps of the machine that one call may take.
const MAX_STEPS: u64 = 2_000_000;
const UNKNOWN_SIZE: &str = "the size of its result cannot be told from the sizes of its arguments";

/// A way to count the items of a version.
#[derive(Clone, Copy)]
enum ItemCounter {
    /// This query gives their number.
    Query(usize),
    /// This operation takes one away, and raises when there is none.
    Drain(usize),
    /// The different items that the value reaches, which may include some that were removed.
    Reachable,
}

/// Versions that one operation made, each from the one before, with consecutive items.
struct Chain {
    versions: Vec<Version>,
    first_item: i64,
}

struct Inference<'a> {
    runner: Runner<'a>,
    next_item: i64,
}

/// What each operation adds to the size, or `None` if no operation makes a version grow.
/// `gives_int` says which functions give an `int`.
pub(super) fn infer(setup: &Setup, gives_int: &[bool]) -> Result<Option<Vec<i64>>, Stop> {
    let mut inference =
        Inference { runner: Runner::new(setup, i64::MAX, MAX_STEPS)?, next_item: FIRST_ITEM };
    let mut chains = inference.chains()?;
    let is_unary = |it: &usize| setup.operations[*it].parameters == [Kind::Version];
    let queries = setup.select(|it| it.is_query && gives_int[it.function]);
    let queries = queries.into_iter().filter(is_unary).map(ItemCounter::Query);
    let drains =
        setup.select(|it| !it.is_query).into_iter().filter(is_unary).map(ItemCounter::Drain);
    for counter in queries.chain(drains).chain([ItemCounter::Reachable]) {
        let mut growing = Vec::new();
        for (at, chain) in chains.iter().enumerate() {
            growing.extend(inference.counts_correctly(counter, chain)?.then_some(at));
        }
        if let Some(&first) = growing.first() {
            let partners = inference.chains()?.swap_remove(first);
            let chosen = growing.into_iter().rev().take(4).map(|at| chains.swap_remove(at));
            let chosen: Vec<_> = chosen.collect();
            let all = 0..setup.operations.len();
            return all
                .map(|it| inference.added_by(counter, it, &chosen, &partners).map(Some))
                .collect();
        }
    }
    // Without items, as in a counter, the size is the number of calls that made the version.
    let has_integers = setup.operations.iter().any(|it| it.integers() > 0);
    let added = setup.operations.iter().map(|it| i64::from(!it.is_query));
    Ok((!has_integers && !chains.is_empty()).then(|| added.collect()))
}

impl Inference<'_> {
    /// A chain for each update that can be repeated, and for each join with each way to make a
    /// version from nothing.
    fn chains(&mut self) -> Result<Vec<Chain>, Stop> {
        let setup = self.runner.setup;
        let updates = setup.select(|it| it.is_update()).into_iter().map(|it| (it, None));
        let makers = setup.select(|it| !it.is_query && it.versions() == 0);
        let joins = setup.select(|it| it.is_join()).into_iter();
        let joins = joins.flat_map(|join| makers.iter().map(move |&maker| (join, Some(maker))));
        let mut chains = Vec::new();
        for (operation, maker) in joins.chain(updates) {
            let (mut versions, first_item) = (vec![self.runner.start.clone()], self.next_item);
            for size in 0..LONGEST {
                let integers = [(self.fresh_item(), size as i64); 2];
                let mut inputs = vec![versions[size].clone()];
                if let Some(maker) = maker {
                    inputs.extend(self.call(maker, &[], integers)?);
                }
                let Some(next) = self.call(operation, &inputs, integers)? else { break };
                versions.push(next);
            }
            chains.extend((versions.len() > LONGEST).then_some(Chain { versions, first_item }));
        }
        Ok(chains)
    }

    /// Whether the counter finds one more item in each version of the chain.
    fn counts_correctly(&mut self, counter: ItemCounter, chain: &Chain) -> Result<bool, Stop> {
        for (size, version) in (0..).zip(&chain.versions) {
            if self.count(counter, version)? != Some(size) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The most that the operation of this number adds to the size. It is tried on the versions of
    /// `chains`, and takes any others from `partners`.
    fn added_by(
        &mut self,
        counter: ItemCounter,
        number: usize,
        chains: &[Chain],
        partners: &Chain,
    ) -> Result<i64, Stop> {
        let operation = &self.runner.setup.operations[number];
        let fail =
            |why: &str| Stop::Obstacle(Some(operation.function), Obstacle::Stuck(why.into()));
        // `most` is for the small sizes and for the large ones.
        let (mut most, mut is_ever_allowed) = ([None; 2], false);
        let sizes = SMALL.iter().map(|&size| (0, size)).chain(LARGE.iter().map(|&size| (1, size)));
        for (chain, (group, size)) in
            chains.iter().flat_map(|it| sizes.clone().map(move |s| (it, s)))
        {
            let others = if operation.versions() > 1 { &[0, 1, size][..] } else { &[0] };
            for (&other, is_swapped) in others.iter().flat_map(|it| [(it, false), (it, true)]) {
                let mut versions = vec![partners.versions[other].clone(); operation.versions()];
                let (count, last) = (versions.len() as i64, versions.len().saturating_sub(1));
                match versions.get_mut(if is_swapped { last } else { 0 }) {
                    _ if is_swapped && count < 2 => continue,
                    Some(version) => *version = chain.versions[size].clone(),
                    None => {}
                }
                let before = if count == 0 { 0 } else { size as i64 + (count - 1) * other as i64 };
                for integers in self.integers(operation.integers(), chain, before) {
                    let Some(result) = self.call(number, &versions, integers)? else { continue };
                    is_ever_allowed = true;
                    if !operation.is_query {
                        let after =
                            self.count(counter, &result)?.ok_or_else(|| fail(UNKNOWN_SIZE))?;
                        // A size is never taken below 0, so an empty result says nothing.
                        most[group] = most[group].max((after > 0).then_some(after - before));
                    }
                }
            }
        }
        match most {
            _ if !is_ever_allowed => Err(fail("it raised or gave `None` on every version tried")),
            [small, Some(large)] if large > small.unwrap_or(0) => Err(fail(UNKNOWN_SIZE)),
            [small, _] => Ok(small.unwrap_or(0)),
        }
    }

    /// Choices of an item and an index, for an operation's first integer and for its others. The
    /// items are a new one, the least and the greatest in the version, and one below all.
    fn integers(&mut self, count: usize, chain: &Chain, size: i64) -> Vec<[(i64, i64); 2]> {
        let (fresh, held, last) = (self.fresh_item(), chain.first_item, (size - 1).max(0));
        let choices = [(fresh, size), (held, 0), (held + last, last), (FIRST_ITEM - 1, size / 2)];
        let firsts = &choices[..if count > 0 { choices.len() } else { 1 }];
        let others = &choices[..if count > 1 { choices.len() } else { 1 }];
        firsts.iter().flat_map(|&first| others.iter().map(move |&other| [first, other])).collect()
    }

    fn fresh_item(&mut self) -> i64 {
        self.next_item += 1;
        self.next_item - 1
    }

    /// Calls an operation. If there are too few versions, it gets the empty one for the rest.
    fn call(
        &mut self,
        operation: usize,
        versions: &[Version],
        integers: [(i64, i64); 2],
    ) -> Result<Option<Version>, Stop> {
        let (mut versions, mut seen) = (versions.iter(), 0);
        let inputs = self.runner.setup.operations[operation].parameters.iter().map(|&kind| {
            let (item, index) = integers[seen.min(1)];
            seen += usize::from(kind != Kind::Version);
            match kind {
                Kind::Version => {
                    Input::Version(versions.next().unwrap_or(&self.runner.start).clone())
                }
                Kind::Item => Input::Int(item),
                Kind::Index => Input::Int(index),
            }
        });
        let call = Call { operation, inputs: inputs.collect() };
        self.runner.run(&call)
    }

    fn count(&mut self, counter: ItemCounter, version: &Version) -> Result<Option<i64>, Stop> {
        let mut apply = |operation, version| self.call(operation, &[version], [(0, 0); 2]);
        match counter {
            // The wrapper of a query gives an option.
            ItemCounter::Query(query) => {
                Ok(match apply(query, version.clone())?.as_ref().map(|it| it.value.fields()) {
                    Some([Value::Int(count)]) => Some(*count),
                    _ => None,
                })
            }
            ItemCounter::Drain(drain) => {
                let mut rest = version.clone();
                for count in 0..8 * LONGEST as i64 {
                    let Some(next) = apply(drain, rest)? else { return Ok(Some(count)) };
                    rest = next;
                }
                Ok(None)
            }
            ItemCounter::Reachable => Ok(Some(self.reachable_items(&version.value))),
        }
    }

    fn reachable_items(&self, value: &Value) -> i64 {
        let (heap, mut walk) = (self.runner.machine().heap(), Walk::default());
        let (mut items, mut cells) = (FxHashSet::default(), FxHashSet::default());
        let mut note = |value: &Value| match value {
            Value::Int(item) if (FIRST_ITEM - 1..self.next_item).contains(item) => {
                items.insert(*item);
            }
            _ => {}
        };
        walk.push(value);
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
