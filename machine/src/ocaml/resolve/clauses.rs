//! The expressions in a claim, which have amort's syntax and OCaml's names.

use super::Resolver;
use super::applications::Callee;
use super::externals::short_circuit;
use super::scope::{Item, Namespace, Scope, Value};
use crate::core::{Binary, Shape, Unary};
use crate::lower::Lowered;
use crate::ocaml::ir::*;
use crate::source::{Diagnostic, Span};
use crate::syntax::{tree, with_stack};

impl Resolver<'_> {
    fn clauses<'t>(
        &mut self,
        all: impl IntoIterator<Item = &'t tree::Expr>,
        scope: &Scope,
    ) -> Lowered<Vec<Expr>> {
        all.into_iter().map(|it| self.clause(it, scope)).collect()
    }

    pub(super) fn clause(&mut self, expr: &tree::Expr, scope: &Scope) -> Lowered<Expr> {
        self.visit(1, expr.span)?;
        with_stack(|| self.clause_by_kind(expr, scope))
    }

    fn clause_by_kind(&mut self, expr: &tree::Expr, scope: &Scope) -> Lowered<Expr> {
        use tree::ExprKind as Amort;
        let span = expr.span;
        Ok(match &expr.kind {
            Amort::Int(number) => ExprKind::Int(*number).at(span),
            Amort::Bool(truth) => Expr::boolean(*truth, span),
            Amort::Name(name) => {
                let item = self.clause_value(*name, scope)?;
                self.use_item(item, span)?
            }
            Amort::Tuple(fields) => {
                ExprKind::Build(self.unit.builder.tuple(fields.len()), self.clauses(fields, scope)?)
                    .at(span)
            }
            Amort::List(items, tail) => {
                let mut items = self.clauses(items.iter().chain(tail.as_deref()), scope)?;
                items.extend(tail.is_none().then(|| ExprKind::constant(Shape::NIL).at(span)));
                ExprKind::List(items).at(span)
            }
            Amort::Construct(name, fields) => {
                self.clause_constructor(*name, fields, span, scope)?
            }
            Amort::Unary(operator, operand) => {
                ExprKind::Operation(Operation::Unary(*operator), vec![self.clause(operand, scope)?])
                    .at(span)
            }
            Amort::Operators(first, rest) => {
                let mut left = self.clause(first, scope)?;
                for (operator, right) in rest {
                    let operation = match *operator {
                        Binary::Compare(comparison) => Operation::Compare(comparison),
                        operator => Operation::Binary(operator),
                    };
                    left = ExprKind::Operation(operation, vec![left, self.clause(right, scope)?])
                        .at(span);
                }
                left
            }
            Amort::And(operands) | Amort::Or(operands) => {
                let is_and = matches!(expr.kind, Amort::And(_));
                let operands = self.clauses(operands, scope)?.into_iter().rev();
                let joined =
                    operands.reduce(|right, left| short_circuit(is_and, left, right, span));
                joined.unwrap_or(Expr::boolean(is_and, span))
            }
            Amort::Call(callee, calls) => self.clause_call(callee, calls, scope)?,
            Amort::If(branches, otherwise) => {
                let mut rest = self.clause(otherwise, scope)?;
                for (condition, then) in branches.iter().rev() {
                    rest = ExprKind::choice(
                        self.clause(condition, scope)?,
                        self.clause(then, scope)?,
                        rest,
                    )
                    .at(span);
                }
                rest
            }
            Amort::Block(lets, result) => {
                let (mut scope, mut statements) = (scope.clone(), Vec::new());
                for tree::Statement { pattern, value, .. } in lets {
                    let value = self.clause(value, &scope)?;
                    statements.push(Statement::Destructure(
                        self.clause_pattern(pattern, &mut scope)?,
                        value,
                    ));
                }
                self.clause(result, &scope)?.after(statements, span)
            }
            Amort::Match(subject, arms) => {
                let subject = self.clause(subject, scope)?;
                let arms = arms.iter().map(|arm| {
                    let mut scope = scope.clone();
                    let pattern = self.clause_pattern(&arm.pattern, &mut scope)?;
                    let guard = arm.guard.as_ref().map(|it| self.clause(it, &scope)).transpose()?;
                    Ok(Arm { pattern, guard, body: self.clause(&arm.body, &scope)? })
                });
                ExprKind::Match(vec![subject], arms.collect::<Lowered<_>>()?).at(span)
            }
            Amort::Lambda(..) | Amort::Lazy(_) | Amort::Spend(_) => {
                let error = Diagnostic::new("a claim about OCaml cannot hold this").at(span, "");
                return Err(
                    error.help("define a value in OCaml before the attribute, and name it here")
                );
            }
        })
    }

    fn clause_constructor(
        &mut self,
        name: tree::Name,
        fields: &[tree::Expr],
        span: Span,
        scope: &Scope,
    ) -> Lowered<Expr> {
        let (modules, name) = self.split_dotted(name);
        let constructor =
            self.constructor(Namespace::Constructor, &modules, name, fields.len(), scope)?;
        let mut fields = self.clauses(fields, scope)?;
        let constructor = match constructor {
            Ok(it) if self.unit.form(it.shape).labels().is_empty() => it,
            Ok(_) => return Ok(Expr::unsupported("an inline record in a claim", span)),
            Err(unsupported) => return Ok(unsupported),
        };
        if self.unit.form(constructor.shape).declared_arity() < fields.len() {
            fields = vec![self.tuple(fields, span)];
        }
        Ok(self.build(constructor, fields, span))
    }

    fn clause_call(
        &mut self,
        callee: &tree::Expr,
        calls: &[tree::Arguments],
        scope: &Scope,
    ) -> Lowered<Expr> {
        let mut result = None;
        for tree::Arguments { values, span } in calls {
            let operands = self.clauses(values, scope)?;
            let function = match (result.take(), &callee.kind) {
                (Some(earlier), _) => Callee::Computed(earlier),
                (None, tree::ExprKind::Name(name)) => {
                    match self.arithmetic(*name, values.len(), scope) {
                        Some(operation) => {
                            result = Some(ExprKind::Operation(operation, operands).at(*span));
                            continue;
                        }
                        None => Callee::Named(self.clause_value(*name, scope)?, name.span),
                    }
                }
                (None, _) => Callee::Computed(self.clause(callee, scope)?),
            };
            result = Some(self.apply_in_order(function, operands, *span)?);
        }
        result.map_or_else(|| self.clause(callee, scope), Ok)
    }

    /// amort's `min`, `max`, `log2` or `logstar`, unless the user has a function that fits the
    /// call.
    fn arithmetic(&self, name: tree::Name, arguments: usize, scope: &Scope) -> Option<Operation> {
        if let Some(Item::Value(Value::Function(own, _))) =
            scope.get((Namespace::Value, name.symbol))
        {
            let own = self.unit.function(*own);
            if !self.is_built_in(own.span) && own.labels.len() == arguments {
                return None;
            }
        }
        match (self.unit.spelling(name.symbol), arguments) {
            ("min", 2) => Some(Operation::Binary(Binary::Min)),
            ("max", 2) => Some(Operation::Binary(Binary::Max)),
            ("log2", 1) => Some(Operation::Unary(Unary::Log2)),
            ("logstar", 1) => Some(Operation::Unary(Unary::Logstar)),
            _ => None,
        }
    }

    fn clause_pattern(&mut self, pattern: &tree::Pattern, scope: &mut Scope) -> Lowered<Pattern> {
        use tree::PatternKind as Amort;
        let span = pattern.span;
        let mut all = |this: &mut Self, patterns: &[tree::Pattern]| -> Lowered<Vec<Pattern>> {
            with_stack(|| patterns.iter().map(|it| this.clause_pattern(it, scope)).collect())
        };
        let kind = match &pattern.kind {
            Amort::Wildcard => PatternKind::Any,
            Amort::Int(number) => PatternKind::Int(*number),
            Amort::Bool(truth) => {
                PatternKind::Shape(if *truth { Shape::TRUE } else { Shape::FALSE }, vec![])
            }
            Amort::Tuple(fields) => {
                PatternKind::Shape(self.unit.builder.tuple(fields.len()), all(self, fields)?)
            }
            Amort::Name(name) => {
                let variable = self.variable(Some(name.symbol));
                scope.bind(name.symbol, variable);
                PatternKind::Bind(variable, None)
            }
            Amort::List(items, tail) => {
                let items = all(self, items)?;
                let tail = tail.as_ref().map(|it| self.clause_pattern(it, scope)).transpose()?;
                let tail = tail.unwrap_or(PatternKind::Shape(Shape::NIL, vec![]).at(span));
                let cons = |tail, item| PatternKind::Shape(Shape::CONS, vec![item, tail]).at(span);
                return Ok(items.into_iter().rfold(tail, cons));
            }
            Amort::Construct(name, fields) => {
                let mut fields = all(self, fields)?;
                let argument = match fields.len() {
                    0 | 1 => fields.pop(),
                    width => {
                        Some(PatternKind::Shape(self.unit.builder.tuple(width), fields).at(span))
                    }
                };
                let (modules, name) = self.split_dotted(*name);
                self.named_pattern(&modules, name, argument, scope)?
            }
        };
        Ok(kind.at(span))
    }
}
