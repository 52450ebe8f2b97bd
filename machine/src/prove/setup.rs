//! What all threads of one search share.

use std::collections::BTreeSet;

use super::Options;
use super::instrument::Instrumented;
use super::state::{PaymentOrder, Trees};
use crate::Limits;
use crate::lower::{Claim, Operation, ParameterKind};
use crate::measure::scan::parameters_read;

/// How many trees all threads together keep built between operations.
const MAX_CACHED: usize = 1 << 17;

/// How a bound follows from the value of a `costs` clause.
#[derive(Clone, Copy, Debug)]
pub(super) enum Bounds {
    /// It is multiplied by this, and rounded down.
    Scaled(f64),
    /// It is the *E* of `O(E)`, and this is the constant.
    Constant(i64),
}

pub(super) struct Setup<'a> {
    pub instrumented: &'a Instrumented,
    pub claim: &'a Claim,
    pub options: &'a Options,
    pub bounds: Bounds,
    pub order: PaymentOrder,
    pub trees: Trees,
    /// The limits of one operation, with all the thunks that it leaves.
    pub operation_limits: Limits,
    /// One thread's share of [`MAX_CACHED`]. It also limits the thread's cache of cases.
    pub max_cached: usize,
    /// For each function, the parameters that its body mentions.
    pub parameters_read: Vec<BTreeSet<usize>>,
    /// Whether [`Setup::reads_versions`] holds of any operation.
    pub has_clause_on_versions: bool,
}

impl<'a> Setup<'a> {
    pub fn new(
        instrumented: &'a Instrumented,
        claim: &'a Claim,
        options: &'a Options,
        bounds: Bounds,
        order: PaymentOrder,
    ) -> Setup<'a> {
        let memory = options.limits.max_memory.min(Trees::MAX_BYTES);
        let mut setup = Setup {
            instrumented,
            claim,
            options,
            bounds,
            order,
            trees: Trees::default(),
            operation_limits: options.limits.with_max_memory(memory / 4),
            max_cached: MAX_CACHED.min(memory as usize / 2048) / options.jobs.get(),
            parameters_read: parameters_read(&instrumented.code),
            has_clause_on_versions: false,
        };
        setup.has_clause_on_versions = claim.operations.iter().any(|it| setup.reads_versions(it));
        setup
    }

    pub fn are_trees_too_large(&self) -> bool {
        self.trees.bytes() > self.options.limits.max_memory.min(Trees::MAX_BYTES)
    }

    /// Whether any clause of an operation looks at one of its versions, and not just at its size.
    pub fn reads_versions(&self, operation: &Operation) -> bool {
        let ranges = operation.parameters.iter().flat_map(|parameter| match parameter.kind {
            ParameterKind::Range { from, to } => vec![from, to],
            ParameterKind::Version | ParameterKind::Int => Vec::new(),
        });
        let clauses = ranges.chain(operation.requires).chain(operation.becomes);
        let mut read =
            clauses.chain([operation.costs]).flat_map(|it| &self.parameters_read[it.index()]);
        read.any(|&it| {
            operation.parameters.get(it).is_some_and(|it| it.kind == ParameterKind::Version)
        })
    }
}

/// The number of versions that an operation takes.
pub(super) fn versions_taken(operation: &Operation) -> usize {
    operation.parameters.iter().filter(|it| it.kind == ParameterKind::Version).count()
}
