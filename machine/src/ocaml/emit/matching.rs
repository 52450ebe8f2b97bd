//! Pattern matching, as a backtracking automaton.
//!
//! A row holds the tests that are left for one arm. The first row's first test is emitted next. The
//! rows directly after it that test the same value in the same way share that test. If none of them
//! matches, the automaton goes on to the remaining rows.

use std::collections::VecDeque;
use std::rc::Rc;

use super::{Destination, Emitter, Position};
use crate::core::{Atom, Expr, Shape, TermId};
use crate::lower::Lowered;
use crate::ocaml::ir::{self, Arm, Pattern, PatternKind, Variable};
use crate::source::Span;
use crate::syntax::with_stack;

#[derive(Clone)]
pub(super) struct Row<'p> {
    /// The next one is last.
    pub tests: Vec<Test<'p>>,
    pub bound: Vec<(Variable, Atom)>,
    pub success: Success<'p>,
}

#[derive(Clone, Copy)]
pub(super) enum Test<'p> {
    Matches(Atom, &'p Pattern),
    /// Tests that a local exception has the identity that this variable holds.
    Identity(Atom, Variable, Span),
    /// The value is a constructor of several arguments, and the pattern is for a tuple.
    NeedsTypes(Span),
}

/// What follows when all of a row's tests hold.
#[derive(Clone)]
pub(super) enum Success<'p> {
    Arm(&'p Arm, Destination),
    Jump(TermId),
    /// One side of an or-pattern has matched. If the rest of the row fails, no other side is tried.
    Rest(Rc<Row<'p>>, Failure),
    /// A `let` has matched: its variables are the result.
    Tuple(&'p [Variable], Span),
    /// A `let` has matched, and its pattern has only one way to match, so its scope is emitted
    /// here.
    Continue,
}

/// Where to go when no row matches.
pub(super) type Failure = TermId;

/// One `match` or `let`.
pub(super) struct Matching {
    pub subjects: Vec<Atom>,
    /// The place that a [`Success::Continue`] reached.
    pub continuation: Option<Position>,
}

impl Emitter<'_> {
    pub(super) fn match_arms(
        &mut self,
        subjects: &[ir::Expr],
        arms: &[Arm],
        mut at: Position,
        then: Destination,
        span: Span,
    ) -> Lowered {
        let subjects =
            subjects.iter().map(|it| self.operand(it, &mut at)).collect::<Lowered<Vec<_>>>()?;
        let rows = arms
            .iter()
            .map(|arm| Row::new(subjects[0], &arm.pattern, Success::Arm(arm, then)))
            .collect();
        let always_matches =
            arms.last().is_some_and(|arm| arm.guard.is_none() && self.is_irrefutable(&arm.pattern));
        let failure = self.match_failure(subjects[0], always_matches, at, span)?;
        self.emit_rows(&mut Matching { subjects, continuation: None }, rows, at, failure)
    }

    /// Matches the pattern of a `let` or a parameter, and moves `at` past that.
    pub(super) fn destructure(
        &mut self,
        pattern: &Pattern,
        value: Atom,
        at: &mut Position,
    ) -> Lowered {
        let span = pattern.span;
        let matching = &mut Matching { subjects: vec![value], continuation: None };
        let mut variables = Vec::new();
        if self.matches_in_one_way(pattern, &mut variables) {
            let failure = self.match_failure(value, self.is_irrefutable(pattern), *at, span)?;
            self.emit_rows(
                matching,
                [Row::new(value, pattern, Success::Continue)].into(),
                *at,
                failure,
            )?;
            // Nothing reaches the rest of the scope if the pattern is unsupported.
            *at = matching.continuation.unwrap_or_else(|| self.new_position(*at, 0));
            return Ok(());
        }
        variables.sort_unstable();
        variables.dedup();
        let tuple = self.emit_let(at, span, |this, at| {
            let failure = this.match_failure(value, false, at, span)?;
            this.emit_rows(
                matching,
                [Row::new(value, pattern, Success::Tuple(&variables, span))].into(),
                at,
                failure,
            )
        })?;
        for (position, &variable) in variables.iter().enumerate() {
            let operands = vec![tuple, Atom::Int(position as i64)];
            let field = self.primitive(crate::core::Primitive::FieldAt, operands, at, span)?;
            self.bind(variable, field, at, span)?;
        }
        Ok(())
    }

    fn match_failure(
        &mut self,
        value: Atom,
        always_matches: bool,
        at: Position,
        span: Span,
    ) -> Lowered<Failure> {
        if always_matches {
            return self.ill_typed(value, at, span);
        }
        let failure = self.new_position(at, 0);
        self.raise_at_place("Match_failure", failure, span).map(|()| failure.label)
    }

    fn is_irrefutable(&self, pattern: &Pattern) -> bool {
        let is_tuple =
            |shape| matches!(self.unit.builder.program.form(shape), crate::core::Form::Tuple(_));
        let may_hold = match pattern.kind {
            PatternKind::Shape(shape, _) => is_tuple(shape),
            PatternKind::Any | PatternKind::Bind(..) | PatternKind::Record(_) => true,
            PatternKind::Lazy(_) | PatternKind::Subjects(_) => true,
            _ => false,
        };
        may_hold && with_stack(|| pattern.parts().all(|part| self.is_irrefutable(part)))
    }

    /// Whether the pattern has only one way to match, so that its variables each have one slot. It
    /// also collects those variables.
    fn matches_in_one_way(&self, pattern: &Pattern, variables: &mut Vec<Variable>) -> bool {
        let (mut pending, mut is_single) = (vec![pattern], true);
        while let Some(pattern) = pending.pop() {
            match &pattern.kind {
                PatternKind::Bind(variable, _) => variables.push(*variable),
                PatternKind::Or { binds: true, .. } => is_single = false,
                PatternKind::Constructor { .. } | PatternKind::Shape(..) => {
                    is_single &= self.shapes_of(pattern).len() <= 1
                }
                _ => {}
            }
            pending.extend(pattern.parts());
        }
        is_single
    }

    pub(super) fn emit_rows<'p>(
        &mut self,
        matching: &mut Matching,
        mut rows: VecDeque<Row<'p>>,
        mut at: Position,
        failure: Failure,
    ) -> Lowered {
        for row in &mut rows {
            row.simplify(&matching.subjects);
            self.unit
                .builder
                .visit(1 + (row.tests.len() + row.bound.len()) / 8, Span::default())?;
        }
        while let Some(first) = rows.pop_front() {
            // Where the rows go that do not share the first one's test.
            let rest = self.new_position(at, 0);
            let goes_on = with_stack(|| match first.tests.last() {
                None => self.succeed(matching, first, at, rest.label),
                Some(_) => {
                    self.emit_test(matching, first, &mut rows, at, rest.label).map(|()| true)
                }
            })?;
            at = rest;
            if !goes_on {
                break;
            }
        }
        self.unit.builder.jump(at.label, failure);
        Ok(())
    }

    /// Gives whether the row may still fail, and go to `failure`.
    fn succeed(
        &mut self,
        matching: &mut Matching,
        row: Row,
        mut at: Position,
        failure: Failure,
    ) -> Lowered<bool> {
        if let Success::Rest(rest, failure) = &row.success {
            let mut rest = Row::clone(rest);
            rest.bound.extend(row.bound);
            return self.emit_rows(matching, [rest].into(), at, *failure).map(|()| false);
        }
        for (variable, atom) in row.bound {
            self.bind(variable, atom, &mut at, Span::default())?;
        }
        match row.success {
            Success::Arm(Arm { guard: Some(guard), body, .. }, then) => {
                let holds = self.new_position(at, 0);
                self.expression(
                    guard,
                    at,
                    Destination::Branch { then: holds.label, otherwise: failure },
                )?;
                return self.expression(body, holds, then).map(|()| true);
            }
            Success::Arm(arm, then) => self.expression(&arm.body, at, then)?,
            Success::Jump(label) => self.unit.builder.jump(at.label, label),
            Success::Tuple(variables, span) => {
                let fields = self.variables(variables, &mut at, span)?;
                let shape = if fields.is_empty() {
                    Shape::UNIT
                } else {
                    self.unit.builder.tuple(fields.len())
                };
                let tuple = self.build(shape, fields, &mut at, span)?;
                self.emit(at, Expr::Value(tuple), span)?;
            }
            Success::Continue | Success::Rest(..) => matching.continuation = Some(at),
        }
        Ok(false)
    }
}

impl<'p> Row<'p> {
    pub(super) fn new(value: Atom, pattern: &'p Pattern, success: Success<'p>) -> Self {
        Row { tests: vec![Test::Matches(value, pattern)], bound: Vec::new(), success }
    }

    /// Turns variables into bindings, and drops wildcards.
    fn simplify(&mut self, subjects: &[Atom]) {
        let mut pending = std::mem::take(&mut self.tests);
        while let Some(test) = pending.pop() {
            match test {
                Test::Matches(_, Pattern { kind: PatternKind::Any, .. }) => {}
                Test::Matches(value, Pattern { kind: PatternKind::Bind(variable, inner), .. }) => {
                    self.bound.push((*variable, value));
                    pending.extend(inner.as_deref().map(|inner| Test::Matches(value, inner)));
                }
                Test::Matches(_, Pattern { kind: PatternKind::Subjects(columns), .. }) => {
                    pending.extend(
                        subjects
                            .iter()
                            .zip(columns)
                            .map(|(&it, column)| Test::Matches(it, column))
                            .rev(),
                    );
                }
                _ => self.tests.push(test),
            }
        }
        self.tests.reverse();
    }
}
