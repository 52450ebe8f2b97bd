//! Expressions: operands, sequences, conditions and handlers.

use super::{Destination, Emitter, Position};
use crate::core::{Atom, Expr, Pattern, Primitive, Shape, Thrown, Unary};
use crate::lower::Lowered;
use crate::ocaml::ir::{self, ExprKind, Operation, Statement};
use crate::source::Span;
use crate::syntax::with_stack;

impl Emitter<'_> {
    /// Emits what computes an expression, and moves `at` past that.
    pub(super) fn operand(&mut self, expr: &ir::Expr, at: &mut Position) -> Lowered<Atom> {
        let span = expr.span;
        self.unit.builder.visit(1, span)?;
        let outer = std::mem::replace(&mut self.is_outermost, false);
        let atom = with_stack(|| match &expr.kind {
            ExprKind::Int(number) => Ok(Atom::Int(*number)),
            ExprKind::Variable(variable) => self.variable(*variable, at, span),
            ExprKind::Closure(function) => self.closure(*function, at, span),
            ExprKind::Global { number, may_fail } => {
                let value = self.primitive(Primitive::Global(*number), Vec::new(), at, span)?;
                if *may_fail { self.raise_if_raised(value, at, span) } else { Ok(value) }
            }
            ExprKind::Build(shape, fields) => self.construct(*shape, fields, at, span),
            ExprKind::List(items) => {
                let mut items = self.operands(items, at)?;
                let tail = items.pop().unwrap_or(Atom::Constant(Shape::NIL));
                self.list(&items, tail, at, span)
            }
            ExprKind::Lazy(index) => {
                let arguments =
                    self.variables(&self.unit.function(*index).parameters.clone(), at, span)?;
                let (function, inherit) =
                    (self.unit.function_id(*index)?, crate::core::Inherit::Nothing);
                self.let_term(Expr::Lazy { function, arguments, inherit }, at, span)
            }
            ExprKind::Operation(operation, operands) => {
                let operands = self.operands(operands, at)?;
                self.operation(operation, operands, at, span)
            }
            ExprKind::Call(function, variable, arguments) => {
                let call = self.call(*function, *variable, arguments, at, span)?;
                self.let_term(call, at, span)
            }
            ExprKind::Catch(body) => {
                self.emit_let(at, span, |this, at| this.catch(Thrown::Exception, body, at))
            }
            _ => self.emit_let(at, span, |this, at| this.expression(expr, at, Destination::Bind)),
        });
        self.is_outermost = outer;
        atom
    }

    /// Evaluates from the right.
    pub(super) fn operands<'e>(
        &mut self,
        exprs: impl IntoIterator<Item = &'e ir::Expr, IntoIter: DoubleEndedIterator>,
        at: &mut Position,
    ) -> Lowered<Vec<Atom>> {
        let atoms = exprs.into_iter().rev().map(|expr| self.operand(expr, at));
        let mut atoms = atoms.collect::<Lowered<Vec<_>>>()?;
        atoms.reverse();
        Ok(atoms)
    }

    /// Emits an expression that ends a body.
    pub(super) fn expression(
        &mut self,
        expr: &ir::Expr,
        mut at: Position,
        then: Destination,
    ) -> Lowered {
        let span = expr.span;
        self.unit.builder.visit(1, span)?;
        if self.is_tail_mod_cons
            && let Destination::Return | Destination::Plug(_) = then
            && let Some(hole) = self.hole(expr)
        {
            return with_stack(|| self.build_around(expr, hole, at, then));
        }
        with_stack(|| match (&expr.kind, then) {
            (ExprKind::Call(function, variable, arguments), Destination::Plug(context))
                if self.has_twin(*function, *variable) =>
            {
                self.call_twin(*function, arguments, context, at, span)
            }
            (ExprKind::Shared(inner), _) => self.expression(inner, at, then),
            (ExprKind::Block(statements, result), _) => {
                statements.iter().try_for_each(|statement| self.statement(statement, &mut at))?;
                self.expression(result, at, then)
            }
            (ExprKind::If(parts), _) => self.conditional(parts, at, then),
            (ExprKind::Match(subjects, arms), _) => self.match_arms(subjects, arms, at, then, span),
            (ExprKind::Unsupported(what, place), _) => self.unsupported(what, *place, at, span),
            (ExprKind::Operation(Operation::Raise, operands), _) => {
                let exception = self.operands(operands, &mut at)?[0];
                self.emit(at, Expr::Raise(exception), span)
            }
            (
                ExprKind::Call(function, variable, arguments),
                Destination::Return | Destination::Bind,
            ) if !self.only_raises(*function) => {
                let call = self.call(*function, *variable, arguments, &mut at, span)?;
                self.emit(at, call, span)
            }
            (ExprKind::Apply(application), Destination::Return | Destination::Bind) => {
                self.apply(application, at, span)
            }
            (ExprKind::Update(record, fields), Destination::Return | Destination::Bind) => {
                self.update(record, fields, at, then, span)
            }
            (
                ExprKind::Operation(Operation::Compare(comparison), operands),
                Destination::Branch { then, otherwise },
            ) => self.branch_on_comparison(*comparison, operands, at, [then, otherwise], span),
            (
                ExprKind::Operation(Operation::Unary(Unary::Not), operands),
                Destination::Branch { then, otherwise },
            ) => self.expression(
                &operands[0],
                at,
                Destination::Branch { then: otherwise, otherwise: then },
            ),
            _ => {
                let value = self.operand(expr, &mut at)?;
                self.finish(value, at, then, span)
            }
        })
    }

    /// A call of `failwith` or `invalid_arg` keeps its frame, so that a message can point to it.
    fn only_raises(&self, function: ir::FunctionIndex) -> bool {
        let ir::Function { body, span, .. } = self.unit.function(function);
        let raises =
            |body: &ir::Expr| matches!(body.kind, ExprKind::Operation(Operation::Raise, _));
        self.sources.file(span.file).is_built_in() && body.as_deref().is_some_and(raises)
    }

    /// Ends a body with a value.
    pub(super) fn finish(
        &mut self,
        value: Atom,
        at: Position,
        then: Destination,
        span: Span,
    ) -> Lowered {
        match (value, then) {
            (
                Atom::Constant(truth @ (Shape::TRUE | Shape::FALSE)),
                Destination::Branch { then, otherwise },
            ) => {
                self.unit
                    .builder
                    .jump(at.label, if truth == Shape::TRUE { then } else { otherwise });
                Ok(())
            }
            (_, Destination::Branch { then, otherwise }) => {
                let arms = vec![(Pattern::Shape(Shape::TRUE), then)];
                self.case(value, arms, otherwise, at, span)
            }
            (_, Destination::Plug(context)) => self.plug(context, value, at, span),
            _ => self.emit(at, Expr::Value(value), span),
        }
    }

    pub(super) fn statement(&mut self, statement: &Statement, at: &mut Position) -> Lowered {
        match statement {
            Statement::Let(variable, value) => {
                let atom = self.operand(value, at)?;
                self.bind(*variable, atom, at, value.span)
            }
            Statement::Functions(functions) => {
                functions.iter().try_for_each(|&(variable, function)| {
                    let span = self.unit.function(function).span;
                    let closure = self.closure(function, at, span)?;
                    self.bind(variable, closure, at, span)
                })
            }
            Statement::Destructure(pattern, value) => {
                let value = self.operand(value, at)?;
                self.destructure(pattern, value, at)
            }
        }
    }

    /// A branch that is a constant, as in `a && b`, is a jump if the result is itself a condition.
    fn conditional(
        &mut self,
        [condition, yes, no]: &[ir::Expr; 3],
        at: Position,
        then: Destination,
    ) -> Lowered {
        let (at_yes, at_no) = (self.new_position(at, 0), self.new_position(at, 0));
        self.expression(
            condition,
            at,
            Destination::Branch { then: at_yes.label, otherwise: at_no.label },
        )?;
        self.expression(yes, at_yes, then)?;
        self.expression(no, at_no, then)
    }

    pub(super) fn catch(&mut self, thrown: Thrown, body: &ir::Expr, at: Position) -> Lowered {
        let inside = self.new_position(at, 0);
        self.emit(at, Expr::Catch { body: inside.label, thrown }, body.span)?;
        self.expression(body, inside, Destination::Bind)
    }

    /// Raises again what a thunk or a top-level definition raised, and otherwise goes on.
    pub(super) fn raise_if_raised(
        &mut self,
        value: Atom,
        at: &mut Position,
        span: Span,
    ) -> Lowered<Atom> {
        let (raised, next) = (self.new_position(*at, 1), self.new_position(*at, 0));
        let arms = vec![(Pattern::Shape(Shape::RAISED), raised.label)];
        self.emit(*at, Expr::Case { scrutinee: value, arms, otherwise: next.label }, span)?;
        self.emit(raised, Expr::Raise(Atom::Slot(at.depth)), span)?;
        *at = next;
        Ok(value)
    }

    pub(super) fn unsupported(
        &mut self,
        what: &str,
        place: Span,
        at: Position,
        span: Span,
    ) -> Lowered {
        let construct = self.unit.unsupported(what, place);
        self.emit(at, Expr::Raise(Atom::Constant(construct)), span)
    }
}
