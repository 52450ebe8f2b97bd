//! Runs a cycle of templates on its own results, and guesses cycles from an expensive operation.

use super::Stretch;
use crate::Cost;
use crate::measure::candidate::{Refutation, repeats_needed};
use crate::measure::runner::{Bounds, Checkpoint, OrStop};
use crate::measure::search::{Cycle, Registers, Round, Template};

/// The most recent operations that are tried as a cycle.
const MAX_RECENT: usize = 32;
/// A cycle that grows more expensive, and does not yet refute anything, is followed for about this
/// many operations.
const MAX_RISE: usize = 512;

/// A cycle under way.
struct Laps<'a> {
    registers: Registers,
    cycle: &'a [Template],
    count: usize,
    /// The versions up to this one are needed after the probe.
    floor: usize,
    /// Whether the latest laps left the main register's version as large as they found it.
    keep_size: bool,
}

impl Round<'_, '_> {
    /// Runs a cycle a few times, and goes on for as long as that may refute the claim, or each lap
    /// is more expensive for its bounds than those before.
    pub(super) fn try_cycle(&mut self, registers: &Registers, cycle: &[Template]) -> OrStop {
        let Some(last) = cycle.last().map(|template| template.operation) else { return Ok(()) };
        self.charged(|round| {
            let (checkpoint, work) = (round.runner.checkpoint(), round.runner.quota.work);
            let mut laps = Laps {
                registers: registers.clone(),
                cycle,
                count: 0,
                floor: checkpoint.length,
                keep_size: false,
            };
            round.laps(&mut laps, 1)?;
            let (mut earlier, mut latest) = (round.laps(&mut laps, 1)?, round.laps(&mut laps, 2)?);
            if earlier.operations > 0 && latest.operations > 0 {
                let cheaper = if earlier.rate() < latest.rate() { earlier } else { latest };
                round.score(last, cheaper);
                let left = round.operations_left(&checkpoint, registers, &laps.registers);
                let more = cheaper.totals.calls * left / cheaper.operations as Cost;
                round.note_cycle(
                    registers,
                    cycle,
                    checkpoint.length,
                    checkpoint.totals.calls + more,
                );
            }
            loop {
                let is_rising =
                    latest.load() > 1.4 * earlier.load() && latest.operations < MAX_RISE;
                if round.may_refute(latest) {
                    round.runner.quota.work = u64::MAX;
                } else if !is_rising {
                    break;
                }
                let more = laps.count;
                (earlier, latest) = (latest, round.laps(&mut laps, more)?);
            }
            round.runner.quota.work = work;
            if latest.totals.slack() < 0 && laps.keep_size {
                round.note_if_periodic(&mut laps)?;
            }
            round.runner.restore(&checkpoint);
            Ok(())
        })
    }

    /// A cycle that is over its bounds may take too many laps to use up the slack. If a lap ends in a
    /// version equal to its first, they can be calculated. With reuse, a stretch does that job.
    fn note_if_periodic(&mut self, laps: &mut Laps) -> OrStop {
        if !self.generator.claim.sequential || !self.runner.limits_total() {
            return Ok(());
        }
        // The templates may vary their integers, so the lap is run once more with the same ones.
        let Stretch { start, operations: period, .. } = self.laps(laps, 1)?;
        let before = self.runner.totals;
        for at in start..start + period {
            let step = self.runner.log[at].renamed(|it| if it >= start { it + period } else { it });
            let choices: Vec<_> = step.arguments.iter().map(|&it| it.into()).collect();
            if !self.runner.attempt(step.operation, &choices)? {
                return Ok(());
            }
        }
        if period > 0 && self.runner.are_equal(start + period, start + 2 * period) {
            let each = self.runner.totals.since(before);
            Refutation::keep_sooner(&mut self.findings.refutation, self.runner, each, period);
        }
        Ok(())
    }

    /// For how many operations from the checkpoint a cycle can go on: to the round's length, or
    /// until the main register's version is used up.
    fn operations_left(
        &self,
        checkpoint: &Checkpoint,
        before: &Registers,
        after: &Registers,
    ) -> Cost {
        let size = |registers: &Registers| {
            Cost::from(self.runner.size(registers.versions[Registers::MAIN]))
        };
        let (taken, shrunk) =
            (self.runner.log.len() - checkpoint.length, size(before) - size(after));
        let left = self.length.saturating_sub(checkpoint.length) as Cost;
        if shrunk > 0 { left.min(size(before) * taken as Cost / shrunk) } else { left }
    }

    fn laps(&mut self, laps: &mut Laps, count: usize) -> OrStop<Stretch> {
        let (before, length) = (self.runner.totals, self.runner.log.len());
        let size = self.runner.size(laps.registers.versions[Registers::MAIN]);
        for _ in 0..count {
            let (literals, lap_start) = (&self.generator.facts.literals, self.runner.log.len());
            for template in laps.cycle {
                laps.registers.run(
                    self.runner,
                    (template, laps.count),
                    literals,
                    &mut self.generator.rng,
                )?;
                self.runner.collect_garbage(|it| {
                    it <= laps.floor || laps.registers.versions.contains(&it)
                });
            }
            laps.count += 1;
            if self.runner.log.len() == lap_start {
                return Ok(Stretch::default());
            }
        }
        laps.keep_size = size == self.runner.size(laps.registers.versions[Registers::MAIN]);
        Ok(self.since(before, length))
    }

    /// Whether going on at this rate would use up the slack within the operations that are left.
    fn may_refute(&self, Stretch { totals: each, operations, .. }: Stretch) -> bool {
        let left = self.runner.quota.operations - self.runner.spent.operations;
        let is_in_reach = |repeats: u64| {
            repeats.saturating_mul(operations as u64) <= left.min(64 * self.length as u64)
                && each.calls.saturating_mul(repeats.into()) <= self.runner.quota.cycle_cost
        };
        self.runner.limits_total()
            && repeats_needed(self.runner.totals, each).is_some_and(is_in_reach)
    }

    fn note_cycle(
        &mut self,
        registers: &Registers,
        templates: &[Template],
        after: usize,
        estimate: Cost,
    ) {
        let beats = |best: &Cycle| estimate > best.estimate + best.estimate / 32;
        // Probes go on past the round's length, and what starts there is no usage of that length.
        if after <= self.length && self.findings.cycle.as_ref().is_none_or(beats) {
            // Only the measuring of growth runs a cycle to the end.
            let after = if self.runner.setup.bounds == Bounds::Ignored {
                &self.runner.log[..after]
            } else {
                &[]
            };
            let (after, registers, templates) =
                (after.to_vec(), registers.clone(), templates.to_vec());
            self.findings.cycle = Some(Cycle { after, registers, templates, estimate });
        }
    }

    /// Runs the operations that led to the latest as a cycle: the last few, and all since the
    /// previous call of the same one.
    pub(super) fn repeat_recent(&mut self, registers: &Registers, expensive: usize) -> OrStop {
        let latest = self.runner.log.iter().rev().take(MAX_RECENT);
        let latest: Vec<_> = latest.map(|step| step.operation).collect();
        let gap = latest.iter().skip(1).position(|&it| it == expensive).map(|it| it + 1);
        for width in (3..=6).chain(gap.filter(|&gap| gap > 6)) {
            let Some(word) = latest.get(..width) else { break };
            if self.probe_budget > 0 && word.iter().any(|&it| it != expensive) {
                let cycle: Vec<_> =
                    word.iter().rev().flat_map(|&it| self.generator.templates_for(it)).collect();
                self.try_cycle(registers, &cycle)?;
            }
        }
        Ok(())
    }

    /// Goes the other way until an operation makes this many calls, and back until one does again.
    /// That measures the cycle that thrashes a threshold, however wide its margin is.
    pub(super) fn oscillate(
        &mut self,
        registers: &Registers,
        expensive: usize,
        calls: Cost,
        reach: usize,
    ) -> OrStop {
        let (checkpoint, literals) = (self.runner.checkpoint(), &self.generator.facts.literals);
        let (mut moved, mut cycle, mut expensive_count) = (registers.clone(), Vec::new(), 0);
        for operation in [self.generator.opposite(expensive), expensive] {
            let (templates, before_leg) =
                (self.generator.templates_for(operation), expensive_count);
            for turn in 0..reach {
                let (length, before) = (self.runner.log.len(), self.runner.totals.calls);
                for template in &templates {
                    moved.run(self.runner, (template, turn), literals, &mut self.generator.rng)?;
                }
                cycle.extend_from_slice(&templates);
                expensive_count += usize::from(self.runner.totals.calls - before >= calls);
                if expensive_count > before_leg || self.runner.log.len() == length {
                    break;
                }
            }
            if expensive_count == before_leg {
                break;
            }
        }
        self.runner.restore(&checkpoint);
        if expensive_count == 2 { self.try_cycle(registers, &cycle) } else { Ok(()) }
    }
}
