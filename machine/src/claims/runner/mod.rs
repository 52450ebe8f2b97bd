//! One usage under way: its heap, its versions and its totals. It can go back to any earlier
//! moment.

mod attempt;
mod judge;
mod messages;
mod ratios;

pub(crate) use attempt::Choice;
pub(super) use attempt::MAX_INT;
pub(crate) use judge::scaled;
pub(super) use judge::{Bounds, CostsKind, FixedConstant};
pub(super) use ratios::{MAX_LEVEL, MIN_LEVEL, Ratios, Sample, level_of};

use super::clauses::Clauses;
use super::report::slot;
use super::{Charge, Coverage, Failure, Options, Step};
use crate::cek::{Code, Halt, Machine, Store};
use crate::lower::{Claim, Clause};
use crate::source::Diagnostic;
use crate::value::{Matcher, Value};
use crate::{Cost, Limits};

/// Versions that are no longer needed are dropped after this much allocation.
const BYTES_BETWEEN_COLLECTIONS: u64 = 48 << 20;

/// A claim, and how to run it.
#[derive(Clone, Copy)]
pub(crate) struct Setup<'a> {
    pub code: &'a Code,
    pub claim: &'a Claim,
    pub options: &'a Options,
    pub(super) bounds: Bounds,
}

impl<'a> Setup<'a> {
    pub fn new(code: &'a Code, claim: &'a Claim, options: &'a Options) -> Setup<'a> {
        Setup { code, claim, options, bounds: Bounds::AsClaimed }
    }

    /// Only an operation that is stuck refutes the claim, and no bound is evaluated.
    pub fn unbounded(self) -> Setup<'a> {
        Setup { bounds: Bounds::Ignored, ..self }
    }
}

/// Why a usage goes no further. The runner must then be [reset](Runner::reset).
#[derive(Clone, Debug)]
pub(crate) enum Stop {
    /// The last operation of the log refutes the claim.
    Refuted(Failure),
    Faulty(Diagnostic),
    Limit(Diagnostic),
    Interrupted,
    /// The [`Quota`] is used up.
    OutOfBudget,
}

pub(crate) type OrStop<T = ()> = Result<T, Stop>;

/// The operations of usages, and the machine's steps (`work`).
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Effort {
    pub operations: u64,
    pub work: u64,
}

/// How far the runner may go, with its [`Effort`] counted from the same zero.
#[derive(Clone, Copy, Debug)]
pub(super) struct Quota {
    pub operations: u64,
    pub work: u64,
    pub size: i64,
    /// The largest size for the result of an operation that takes several versions.
    pub joined_size: i64,
    /// What a cycle that may refute the claim may cost, whatever work is left.
    pub cycle_cost: Cost,
}

/// The sums over a usage.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Totals {
    pub cost: Cost,
    pub allowed: Cost,
    /// The calls really made.
    pub calls: Cost,
    /// The size of the largest version.
    pub largest: i64,
}

#[derive(Clone)]
struct Version {
    /// `None` for a query, and once it is forgotten.
    value: Option<Value>,
    size: i64,
    is_consumed: bool,
    /// What the operation that made it cost.
    cost: Cost,
}

/// A moment to go back to.
pub(crate) struct Checkpoint {
    store: Store,
    pub length: usize,
    pub totals: Totals,
}

pub(crate) struct Runner<'a> {
    pub setup: Setup<'a>,
    pub log: Vec<Step>,
    pub totals: Totals,
    /// The charge of the latest operation. If that refuted the claim, it is for the broken clause.
    pub last: Charge,
    /// The clause that the latest refutation broke, unless an operation was stuck.
    pub broken: Option<Clause>,
    pub(super) costs: CostsKind,
    pub(super) spent: Effort,
    pub(super) quota: Quota,
    pub coverage: Coverage,
    /// If it is `Some`, each operation leaves its first state here.
    pub before: Option<Machine>,
    /// What the usages so far have shown of the constant in each `O`.
    pub(super) ratios: Ratios,
    /// By [`slot`], the greatest share of a bound on one operation that was used since the reset.
    pub(super) peaks: Vec<f64>,
    /// Whether `retains` is counted for each operation, however long that takes.
    pub(super) counts_all: bool,
    /// By operation and by the octave of its bound, the nodes that `retains` has counted beyond
    /// the average that is allowed.
    counted: Vec<[i64; 64]>,
    /// By clause, the bounds of the operation under way.
    bounds: [Option<Cost>; Clause::ALL.len()],
    /// What each of the claim's operations has cost in this usage.
    cost_by_operation: Vec<Cost>,
    machine: Machine,
    origin: Store,
    versions: Vec<Version>,
    clauses: Clauses,
    /// The arguments of the operation under way, then the sizes of its versions.
    arguments: Vec<Value>,
    limits: Limits,
}

impl<'a> Runner<'a> {
    /// Runs the claim's `start`.
    pub fn new(setup: Setup<'a>) -> OrStop<Runner<'a>> {
        let Setup { code, claim, options, .. } = setup;
        let mut machine = Machine::start(code, claim.model, claim.start);
        let value = match machine.run(&options.limits) {
            Halt::Done => machine.result().cloned(),
            halt => return Err(messages::unfinished_start(&machine, claim, halt)),
        };
        machine.keep_garbage();
        let operations = claim.operations.len();
        Ok(Runner {
            setup,
            log: Vec::new(),
            totals: Totals::default(),
            last: Charge::default(),
            broken: None,
            costs: CostsKind::of(setup),
            spent: Effort::default(),
            quota: Quota::unlimited(options),
            coverage: Coverage::new(operations),
            before: None,
            ratios: Ratios::new(operations),
            peaks: vec![0.0; slot(operations, Clause::Costs)],
            counts_all: false,
            counted: Vec::new(),
            bounds: Default::default(),
            cost_by_operation: vec![0; operations],
            origin: machine.store(),
            machine,
            versions: vec![Version { value, size: 0, is_consumed: false, cost: 0 }],
            clauses: Clauses::new(code),
            arguments: Vec::new(),
            limits: options.limits.clone(),
        })
    }

    /// Goes back to the empty usage.
    pub fn reset(&mut self) {
        self.machine.restore_store(&self.origin);
        self.log.clear();
        self.versions.truncate(1);
        self.totals = Totals::default();
        self.cost_by_operation.fill(0);
        self.peaks.fill(0.0);
        self.counted.clear();
        self.counts_all = false;
    }

    /// Goes back to the empty usage, with nothing spent and nothing seen.
    pub fn renew(&mut self) {
        self.reset();
        self.spent = Effort::default();
        self.quota = Quota::unlimited(self.setup.options);
        self.coverage = Coverage::new(self.coverage.operations.len());
        self.ratios = Ratios::new(self.coverage.operations.len());
    }

    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint { store: self.machine.store(), length: self.log.len(), totals: self.totals }
    }

    /// Undoes the operations since the checkpoint, with all that they forced and paid.
    pub fn restore(&mut self, checkpoint: &Checkpoint) {
        let claim = self.setup.claim;
        for (made, step) in (checkpoint.length + 1..).zip(self.log.drain(checkpoint.length..)) {
            self.cost_by_operation[step.operation] -= self.versions[made].cost;
            if claim.sequential && !claim.operations[step.operation].is_query {
                step.versions().for_each(|version| self.versions[version].is_consumed = false);
            }
        }
        self.versions.truncate(checkpoint.length + 1);
        self.machine.restore_store(&checkpoint.store);
        self.totals = checkpoint.totals;
    }

    /// Whether an operation may take this version.
    pub fn has(&self, version: usize) -> bool {
        self.versions.get(version).is_some_and(|it| it.value.is_some() && !it.is_consumed)
    }

    pub fn size(&self, version: usize) -> i64 {
        self.versions[version].size
    }

    /// Whether two versions have the same size and structure, with the very same thunks. It says no
    /// if one has been forgotten.
    pub fn are_equal(&self, a: usize, b: usize) -> bool {
        let (a, b) = (&self.versions[a], &self.versions[b]);
        let same = |(a, b)| Matcher::skipping_identical().same(a, b, |a, b| a == b);
        a.size == b.size && a.value.as_ref().zip(b.value.as_ref()).is_some_and(same)
    }

    /// What each of the claim's operations cost in a part of the log.
    pub fn costs_in(&self, part: std::ops::Range<usize>) -> Vec<Cost> {
        let mut costs = vec![0; self.cost_by_operation.len()];
        part.for_each(|at| costs[self.log[at].operation] += self.versions[at + 1].cost);
        costs
    }

    /// The nodes and cells that a version reaches. Counting them is work.
    pub fn retained(&mut self, version: usize) -> u64 {
        let value = self.versions[version].value.as_ref();
        let count = value.map_or(0, |value| self.machine.count_reachable(value));
        self.spent.work += count;
        count
    }

    /// If much has been allocated, forgets the versions that are not needed and frees their cells.
    /// Restoring a checkpoint does not bring them back.
    #[inline]
    pub fn collect_garbage(&mut self, is_needed: impl Fn(usize) -> bool) {
        let enough = BYTES_BETWEEN_COLLECTIONS
            .min(self.limits.max_memory / 4)
            .max(self.machine.live_bytes());
        if self.machine.allocated_bytes() > enough {
            let others = self.versions.iter_mut().enumerate().skip(1);
            others.filter(|(number, _)| !is_needed(*number)).for_each(|(_, it)| it.value = None);
            self.machine.retain(self.versions.iter().filter_map(|it| it.value.as_ref()));
        }
    }
}

impl Quota {
    pub fn unlimited(options: &Options) -> Quota {
        let size = options.max_size;
        Quota { operations: u64::MAX, work: u64::MAX, size, joined_size: size, cycle_cost: 0 }
    }
}

impl Totals {
    /// What the usage may still cost without refuting a claim under `real`.
    pub fn slack(&self) -> Cost {
        self.allowed - self.cost
    }

    pub fn since(&self, earlier: Totals) -> Totals {
        Totals {
            cost: self.cost - earlier.cost,
            allowed: self.allowed - earlier.allowed,
            calls: self.calls - earlier.calls,
            largest: self.largest,
        }
    }
}
