//! Assignments, arrays and loops.

use super::applications::{ByPosition, Callee, positional};
use super::names::Name;
use super::scope::{Namespace, Scope};
use super::{Resolver, last_part, part, unreadable};
use crate::core::{Binary, Comparison, FunctionKind, Primitive, Runtime, Shape};
use crate::lower::Lowered;
use crate::ocaml::ir::*;
use crate::ocaml::tree::Node;
use crate::source::Span;

impl Resolver<'_> {
    /// Notes that the code at a place makes or changes a mutable value.
    pub(super) fn note_state(&mut self, place: Span) {
        self.unit.uses_state |= !self.is_built_in(place);
    }

    pub(super) fn array(&mut self, items: Vec<Expr>, span: Span) -> Expr {
        self.note_state(span);
        ExprKind::Build(Shape::ARRAY, items).at(span)
    }

    /// `r.f <- v`, or the same with an index.
    pub(super) fn assignment(&mut self, node: &Node, scope: &Scope) -> Lowered<Expr> {
        let (target, span) = (node.named().next().ok_or_else(|| unreadable(node))?, node.span());
        let value = part(node, "body")?;
        self.note_state(span);
        match target.kind() {
            "field_get_expression" => {
                let operands = self.expressions([part(target, "record")?, value], scope)?;
                let name = self.symbol(last_part(part(target, "field")?)?);
                Ok(ExprKind::Operation(Operation::SetField(name), operands).at(span))
            }
            "instance_variable_name" => self.unsupported(node, "an object", scope),
            _ => self.index(target, Some(value), span, scope),
        }
    }

    /// `a.(i)` is `Array.get a i`, and `s.[i] <- c` is `String.set s i c`. `a.%(i)` is `( .%() ) a i`,
    /// where several indices make an array.
    pub(super) fn index(
        &mut self,
        node: &Node,
        value: Option<&Node>,
        span: Span,
        scope: &Scope,
    ) -> Lowered<Expr> {
        let (index, [.., open, _, close]) = (part(node, "index")?, node.children()) else {
            return Err(unreadable(node));
        };
        let operator = node.child("indexing_operator_path");
        let is_several = operator.is_some() && index.kind() == "sequence_expression";
        let (modules, name) = match operator {
            Some(path) => {
                let (modules, operator) = self.split_path(path)?;
                let (dots, arrow) =
                    (if is_several { ";.." } else { "" }, value.map_or("", |_| "<-"));
                let operator = self.unit.spelling(operator.symbol);
                (modules, [operator, open.text(), dots, close.text(), arrow].concat())
            }
            None => {
                let module = match open.text() {
                    "(" => "Array",
                    "[" => "String",
                    _ => return self.unsupported_with(node, value, "a `Bigarray`", scope),
                };
                let module = Name { symbol: self.unit.symbol(module), span };
                (vec![module], value.map_or("get", |_| "set").to_owned())
            }
        };
        let name = Name { symbol: self.unit.symbol(&name), span };
        let callee = Callee::Named(self.lookup_in(Namespace::Value, &modules, name, scope)?, span);
        let mut operands = self.expressions(node.field("sequence"), scope)?;
        operands.push(match is_several {
            true if self.unit.has_state() => {
                let indices = self.expressions(index.named(), scope)?;
                self.array(indices, index.span())
            }
            true => Expr::unsupported("an array", span),
            false => self.expression(index, scope)?,
        });
        operands.extend(self.expressions(value, scope)?);
        self.apply(callee, positional(operands), ByPosition::Never, span)
    }

    fn unsupported_with(
        &mut self,
        node: &Node,
        other: Option<&Node>,
        what: &str,
        scope: &Scope,
    ) -> Lowered<Expr> {
        self.expressions(other, scope)?;
        self.unsupported(node, what, scope)
    }

    /// A function that is entered once for each round:
    ///
    /// ```ocaml
    /// let rec round i = body; if i <> last then round (i + 1) in
    /// if first <= last then round first
    /// ```
    pub(super) fn for_loop(&mut self, node: &Node, scope: &Scope) -> Lowered<Expr> {
        let (span, mut bounds) = (node.span(), Vec::new());
        let first = self.expression(part(node, "from")?, scope)?;
        let first = self.temporary(first, &mut bounds);
        let last = self.expression(part(node, "to")?, scope)?;
        let last = self.temporary(last, &mut bounds);
        let (is_nonempty, by) =
            if node.has("downto") { (Comparison::AtLeast, -1) } else { (Comparison::AtMost, 1) };
        let operation = |operation, operands| ExprKind::Operation(operation, operands).at(span);

        let (name, labels) = (self.anonymous_name("for"), vec![Label::Positional]);
        let round = self.unit.declare_function(name, FunctionKind::Lambda, span, labels);
        let go_on_if = |condition, index| {
            let call = ExprKind::Call(round, None, vec![index]).at(span);
            ExprKind::choice(condition, call, Expr::unit(span)).at(span)
        };
        self.in_function(round, |this| {
            let mut scope = scope.clone();
            let index = match this.binding_pattern(part(node, "name")?, &mut scope)?.kind {
                PatternKind::Bind(index, None) => index,
                PatternKind::Any => this.variable(None),
                _ => return Err(unreadable(node)),
            };
            this.integers.insert(index);
            let body = this.loop_body(node, &scope)?;
            let both = vec![this.read(index, span), this.read(last, span)];
            let next = vec![this.read(index, span), ExprKind::Int(by).at(span)];
            let again = go_on_if(
                operation(Operation::Compare(Comparison::NotEqual), both),
                operation(Operation::Binary(Binary::Add63), next),
            );
            Ok((vec![index], again.after(body, span)))
        })?;
        let both = vec![self.read(first, span), self.read(last, span)];
        let start =
            go_on_if(operation(Operation::Compare(is_nonempty), both), self.read(first, span));
        Ok(start.after(bounds, span))
    }

    /// A free function, since the last test is no round:
    ///
    /// ```ocaml
    /// let rec test () = if condition then (charge 1; body; test ()) in test ()
    /// ```
    pub(super) fn while_loop(&mut self, node: &Node, scope: &Scope) -> Lowered<Expr> {
        let (name, span) = (self.anonymous_name("while"), node.span());
        let test = self.unit.declare_function(name, FunctionKind::Free, span, Vec::new());
        let call = || ExprKind::Call(test, None, Vec::new()).at(span);
        self.in_function(test, |this| {
            let condition = this.expression(part(node, "condition")?, scope)?;
            let (one, mut round) = (vec![ExprKind::Int(1).at(span)], Vec::new());
            this.temporary(
                ExprKind::primitive(Primitive::Runtime(Runtime::Charge), one).at(span),
                &mut round,
            );
            round.extend(this.loop_body(node, scope)?);
            Ok((
                Vec::new(),
                ExprKind::choice(condition, call().after(round, span), Expr::unit(span)).at(span),
            ))
        })?;
        Ok(call())
    }

    fn loop_body(&mut self, node: &Node, scope: &Scope) -> Lowered<Vec<Statement>> {
        let mut statements = Vec::new();
        for body in self.expressions(node.all("do_clause").flat_map(Node::named), scope)? {
            self.temporary(body, &mut statements);
        }
        Ok(statements)
    }
}
