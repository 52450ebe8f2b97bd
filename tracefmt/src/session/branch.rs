//! The runs of a session, and places in them.

use std::fmt;

use super::timeline::Timeline;
use crate::{Summary, Trace};

/// Names a branch of one session. It prints as `#1`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BranchId(pub(super) usize);

impl BranchId {
    /// The run that the session began with.
    pub const ROOT: BranchId = BranchId(0);

    /// Branches are numbered in the order they were made.
    pub fn number(self) -> usize {
        self.0
    }
}

impl fmt::Display for BranchId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{}", self.0)
    }
}

/// One state of one branch, and so one version of the heap.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    /// The branch.
    pub branch: BranchId,
    /// The number of its steps that have been taken.
    pub step: u64,
}

/// The first run of a session, or a fork.
#[derive(Debug)]
pub struct Branch {
    pub(super) timeline: Timeline,
    pub(super) fork: Option<Fork>,
    pub(super) name: Option<String>,
    pub(super) last_visited: u64,
}

/// What it takes to make a branch again.
#[derive(Clone, Debug)]
pub(super) struct Fork {
    pub from: Place,
    pub expression: String,
    /// What the expression calls the result of the branch that it was forked from.
    pub result_name: Option<String>,
}

impl Branch {
    pub(super) fn new(timeline: Timeline, fork: Option<Fork>) -> Branch {
        Branch { timeline, fork, name: None, last_visited: 0 }
    }

    /// Its trace, which has its program, model and origin.
    pub fn trace(&self) -> &Trace {
        &self.timeline.trace
    }

    /// Where it was forked, unless it is the first run.
    pub fn parent(&self) -> Option<Place> {
        self.fork.as_ref().map(|fork| fork.from)
    }

    /// The number of its steps.
    pub fn steps(&self) -> u64 {
        self.trace().steps()
    }

    /// How it ended, unless its trace is cut short.
    pub fn summary(&self) -> Option<&Summary> {
        self.trace().summary().ok()
    }

    /// The name that its result was given.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// The step at which the session last was in it, or 0.
    pub fn last_visited(&self) -> u64 {
        self.last_visited
    }
}
