//! Gives each thread of a search a runner of its own.

use super::runner::{OrStop, Runner, Setup};

/// As [`crate::parallel::in_order`]. Each task begins with a renewed runner.
pub(crate) fn in_order<Task, Done: Send>(
    setup: Setup,
    tasks: impl Iterator<Item = Task> + Send,
    work: impl Fn(&mut Runner, Task, &dyn Fn() -> bool) -> Done + Sync,
    is_last: impl Fn(&Done) -> bool + Sync,
) -> OrStop<Vec<Done>> {
    let work = |runner: &mut Runner, task, is_needless: &dyn Fn() -> bool| {
        runner.renew();
        work(runner, task, is_needless)
    };
    crate::parallel::in_order(setup.options.jobs, || Runner::new(setup), tasks, work, is_last)
}
