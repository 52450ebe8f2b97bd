//! Going back to an earlier moment of a usage, and coming forward again.

use super::{Runner, Totals, Version};
use crate::cek::Store;
use crate::claims::Step;
use crate::value::Value;

/// A moment to go back to.
pub(crate) struct Checkpoint {
    store: Store,
    pub length: usize,
    pub totals: Totals,
}

/// A checkpoint that keeps some versions, even if the runner forgets them.
pub(crate) struct Bookmark {
    checkpoint: Checkpoint,
    kept: Vec<(usize, Option<Value>)>,
}

/// What came after a bookmark, while the runner is back at it.
pub(crate) struct Later {
    bookmark: Bookmark,
    end: Checkpoint,
    log: Vec<Step>,
    versions: Vec<Version>,
}

impl Runner<'_> {
    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint { store: self.machine.store(), length: self.log.len(), totals: self.totals }
    }

    /// Undoes the operations since the checkpoint, with all that they forced and paid.
    pub fn restore(&mut self, checkpoint: &Checkpoint) {
        self.release_versions(checkpoint.length);
        self.log.truncate(checkpoint.length);
        self.versions.truncate(checkpoint.length + 1);
        self.machine.restore_store(&checkpoint.store);
        self.totals = checkpoint.totals;
    }

    pub fn bookmark(&self, versions: &[usize]) -> Bookmark {
        let mut kept: Vec<_> = versions.iter().map(|&it| (it, self.value(it).cloned())).collect();
        kept.sort_by_key(|(version, _)| *version);
        kept.dedup_by_key(|(version, _)| *version);
        Bookmark { checkpoint: self.checkpoint(), kept }
    }

    /// Goes back to a bookmark, in a way that [`resume`](Self::resume) undoes.
    pub fn rewind(&mut self, mut bookmark: Bookmark) -> Later {
        let (end, length) = (self.checkpoint(), bookmark.checkpoint.length);
        self.release_versions(length);
        let (log, versions) = (self.log.split_off(length), self.versions.split_off(length + 1));
        self.restore(&bookmark.checkpoint);
        self.swap_values(&mut bookmark);
        Later { bookmark, end, log, versions }
    }

    pub fn resume(&mut self, Later { mut bookmark, end, log, versions }: Later) {
        self.restore(&bookmark.checkpoint);
        self.swap_values(&mut bookmark);
        self.versions.extend(versions);
        for step in log {
            self.consume_versions(&step);
            self.log.push(step);
        }
        self.restore(&end);
    }

    fn swap_values(&mut self, bookmark: &mut Bookmark) {
        for (version, value) in &mut bookmark.kept {
            std::mem::swap(&mut self.versions[*version].value, value);
        }
    }

    /// Notes which versions the next operation of the log takes for the second time, or uses up.
    #[inline]
    pub(super) fn consume_versions(&mut self, step: &Step) {
        let is_query = self.setup.claim.operations[step.operation].is_query;
        for version in step.versions().filter(|&version| version > 0) {
            match &mut self.versions[version].consumed_by {
                Some(_) => self.totals.has_reused = true,
                _ if is_query => {}
                free => *free = Some(self.log.len() as u32),
            }
        }
    }

    /// Gives back the versions that the operations after the first `length` have used up.
    #[inline]
    fn release_versions(&mut self, length: usize) {
        for version in self.log[length..].iter().flat_map(Step::versions) {
            self.versions[version].consumed_by.take_if(|by| *by as usize >= length);
        }
    }
}
