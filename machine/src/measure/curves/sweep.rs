//! Runs a plan's fill through every level, and measures it and its branches on the way.
//!
//! Here a plan's phases are a *prelude* of those that end after some operations, the *fill*, which
//! goes on for as long as the scale asks, and perhaps a [tail](super::tails). At n, a fill has
//! taken n turns or made a version of size n.

use rand::Rng;

use super::experiment::Experiment;
use super::path::{Cursor, Path, Recording};
use super::probe::Schedule;
use super::sample::{Allowance, Sums};
use super::scale::{Scale, Stage};
use super::series::Measure;
use super::stretches::MAX_STRETCH;
use super::tails::Tail;
use super::track::{Ending, Level, Place, Track};
use crate::measure::candidate::Refutation;
use crate::measure::plan::{self, End, Phase, Registers, Template, UsagePlan};
use crate::measure::runner::{OrStop, Runner, Stop};
use crate::random::SeededRng;

/// Without thunks, only this many earlier versions are kept.
const RECENT_VERSIONS: usize = 4;
/// The versions that are kept took about this much work to make, which limits their memory.
const HISTORY_WORK: u64 = 500_000;

pub(super) struct Sweep<'s, 'a> {
    pub runner: &'s mut Runner<'a>,
    pub literals: &'s [i64],
    pub scale: Scale,
    pub stage: Stage,
    /// The shortest refutation of an exact bound by repeating a stretch.
    pub refutation: Option<Refutation>,
    /// Whether any call has run a thunk or changed a cell.
    pub has_history: bool,
}

impl UsagePlan {
    /// The number of its phases up to the fill.
    pub(super) fn head(&self) -> usize {
        self.phases.iter().position(|it| !matches!(it.end, End::After(_))).map_or(0, |at| at + 1)
    }

    pub(super) fn has_head_of(&self, other: &UsagePlan) -> bool {
        self.seed == other.seed && self.phases[..self.head()] == other.phases[..other.head()]
    }
}

impl<'s, 'a> Sweep<'s, 'a> {
    pub fn new(runner: &'s mut Runner<'a>, literals: &'s [i64], stage: Stage) -> Self {
        runner.reset();
        (runner.is_measuring, runner.quota.call_work) = (true, stage.max_work);
        let scale = Scale::new(runner.setup.options.max_size);
        Sweep { runner, literals, scale, stage, refutation: None, has_history: false }
    }

    /// Gives the tracks of some experiments, whose plans have the same head.
    pub fn run(&mut self, experiments: &[&Experiment]) -> OrStop<Vec<Track>> {
        let (mut head, mut tails, mut places) = (Path::default(), Vec::<Tail>::new(), Vec::new());
        for Experiment { plan, branch } in experiments {
            let mut tail = tails.iter().position(|it| std::ptr::eq(it.plan, &**plan));
            if tail.is_none() && plan.phases.len() > plan.head() {
                tail = Some(tails.len());
                tails.push(Tail::new(plan));
            }
            let path = tail.map_or(&mut head, |at| &mut tails[at].path);
            places.push((tail.map_or(0, |at| at + 1), path.add(plan, *branch)));
        }
        let ended = self.fill(&experiments[0].plan, &mut head, &mut tails);
        self.end_track(&mut head.own.track, ended)?;

        let mut tracks = vec![head.finish(None, self.scale, self.stage)];
        for tail in tails {
            tracks.push(tail.path.finish(Some(&tracks[0][0]), self.scale, self.stage));
        }
        Ok(places.into_iter().map(|(path, at)| std::mem::take(&mut tracks[path][at])).collect())
    }

    fn fill(&mut self, plan: &UsagePlan, head: &mut Path, tails: &mut [Tail]) -> OrStop {
        let (prelude, fill) = (&plan.phases[..plan.head() - 1], &plan.phases[plan.head() - 1]);
        let mut cursor = Cursor::new(plan);
        for phase in prelude {
            let (End::After(operations), start) = (phase.end, self.runner.log.len()) else {
                continue;
            };
            while self.runner.log.len() < start + operations && cursor.can_go_on() {
                self.turn(&mut cursor, phase, &mut head.own, self.place(0, 1), None)?;
            }
            cursor.begin_phase();
        }
        for level in 0..=self.stage.top {
            let (end, forks) = (self.scale.n(level), self.stage.forks_at(level));
            // Joining a version with itself would soon reach any size.
            self.runner.quota.joined_size = self.runner.quota.size.min(4 * end as i64 + 8);
            let turns = cursor.turn..end;
            let allowance =
                if forks { self.stage.branch_work + head.own.level_work / 2 } else { 0 };
            head.begin_level(turns.clone(), allowance);
            let searching = allowance / (4 * tails.len().max(8) as u64);
            tails.iter_mut().for_each(|tail| tail.begin_level(turns.clone(), searching));
            while self.n(&cursor) < end {
                if !cursor.can_go_on() || head.own.track.work > self.stage.max_work {
                    let is_allowed = cursor.can_go_on();
                    head.own.track.ending = is_allowed.then_some(Ending::TooExpensive);
                    return Ok(());
                }
                let place = self.place(level, self.n(&cursor) + 1);
                let stands_out = self.turn(&mut cursor, fill, &mut head.own, place, None)?;
                let place = self.place(level, self.n(&cursor));
                if forks && place.n < end {
                    self.try_branches(&cursor, head, place, |it| stands_out && it.is_cheap())?;
                    self.look_for_starts(&cursor, tails, place, stands_out)?;
                }
            }
            let place = self.place(level, self.n(&cursor));
            self.end_level(&cursor, head, place, forks, 0)?;
            if forks {
                tails.iter_mut().try_for_each(|tail| self.run_tail(&cursor, tail, place))?;
            }
            let is_wanted = head.goes_on() || tails.iter().any(|it| it.path.goes_on());
            if !is_wanted || head.own.track.ending.is_some() || self.refutation.is_some() {
                head.own.track.ending.get_or_insert(Ending::TooExpensive);
                break;
            }
        }
        Ok(())
    }

    fn n(&self, cursor: &Cursor) -> usize {
        cursor.turn.max(self.size(cursor).clamp(0, 1 << 30) as usize)
    }

    pub fn size(&self, cursor: &Cursor) -> i64 {
        self.runner.size(cursor.registers.versions[Registers::MAIN])
    }

    fn place(&self, level: usize, n: usize) -> Place {
        Place { scale: self.scale, level, n }
    }

    /// Tries every branch once more, and closes the level of the path and of the branches that ran.
    /// A cycle that was cut off has skipped some work.
    pub fn end_level(
        &mut self,
        cursor: &Cursor,
        path: &mut Path,
        place: Place,
        forks: bool,
        skipped_work: u64,
    ) -> OrStop {
        let level = |work, heaviest_call| Level {
            number: place.level,
            n: place.n,
            work,
            whole_work: work,
            heaviest_call,
        };
        let length = self.runner.log.len();
        path.own.track.note_mean(self.runner, place, Measure::Total, &cursor.sums, length);
        if forks {
            cursor.registers.versions.iter().for_each(|&it| self.runner.count_items(it));
            self.runner.counts_all = true;
            let tried = self.try_branches(cursor, path, place, |_| true);
            self.runner.counts_all = false;
            tried?;
        }
        for (_, schedule, _, branch) in &mut path.branches {
            if branch.has_run && branch.track.ending.is_none() {
                branch.track.close(level(schedule.heaviest.0, branch.heaviest_call), self.stage);
            }
        }
        let work = path.own.level_work;
        path.own.track.close(
            Level { whole_work: work + skipped_work, ..level(work, path.own.heaviest_call) },
            self.stage,
        );
        Ok(())
    }

    /// Takes one turn of a phase, and adds its calls to a `window` too. Says whether one of them took
    /// far more work than is usual, and more than those before it at this level.
    pub fn turn(
        &mut self,
        cursor: &mut Cursor,
        phase: &Phase,
        path: &mut Recording,
        place: Place,
        mut window: Option<&mut Sums>,
    ) -> OrStop<bool> {
        if self.runner.setup.options.limits.interrupted() {
            return Err(Stop::Interrupted);
        }
        let (length, heaviest) = (self.runner.log.len(), path.heaviest_call);
        let (groups, is_drawn) = match phase.schedule {
            plan::Schedule::Random => {
                let tickets = phase.groups.iter().map(|group| group.weight).sum();
                let at = phase.draw(cursor.rng.random_range(0..tickets));
                (&phase.groups[at..=at], true)
            }
            _ => (&phase.groups[..], false),
        };
        for group in groups {
            for _ in 0..if is_drawn { 1 } else { group.weight } {
                let before = self.runner.log.len();
                for template in &group.templates {
                    let Cursor { registers, rng, turn, sums, .. } = cursor;
                    let Some(allowance) =
                        self.call(registers, (template, *turn), rng, path, place)?
                    else {
                        cursor.is_capped |= self.runner.is_too_large;
                        continue;
                    };
                    path.track.note_prefix(self.runner, place, &allowance, sums);
                    window.iter_mut().for_each(|it| it.add(self.runner, &allowance, |_, _| {}));
                    self.try_repeating(path, place, &allowance)?;
                    self.drop_old_versions(cursor, path.track.work);
                }
                if self.runner.log.len() == before {
                    break;
                }
            }
        }
        cursor.turn += 1;
        cursor.refusals = if self.runner.log.len() > length { 0 } else { cursor.refusals + 1 };
        let is_rare = path.heaviest_call * cursor.turn as u64 > 4 * path.track.work;
        Ok(is_rare && path.heaviest_call > heaviest + heaviest / 4)
    }

    /// Makes one call if it is allowed, and notes it.
    fn call(
        &mut self,
        registers: &mut Registers,
        template: (&Template, usize),
        rng: &mut SeededRng,
        recording: &mut Recording,
        place: Place,
    ) -> OrStop<Option<Allowance>> {
        let before = self.runner.spent.work;
        let is_allowed = registers.run(self.runner, template, self.literals, rng);
        let work = self.runner.spent.work - before;
        recording.track.work += work;
        if !is_allowed? {
            return Ok(None);
        }
        recording.level_work += work;
        recording.heaviest_call = recording.heaviest_call.max(work);
        let allowance = Allowance::of_latest(self.runner);
        recording.track.note_call(self.runner, place, &allowance);
        Ok(Some(allowance))
    }

    /// `work` is that of the path so far.
    fn drop_old_versions(&mut self, cursor: &Cursor, work: u64) {
        let affordable = (HISTORY_WORK * self.runner.log.len() as u64 / work.max(1)) as usize;
        let most = if self.has_history { MAX_STRETCH + 1 } else { RECENT_VERSIONS };
        let kept = affordable.clamp(RECENT_VERSIONS, most);
        let old = self.runner.log.len().saturating_sub(kept);
        let is_needed = |it| it <= cursor.floor || cursor.registers.versions.contains(&it);
        if !is_needed(old) {
            self.runner.forget(old);
        }
        self.runner.collect_garbage(|version| version > old || is_needed(version));
    }

    /// Tries, each on a fork, the branches that are due or are wanted.
    pub fn try_branches(
        &mut self,
        cursor: &Cursor,
        path: &mut Path,
        place: Place,
        is_wanted: impl Fn(&Schedule) -> bool,
    ) -> OrStop {
        if cursor.turn < path.due && !path.branches.iter().any(|it| is_wanted(&it.1)) {
            return Ok(());
        }
        let checkpoint = self.runner.checkpoint();
        for (templates, schedule, rng, branch) in &mut path.branches {
            if branch.track.ending.is_some() {
                schedule.due = usize::MAX;
            } else if schedule.due <= cursor.turn || is_wanted(schedule) {
                let work = branch.track.work;
                let ended = self.try_branch(cursor, templates, rng, branch, place);
                self.end_track(&mut branch.track, ended)?;
                self.runner.restore(&checkpoint);
                schedule.note(cursor.turn, branch.track.work - work);
            }
        }
        path.due = path.branches.iter().map(|it| it.1.due).min().unwrap_or(usize::MAX);
        Ok(())
    }

    fn try_branch(
        &mut self,
        cursor: &Cursor,
        templates: &[Template],
        rng: &mut SeededRng,
        branch: &mut Recording,
        place: Place,
    ) -> OrStop {
        let mut registers = cursor.registers.clone();
        for template in templates {
            let Some(allowance) =
                self.call(&mut registers, (template, cursor.turn), rng, branch, place)?
            else {
                break;
            };
            // One call matters to the total of a usage only if it costs as much as all before it.
            if self.runner.last.cost as f64 >= cursor.sums.calls {
                let (mut sums, length) = (cursor.sums.clone(), self.runner.log.len());
                sums.add(self.runner, &allowance, |_, _| {});
                branch.track.note_mean(self.runner, place, Measure::Total, &sums, length);
            }
            self.try_repeating(branch, place, &allowance)?;
            branch.has_run |= std::ptr::eq(template, &templates[templates.len() - 1]);
        }
        Ok(())
    }

    /// A call that does not end, ends only its track.
    pub fn end_track(&mut self, track: &mut Track, ended: OrStop) -> OrStop {
        let report = match ended {
            Err(Stop::OutOfBudget) => None,
            Err(Stop::Limit(report)) => Some(report),
            other => return other,
        };
        if track.explains(self.runner.machine.work()) {
            track.ending.get_or_insert(Ending::TooExpensive);
        } else if track.ending.is_none() {
            track.ending = Some(Ending::Unfinished(self.runner.last_operation, report));
            // Where one call does not end, many will not.
            let call_work = &mut self.runner.quota.call_work;
            *call_work = (*call_work / 2).max(self.stage.max_work / 64);
        }
        Ok(())
    }
}
