//! Finds out how each operation changes the size, by trying it on small versions.
//!
//! The size is the number of items, if one of the module's functions counts them. Otherwise it is an
//! upper bound: whatever keeps making a version larger adds an item, and only what surely takes one
//! away removes it.

use super::interface::Kind;
use super::probe::{Chain, FIRST_ITEM, Integers, LONGEST, Obstacle, Probe};
use crate::core::FunctionId;

/// An operation's effect is read at the small sizes, and must be no greater at the large ones.
const SMALL: [usize; 7] = [0, 1, 2, 3, 4, 5, 8];
const LARGE: [usize; 2] = [13, LONGEST];
/// Operations are tried on the versions of this many chains.
const CHAINS: usize = 4;
const UNKNOWN_SIZE: &str = "the size of its result cannot be told from the sizes of its arguments";

pub(super) struct Sizes {
    /// The position of the counter that is trusted.
    pub counter: Option<usize>,
    /// For each operation, the most by which its result is larger than its arguments together.
    pub added: Vec<i64>,
    /// Whether every call added just that much.
    pub is_exact: bool,
}

/// A version to try an operation on.
#[derive(Clone, Copy)]
struct Trial {
    version: usize,
    is_large: bool,
    /// The least and the greatest item that was put in.
    held: [i64; 2],
}

struct Inference<'p, 'a> {
    probe: &'p mut Probe<'a>,
    counter: Option<FunctionId>,
    /// Where a second version comes from.
    partners: Chain,
    is_exact: bool,
    /// Whether the present operation adds less with an item that is there already.
    is_less_with_held: bool,
}

/// Gives `None` if no operation makes a version grow.
pub(super) fn infer(probe: &mut Probe, counters: &[FunctionId]) -> Option<Sizes> {
    let makers = probe.updates(|versions| versions == 0);
    let joins = probe.updates(|versions| versions > 1).into_iter();
    let joins = joins.flat_map(|join| makers.iter().map(move |&maker| (join, Some(maker))));
    let builders: Vec<_> =
        probe.updates(|it| it == 1).into_iter().map(|it| (it, None)).chain(joins).collect();
    let mut chains: Vec<_> =
        builders.into_iter().map(|it| probe.chain(0, it, Integers::at_end)).collect();
    chains.retain(|it| it.versions.len() > LONGEST);

    let counter = trusted_counter(probe, counters, &chains);
    let function = counter.map(|at| counters[at]);
    let is_growing = |probe: &mut Probe, chain: &Chain| match function {
        Some(counter) => {
            probe.runner.count(counter, chain.versions[LONGEST]) >= Some(LONGEST as i64)
        }
        None => probe.grows(chain),
    };
    let mut growing: Vec<_> = chains.iter().filter(|it| is_growing(probe, it)).cloned().collect();
    growing.sort_by_key(|it| std::cmp::Reverse(probe.reachable_items(it.versions[LONGEST])));
    let Some(first) = growing.first() else {
        // Without items, as in a counter, the size is the number of calls that made the version.
        let changes = |it: &Chain| !probe.runner.are_equal(it.versions[0], it.versions[LONGEST]);
        let added = probe.callees.iter().map(|it| i64::from(!it.is_query)).collect();
        return chains.iter().any(changes).then_some(Sizes {
            counter: None,
            added,
            is_exact: false,
        });
    };
    let partners = probe.chain(0, first.builder, Integers::at_end);
    growing.truncate(CHAINS);
    let mut inference =
        Inference { probe, counter: function, partners, is_exact: true, is_less_with_held: false };
    let added =
        (0..inference.probe.callees.len()).map(|it| inference.added_by(it, &growing)).collect();
    Some(Sizes { counter, added, is_exact: inference.is_exact })
}

/// A counter is trusted if it counts what was put in, wherever that can be seen. Of several, the one
/// that counts most of equal items is taken, and of those the quickest.
fn trusted_counter(probe: &mut Probe, counters: &[FunctionId], chains: &[Chain]) -> Option<usize> {
    let mut ranked = Vec::new();
    for (at, &counter) in counters.iter().enumerate() {
        let counts_all = |probe: &mut Probe, chain: &Chain| {
            (0..)
                .zip(&chain.versions)
                .all(|(size, &it)| probe.runner.count(counter, it) == Some(size))
        };
        let misses_items = |probe: &mut Probe, chain: &Chain| {
            let last = chain.versions[LONGEST];
            probe.reachable_items(last) == LONGEST as i64
                && probe.runner.count(counter, last) < Some(LONGEST as i64)
        };
        let Some(chain) = chains.iter().find(|it| counts_all(probe, it)) else { continue };
        if chains.iter().all(|it| !misses_items(probe, it)) {
            let equal = probe.chain(0, chain.builder, |_, size| Integers::at_end(FIRST_ITEM, size));
            let count = probe.runner.count(counter, equal.versions[equal.versions.len() - 1]);
            ranked.push((std::cmp::Reverse(count), probe.runner.machine.work(), at));
        }
    }
    ranked.into_iter().min().map(|(.., at)| at)
}

impl Inference<'_, '_> {
    /// It leaves an obstacle on an operation whose effect cannot be told.
    fn added_by(&mut self, number: usize, chains: &[Chain]) -> i64 {
        self.is_less_with_held = false;
        let sizes = SMALL.into_iter().chain(LARGE);
        let trial = |chain: &Chain, size: usize| Trial {
            version: chain.versions[size],
            is_large: LARGE.contains(&size),
            held: [chain.items[0], chain.items[size.saturating_sub(1)]],
        };
        let trials: Vec<_> =
            chains.iter().flat_map(|it| sizes.clone().map(move |size| trial(it, size))).collect();
        let mut effects = self.effects(number, &trials);
        // It may be allowed only after another operation.
        for other in if effects.is_none() { self.probe.updates(|it| it == 1) } else { Vec::new() } {
            let after = |trial: &Trial| {
                let version =
                    self.probe.call(other, &[trial.version], Integers::at_end(trial.held[0], 0))?;
                Some(Trial { version, ..*trial })
            };
            let later: Vec<_> = trials.iter().filter_map(after).collect();
            effects = effects.or_else(|| self.effects(number, &later));
        }
        let added = match effects {
            None => Err("it raised or gave `None` on every version tried"),
            Some([small, Some(large)]) if large > small.unwrap_or(0) => Err(UNKNOWN_SIZE),
            Some([small, _]) if self.counter.is_some() || self.probe.callees[number].is_query => {
                Ok(small.unwrap_or(0))
            }
            Some([small, _]) => self.upper_bound(number, small.unwrap_or(0), &chains[0]),
        };
        added.unwrap_or_else(|why| {
            self.probe.callees[number].obstacle.get_or_insert(Obstacle::Skipped(why.into()));
            0
        })
    }

    /// The most items that it adds to small and to large versions, if it is ever allowed.
    fn effects(&mut self, number: usize, trials: &[Trial]) -> Option<[Option<i64>; 2]> {
        let callee = &self.probe.callees[number];
        let (count, is_query) = (callee.versions(), callee.is_query);
        let (mut most, mut first) = (None::<[Option<i64>; 2]>, None);
        for trial in trials {
            let size = self.count(trial.version).unwrap_or(0);
            let others = [0, 1, size as usize]
                .map(|it| self.partners.versions[it.min(self.partners.items.len())]);
            let pairs =
                others.into_iter().flat_map(|it| [[trial.version, it], [it, trial.version]]);
            for versions in pairs.chain([[trial.version; 2]]).take(if count > 1 { 7 } else { 1 }) {
                let before: i64 =
                    versions.iter().take(count).filter_map(|&it| self.count(it)).sum();
                for integers in self.integers(number, trial, size) {
                    let Some(result) = self.probe.call(number, &versions, integers) else {
                        continue;
                    };
                    let most = &mut most.get_or_insert_default()[usize::from(trial.is_large)];
                    if !is_query {
                        let added = self
                            .count(result)
                            .map_or(i64::from(u32::MAX) << u8::from(trial.is_large), |it| {
                                it - before
                            });
                        let differs = *first.get_or_insert(added) != added;
                        // Without a counter, an item that is there twice is seen once.
                        let is_twice = integers.item <= trial.held[1]
                            || count > 1 && versions[0] == versions[1];
                        match is_twice && self.counter.is_none() {
                            true => self.is_less_with_held |= differs && count == 1,
                            false => self.is_exact &= !differs,
                        }
                        // A size is never taken below 0, so an empty result says nothing.
                        *most = (*most).max((before + added > 0).then_some(added));
                    }
                }
            }
        }
        most
    }

    /// The items are a new one, the least and the greatest in the version, and one below all. The last
    /// index is out of range, to see what that raises.
    fn integers(&mut self, number: usize, trial: &Trial, size: i64) -> Vec<Integers> {
        let items =
            [self.probe.fresh_item(), trial.held[0], trial.held[1], FIRST_ITEM, trial.held[0]];
        let callee = &self.probe.callees[number];
        let indices = [size, 0, (size - 1).max(0), size / 2, size + 2];
        let firsts = if callee.versions() < callee.parameters.len() { indices.len() } else { 1 };
        let others = &indices[..if callee.count(Kind::Index) > 1 { indices.len() } else { 1 }];
        let with_others = |at: usize| {
            others
                .iter()
                .map(move |&other| Integers { item: items[at], indices: [indices[at], other] })
        };
        (0..firsts).flat_map(with_others).collect()
    }

    /// Corrects what was seen of the different items by what repeating the operation does to the memory.
    fn upper_bound(
        &mut self,
        number: usize,
        seen: i64,
        filled: &Chain,
    ) -> Result<i64, &'static str> {
        let (probe, held) = (&mut *self.probe, filled.items[0]);
        if probe.callees[number].versions() == 0 {
            return Ok(seen.max(1));
        }
        let (mut added, from) = (seen, filled.versions[LONGEST]);
        for is_fresh in [true, false] {
            let integers = |fresh, _| Integers::at_end(if is_fresh { fresh } else { held }, 0);
            let chain = probe.chain(from, (number, None), integers);
            let is_endless = matches!(probe.callees[number].obstacle, Some(Obstacle::Endless(_)));
            let explodes = |[earlier, later]: [i64; 2]| later > 4 * earlier.max(LONGEST as i64);
            if is_endless && chain.versions.len() > 2
                || probe.memory_added(&chain).is_some_and(explodes)
            {
                probe.callees[number].obstacle = None;
                return Err(UNKNOWN_SIZE);
            } else if probe.grows(&chain) {
                added = added.max(1);
                self.is_less_with_held &= is_fresh;
            } else if let Some(&last) =
                chain.versions.get(LONGEST).filter(|_| probe.callees[number].parameters.len() == 1)
            {
                // A lazy structure holds on to items that it has given up, at most until it grows again.
                let next = probe
                    .call(filled.builder.0, &[last], Integers::at_end(held, 0))
                    .unwrap_or(last);
                let left = probe.runner.retained(last).min(probe.runner.retained(next));
                let is_drained = 2 * left < probe.runner.retained(from)
                    && probe.call(number, &[last], integers(0, 0)).is_none();
                added = if is_drained { added.min(-1) } else { added };
            }
        }
        self.is_exact &= added == seen && !self.is_less_with_held;
        Ok(added)
    }

    fn count(&mut self, version: usize) -> Option<i64> {
        match self.counter {
            Some(counter) => self.probe.runner.count(counter, version),
            None => Some(self.probe.reachable_items(version)),
        }
    }
}
