//! Finds the operations that change a version that already exists.

use super::probe::{Integers, Obstacle, Probe};
use crate::value::{Value, Walk};

/// The reason for skipping such an operation.
pub(super) const MUTATES: &str = "it changes the version that it is given";
/// The size of the versions that are watched, besides the empty one.
const WATCHED_SIZE: usize = 5;
/// An answer is compared up to this many nodes.
const COMPARED_NODES: usize = 1000;

impl Probe<'_> {
    /// A shared write alone is no mutation: rerooting and caching change nothing that can be asked.
    pub(super) fn find_mutation(&mut self) {
        let start = self.runner.checkpoint();
        self.watch(0, 0);
        for builder in self.updates(|versions| versions == 1) {
            let (mut version, held) = (0, self.fresh_item());
            for size in 0..WATCHED_SIZE as i64 {
                let integers =
                    Integers::at_end(if size == 0 { held } else { self.fresh_item() }, size);
                version = self
                    .tentatively(builder, |it| it.call(builder, &[version], integers))
                    .unwrap_or(version);
            }
            if version > 0 {
                self.watch(version, held);
            }
            self.runner.restore(&start);
        }
    }

    /// Tries each operation on a version, and sees whether that version then gives other answers.
    fn watch(&mut self, version: usize, held: i64) {
        let (checkpoint, items) = (self.runner.checkpoint(), [self.fresh_item(), held]);
        let mut before = None;
        for number in 0..self.callees.len() {
            for item in items {
                let made = self.tentatively(number, |it| {
                    it.call(number, &[version; 2], Integers::at_end(item, 0))
                });
                let has_written = made.is_some() && self.runner.machine.shared_write().is_some();
                let after = has_written.then(|| self.answers(version, items));
                self.runner.restore(&checkpoint);
                if after.is_some_and(|after| {
                    after != *before.get_or_insert_with(|| self.answers(version, items))
                }) {
                    self.callees[number].obstacle = Some(Obstacle::Skipped(MUTATES.into()));
                }
            }
        }
    }

    /// For each operation, whether it is allowed, and what a query gives unless that has cells.
    fn answers(&mut self, version: usize, items: [i64; 2]) -> Vec<Option<Option<String>>> {
        let (checkpoint, mut all) = (self.runner.checkpoint(), Vec::new());
        for (number, item) in (0..self.callees.len()).flat_map(|it| items.map(|item| (it, item))) {
            let obstacle = self.callees[number].obstacle.take_if(|it| it.is_mutation());
            let made = self.tentatively(number, |it| {
                it.call(number, &[version; 2], Integers::at_end(item, 0))
            });
            let (machine, callee) = (&self.runner.machine, &mut self.callees[number]);
            let answer = machine.result().filter(|it| callee.is_query && !has_cells(it));
            all.push(
                made.map(|_| answer.map(|it| it.print(machine.program(), COMPARED_NODES).text)),
            );
            callee.obstacle = callee.obstacle.take().or(obstacle);
            self.runner.restore(&checkpoint);
        }
        all
    }
}

impl Obstacle {
    pub(super) fn is_mutation(&self) -> bool {
        matches!(self, Obstacle::Skipped(why) if why == MUTATES)
    }
}

fn has_cells(value: &Value) -> bool {
    let mut walk = Walk::default();
    walk.push(value);
    walk.any(|it| matches!(it, Value::Pointer(_)))
}
