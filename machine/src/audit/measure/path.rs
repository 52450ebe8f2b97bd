//! Plays a plan, tries operations on its versions, and keeps the most expensive steps.

use super::curve::{Load, Measure, Sample, Site, weights};
use super::moves::{Cursor, Move, Partner};
use super::plan::{Phase, Plan};
use super::scale;
use super::session::{Call, Session, Stop, Version};
use super::subject::Subject;
use crate::random::{SeededRng, one_of, stream};

/// A phase ends when so many moves in a row are not allowed.
const MAX_REFUSALS: usize = 24;
/// Besides as much work as the path takes, the tries of one operation get this much for each step.
const TRIAL_WORK_PER_STEP: u64 = 120;

/// An operation that is tried on the path's versions, each time on a fork.
struct Trial {
    moves: Vec<Move>,
    rng: SeededRng,
    work: u64,
}

/// The steps of one function that need the greatest constant, for each kind of bound.
type Records = [Option<(f64, Sample)>; 3];

pub(super) struct Path<'a> {
    pub session: Session<'a>,
    /// The work of the path's own steps.
    pub work: u64,
    level: usize,
    is_sequential: bool,
    cursor: Cursor,
    /// The versions of a tournament that wait for one of their size.
    waiting: Vec<(u32, Version)>,
    rng: SeededRng,
    trials: Vec<Trial>,
    /// By function, then for a first and a second call, then with reuse and without.
    records: Vec<[[Records; 2]; 2]>,
    totals: Vec<Sample>,
}

impl<'a> Path<'a> {
    /// `tried` says which functions to try on the way.
    pub fn new(
        subject: &'a Subject<'a>,
        level: usize,
        tried: impl Fn(usize) -> bool,
    ) -> Result<Path<'a>, Stop> {
        let (session, seed) = (session(subject, level)?, subject.options.seed);
        let trial = |operation| Trial {
            moves: Move::variants(operation, &Partner::ALL, subject),
            rng: stream(seed, 2 + operation as u64),
            work: 0,
        };
        Ok(Path {
            cursor: Cursor::new(session.start.clone(), scale(level)),
            session,
            work: 0,
            level,
            is_sequential: true,
            waiting: Vec::new(),
            rng: stream(seed, 1),
            trials: subject.select(|it| tried(it.function)).into_iter().map(trial).collect(),
            records: vec![Default::default(); subject.functions()],
            totals: Vec::new(),
        })
    }

    pub fn play(&mut self, plan: &Plan) -> Result<(), Stop> {
        self.is_sequential = plan.is_sequential(self.session.subject);
        let length = scale(self.level);
        for phase in &plan.phases {
            match phase {
                Phase::Periodic(moves) => {
                    self.moves(length, |turn, _| moves[turn % moves.len()])?
                }
                Phase::Random(moves) => self.moves(length, |_, rng| one_of(rng, moves))?,
                Phase::Once(moves) => self.moves(moves.len(), |turn, _| moves[turn])?,
                Phase::Tournament(join) => self.tournament(join)?,
            }
            self.try_operations(true)?;
            let shared = self.session.log.len();
            let (cost, loads) = self.session.total(0..shared);
            let (is_sequential, site) = (self.is_sequential, Site { shared, ..Site::default() });
            let is_tournament = matches!(plan.phases[0], Phase::Tournament(_));
            let measure = if is_tournament { Measure::Tournament } else { Measure::Total };
            let total = Sample { measure, is_sequential, cost, loads, site };
            self.totals.extend((shared > 0).then_some(total));
        }
        Ok(())
    }

    /// All that was measured.
    pub fn samples(&mut self) -> Vec<Sample> {
        let records = self.records.drain(..).flatten().flatten().flatten().flatten();
        records.map(|(_, sample)| sample).chain(self.totals.drain(..)).collect()
    }

    /// The most expensive step of a function; without reuse, if `is_sequential`.
    pub fn most_expensive(&self, function: usize, is_sequential: bool) -> Option<&Sample> {
        let [record, ..] = &self.records[function][0][usize::from(is_sequential)];
        record.as_ref().map(|(_, sample)| sample)
    }

    fn moves(
        &mut self,
        count: usize,
        mut choose: impl FnMut(usize, &mut SeededRng) -> Move,
    ) -> Result<(), Stop> {
        let mut refusals = 0;
        for turn in 0..count {
            self.cursor.turn = turn as i64;
            let (played, before) = (choose(turn, &mut self.rng), self.session.work);
            let call = self.cursor.prepare(&mut self.session, &played, &mut self.rng)?;
            self.work += self.session.work - before;
            refusals = if self.advance(&call)? { 0 } else { refusals + 1 };
            if refusals == MAX_REFUSALS {
                break;
            }
            if turn == count / 2 {
                self.cursor.earlier = self.cursor.current.clone();
            }
        }
        Ok(())
    }

    fn tournament(&mut self, join: &Move) -> Result<(), Stop> {
        for turn in 0..scale(self.level) {
            self.cursor.turn = turn as i64;
            self.cursor.current =
                self.cursor.small(&mut self.session, join.numbers, &mut self.rng)?;
            let mut round = 0;
            while let Some((_, rival)) = self.waiting.pop_if(|(rounds, _)| *rounds == round) {
                self.cursor.earlier = rival.clone();
                let pair = vec![rival, self.cursor.current.clone()];
                let call = self.cursor.call(self.session.subject, join, pair, &mut self.rng);
                self.advance(&call)?;
                round += 1;
            }
            self.waiting.push((round, self.cursor.current.clone()));
        }
        self.waiting.clear();
        Ok(())
    }

    /// Takes a step of the path, and says whether it was allowed.
    fn advance(&mut self, call: &Call) -> Result<bool, Stop> {
        let (before, shared) = (self.session.work, self.session.log.len());
        let result = self.session.run(call)?;
        self.work += self.session.work - before;
        if self.work > self.session.subject.work_allowed(self.level) {
            return Err(Stop::TooExpensive);
        }
        let Some(result) = result else { return Ok(false) };
        self.record(call, shared, self.is_sequential)?;
        if !self.session.subject.operations[call.operation].is_query {
            self.cursor.current = result;
            let waiting = self.waiting.iter().map(|(_, version)| version);
            self.session.collect(waiting.chain([&self.cursor.current, &self.cursor.earlier]));
            self.try_operations(false)?;
        }
        Ok(true)
    }

    /// Tries each operation in one way, as long as that is cheap. At the end of a phase, it tries
    /// each in at least one way, and in all if that is cheap.
    fn try_operations(&mut self, is_end: bool) -> Result<(), Stop> {
        let allowed = self.work + TRIAL_WORK_PER_STEP * (self.session.log.len() as u64 + 64);
        for at in 0..self.trials.len() {
            let trial = &mut self.trials[at];
            if is_end {
                let until = trial.work + allowed;
                for played in trial.moves.clone() {
                    if self.trials[at].work <= until {
                        // Rising and falling items are now beyond those that were added.
                        self.try_move(at, &played, 2 * self.cursor.scale)?;
                    }
                }
            } else if trial.work <= allowed {
                let played = one_of(&mut trial.rng, &trial.moves);
                self.try_move(at, &played, self.cursor.turn + 1)?;
            }
        }
        Ok(())
    }

    fn try_move(&mut self, trial: usize, played: &Move, turn: i64) -> Result<(), Stop> {
        let (checkpoint, before) = (self.session.checkpoint(), self.session.work);
        let mut cursor = Cursor { turn, ..self.cursor.clone() };
        let call = cursor.prepare(&mut self.session, played, &mut self.trials[trial].rng)?;
        if self.session.run(&call)?.is_some() {
            let is_sequential = self.is_sequential && !played.reuses(self.session.subject);
            self.record(&call, checkpoint.length, is_sequential)?;
        }
        self.session.restore(&checkpoint);
        self.trials[trial].work += self.session.work - before;
        Ok(())
    }

    /// Keeps the latest step if it is a record, and likewise what it costs a second time. The steps
    /// before `shared` are the path's.
    fn record(&mut self, call: &Call, shared: usize, is_sequential: bool) -> Result<(), Stop> {
        let session = &mut self.session;
        let (operation, length) = (&session.subject.operations[call.operation], session.log.len());
        let (function, charge) = (operation.function, session.charges[length - 1]);
        let (weights, mut cost) = (weights(charge.size), charge.cost);
        let beats = |record: &Option<(f64, Sample)>, constant: f64| {
            record.as_ref().is_none_or(|(best, _)| constant > *best)
        };
        let calls = [
            (Measure::Worst, is_sequential),
            (Measure::Repeated, is_sequential && operation.is_query),
        ];
        for ((measure, is_sequential), records) in
            calls.into_iter().zip(&mut self.records[function])
        {
            // A step without reuse also counts among those where reuse is allowed.
            let records = &mut records[..=usize::from(is_sequential)];
            let strictest = records[records.len() - 1].iter().zip(weights);
            if !strictest.into_iter().any(|(record, weight)| beats(record, cost as f64 / weight)) {
                continue;
            }
            if measure == Measure::Repeated && session.has_thunks() {
                session.run(call)?;
                cost = session.last_cost();
                session.truncate(length);
            }
            for (is_sequential, records) in [false, true].into_iter().zip(records) {
                for (record, weight) in records.iter_mut().zip(weights) {
                    if beats(record, cost as f64 / weight) {
                        let stretch = usize::from(measure == Measure::Repeated);
                        let site = Site { shared, then: session.log[shared..].to_vec(), stretch };
                        let loads = vec![Load { function, weights }];
                        let sample = Sample { measure, is_sequential, cost, loads, site };
                        *record = Some((cost as f64 / weight, sample));
                    }
                }
            }
        }
        Ok(())
    }
}

/// A session for the usages of one level.
pub(super) fn session<'a>(subject: &'a Subject<'a>, level: usize) -> Result<Session<'a>, Stop> {
    Session::new(subject, 4 * scale(level) as i64, subject.work_allowed(level))
}
