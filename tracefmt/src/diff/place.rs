//! Finds the source of what differs. Steps do not hold it, so this runs up to them again.

use amort_machine::cek::Machine;
use amort_machine::core::{FunctionId, TermId};
use amort_machine::source::Span;

use super::run::Reader;
use super::{Diff, Operation, Point, Result, Side, Site};

/// The most frames of a stack that are kept.
const MOST_FRAMES: usize = 200;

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
    let Some(machine) = reader.state_at(step - u64::from(!is_end))? else { return Ok(point) };
    if !is_end {
        let taken = machine.clone().step(&limits).ok();
        point.action = taken.map(|step| step.describe(machine.program()));
    }
    let labels = machine.program().function_labels();
    let mut add = |term: TermId, function: FunctionId| {
        let mut span = machine.program().span(term);
        for (inlined, call) in machine.inlined_calls(term) {
            point.stack.push(Site { function: inlined.to_owned(), span });
            span = call;
        }
        point.stack.push(Site { function: labels[function.index()].clone(), span });
    };
    add(machine.source_term(), machine.source_function());
    let mut frames = machine.source_frames().map(|(_, frame)| frame);
    frames.by_ref().take(MOST_FRAMES).for_each(|frame| add(frame.site, frame.function));
    point.left_out = machine.source_depth().saturating_sub(MOST_FRAMES + 1);
    if let Some(outermost) = frames.last() {
        let span = outermost_span(machine, outermost.site);
        point.stack.push(Site { function: labels[outermost.function.index()].clone(), span });
    }
    Ok(point)
}
