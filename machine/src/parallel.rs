//! Does independent tasks on several threads, with the result of doing them in order. It is public
//! only for the `amort` package.

use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

/// Gives the results up to the first that `is_last`. Each thread has a state of its own, and `work`
/// may ask whether an earlier task has made its result needless.
pub fn in_order<State, Task, Done: Send, Fault: Send>(
    jobs: NonZeroUsize,
    new_state: impl Fn() -> Result<State, Fault> + Sync,
    tasks: impl Iterator<Item = Task> + Send,
    work: impl Fn(&mut State, Task, &dyn Fn() -> bool) -> Done + Sync,
    is_last: impl Fn(&Done) -> bool + Sync,
) -> Result<Vec<Done>, Fault> {
    let (tasks, last) = (Mutex::new(tasks.enumerate()), AtomicUsize::new(usize::MAX));
    let is_needless = |position| position > last.load(Ordering::Relaxed);
    let next = || {
        let task = tasks.lock().unwrap_or_else(PoisonError::into_inner).next();
        task.filter(|(position, _)| !is_needless(*position))
    };
    let worker = || -> Result<Vec<(usize, Done)>, Fault> {
        let (mut state, mut results) = (new_state()?, Vec::new());
        while let Some((position, task)) = next() {
            let done = work(&mut state, task, &|| is_needless(position));
            if is_last(&done) {
                last.fetch_min(position, Ordering::Relaxed);
            }
            results.push((position, done));
        }
        Ok(results)
    };
    let mut results = std::thread::scope(|scope| {
        // A thread that the system refuses only makes the others do more.
        let spawn = |_| std::thread::Builder::new().spawn_scoped(scope, worker).ok();
        let others: Vec<_> = (1..jobs.get()).map_while(spawn).collect();
        let mut results = worker()?;
        for other in others {
            results.extend(other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?);
        }
        Ok(results)
    })?;
    results.retain(|(position, _)| !is_needless(*position));
    results.sort_by_key(|(position, _)| *position);
    Ok(results.into_iter().map(|(_, done)| done).collect())
}
