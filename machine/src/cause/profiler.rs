//! Adds up cost, frames or values by the place and the thunk that they come from.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};

use super::attribution::{Attribution, Call, Site, is_ignored};
use super::lineage::Lineage;
use super::place::{Place, Places};
use super::profile::{Profile, Share, Thunks};
use crate::cek::{Depth, Machine, Meter, Observer, Step};
use crate::core::{FunctionId, TermId};
use crate::value::Pointer;
use crate::{Cost, Limits};

/// The most tail calls in a row that a [`Profile::path`] remembers.
const TAIL_CALLS_IN_A_PATH: usize = 16;
/// The most [`Thunks::cells`].
const KEPT_CELLS: usize = 64;

/// Collects the amounts of a [`Profile`].
#[derive(Default)]
pub(super) struct Profiler {
    /// By the term that is blamed, and the library's function that it names.
    by_site: FxHashMap<(TermId, Option<FunctionId>), Cost>,
    by_origin: FxHashMap<TermId, (Cost, Vec<Pointer>)>,
    /// The calls of the operations themselves, which no term of the user's makes.
    by_function: BTreeMap<FunctionId, Cost>,
    operations: usize,
}

impl Profiler {
    pub fn add(&mut self, site: Site, amount: Cost) {
        *self.by_site.entry((site.blamed.unwrap_or(site.term), site.built_in)).or_default() +=
            amount;
        if let Some((_, origin)) = site.thunk {
            self.by_origin.entry(origin).or_default().0 += amount;
        }
    }

    /// Adds what an operation is charged.
    pub fn add_cost(&mut self, before: &Machine, limits: &Limits) {
        let mut attribution: Attribution = Attribution::new(before);
        let mut meter = Meter::new(before.code(), before.model());
        before.clone().advance(u64::MAX, limits, &mut |term, step| {
            if !is_ignored(step) {
                let (site, cost) = (attribution.follow(term, step), meter.charge(step).cost);
                match step {
                    _ if cost == 0 => {}
                    Step::Call { function, .. } | Step::App { function, .. }
                        if site.blamed.is_none() && site.thunk.is_none() =>
                    {
                        *self.by_function.entry(function).or_default() += cost;
                    }
                    _ => {
                        self.add(site, cost);
                        self.note_force(site, step);
                    }
                }
            }
        });
        self.add_operation(before, before.program().function(before.function()).cost());
    }

    /// Adds the frames that wait when an operation is at its deepest.
    pub fn add_frames(&mut self, before: &Machine, limits: &Limits) {
        let mut attribution: Attribution = Attribution::new(before);
        before.clone().advance(deepest(before, limits), limits, &mut |term, step| {
            attribution.follow(term, step);
        });
        for call in attribution.calls().filter(|call| !call.step.is_tail_call()) {
            self.add(call.site, 1);
            self.note_force(call.site, call.step);
        }
        self.add_operation(before, 1);
    }

    fn add_operation(&mut self, before: &Machine, amount: Cost) {
        *self.by_function.entry(before.function()).or_default() += amount;
        self.operations += 1;
    }

    pub fn has_forces(&self) -> bool {
        self.by_origin.values().any(|(_, cells)| !cells.is_empty())
    }

    fn note_force(&mut self, site: Site, step: Step) {
        if let (Step::Force { .. }, Some((cell, origin))) = (step, site.thunk) {
            self.by_origin.entry(origin).or_default().1.push(cell);
        }
    }

    /// `before` is about to run the expensive operation. `maker` gives the position of the
    /// operation that made a cell.
    pub fn finish(
        self,
        before: &Machine,
        limits: &Limits,
        maker: impl Fn(Pointer) -> Option<usize>,
        lineage: &Lineage,
    ) -> Profile {
        let places = Places::new(before);
        let shares = self.shares(&places);
        let in_thunks = self.by_origin.values().map(|(amount, _)| amount).sum();
        let origins = self.by_origin.iter().filter(|(_, (_, cells))| !cells.is_empty());
        let greatest = origins.max_by_key(|(origin, (amount, _))| (*amount, origin.index()));
        let thunks = greatest.map(|(&origin, (_, cells))| {
            let made_by = BTreeSet::from_iter(cells.iter().map(|&cell| maker(cell)));
            let first = BTreeSet::from_iter(cells.iter().map(|&it| maker(lineage.ancestor(it))));
            let [made_by, first_made_by] = [made_by, first].map(Vec::from_iter);
            let is_waiting =
                |cell: &&Pointer| before.heap().get(**cell).is_some_and(|it| it.call().is_some());
            let waiting = cells.iter().filter(is_waiting).take(KEPT_CELLS).copied().collect();
            let (origin, count) = (places.of(origin), cells.len());
            Thunks { origin, count, made_by, first_made_by, cells: waiting }
        });
        let path = shares.first().map(|first| self.path(before, limits, &places, &first.place));
        let (path, force) = path.unwrap_or_default();
        Profile {
            operations: self.operations,
            total: shares.iter().map(|share| share.amount).sum(),
            path,
            force,
            shares,
            in_thunks,
            thunks,
        }
    }

    fn shares(&self, places: &Places) -> Vec<Share> {
        let mut by_place = FxHashMap::<Place, BTreeMap<Option<String>, Cost>>::default();
        for (&(blamed, built_in), &amount) in &self.by_site {
            let built_in = built_in.map(|function| places.label(function).to_owned());
            *by_place.entry(places.of(blamed)).or_default().entry(built_in).or_default() += amount;
        }
        for (&function, &amount) in self.by_function.iter().filter(|it| *it.1 > 0) {
            let parts = by_place.entry(places.of_function(function)).or_default();
            *parts.entry(None).or_default() += amount;
        }
        let share = |(place, parts): (Place, BTreeMap<Option<String>, Cost>)| {
            let amount = parts.values().sum();
            let most = parts.into_iter().find(|(_, part)| 2 * part > amount);
            Share { place, amount, built_in: most.and_then(|(function, _)| function) }
        };
        let mut shares: Vec<_> = by_place.into_iter().map(share).collect();
        shares.sort_by_key(|it| {
            let span = it.place.span;
            (Reverse(it.amount), span.file.index(), span.start, span.end)
        });
        let function = |share: &Share| (share.place.span.file, share.place.function.clone());
        let mut by_function = FxHashMap::<_, Cost>::default();
        shares.iter().for_each(|it| *by_function.entry(function(it)).or_default() += it.amount);
        let leading =
            (0..shares.len()).min_by_key(|&at| Reverse(by_function[&function(&shares[at])]));
        leading.into_iter().for_each(|at| shares[..=at].rotate_right(1));
        shares
    }

    /// The calls under way at a late visit to `target`, and the first force among them. The visit
    /// is the last whose number is a power of two.
    fn path(
        &self,
        before: &Machine,
        limits: &Limits,
        places: &Places,
        target: &Place,
    ) -> (Vec<Place>, Option<Place>) {
        let blamed = self.by_site.keys().map(|&(blamed, _)| blamed);
        let targets: FxHashSet<_> = blamed.filter(|&term| places.of(term) == *target).collect();
        let mut attribution = Attribution::<TAIL_CALLS_IN_A_PATH>::new(before);
        let (mut visits, mut terms, mut force) = (0_u64, Vec::new(), None);
        before.clone().advance(u64::MAX, limits, &mut |term, step| {
            let blamed =
                (!is_ignored(step)).then(|| attribution.follow(term, step).blamed).flatten();
            if step.enters().is_some() && blamed.is_some_and(|it| targets.contains(&it)) {
                visits += 1;
                if visits.is_power_of_two() {
                    let is_force = |call: &&Call| matches!(call.step, Step::Force { .. });
                    force = attribution.calls().find(is_force).and_then(|call| call.site.blamed);
                    let calls = attribution.calls().map(|call| call.site);
                    terms =
                        calls.filter(|it| it.blamed == Some(it.term)).map(|it| it.term).collect();
                }
            }
        });
        let mut seen = FxHashSet::default();
        terms.retain(|&term| seen.insert(term));
        let path = terms.into_iter().map(|term| places.of(term));
        (path.take_while(|place| place != target).collect(), force.map(|term| places.of(term)))
    }
}

/// The number of steps after which an operation is first at its deepest.
fn deepest(before: &Machine, limits: &Limits) -> u64 {
    let (mut depth, mut steps, mut deepest) = (Depth::default(), 0, 0);
    before.clone().advance(u64::MAX, limits, &mut |term, step| {
        let greatest = depth.greatest();
        depth.step(term, step);
        steps += 1;
        deepest = if depth.greatest() > greatest { steps } else { deepest };
    });
    deepest
}
