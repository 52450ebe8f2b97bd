//! Cycles of moves that keep an operation expensive without using any version twice.

use std::collections::BTreeMap;

use rand::Rng;

use super::curve::{Measure, Sample, Site};
use super::generator::Roles;
use super::moves::{Cursor, Move, Numbers, Partner};
use super::scale;
use super::session::{Session, Stop};
use super::stretches::replay;
use super::subject::Subject;
use crate::audit::interface::Kind;
use crate::claims::{Argument, Step};
use crate::random::{SeededRng, one_of, stream};

/// The most cycles that are kept for one expensive step.
const KEPT: usize = 12;
const RANDOM_CYCLES: usize = 24;
/// A cycle is measured in so many parts, of which the first does not count.
const PARTS: usize = 4;
/// A cycle whose laps take more steps of the machine than this may end after so few.
const EXPENSIVE_LAP: u64 = 2_000;
const MIN_LAPS: usize = 24;

/// The usage just after an expensive step.
pub(super) struct Onward<'s, 'a> {
    session: &'s mut Session<'a>,
    cursor: Cursor,
    expensive: &'s Sample,
}

impl<'s, 'a> Onward<'s, 'a> {
    pub fn new(
        session: &'s mut Session<'a>,
        level: usize,
        path: &[Step],
        expensive: &'s Sample,
    ) -> Result<Self, Stop> {
        let (steps, subject) = (expensive.site.steps(path), session.subject);
        let last = &steps[steps.len() - 1];
        let current = match subject.operations[last.operation].is_query {
            true => last.versions().next().unwrap_or(0),
            false => steps.len(),
        };
        let mut versions = replay(session, &steps, |version| version == current)?;
        let current = versions.remove(&current).unwrap_or_else(|| session.start.clone());
        let latest_item = steps.iter().rev().find_map(|step| first_item(subject, step));
        let mut cursor = Cursor::new(current, scale(level));
        (cursor.latest_item, cursor.turn) = (latest_item.unwrap_or(0), cursor.scale);
        Ok(Onward { session, cursor, expensive })
    }

    /// The cycles in which the function is still expensive after a few laps: for each set of
    /// functions the one that costs most for its length, and the smallest sets first.
    /// `cheap` is the most that the function costs on small versions.
    pub fn discover(&mut self, function: usize, cheap: u64) -> Result<Vec<Vec<Move>>, Stop> {
        let (subject, mut best) = (self.session.subject, BTreeMap::new());
        let function_of = |operation: usize| subject.operations[operation].function;
        let cheap = cheap.min(self.expensive.cost / 2);
        let least = cheap + (self.expensive.cost - cheap) / 3;
        for cycle in candidates(subject, function) {
            let mut functions: Vec<_> = cycle.iter().map(|it| function_of(it.operation)).collect();
            functions.sort_unstable();
            functions.dedup();
            let Some(cost) = self.late_cost(&cycle, function, least)? else { continue };
            if functions.len() == 1 && 3 * cost >= 2 * self.expensive.cost {
                return Ok(vec![cycle]);
            }
            let score = (cost << 8) / cycle.len() as u64;
            let known = best.entry((functions.len(), functions)).or_insert((0, Vec::new()));
            *known = if score > known.0 { (score, cycle) } else { std::mem::take(known) };
        }
        Ok(best.into_values().take(KEPT).map(|(_, cycle)| cycle).collect())
    }

    /// Plays a cycle for twice as many laps as the scale, which uses up whatever the steps before it
    /// saved, and measures its cheapest late part. A very expensive cycle is cut short.
    pub fn measure(&mut self, cycle: &[Move]) -> Result<Option<Sample>, Stop> {
        let (mut cursor, rng) = (self.cursor.clone(), &mut self.rng());
        let wanted = 2 * cursor.scale as usize;
        let (before, enough) = (self.session.work, 100_000 + 200 * cursor.scale as u64);
        let mut starts = vec![self.session.log.len()];
        while starts.len() <= wanted {
            let (laps, work) = (starts.len() - 1, self.session.work - before);
            if laps >= MIN_LAPS && work > enough.max(EXPENSIVE_LAP * laps as u64) {
                break;
            }
            if !lap(self.session, &mut cursor, cycle, rng)? {
                return Ok(None);
            }
            self.session.collect([&cursor.current].into_iter());
            starts.push(self.session.log.len());
        }
        let (laps, width) = (starts.len() - 1, (starts.len() - 1) / PARTS);
        let part = |at: usize| self.session.total(starts[at * width]..starts[(at + 1) * width]);
        let parts: Vec<_> = (0..PARTS).map(part).collect();
        let costs: Vec<_> = parts.iter().map(|(cost, _)| *cost).collect();
        let fall = costs[1].saturating_sub(costs[PARTS - 1]) / (PARTS as u64 - 2);
        let would_run_out = costs.is_sorted_by(|earlier, later| earlier > later)
            && fall * ((wanted - laps) / width) as u64 >= costs[PARTS - 1];
        let cheapest = parts.into_iter().skip(1).min_by_key(|(cost, _)| *cost);
        Ok(cheapest.filter(|_| !would_run_out).map(|(cost, loads)| {
            let shared = self.expensive.site.shared;
            let shown = starts[laps.min(cursor.scale as usize)];
            let site = Site { shared, then: self.session.log[shared..shown].to_vec(), stretch: 0 };
            Sample { measure: Measure::Cycle, is_sequential: true, cost, loads, site }
        }))
    }

    /// The cost of the function's most expensive step in the fourth lap, unless some lap after the
    /// first has none that costs at least `least`.
    fn late_cost(
        &mut self,
        cycle: &[Move],
        function: usize,
        least: u64,
    ) -> Result<Option<u64>, Stop> {
        let (checkpoint, rng) = (self.session.checkpoint(), &mut self.rng());
        let (mut cursor, mut cost) = (self.cursor.clone(), None);
        for count in 0..4 {
            let start = self.session.log.len();
            let is_allowed = lap(self.session, &mut cursor, cycle, rng)?;
            let steps = self.session.log[start..].iter().zip(&self.session.charges[start..]);
            let operations = &self.session.subject.operations;
            let own = steps.filter(|(step, _)| operations[step.operation].function == function);
            cost = own.map(|(_, charge)| charge.cost).max();
            cost = cost.filter(|&cost| is_allowed && cost >= least);
            if cost.is_none() && count > 0 {
                break;
            }
        }
        self.session.restore(&checkpoint);
        Ok(cost)
    }

    fn rng(&self) -> SeededRng {
        stream(self.session.subject.options.seed, 1)
    }
}

/// Says whether every move was allowed.
fn lap(
    session: &mut Session,
    cursor: &mut Cursor,
    cycle: &[Move],
    rng: &mut SeededRng,
) -> Result<bool, Stop> {
    for played in cycle {
        if !cursor.play(session, played, rng)? {
            return Ok(false);
        }
    }
    cursor.turn += 1;
    Ok(true)
}

fn first_item(subject: &Subject, step: &Step) -> Option<i64> {
    let kinds = &subject.operations[step.operation].parameters;
    match step.arguments[kinds.iter().position(|&kind| kind == Kind::Item)?] {
        Argument::Int(item) => Some(item),
        Argument::Version(_) => None,
    }
}

/// Cycles that end in the function: it alone, after each other operation, after runs of an opposite
/// one, and after a few at random. Those that would shrink the version also add to it.
fn candidates(subject: &Subject, function: usize) -> Vec<Vec<Move>> {
    let (roles, rng) = (Roles::of(subject), &mut stream(subject.options.seed, 0));
    let changers = subject.select(|it| !it.is_query && it.versions() > 0);
    let variants = |operation| Move::variants(operation, &Partner::SMALL, subject);
    let mut cycles = Vec::new();
    for own in subject.select(|it| it.function == function && it.versions() > 0) {
        let any_own = |rng: &mut SeededRng| Move::random(own, &Partner::SMALL, rng);
        cycles.extend(variants(own).into_iter().map(|played| vec![played]));
        for &other in &changers {
            // The same rule for both lets one take back the item that the other added.
            let has_own_numbers = subject.operations[own].integers() > 0;
            let others = if has_own_numbers && subject.operations[other].integers() == 0 {
                Numbers::ALL.map(|numbers| Move::new(other, numbers)).into()
            } else {
                variants(other)
            };
            cycles.extend(others.into_iter().map(|it| vec![it, Move { operation: own, ..it }]));
            if added(subject, other) * added(subject, own) < 0 {
                let other = Move::random(other, &Partner::SMALL, rng);
                let last = any_own(rng);
                cycles.extend([2, 3, 5, 9].map(|run| [vec![other; run], vec![last; run]].concat()));
            }
        }
        for _ in 0..RANDOM_CYCLES {
            let count = rng.random_range(2..=4);
            let other = |_| Move::random(one_of(rng, &changers), &Partner::SMALL, rng);
            let mut cycle: Vec<_> = (0..count).map(other).collect();
            cycle.push(any_own(rng));
            cycles.push(cycle);
        }
    }
    cycles.into_iter().flat_map(|cycle| balanced(subject, &roles, cycle, rng)).collect()
}

/// What an operation does to the size, with small partners.
fn added(subject: &Subject, operation: usize) -> i64 {
    let operation = &subject.operations[operation];
    if operation.is_query { 0 } else { operation.added + operation.versions() as i64 - 1 }
}

/// The cycle with additions or removals at random places, so that it keeps the size: twice over,
/// if it needs any. With nothing that removes, it may grow.
fn balanced(
    subject: &Subject,
    roles: &Roles,
    cycle: Vec<Move>,
    rng: &mut SeededRng,
) -> Vec<Vec<Move>> {
    let net = |cycle: &[Move]| cycle.iter().map(|it| added(subject, it.operation)).sum::<i64>();
    let sign = net(&cycle).signum();
    let opposites = if sign < 0 { roles.adders() } else { &roles.shrinkers };
    if sign == 0 || opposites.is_empty() {
        return vec![cycle];
    }
    let balance = |_| {
        let mut cycle = cycle.clone();
        for _ in 0..net(&cycle).abs().min(16) {
            let played = Move::random(one_of(rng, opposites), &Partner::SMALL, rng);
            cycle.insert(rng.random_range(0..cycle.len()), played);
        }
        (net(&cycle) >= 0).then_some(cycle)
    };
    (0..2).filter_map(balance).collect()
}
