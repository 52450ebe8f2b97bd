//! The state of a sweep along one path: where its usage stands, and its tracks under way.

use super::probe::Schedule;
use super::sample::Sums;
use super::scale::{Scale, Stage};
use super::track::Track;
use crate::Cost;
use crate::measure::plan::{Registers, Template, UsagePlan};
use crate::random::{SeededRng, stream};

/// A phase ends when this many turns in a row are refused.
const MAX_REFUSALS: usize = 8;

/// Where a usage stands.
#[derive(Clone)]
pub(super) struct Cursor {
    pub registers: Registers,
    pub rng: SeededRng,
    pub turn: usize,
    pub refusals: usize,
    /// Whether a call was refused for passing `--max-size`. What follows would be no evidence.
    pub is_capped: bool,
    pub sums: Sums,
    /// The versions up to this one are needed after the usage.
    pub floor: usize,
}

/// A track under way.
#[derive(Default)]
pub(super) struct Recording {
    pub track: Track,
    /// The work at this level, and of its most expensive call.
    pub level_work: u64,
    pub heaviest_call: u64,
    /// Whether all of a branch was allowed at this level.
    pub has_run: bool,
    /// At this level, the highest cost of a call that was repeated, and the work of repeating.
    pub repeated: (Cost, u64),
}

/// A path and its branches under way.
#[derive(Default)]
pub(super) struct Path<'p> {
    pub own: Recording,
    pub branches: Vec<(&'p [Template], Schedule, SeededRng, Recording)>,
    /// Whether its own track is wanted, and not only those that hang on it.
    pub is_wanted: bool,
    /// The earliest turn at which a branch is due.
    pub due: usize,
}

impl Cursor {
    pub fn new(plan: &UsagePlan) -> Cursor {
        let mut registers = Registers::new(plan.registers);
        registers.seed = plan.seed;
        let (rng, sums) = (stream(plan.seed, 0), Sums::default());
        Cursor { registers, rng, turn: 0, refusals: 0, is_capped: false, sums, floor: 0 }
    }

    pub fn can_go_on(&self) -> bool {
        self.refusals < MAX_REFUSALS && !self.is_capped
    }

    pub fn begin_phase(&mut self) {
        self.registers.earlier_turns += std::mem::take(&mut self.turn);
        self.refusals = 0;
    }
}

impl Recording {
    fn begin_level(&mut self) {
        *self = Recording { track: std::mem::take(&mut self.track), ..Recording::default() };
    }
}

impl<'p> Path<'p> {
    /// Asks for its own track or for a branch, and gives the position of that among its tracks.
    pub fn add(&mut self, plan: &'p UsagePlan, branch: Option<usize>) -> usize {
        self.is_wanted |= branch.is_none();
        let Some(branch) = branch else { return 0 };
        let track = Track { is_branch: true, ..Track::default() };
        let (schedule, rng) = (Schedule::new(plan.seed), stream(plan.seed, 2));
        let recording = Recording { track, ..Recording::default() };
        self.branches.push((&plan.branches[branch].templates, schedule, rng, recording));
        self.branches.len()
    }

    /// Whether a track that is wanted has not ended.
    pub fn goes_on(&self) -> bool {
        self.own.track.ending.is_none()
            && (self.is_wanted || self.branches.iter().any(|it| it.3.track.ending.is_none()))
    }

    /// The branches share `work` among these turns.
    pub fn begin_level(&mut self, turns: std::ops::Range<usize>, work: u64) {
        let allowance = work / self.branches.len().max(8) as u64;
        self.own.begin_level();
        for (_, schedule, _, branch) in &mut self.branches {
            schedule.begin_level(turns.clone(), allowance);
            branch.begin_level();
        }
        self.due = 0;
    }

    pub fn finish(self, parent: Option<&Track>, scale: Scale, stage: Stage) -> Vec<Track> {
        let mut tracks = vec![self.own.track];
        tracks[0].finish(parent, scale, stage);
        for (.., mut branch) in self.branches {
            branch.track.finish(Some(&tracks[0]), scale, stage);
            tracks.push(branch.track);
        }
        tracks
    }
}
