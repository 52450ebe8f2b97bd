//! The module that is measured.

use super::scale;
use crate::audit::interface::Kind;
use crate::cek::Code;
use crate::claims::Options;
use crate::core::FunctionId;

const PATIENT_WORK: u64 = 200_000_000;

/// A compiled module.
#[derive(Clone)]
pub(in crate::audit) struct Subject<'a> {
    pub code: &'a Code,
    pub start: FunctionId,
    /// In the order of the claim that was generated for them.
    pub operations: Vec<Operation>,
    pub options: &'a Options,
    /// Whether a usage may take much longer than usual, to make sure of a finding.
    pub is_patient: bool,
    /// Whether *n* is the most that a version has held, and not what it holds.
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

impl Subject<'_> {
    /// The steps of the machine that one usage may take. That allows a logarithmic cost at any level.
    pub(super) fn work_allowed(&self, level: usize) -> u64 {
        (if self.is_patient { PATIENT_WORK } else { 4_000_000 }) + 3_000 * scale(level) as u64
    }

    pub fn functions(&self) -> usize {
        self.operations.last().map_or(0, |last| last.function + 1)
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
