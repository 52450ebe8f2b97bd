//! All that has been measured on one claim, and what is to be measured next.
//!
//! A [judgement](super::judge) is provisional while it wants more. So a caller asks its questions,
//! [follows](Evidence::follow) what they wanted, and asks again, until nothing is wanted.

use std::sync::Arc;

use super::baseline;
use super::classify::GrowthRate;
use super::experiment::{Experiment, Halted, Measured, Measurer};
use super::judge::Suspect;
use super::leaders::Leaders;
use super::scale::{RISE_LEVELS, SCREENING_LEVEL, SURVEY_LEVEL, Scale, Stage, TOP_LEVEL};
use super::survey::{Chosen, survey};
use super::track::{Ending, Track};
use crate::claims::Coverage;
use crate::measure::facts::ClaimFacts;
use crate::measure::runner::Setup;

/// A budget pays for sizes up to a fifteenth of it, and for screening up to this part of it.
const OPERATIONS_PER_SIZE: u64 = 15;
const OPERATIONS_PER_SCREENED_SIZE: u64 = 1200;
/// The most plans that are screened.
const SCREENED_PLANS: u64 = 200;

pub(super) struct Entry {
    pub experiment: Experiment,
    pub track: Track,
    pub is_plain: bool,
    /// The level that it was last measured for, unless it has only been screened.
    pub followed_to: Option<usize>,
    /// The level that a question wants it at.
    pub wanted: Option<usize>,
    /// For a random plan that raised an alarm, the entries with fresh seeds.
    pub copies: Option<[usize; 2]>,
    pub is_copy: bool,
}

#[derive(Clone, Default)]
pub(super) struct Reach {
    /// See [`Evidence::up_to`].
    pub up_to: Option<usize>,
    /// Whether a plan that the claim allows to go on has called it.
    pub is_wanted_further: bool,
    /// The entries that ended in a call of it.
    pub unfinished: Vec<usize>,
}

pub(crate) struct Evidence<'a> {
    pub measurer: Measurer<'a>,
    pub(super) entries: Vec<Entry>,
    /// For each operation, those of its curves that may rise.
    pub(super) rising: Vec<Vec<Suspect>>,
    /// For each operation, how far it has been measured.
    pub(super) reaches: Vec<Reach>,
    /// The entries that are still to be measured up to `top` in any case.
    pub(super) baseline: Vec<usize>,
    /// The level that the budget pays for.
    pub(super) top: usize,
    /// The work that suspects have taken, and the same with an estimate for those that are wanted.
    followed_work: u64,
    pub(super) granted: u64,
    pub(super) rounds: usize,
    /// Whether no more will be measured, so that what is still wanted is unclear.
    pub is_closed: bool,
}

impl<'a> Evidence<'a> {
    /// `budget` is in operations.
    pub fn new(
        setup: Setup<'a>,
        facts: &'a ClaimFacts,
        budget: u64,
        progress: &'a dyn Fn(u64),
    ) -> Evidence<'a> {
        let operations = setup.claim.operations.len();
        let longest = setup.options.max_size.unsigned_abs().max(1 << SCREENING_LEVEL);
        Evidence {
            measurer: Measurer {
                setup,
                facts,
                coverage: Coverage::new(operations),
                work: 0,
                progress,
            },
            entries: Vec::new(),
            rising: vec![Vec::new(); operations],
            reaches: vec![Reach::default(); operations],
            baseline: Vec::new(),
            top: level_for((budget / OPERATIONS_PER_SIZE).min(longest)).min(TOP_LEVEL),
            followed_work: 0,
            granted: 0,
            rounds: 0,
            is_closed: false,
        }
    }

    /// Surveys the catalogue, and screens its leaders.
    pub fn gather(&mut self, budget: u64) -> Result<(), Halted> {
        let mut chosen = survey(&mut self.measurer, Stage::survey(self.top), budget / 3)?;
        let level =
            level_for(budget / OPERATIONS_PER_SCREENED_SIZE).max(SURVEY_LEVEL).min(self.top);
        keep_plans(
            &mut chosen,
            ((budget / 12) >> level.min(SCREENING_LEVEL)).clamp(1, SCREENED_PLANS) as usize,
        );
        let experiments = chosen.iter().map(|it| it.experiment.clone()).collect();
        let screened = self.measurer.run(experiments, Stage::screening(level))?;
        let mut leaders = Leaders::new(self.measurer.setup.claim);
        for (Measured { experiment, mut track }, Chosen { is_plain, .. }) in
            screened.into_iter().zip(chosen)
        {
            if leaders.offer(&mut track).is_some() || track.is_whole() {
                self.entries.push(Entry { is_plain, ..Entry::new(experiment, track) });
            }
        }
        let left = budget.saturating_sub(self.measurer.coverage.tried) / 4 * 3;
        let at_full_size = left.saturating_mul(1 << (TOP_LEVEL - self.top));
        self.baseline = baseline::choose(&self.entries, self.rising.len(), at_full_size);
        self.index();
        Ok(())
    }

    /// Measures the baseline and what has been wanted. Says whether there was anything.
    pub fn follow(&mut self) -> Result<bool, Halted> {
        let (baseline, top) = (std::mem::take(&mut self.baseline), self.top);
        for &at in &baseline {
            let entry = &mut self.entries[at];
            entry.wanted = entry.wanted.max(Some(top)).filter(|_| entry.followed_to < Some(top));
        }
        // A suspect on a fill of the baseline shares that fill, and spares a later round.
        for at in 0..self.entries.len() {
            let plan = &self.entries[at].experiment.plan;
            if baseline.iter().any(|&it| self.entries[it].experiment.plan.has_head_of(plan)) {
                self.entries[at].wanted = self.entries[at].wanted.map(|it| it.max(top));
            }
        }
        let mut is_any = false;
        for level in 0..=TOP_LEVEL {
            let wanted =
                (0..self.entries.len()).filter(|&it| self.entries[it].wanted == Some(level));
            let wanted: Vec<_> = wanted.collect();
            if !wanted.is_empty() {
                self.measure(&wanted, level, level == top && !baseline.is_empty())?;
                is_any = true;
            }
        }
        Ok(is_any)
    }

    /// Measures only what is wanted of one suspect, in the hope that it settles the matter.
    pub fn follow_alone(&mut self, suspect: Suspect) -> Result<(), Halted> {
        let all = [suspect.entry]
            .into_iter()
            .chain(self.entries[suspect.entry].copies.into_iter().flatten());
        let wanted: Vec<_> = all.filter(|&it| self.entries[it].wanted.is_some()).collect();
        self.entries.iter_mut().for_each(|it| it.wanted = None);

        self.measure(&wanted, self.suspects_top(), false)
    }

    /// Only the baseline counts as tried. Following a suspect is like confirming a counterexample.
    fn measure(
        &mut self,
        positions: &[usize],
        level: usize,
        is_counted: bool,
    ) -> Result<(), Halted> {
        let (mut positions, tried) = (positions.to_vec(), self.measurer.coverage.tried);
        // The longest sweeps begin first, so that the threads end together.
        positions.sort_by_key(|&it| std::cmp::Reverse(self.entries[it].full_work()));
        let experiments = positions.iter().map(|&it| self.entries[it].experiment.clone()).collect();
        let work = self.measurer.work;
        let measured = self.measurer.run(experiments, Stage::full(level))?;
        if !is_counted {
            self.measurer.coverage.tried = tried;
            self.followed_work += self.measurer.work - work;
        }
        self.granted = self.followed_work;
        for (at, Measured { mut track, .. }) in positions.into_iter().zip(measured) {
            track.series.iter_mut().flat_map(|it| &mut it.curves).for_each(|it| it.leads = true);
            tracing::trace!(track.work, ?track.ending, plan = ?self.entries[at].experiment, "followed");
            let entry = &mut self.entries[at];
            (entry.track, entry.followed_to, entry.wanted) = (track, Some(level), None);
        }
        self.rounds += 1;
        self.index();
        Ok(())
    }

    /// A suspect is followed beyond the budget, unless that is too small to screen anything.
    pub(super) fn suspects_top(&self) -> usize {
        if self.top >= SCREENING_LEVEL { TOP_LEVEL } else { self.top }
    }

    /// Asks for an entry to be measured further: to the end, or for a few more doublings.
    pub(super) fn want(&mut self, at: usize, is_to_the_end: bool) {
        let (top, entry) = (self.suspects_top(), &mut self.entries[at]);
        let next = entry.followed_to.max(entry.track.level()).unwrap_or(top) + RISE_LEVELS;
        let level = if is_to_the_end { top } else { next.min(top) };
        if entry.wanted.is_none() {
            self.granted +=
                entry.full_work().min(Stage::full(level).max_work) >> (TOP_LEVEL - level);
        }
        entry.wanted = entry.wanted.max(Some(level));
    }

    /// The same experiment with two fresh seeds, which are wanted if they are new.
    pub(super) fn copies(&mut self, at: usize) -> [usize; 2] {
        if let Some(copies) = self.entries[at].copies {
            return copies;
        }
        let copies = [1, 2].map(|offset| {
            let (experiment, wanted) =
                (self.entries[at].experiment.reseeded(offset), Some(self.suspects_top()));
            self.entries.push(Entry {
                is_copy: true,
                wanted,
                ..Entry::new(experiment, Track::default())
            });
            self.entries.len() - 1
        });
        *self.entries[at].copies.insert(copies)
    }

    fn index(&mut self) {
        self.reaches = (0..self.reaches.len()).map(|it| self.reach(it)).collect();
        self.rising.iter_mut().for_each(Vec::clear);
        for (entry, it) in self.entries.iter().enumerate().filter(|it| !it.1.track.is_bounded()) {
            for (series, all) in it.track.series.iter().enumerate() {
                for (curve, it) in all
                    .sites()
                    .filter(|(_, it)| it.leads && it.growth.greatest > GrowthRate::Constant)
                {
                    let suspect =
                        Suspect { entry, series, curve, growth: it.growth, is_final: false };
                    self.rising[it.site.operation as usize].push(suspect);
                }
            }
        }
    }

    /// The size, or else the length of usage, up to which an operation was measured whole.
    pub fn up_to(&self, operation: usize) -> Option<usize> {
        self.reaches[operation].up_to
    }

    /// The n of a track's last level. A fill that adds several items at once may have passed it.
    pub(super) fn end(&self, track: &Track) -> usize {
        track.level().map_or(0, |it| Scale::new(self.measurer.setup.options.max_size).n(it))
    }

    fn reach(&self, operation: usize) -> Reach {
        let calls: Vec<_> = self
            .entries
            .iter()
            .filter_map(|it| Some((it, it.track.largest_call(operation)?)))
            .collect();
        let is_wanted_further = calls.iter().any(|(it, _)| !it.track.is_bounded());
        let is_whole =
            |it: &Entry| it.followed_to.is_some() && it.track.is_whole() || !is_wanted_further;
        let whole = calls.iter().filter(|(it, _)| is_whole(it));
        let longest =
            whole.map(|(it, size)| (4.0 * size >= it.track.n() as f64, self.end(&it.track))).max();
        let ends_in_it = |at: &usize| matches!(self.entries[*at].track.ending, Some(Ending::Unfinished(it, _)) if it == operation);
        Reach {
            up_to: longest.map(|(_, n)| n),
            is_wanted_further,
            unfinished: (0..self.entries.len()).filter(ends_in_it).collect(),
        }
    }
}

impl Entry {
    fn new(experiment: Experiment, track: Track) -> Entry {
        let (followed_to, wanted, copies) = Default::default();
        Entry { experiment, track, is_plain: false, followed_to, wanted, copies, is_copy: false }
    }

    /// An estimate of the work that it takes alone at full size.
    pub fn full_work(&self) -> u64 {
        self.track
            .lead_in
            .iter()
            .fold(self.track.full_work(TOP_LEVEL), |sum, &it| sum.saturating_add(it))
    }
}

fn level_for(n: u64) -> usize {
    n.max(1).ilog2() as usize
}

/// Keeps the experiments of the plain fills, and of the plans that rose most.
fn keep_plans(chosen: &mut Vec<Chosen>, most: usize) {
    let priority = |it: &Chosen| if it.is_plain { f64::MAX } else { it.rise };
    let by_plan = chosen.chunk_by(|a, b| Arc::ptr_eq(&a.experiment.plan, &b.experiment.plan));
    let mut plans: Vec<_> = by_plan
        .map(|all| (all.iter().map(priority).fold(0.0, f64::max), all[0].experiment.plan.clone()))
        .collect();
    plans.sort_by(|a, b| b.0.total_cmp(&a.0));
    plans.truncate(most);
    chosen.retain(|it| plans.iter().any(|(_, plan)| Arc::ptr_eq(plan, &it.experiment.plan)));
}
