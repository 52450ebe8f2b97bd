//! In an audit, corrects the sizes of versions by counting their items, and notes what the
//! operations raise.
//!
//! The sizes that the audit's claim gives are upper bounds: adding a key that is there already
//! counts as adding an item. Counting may take as long as the version is large, so it is done only
//! now and then.

use super::Runner;
use crate::core::FunctionId;
use crate::value::{Shape, Value};

/// Counting takes at most one part in this many of the work, unless a count is asked for.
const WORK_SHARE: u64 = 8;
/// The work that a count takes besides the machine's steps.
const COUNT_WORK: u64 = 64;

/// How a runner treats the claim that an audit wrote. Its queries give `Some` of what they raised.
#[derive(Clone, Copy)]
pub(crate) struct Audited {
    /// Gives the number of items in a version, if the module has a way.
    pub counter: Option<FunctionId>,
}

impl Runner<'_> {
    /// What a function gives for the number of items in a version.
    pub fn count(&mut self, counter: FunctionId, version: usize) -> Option<i64> {
        let value = self.versions[version].value.clone()?;
        let count = self.machine.observe(counter, &[value], &self.setup.options.limits);
        self.spent.work += self.machine.work();
        self.counting_work += self.machine.work() + COUNT_WORK;
        if let Ok(Value::Int(count @ 0..)) = count { Some(count) } else { None }
    }

    /// Corrects the size of a version, if there is a way.
    pub fn count_items(&mut self, version: usize) {
        let counter = self.setup.audited.and_then(|it| it.counter);
        let Some(count) = counter.and_then(|it| self.count(it, version)) else { return };
        let version = &mut self.versions[version];
        version.is_size_exact = version.size == count;
        self.coverage.has_corrected_sizes |= !version.is_size_exact;
        version.peak = version.counted_peak.max(count);
        (version.size, version.counted_peak) = (count, version.peak);
    }

    /// Counts the items of the newest version if that is cheap, or if its size may be far too
    /// large: after a join, or on the way to `--max-size`.
    pub(super) fn count_items_if_due(&mut self, is_join: bool) {
        let newest = self.versions.len() - 1;
        let version = &self.versions[newest];
        if self.counting_work * WORK_SHARE <= self.spent.work
            || (is_join || 2 * version.size > self.quota.size)
                && version.size >= 2 * version.counted_peak
        {
            self.count_items(newest);
        }
    }

    /// Notes that an operation raised an exception on these versions.
    pub(super) fn note_exception(&mut self, number: usize, shape: Shape, versions: &[usize]) {
        let key = (number, shape);
        if self.coverage.exceptions.get(&key) != Some(&false) {
            versions.iter().for_each(|&version| self.count_items(version));
            let is_empty = matches!(versions, &[only] if self.size(only) == 0);
            self.coverage.exceptions.insert(key, is_empty);
        }
    }
}
