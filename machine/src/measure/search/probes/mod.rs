//! Probes: what could be done from one point in a usage. Every probe is undone.
//!
//! There are two ways to keep paying a high cost: to repeat a *stretch* from the same versions, and
//! to run a *cycle* on its own results.

mod cycle;
mod notable;
mod repeat;

pub(super) use notable::Record;

use notable::Notable;

use rand::Rng;

use super::{Registers, Round, Template, WORK_PER_OPERATION};
use crate::Cost;
use crate::claims::slot;
use crate::lower::Clause;
use crate::measure::runner::{Bounds, OrStop, Totals};

/// The most operations that an oscillation takes in one direction.
const MAX_AMPLITUDE: Cost = 1024;

impl Round<'_, '_> {
    /// Tries each operation, and a few cycles.
    pub(super) fn probe_all(&mut self, registers: &Registers, best_cycle: &[Template]) -> OrStop {
        let spare = self.probe_budget / 8;
        let until = (self.probe_budget - spare.min(512)).max(0);
        for operation in 0..self.generator.claim.operations.len() {
            let templates = self.generator.templates_for(operation);
            self.charged(|round| round.try_branch(&mut registers.clone(), &templates))?;
        }
        if !self.plan.tries_cycles {
            return Ok(());
        }
        self.try_cycle(registers, best_cycle)?;
        for _ in 0..64 {
            if self.probe_budget <= until {
                break;
            }
            let operation = self.generator.operation();
            if self.generator.rng.random() {
                let templates = self.generator.templates_for(operation);
                self.charged(|round| round.try_branch(&mut registers.clone(), &templates))?;
            } else {
                let cycle = self.generator.cycle(operation);
                self.charged(|round| round.try_branch(&mut registers.clone(), &cycle))?;
                self.try_cycle(registers, &cycle)?;
            }
        }
        Ok(())
    }

    /// Runs some templates, on a fork, and probes the operations that stand out.
    pub(super) fn try_branch(
        &mut self,
        registers: &mut Registers,
        templates: &[Template],
    ) -> OrStop {
        let (checkpoint, literals) = (self.runner.checkpoint(), &self.generator.facts.literals);
        for template in templates {
            let before = self.runner.totals.calls;
            if registers.run(
                self.runner,
                (template, self.path),
                literals,
                &mut self.generator.rng,
            )? {
                let calls = self.runner.totals.calls - before;
                if let Some(why) = self.notable(calls) {
                    self.probe_expensive(&registers.focused(), calls, why)?;
                }
            }
        }
        self.runner.restore(&checkpoint);
        Ok(())
    }

    /// Looks for a way to pay for the latest operation, which made this many calls, again and
    /// again.
    pub(super) fn probe_expensive(
        &mut self,
        registers: &Registers,
        calls: Cost,
        why: Notable,
    ) -> OrStop {
        let Some(expensive) = self.runner.log.last().map(|step| step.operation) else {
            return Ok(());
        };
        let bound = self.runner.last.bound;
        let (claim, setup) = (self.generator.claim, self.runner.setup);
        let adds_costs = self.runner.has_exact_costs || setup.bounds == Bounds::Ignored;
        if adds_costs && (!claim.sequential || claim.operations[expensive].is_query) {
            self.charged(|round| round.find_stretch(expensive, calls))?;
        }
        if why != Notable::NewMagnitude || calls < 2 || !self.plan.tries_cycles {
            return Ok(());
        }
        let (operations, first) =
            (self.generator.claim.operations.len(), self.generator.operation());
        for attempt in 0..operations + 3 {
            if self.probe_budget <= 0 && attempt > 0 {
                break;
            }
            let cycle = match (first + attempt) % operations {
                _ if attempt >= operations => self.generator.cycle(expensive),
                other if other == expensive => self.generator.templates_for(expensive),
                other => {
                    [self.generator.templates_for(other), self.generator.templates_for(expensive)]
                        .concat()
                }
            };
            self.try_cycle(registers, &cycle)?;
        }
        self.repeat_recent(registers, expensive)?;
        // A longer cycle earns enough allowance to cover the expensive operation, so stop at cost /
        // bound operations.
        let reach = (calls / (bound + 1)).min(Cost::from(self.probe_budget / 2)).min(MAX_AMPLITUDE);
        if reach >= 4 {
            self.charged(|round| round.oscillate(registers, expensive, calls / 4, reach as usize))?;
        }
        Ok(())
    }

    /// The operations since the usage had these totals and this length.
    fn since(&self, totals: Totals, length: usize) -> Stretch {
        let (totals, operations) =
            (self.runner.totals.since(totals), self.runner.log.len() - length);
        Stretch { totals, start: length, operations }
    }

    fn score(&mut self, operation: usize, Stretch { totals: each, operations, .. }: Stretch) {
        let score = &mut self.findings.scores[slot(operation, Clause::Costs)];
        *score = score.max(
            each.calls as f64 / (self.runner.rounded(each.allowed) + operations as Cost) as f64,
        );
    }

    /// Takes a probe's operations from the probe budget, once even if probes nest.
    fn charged(&mut self, probe: impl FnOnce(&mut Self) -> OrStop) -> OrStop {
        let (probe_budget, before) = (self.probe_budget, self.runner.spent);
        probe(self)?;
        let (operations, work) = (
            self.runner.spent.operations - before.operations,
            self.runner.spent.work - before.work,
        );
        self.probe_budget = probe_budget - operations.max(work / WORK_PER_OPERATION).max(1) as i64;
        Ok(())
    }
}

/// What some operations came to.
#[derive(Clone, Copy, Default)]
struct Stretch {
    totals: Totals,
    /// The operations of the log before them.
    start: usize,
    operations: usize,
}

impl Stretch {
    /// The calls that an operation made on average.
    fn rate(&self) -> f64 {
        self.totals.calls as f64 / self.operations.max(1) as f64
    }

    /// Its calls, relative to its bounds.
    fn load(&self) -> f64 {
        self.totals.calls as f64 / (self.totals.allowed + self.operations.max(1) as Cost) as f64
    }
}
