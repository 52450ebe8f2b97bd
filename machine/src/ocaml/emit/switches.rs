//! The looks that pattern matching takes at a value.

use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::matching::{Failure, Matching, Row, Success, Test};
use super::{At, Emitter, Then};
use crate::core::{self, Atom, Comparison, Expr, Primitive};
use crate::lower::Lowered;
use crate::ocaml::ir::{Pattern, PatternKind};
use crate::source::Span;

/// The ways of looking at a value that several rows can share.
#[derive(Clone, Copy, PartialEq)]
enum Look {
    Switch,
    Force,
    Fields,
}

fn look_of(pattern: &Pattern) -> Option<Look> {
    match pattern.kind {
        PatternKind::Int(_) | PatternKind::Shape(..) | PatternKind::Constructor { .. } => {
            Some(Look::Switch)
        }
        PatternKind::Lazy(_) => Some(Look::Force),
        PatternKind::Record(_) => Some(Look::Fields),
        _ => None,
    }
}

/// Rows without their test of one value: each has the pattern, and where the test stood.
type Sharers<'p> = Vec<(Row<'p>, usize, &'p Pattern)>;

impl Emitter<'_> {
    /// Makes the first row's first test, for it and for the rows after it that can share it.
    pub(super) fn look<'p>(
        &mut self,
        matching: &mut Matching,
        mut first: Row<'p>,
        rows: &mut VecDeque<Row<'p>>,
        mut at: At,
        failure: Failure,
    ) -> Lowered {
        let (value, pattern) = match first.tests.pop() {
            Some(Test::Matches(value, pattern)) => (value, pattern),
            Some(Test::Identity(found, wanted, span)) => {
                let operands = vec![found, self.variable(wanted, &mut at, span)?];
                let same = self.primitive(Primitive::Same, operands, &mut at, span)?;
                let holds = self.require(same, at, failure, span)?;
                return self.rows(matching, [first].into(), holds, failure);
            }
            Some(Test::NeedsTypes(span)) => {
                let what =
                    "a constructor that is declared both with a tuple and with several arguments";
                return self.unsupported(what, span, at, span);
            }
            None => return self.rows(matching, [first].into(), at, failure),
        };
        let Some(look) = look_of(pattern) else {
            return self.look_alone(matching, first, (value, pattern), at, failure);
        };
        let position = first.tests.len();
        let mut sharers = vec![(first, position, pattern)];
        let shared = |row: &Row<'p>| {
            row.tests.iter().enumerate().rev().find_map(|(position, test)| match *test {
                Test::Matches(tested, it) if tested == value && look_of(it) == Some(look) => {
                    Some((position, it))
                }
                _ => None,
            })
        };
        while let Some((position, pattern)) = rows.front().and_then(shared)
            && let Some(mut row) = rows.pop_front()
        {
            row.tests.remove(position);
            sharers.push((row, position, pattern));
        }
        let rows = match look {
            Look::Switch => return self.switch(matching, value, sharers, at, failure),
            Look::Force => self.force_for(value, sharers, &mut at)?,
            Look::Fields => self.fields_for(value, sharers, &mut at)?,
        };
        self.rows(matching, rows, at, failure)
    }

    /// Gives the place to go on if a boolean is true.
    fn require(&mut self, truth: Atom, at: At, failure: Failure, span: Span) -> Lowered<At> {
        let holds = self.beside(at, 0);
        self.finish(truth, at, Then::Branch { then: holds.label, otherwise: failure }, span)
            .map(|()| holds)
    }

    /// A test that no other row shares.
    fn look_alone<'p>(
        &mut self,
        matching: &mut Matching,
        rest: Row<'p>,
        (value, pattern): (Atom, &'p Pattern),
        mut at: At,
        failure: Failure,
    ) -> Lowered {
        let span = pattern.span;
        let holds = match &pattern.kind {
            PatternKind::Unsupported(what) => return self.unsupported(what, span, at, span),
            PatternKind::String(bytes) => {
                let literal =
                    self.primitive(Primitive::String(bytes.clone()), Vec::new(), &mut at, span)?;
                let equal =
                    self.call_comparison("equal_strings", vec![value, literal], &mut at, span)?;
                self.require(equal, at, failure, span)?
            }
            PatternKind::Characters(from, to) => {
                let code = self.primitive(Primitive::CharCode, vec![value], &mut at, span)?;
                for (comparison, end) in [(Comparison::AtLeast, from), (Comparison::AtMost, to)] {
                    let (inside, outside) =
                        self.split(comparison, code, (*end).into(), at, span)?;
                    self.unit.builder.jump(outside.label, failure);
                    at = inside;
                }
                at
            }
            // The sides put their variables in different slots, so each has its own copy of the rest.
            PatternKind::Or { alternatives, binds: true } => {
                let success = Success::Rest(Rc::new(rest), failure);
                let sides = alternatives.iter().map(|side| Row::new(value, side, success.clone()));
                return self.rows(matching, sides.collect(), at, failure);
            }
            PatternKind::Or { alternatives, binds: false } => {
                let holds = self.beside(at, 0);
                let sides = alternatives
                    .iter()
                    .map(|side| Row::new(value, side, Success::Jump(holds.label)));
                self.rows(matching, sides.collect(), at, failure)?;
                holds
            }
            _ => at,
        };
        self.rows(matching, [rest].into(), holds, failure)
    }

    fn force_for<'p>(
        &mut self,
        thunk: Atom,
        sharers: Sharers<'p>,
        at: &mut At,
    ) -> Lowered<VecDeque<Row<'p>>> {
        let result = self.force(thunk, at, sharers[0].2.span)?;
        let rows = sharers.into_iter().map(|(mut row, position, pattern)| {
            if let PatternKind::Lazy(inner) = &pattern.kind {
                row.tests.insert(position, Test::Matches(result, inner));
            }
            row
        });
        Ok(rows.collect())
    }

    fn fields_for<'p>(
        &mut self,
        record: Atom,
        sharers: Sharers<'p>,
        at: &mut At,
    ) -> Lowered<VecDeque<Row<'p>>> {
        let (mut read, mut rows) = (FxHashMap::default(), VecDeque::new());
        for (mut row, position, pattern) in sharers {
            let PatternKind::Record(fields) = &pattern.kind else { continue };
            for (name, field) in
                fields.iter().filter(|(_, it)| !matches!(it.kind, PatternKind::Any))
            {
                let value = match read.get(name) {
                    Some(&value) => value,
                    None => self.field(*name, record, at, pattern.span)?,
                };
                read.insert(*name, value);
                row.tests.insert(position, Test::Matches(value, field));
            }
            rows.push_back(row);
        }
        Ok(rows)
    }

    fn switch(
        &mut self,
        matching: &mut Matching,
        value: Atom,
        sharers: Sharers,
        at: At,
        failure: Failure,
    ) -> Lowered {
        let span = sharers[0].2.span;
        let (mut arms, mut positions) =
            (Vec::<(core::Pattern, VecDeque<Row>)>::new(), FxHashMap::default());
        for (row, position, pattern) in sharers {
            let heads = match pattern.kind {
                PatternKind::Int(number) => vec![core::Pattern::Int(number)],
                _ => self.shapes_of(pattern).into_iter().map(core::Pattern::Shape).collect(),
            };
            for head in heads {
                let mut row = row.clone();
                if let core::Pattern::Shape(shape) = head {
                    let tests = self.field_tests(pattern, shape, value, at.depth);
                    row.tests.splice(position..position, tests.into_iter().rev());
                }
                let arm = *positions.entry(head).or_insert(arms.len());
                arms.extend((arm == arms.len()).then(|| (head, VecDeque::new())));
                arms[arm].1.push_back(row);
            }
        }
        let mut targets = Vec::new();
        for (head, rows) in arms {
            let fields = if let core::Pattern::Shape(shape) = head {
                self.unit.builder.program.arity(shape)
            } else {
                0
            };
            let arm = self.beside(at, fields);
            targets.push((head, arm.label));
            self.rows(matching, rows, arm, failure)?;
        }
        self.emit(at, Expr::Case { scrutinee: value, arms: targets, otherwise: failure }, span)
    }
}
