//! Finds the source of what differs. Steps do not hold it, so this runs up to them again.

use amort_machine::cek::{CallStack, Machine};
use amort_machine::core::{FunctionId, TermId};
use amort_machine::source::Span;

use super::run::Reader;
use super::{Diff, Operation, Point, Result, Side, Site};

/// The most frames of a stack that are kept.
const MOST_FRAMES: usize = 200;
/// How far back the user's call of the built-in library is looked for.
const LIBRARY_STEPS: u64 = 1 << 20;

/// Fills in where the runs part, and the sites of the first few changed operations.
pub(super) fn locate(
    diff: &mut Diff,
    readers: &mut [Reader; 2],
    next_events: [Option<u64>; 2],
    most: usize,
) -> Result<()> {
    let mut points = [Point::default(), Point::default()];
    for ((reader, next), point) in readers.iter_mut().zip(next_events).zip(&mut points) {
        let is_old = reader.side == Side::Old;
        let changes = diff.operations.iter_mut().take(most);
        let mut operations: Vec<_> =
            changes.flat_map(|it| if is_old { &mut it.old } else { &mut it.new }).collect();
        // In the order of their steps, but for the end: the reader may be there already.
        let before = next.map_or(0, |next| operations.partition_point(|it| it.step < next));
        find_sites(reader, operations.drain(..before))?;
        let last = if is_old { diff.old.steps } else { diff.new.steps };
        *point = point_at(reader, next, last)?;
        find_sites(reader, operations)?;
    }
    diff.parting = Some(points);
    Ok(())
}

/// Fills in the sites that are missing. The operations must be in order.
pub(super) fn find_sites<'a>(
    reader: &mut Reader,
    operations: impl IntoIterator<Item = &'a mut Operation>,
) -> Result<()> {
    for operation in operations.into_iter().filter(|it| it.site.is_none()) {
        let Some(machine) = reader.state_at(operation.step - 1)? else { break };
        operation.site = Some(outermost_span(machine, machine.source_term()));
    }
    Ok(())
}

/// A term's expression, or the call of an `inline fn` that it came from.
fn outermost_span(machine: &Machine, term: TermId) -> Span {
    machine.inlined_calls(term).last().map_or(machine.program().span(term), |(_, call)| call)
}

fn point_at(reader: &mut Reader, next_event: Option<u64>, last: u64) -> Result<Point> {
    let (step, is_end) = (next_event.unwrap_or(last), next_event.is_none());
    let (mut point, limits) = (Point { step, is_end, ..Point::default() }, reader.retracing());
    let before = step - u64::from(!is_end);
    let library_call = library_call(reader, before)?;
    let Some(machine) = reader.state_at(before)? else { return Ok(point) };
    if !is_end {
        let taken = machine.clone().step(&limits).ok();
        point.action = taken.map(|step| step.describe(machine.program()));
    }
    let labels = machine.program().function_labels();
    if let Some((action, call)) = point.action.as_mut().zip(library_call) {
        *action = format!("goes on in the built-in {}", labels[call.callee.index()]);
    }
    let mut add = |term: TermId, function: FunctionId| {
        let mut span = machine.program().span(term);
        for (inlined, call) in machine.inlined_calls(term) {
            point.stack.push(Site { function: inlined.to_owned(), span });
            span = call;
        }
        point.stack.push(Site { function: labels[function.index()].clone(), span });
    };
    let is_shown = |term| !is_in_library(machine, term);
    let mut frames =
        machine.source_frames().map(|(_, it)| it).filter(|it| is_shown(it.site)).peekable();
    match library_call {
        // A tail call has left no frame.
        Some(call) if frames.peek().is_none_or(|it| it.site != call.term) => {
            add(call.term, call.caller)
        }
        None if is_shown(machine.source_term()) || frames.peek().is_none() => {
            add(machine.source_term(), machine.source_function());
        }
        _ => {}
    }
    frames.by_ref().take(MOST_FRAMES).for_each(|frame| add(frame.site, frame.function));
    let (rest, outermost) =
        frames.fold((0_usize, None), |(rest, _), frame| (rest + 1, Some(frame)));
    point.left_out = rest.saturating_sub(1);
    if let Some(outermost) = outermost {
        let span = outermost_span(machine, outermost.site);
        point.stack.push(Site { function: labels[outermost.function.index()].clone(), span });
    }
    Ok(point)
}

/// Where the user's code calls the built-in library.
#[derive(Clone, Copy, PartialEq)]
struct LibraryCall {
    term: TermId,
    caller: FunctionId,
    callee: FunctionId,
}

fn is_in_library(machine: &Machine, term: TermId) -> bool {
    let program = machine.program();
    let owner = machine.code().owner(term).map(|it| program.function(it));
    owner.is_some_and(|it| program.sources().file(it.span.file).is_built_in())
}

/// If the state after so many steps is inside the library: the call that led there, unless that
/// is too long ago.
fn library_call(reader: &mut Reader, step: u64) -> Result<Option<LibraryCall>> {
    if !reader.state_at(step)?.is_some_and(|it| is_in_library(it, it.source_term())) {
        return Ok(None);
    }
    let limits = reader.retracing();
    let Some(machine) = reader.state_at(step.saturating_sub(LIBRARY_STEPS))? else {
        return Ok(None);
    };
    let (mut machine, mut calls) = (machine.clone(), CallStack::<_, 1>::default());
    while machine.steps() < step {
        let (term, caller) = (machine.control(), machine.function());
        let Ok(taken) = machine.step(&limits) else { return Ok(None) };
        let outer = calls.innermost().copied().flatten();
        let begin = |callee| match is_in_library(&machine, term) {
            true => outer,
            false => Some(LibraryCall { term, caller, callee }),
        };
        calls.follow(taken, begin, drop);
    }
    Ok(calls.innermost().copied().flatten())
}
