//! The `external`s of the built-in library. They cost nothing, also when they are used as values.

use super::Resolver;
use super::applications::{apply_unknown, positional};
use super::primitives::External;
use super::scope::{Item, Namespace, OpenStructure, Value};
use crate::core::{Binary, Comparison, FunctionKind, Primitive, Shape, Unary, order};
use crate::lower::Lowered;
use crate::ocaml::ir::*;
use crate::ocaml::tree::Node;
use crate::source::Span;

impl Resolver<'_> {
    /// A built-in file's `external` names a primitive, or says what is unsupported about it.
    pub(super) fn external(&mut self, node: &Node, into: &mut OpenStructure) {
        let Some(name) = node.named().find(|it| it.kind() != "attribute_id") else { return };
        let string = node.child("string").map_or("", |it| it.text().trim_matches('"'));
        let spelling = super::spelling(name);
        let item = match External::named(string) {
            _ if !self.is_built_in(name.span()) => {
                Item::Unsupported(format!("the `external` `{spelling}`").into(), name.span())
            }
            Some(external) => Item::Value(Value::External(external, name.span())),
            None if spelling.starts_with("unsupported_") => {
                Item::Unsupported(string.into(), name.span())
            }
            None => Item::Unsupported(format!("{string} (`{spelling}`)").into(), name.span()),
        };
        into.define(Namespace::Value, self.symbol(name), item);
    }

    /// The function that stands for an external where it is used as a value.
    pub(super) fn wrapper(&mut self, external: External, declared: Span) -> Lowered<FunctionIndex> {
        if let Some(&known) = self.wrappers.get(&declared) {
            return Ok(known);
        }
        let name = self.library.sources.text(declared).replace(' ', "");
        let labels = vec![Label::Positional; external.arity()];
        let function = self.unit.declare_function(name, FunctionKind::Free, declared, labels);
        self.unit.link(function);
        self.wrappers.insert(declared, function);
        self.in_function(function, |this| {
            let parameters: Vec<_> = (0..external.arity()).map(|_| this.variable(None)).collect();
            let operands = parameters.iter().map(|&it| this.read(it, declared)).collect();
            Ok((parameters, this.apply_external(external, operands, declared)))
        })?;
        Ok(function)
    }

    /// There is an operand for each parameter.
    pub(super) fn apply_external(
        &mut self,
        external: External,
        mut operands: Vec<Expr>,
        span: Span,
    ) -> Expr {
        let int = |number| ExprKind::Int(number).at(span);
        let operation = match external {
            External::Identity => return operands.remove(0),
            External::Field(position) => return operands.remove(0).field_at(position, span),
            External::MakeString => return ExprKind::Build(Shape::STRING, operands).at(span),
            External::Ignore => {
                let mut statements = Vec::new();
                self.temporary(operands.remove(0), &mut statements);
                return Expr::unit(span).after(statements, span);
            }
            External::Apply | External::Pipe => {
                let function = operands.remove(usize::from(matches!(external, External::Pipe)));
                return apply_unknown(function, positional(operands), true, false, span);
            }
            External::And | External::Or => {
                let (left, right) = (operands.remove(0), operands.remove(0));
                return short_circuit(matches!(external, External::And), left, right, span);
            }
            External::Same(wanted) => return same(wanted, operands, span),
            External::Relation(comparison) => return self.relation(comparison, operands, span),
            External::Not => Operation::Unary(Unary::Not),
            External::Negate => {
                operands.insert(0, int(0));
                Operation::Binary(Binary::Subtract63)
            }
            External::Increment(by) => {
                operands.push(int(by));
                Operation::Binary(Binary::Add63)
            }
            External::Arithmetic(operator) => Operation::Binary(operator),
            External::Division(operator) => Operation::Division(operator),
            External::Raise => Operation::Raise,
            External::Compare => Operation::Order(order::COMPARE),
            External::Force => Operation::Force,
            External::FromValue => Operation::Memo,
            External::Primitive(primitive) => Operation::Primitive(primitive.clone()),
        };
        ExprKind::Operation(operation, operands).at(span)
    }

    fn relation(&mut self, comparison: Comparison, mut operands: Vec<Expr>, span: Span) -> Expr {
        let is_equality = matches!(comparison, Comparison::Equal | Comparison::NotEqual);
        // The shapes below `NONE` belong to one type each, so equal values have the same shape.
        let is_constant = |it: &Expr| match &it.kind {
            ExprKind::Build(shape, fields) => fields.is_empty() && shape.0 <= Shape::NONE.0,
            _ => false,
        };
        if is_equality && operands.iter().any(is_constant) {
            return same(comparison == Comparison::Equal, operands, span);
        } else if !operands.iter().any(|operand| self.is_integer(operand)) {
            let purpose = if is_equality { order::EQUALITY } else { order::INEQUALITY };
            let order = ExprKind::Operation(Operation::Order(purpose), operands);
            operands = vec![order.at(span), ExprKind::Int(0).at(span)];
        }
        ExprKind::Operation(Operation::Compare(comparison), operands).at(span)
    }

    /// Whether an expression is certain to be an integer, without any knowledge of types.
    pub(super) fn is_integer(&self, expr: &Expr) -> bool {
        use Operation::{Binary, Division, Order};
        match &expr.kind {
            ExprKind::Int(_) | ExprKind::Operation(Binary(_) | Division(_) | Order(_), _) => true,
            ExprKind::Variable(variable) => self.integers.contains(variable),
            _ => false,
        }
    }
}

/// `left && right` if `is_and`, and otherwise `left || right`.
pub(super) fn short_circuit(is_and: bool, left: Expr, right: Expr, span: Span) -> Expr {
    let decided = Expr::boolean(!is_and, span);
    let (then, otherwise) = if is_and { (right, decided) } else { (decided, right) };
    ExprKind::choice(left, then, otherwise).at(span)
}

fn same(wanted: bool, operands: Vec<Expr>, span: Span) -> Expr {
    let same = ExprKind::primitive(Primitive::Same, operands).at(span);
    if wanted {
        same
    } else {
        ExprKind::Operation(Operation::Unary(Unary::Not), vec![same]).at(span)
    }
}
