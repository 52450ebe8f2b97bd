//! Runs the phases that follow a plan's fill, on a fork at each level. They drain the version, or
//! cycle on it.

use std::ops::Range;

use super::path::{Cursor, Path};
use super::probe::Schedule;
use super::sample::Sums;
use super::series::Measure;
use super::sweep::Sweep;
use super::track::{Ending, Place};
use crate::Cost;
use crate::measure::candidate::{MAX_CALLS, MAX_LENGTH};
use crate::measure::plan::{End, Phase, UsagePlan};
use crate::measure::runner::{Bookmark, OrStop, Stop};

/// A cycle has used up the savings of the operations before it once it has cost this many times
/// what they cost and were allowed.
const OUTSPENT: f64 = 4.0;
/// The fewest turns before a cycle is measured, and half as many are measured.
const MIN_TURNS: usize = 8;

pub(super) struct Tail<'p> {
    pub plan: &'p UsagePlan,
    phases: &'p [Phase],
    pub path: Path<'p>,
    /// When to try two turns of it during the fill.
    search: Schedule,
    /// Where at this level its second turn cost most, with that cost.
    start: Option<(Cost, Bookmark, Cursor, Place)>,
}

impl<'p> Tail<'p> {
    pub fn new(plan: &'p UsagePlan) -> Tail<'p> {
        let (phases, path) = (&plan.phases[plan.head()..], Path::default());
        Tail { plan, phases, path, search: Schedule::new(plan.seed), start: None }
    }

    pub fn begin_level(&mut self, turns: Range<usize>, allowance: u64) {
        self.search.begin_level(turns, allowance);
        self.start = None;
    }

    fn may_start_anywhere(&self) -> bool {
        self.path.goes_on() && self.phases.len() == 1
    }
}

impl Sweep<'_, '_> {
    /// Notes this point of the fill for the cycles that cost more here than before.
    pub fn look_for_starts(
        &mut self,
        cursor: &Cursor,
        tails: &mut [Tail],
        place: Place,
        stands_out: bool,
    ) -> OrStop {
        for tail in tails {
            if (stands_out || tail.search.due <= cursor.turn) && tail.may_start_anywhere() {
                let cost = self.second_turn(cursor, tail)?;
                if cost > tail.start.as_ref().map_or(0, |start| start.0) {
                    let bookmark = self.runner.bookmark(&cursor.registers.versions);
                    tail.start = Some((cost, bookmark, cursor.clone(), place));
                }
            }
        }
        Ok(())
    }

    /// What the second turn of a tail costs from here, or 0 if it changes the size or does not end.
    fn second_turn(&mut self, cursor: &Cursor, tail: &mut Tail) -> OrStop<Cost> {
        let (checkpoint, work) = (self.runner.checkpoint(), self.runner.spent.work);
        let (mut registers, mut rng) = (cursor.registers.clone(), cursor.rng.clone());
        registers.earlier_turns += cursor.turn;
        let mut before = 0;
        let ended = (0..2).try_for_each(|turn| {
            before = self.runner.totals.calls;
            tail.phases[0].templates().try_for_each(|template| {
                registers.run(self.runner, (template, turn), self.literals, &mut rng).map(drop)
            })
        });
        let cost = match ended {
            Ok(()) if self.runner.size(registers.versions[0]) >= self.size(cursor) => {
                self.runner.totals.calls - before
            }
            Ok(()) | Err(Stop::OutOfBudget | Stop::Limit(_)) => 0,
            Err(stop) => return Err(stop),
        };
        self.runner.restore(&checkpoint);
        tail.search.note(cursor.turn, self.runner.spent.work - work);
        Ok(cost)
    }

    /// Runs a tail from the end of a level, or from where in it the tail costs much more.
    pub fn run_tail(&mut self, cursor: &Cursor, tail: &mut Tail, place: Place) -> OrStop {
        if !tail.path.goes_on() {
            return Ok(());
        }
        let (bookmark, mut cursor, place) = match tail.start.take() {
            Some((cost, bookmark, earlier, place))
                if 2 * cost >= 3 * self.second_turn(cursor, tail)? =>
            {
                (bookmark, earlier, place)
            }
            _ => (self.runner.bookmark(&[]), cursor.clone(), place),
        };
        let later = self.runner.rewind(bookmark);
        cursor.floor = self.runner.log.len();
        let ended = self.run_phases(&mut cursor, tail, place);
        self.end_track(&mut tail.path.own.track, ended)?;
        self.runner.resume(later);
        Ok(())
    }

    fn run_phases(&mut self, cursor: &mut Cursor, tail: &mut Tail, place: Place) -> OrStop {
        let (path, mut skipped_work) = (&mut tail.path, 0);
        let work = if self.stage.is_survey { 0 } else { self.stage.branch_work / 8 };
        path.begin_level(0..place.n, work);
        for phase in tail.phases {
            cursor.begin_phase();
            let (lead_in, size) = (self.runner.log.len(), self.size(cursor));
            // A long cycle is run for as many operations as a short one.
            let whole = (3 * place.n / phase.operations().max(3)).max(MIN_TURNS);
            let claimed = if self.runner.limits_total() { cursor.sums.claimed } else { 0.0 };
            let savings =
                cursor.sums.cost + claimed.max(cursor.sums.calls * (place.n as f64).log2());
            let (enough, work) = (cursor.sums.cost + OUTSPENT * savings, path.own.level_work);
            let goes_on = |sweep: &Self, cursor: &Cursor| match phase.end {
                End::AtSize(small) => sweep.size(cursor) > small,
                End::After(operations) => cursor.turn * phase.operations() < operations,
                _ => {
                    cursor.turn < MIN_TURNS
                        || cursor.sums.cost < enough
                        || sweep.size(cursor) < size
                }
            };
            while cursor.turn < whole && cursor.can_go_on() && goes_on(self, cursor) {
                self.tail_turn(cursor, phase, path, place, None)?;
            }
            if phase.end != End::Never {
                continue;
            }
            let share_left = whole as f64 / cursor.turn.max(1) as f64 - 1.0;
            skipped_work = ((path.own.level_work - work) as f64 * share_left) as u64;
            self.measure_cycle(cursor, phase, path, place, lead_in)?;
        }
        if cursor.is_capped {
            path.own.track.ending = Some(Ending::Complete);
        } else if self.runner.log.len() > cursor.floor {
            self.end_level(cursor, path, place, true, skipped_work)?;
        }
        Ok(())
    }

    /// Runs a phase for half as long again. That is a steady cycle if the version does not shrink.
    fn measure_cycle(
        &mut self,
        cursor: &mut Cursor,
        phase: &Phase,
        path: &mut Path,
        place: Place,
        lead_in: usize,
    ) -> OrStop {
        self.runner.count_items(cursor.registers.versions[0]);
        let (size, turns, mut window) = (self.size(cursor), cursor.turn, Sums::default());
        let before = self.runner.totals;
        while cursor.turn < turns + turns / 2 && cursor.can_go_on() {
            self.tail_turn(cursor, phase, path, place, Some(&mut window))?;
        }
        self.runner.count_items(cursor.registers.versions[0]);
        if !cursor.can_go_on() || self.size(cursor) < size {
            return Ok(());
        }
        path.own.track.note_mean(self.runner, place, Measure::Cycle, &window, lead_in);
        // A cycle that is over an exact bound is run until the total is.
        let (each, now) = (self.runner.totals.since(before), self.runner.totals);
        if self.runner.limits_total() && each.slack() < 0 {
            let windows = now.slack().max(0) / -each.slack() + 2;
            let length =
                self.runner.log.len() as Cost + windows.saturating_mul(window.calls as Cost);
            if length <= MAX_LENGTH.into() && windows.saturating_mul(each.calls) <= MAX_CALLS {
                while (self.runner.log.len() as Cost) < length && cursor.can_go_on() {
                    self.turn(cursor, phase, &mut path.own, place, None)?;
                }
            }
        }
        Ok(())
    }

    /// The branches are also tried after the first turn, and on the last few items.
    fn tail_turn(
        &mut self,
        cursor: &mut Cursor,
        phase: &Phase,
        path: &mut Path,
        place: Place,
        window: Option<&mut Sums>,
    ) -> OrStop {
        let before = self.size(cursor);
        let stands_out = self.turn(cursor, phase, &mut path.own, place, window)?;
        if path.own.track.work > self.stage.max_work {
            path.own.track.ending = Some(Ending::TooExpensive);
            return Err(Stop::OutOfBudget);
        }
        if cursor.turn == place.n.isqrt() && cursor.sums.calls < 2.0 * cursor.floor as f64 {
            path.own.track.note_mean(
                self.runner,
                place,
                Measure::Opening,
                &cursor.sums,
                self.runner.log.len(),
            );
        }
        let is_nearly_drained = before > self.size(cursor) && before <= 3 && cursor.turn <= place.n;
        let is_special =
            stands_out && !self.stage.is_survey || is_nearly_drained && phase.operations() == 1;
        self.try_branches(cursor, path, place, |it| cursor.turn == 1 || is_special && it.is_cheap())
    }
}
