//! Takes every operation from one state.
//!
//! An operation on several versions is taken when the newest of its states is expanded, with each
//! choice of older states. So every combination is taken once, whatever the order of the tasks.

use super::table::{Edge, Entry, Table};
use crate::prove::execute::{Case, Executor};
use crate::prove::obstacle::{Obstacle, OrObstacle};
use crate::prove::setup::{Setup, versions_taken};
use crate::prove::state::CoverChecker;

/// The work, and the new states, between two checks of the memory that the trees take.
const WORK_BETWEEN_CHECKS: u64 = 1 << 20;
const STATES_BETWEEN_CHECKS: usize = 64;

#[derive(Clone, Copy, Debug)]
pub(super) struct Task {
    /// `None` for the operations that take no version.
    pub state: Option<usize>,
    /// If the state has been expanded before, the size that was allowed then.
    pub done_up_to: Option<i64>,
}

/// The limits of a task.
#[derive(Clone, Copy)]
pub(super) struct Quota {
    pub size: i64,
    pub work: u64,
    pub bytes: u64,
}

#[derive(Default)]
pub(super) struct Expansion {
    /// The successors that the table did not cover.
    pub found: Vec<Entry>,
    /// The least size of an operation that was left out for being too large.
    pub next_size: Option<i64>,
    /// The operations that were allowed.
    pub taken: Vec<usize>,
    pub work: u64,
    pub bytes: u64,
    pub failure: Option<(Box<Obstacle>, Option<Edge>)>,
}

/// The task stops early, because it has failed or is over its quota.
struct Stop;

/// One thread's part of a search.
pub(super) struct Expander<'a> {
    setup: &'a Setup<'a>,
    pub executor: Executor<'a>,
    /// For each operation, whether its clauses read its versions.
    reads_versions: Vec<bool>,
    checker: CoverChecker,
    /// The successors of the task under way.
    found: Table,
    /// The states that the executor has loaded for that task.
    loaded: Option<Vec<usize>>,
}

/// A task under way.
struct ActiveTask<'e, 'a> {
    expander: &'e mut Expander<'a>,
    table: &'e Table,
    task: Task,
    quota: Quota,
    expansion: Expansion,
    next_check: u64,
}

impl<'a> Expander<'a> {
    pub fn new(setup: &'a Setup<'a>) -> OrObstacle<Expander<'a>> {
        let operations = setup.claim.operations.iter();
        Ok(Expander {
            setup,
            executor: Executor::new(setup)?,
            reads_versions: operations.map(|it| setup.reads_versions(it)).collect(),
            checker: CoverChecker::default(),
            found: Table::default(),
            loaded: None,
        })
    }

    pub fn expand(&mut self, table: &Table, task: Task, quota: Quota) -> Expansion {
        (self.executor.work, self.checker.work, self.loaded) = (0, 0, None);
        let (count, expansion) = (self.setup.claim.operations.len(), Expansion::default());
        let next_check = WORK_BETWEEN_CHECKS;
        let mut this = ActiveTask { expander: self, table, task, quota, expansion, next_check };
        // The expansion itself says why it stopped.
        let _ = (0..count).try_for_each(|operation| this.take_operation(operation));
        let (work, expansion) = (this.work(), this.expansion);
        let bytes = self.found.bytes;
        Expansion { work, bytes, found: self.found.drain(), ..expansion }
    }
}

impl ActiveTask<'_, '_> {
    fn work(&self) -> u64 {
        self.expander.executor.work + self.expander.checker.work
    }

    fn take_operation(&mut self, number: usize) -> Result<(), Stop> {
        let operation = &self.expander.setup.claim.operations[number];
        let count = versions_taken(operation);
        if operation.is_query && self.task.done_up_to.is_some() {
            return Ok(());
        }
        let Some(state) = self.task.state else {
            return if count == 0 { self.take_from_groups(number, &[], &[]) } else { Ok(()) };
        };
        let own = [(self.table.entries[state].state.size, &[state][..])];
        // `place` is the state's first position among the arguments, so those before it are older.
        for place in 0..count {
            let groups = |position: usize| match position.cmp(&place) {
                std::cmp::Ordering::Less => older_than(self.table, state),
                std::cmp::Ordering::Equal => own.to_vec(),
                std::cmp::Ordering::Greater => older_than(self.table, state + 1),
            };
            let groups: Vec<_> = (0..count).map(groups).collect();
            for_each_combination(&groups, |groups| {
                let (sizes, states): (Vec<_>, Vec<_>) = groups.iter().copied().unzip();
                self.take_from_groups(number, &sizes, &states)
            })?;
        }
        Ok(())
    }

    /// Takes an operation from each combination of states, one from each group.
    fn take_from_groups(
        &mut self,
        number: usize,
        sizes: &[i64],
        groups: &[&[usize]],
    ) -> Result<(), Stop> {
        let operation = &self.expander.setup.claim.operations[number];
        let executor = &mut self.expander.executor;
        executor.work += 8;
        let mut cases = None;
        if !self.expander.reads_versions[number] {
            let listed = executor.cases_by_size(number, sizes);
            let versions = || groups.iter().map(|group| group[0]).collect();
            let listed = listed.map_err(|it| self.fail(it, number, versions(), None))?;
            // `count` visits every case, so that each one that must wait is noted.
            if listed.iter().filter(|case| self.takes_now(number, case.size)).count() == 0 {
                return self.check_quota();
            }
            cases = Some(listed);
        } else if groups.len() > 1
            && let Some(size) = executor.size_by_sizes(operation, sizes)
            && !self.takes_now(number, size)
        {
            return self.check_quota();
        }
        for_each_combination(groups, |states| {
            if states.iter().any(|&state| self.table.entries[state].is_covered) {
                self.expander.executor.work += 1;
                return Ok(());
            }
            self.load(states);
            let cases =
                cases.clone().map_or_else(|| self.expander.executor.cases(operation, sizes), Ok);
            for case in cases.map_err(|it| self.fail(it, number, states.into(), None))?.iter() {
                if self.takes_now(number, case.size) {
                    self.take(number, states, case)?;
                }
            }
            self.check_quota()
        })
    }

    /// Whether this task takes an operation whose result has this size. If the size is too large
    /// for now, it is noted, so that the task runs again later.
    fn takes_now(&mut self, operation: usize, size: i64) -> bool {
        if self.expander.setup.claim.operations[operation].is_query {
            return true;
        }
        if size > self.quota.size {
            let next_size = self.expansion.next_size.get_or_insert(size);
            *next_size = size.min(*next_size);
        }
        size <= self.quota.size && self.task.done_up_to.is_none_or(|done| size > done)
    }

    fn load(&mut self, states: &[usize]) {
        if self.expander.loaded.as_deref() != Some(states) {
            let loaded: Vec<_> = states.iter().map(|&it| &self.table.entries[it].state).collect();
            self.expander.executor.load(&loaded);
            self.expander.loaded = Some(states.to_vec());
        }
    }

    fn take(&mut self, operation: usize, states: &[usize], case: &Case) -> Result<(), Stop> {
        let Expander { setup, executor, checker, found, .. } = self.expander;
        let (table, max_bytes, taken) = (self.table, self.quota.bytes, &mut self.expansion.taken);
        let ended = executor.take(&setup.claim.operations[operation], case, |outcome| {
            if taken.last() != Some(&operation) {
                taken.push(operation);
            }
            let is_new =
                |state: &&_| !table.covers(state, checker) && !found.covers(state, checker);
            let Some(state) = outcome.state.filter(is_new) else { return Ok(()) };
            let lengths = states.iter().map(|&state| table.entries[state].length);
            let length = lengths.fold(1, u64::saturating_add);
            let (integers, size, choices) = (case.integers.clone(), case.size, outcome.choices());
            let made_by =
                Some(Edge { operation, versions: states.into(), integers, size, choices });
            found.add(Entry { state: state.clone(), made_by, length, is_covered: false }, checker);
            let is_check_due = found.entries.len() % STATES_BETWEEN_CHECKS == 0;
            if found.bytes > max_bytes || is_check_due && setup.are_trees_too_large() {
                return Err(Obstacle::out_of_memory(setup.options.limits.max_memory, table.states));
            }
            Ok(())
        });
        match ended {
            Err(obstacle) if self.expander.found.bytes <= max_bytes => {
                Err(self.fail(obstacle, operation, states.into(), Some(case)))
            }
            _ => self.check_quota(),
        }
    }

    fn fail(
        &mut self,
        obstacle: Box<Obstacle>,
        operation: usize,
        versions: Box<[usize]>,
        case: Option<&Case>,
    ) -> Stop {
        let (integers, size) = case.map(|it| (it.integers.clone(), it.size)).unwrap_or_default();
        let last = Edge { operation, versions, integers, size, choices: Box::default() };
        self.expansion.failure = Some((obstacle, Some(last)));
        Stop
    }

    fn check_quota(&mut self) -> Result<(), Stop> {
        let (work, setup) = (self.work(), self.expander.setup);
        if work >= self.next_check {
            self.next_check = work + WORK_BETWEEN_CHECKS;
            let limits = &setup.options.limits;
            let obstacle = if limits.interrupted() {
                Some(Obstacle::interrupted())
            } else {
                let is_full = setup.are_trees_too_large();
                is_full.then(|| Obstacle::out_of_memory(limits.max_memory, self.table.states))
            };
            self.expansion.failure = obstacle.map(|obstacle| (obstacle, None));
        }
        let is_over = work > self.quota.work || self.expander.found.bytes > self.quota.bytes;
        if is_over || self.expansion.failure.is_some() { Err(Stop) } else { Ok(()) }
    }
}

/// Each size with its states whose numbers are below `end`, if it has any.
fn older_than(table: &Table, end: usize) -> Vec<(i64, &[usize])> {
    let groups = table.by_size.iter();
    let groups = groups.map(|(&size, all)| (size, &all[..all.partition_point(|&it| it < end)]));
    groups.filter(|(_, states)| !states.is_empty()).collect()
}

/// Visits the cartesian product of the lists.
fn for_each_combination<T: Copy>(
    lists: &[impl AsRef<[T]>],
    mut visit: impl FnMut(&[T]) -> Result<(), Stop>,
) -> Result<(), Stop> {
    let firsts = lists.iter().map(|list| list.as_ref().first().copied());
    let Some(mut combination) = firsts.collect::<Option<Vec<T>>>() else { return Ok(()) };
    let mut places = vec![0; lists.len()];
    'combinations: loop {
        visit(&combination)?;
        for (position, list) in lists.iter().map(AsRef::as_ref).enumerate().rev() {
            places[position] = (places[position] + 1) % list.len();
            combination[position] = list[places[position]];
            if places[position] > 0 {
                continue 'combinations;
            }
        }
        return Ok(());
    }
}
