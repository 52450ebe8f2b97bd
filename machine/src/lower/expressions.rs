//! Expressions and statements.

use super::Lowered;
use super::builder::{Cursor, INLINING, too_large};
use super::lowerer::{Destination, Lowerer, Visibility, boolean, build};
use crate::core::{Atom, Binary, Expr, Meaning, Unary};
use crate::source::Span;
use crate::syntax::tree::{self, ExprKind, PatternKind, Statement};
use crate::syntax::{thousands, with_stack};
use crate::value::Shape;

/// How deep expressions may nest once inline functions are expanded. Without those, no source
/// within the parser's limit comes near it.
const MAX_EXPANDED_NESTING: usize = 20_000;

impl<'a> Lowerer<'a> {
    /// Puts the terms for an expression at the cursor.
    pub(super) fn lower(&mut self, expr: &'a tree::Expr, at: Cursor, to: Destination) -> Lowered {
        self.builder.visit(1, expr.span)?;
        if self.nesting == MAX_EXPANDED_NESTING {
            let limit = thousands(MAX_EXPANDED_NESTING);
            return Err(too_large(
                INLINING,
                expr.span,
                format!("expanded code may nest {limit} deep"),
            ));
        }
        self.nesting += 1;
        let result = with_stack(|| self.by_kind(expr, at, to));
        self.nesting -= 1;
        result
    }

    fn by_kind(&mut self, expr: &'a tree::Expr, mut at: Cursor, to: Destination) -> Lowered {
        let span = expr.span;
        let last = match &expr.kind {
            ExprKind::Int(number) => Expr::Value(Atom::Int(*number)),
            ExprKind::Bool(truth) => Expr::Value(Atom::Constant(boolean(*truth))),
            ExprKind::Name(name) => Expr::Value(self.value(*name)?),
            ExprKind::Construct(name, fields) => {
                let shape = self.constructor(*name, fields.len(), span)?;
                build(shape, self.operands(fields, &mut at)?)
            }
            ExprKind::Tuple(items) => {
                build(self.builder.tuple(items.len()), self.operands(items, &mut at)?)
            }
            ExprKind::List(items, tail) => self.list(items, tail.as_deref(), &mut at, span)?,
            ExprKind::Unary(operator, operand) => match (*operator, to) {
                (Unary::Not, Destination::Branch { then, otherwise }) => {
                    let swapped = Destination::Branch { then: otherwise, otherwise: then };
                    return self.lower(operand, at, swapped);
                }
                (operator, _) => Expr::Unary { operator, operand: self.operand(operand, &mut at)? },
            },
            ExprKind::Operators(first, rest) => self.operators(first, rest, &mut at)?,
            ExprKind::Lambda(parameters, body) => self.closure(parameters, body, span)?,
            ExprKind::Lazy(lazy) => self.lazy(lazy, &mut at)?,
            ExprKind::Spend(parts) => {
                let [amount, cell, body] = &**parts;
                let (amount, cell) = (self.operand(amount, &mut at)?, self.operand(cell, &mut at)?);
                let inside = self.builder.cursor(at.depth);
                self.lower(body, inside, Destination::Enclosed)?;
                Expr::Spend { amount, cell, body: inside.label }
            }
            ExprKind::And(operands) => return self.short_circuit(operands, false, at, to, span),
            ExprKind::Or(operands) => return self.short_circuit(operands, true, at, to, span),
            ExprKind::Call(callee, calls) => return self.calls(callee, calls, at, to),
            ExprKind::Match(scrutinee, arms) => return self.arms(scrutinee, arms, at, to),
            ExprKind::If(branches, last) => return self.conditional(branches, last, at, to),
            ExprKind::Block(statements, result) => {
                return self.scoped(|this| {
                    this.statements(statements, &mut at, Meaning::Local)?;
                    this.lower(result, at, to)
                });
            }
        };
        self.deliver(last, at, to, span)
    }

    pub(super) fn statements(
        &mut self,
        statements: &'a [Statement],
        at: &mut Cursor,
        visibility: Visibility,
    ) -> Lowered {
        for statement in statements {
            match statement.pattern.kind {
                PatternKind::Wildcard => {
                    let depth = at.depth;
                    self.operand(&statement.value, at)?;
                    at.depth = depth;
                }
                PatternKind::Name(name) => {
                    let bound = self.builder.cursor(at.depth);
                    self.lower(&statement.value, bound, Destination::Bound)?;
                    let slot = self.emit_let(bound, at, statement.span)?;
                    self.bind(name, slot, visibility)?;
                }
                _ => self.destructure(statement, at, visibility)?,
            }
        }
        Ok(())
    }

    /// Evaluates the items from the left, then builds the list from the right.
    fn list(
        &mut self,
        items: &'a [tree::Expr],
        tail: Option<&'a tree::Expr>,
        at: &mut Cursor,
        span: Span,
    ) -> Lowered<Expr> {
        let heads = self.operands(items, at)?;
        let mut rest = match tail {
            Some(tail) => self.operand(tail, at)?,
            None => Atom::Constant(Shape::NIL),
        };
        for (item, &head) in items.iter().zip(&heads).skip(1).rev() {
            let span = tail.map_or(span, |tail| item.span.to(tail.span));
            rest = self.temporary(build(Shape::CONS, vec![head, rest]), at, span)?;
        }
        Ok(heads.first().map_or(Expr::Value(rest), |&head| build(Shape::CONS, vec![head, rest])))
    }

    fn operators(
        &mut self,
        first: &'a tree::Expr,
        rest: &'a [(Binary, tree::Expr)],
        at: &mut Cursor,
    ) -> Lowered<Expr> {
        let (mut so_far, mut span) = (Expr::Value(self.operand(first, at)?), first.span);
        for (operator, operand) in rest {
            let left = match so_far {
                Expr::Value(atom) => atom,
                operation => self.temporary(operation, at, span)?,
            };
            so_far = Expr::Binary { operator: *operator, left, right: self.operand(operand, at)? };
            span = span.to(operand.span);
        }
        Ok(so_far)
    }

    /// A chain of `&&` or of `||`: the first operand that is `decisive` makes that the result.
    fn short_circuit(
        &mut self,
        operands: &'a [tree::Expr],
        decisive: bool,
        mut at: Cursor,
        to: Destination,
        span: Span,
    ) -> Lowered {
        let decided = self.builder.cursor(at.depth);
        for (position, operand) in operands.iter().enumerate() {
            if position + 1 == operands.len() {
                self.lower(operand, at, to)?;
            } else {
                let next = self.builder.cursor(at.depth);
                let (then, otherwise) = if decisive { (decided, next) } else { (next, decided) };
                self.branch(operand, at, then, otherwise)?;
                at = next;
            }
        }
        self.deliver(Expr::Value(Atom::Constant(boolean(decisive))), decided, to, span)
    }

    fn conditional(
        &mut self,
        branches: &'a [(tree::Expr, tree::Expr)],
        last: &'a tree::Expr,
        mut at: Cursor,
        to: Destination,
    ) -> Lowered {
        for (condition, block) in branches {
            let (then, otherwise) = (self.builder.cursor(at.depth), self.builder.cursor(at.depth));
            self.branch(condition, at, then, otherwise)?;
            self.lower(block, then, to)?;
            at = otherwise;
        }
        self.lower(last, at, to)
    }

    fn branch(&mut self, test: &'a tree::Expr, at: Cursor, yes: Cursor, no: Cursor) -> Lowered {
        self.lower(test, at, Destination::Branch { then: yes.label, otherwise: no.label })
    }
}
