//! Changes to a candidate that keep every version argument valid.

use std::ops::Range;

use crate::claims::runs::runs;
use crate::claims::{Argument, Run, Step};
use crate::measure::candidate::Candidate;

/// Leaves operations out. What took the result of one takes its first version, or its last.
pub(super) fn without(
    candidate: &Candidate,
    by_last: bool,
    is_removed: impl Fn(usize, &Step) -> bool,
) -> Candidate {
    let (mut names, mut kept) = (vec![0], Candidate::default());
    for (at, step) in candidate.steps.iter().enumerate() {
        if is_removed(at, step) {
            let stand_in =
                if by_last { step.versions().next_back() } else { step.versions().next() };
            names.push(stand_in.map_or(0, |version| names[version]));
        } else {
            kept.steps.push(step.renamed(|version| names[version]));
            kept.stretch += usize::from(at >= candidate.head());
            names.push(kept.steps.len());
        }
    }
    kept
}

/// Runs a piece twice, the second time on what the first gave.
pub(super) fn doubled(candidate: &Candidate, Range { start, end }: Range<usize>) -> Candidate {
    let (width, input) = (end - start, candidate.steps[start].versions().next());
    let copy = candidate.steps[start..end].iter().map(|step| {
        step.renamed(|it| {
            if it > start {
                it + width
            } else if Some(it) == input {
                end
            } else {
                it
            }
        })
    });
    let rest = candidate.steps[end..]
        .iter()
        .map(|step| step.renamed(|it| if it > start { it + width } else { it }));
    let steps = candidate.steps[..end].iter().cloned().chain(copy).chain(rest).collect();
    Candidate { steps, stretch: candidate.stretch + if end > candidate.head() { width } else { 0 } }
}

/// Carries on the pattern that a candidate without a stretch ends in, so that it still refutes the
/// claim after an edit that makes each of those operations cheaper.
pub(super) fn extended(candidate: &Candidate) -> Candidate {
    let (mut steps, length) = (candidate.steps.clone(), candidate.steps.len());
    let ending = runs(&candidate.steps, length.saturating_sub(64));
    let ending = ending.filter(|run| run.times > 2 && run.end() + run.period > length);
    let Some(run) = ending.last().filter(|_| candidate.stretch == 0) else {
        return candidate.clone();
    };
    for at in length..2 * length {
        let (older, newer) = (&steps[at - 2 * run.period], &steps[at - run.period]);
        let arguments = older.arguments.iter().zip(&newer.arguments).map(|pair| match pair {
            (&Argument::Version(a), &Argument::Version(b)) if b == a + run.period => {
                Argument::Version(b + run.period)
            }
            (&Argument::Int(a), &Argument::Int(b)) => {
                Argument::Int(b.saturating_add(b.saturating_sub(a)))
            }
            (_, &same) => same,
        });
        if older.operation != newer.operation {
            break;
        }
        steps.push(Step { operation: newer.operation, arguments: arguments.collect() });
    }
    Candidate { steps, stretch: 0 }
}

/// The number of operations before the stretch or pattern that a candidate ends by repeating, or
/// else before its last operation.
pub(super) fn lead_in(candidate: &Candidate) -> usize {
    let length = candidate.steps.len();
    if candidate.stretch > 0 {
        return candidate.head();
    }
    let is_ending = |run: &Run| run.times > 2 && run.end() + run.period > length;
    runs(&candidate.steps, 0).find(is_ending).map_or(length - 1, |run| run.start)
}

/// Leaves out, before `end`, as many operations of one operation as of another that undoes it.
pub(super) fn cancelled(candidate: &Candidate, end: usize, operations: [usize; 2]) -> Candidate {
    let places = |operation| (0..end).filter(move |&at| candidate.steps[at].operation == operation);
    let mut is_removed = vec![false; candidate.steps.len()];
    for (first, second) in places(operations[0]).rev().zip(places(operations[1])) {
        (is_removed[first], is_removed[second]) = (true, true);
    }
    without(candidate, false, |at, _| is_removed[at])
}

/// Sorts the path that a candidate begins with, up to `end`, by operation. They keep the order of
/// their first operations.
pub(super) fn regrouped(candidate: &Candidate, end: usize) -> Candidate {
    let mut steps = candidate.steps.clone();
    let is_on_path = |(at, step): &(usize, &Step)| step.versions().eq([*at]);
    let path = steps[..end].iter().enumerate().take_while(is_on_path).count();
    let branches = steps[path..].iter().flat_map(Step::versions).filter(|&it| it > 0);
    let path = branches.fold(path, usize::min);
    let mut order = Vec::new();
    for step in &steps[..path] {
        if !order.contains(&step.operation) {
            order.push(step.operation);
        }
    }
    steps[..path].sort_by_key(|step| order.iter().position(|&it| it == step.operation));
    for (at, step) in steps[..path].iter_mut().enumerate() {
        *step = step.renamed(|_| at);
    }
    Candidate { steps, stretch: candidate.stretch }
}
