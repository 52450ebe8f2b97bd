//! Which thunk a thunk descends from. A lazy stream makes each of its thunks while the one before
//! runs, so the operation that set the work up is the one that made the first.

use super::replay::Replay;
use crate::cek::Step;
use crate::value::Pointer;

/// Ancestors are recorded only for this many cells.
const MOST_CELLS: usize = 1 << 23;

/// For each cell, the earliest thunk that it descends from, or itself.
#[derive(Default)]
pub(super) struct Lineage(Vec<Pointer>);

impl Lineage {
    /// Runs this many operations, and records the ancestor of each thunk.
    pub fn trace(mut replay: Replay, operations: usize) -> Option<Lineage> {
        let mut lineage = Lineage::default();
        for _ in 0..operations {
            let (size, mut running) = (replay.enter()?, Vec::new());
            replay.runner.machine.advance(u64::MAX, replay.limits, &mut |_, step| match step {
                Step::Force { cell, .. } => running.push(cell),
                Step::Update { .. } => drop(running.pop()),
                Step::Lazy { cell, .. } if (cell.0 as usize) < MOST_CELLS => {
                    let ancestor = running.last().map_or(cell, |&parent| lineage.ancestor(parent));
                    lineage.0.extend((lineage.0.len() as u64..cell.0).map(Pointer));
                    lineage.0.push(ancestor);
                }
                _ => {}
            });
            replay.finish(size)?;
        }
        Some(lineage)
    }

    pub fn ancestor(&self, cell: Pointer) -> Pointer {
        self.0.get(cell.0 as usize).copied().unwrap_or(cell)
    }
}
