//! What is measured of some calls: their counts by site, and all that a bound might allow them.

use rustc_hash::FxHashMap;

use super::classify::{GrowthRate, Point};
use crate::lower::Clause;
use crate::measure::runner::Runner;

/// A place where an operation makes calls.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Site {
    pub operation: u32,
    /// A site of the [tally](Runner::tally), or [`Site::ALL`].
    pub place: u32,
}

/// What a bound on an operation is proportional to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Basis {
    /// A growth in the greatest sizes that its versions have had.
    Growth(GrowthRate),
    /// A growth in their present sizes.
    GrowthInSize(GrowthRate),
    /// The claim's bound.
    Claimed(Clause),
    /// The present size of its versions together.
    Size,
}

/// A value for each [`Basis`].
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Allowance([f64; Basis::COUNT]);

/// The totals of some consecutive calls.
#[derive(Clone, Default)]
pub(super) struct Sums {
    pub calls: f64,
    pub cost: f64,
    /// The sum of the bounds in the claim's `costs`.
    pub claimed: f64,
    pub counts: FxHashMap<Site, f64>,
    pub allowances: Vec<(usize, Allowance)>,
}

/// The peaks at one level. Counts and allowances are for one call, or the mean of several.
#[derive(Clone, Debug)]
pub(super) struct Sample {
    pub level: usize,
    /// The greatest n at which it was taken.
    pub n: usize,
    pub peaks: FxHashMap<Site, Point>,
    /// For each operation that was called.
    pub allowances: Vec<(usize, Allowance)>,
}

impl Site {
    /// Stands for all places together.
    pub const ALL: u32 = u32::MAX;

    pub fn total(operation: usize) -> Site {
        Site { operation: operation as u32, place: Site::ALL }
    }

    /// The sites of the runner's latest call with their counts, and last its total.
    pub fn of_latest(runner: &Runner) -> impl Iterator<Item = (Site, f64)> {
        let total = Site::total(runner.last_operation);
        let sites =
            runner.tally.counts().map(move |(place, it)| (Site { place, ..total }, it.into()));
        sites.chain([(total, runner.last.cost as i64 as f64)])
    }
}

impl Basis {
    const CLAIMED: usize = GrowthRate::ALL.len();
    const COUNT: usize = Basis::CLAIMED + Clause::ALL.len() + 1;

    fn position(self) -> usize {
        match self {
            Basis::Growth(growth) => growth as usize,
            Basis::Claimed(clause) => Basis::CLAIMED + clause as usize,
            Basis::Size | Basis::GrowthInSize(_) => Basis::COUNT - 1,
        }
    }
}

impl Allowance {
    /// That of the runner's latest call.
    pub fn of_latest(runner: &Runner) -> Allowance {
        let versions = runner.log.last().into_iter().flat_map(|step| step.versions());
        let sizes =
            versions.map(|it| (runner.size(it).max(0) as f64, runner.peak(it).max(0) as f64));
        let (size, n) = sizes.fold((0.0, 2.0_f64), |sums, it| (sums.0 + it.0, sums.1 + it.1));
        let (mut all, logarithm) = ([0.0; Basis::COUNT], n.log2());
        for growth in GrowthRate::ALL {
            all[Basis::Growth(growth).position()] = growth.at_with(n, logarithm);
        }
        for (clause, bound) in Clause::ALL.into_iter().zip(runner.bounds) {
            all[Basis::Claimed(clause).position()] = bound.map_or(0.0, |it| it as i64 as f64);
        }
        all[Basis::Size.position()] = size;
        Allowance(all)
    }

    pub fn on(&self, basis: Basis) -> f64 {
        let (value, calls) = (self.0[basis.position()], self.0[GrowthRate::Constant as usize]);
        match basis {
            Basis::GrowthInSize(growth) => calls * growth.at(value / calls + 2.0),
            _ => value,
        }
    }

    #[inline]
    fn combine(&mut self, other: &Allowance, by: impl Fn(f64, f64) -> f64) {
        self.0.iter_mut().zip(other.0).for_each(|(own, other)| *own = by(*own, other));
    }
}

#[inline]
fn entry(all: &mut Vec<(usize, Allowance)>, operation: usize) -> &mut Allowance {
    let at = all.iter().position(|it| it.0 == operation).unwrap_or_else(|| {
        all.push((operation, Allowance::default()));
        all.len() - 1
    });
    &mut all[at].1
}

impl Sums {
    /// Adds the runner's latest call, and tells `after_each` the new total of each of its sites.
    pub fn add(
        &mut self,
        runner: &Runner,
        allowance: &Allowance,
        mut after_each: impl FnMut(Site, f64),
    ) {
        self.calls += 1.0;
        self.cost += runner.last.cost as i64 as f64;
        self.claimed += allowance.on(Basis::Claimed(Clause::Costs));
        entry(&mut self.allowances, runner.last_operation).combine(allowance, |a, b| a + b);
        for (site, count) in Site::of_latest(runner) {
            let total = self.counts.entry(site).or_default();
            *total += count;
            after_each(site, *total);
        }
    }

    pub fn add_latest(&mut self, runner: &Runner) {
        self.add(runner, &Allowance::of_latest(runner), |_, _| {});
    }
}

impl Sample {
    #[inline]
    pub fn raise(&mut self, site: Site, n: usize, count: f64) {
        let point = Point { n: n.max(1) as f64, count };
        let peak = self.peaks.entry(site).or_insert(point);
        if count > peak.count {
            *peak = point;
        }
    }

    #[inline]
    pub fn allow(&mut self, operation: usize, allowance: &Allowance, calls: f64) {
        let share = 1.0 / calls;
        let greater = |own: f64, other: f64| if other * share > own { other * share } else { own };
        entry(&mut self.allowances, operation).combine(allowance, greater);
    }

    /// Takes the means of some calls.
    pub fn raise_all(&mut self, n: usize, sums: &Sums) {
        sums.counts.iter().for_each(|(&site, count)| self.raise(site, n, count / sums.calls));
        sums.allowances.iter().for_each(|(operation, it)| self.allow(*operation, it, sums.calls));
    }

    /// What the calls are allowed together, unless one of them has no bound.
    pub fn allowed(&self, basis: impl Fn(usize) -> Option<Basis>) -> Option<f64> {
        self.allowances.iter().map(|(operation, it)| Some(it.on(basis(*operation)?))).sum()
    }
}
