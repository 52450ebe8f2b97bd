//! Expressions other than functions, applications and data.

use super::scope::{Namespace, OpenStructure, Scope};
use super::{Level, Resolver, bare, last_part, part, unreadable};
use crate::core::{FunctionKind, Primitive, Shape};
use crate::lower::Lowered;
use crate::ocaml::ir::*;
use crate::ocaml::literals;
use crate::ocaml::tree::Node;
use crate::source::Span;
use crate::syntax::with_stack;

impl Resolver<'_> {
    pub(super) fn expression(&mut self, node: &Node, scope: &Scope) -> Lowered<Expr> {
        self.visit(1, node.span())?;
        with_stack(|| match self.converted(node, scope)? {
            Some(converted) => Ok(converted),
            None => self.by_kind(bare(node), scope),
        })
    }

    pub(super) fn expressions<'n>(
        &mut self,
        nodes: impl IntoIterator<Item = &'n Node>,
        scope: &Scope,
    ) -> Lowered<Vec<Expr>> {
        nodes.into_iter().map(|node| self.expression(node, scope)).collect()
    }

    pub(super) fn value(&mut self, path: &Node, scope: &Scope) -> Lowered<Expr> {
        let item = self.lookup(Namespace::Value, path, scope)?;
        self.use_item(item, path.span())
    }

    fn by_kind(&mut self, node: &Node, scope: &Scope) -> Lowered<Expr> {
        let span = node.span();
        let has_state = self.unit.has_state();
        match node.kind() {
            _ if node.has("%") => self.unsupported(node, "a ppx extension", scope),
            "array_expression" if has_state => {
                let items = self.expressions(node.named(), scope)?;
                Ok(self.array(items, span))
            }
            "set_expression" if has_state => self.assignment(node, scope),
            "for_expression" if has_state => self.for_loop(node, scope),
            "while_expression" if has_state => self.while_loop(node, scope),
            "package_expression" if has_state => self.package_expression(node, scope),
            "value_path" => self.value(node, scope),
            "number" | "character" | "string" | "quoted_string" => Ok(self.literal(node)),
            "unit" => Ok(Expr::unit(span)),
            "boolean" => Ok(Expr::boolean(node.text() == "true", span)),
            "empty_list" => Ok(ExprKind::constant(Shape::NIL).at(span)),
            "constructor_path" | "tag" => {
                self.construct(node, None, span, Namespace::Constructor, scope)
            }
            "tuple_expression" => {
                let fields = self.expressions(node.named(), scope)?;
                Ok(self.tuple(fields, span))
            }
            "list_expression" | "cons_expression" => self.list_expression(node, scope),
            "record_expression" => self.record(node, None, scope),
            "field_get_expression" => self.field(node, scope),
            "application_expression" => self.application(node, scope),
            "infix_expression" | "hash_expression" | "prefix_expression" | "sign_expression" => {
                self.operator(node, scope)
            }
            "array_get_expression" | "string_get_expression" | "bigarray_get_expression" => {
                self.index(node, None, span, scope)
            }
            "fun_expression" | "function_expression" => match self.function_syntax(node) {
                Some(syntax) => self.lambda(&syntax, span, scope),
                None => self.expression(part(node, "body")?, scope),
            },
            "lazy_expression" => self.lazy(node, None, scope),
            "let_expression" | "sequence_expression" | "local_open_expression" => {
                self.block(node, scope)
            }
            "if_expression" => self.conditional(node, scope),
            "match_expression" if !node.has("match_operator") => self.match_expression(node, scope),
            "try_expression" => self.try_expression(node, scope),
            "assert_expression" => {
                let condition = self.expression(part(node, "expression")?, scope)?;
                let failure = ExprKind::Operation(Operation::FailAssertion, Vec::new()).at(span);
                Ok(ExprKind::choice(condition, Expr::unit(span), failure).at(span))
            }
            kind => self.unsupported(node, &describe(kind), scope),
        }
    }

    /// A chain of `let … in`, `M.(…)` and `;`.
    fn block(&mut self, whole: &Node, scope: &Scope) -> Lowered<Expr> {
        let (mut node, mut local, mut statements) = (whole, OpenStructure::new(scope), Vec::new());
        let result = loop {
            let level = &mut Level::Local(&mut statements);
            let first = node.named().next().unwrap_or(node);
            node = bare(match node.kind() {
                _ if node.has("%") => break self.expression(node, &local.scope)?,
                "let_expression" if first.has("%") => {
                    self.unsupported(node, "", &local.scope)?;
                    break Expr::unsupported("a ppx extension", first.span());
                }
                "let_expression" if first.has("let_operator") => {
                    break self.binding_operator(first, part(node, "body")?, &local.scope)?;
                }
                "let_expression" => {
                    self.item(first, &mut local, level)?;
                    part(node, "body")?
                }
                "local_open_expression" => {
                    let module = self.module(first, &local.scope, level)?;
                    self.open(&module, first.span(), &mut local.scope)?;
                    part(node, "expression")?
                }
                "sequence_expression" => {
                    for effect in node.named().take(node.named().count().saturating_sub(1)) {
                        let effect = self.expression(effect, &local.scope)?;
                        self.discard(effect, level);
                    }
                    last_part(node)?
                }
                _ => break self.expression(node, &local.scope)?,
            });
        };
        Ok(result.after(statements, whole.span()))
    }

    /// `let* p = a and* q = b in e` is `( let* ) (( and* ) a b) (fun (p, q) -> e)`.
    fn binding_operator(&mut self, definition: &Node, body: &Node, scope: &Scope) -> Lowered<Expr> {
        let (span, mut statements) = (definition.span(), Vec::new());
        let mut operators = definition.all("let_and_operator");
        let mut joined = None;
        for binding in definition.all("let_binding") {
            let mut value = match (self.function_syntax(binding), binding.field("body")) {
                (Some(syntax), _) => self.lambda(&syntax, binding.span(), scope)?,
                (None, Some(body)) => self.expression(body, scope)?,
                (None, None) => self.value(part(binding, "pattern")?, scope)?,
            };
            if let Some((earlier, operator)) = joined.and_then(|it| Some((it, operators.next()?))) {
                let operands = vec![self.read(earlier, span), value];
                value = self.apply_operator(operator, operands, span, scope)?;
            }
            joined = Some(self.temporary(value, &mut statements));
        }

        let (name, labels) = (self.anonymous_name("fun"), vec![Label::Positional]);
        let function = self.unit.declare_function(name, FunctionKind::Lambda, body.span(), labels);
        self.in_function(function, |this| {
            let (parameter, mut scope, mut joined) = (this.variable(None), scope.clone(), None);
            for binding in definition.all("let_binding") {
                let pattern = this.binding_pattern(part(binding, "pattern")?, &mut scope)?;
                joined = Some(match joined {
                    Some(earlier) => {
                        PatternKind::Shape(this.unit.builder.tuple(2), vec![earlier, pattern])
                            .at(span)
                    }
                    None => pattern,
                });
            }
            let pattern = joined.ok_or_else(|| unreadable(definition))?;
            let statement = Statement::Destructure(pattern, this.read(parameter, span));
            Ok((vec![parameter], this.expression(body, &scope)?.after(vec![statement], span)))
        })?;
        let operator = definition.child("let_operator").zip(joined);
        let (operator, joined) = operator.ok_or_else(|| unreadable(definition))?;
        let operands = vec![self.read(joined, span), ExprKind::Closure(function).at(span)];
        Ok(self.apply_operator(operator, operands, span, scope)?.after(statements, span))
    }

    fn conditional(&mut self, node: &Node, scope: &Scope) -> Lowered<Expr> {
        let condition = self.expression(part(node, "condition")?, scope)?;
        let mut branch = |clause| match node.child(clause) {
            Some(clause) => self.expression(part(clause, "expression")?, scope),
            None => Ok(Expr::unit(node.span())),
        };
        Ok(ExprKind::choice(condition, branch("then_clause")?, branch("else_clause")?)
            .at(node.span()))
    }

    pub(super) fn literal(&self, node: &Node) -> Expr {
        let (text, span) = (node.text(), node.span());
        let kind = match node.kind() {
            "character" => {
                literals::character(text).map(|it| ExprKind::constant(Shape::of_char(it)))
            }
            "string" | "quoted_string" => literals::string(text)
                .map(|it| ExprKind::primitive(Primitive::String(it), Vec::new())),
            _ => return self.number(text, span),
        };
        kind.map_or_else(
            || Expr::unsupported("a literal with a bad escape", span),
            |it| it.at(span),
        )
    }

    pub(super) fn number(&self, text: &str, span: Span) -> Expr {
        let (number, shape) = match literals::integer(text) {
            Ok((number, 63)) => return ExprKind::Int(number).at(span),
            Ok(_) if !self.unit.has_state() => return Expr::unsupported("a boxed integer", span),
            Ok((number, bits)) => (number, if bits == 32 { Shape::INT32 } else { Shape::INT64 }),
            Err(what) => return Expr::unsupported(what, span),
        };
        ExprKind::Build(shape, vec![ExprKind::Int(number).at(span)]).at(span)
    }
}

/// Names an unsupported kind of expression or pattern.
pub(super) fn describe(kind: &str) -> String {
    let known = match kind {
        "set_expression" => "mutation",
        "while_expression" | "for_expression" => "a loop",
        "extension" | "quoted_extension" => "a ppx extension",
        "package_expression" | "package_pattern" => "a first-class module",
        "method_invocation" | "new_expression" | "object_expression" => "an object",
        "effect_pattern" => "an effect",
        "refutation_case" => "a case that the types rule out",
        "array_expression" | "array_pattern" => "an array",
        _ => return format!("this {}", kind.replace('_', " ")),
    };
    known.to_owned()
}
