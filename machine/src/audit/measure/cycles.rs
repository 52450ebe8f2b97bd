//! Finds and measures cycles of templates that keep a function expensive without using any version
//! twice. A *lap* is one pass through a cycle.

use std::collections::BTreeMap;

use super::curve::{Measure, RelativeUsage, Sample};
use super::cycle_candidates::candidates;
use super::replay::replay;
use super::runner::{Runner, Stop};
use super::scale;
use super::setup::Setup;
use super::templates::{Registers, Template};
use crate::audit::interface::Kind;
use crate::claims::{Argument, Step};
use crate::random::{SeededRng, stream};

/// The most cycles that are kept for one expensive call.
const MAX_KEPT: usize = 12;
/// The laps of a cycle are split into this many parts. The first is a warm-up.
const PARTS: usize = 4;
/// A cycle whose laps take more work than this may be cut short, after [`MIN_LAPS`].
const EXPENSIVE_LAP: u64 = 2_000;
const MIN_LAPS: usize = 24;
/// A candidate is run for this many laps, to see whether the function stays expensive.
const TEST_LAPS: usize = 4;

/// The state just after an expensive call, from which cycles are run.
pub(super) struct CycleStart<'s, 'a> {
    runner: &'s mut Runner<'a>,
    registers: Registers,
    expensive: &'s Sample,
}

impl<'s, 'a> CycleStart<'s, 'a> {
    /// Replays the usage of the expensive call.
    pub fn new(
        runner: &'s mut Runner<'a>,
        level: usize,
        path: &[Step],
        expensive: &'s Sample,
    ) -> Result<Self, Stop> {
        let (steps, setup) = (expensive.usage.steps(path), runner.setup);
        let last = &steps[steps.len() - 1];
        // A query makes no version, so cycles go on from the largest that it takes.
        let candidates = match setup.operations[last.operation].is_query {
            true => last.versions().collect(),
            false => vec![steps.len()],
        };
        let versions = replay(runner, &steps, |version| candidates.contains(&version))?;
        let largest = candidates.iter().filter_map(|it| versions.get(it)).max_by_key(|it| it.size);
        let current = largest.unwrap_or(&runner.start).clone();
        let latest_item = steps.iter().rev().find_map(|step| first_item(setup, step));
        let mut registers = Registers::new(current, scale(level));
        (registers.latest_item, registers.turn) = (latest_item.unwrap_or(0), registers.scale);
        Ok(CycleStart { runner, registers, expensive })
    }

    /// The cycles in which the function is still expensive after a few laps. For each set of
    /// functions, it keeps the cycle that costs most for its length, and the smallest sets come
    /// first. `cheap` is the most that the function costs on small versions.
    pub fn discover(&mut self, function: usize, cheap: u64) -> Result<Vec<Vec<Template>>, Stop> {
        let (setup, mut best) = (self.runner.setup, BTreeMap::new());
        let function_of = |operation: usize| setup.operations[operation].function;
        let cheap = cheap.min(self.expensive.cost / 2);
        // A call counts as expensive from a third of the way between the two costs.
        let least = cheap + (self.expensive.cost - cheap) / 3;
        for cycle in candidates(setup, function) {
            let mut functions: Vec<_> = cycle.iter().map(|it| function_of(it.operation)).collect();
            functions.sort_unstable();
            functions.dedup();
            let Some(cost) = self.late_cost(&cycle, function, least)? else { continue };
            // The function alone keeps most of the cost, so other functions would add nothing.
            if functions.len() == 1 && 3 * cost >= 2 * self.expensive.cost {
                return Ok(vec![cycle]);
            }
            let score = (cost << 8) / cycle.len() as u64;
            let known = best.entry((functions.len(), functions)).or_insert((0, Vec::new()));
            if score > known.0 {
                *known = (score, cycle);
            }
        }
        Ok(best.into_values().take(MAX_KEPT).map(|(_, cycle)| cycle).collect())
    }

    /// Runs a cycle for twice as many laps as the scale, to use up whatever the earlier calls
    /// saved, and measures its cheapest part after the warm-up. Gives `None` if a call is not
    /// allowed, or if the cycle was cut short while its cost was falling fast enough to reach 0.
    pub fn measure(&mut self, cycle: &[Template]) -> Result<Option<Sample>, Stop> {
        let (mut registers, rng) = (self.registers.clone(), &mut self.rng());
        let wanted = 2 * registers.scale as usize;
        let (before, enough) = (self.runner.work, 100_000 + 200 * registers.scale as u64);
        let mut starts = vec![self.runner.log.len()];
        while starts.len() <= wanted {
            let (laps, work) = (starts.len() - 1, self.runner.work - before);
            if laps >= MIN_LAPS && work > enough.max(EXPENSIVE_LAP * laps as u64) {
                break;
            }
            if !lap(self.runner, &mut registers, cycle, rng)? {
                return Ok(None);
            }
            self.runner.collect([&registers.current].into_iter());
            starts.push(self.runner.log.len());
        }
        let (laps, width) = (starts.len() - 1, (starts.len() - 1) / PARTS);
        let part = |at: usize| self.runner.total(starts[at * width]..starts[(at + 1) * width]);
        let parts: Vec<_> = (0..PARTS).map(part).collect();
        let costs: Vec<_> = parts.iter().map(|(cost, _)| *cost).collect();
        let fall = costs[1].saturating_sub(costs[PARTS - 1]) / (PARTS as u64 - 2);
        let would_run_out = costs.is_sorted_by(|earlier, later| earlier > later)
            && fall * ((wanted - laps) / width) as u64 >= costs[PARTS - 1];
        let cheapest = parts.into_iter().skip(1).min_by_key(|(cost, _)| *cost);
        Ok(cheapest.filter(|_| !would_run_out).map(|(cost, allowances)| {
            let shared = self.expensive.usage.shared;
            let shown = starts[laps.min(registers.scale as usize)];
            let usage =
                RelativeUsage { shared, then: self.runner.log[shared..shown].to_vec(), stretch: 0 };
            Sample { measure: Measure::Cycle, is_sequential: true, cost, allowances, usage }
        }))
    }

    /// The cost of the function's most expensive call in the last of the [`TEST_LAPS`]. Gives
    /// `None` if that cost is below `least` in any lap after the first.
    fn late_cost(
        &mut self,
        cycle: &[Template],
        function: usize,
        least: u64,
    ) -> Result<Option<u64>, Stop> {
        let (checkpoint, rng) = (self.runner.checkpoint(), &mut self.rng());
        let (mut registers, mut cost) = (self.registers.clone(), None);
        for count in 0..TEST_LAPS {
            let start = self.runner.log.len();
            let is_allowed = lap(self.runner, &mut registers, cycle, rng)?;
            let steps = self.runner.log[start..].iter().zip(&self.runner.charges[start..]);
            let operations = &self.runner.setup.operations;
            let own = steps.filter(|(step, _)| operations[step.operation].function == function);
            cost = own.map(|(_, charge)| charge.cost).max();
            cost = cost.filter(|&cost| is_allowed && cost >= least);
            if cost.is_none() && count > 0 {
                break;
            }
        }
        self.runner.restore(&checkpoint);
        Ok(cost)
    }

    fn rng(&self) -> SeededRng {
        stream(self.runner.setup.options.seed, 1)
    }
}

/// Runs one lap, and says whether every call was allowed.
fn lap(
    runner: &mut Runner,
    registers: &mut Registers,
    cycle: &[Template],
    rng: &mut SeededRng,
) -> Result<bool, Stop> {
    for template in cycle {
        if !registers.run(runner, template, rng)? {
            return Ok(false);
        }
    }
    registers.turn += 1;
    Ok(true)
}

fn first_item(setup: &Setup, step: &Step) -> Option<i64> {
    let kinds = &setup.operations[step.operation].parameters;
    match step.arguments[kinds.iter().position(|&kind| kind == Kind::Item)?] {
        Argument::Int(item) => Some(item),
        Argument::Version(_) => None,
    }
}
