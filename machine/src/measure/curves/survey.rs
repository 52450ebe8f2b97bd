//! Runs the catalogue's plans at small sizes, and chooses those to screen.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::catalogue::{Catalogue, Fill, Word};
use super::experiment::{Experiment, Halted, Measured, Measurer};
use super::leaders::Leaders;
use super::scale::Stage;
use super::track::{Ending, Track};
use crate::lower::ParameterKind;
use crate::measure::plan::{Branch, KeyOrder, UsagePlan};
use crate::random::stream;

/// The work that fills may take, and as much again the cycles: this for each operation, and for
/// four more.
const WORK_PER_OPERATION: u64 = 2_000_000;
/// What noting an operation takes, in steps of the machine.
const NOTING_WORK: u64 = 60;
/// Cycles are tried on this many fills.
const HEADS: usize = 4;
/// On a cycle, each operation is tried with this many kinds of arguments.
const BRANCHES: usize = 2;
const RANDOM_PLANS: usize = 48;
/// The sizes of the small versions that cycles run on, the likeliest to matter first.
const SMALL_SIZES: [usize; 4] = [2, 0, 5, 1];
/// A cycle that goes this far up and down overcomes a margin between growing and shrinking.
const LONG_RUN: usize = 64;

/// An experiment that is worth screening.
pub(super) struct Chosen {
    pub experiment: Experiment,
    /// The greatest rise among its leading curves.
    pub rise: f64,
    /// Whether it is on one of the plainest fills.
    pub is_plain: bool,
}

struct Survey<'s, 'a> {
    measurer: &'s mut Measurer<'a>,
    catalogue: Catalogue<'a>,
    stage: Stage,
    /// It ends once this many operations have been tried.
    most_operations: u64,
    leaders: Leaders<'a>,
    chosen: Vec<Chosen>,
    /// For each operation, whether its cost or its effect depends on its integers.
    matters: Vec<bool>,
}

pub(super) fn survey(
    measurer: &mut Measurer,
    stage: Stage,
    most_operations: u64,
) -> Result<Vec<Chosen>, Halted> {
    let (claim, facts) = (measurer.setup.claim, measurer.facts);
    let catalogue = Catalogue { claim, facts, seed: measurer.setup.options.seed };
    let takes_unknown = |(number, it): (usize, &crate::lower::Operation)| {
        let has_ints = it.parameters.iter().any(|it| it.kind != ParameterKind::Version);
        has_ints && !it.is_query && !facts.enlarging.contains(&number)
    };
    let matters = claim.operations.iter().enumerate().map(takes_unknown).collect();
    let (leaders, chosen) = (Leaders::new(claim), Vec::new());
    let mut survey =
        Survey { measurer, catalogue, stage, most_operations, leaders, chosen, matters };
    let fills = survey.fills()?;
    survey.cycles(&fills)?;
    Ok(survey.chosen)
}

impl Survey<'_, '_> {
    fn effort(&self) -> u64 {
        self.measurer.work + NOTING_WORK * self.measurer.coverage.tried
    }

    /// Whether a part of the survey that began at this effort may go on.
    fn may_go_on(&self, start: u64) -> bool {
        let allowed = WORK_PER_OPERATION * (self.matters.len() as u64 + 4);
        self.effort() < start + allowed && self.measurer.coverage.tried < self.most_operations
    }

    fn run(&mut self, plans: impl Iterator<Item = UsagePlan>) -> Result<Vec<Measured>, Halted> {
        let plans: Vec<_> = plans.map(Arc::new).collect();
        self.measurer.run(plans.iter().flat_map(Experiment::all_of).collect(), self.stage)
    }

    fn offer(&mut self, measured: &mut Measured, is_kept: bool, is_plain: bool) {
        if let Some(rise) = self.leaders.offer(&mut measured.track).or(is_kept.then_some(0.0)) {
            self.chosen.push(Chosen { experiment: measured.experiment.clone(), rise, is_plain });
        }
    }

    /// Gives the fills that differ from all before them, each with a few of its branches.
    fn fills(&mut self) -> Result<Vec<Fill>, Halted> {
        let (all, mut distinct, mut seen) =
            (self.catalogue.fills(), Vec::new(), FxHashSet::default());
        let (start, mut first_prints) = (self.effort(), vec![None; self.matters.len()]);
        for batch in all.chunks((self.most_operations / 4000).clamp(1, 16) as usize) {
            let mut measured = self.run(batch.iter().map(|it| it.plan.clone()))?;
            let by_plan =
                measured.chunk_by_mut(|a, b| Arc::ptr_eq(&a.experiment.plan, &b.experiment.plan));
            for (fill, measured) in batch.iter().zip(by_plan) {
                let prints: Vec<_> = measured.iter().map(|it| it.track.fingerprint()).collect();
                if !seen.insert(prints.clone()) {
                    continue;
                }
                // Fills by one operation that differ only in their keys.
                if let [only] =
                    &fill.plan.phases[fill.plan.head() - 1].templates().collect::<Vec<_>>()[..]
                {
                    self.matters[only.operation] |=
                        *first_prints[only.operation].get_or_insert(prints[0]) != prints[0];
                }
                let few = self.few_branches(&fill.plan.branches, &measured[1..]);
                for it in measured {
                    let is_kept = it.experiment.branch.is_none_or(|at| few.contains(&at));
                    self.offer(it, is_kept, fill.is_plain);
                }
                let branches = few.iter().map(|&at| fill.plan.branches[at].clone()).collect();
                distinct.push(Fill { plan: UsagePlan { branches, ..fill.plan.clone() }, ..*fill });
            }
            if !self.may_go_on(start) {
                break;
            }
        }
        Ok(distinct)
    }

    /// For each operation the positions of its most expensive branches, or of the first if none ran.
    fn few_branches(&mut self, branches: &[Branch], measured: &[Measured]) -> Vec<usize> {
        let mut few = Vec::new();
        for operation in 0..self.matters.len() {
            let calls_it = |at: &usize| {
                branches[*at].templates.last().is_some_and(|it| it.operation == operation)
            };
            let ends =
                |at: &usize| !matches!(measured[*at].track.ending, Some(Ending::Unfinished(..)));
            let mut own: Vec<_> = (0..branches.len()).filter(calls_it).filter(ends).collect();
            let work = |track: &Track| track.levels.last().map_or(0, |it| it.work);
            own.sort_by_key(|&at| std::cmp::Reverse(work(&measured[at].track)));
            let mut seen = FxHashSet::default();
            own.retain(|&at| seen.insert(measured[at].track.fingerprint()));
            let shape = |at: usize| {
                branches[at].templates.iter().flat_map(|it| it.sources()).collect::<Vec<_>>()
            };
            self.matters[operation] |= own.iter().skip(1).any(|&at| shape(at) == shape(own[0]));
            few.extend(own.into_iter().take(BRANCHES));
        }
        few
    }

    fn cycles(&mut self, fills: &[Fill]) -> Result<(), Halted> {
        let is_head =
            |(at, it): &(usize, &Fill)| *at == 0 || it.is_plain || it.order == KeyOrder::Random;
        let heads: Vec<_> =
            fills.iter().enumerate().filter(is_head).map(|it| it.1).take(HEADS).collect();
        let words = self.catalogue.words(self.measurer.coverage.makes_thunks.contains(&true));
        let (start, mut plans) =
            (self.effort(), self.ranked_cycles(&heads, fills, &words).into_iter());
        let batch = (self.most_operations / 2000).clamp(2, 96) as usize;
        while plans.len() > 0 && self.may_go_on(start) {
            let batch: Vec<_> = plans.by_ref().take(batch).map(|it| self.plan(it)).collect();
            self.run(batch.into_iter())?.iter_mut().for_each(|it| self.offer(it, false, false));
        }
        if self.measurer.coverage.has_shared_write {
            let plans: Vec<_> = (0..self.matters.len())
                .map(|it| self.catalogue.between_versions(heads[0], it))
                .collect();
            self.run(plans.into_iter())?.iter_mut().for_each(|it| self.offer(it, false, false));
        }
        if self.measurer.coverage.tried >= self.most_operations {
            return Ok(());
        }
        let rng = &mut stream(self.catalogue.seed, 0);
        let random =
            fills.iter().cycle().take(RANDOM_PLANS).map(|it| self.catalogue.random_plan(it, rng));
        let random: Vec<_> = random.collect();
        self.run(random.into_iter())?.iter_mut().for_each(|it| self.offer(it, false, false));
        // These show nothing on the survey's small versions.
        for word in words[1].iter().take(2) {
            let word: Word = word.iter().flat_map(|&it| [it; LONG_RUN]).collect();
            let plan = Arc::new(self.catalogue.tail(heads[0], &word, 0, &self.matters));
            let experiment = Experiment { plan, branch: None };
            self.chosen.push(Chosen { experiment, rise: 0.0, is_plain: false });
        }
        Ok(())
    }

    /// All cycles, the likeliest to be expensive first.
    fn ranked_cycles<'c>(
        &self,
        heads: &[&'c Fill],
        fills: &'c [Fill],
        words: &'c [Vec<Word>],
    ) -> Vec<Cycle<'c>> {
        let (mut all, singles) = (Vec::new(), &words[0]);
        for (words, rank) in words.iter().zip([0, 0, 2, 3]) {
            for word in words {
                for style in 0..Catalogue::styles(word, &self.matters) {
                    let mut add = |more: usize, fill, start| {
                        all.push((
                            rank + style.div_ceil(3) + more,
                            Cycle { fill, word, style, start },
                        ));
                    };
                    for (at, head) in heads.iter().enumerate() {
                        add(at.min(2), head, Start::Full);
                    }
                    for (at, size) in SMALL_SIZES.into_iter().enumerate() {
                        add(at, heads[0], Start::Small(size));
                    }
                    if rank == 0 && style == 0 && word.len() > 1 {
                        add(1, heads[0], Start::Drained);
                    } else if rank == 0 && style == 0 {
                        let others = fills
                            .iter()
                            .filter(|it| !heads.iter().any(|head| std::ptr::eq(*head, *it)));
                        others.for_each(|fill| add(2, fill, Start::Full));
                        let firsts = singles
                            .iter()
                            .filter(|it| it[0].1 == 0 && word[0].1 == 0 && *it != word);
                        firsts.for_each(|first| add(1, heads[0], Start::After(first[0])));
                    }
                }
            }
        }
        all.sort_by_key(|(rank, _)| *rank);
        all.into_iter().map(|(_, cycle)| cycle).collect()
    }

    fn plan(&self, Cycle { fill, word, style, start }: Cycle) -> UsagePlan {
        match start {
            Start::Full => self.catalogue.tail(fill, word, style, &self.matters),
            Start::Small(size) => {
                self.catalogue.small_cycle(fill, size, word, style, &self.matters)
            }
            Start::After(first) => self.catalogue.after_one(fill, first, word, &self.matters),
            Start::Drained => self.catalogue.after_draining(fill, word, &self.matters),
        }
    }
}

/// A plan that has not been built yet.
struct Cycle<'c> {
    fill: &'c Fill,
    word: &'c Word,
    style: usize,
    start: Start,
}

/// The version that a cycle begins on.
enum Start {
    Full,
    Small(usize),
    Drained,
    /// Full, and then changed by one move.
    After((usize, usize)),
}
