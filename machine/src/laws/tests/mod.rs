mod failures;
mod relation;
mod shapes;
mod table;

use super::evaluation::Evaluation;
use super::*;
use crate::cek::Step;
use crate::cek::{Cell, Code};
use crate::{Model, lower};

/// Changes a cell that an evaluation has touched or made, given what it was before.
pub(super) type Tamper = fn(Option<&Cell>, &mut Cell);

pub(super) fn apply(tamper: Tamper, evaluation: &mut Evaluation) {
    let mut heap = evaluation.after().clone();
    for pointer in evaluation.changed() {
        let mut cell = heap.get(pointer).expect("garbage is kept").clone();
        tamper(evaluation.before.get(pointer), &mut cell);
        heap.put(pointer, cell);
    }
    evaluation.machine.replace_heap(heap);
}

const COUNT: &str = "fn count(n) { if n == 0 { 0 } else { 1 + count(n - 1) } }\n";

fn start(source: &str, model: Model) -> Machine {
    let module = lower::compile_text(source).unwrap_or_else(|error| panic!("{error}\n{source}"));
    let main = module.main.expect("the source has a main").function;
    Machine::start(&Code::load(module.program).unwrap(), model, main)
}

/// Tests what a recording of the run would hold.
fn report(start: &Machine, options: Options) -> Report {
    let (limits, mut end) = (Limits::default(), start.clone());
    end.run(&limits);
    check(start, &Options { steps: Some(end.steps()), ..options }, &limits).unwrap()
}

fn calls_of(names: &[&str]) -> Options {
    Options { operations: names.iter().map(|&name| name.into()).collect(), ..Options::default() }
}

/// Asserts the model's row of the table, as far as every run must meet it.
#[track_caller]
fn assert_lawful(report: &Report, model: Model, context: &str) {
    let context = format!("under {model}:\n{context}\n{report:#?}");
    assert!(!report.lacks_operations, "no operation was tested {context}");
    assert_eq!((report.sound(), report.accessible()), (Some(true), Some(true)), "{context}");
    match model {
        Model::Banker => {}
        Model::Real => assert_eq!(report.persistent(), Some(true), "{context}"),
        _ => assert_eq!(report.uniform(), Some(true), "{context}"),
    }
}

/// The same for a generated program, which may be stuck before any operation has finished, or may
/// call the functions that are named only inside a thunk or a `spend`.
#[track_caller]
fn assert_lawful_as_far_as_it_runs(start: &Machine, options: Options, context: &str) -> Report {
    let (mut end, mut is_called) = (start.clone(), options.operations.is_empty());
    let is_named = |it| options.operations.contains(&start.program().function(it).name);
    let mut may_be_inside = false;
    end.advance(u64::MAX, &Limits::default(), &mut |_, step| match step {
        Step::Force { .. } | Step::Eager { .. } | Step::Spend { .. } | Step::Skip => {
            may_be_inside = true
        }
        _ => is_called |= !may_be_inside && step.enters().is_some_and(is_named),
    });
    let report = report(start, options);
    if report.lacks_operations && !(is_called && end.result().is_some()) {
        assert_eq!((report.coverage.tested, report.persistent()), (0, None), "{context}");
        assert!(!report.fails(), "{context}");
    } else {
        assert_lawful(&report, start.model(), context);
    }
    report
}

/// Takes the fork as `amort fork` does, and gives how it ends.
fn take(start: &Machine, fork: &Fork) -> crate::Outcome {
    let (limits, mut moment) = (Limits::default(), start.clone());
    moment.skip(fork.step, &limits);
    let mut branch = moment.fork(&fork.expression, &[]).unwrap();
    let halt = branch.run(&limits);
    branch.outcome(&halt)
}
