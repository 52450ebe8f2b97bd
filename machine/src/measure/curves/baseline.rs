//! Chooses the experiments that are measured at full size although they look harmless, since a cost
//! may begin to rise late.

use super::classify::GrowthRate;
use super::evidence::Entry;
use super::scale::TOP_LEVEL;

/// Besides what each operation needs, the baseline may take this much work, and a tenth more for
/// each operation.
const WORK: u64 = 40_000_000;
/// What noting an operation takes, in steps of the machine.
const NOTING_WORK: u64 = 60;
/// About how often a branch is tried on the way to full size.
const TRIES: u64 = 12_000;

struct Baseline<'b> {
    entries: &'b [Entry],
    chosen: Vec<usize>,
    work: u64,
    operations: u64,
}

/// Gives the positions of the chosen entries. At full size they take about `most_operations`.
pub(super) fn choose(entries: &[Entry], operations: usize, most_operations: u64) -> Vec<usize> {
    let mut baseline = Baseline { entries, chosen: Vec::new(), work: 0, operations: 0 };
    (0..operations).for_each(|operation| baseline.cover(operation));
    let most_work = baseline.work + WORK + WORK / 10 * operations as u64;
    let mut others: Vec<_> =
        (0..entries.len()).filter(|&it| entries[it].track.is_whole()).collect();
    others.retain(|&it| urgency(&entries[it]).is_some());
    while !others.is_empty() {
        let key = |at: &usize| (urgency(&entries[others[*at]]), baseline.price(others[*at]).0);
        let next = others.remove((0..others.len()).min_by_key(key).unwrap_or(0));
        let (work, operations) = baseline.price(next);
        if baseline.work + work <= most_work && baseline.operations + operations <= most_operations
        {
            baseline.add(next);
        }
    }
    baseline.chosen
}

/// The lower, the likelier it is to rise later.
fn urgency(entry: &Entry) -> Option<u8> {
    let leading = || entry.track.series.iter().flat_map(|it| &it.curves).filter(|it| it.leads);
    match () {
        () if entry.is_plain && entry.track.is_branch => Some(1),
        () if leading().any(|it| it.rise >= 1.0 && it.growth.greatest == GrowthRate::Constant) => {
            Some(0)
        }
        () if entry.is_plain => Some(1),
        () => leading().next().map(|_| 2),
    }
}

impl Baseline<'_> {
    /// Adds the cheapest experiment that calls the operation on versions as large as any.
    fn cover(&mut self, operation: usize) {
        let entries = self.entries;
        let calls = (0..entries.len()).filter(|&it| !entries[it].track.is_bounded());
        let calls: Vec<_> =
            calls.filter_map(|it| Some((it, entries[it].track.largest_call(operation)?))).collect();
        let share = |&(at, size): &(usize, f64)| (size / entries[at].track.n() as f64).min(1.0);
        let largest = calls.iter().map(share).fold(0.0, f64::max);
        let large = calls.iter().filter(|it| share(it) >= 0.9 * largest).map(|it| it.0);
        let key = |&at: &usize| {
            let Entry { track, experiment, .. } = &entries[at];
            (track.is_quadratic(), !track.is_whole(), experiment.is_random(), self.price(at).0)
        };
        if let Some(cheapest) = large.min_by_key(key) {
            self.add(cheapest);
        }
    }

    fn add(&mut self, at: usize) {
        if !self.chosen.contains(&at) {
            let (work, operations) = self.price(at);
            (self.work, self.operations) = (self.work + work, self.operations + operations);
            self.chosen.push(at);
        }
    }

    /// The work and the operations that an entry adds, with any fill or tail that is not run anyway.
    fn price(&self, at: usize) -> (u64, u64) {
        let Entry { track, experiment, .. } = &self.entries[at];
        let others = || self.chosen.iter().map(|&it| &self.entries[it].experiment.plan);
        let has_path = others().any(|it| std::sync::Arc::ptr_eq(it, &experiment.plan));
        let has_head = has_path || others().any(|it| it.has_head_of(&experiment.plan));
        let (mut work, mut operations) = (0_u64, 0);
        let is_run = [has_head, has_path || has_head && !experiment.has_tail()];
        let paths = track
            .lead_in
            .iter()
            .copied()
            .chain((!track.is_branch).then(|| track.full_work(TOP_LEVEL)));
        for ((path_work, is_run), turns) in paths.zip(is_run).zip([1, 4]) {
            if !is_run {
                (work, operations) =
                    (work.saturating_add(path_work), operations + (turns << TOP_LEVEL));
            }
        }
        if track.is_branch && !self.chosen.contains(&at) {
            (work, operations) =
                (work.saturating_add(track.full_work(TOP_LEVEL)), operations + TRIES);
        }
        (work.min(1 << 48) + NOTING_WORK * operations, operations)
    }
}
