//! Expands batches of states on several threads, with the result of expanding them in order.

use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, PoisonError, RwLock};
use std::thread::Scope;

use super::expand::{Expander, Expansion, Quota, Task};
use super::table::Table;
use crate::prove::setup::Setup;

/// Tasks that see the same table, and together have one quota.
struct Batch {
    tasks: Vec<Task>,
    quota: Quota,
    next: AtomicUsize,
    work: AtomicU64,
    bytes: AtomicU64,
    is_over: AtomicBool,
}

type Expansions = Vec<(usize, Expansion)>;

/// Where a thread is sent its batches, and where it answers.
type Worker = (Sender<Arc<Batch>>, Receiver<Expansions>);

/// The other threads. Each keeps its machine from one batch to the next.
pub(super) struct Pool<'scope, 'a> {
    scope: &'scope Scope<'scope, 'a>,
    setup: &'a Setup<'a>,
    table: &'a RwLock<Table>,
    /// `None` until some batch is worth sharing.
    workers: Option<Vec<Worker>>,
}

impl<'scope, 'a> Pool<'scope, 'a> {
    pub fn new(
        scope: &'scope Scope<'scope, 'a>,
        setup: &'a Setup,
        table: &'a RwLock<Table>,
    ) -> Self {
        Pool { scope, setup, table, workers: None }
    }

    /// Gives the expansions in the order of the tasks. It may leave out those after one that fails,
    /// or after the one with which they pass the quota.
    pub fn expand(
        &mut self,
        own: &mut Expander,
        tasks: Vec<Task>,
        quota: Quota,
        is_worth_sharing: bool,
    ) -> impl Iterator<Item = (Task, Expansion)> + use<> {
        let (next, work, bytes, is_over) = Default::default();
        let batch = Arc::new(Batch { tasks, quota, next, work, bytes, is_over });
        let table = self.table;
        let workers = if is_worth_sharing { self.workers() } else { &[] };
        let workers = &workers[..workers.len().min(batch.tasks.len().saturating_sub(1))];
        let asked: Vec<_> = workers.iter().filter(|it| it.0.send(batch.clone()).is_ok()).collect();
        let mut expansions = batch.work_on(own, table);
        // A worker that cannot answer has taken no task, or has panicked.
        expansions.extend(asked.iter().flat_map(|worker| worker.1.recv().unwrap_or_default()));
        let taken = batch.next.load(Relaxed).min(batch.tasks.len());
        assert_eq!(expansions.len(), taken, "a thread has lost its tasks");
        expansions.sort_by_key(|(position, _)| *position);
        expansions.into_iter().map(move |(position, expansion)| (batch.tasks[position], expansion))
    }

    /// A thread that the system refuses only makes the others do more.
    fn workers(&mut self) -> &[Worker] {
        let (scope, setup, table) = (self.scope, self.setup, self.table);
        let spawn = |_| {
            let ((ask, batches), (answer, answers)) = (channel::<Arc<Batch>>(), channel());
            let serve = move || {
                let Ok(mut expander) = Expander::new(setup) else { return };
                let mut answered =
                    batches.iter().map(|it| answer.send(it.work_on(&mut expander, table)));
                answered.find(Result::is_err);
            };
            std::thread::Builder::new().spawn_scoped(scope, serve).ok().map(|_| (ask, answers))
        };
        self.workers.get_or_insert_with(|| (1..setup.options.jobs.get()).map_while(spawn).collect())
    }
}

impl Batch {
    /// Tasks are taken in order, and one that is taken is finished.
    fn work_on(&self, expander: &mut Expander, table: &RwLock<Table>) -> Expansions {
        let table = table.read().unwrap_or_else(PoisonError::into_inner);
        let mut expansions = Vec::new();
        while !self.is_over.load(Relaxed) {
            let position = self.next.fetch_add(1, Relaxed);
            let Some(&task) = self.tasks.get(position) else { break };
            let expansion = expander.expand(&table, task, self.quota);
            let work = self.work.fetch_add(expansion.work, Relaxed) + expansion.work;
            let bytes = self.bytes.fetch_add(expansion.bytes, Relaxed) + expansion.bytes;
            if expansion.failure.is_some() || work > self.quota.work || bytes > self.quota.bytes {
                self.is_over.store(true, Relaxed);
            }
            expansions.push((position, expansion));
        }
        expansions
    }
}
