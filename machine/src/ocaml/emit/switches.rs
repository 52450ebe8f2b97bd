//! Emits the tests of pattern matching.

use std::collections::{BTreeMap, VecDeque};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::matching::{Failure, Matching, Row, Success, Test};
use super::{Destination, Emitter, Position};
use crate::core::{self, Atom, Comparison, Primitive, Runtime, Sequence};
use crate::lower::Lowered;
use crate::ocaml::ir::{Pattern, PatternKind};
use crate::source::Span;

/// The kinds of test that several rows can share.
#[derive(Clone, Copy, PartialEq)]
enum TestKind {
    Switch,
    Force,
    Fields,
    Elements,
}

fn test_kind(pattern: &Pattern) -> Option<TestKind> {
    match pattern.kind {
        PatternKind::Int(_) | PatternKind::Shape(..) | PatternKind::Constructor { .. } => {
            Some(TestKind::Switch)
        }
        PatternKind::Lazy(_) => Some(TestKind::Force),
        PatternKind::Record(_) => Some(TestKind::Fields),
        PatternKind::Array(_) => Some(TestKind::Elements),
        _ => None,
    }
}

/// The rows that share a test of one value. Each has that test taken out, and comes with the test's
/// position and pattern.
type SharingRows<'p> = Vec<(Row<'p>, usize, &'p Pattern)>;

impl Emitter<'_> {
    /// Emits the first row's first test, for it and for the rows after it that can share it.
    pub(super) fn emit_test<'p>(
        &mut self,
        matching: &mut Matching,
        mut first: Row<'p>,
        rows: &mut VecDeque<Row<'p>>,
        mut at: Position,
        failure: Failure,
    ) -> Lowered {
        let (value, pattern) = match first.tests.pop() {
            Some(Test::Matches(value, pattern)) => (value, pattern),
            Some(Test::Identity(found, wanted, span)) => {
                let operands = vec![found, self.variable(wanted, &mut at, span)?];
                let same = self.primitive(Primitive::Same, operands, &mut at, span)?;
                let holds = self.require(same, at, failure, span)?;
                return self.emit_rows(matching, [first].into(), holds, failure);
            }
            Some(Test::NeedsTypes(span)) => {
                let what =
                    "a constructor that is declared both with a tuple and with several arguments";
                return self.unsupported(what, span, at, span);
            }
            None => return self.emit_rows(matching, [first].into(), at, failure),
        };
        let Some(kind) = test_kind(pattern) else {
            return self.emit_unshared_test(matching, first, (value, pattern), at, failure);
        };
        let position = first.tests.len();
        let mut sharing = vec![(first, position, pattern)];
        let shared = |row: &Row<'p>| {
            row.tests.iter().enumerate().rev().find_map(|(position, test)| match *test {
                Test::Matches(tested, it) if tested == value && test_kind(it) == Some(kind) => {
                    Some((position, it))
                }
                _ => None,
            })
        };
        while let Some((position, pattern)) = rows.front().and_then(shared)
            && let Some(mut row) = rows.pop_front()
        {
            row.tests.remove(position);
            sharing.push((row, position, pattern));
        }
        let rows = match kind {
            TestKind::Switch => return self.switch(matching, value, sharing, at, failure),
            TestKind::Elements => {
                return self.switch_on_length(matching, value, sharing, at, failure);
            }
            TestKind::Force => self.force_shared(value, sharing, &mut at)?,
            TestKind::Fields => self.read_shared_fields(value, sharing, &mut at)?,
        };
        self.emit_rows(matching, rows, at, failure)
    }

    /// Gives the place to go on if a boolean is true.
    fn require(
        &mut self,
        truth: Atom,
        at: Position,
        failure: Failure,
        span: Span,
    ) -> Lowered<Position> {
        let holds = self.new_position(at, 0);
        self.finish(truth, at, Destination::Branch { then: holds.label, otherwise: failure }, span)
            .map(|()| holds)
    }

    /// A test that no other row shares.
    fn emit_unshared_test<'p>(
        &mut self,
        matching: &mut Matching,
        rest: Row<'p>,
        (value, pattern): (Atom, &'p Pattern),
        mut at: Position,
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
                        self.branch_on_constant(comparison, code, (*end).into(), at, span)?;
                    self.unit.builder.jump(outside.label, failure);
                    at = inside;
                }
                at
            }
            // The sides put their variables in different slots, so each has its own copy of the
            // rest.
            PatternKind::Or { alternatives, binds: true } => {
                let success = Success::Rest(Rc::new(rest), failure);
                let sides = alternatives.iter().map(|side| Row::new(value, side, success.clone()));
                return self.emit_rows(matching, sides.collect(), at, failure);
            }
            PatternKind::Or { alternatives, binds: false } => {
                let holds = self.new_position(at, 0);
                let sides = alternatives
                    .iter()
                    .map(|side| Row::new(value, side, Success::Jump(holds.label)));
                self.emit_rows(matching, sides.collect(), at, failure)?;
                holds
            }
            _ => at,
        };
        self.emit_rows(matching, [rest].into(), holds, failure)
    }

    fn force_shared<'p>(
        &mut self,
        thunk: Atom,
        sharing: SharingRows<'p>,
        at: &mut Position,
    ) -> Lowered<VecDeque<Row<'p>>> {
        let result = self.force(thunk, at, sharing[0].2.span)?;
        let rows = sharing.into_iter().map(|(mut row, position, pattern)| {
            if let PatternKind::Lazy(inner) = &pattern.kind {
                row.tests.insert(position, Test::Matches(result, inner));
            }
            row
        });
        Ok(rows.collect())
    }

    fn read_shared_fields<'p>(
        &mut self,
        record: Atom,
        sharing: SharingRows<'p>,
        at: &mut Position,
    ) -> Lowered<VecDeque<Row<'p>>> {
        let (mut read, mut rows) = (FxHashMap::default(), VecDeque::new());
        for (mut row, position, pattern) in sharing {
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

    /// The rows of one length share the elements, so one does not see what another's guard wrote.
    fn switch_on_length(
        &mut self,
        matching: &mut Matching,
        array: Atom,
        sharing: SharingRows,
        mut at: Position,
        failure: Failure,
    ) -> Lowered {
        let span = sharing[0].2.span;
        let length = self.runtime(Runtime::Length(Sequence::Array), vec![array], &mut at, span)?;
        let mut by_length = BTreeMap::<_, Vec<_>>::new();
        for (row, position, pattern) in sharing {
            let PatternKind::Array(items) = &pattern.kind else { continue };
            by_length.entry(items.len()).or_default().push((row, position, items));
        }
        let mut targets = Vec::new();
        for (count, sharing) in by_length {
            let mut arm = self.new_position(at, 0);
            targets.push((core::Pattern::Int(count as i64), arm.label));
            let (mut read, mut rows) = (vec![None; count], VecDeque::new());
            for (mut row, position, items) in sharing {
                let mut tests = Vec::new();
                for (index, item) in
                    items.iter().enumerate().filter(|it| !matches!(it.1.kind, PatternKind::Any))
                {
                    let element = match read[index] {
                        Some(element) => element,
                        None => {
                            let operands = vec![array, Atom::Int(index as i64)];
                            self.runtime(
                                Runtime::Get(Sequence::Array, None),
                                operands,
                                &mut arm,
                                span,
                            )?
                        }
                    };
                    read[index] = Some(element);
                    tests.push(Test::Matches(element, item));
                }
                row.tests.splice(position..position, tests.into_iter().rev());
                rows.push_back(row);
            }
            self.emit_rows(matching, rows, arm, failure)?;
        }
        self.case(length, targets, failure, at, span)
    }

    fn switch(
        &mut self,
        matching: &mut Matching,
        value: Atom,
        sharing: SharingRows,
        mut at: Position,
        failure: Failure,
    ) -> Lowered {
        let span = sharing[0].2.span;
        let shapes: Vec<_> = sharing.iter().flat_map(|it| self.shapes_of(it.2)).collect();
        let contents = self.contents(value, shapes.into_iter(), &mut at, span)?;
        let (mut arms, mut positions) =
            (Vec::<(core::Pattern, VecDeque<Row>)>::new(), FxHashMap::default());
        for (row, position, pattern) in sharing {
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
            let arm = self.new_position(at, fields);
            targets.push((head, arm.label));
            self.emit_rows(matching, rows, arm, failure)?;
        }
        self.case(contents, targets, failure, at, span)
    }
}
