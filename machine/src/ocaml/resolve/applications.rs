//! Applications and operators. A function that is known is called directly.

use super::primitives::External;
use super::scope::{Item, Namespace, Scope, Value};
use super::{Resolver, bare, part};
use crate::core::{Assignment, Given, Shape};
use crate::lower::Lowered;
use crate::ocaml::ir::*;
use crate::ocaml::tree::Node;
use crate::source::Span;

pub(super) type Arguments = Vec<(Label, Expr)>;

/// What is applied.
pub(super) enum Callee {
    Named(Item, Span),
    Computed(Expr),
}

/// Whether arguments without labels may go to parameters with labels.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum ByPosition {
    Never,
    /// As in OCaml, unless the result is a function.
    Checked,
    /// For a claim's operation, which says that these are all the arguments.
    Always,
}

pub(super) fn positional(arguments: Vec<Expr>) -> Arguments {
    arguments.into_iter().map(|argument| (Label::Positional, argument)).collect()
}

impl Resolver<'_> {
    pub(super) fn application(&mut self, node: &Node, scope: &Scope) -> Lowered<Expr> {
        self.application_with(node, None, node.span(), scope)
    }

    /// An application or a function, with the `last` argument that `|>` or `@@` gives it.
    fn application_with(
        &mut self,
        node: &Node,
        last: Option<&Node>,
        span: Span,
        scope: &Scope,
    ) -> Lowered<Expr> {
        let (head, mut nodes) = match node.kind() {
            "application_expression" => {
                (bare(part(node, "function")?), node.fields("argument").collect())
            }
            _ => (node, Vec::new()),
        };
        if let ("constructor_path" | "tag", [argument], None) = (head.kind(), &nodes[..], last) {
            return self.construct(head, Some(argument), span, Namespace::Constructor, scope);
        }
        let callee = match head.kind() {
            "value_path" => Callee::Named(self.lookup(Namespace::Value, head, scope)?, head.span()),
            _ => Callee::Computed(self.expression(head, scope)?),
        };
        let raises =
            matches!(callee, Callee::Named(Item::Value(Value::External(External::Raise, _)), _));
        nodes.extend(last);
        let arguments = nodes.into_iter().map(|node| self.argument(node, raises, scope));
        let arguments = arguments.collect::<Lowered<Arguments>>()?;
        let has_labels = arguments.iter().any(|(label, _)| *label != Label::Positional);
        let by_position = if has_labels { ByPosition::Never } else { ByPosition::Checked };
        self.apply(callee, arguments, by_position, span)
    }

    /// `(Obj.magic c : int)` is the code of `c`, and so the other way round.
    pub(super) fn converted(&mut self, typed: &Node, scope: &Scope) -> Lowered<Option<Expr>> {
        let (Some(inner), Some(result @ ("int" | "char"))) =
            (typed.field("expression"), typed.field("type").map(Node::text))
        else {
            return Ok(None);
        };
        let function = bare(inner).field("function").filter(|it| it.kind() == "value_path");
        let function = function.map(|it| self.lookup(Namespace::Value, it, scope)).transpose()?;
        if !matches!(function, Some(Item::Value(Value::External(External::Cast, _)))) {
            return Ok(None);
        }
        let (span, value) = (typed.span(), vec![self.expression(inner, scope)?]);
        let convert = self.built_in_value("Runtime", &format!("to_{result}"), span)?;
        self.apply(Callee::Named(convert, span), positional(value), ByPosition::Never, span)
            .map(Some)
    }

    /// The argument of `raise` is an exception, even if a later variant has its name.
    fn argument(&mut self, node: &Node, is_raised: bool, scope: &Scope) -> Lowered<(Label, Expr)> {
        if node.kind() == "labeled_argument" {
            let value = match (node.field("expression"), node.child("label_name")) {
                (None, Some(name)) => self.value(name, scope)?,
                _ => self.expression(part(node, "expression")?, scope)?,
            };
            return Ok((self.label(node), value));
        }
        let (whole, node) = (node, bare(node));
        let head = node.field("function").unwrap_or(node);
        let value = match (head.kind(), node.fields("argument").count()) {
            ("constructor_path", 0 | 1) if is_raised => self.construct(
                head,
                node.field("argument"),
                node.span(),
                Namespace::Exception,
                scope,
            )?,
            _ => self.expression(whole, scope)?,
        };
        Ok((Label::Positional, value))
    }

    pub(super) fn operator(&mut self, node: &Node, scope: &Scope) -> Lowered<Expr> {
        let (operator, span) = (part(node, "operator")?, node.span());
        let operands: Vec<_> =
            node.named().filter(|it| it.span() != operator.span()).map(bare).collect();
        let mut name = self.name(operator);
        if node.kind() == "sign_expression" {
            if let [number] = operands[..]
                && number.kind() == "number"
                && !operator.text().ends_with('.')
            {
                return Ok(self.number(&format!("{}{}", operator.text(), number.text()), span));
            }
            name.symbol = self.unit.symbol(&format!("~{}", operator.text()));
        }
        let item = self.lookup_in(Namespace::Value, &[], name, scope)?;
        match (&item, &operands[..]) {
            (Item::Value(Value::External(External::Apply, _)), [function, argument])
            | (Item::Value(Value::External(External::Pipe, _)), [argument, function]) => {
                self.application_with(function, Some(argument), span, scope)
            }
            _ => {
                let operands = positional(self.expressions(operands, scope)?);
                self.apply(Callee::Named(item, name.span), operands, ByPosition::Checked, span)
            }
        }
    }

    pub(super) fn apply_operator(
        &mut self,
        operator: &Node,
        operands: Vec<Expr>,
        span: Span,
        scope: &Scope,
    ) -> Lowered<Expr> {
        let callee =
            Callee::Named(self.lookup(Namespace::Value, operator, scope)?, operator.span());
        self.apply(callee, positional(operands), ByPosition::Checked, span)
    }

    pub(super) fn apply(
        &mut self,
        callee: Callee,
        mut arguments: Arguments,
        by_position: ByPosition,
        span: Span,
    ) -> Lowered<Expr> {
        self.visit(arguments.len() * arguments.len() / 8, span)?;
        let function = match callee {
            Callee::Named(Item::Value(Value::External(external, _)), _)
                if arguments.len() >= external.arity()
                    && arguments[..external.arity()].iter().all(|it| it.0 == Label::Positional) =>
            {
                let operands = arguments.drain(..external.arity()).map(|(_, it)| it).collect();
                self.apply_external(external, operands, span)
            }
            Callee::Named(item @ Item::Value(Value::Function(function, variable)), name) => {
                match self.call(function, variable, arguments, by_position, span) {
                    Ok(call) => return Ok(call),
                    Err(too_few) => arguments = too_few,
                }
                self.use_item(item, name)?
            }
            // The message should name the function, and not one of its arguments.
            Callee::Named(Item::Unsupported(what, place), name) => {
                return Ok(ExprKind::Unsupported(what, place).at(name));
            }
            Callee::Named(item, name) => self.use_item(item, name)?,
            Callee::Computed(function) => function,
        };
        Ok(apply_unknown(function, arguments, by_position != ByPosition::Never, false, span))
    }

    /// Calls a known function, or gives the arguments back if they are too few.
    fn call(
        &mut self,
        function: FunctionIndex,
        variable: Option<Variable>,
        arguments: Arguments,
        by_position: ByPosition,
        span: Span,
    ) -> Result<Expr, Arguments> {
        let labels: Vec<_> = arguments.iter().map(|(label, _)| *label).collect();
        let first = (by_position != ByPosition::Never).then_some(0);
        let assignment = Assignment::new(&self.unit.function(function).labels, &labels, first);
        if !assignment.is_complete() {
            return Err(arguments);
        }
        let mut values: Vec<_> = arguments.into_iter().map(|(_, value)| value).collect();
        let mut take = |at: usize| std::mem::replace(&mut values[at], Expr::unit(span));
        let given = assignment.parameters.iter().map(|given| match *given {
            Given::Argument(at) => take(at),
            Given::Present(at) => ExprKind::Build(Shape::SOME, vec![take(at)]).at(span),
            Given::Default | Given::Missing => ExprKind::constant(Shape::NONE).at(span),
        });
        let call = ExprKind::Call(function, variable, given.collect()).at(span);
        let left: Arguments = assignment.left.iter().map(|&at| (labels[at], take(at))).collect();
        variable.into_iter().for_each(|variable| self.capture(variable));

        // The result of such a recursive call cannot be a function, since the type would be
        // infinite.
        let is_recursive =
            left.is_empty() && self.enclosing.last().is_some_and(|it| it.function == function);
        let is_checked =
            assignment.went_by_position && by_position == ByPosition::Checked && !is_recursive;
        Ok(apply_unknown(call, left, by_position != ByPosition::Never, is_checked, span))
    }
}

pub(super) fn apply_unknown(
    function: Expr,
    arguments: Arguments,
    by_position: bool,
    went_by_position: bool,
    span: Span,
) -> Expr {
    if arguments.is_empty() && !went_by_position {
        return function;
    }
    ExprKind::Apply(Box::new(Application { function, arguments, by_position, went_by_position }))
        .at(span)
}
