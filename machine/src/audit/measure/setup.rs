//! The module that is measured, and how to run it.

use super::scale;
use crate::audit::interface::Kind;
use crate::cek::Code;
use crate::claims::Options;
use crate::core::FunctionId;

/// The work that a usage may take at any scale: normally, and to confirm a finding.
const BASE_WORK: u64 = 4_000_000;
const EXTRA_BASE_WORK: u64 = 200_000_000;
/// The further work for each unit of scale. It is enough for calls of logarithmic cost.
const WORK_PER_SCALE: u64 = 3_000;

/// A compiled module.
#[derive(Clone)]
pub(in crate::audit) struct Setup<'a> {
    pub code: &'a Code,
    pub start: FunctionId,
    /// In the order of the claim that was generated for them.
    pub operations: Vec<Operation>,
    pub options: &'a Options,
    /// Whether a usage may take much longer than usual, to make sure of a finding.
    pub has_extra_work: bool,
    /// Whether *n* is the greatest size that a version has had, instead of its present size.
    pub counts_peaks: bool,
}

/// One way to call a function. A function that gives two versions has two.
#[derive(Clone, Debug)]
pub(in crate::audit) struct Operation {
    /// The position of its function among those that are audited.
    pub function: usize,
    pub wrapper: FunctionId,
    pub parameters: Vec<Kind>,
    pub is_query: bool,
    /// The new version is at most this much larger than the arguments together.
    pub added: i64,
}

impl Setup<'_> {
    /// The steps of the machine that one usage may take.
    pub(super) fn work_allowed(&self, level: usize) -> u64 {
        let base = if self.has_extra_work { EXTRA_BASE_WORK } else { BASE_WORK };
        base + WORK_PER_SCALE * scale(level) as u64
    }

    pub fn functions(&self) -> usize {
        self.operations.last().map_or(0, |last| last.function + 1)
    }

    /// The operation that makes a small version, from the empty one or from none.
    pub(super) fn small_maker(&self) -> Option<usize> {
        let makers = self.operations.iter().enumerate();
        let makers = makers.filter(|(_, it)| !it.is_query && it.versions() <= 1 && it.added > 0);
        makers.min_by_key(|(_, it)| (it.added, it.versions())).map(|(number, _)| number)
    }

    /// The operations that pass a test.
    pub fn select(&self, test: impl Fn(&Operation) -> bool) -> Vec<usize> {
        (0..self.operations.len()).filter(|&it| test(&self.operations[it])).collect()
    }
}

impl Operation {
    pub fn versions(&self) -> usize {
        self.parameters.iter().filter(|&&kind| kind == Kind::Version).count()
    }

    pub fn integers(&self) -> usize {
        self.parameters.len() - self.versions()
    }

    /// Whether it makes a version from exactly one.
    pub fn is_update(&self) -> bool {
        !self.is_query && self.versions() == 1
    }

    /// Whether it makes a version from several.
    pub fn is_join(&self) -> bool {
        !self.is_query && self.versions() > 1
    }
}
