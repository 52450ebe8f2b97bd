//! Arithmetic, comparison, fields and the predefined exceptions.

use super::{Emitter, Position};
use crate::core::{Atom, Binary, Comparison, Expr, Failure, Primitive, Shape, TermId, order};
use crate::lower::Lowered;
use crate::ocaml::ir::{self, ExprKind, Operation};
use crate::source::{Diagnostic, Span};
use crate::syntax::Symbol;

impl Emitter<'_> {
    pub(super) fn operation(
        &mut self,
        operation: &Operation,
        operands: Vec<Atom>,
        at: &mut Position,
        span: Span,
    ) -> Lowered<Atom> {
        let binary = |operator| Expr::Binary { operator, left: operands[0], right: operands[1] };
        let expr = match *operation {
            Operation::Unary(operator) => Expr::Unary { operator, operand: operands[0] },
            Operation::Binary(operator) => binary(operator),
            Operation::Compare(comparison) => binary(Binary::Compare(comparison)),
            Operation::Division(operator) => {
                self.raise_if_zero(operands[1], at, span)?;
                binary(operator)
            }
            Operation::Primitive(ref primitive) => {
                return self.primitive(primitive.clone(), operands, at, span);
            }
            Operation::SetField(name) => return self.set_field(name, operands, at, span),
            Operation::Member(label) => {
                let value = self.field(label, operands[0], at, span)?;
                return self.raise_if_raised(value, at, span);
            }
            Operation::Memo => Expr::Memo(operands[0]),
            Operation::Raise => Expr::Raise(operands[0]),
            Operation::Field(name) => return self.field(name, operands[0], at, span),
            Operation::Force => return self.force(operands[0], at, span),
            Operation::FailAssertion => {
                return self.emit_let(at, span, |this, at| {
                    this.raise_at_place("Assert_failure", at, span)
                });
            }
            Operation::Order(purpose) => {
                return self.emit_let(at, span, |this, at| {
                    let finish =
                        |this: &mut Self, order, at| this.emit(at, Expr::Value(order), span);
                    this.order(purpose, [operands[0], operands[1]], at, span, finish)
                });
            }
        };
        self.let_term(expr, at, span)
    }

    pub(super) fn force(&mut self, thunk: Atom, at: &mut Position, span: Span) -> Lowered<Atom> {
        let result = self.let_term(Expr::Force(thunk), at, span)?;
        self.raise_if_raised(result, at, span)
    }

    /// Jumps to one of two places by a comparison of integers, or of a structural order with 0.
    pub(super) fn branch_on_comparison(
        &mut self,
        comparison: Comparison,
        operands: &[ir::Expr],
        mut at: Position,
        [then, otherwise]: [TermId; 2],
        span: Span,
    ) -> Lowered {
        let branch = |this: &mut Self, left, right, at| {
            this.emit(at, Expr::If { comparison, left, right, then, otherwise }, span)
        };
        if let (ExprKind::Operation(Operation::Order(purpose), compared), ExprKind::Int(right)) =
            (&operands[0].kind, &operands[1].kind)
        {
            let compared = self.operands(compared, &mut at)?;
            let finish = |this: &mut Self, order, at| branch(this, order, Atom::Int(*right), at);
            return self.order(*purpose, [compared[0], compared[1]], at, span, finish);
        }
        let operands = self.operands(operands, &mut at)?;
        branch(self, operands[0], operands[1], at)
    }

    /// Compares in one step where that decides it, and otherwise calls `comparison.ml`.
    fn order(
        &mut self,
        purpose: i64,
        [left, right]: [Atom; 2],
        mut at: Position,
        span: Span,
        finish: impl Fn(&mut Self, Atom, Position) -> Lowered,
    ) -> Lowered {
        let purpose = Atom::Int(purpose);
        let found = self.primitive(Primitive::Order, vec![left, right, purpose], &mut at, span)?;
        let (decided, mut inside) =
            self.branch_on_constant(Comparison::Less, found, order::FIELDS, at, span)?;
        finish(self, found, decided)?;
        let deep =
            self.call_comparison("resume", vec![purpose, left, right, found], &mut inside, span)?;
        finish(self, deep, inside)
    }

    /// Compares an integer with a constant, and gives the places for true and for false.
    pub(super) fn branch_on_constant(
        &mut self,
        comparison: Comparison,
        left: Atom,
        right: i64,
        at: Position,
        span: Span,
    ) -> Lowered<(Position, Position)> {
        let (yes, no, right) =
            (self.new_position(at, 0), self.new_position(at, 0), Atom::Int(right));
        self.emit(
            at,
            Expr::If { comparison, left, right, then: yes.label, otherwise: no.label },
            span,
        )?;
        Ok((yes, no))
    }

    pub(super) fn call_comparison(
        &mut self,
        name: &str,
        arguments: Vec<Atom>,
        at: &mut Position,
        span: Span,
    ) -> Lowered<Atom> {
        let function = self.unit.comparison.get(name).copied();
        let function =
            function.filter(|&it| self.unit.function(it).labels.len() == arguments.len());
        let function = self.unit.function_id(function.ok_or_else(|| missing(name))?)?;
        self.let_term(Expr::Call { function, arguments }, at, span)
    }

    fn raise_if_zero(&mut self, divisor: Atom, at: &mut Position, span: Span) -> Lowered {
        if matches!(divisor, Atom::Int(number) if number != 0) {
            return Ok(());
        }
        let (zero, other) = self.branch_on_constant(Comparison::Equal, divisor, 0, *at, span)?;
        *at = other;
        self.emit(zero, Expr::Raise(Atom::Constant(self.predefined("Division_by_zero")?)), span)
    }

    /// Raises `Match_failure` or `Assert_failure`, with the file, the line and the column from 0.
    pub(super) fn raise_at_place(&mut self, name: &str, mut at: Position, span: Span) -> Lowered {
        let place = self.sources.locate(span);
        let file =
            self.primitive(Primitive::String(place.file.into_bytes()), Vec::new(), &mut at, span)?;
        let place = vec![file, Atom::Int(place.line as i64), Atom::Int(place.column as i64 - 1)];
        let triple = self.unit.builder.tuple(3);
        let place = self.build(triple, place, &mut at, span)?;
        let exception = self.build(self.predefined(name)?, vec![place], &mut at, span)?;
        self.emit(at, Expr::Raise(exception), span)
    }

    fn predefined(&self, name: &str) -> Lowered<Shape> {
        self.unit.predefined.get(name).copied().ok_or_else(|| missing(name))
    }

    /// The field of any record that has one of this name.
    pub(super) fn field(
        &mut self,
        name: Symbol,
        record: Atom,
        at: &mut Position,
        span: Span,
    ) -> Lowered<Atom> {
        let name = self.unit.spelling(name);
        let positions: Vec<_> = self.unit.records_with(name).collect();
        if positions.is_empty() {
            let what = match name.strip_prefix('.') {
                Some(value) => format!("`{value}`, which no first-class module has"),
                None => format!("the unknown field `{name}`"),
            };
            return self.emit_let(at, span, |this, at| this.unsupported(&what, span, at, span));
        }
        self.unit.builder.visit(positions.len(), span)?;
        self.primitive(Primitive::Field(positions), vec![record], at, span)
    }

    /// A stuck term, for a value that a well-typed program cannot have here.
    pub(super) fn ill_typed(&mut self, value: Atom, at: Position, span: Span) -> Lowered<TermId> {
        let at = self.new_position(at, 0);
        self.emit(at, Expr::Fail { failure: Failure::LetPattern, value }, span).map(|()| at.label)
    }
}

/// Only the sources in a damaged trace can lack something of the built-in library.
fn missing(name: &str) -> Diagnostic {
    Diagnostic::new(format!(
        "the built-in library that was stored with the program has no `{name}`"
    ))
}
