//! Replaces an irregular usage by a cycle that it contains, and shortens cycles by whole laps.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::edits::without;
use super::{EFFORT, IRREGULAR, Shrinker};
use crate::claims::Step;
use crate::claims::runs::runs;
use crate::measure::candidate::Candidate;
use crate::measure::runner::OrStop;

/// The longest cycle that is looked for, and how many of each length are tried.
const MAX_PERIOD: usize = 8;
const CYCLES_OF_EACH_PERIOD: usize = 4;

impl Shrinker<'_, '_> {
    /// Tries each frequent piece as a cycle, after a plain way to build a version.
    pub(super) fn make_regular(&mut self) -> OrStop {
        let (original, until) =
            (self.best.clone(), self.runner.spent.operations + EFFORT.operations / 3);
        let steps = &original.steps;
        let ending = steps.len() - original.stretch.max(1)..steps.len();
        let growing = steps.iter().position(|step| self.facts.growing.contains(&step.operation));
        let Some(growing) = growing.filter(|_| !self.complexity.is_regular) else { return Ok(()) };
        let count = |all: &[usize], steps: &[Step]| {
            steps.iter().filter(|it| all.contains(&it.operation)).count()
        };
        let size_at = |end| {
            count(&self.facts.growing, &steps[..end])
                .saturating_sub(count(&self.facts.shrinking, &steps[..end]))
        };
        let largest = (1..=8).map(|eighths| size_at(ending.start * eighths / 8)).max().unwrap_or(0);
        let sizes = [largest, 2 * largest, size_at(ending.start), 0, 1, 2, 3];
        for piece in
            (1..=MAX_PERIOD).flat_map(|period| frequent_pieces(&steps[..ending.start], period))
        {
            for size in sizes {
                if self.complexity.is_regular || self.runner.spent.operations > until {
                    return Ok(());
                }
                let laps = ((IRREGULAR - 1) * ending.start).saturating_sub(size) / piece.len();
                let parts =
                    [(growing..growing + 1, size), (piece.clone(), laps), (ending.clone(), 1)];
                self.offer(Candidate { steps: chained(steps, parts), stretch: original.stretch })?;
            }
        }
        Ok(())
    }

    /// Takes half the laps out of each cycle, then a quarter, and so on.
    pub(super) fn shorten_cycles(&mut self) -> OrStop {
        let cycles = runs(&self.best.steps[..self.best.head()], 0).filter(|run| run.period > 1);
        let cycles: Vec<_> = cycles.filter(|run| run.times > 2).take(8).collect();
        for mut run in cycles.into_iter().rev() {
            let mut laps = run.times / 2;
            while laps > 0 && run.end() <= self.best.steps.len() {
                let removed = run.end() - laps * run.period..run.end();
                if self.offer(without(&self.best, false, |at, _| removed.contains(&at)))? {
                    run.times -= laps;
                    laps = laps.min(run.times / 2);
                } else {
                    laps /= 2;
                }
            }
        }
        Ok(())
    }
}

/// One place of each of the most frequent sequences of this many operations, without those that
/// only repeat a shorter one.
fn frequent_pieces(steps: &[Step], period: usize) -> Vec<Range<usize>> {
    let operations: Vec<_> = steps.iter().map(|step| step.operation).collect();
    let mut seen = FxHashMap::<&[usize], (usize, usize)>::default();
    for (at, word) in operations.windows(period).enumerate() {
        let (count, last) = seen.entry(word).or_default();
        (*count, *last) = (*count + 1, at);
    }
    let repeats = |word: &[usize]| {
        (1..period).any(|shorter| {
            period.is_multiple_of(shorter) && word[shorter..] == word[..period - shorter]
        })
    };
    let mut pieces: Vec<_> =
        seen.into_iter().filter(|(word, _)| !repeats(word)).map(|it| it.1).collect();
    pieces.sort_unstable_by(|a, b| b.cmp(a));
    pieces.into_iter().take(CYCLES_OF_EACH_PERIOD).map(|(_, at)| at..at + period).collect()
}

/// Runs pieces of a usage one after another, each some number of times. What a piece took from
/// before itself, other than the start, it now takes from the latest version that was built on.
fn chained(steps: &[Step], parts: [(Range<usize>, usize); 3]) -> Vec<Step> {
    let (mut all, mut latest) = (Vec::new(), 0);
    for (Range { start, end }, times) in parts {
        let is_built_on =
            |version| steps[version..].iter().any(|it| it.versions().any(|it| it == version));
        let result = (start + 1..=end).rev().find(|&version| is_built_on(version));
        for _ in 0..times {
            let offset = all.len();
            let rename = |version| match version {
                0 if start > 0 && end - start > 1 => 0,
                _ if version > start => version - start + offset,
                _ => latest,
            };
            all.extend(steps[start..end].iter().map(|step| step.renamed(rename)));
            latest = result.map_or(latest, |version| version - start + offset);
        }
    }
    all
}
