//! Calls of known functions, and applications of any other.

use super::{Emitter, Location, Position};
use crate::core::{Atom, Comparison, Expr, Pattern, Primitive, Shape};
use crate::lower::Lowered;
use crate::ocaml::ir::{self, Application, ExprKind, FunctionIndex, Label, Variable};
use crate::source::Span;

/// The most functions that one application may enter, as in `f a b` where `f a` gives a function.
const MAX_CALLS: usize = 16;

impl Emitter<'_> {
    /// Evaluates the arguments, and gives the term that makes the call.
    pub(super) fn call(
        &mut self,
        index: FunctionIndex,
        variable: Option<Variable>,
        arguments: &[ir::Expr],
        at: &mut Position,
        span: Span,
    ) -> Lowered<Expr> {
        let mut arguments = self.operands(arguments, at)?;
        let function = self.unit.function_id(index)?;
        let callee = self.unit.function(index);
        Ok(match variable.map(|variable| self.locations[variable.0]) {
            Some(Location::Atom(closure)) if !callee.captures.is_empty() && callee.has_labels() => {
                Expr::Enter {
                    closure,
                    arguments: self.list(&arguments, Atom::Constant(Shape::NIL), at, span)?,
                }
            }
            Some(Location::Atom(closure)) if !callee.captures.is_empty() => {
                Expr::Apply { closure, arguments }
            }
            _ => {
                arguments.extend(self.variables(&callee.captures.clone(), at, span)?);
                Expr::Call { function, arguments }
            }
        })
    }

    /// Applies a closure directly if it takes just these arguments, and otherwise by `Supply`.
    pub(super) fn apply(
        &mut self,
        application: &Application,
        mut at: Position,
        span: Span,
    ) -> Lowered {
        let Application { function, arguments, by_position, went_by_position } = application;
        let values = self.operands(arguments.iter().map(|(_, value)| value), &mut at)?;
        let is_known = matches!(function.kind, ExprKind::Closure(_));
        let function = self.operand(function, &mut at)?;
        if !is_known
            && !went_by_position
            && arguments.iter().all(|(label, _)| *label == Label::Positional)
        {
            let arity = self.primitive(Primitive::Arity, vec![function], &mut at, span)?;
            let (exact, other) =
                self.branch_on_constant(Comparison::Equal, arity, values.len() as i64, at, span)?;
            self.emit(exact, Expr::Apply { closure: function, arguments: values.clone() }, span)?;
            at = other;
        }
        let mut packed =
            Atom::Constant(if *went_by_position { Shape::UNDECIDED } else { Shape::UNIT });
        for ((label, _), &value) in arguments.iter().zip(&values).rev() {
            let label = Atom::Constant(self.unit.label(*label));
            packed = self.build(Shape::ARGUMENTS, vec![label, value, packed], &mut at, span)?;
        }
        // One more than the arguments: a call may take none of them, or its result need a check.
        let calls = MAX_CALLS.min(arguments.len() + 1);
        self.supply([function, packed], *by_position, calls, at, span)
    }

    /// Applies a function to the arguments that it takes, and then its result to the remaining
    /// ones, up to `calls` times.
    fn supply(
        &mut self,
        mut operands: [Atom; 2],
        by_position: bool,
        calls: usize,
        mut at: Position,
        span: Span,
    ) -> Lowered {
        let undecided = self.new_position(at, 0);
        let what =
            "an application without labels whose result is a function, which only types can decide";
        self.unsupported(what, span, undecided, span)?;
        for _ in 0..calls {
            let supplied = self.primitive(
                Primitive::Supply { by_position },
                operands.to_vec(),
                &mut at,
                span,
            )?;
            let (last, mut earlier, done) =
                (self.new_position(at, 2), self.new_position(at, 3), self.new_position(at, 0));
            let arms = [
                (Shape::LAST_CALL, last),
                (Shape::EARLIER_CALL, earlier),
                (Shape::UNDECIDED, undecided),
            ];
            let arms = arms.map(|(shape, arm)| (Pattern::Shape(shape), arm.label)).to_vec();
            self.emit(at, Expr::Case { scrutinee: supplied, arms, otherwise: done.label }, span)?;
            self.emit(done, Expr::Value(supplied), span)?;

            let [closure, arguments, left] = [0, 1, 2].map(|field| Atom::Slot(at.depth + field));
            self.emit(last, Expr::Enter { closure, arguments }, span)?;
            operands =
                [self.let_term(Expr::Enter { closure, arguments }, &mut earlier, span)?, left];
            at = earlier;
        }
        self.unsupported("an application that enters this many functions", span, at, span)
    }
}
