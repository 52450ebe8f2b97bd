//! Goes through a run twice: to find its operations, and to test a sample of them.

use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;

use super::accessibility::HeapComparison;
use super::counterexample::{BestCounterexample, Counterexample};
use super::entries::Entries;
use super::erasure::{erase, follow};
use super::evaluation::{Evaluation, Evaluator, Expression, Undecided};
use super::log::{Log, PastLogs};
use super::operations::{Operation, OperationFinder};
use super::persistence::{Persistence, Tested};
use super::soundness::BothModels;
use super::{Error, Options, Report};
use crate::cek::{Code, Content, Halt, Heap, Machine};
use crate::value::Pointer;
use crate::{Limits, Model};

pub(super) fn run(start: &Machine, options: &Options, limits: &Limits) -> Result<Report, Error> {
    let mut random = Pcg64Mcg::seed_from_u64(options.seed);
    let program = start.program().without_assertions();
    let mut first_pass = start.with_code(&Code::load(program.clone())?);
    let mut finder =
        OperationFinder::new(start, &options.operations, options.samples, &mut random)?;
    let halt = first_pass.advance(options.steps.unwrap_or(u64::MAX), limits, &mut finder);
    let limit = Undecided::unless_answered(halt).err().map(|Undecided(why)| why);
    if limit.is_none() && options.steps.is_some_and(|steps| first_pass.steps() < steps) {
        return Err(Error::EndsEarly(first_pass.steps()));
    }
    let found = finder.finish();
    let uncovered = |write, coverage| Report::with_shared_write(start.program(), write, coverage);
    if let Some(write) = found.shared_write {
        return Ok(uncovered(write, found.coverage));
    }
    let whole_run_finished = first_pass.result().is_some();
    let end = if whole_run_finished { first_pass.steps() } else { found.last_end };
    let cells = first_pass.heap().next_pointer().0 - start.heap().next_pointer().0;
    drop(first_pass);

    let entries = Entries::new(program, found.sample.iter().map(|operation| operation.site))?;
    let evaluator = Evaluator::new(start, entries, limits);
    #[cfg(test)]
    let evaluator = Evaluator { tamper: options.tamper, ..evaluator };
    let mut persistence = Persistence::new(&evaluator, random, found.sample.len(), cells);
    let mut checker =
        Checker::new(&evaluator, Report { coverage: found.coverage, ..Report::default() });
    let mut ended = checker.test_operations(&found.sample, &mut persistence);
    let (not_persistent, cheaper, repeats_ended) = persistence.finish();
    ended = ended.and_then(|()| checker.test_whole_run(end));
    if let Some(write) = evaluator.shared_write.get() {
        return Ok(uncovered(write, found.coverage));
    }
    let limit = limit.or(ended.err().map(|Undecided(why)| why));
    Ok(Report {
        unsound: checker.unsound.square,
        not_accessible: checker.not_accessible.square,
        not_persistent,
        cheaper,
        only_repeats_were_stopped: limit.is_none() && repeats_ended.is_err(),
        limit: limit.or(repeats_ended.err().map(|Undecided(why)| why)),
        whole_run_finished,
        lacks_operations: found.sample.is_empty()
            && !(whole_run_finished && options.operations.is_empty()),
        ..checker.report
    })
}

struct Checker<'a> {
    evaluator: &'a Evaluator<'a>,
    entry: Expression,
    /// The run so far, with all its garbage.
    run: Evaluation,
    unsound: BestCounterexample,
    not_accessible: BestCounterexample,
    report: Report,
}

impl<'a> Checker<'a> {
    fn new(evaluator: &'a Evaluator, report: Report) -> Checker<'a> {
        let start = evaluator.start;
        let entry =
            Expression { function: start.function(), arguments: start.environment().to_vec() };
        let run = evaluator.begin(start.model(), start.heap(), &entry);
        let (unsound, not_accessible) = Default::default();
        Checker { evaluator, entry, run, unsound, not_accessible, report }
    }

    fn test_operations(
        &mut self,
        sample: &[Operation],
        persistence: &mut Persistence,
    ) -> Result<(), Undecided> {
        self.log_earlier_bodies()?;
        let mut erased = erase(&self.run.before);
        for &operation in sample {
            self.advance_to(operation.start)?;
            let touched = self.run.log.take_touched(self.run.after().next_pointer());
            follow(&mut erased, self.run.after(), touched);

            let (evaluator, environment) = (self.evaluator, self.run.machine.environment());
            let entry = &evaluator.entries.sites[&operation.site];
            let arguments = entry.slots.iter().map(|&slot| environment[slot as usize].clone());
            let expression =
                Expression { function: entry.function, arguments: arguments.collect() };
            let first = evaluator.evaluate(evaluator.model(), self.run.after(), &expression)?;
            let tested = Tested { operation, expression, first };
            self.test_soundness(&tested, erased.clone())?;
            self.test_accessibility(&tested)?;
            self.advance_to(operation.end)?;
            persistence.test(tested, &self.run, &mut self.report.coverage);
            self.report.coverage.tested += 1;
        }
        Ok(())
    }

    /// A fork may start with unaccessed thunks, whose bodies ran before it did. To learn which
    /// cells each body made, each outermost one is run again.
    fn log_earlier_bodies(&mut self) -> Result<(), Undecided> {
        let (heap, mut named_until) = (self.evaluator.start.heap(), Pointer(0));
        for (thunk, cell) in heap.cells() {
            if let (Content::Owing(owing), true) = (&cell.content, thunk >= named_until) {
                let (function, arguments) = (owing.call.function, owing.call.arguments().to_vec());
                let body = Expression { function, arguments };
                let again = self.evaluator.evaluate(self.evaluator.model(), heap, &body)?;
                self.run.log.add_bodies(thunk, &again.log, heap.next_pointer());
                named_until = owing.made_until;
            }
        }
        Ok(())
    }

    fn advance_to(&mut self, step: u64) -> Result<(), Undecided> {
        let Evaluation { machine, log, .. } = &mut self.run;
        let halt = machine.advance(step - machine.steps(), self.evaluator.limits, log);
        Undecided::unless_answered(halt).map(drop)
    }

    /// `erased` is ⌜Γ⌝.
    fn test_soundness(&mut self, tested: &Tested, mut erased: Heap) -> Result<(), Undecided> {
        let Tested { operation, expression, first } = tested;
        let real = self.evaluator.evaluate(Model::Real, &erased, expression)?;
        follow(&mut erased, first.after(), first.log.touched());
        let past = PastLogs::default().then(&self.run.log, first.before.next_pointer());
        let both = BothModels { charged: first, real: &real };
        both.test(self.evaluator, &erased, past, Some(*operation), &mut self.unsound)
    }

    fn test_accessibility(&mut self, tested: &Tested) -> Result<(), Undecided> {
        let (first, nothing) = (&tested.first, Log::default());
        let comparison = HeapComparison {
            left: &first.before,
            left_log: &nothing,
            values: (&[], &[]),
            ..HeapComparison::between(first, first)
        };
        if let Some(breach) = comparison.decide(self.evaluator, self.evaluator.model())?.breach {
            self.not_accessible.offer(self.evaluator, || Counterexample {
                operation: Some(tested.operation),
                top: (first, breach.counterpart),
                bottom: None,
                later: None,
                message: breach.message,
            });
        }
        Ok(())
    }

    /// Tests the run up to `end`, a moment at the top level.
    fn test_whole_run(&mut self, end: u64) -> Result<(), Undecided> {
        self.advance_to(end)?;
        let run = &mut self.run;
        run.log.take_touched(Pointer(0));
        run.before.cells().for_each(|(cell, _)| run.log.touch(cell));

        let mut real = self.evaluator.begin(Model::Real, &erase(&run.before), &self.entry);
        while real.log.top_level_steps < run.log.top_level_steps || real.log.is_inside_thunk() {
            // Each step adds at most one to `top_level_steps`, so this cannot go too far.
            let behind = (run.log.top_level_steps - real.log.top_level_steps).max(1);
            let steps = if run.machine.result().is_some() { u64::MAX } else { behind };
            let halt = real.machine.advance(steps, self.evaluator.limits, &mut real.log);
            if let Some(halt @ (Halt::Done | Halt::Stuck(_))) = Undecided::unless_answered(halt)? {
                real.halt = halt;
                break;
            }
        }
        let both = BothModels { charged: run, real: &real };
        self.report.whole_run = Some(both.inequality());
        both.test(self.evaluator, &erase(run.after()), PastLogs::default(), None, &mut self.unsound)
    }
}
