//! Watches an operation run: which terms it reaches, and where it makes its calls.

use crate::cek::{Code, Observer, Step};
use crate::core::TermId;

/// Notes only which terms take a step.
pub(super) struct Reach<'a>(pub &'a mut [bool]);

impl Observer for Reach<'_> {
    #[inline(always)]
    fn step(&mut self, term: TermId, _: Step) {
        self.0[term.index()] = true;
    }
}

/// Counts the calls of one operation by *site*: the number of the term that makes them. Calls
/// inside the built-in library count for the user's term that called it.
pub(crate) struct Tally {
    /// By term, whether any operation has reached it.
    pub reached: Vec<bool>,
    /// The most calls and forces that waited at once.
    pub depth: u64,
    /// Whether the operation ran a thunk, and so may cost less the next time.
    pub has_forced: bool,
    /// Whether it made a shared write.
    pub has_written: bool,
    /// Whether it made a thunk, other than in the body of another.
    pub has_delayed: bool,
    is_users: Vec<bool>,
    /// By function, what entering it costs.
    costs: Vec<u8>,
    counts: Vec<u32>,
    /// The sites whose counts are not 0.
    sites: Vec<u32>,
    /// The site that the running function was called for, and those of the functions that wait.
    site: u32,
    waiting: Vec<u32>,
    running_thunks: u32,
}

impl Tally {
    pub(super) fn new(code: &Code) -> Tally {
        let program = code.program();
        let terms = program.terms.len();
        let is_users = |term| {
            code.owner(TermId(term as u32)).is_some_and(|owner| {
                !program.sources().file(program.function(owner).span.file).is_built_in()
            })
        };
        Tally {
            reached: vec![false; terms],
            depth: 0,
            has_forced: false,
            has_written: false,
            has_delayed: false,
            is_users: (0..terms).map(is_users).collect(),
            costs: program.functions().map(|(_, function)| function.cost() as u8).collect(),
            counts: vec![0; terms + 1],
            sites: Vec::new(),
            site: terms as u32,
            waiting: Vec::new(),
            running_thunks: 0,
        }
    }

    /// The site of the operation's own call.
    pub fn own_site(&self) -> u32 {
        self.reached.len() as u32
    }

    /// Each site at which the operation made calls, with their number.
    pub fn counts(&self) -> impl Iterator<Item = (u32, u32)> {
        self.sites.iter().map(|&site| (site, self.counts[site as usize]))
    }

    /// Prepares for the next operation.
    pub(super) fn clear(&mut self) {
        self.sites.drain(..).for_each(|site| self.counts[site as usize] = 0);
        self.waiting.clear();
        (self.site, self.depth, self.running_thunks) = (self.own_site(), 0, 0);
        (self.has_forced, self.has_delayed) = (false, false);
    }

    /// Counts for the operation itself what it has cost beyond the calls that were seen. Under a
    /// model that charges something else than calls, that is all of it.
    pub(super) fn complete(&mut self, cost: u32, charges_calls: bool) {
        if !charges_calls {
            self.sites.drain(..).for_each(|site| self.counts[site as usize] = 0);
        }
        let seen: u32 = self.counts().map(|(_, count)| count).sum();
        self.count(self.own_site(), cost.saturating_sub(seen));
    }

    #[inline(always)]
    fn count(&mut self, site: u32, cost: u32) {
        let count = &mut self.counts[site as usize];
        if *count == 0 && cost > 0 {
            self.sites.push(site);
        }
        *count += cost;
    }
}

impl Observer for Tally {
    #[inline(always)]
    fn step(&mut self, term: TermId, step: Step) {
        self.reached[term.index()] = true;
        if let Some(function) = step.enters() {
            if !step.is_tail_call() {
                self.waiting.push(self.site);
                self.depth = self.depth.max(self.waiting.len() as u64);
            }
            if self.is_users[term.index()] {
                self.site = term.0;
            }
            self.count(self.site, self.costs[function.index()].into());
        } else if step.leaves() {
            self.site = self.waiting.pop().unwrap_or(self.site);
        }
        match step {
            Step::Force { .. } => {
                (self.has_forced, self.running_thunks) = (true, self.running_thunks + 1);
            }
            Step::Update { .. } => self.running_thunks = self.running_thunks.saturating_sub(1),
            Step::Lazy { .. } => self.has_delayed |= self.running_thunks == 0,
            _ => {}
        }
    }
}
