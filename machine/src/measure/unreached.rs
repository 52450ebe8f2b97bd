//! Finds the lines of some operations that no usage has reached.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use crate::cek::Machine;
use crate::core::{Atom, Expr, FunctionId, Primitive, TermId};
use crate::source::{Location, Span};
use crate::value::{Value, Walk};

/// The user's lines in these functions, and in all that they may call, on which an expression
/// begins that took no step. `reached` is by term, and `machine` has run the top-level definitions.
pub(crate) fn unreached(
    machine: &Machine,
    functions: impl IntoIterator<Item = FunctionId>,
    reached: &[bool],
) -> Vec<Location> {
    let program = machine.program();
    let mut lines = BTreeMap::new();
    for terms in callable_bodies(machine, functions) {
        let was_reached = |term: &TermId| reached.get(term.index()) == Some(&true);
        let (seen, unseen): (Vec<_>, Vec<_>) = terms.into_iter().partition(was_reached);
        let seen: Vec<_> = seen.into_iter().map(|term| program.span(term)).collect();
        // A check that the front end adds has the span of an expression that did take steps.
        let is_whole = |span: &Span| {
            let is_inside =
                |it: &Span| it.file == span.file && span.start <= it.start && it.end <= span.end;
            span.start < span.end && !seen.iter().any(is_inside)
        };
        let is_written = |term: &TermId| !matches!(program.term(*term).expr, Expr::Fail { .. });
        for span in
            unseen.into_iter().filter(is_written).map(|it| program.span(it)).filter(is_whole)
        {
            if program.sources().file(span.file).is_users() {
                let place = program.sources().locate(span);
                lines.entry((span.file.index(), place.line)).or_insert(place);
            }
        }
    }
    lines.into_values().collect()
}

/// The terms of each function that may run when these do.
fn callable_bodies(
    machine: &Machine,
    functions: impl IntoIterator<Item = FunctionId>,
) -> Vec<Vec<TermId>> {
    let (code, program) = (machine.code(), machine.program());
    let mut bodies = vec![Vec::new(); program.functions().len()];
    for (term, owner) in code.terms().filter_map(|term| Some((term, code.owner(term)?))) {
        bodies[owner.index()].push(term);
    }
    let (mut waiting, mut found) = (Vec::from_iter(functions), Vec::new());
    let mut globals = FxHashSet::default();
    while let Some(function) = waiting.pop() {
        let body = std::mem::take(&mut bodies[function.index()]);
        for expr in body.iter().map(|&term| &program.term(term).expr) {
            let mut shapes: Vec<_> = (expr.atoms().into_iter())
                .filter_map(
                    |atom| if let Atom::Constant(shape) = atom { Some(shape) } else { None },
                )
                .collect();
            match expr {
                Expr::Call { function, .. } | Expr::Lazy { function, .. } => {
                    waiting.push(*function)
                }
                Expr::Build { shape, .. } => shapes.push(*shape),
                Expr::Primitive { primitive: Primitive::Global(number), .. }
                    if globals.insert(*number) =>
                {
                    let (value, mut walk) = (machine.heap().global(*number), Walk::default());
                    shapes.extend(value.and_then(Value::shape));
                    value.into_iter().for_each(|value| walk.push(value));
                    for part in walk {
                        shapes.extend(part.fields().iter().filter_map(Value::shape));
                    }
                }
                _ => {}
            }
            waiting.extend(shapes.into_iter().filter_map(|it| program.closure_function(it)));
        }
        found.extend((!body.is_empty()).then_some(body));
    }
    found
}
