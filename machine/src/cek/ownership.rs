//! Tells a local write from a shared one.

use super::Machine;
use crate::core::TermId;
use crate::value::Pointer;

/// Follows an operation, and knows which cells the code that is running has made itself.
///
/// The body of a thunk that the operation made is part of the operation. That of an older thunk
/// owns its own cells: they outlive the operation, in a result that others may share.
#[derive(Clone, Debug, Default)]
pub(crate) struct Ownership {
    /// The first cell of the innermost owner.
    first: u64,
    /// The older thunks whose bodies are running, each with the `first` outside it.
    bodies: Vec<(Pointer, u64)>,
    /// The cells that such bodies have made and left, as ranges in order.
    foreign: Vec<std::ops::Range<u64>>,
}

impl Ownership {
    /// Starts an operation, whose first cell will be `next`.
    #[inline]
    pub fn restart(&mut self, next: Pointer) {
        self.first = next.0;
        self.bodies.clear();
        self.foreign.clear();
    }

    /// The body of a thunk begins.
    pub fn enter(&mut self, thunk: Pointer, next: Pointer) {
        if !self.owns(thunk) {
            self.bodies.push((thunk, std::mem::replace(&mut self.first, next.0)));
        }
    }

    /// The body of a thunk ends.
    pub fn leave(&mut self, thunk: Pointer, next: Pointer) {
        if let Some((_, outer)) = self.bodies.pop_if(|body| body.0 == thunk) {
            let first = std::mem::replace(&mut self.first, outer);
            self.foreign.truncate(self.foreign.partition_point(|it| it.start < first));
            match self.foreign.last_mut() {
                Some(last) if last.end == first && last.start >= outer => last.end = next.0,
                _ => self.foreign.extend(Some(first..next.0).filter(|it| !it.is_empty())),
            }
        }
    }

    /// Whether a write to this cell is local.
    #[inline(always)]
    pub fn owns(&self, Pointer(cell): Pointer) -> bool {
        let range = || self.foreign.get(self.foreign.partition_point(|it| it.end <= cell));
        cell >= self.first && range().is_none_or(|it| cell < it.start)
    }
}

impl Machine {
    /// The term of the first *shared* write of this evaluation, if it has made one. It takes
    /// constant time.
    ///
    /// A write is local if its cell was made by the same evaluation, or by the body of the same
    /// older thunk. Any other is shared: it may change what other evaluations see. Each
    /// [`enter`](Self::enter) starts afresh. If the term is in a built-in module, this gives the
    /// call that led into it. A machine that was [restored](Self::restore) knows of no write.
    pub fn shared_write(&self) -> Option<TermId> {
        self.state.writes.as_ref()?.first_shared
    }
}

/// What an evaluation knows of its writes.
#[derive(Clone, Debug, Default)]
pub(super) struct Writes {
    pub ownership: Ownership,
    pub first_shared: Option<TermId>,
}
