//! The cases of `match`, `function` and `try`.

use super::patterns::{Variables, alternatives, bring_into_scope};
use super::scope::Scope;
use super::{Resolver, bare, part};
use crate::core::Shape;
use crate::lower::Lowered;
use crate::ocaml::ir::*;
use crate::ocaml::tree::Node;

impl Resolver<'_> {
    pub(super) fn match_expression(&mut self, node: &Node, scope: &Scope) -> Lowered<Expr> {
        let (subject, span) = (bare(part(node, "expression")?), node.span());
        let is_tuple = subject.kind() == "tuple_expression" && subject.has(",");
        let mut subjects = match is_tuple {
            true => self.expressions(subject.named(), scope)?,
            false => vec![self.expression(subject, scope)?],
        };
        let (mut arms, handlers) = (self.arms(node, scope)?, self.exception_arms(node, scope)?);
        let width = subjects.len();
        if is_tuple && handlers.is_empty() && arms.iter().all(|it| it.pattern.has_columns(width)) {
            arms.iter_mut().for_each(|arm| arm.pattern.split_into_columns());
            return Ok(ExprKind::Match(subjects, arms).at(span));
        }
        if is_tuple {
            let mut statements = Vec::new();
            let parts = subjects.into_iter().map(|it| self.temporary(it, &mut statements));
            let parts = parts.map(|it| ExprKind::Variable(it).at(subject.span())).collect();
            let tuple = self.tuple(parts, subject.span());
            subjects = vec![tuple.after(statements, subject.span())];
        }
        match subjects.pop() {
            Some(subject) if !handlers.is_empty() => Ok(self.handle(subject, handlers, arms, node)),
            subject => Ok(ExprKind::Match(subject.into_iter().collect(), arms).at(span)),
        }
    }

    pub(super) fn try_expression(&mut self, node: &Node, scope: &Scope) -> Lowered<Expr> {
        let body = self.expression(part(node, "expression")?, scope)?;
        let handlers = self.arms(node, scope)?;
        let (result, span) = (self.variable(None), node.span());
        let pattern = PatternKind::Bind(result, None).at(span);
        let pass_on = Arm { pattern, guard: None, body: self.read(result, span) };
        Ok(self.handle(body, handlers, vec![pass_on], node))
    }

    /// Matches what `body` raises against `handlers`, or its value against `arms`.
    fn handle(&mut self, body: Expr, mut handlers: Vec<Arm>, arms: Vec<Arm>, node: &Node) -> Expr {
        let (other, span) = (self.variable(None), node.span());
        let raise = ExprKind::Operation(Operation::Raise, vec![self.read(other, span)]).at(span);
        handlers.push(Arm {
            pattern: PatternKind::Bind(other, None).at(span),
            guard: None,
            body: raise,
        });
        let raised = |Arm { pattern, guard, body }: Arm| {
            let span = pattern.span;
            Arm { pattern: PatternKind::Shape(Shape::RAISED, vec![pattern]).at(span), guard, body }
        };
        let arms = handlers.into_iter().map(raised).chain(arms).collect();
        ExprKind::Match(vec![ExprKind::Catch(Box::new(body)).at(span)], arms).at(span)
    }

    /// The cases for values.
    pub(super) fn arms(&mut self, node: &Node, scope: &Scope) -> Lowered<Vec<Arm>> {
        self.cases(node, scope, |pattern| {
            Some(pattern).filter(|it| it.kind() != "exception_pattern")
        })
    }

    /// The `exception` cases, without that word.
    fn exception_arms(&mut self, node: &Node, scope: &Scope) -> Lowered<Vec<Arm>> {
        self.cases(node, scope, |pattern| {
            pattern.field("pattern").filter(|_| pattern.kind() == "exception_pattern")
        })
    }

    fn cases(
        &mut self,
        node: &Node,
        scope: &Scope,
        select: fn(&Node) -> Option<&Node>,
    ) -> Lowered<Vec<Arm>> {
        let mut arms = Vec::new();
        for case in node.all("match_case") {
            let whole = part(case, "pattern")?;
            let selected: Vec<_> = alternatives(whole).into_iter().filter_map(select).collect();
            if selected.is_empty() {
                continue;
            }
            let mut variables = Variables::default();
            let pattern = self.or_pattern(&selected, whole.span(), scope, &mut variables)?;
            let mut scope = scope.clone();
            bring_into_scope(&variables.bound, &mut scope);
            let guard =
                case.child("guard").map(|it| self.expression(part(it, "expression")?, &scope));
            let (guard, body) = (guard.transpose()?, self.expression(part(case, "body")?, &scope)?);
            arms.push(Arm { pattern, guard, body });
        }
        Ok(arms)
    }
}

impl Pattern {
    /// Whether it can match the parts of a tuple of this width without the tuple.
    fn has_columns(&self, width: usize) -> bool {
        match &self.kind {
            PatternKind::Any => true,
            PatternKind::Shape(shape, fields) => *shape != Shape::CONS && fields.len() == width,
            PatternKind::Or { alternatives, .. } => {
                alternatives.iter().all(|it| it.has_columns(width))
            }
            _ => false,
        }
    }

    fn split_into_columns(&mut self) {
        match &mut self.kind {
            PatternKind::Shape(_, fields) => {
                self.kind = PatternKind::Subjects(std::mem::take(fields))
            }
            PatternKind::Or { alternatives, .. } => {
                alternatives.iter_mut().for_each(Pattern::split_into_columns)
            }
            _ => {}
        }
    }
}
