//! Keeps the single calls of a usage that need the greatest constants.

use super::curve::{Allowance, Measure, RelativeUsage, Sample, weights};
use super::runner::{Call, Runner, Stop};

/// For the bounds 1, log *n* and *n*: the greatest constant so far, and the call that needs it.
type ByBound = [Option<(f64, Sample)>; 3];

pub(super) struct BestSamples {
    /// By function; then for [`Measure::Worst`] and [`Measure::Repeated`]; then with reuse and in
    /// sequence.
    records: Vec<[[ByBound; 2]; 2]>,
}

impl BestSamples {
    pub fn new(functions: usize) -> BestSamples {
        BestSamples { records: vec![Default::default(); functions] }
    }

    pub fn drain(&mut self) -> impl Iterator<Item = Sample> {
        self.records.drain(..).flatten().flatten().flatten().flatten().map(|(_, sample)| sample)
    }

    /// The most expensive call of a function; without reuse, if `is_sequential`.
    pub fn most_expensive(&self, function: usize, is_sequential: bool) -> Option<&Sample> {
        let [record, ..] = &self.records[function][0][usize::from(is_sequential)];
        record.as_ref().map(|(_, sample)| sample)
    }

    /// Keeps the runner's latest call if it needs a greater constant than any before, and likewise
    /// for what it costs a second time. The first `shared` calls of the log are the path's.
    pub fn add_latest(
        &mut self,
        runner: &mut Runner,
        call: &Call,
        shared: usize,
        is_sequential: bool,
    ) -> Result<(), Stop> {
        let (operation, length) = (&runner.setup.operations[call.operation], runner.log.len());
        let (function, charge) = (operation.function, runner.charges[length - 1]);
        let (weights, mut cost) = (weights(charge.size), charge.cost);
        let beats = |record: &Option<(f64, Sample)>, constant: f64| {
            record.as_ref().is_none_or(|(best, _)| constant > *best)
        };
        let measures = [
            (Measure::Worst, is_sequential),
            (Measure::Repeated, is_sequential && operation.is_query),
        ];
        for ((measure, is_sequential), records) in
            measures.into_iter().zip(&mut self.records[function])
        {
            // A call without reuse also counts among those where reuse is allowed.
            let records = &mut records[..=usize::from(is_sequential)];
            let mut lowest = records[records.len() - 1].iter().zip(weights);
            if !lowest.any(|(record, weight)| beats(record, cost as f64 / weight)) {
                continue;
            }
            if measure == Measure::Repeated && runner.has_thunks() {
                runner.run(call)?;
                cost = runner.last_cost();
                runner.truncate(length);
            }
            for (is_sequential, records) in [false, true].into_iter().zip(records) {
                for (record, weight) in records.iter_mut().zip(weights) {
                    if beats(record, cost as f64 / weight) {
                        let stretch = usize::from(measure == Measure::Repeated);
                        let usage =
                            RelativeUsage { shared, then: runner.log[shared..].to_vec(), stretch };
                        let allowances = vec![Allowance { function, weights }];
                        let sample = Sample { measure, is_sequential, cost, allowances, usage };
                        *record = Some((cost as f64 / weight, sample));
                    }
                }
            }
        }
        Ok(())
    }
}
