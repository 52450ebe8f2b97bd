//! One usage under way: its heap, its versions and its totals. It can go back to any earlier
//! moment.

mod attempt;
mod clauses;
mod items;
mod judge;
mod messages;
mod rewind;
mod tally;

pub(crate) use attempt::{Choice, MAX_INT};
pub(crate) use items::Audited;
pub(crate) use judge::{Bounds, FixedConstant, scaled};
pub(crate) use rewind::{Bookmark, Checkpoint};

use crate::cek::{Code, Halt, Machine, Store};
use crate::claims::{Charge, Coverage, Failure, Options, Step, slot};
use crate::core::Program;
use crate::lower::{Claim, Clause};
use crate::source::Diagnostic;
use crate::value::{Matcher, Value};
use crate::{Cost, Limits};
use clauses::Clauses;
use tally::Tally;

/// Versions that are no longer needed are dropped after this much allocation. A sweep is long, and
/// is quicker if it collects more often.
const BYTES_BETWEEN_COLLECTIONS: u64 = 48 << 20;

/// A claim, and how to run it.
#[derive(Clone, Copy)]
pub(crate) struct Setup<'a> {
    pub code: &'a Code,
    pub claim: &'a Claim,
    pub options: &'a Options,
    pub bounds: Bounds,
    /// Set if an audit wrote the claim.
    pub audited: Option<Audited>,
}

impl<'a> Setup<'a> {
    pub fn new(code: &'a Code, claim: &'a Claim, options: &'a Options) -> Setup<'a> {
        Setup { code, claim, options, bounds: Bounds::AsClaimed, audited: None }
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

pub(crate) fn load(program: &Program) -> OrStop<Code> {
    Code::load(program.clone()).map_err(|fault| Stop::Faulty(Diagnostic::new(fault.to_string())))
}

/// The operations of usages, and the machine's steps (`work`).
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Effort {
    pub operations: u64,
    pub work: u64,
}

/// How far the runner may go, with its [`Effort`] counted from the same zero.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Quota {
    pub operations: u64,
    pub work: u64,
    /// The most work for one call.
    pub call_work: u64,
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
    /// Whether an operation has taken a version that another had used up.
    pub has_reused: bool,
    /// Whether one has made a [shared write](Machine::shared_write). Then no repeat is calculated.
    pub has_shared_write: bool,
}

#[derive(Clone)]
struct Version {
    /// `None` for a query, and once it is forgotten.
    value: Option<Value>,
    size: i64,
    /// The greatest size of it and of the versions that it was made from.
    peak: i64,
    /// The same, of the sizes that were [counted](Runner::count_items).
    counted_peak: i64,
    /// Whether the latest count on the way to it found the size that was expected.
    is_size_exact: bool,
    /// The position in the log of the first `op` that took it.
    consumed_by: Option<u32>,
}

pub(crate) struct Runner<'a> {
    pub setup: Setup<'a>,
    pub log: Vec<Step>,
    pub totals: Totals,
    /// The charge of the latest operation. If that refuted the claim, it is for the broken clause.
    pub last: Charge,
    /// The clause that the latest refutation broke, unless an operation was stuck.
    pub broken: Option<Clause>,
    /// Whether `costs` is a bound that a usage can break, and not absent or an `O`.
    pub has_exact_costs: bool,
    /// Whether it fills in the [`tally`](Self::tally), and gives up any operation that outlasts the quota.
    pub is_measuring: bool,
    pub tally: Tally,
    pub spent: Effort,
    pub quota: Quota,
    pub coverage: Coverage,
    /// If it is `Some`, each operation leaves its first state here.
    pub before: Option<Machine>,
    /// By [`slot`], the greatest share of a bound on one operation that was used since the reset.
    pub peaks: Vec<f64>,
    /// Whether `retains` is counted for each operation, however long that takes.
    pub counts_all: bool,
    /// By operation and by the octave of its bound, the nodes that `retains` has counted beyond
    /// the average that is allowed.
    counted: Vec<[i64; 64]>,
    /// By clause, the bounds of the latest operation.
    pub bounds: [Option<Cost>; Clause::ALL.len()],
    /// What the latest operation's new version retains, if that was counted.
    pub last_retained: Option<u64>,
    /// The operation that was last begun.
    pub last_operation: usize,
    /// Whether that was refused because its result would pass `--max-size`.
    pub is_too_large: bool,
    /// The bytes that the usage held before that.
    held_bytes: u64,
    counting_work: u64,
    pub machine: Machine,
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
            has_exact_costs: judge::has_exact_costs(setup),
            is_measuring: false,
            tally: Tally::new(code),
            spent: Effort::default(),
            quota: Quota::unlimited(options),
            coverage: Coverage::new(operations),
            before: None,
            peaks: vec![0.0; slot(operations, Clause::Costs)],
            counts_all: false,
            counted: Vec::new(),
            bounds: Default::default(),
            last_retained: None,
            last_operation: 0,
            is_too_large: false,
            held_bytes: 0,
            counting_work: 0,
            origin: machine.store(),
            machine,
            versions: vec![Version {
                value,
                size: 0,
                peak: 0,
                counted_peak: 0,
                is_size_exact: true,
                consumed_by: None,
            }],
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
        (self.counting_work, self.is_measuring) = (0, false);
    }

    /// What it has tried since it was renewed, and the terms that it has ever reached.
    pub fn covered(&self) -> Coverage {
        let (tried, reached) = (self.spent.operations, self.tally.reached.clone());
        Coverage { tried, reached, ..self.coverage.clone() }
    }

    /// Whether an operation may take this version.
    pub fn has(&self, version: usize) -> bool {
        let is_free = |it: &Version| it.consumed_by.is_none() || !self.setup.claim.sequential;
        self.versions.get(version).is_some_and(|it| it.value.is_some() && is_free(it))
    }

    pub fn value(&self, version: usize) -> Option<&Value> {
        self.versions[version].value.as_ref()
    }

    /// The greatest size that a version has had.
    pub fn peak(&self, version: usize) -> i64 {
        self.versions[version].peak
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

    /// The nodes and cells that a version reaches. Counting them is work.
    pub fn retained(&mut self, version: usize) -> u64 {
        let value = self.versions[version].value.as_ref();
        let count = value.map_or(0, |value| self.machine.count_reachable(value));
        self.spent.work += count;
        count
    }

    /// Frees what only this version holds. Restoring a checkpoint does not bring it back.
    pub fn forget(&mut self, version: usize) {
        self.versions[version].value = None;
    }

    /// If much has been allocated, forgets the versions that are not needed and frees their cells.
    /// Restoring a checkpoint does not bring them back.
    #[inline]
    pub fn collect_garbage(&mut self, is_needed: impl Fn(usize) -> bool) {
        let enough = (BYTES_BETWEEN_COLLECTIONS / if self.is_measuring { 8 } else { 1 })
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
        Quota {
            operations: u64::MAX,
            work: u64::MAX,
            call_work: u64::MAX,
            size,
            joined_size: size,
            cycle_cost: 0,
        }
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
            ..*self
        }
    }
}
