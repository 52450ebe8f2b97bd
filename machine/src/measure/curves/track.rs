//! All that is measured on one path, branch or tail of a plan.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHasher;

use super::sample::{Allowance, Basis, Site, Sums};
use super::scale::{QUADRATIC_CALL_LEVEL, QUADRATIC_USAGE_LEVEL, Scale, Stage, TOP_LEVEL};
use super::series::{Measure, Series};
use crate::lower::Clause;
use crate::measure::runner::Runner;
use crate::source::Diagnostic;

/// A version is small up to this size.
pub(super) const SMALL_SIZE: i64 = 4;
/// Work that grows by this factor from one level to the next is quadratic.
const QUADRATIC_FACTOR: f64 = 3.8;
/// A call of less work than this does not reach a limit by itself.
const LONG_CALL: u64 = 50_000;
/// Even quadratic work goes on while a level takes less than this.
const CHEAP_LEVEL: u64 = 4_000_000;

#[derive(Clone, Debug, Default)]
pub(super) struct Track {
    pub series: Vec<Series>,
    /// The levels that were measured whole.
    pub levels: Vec<Level>,
    /// `None` while it goes on.
    pub ending: Option<Ending>,
    pub work: u64,
    /// Whether it is of single calls beside a path.
    pub is_branch: bool,
    /// Estimates of the work at full size of the tracks that it hangs on: a fill, and perhaps a tail.
    pub lead_in: Vec<u64>,
    pub is_on_quadratic: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Level {
    pub number: usize,
    pub n: usize,
    /// For a branch, that of its most expensive run.
    pub work: u64,
    /// The same, or what a cycle that was cut off would have taken.
    pub whole_work: u64,
    pub heaviest_call: u64,
}

#[derive(Clone, Debug)]
pub(super) enum Ending {
    /// It reached the top of its stage, or the largest size that is allowed.
    Complete,
    /// It is quadratic, and has gone as far as that needs to.
    Quadratic,
    /// The claim allows it no further.
    NotAllowed,
    /// The next level would take too much work.
    TooExpensive,
    /// A call of this operation was given up, or reached the user's limit.
    Unfinished(usize, Option<Diagnostic>),
}

/// Where on a plan a call is.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub scale: Scale,
    pub level: usize,
    pub n: usize,
}

impl Place {
    /// The level of the runner's usage, if it had this length.
    #[inline]
    fn level_of_usage(self, runner: &Runner, length: usize) -> usize {
        self.scale.level(length.max(runner.totals.largest.clamp(0, 1 << 30) as usize))
    }
}

impl Track {
    #[inline]
    fn series(&mut self, measure: Measure, runner: &Runner) -> &mut Series {
        let at = self.series.iter().position(|it| it.measure == measure).unwrap_or_else(|| {
            self.series.push(Series::new(measure));
            self.series.len() - 1
        });
        self.series[at].is_sequential &= !runner.totals.has_reused;
        &mut self.series[at]
    }

    /// Notes the runner's latest call.
    pub fn note_call(&mut self, runner: &Runner, place: Place, allowance: &Allowance) {
        let (operation, length) = (runner.last_operation, runner.log.len());
        let is_small = allowance.on(Basis::Size) <= SMALL_SIZE as f64;
        let claimed = |clause| allowance.on(Basis::Claimed(clause));
        let (level, cost) = (place.level_of_usage(runner, length), runner.last.cost as i64 as f64);

        let (clause, is_repeatable) = (Clause::Worst, runner.is_repeatable());
        let series =
            self.series(Measure::Call { operation, clause, is_repeatable, is_small }, runner);
        let sample = series.sample(place.level, place.n);
        Site::of_latest(runner).for_each(|(site, count)| sample.raise(site, place.n, count));
        sample.allow(operation, allowance, 1.0);
        series.need(level, Clause::Worst, cost, claimed(Clause::Worst));
        if !runner.is_amortised(Clause::Costs) {
            series.need(level, Clause::Costs, cost, claimed(Clause::Costs));
        } else if is_repeatable && runner.may_repeat_latest() {
            let before = place.level_of_usage(runner, length - 1);
            series.need(before, Clause::Costs, cost, claimed(Clause::Costs));
        }

        let depth = runner.bounds[Clause::Depth as usize].map(|_| runner.tally.depth + 1);
        for (clause, amount) in [(Clause::Depth, depth), (Clause::Retains, runner.last_retained)] {
            let Some(amount) = amount.map(|it| it as f64) else { continue };
            let measure = Measure::Call { operation, clause, is_repeatable: false, is_small };
            let series = self.series(measure, runner);
            let (sample, total) = (series.sample(place.level, place.n), Site::total(operation));
            [total, Site { place: 0, ..total }]
                .iter()
                .for_each(|&it| sample.raise(it, place.n, amount));
            sample.allow(operation, allowance, 1.0);
            series.need(level, clause, amount, claimed(clause));
        }
    }

    /// Adds the runner's latest call to the sums of its usage, whose means may peak at any length.
    pub fn note_prefix(
        &mut self,
        runner: &Runner,
        place: Place,
        allowance: &Allowance,
        sums: &mut Sums,
    ) {
        let series = self.series(Measure::Total, runner);
        let (sample, share) = (series.sample(place.level, place.n), 1.0 / (sums.calls + 1.0));
        sums.add(runner, allowance, |site, total| sample.raise(site, place.n, total * share));
        // What is allowed peaks on the way too. Between two powers of two, its mean at most halves.
        if (sums.calls as usize).is_power_of_two() || sums.calls <= 2.0 * place.level as f64 + 8.0 {
            sums.allowances
                .iter()
                .for_each(|(operation, it)| sample.allow(*operation, it, sums.calls));
        }
        let level = place.level_of_usage(runner, runner.log.len());
        series.need(level, Clause::Costs, sums.cost, sums.claimed);
    }

    /// Notes the means of some calls. The usage has `length` operations without those that it repeats.
    pub fn note_mean(
        &mut self,
        runner: &Runner,
        place: Place,
        measure: Measure,
        sums: &Sums,
        length: usize,
    ) {
        if sums.calls > 0.0 {
            let series = self.series(measure, runner);
            series.sample(place.level, place.n).raise_all(place.n, sums);
            let level = place.level_of_usage(runner, length);
            series.need(level, Clause::Costs, sums.cost, sums.claimed);
        }
    }

    /// Notes that a level was measured whole, and decides whether to go on.
    pub fn close(&mut self, level: Level, stage: Stage) {
        self.levels.push(level);
        let enough = self.quadratic_level();
        let is_quadratic = self.factor(|it| it.whole_work) >= QUADRATIC_FACTOR;
        let next = if level.number < 9 { level.number + 1 } else { enough.max(level.number + 1) };
        self.ending = match () {
            () if level.number >= stage.top => Some(Ending::Complete),
            () if is_quadratic && level.number >= enough && level.work >= CHEAP_LEVEL => {
                Some(Ending::Quadratic)
            }
            () if self.work_up_to(next.min(stage.top)) > stage.max_work => {
                Some(Ending::TooExpensive)
            }
            () => None,
        };
    }

    /// Whether a call that was stopped after this much work only went on with a steep rise. Then the
    /// smaller sizes tell of its cost.
    pub fn explains(&self, work: u64) -> bool {
        let is_like = |it: &Level| {
            it.heaviest_call >= LONG_CALL && (work / 16..=work * 4).contains(&it.heaviest_call)
        };
        self.levels.last().is_some_and(is_like)
            && self.factor(|it| it.heaviest_call) >= QUADRATIC_FACTOR / 2.0
    }

    fn quadratic_level(&self) -> usize {
        if self.is_branch { QUADRATIC_CALL_LEVEL } else { QUADRATIC_USAGE_LEVEL }
    }

    /// By how much some work grew at the last level.
    fn factor(&self, work: impl Fn(&Level) -> u64) -> f64 {
        match &self.levels[..] {
            [.., before, last] if before.number + 1 == last.number => {
                work(last) as f64 / work(before).max(1) as f64
            }
            _ => 1.0,
        }
    }

    /// An estimate of its work up to a level. One level's work may be that of a rare rebuild, so
    /// the factor is the lesser of the last two.
    fn work_up_to(&self, top: usize) -> u64 {
        let factors = self
            .levels
            .windows(2)
            .rev()
            .take(2)
            .map(|it| it[1].work as f64 / it[0].work.max(1) as f64);
        let factor = factors.fold(8.0, f64::min).max(if self.is_branch { 1.0 } else { 2.0 });
        let Some(last) = self.levels.last() else { return self.work };
        let later = (1..=top.saturating_sub(last.number)).map(|it| factor.powi(it as i32));
        self.work.saturating_add((last.work as f64 * later.sum::<f64>()) as u64)
    }

    /// An estimate of its work, if it is measured as far as a verdict needs.
    pub fn full_work(&self, top: usize) -> u64 {
        self.work_up_to(if self.is_quadratic() { top.min(self.quadratic_level()) } else { top })
    }

    /// Whether its work, or that of the fill under it, rises so fast that it may stop early.
    pub fn is_quadratic(&self) -> bool {
        self.is_on_quadratic || self.factor(|it| it.whole_work) >= QUADRATIC_FACTOR
    }

    /// Ends it. One that kept up with the track that it hangs on ends as that does.
    pub fn finish(&mut self, parent: Option<&Track>, scale: Scale, stage: Stage) {
        let last = self.levels.last().copied();
        if let Some(parent) = parent {
            self.is_on_quadratic = parent.is_quadratic();
            self.lead_in = [&parent.lead_in[..], &[parent.full_work(TOP_LEVEL)]].concat();
        }
        let kept_up = parent.filter(|it| it.level() == self.level());
        let inherited = kept_up.and_then(|it| it.ending.clone()).map(|ending| match ending {
            Ending::Unfinished(..) => Ending::TooExpensive,
            ending => ending,
        });
        self.ending = match self.ending.take().or(inherited).unwrap_or(Ending::NotAllowed) {
            // Joins and some fills cannot reach the largest size exactly.
            Ending::NotAllowed if last.is_some_and(|it| 4 * it.n >= scale.max_size) => {
                Some(Ending::Complete)
            }
            ending => Some(ending),
        };
        match last {
            Some(last) => self
                .series
                .iter_mut()
                .for_each(|it| it.finish(last.number, last.n, !stage.is_survey)),
            None => self.series.clear(),
        }
        self.series.retain(|series| !series.samples.is_empty());
    }

    pub fn level(&self) -> Option<usize> {
        self.levels.last().map(|it| it.number)
    }

    pub fn n(&self) -> usize {
        self.levels.last().map_or(0, |it| it.n)
    }

    /// Whether it went as far as its stage asks.
    pub fn is_whole(&self) -> bool {
        matches!(self.ending, Some(Ending::Complete | Ending::Quadratic))
    }

    pub fn is_bounded(&self) -> bool {
        matches!(self.ending, Some(Ending::NotAllowed))
    }

    /// The largest size at which it called an operation at its last level, if it did.
    pub fn largest_call(&self, operation: usize) -> Option<f64> {
        let samples = self.series.iter().filter_map(|series| match series.measure {
            Measure::Call { operation: called, .. } if called == operation => series.samples.last(),
            _ => None,
        });
        let latest = samples.filter(|sample| Some(sample.level) == self.level());
        latest.filter_map(|sample| sample.allowed(|_| Some(Basis::Size))).reduce(f64::max)
    }

    /// Equal for two tracks that measured the same.
    pub fn fingerprint(&self) -> u64 {
        let mut hasher = FxHasher::default();
        for curve in self.series.iter().flat_map(|series| &series.curves) {
            curve.site.hash(&mut hasher);
            curve.points.iter().for_each(|point| point.count.to_bits().hash(&mut hasher));
        }
        hasher.finish()
    }
}
