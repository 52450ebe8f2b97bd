//! Takes every allowed operation from every state, until all results are covered.
//!
//! A size is *closed* when that holds for all operations up to that size. The search closes one
//! size after another, and keeps its states. An operation whose result is too large waits for its
//! size. States are expanded in batches, breadth first. A batch sees the table as it was before the
//! batch, and its results are added in order, so the number of threads changes nothing.

mod expand;
mod path;
mod pool;
mod table;

pub(super) use table::Edge;

use std::collections::{BTreeMap, VecDeque};
use std::sync::{PoisonError, RwLock};

use super::obstacle::Obstacle;
use super::report::{Extent, Reason};
use super::setup::Setup;
use super::state::CoverChecker;
use crate::claims;
use expand::{Expander, Expansion, Quota, Task};
use pool::Pool;
use table::{Entry, Table};

/// The work that a batch should take, and the least for which other threads are woken.
const BATCH_WORK: u64 = 1 << 21;
const SHARED_WORK: u64 = 1 << 15;
const BATCH_TASKS: std::ops::RangeInclusive<u64> = 16..=4096;

/// The bytes of states that a search without a size may hold for each unit of its work.
const BYTES_PER_WORK: f64 = 0.7;

/// The work of adding a state to the table.
const ADD_WORK: u64 = 60;

/// How far a search is to go.
#[derive(Clone, Copy)]
pub(super) struct Goal {
    /// The first size to close.
    pub from: i64,
    /// The last size to close. Without one, the search goes as far as its work allows.
    pub to: Option<i64>,
    /// The limit on work. A search that reaches it reports the last size that was closed.
    pub work: Option<u64>,
}

#[derive(Default)]
pub(super) struct SearchResult {
    pub proved_up_to: Option<Extent>,
    pub failure: Option<Failure>,
    /// For each operation, whether it was ever allowed.
    pub taken: Vec<bool>,
    pub work: u64,
}

pub(super) struct Failure {
    pub size: i64,
    pub obstacle: Box<Obstacle>,
    /// The operations that lead to the one at fault, which is the last. It may be empty.
    pub path: Vec<Edge>,
}

impl SearchResult {
    /// Whether the proof held at this size.
    pub fn reaches(&self, size: i64) -> bool {
        self.proved_up_to.is_some_and(|proved_up_to| proved_up_to.size >= size)
    }
}

impl Failure {
    /// A failure that no operation is to blame for.
    pub fn at(size: i64, obstacle: Box<Obstacle>) -> Failure {
        Failure { size, obstacle, path: Vec::new() }
    }
}

/// Why a size is not closed.
enum Stop {
    Failed(Box<Obstacle>, Option<Edge>),
    OutOfWork,
}

impl From<Box<Obstacle>> for Stop {
    fn from(obstacle: Box<Obstacle>) -> Stop {
        Stop::Failed(obstacle, None)
    }
}

struct Search<'scope, 'a> {
    setup: &'a Setup<'a>,
    goal: Goal,
    table: &'a RwLock<Table>,
    pool: Pool<'scope, 'a>,
    checker: CoverChecker,
    queue: VecDeque<Task>,
    /// The tasks that have operations left, by the least size of those.
    waiting: BTreeMap<i64, Vec<Task>>,
    /// The size that is being closed.
    size: i64,
    /// The work of each task in the last batch, on average.
    task_work: u64,
    /// The number of operations in the longest path to a state.
    longest: u64,
    /// The work when the last size was closed.
    work_before: u64,
    /// The longest path at that time.
    longest_before: u64,
    result: SearchResult,
}

pub(super) fn search(setup: &Setup, goal: Goal, progress: &dyn Fn(Extent)) -> SearchResult {
    let table = RwLock::default();
    std::thread::scope(|scope| {
        let taken = vec![false; setup.claim.operations.len()];
        let mut search = Search {
            setup,
            goal,
            table: &table,
            pool: Pool::new(scope, setup, &table),
            checker: CoverChecker::default(),
            queue: VecDeque::new(),
            waiting: BTreeMap::new(),
            size: goal.from,
            task_work: BATCH_WORK,
            longest: 0,
            work_before: 0,
            longest_before: 0,
            result: SearchResult { taken, ..SearchResult::default() },
        };
        if let Err(stop) = search.close_sizes(progress) {
            search.result.failure = search.failure(stop);
        }
        let SearchResult { proved_up_to, work, .. } = search.result;
        tracing::debug!(?setup.order, ?proved_up_to, work, bytes = search.bytes(), "searched");
        search.result
    })
}

impl Search<'_, '_> {
    fn close_sizes(&mut self, progress: &dyn Fn(Extent)) -> Result<(), Stop> {
        let mut expander = Expander::new(self.setup)?;
        self.queue.push_back(Task { state: None, done_up_to: None });
        let states = expander.executor.start_states()?.into_iter();
        self.add(states.map(|state| Entry { state, made_by: None, length: 0, is_covered: false }));
        let last = self.goal.to.unwrap_or(claims::Options::default().max_size);
        loop {
            while !self.queue.is_empty() {
                self.expand_batch(&mut expander)?;
                progress(Extent { size: self.size, states: self.read(|table| table.states) });
            }
            let next = self.waiting.keys().next().copied().filter(|&next| next <= last);
            let size = next.map_or(last, |next| next - 1);
            self.result.proved_up_to =
                Some(Extent { size, states: self.read(|table| table.states) });
            tracing::debug!(size, work = self.result.work, bytes = self.bytes(), "closed");
            (self.work_before, self.longest_before) = (self.result.work, self.longest);
            let Some(next) = next else { return Ok(()) };
            // Large sizes are closed several at a time, which expands fewer states twice.
            self.size = next.max(self.size.saturating_add(self.size / 32)).min(last);
            while let Some(tasks) = self.waiting.first_entry().filter(|it| *it.key() <= self.size) {
                self.queue.extend(tasks.remove());
            }
            self.table.write().unwrap_or_else(PoisonError::into_inner).prune();
        }
    }

    fn expand_batch(&mut self, expander: &mut Expander) -> Result<(), Stop> {
        let count = (BATCH_WORK / self.task_work).clamp(*BATCH_TASKS.start(), *BATCH_TASKS.end());
        let mut tasks: Vec<_> = self.queue.drain(..self.queue.len().min(count as usize)).collect();
        self.read(|table| {
            tasks.retain(|it| !it.state.is_some_and(|it| table.entries[it].is_covered))
        });
        let (count, quota) = (tasks.len() as u64, self.quota()?);
        let is_worth_sharing = count * self.task_work >= SHARED_WORK;
        let (mut work, mut bytes, mut expanded) = (0, 0, 0);
        for (task, expansion) in self.pool.expand(expander, tasks, quota, is_worth_sharing) {
            let Expansion { found, next_size, taken, failure, .. } = expansion;
            (work, bytes) = (work + expansion.work, bytes + expansion.bytes);
            self.result.work += expansion.work;
            if let Some((obstacle, last)) = failure {
                return Err(Stop::Failed(obstacle, last));
            } else if work > quota.work {
                return Err(Stop::OutOfWork);
            } else if bytes > quota.bytes {
                return Err(self.out_of_memory());
            }
            taken.into_iter().for_each(|operation| self.result.taken[operation] = true);
            if let Some(size) = next_size {
                let task = Task { done_up_to: Some(self.size), ..task };
                self.waiting.entry(size).or_default().push(task);
            }
            self.add(found.into_iter());
            expanded += 1;
        }
        assert_eq!(expanded, count, "a batch ends early only at a failure or at its quota");
        self.task_work = (work / count.max(1)).max(self.task_work / 2).max(1);
        Ok(())
    }

    /// What the next batch may do.
    fn quota(&self) -> Result<Quota, Stop> {
        let is_endless =
            self.result.work - self.work_before > self.setup.options.work && self.has_long_paths();
        if self.setup.options.limits.interrupted() {
            return Err(Obstacle::interrupted().into());
        } else if is_endless {
            return Err(self.does_not_close().into());
        }
        let work = self.goal.work.unwrap_or(u64::MAX).checked_sub(self.result.work);
        let bytes =
            self.memory_limit().checked_sub(self.bytes()).ok_or_else(|| self.out_of_memory())?;
        Ok(Quota { size: self.size, work: work.ok_or(Stop::OutOfWork)?, bytes })
    }

    fn add(&mut self, entries: impl Iterator<Item = Entry>) {
        let mut table = self.table.write().unwrap_or_else(PoisonError::into_inner);
        for entry in entries {
            if !table.covers(&entry.state, &mut self.checker) {
                self.longest = self.longest.max(entry.length);
                let state = Some(table.add(entry, &mut self.checker));
                self.queue.push_back(Task { state, done_up_to: None });
            }
            self.result.work += ADD_WORK + std::mem::take(&mut self.checker.work);
        }
    }

    fn read<T>(&self, read: impl FnOnce(&Table) -> T) -> T {
        read(&self.table.read().unwrap_or_else(PoisonError::into_inner))
    }

    fn bytes(&self) -> u64 {
        self.read(|table| table.bytes) + self.setup.trees.bytes()
    }

    /// The bytes that the states may take. An eighth of the memory is left for the threads.
    fn memory_limit(&self) -> u64 {
        let max_memory = self.setup.options.limits.max_memory;
        (max_memory - max_memory / 8).min(self.memory_for_work().unwrap_or(u64::MAX))
    }

    fn memory_for_work(&self) -> Option<u64> {
        let is_open = self.goal.to.is_none();
        self.goal.work.filter(|_| is_open).map(|work| (work as f64 * BYTES_PER_WORK) as u64)
    }

    fn out_of_memory(&self) -> Stop {
        if Some(self.memory_limit()) == self.memory_for_work() {
            return Stop::OutOfWork;
        }
        let states = self.read(|table| table.states);
        let full = Obstacle::out_of_memory(self.setup.options.limits.max_memory, states);
        if self.has_long_paths() {
            self.does_not_close().because(&full).into()
        } else {
            full.into()
        }
    }

    /// Whether new states take far more operations to reach than versions of this size should.
    fn has_long_paths(&self) -> bool {
        let size = self.size.unsigned_abs();
        self.longest
            > size.saturating_add(16).saturating_mul(64).max(self.longest_before.saturating_mul(4))
    }

    fn does_not_close(&self) -> Box<Obstacle> {
        Obstacle::does_not_close(self.read(|table| table.states), self.longest)
    }

    /// Running out of work is no failure, unless the last size has taken nearly all of it. That
    /// size is then unlikely to close with more work, and a proof of the smaller sizes would
    /// mislead.
    fn failure(&self, stop: Stop) -> Option<Failure> {
        let is_stalled = self.work_before < self.result.work / 100 || self.has_long_paths();
        let may_stop = self.goal.work.is_some() && (self.goal.to.is_some() || !is_stalled);
        let (obstacle, last) = match stop {
            Stop::OutOfWork if may_stop => return None,
            Stop::OutOfWork => (self.does_not_close(), None),
            Stop::Failed(it, _) if it.reason == Reason::TooManyOutcomes && may_stop => return None,
            Stop::Failed(obstacle, last) => (obstacle, last),
        };
        let path =
            last.map(|last| self.read(|table| path::path_to(&last, table, self.setup.claim)));
        Some(Failure { size: self.size, obstacle, path: path.unwrap_or_default() })
    }
}
