//! Functions and thunks. Directly nested `fun`s and `function`s are one function.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::scope::Scope;
use super::{Enclosing, Resolver, bare, part};
use crate::core::{FunctionKind, Shape};
use crate::lower::Lowered;
use crate::ocaml::ir::*;
use crate::ocaml::tree::Node;
use crate::source::Span;

/// A function as it is written.
pub(super) struct FunctionSyntax {
    /// Each is a `parameter`, or the `match_case` of a `function` that has only that one.
    parameters: Vec<Node>,
    body: Node,
    /// Whether the body is another function, which is kept apart because a parameter acts first.
    /// Only that one costs, so together they cost what one function does.
    is_staged: bool,
    /// Whether `[@@tail_mod_cons]` follows it.
    pub is_tail_mod_cons: bool,
}

impl FunctionSyntax {
    /// The function that a `let` binding or an expression is, if it is one. `acts` says whether it
    /// matters when a parameter is matched.
    pub fn of(node: &Node, acts: impl Fn(&Node) -> bool) -> Option<FunctionSyntax> {
        let (mut parameters, mut body, mut is_staged, mut passive) = (Vec::new(), node, false, 0);
        loop {
            body = bare(body);
            if body.kind() == "fun_expression" && parameters[passive..].iter().any(&acts) {
                is_staged = true;
                break;
            }
            passive = parameters.len();
            let only_case = match body.all("match_case").collect::<Vec<_>>()[..] {
                [case] if !case.has("guard") && case.field("body").is_some_and(is_function) => {
                    Some(case)
                }
                _ => None,
            };
            match (body.kind(), only_case) {
                _ if body.has("%") => break,
                ("let_binding" | "fun_expression", _) => {
                    parameters.extend(body.all("parameter").cloned());
                    body = body.field("body")?;
                }
                ("function_expression", Some(case)) => {
                    parameters.push(case.clone());
                    body = case.field("body")?;
                }
                _ => break,
            }
        }
        let is_tail_mod_cons =
            node.all("item_attribute").any(|it| it.text().ends_with("tail_mod_cons]"));
        let syntax = FunctionSyntax { parameters, body: body.clone(), is_staged, is_tail_mod_cons };
        (!syntax.parameters.is_empty() || syntax.has_cases()).then_some(syntax)
    }

    /// Whether the body is a `function`, which takes one more parameter.
    fn has_cases(&self) -> bool {
        self.body.kind() == "function_expression" && !self.body.has("%")
    }
}

fn is_function(node: &Node) -> bool {
    matches!(bare(node).kind(), "fun_expression" | "function_expression")
}

impl Resolver<'_> {
    pub(super) fn function_syntax(&self, node: &Node) -> Option<FunctionSyntax> {
        FunctionSyntax::of(node, |parameter| self.unit.has_state() && self.acts(parameter))
    }

    /// Whether a parameter has a default to compute, or a pattern that forces, reads or may fail.
    fn acts(&self, parameter: &Node) -> bool {
        let computes = |it: &Node| it.kind().ends_with("_expression") && !is_function(it);
        let acts = |part: &Node| match part.kind() {
            "lazy_pattern" | "array_pattern" | "list_pattern" | "cons_pattern" | "empty_list" => {
                true
            }
            "number" | "signed_number" | "character" | "string" | "boolean" => true,
            "constructor_name" => self.unit.has_rivals(part.text()),
            "field_name" => {
                self.unit.records_with(part.text()).any(|it| self.unit.is_mutable(it.0))
            }
            _ => false,
        };
        parameter.field("default").map(bare).is_some_and(computes)
            || parameter.field("pattern").is_some_and(|it| it.descendants().any(acts))
    }

    /// The label of a `parameter` or a `labeled_argument`.
    pub(super) fn label(&mut self, node: &Node) -> Label {
        let mut pattern = node.field("pattern");
        while let Some(inner) = pattern.and_then(|it| it.field("pattern")) {
            pattern = Some(inner);
        }
        match (node.children().first().map(Node::kind), node.child("label_name").or(pattern)) {
            (Some("~"), Some(name)) => Label::Named(self.symbol(name)),
            (Some("?"), Some(name)) => Label::Optional(self.symbol(name)),
            _ => Label::Positional,
        }
    }

    pub(super) fn declare_function(
        &mut self,
        syntax: &FunctionSyntax,
        name: String,
        kind: FunctionKind,
        span: Span,
    ) -> FunctionIndex {
        let mut labels: Vec<_> = syntax.parameters.iter().map(|it| self.label(it)).collect();
        labels.extend(syntax.has_cases().then_some(Label::Positional));
        self.unit.declare_function(
            name,
            if syntax.is_staged { FunctionKind::Free } else { kind },
            span,
            labels,
        )
    }

    /// Resolves a function that has a name, which then names the lambdas and thunks in it.
    pub(super) fn define_named(
        &mut self,
        function: FunctionIndex,
        syntax: &FunctionSyntax,
        scope: &Scope,
    ) -> Lowered {
        let outer = std::mem::replace(&mut self.owner, self.unit.function(function).name.clone());
        self.define_function(function, syntax, scope)?;
        self.owner = outer;
        Ok(())
    }

    fn define_function(
        &mut self,
        function: FunctionIndex,
        syntax: &FunctionSyntax,
        scope: &Scope,
    ) -> Lowered {
        self.in_function(function, |this| {
            let (mut scope, mut statements, mut variables) = (scope.clone(), vec![], vec![]);
            for parameter in &syntax.parameters {
                variables.push(this.parameter(parameter, &mut scope, &mut statements)?);
            }
            let span = syntax.body.span();
            let body = if syntax.has_cases() {
                let subject = this.variable(None);
                variables.push(subject);
                let arms = this.arms(&syntax.body, &scope)?;
                ExprKind::Match(vec![this.read(subject, span)], arms).at(span)
            } else {
                this.expression(&syntax.body, &scope)?
            };
            Ok((variables, body.after(statements, span)))
        })
    }

    /// Resolves the parameters and the body of a function, and notes what they capture.
    pub(super) fn in_function(
        &mut self,
        function: FunctionIndex,
        inner: impl FnOnce(&mut Self) -> Lowered<(Vec<Variable>, Expr)>,
    ) -> Lowered {
        self.visit(8, self.unit.function(function).span)?;
        if self.enclosing.is_empty() {
            self.mentions.push(Mention::Function(function));
        }
        self.enclosing.push(Enclosing { function, captures: BTreeSet::new() });
        let (parameters, body) = inner(self)?;
        let captures = self.enclosing.pop().into_iter().flat_map(|it| it.captures);
        let function = &mut self.unit.functions[function.0];
        (function.parameters, function.captures) = (parameters, captures.collect());
        function.body = Some(Rc::new(body));
        Ok(())
    }

    /// Gives the parameter's variable, and adds the statements that default and match it.
    fn parameter(
        &mut self,
        node: &Node,
        scope: &mut Scope,
        statements: &mut Vec<Statement>,
    ) -> Lowered<Variable> {
        let default = node.field("default").map(|it| self.expression(it, scope)).transpose()?;
        let pattern = self.binding_pattern(part(node, "pattern")?, scope)?;
        if let (PatternKind::Bind(variable, None), None) = (&pattern.kind, &default) {
            return Ok(*variable);
        }
        let (variable, span) = (self.variable(None), node.span());
        let mut value = self.read(variable, span);
        if let Some(default) = default {
            let given = self.variable(None);
            let some = vec![PatternKind::Bind(given, None).at(span)];
            let arm =
                |pattern: PatternKind, body| Arm { pattern: pattern.at(span), guard: None, body };
            let present = arm(PatternKind::Shape(Shape::SOME, some), self.read(given, span));
            value = ExprKind::Match(vec![value], vec![present, arm(PatternKind::Any, default)])
                .at(span);
        }
        statements.push(Statement::Destructure(pattern, value));
        Ok(variable)
    }

    pub(super) fn anonymous_name(&self, keyword: &str) -> String {
        match self.owner.as_str() {
            "" => format!("<{keyword}>"),
            owner => format!("<{keyword} in {owner}>"),
        }
    }

    pub(super) fn lambda(
        &mut self,
        syntax: &FunctionSyntax,
        span: Span,
        scope: &Scope,
    ) -> Lowered<Expr> {
        let name = self.anonymous_name("fun");
        let function = self.declare_function(syntax, name, FunctionKind::Lambda, span);
        self.define_function(function, syntax, scope)?;
        Ok(ExprKind::Closure(function).at(span))
    }

    /// `lazy body`, in which `own_name` stands for the thunk itself.
    pub(super) fn lazy(
        &mut self,
        node: &Node,
        own_name: Option<&Node>,
        scope: &Scope,
    ) -> Lowered<Expr> {
        let body = part(node, "expression")?;
        let function = self.thunk(FunctionKind::Thunk, bare(body).span(), |this| {
            let (mut scope, mut statements) = (scope.clone(), Vec::new());
            if let Some(name) = own_name {
                let name = this.symbol(name);
                let own = this.own_thunk(Some(name), node.span(), &mut statements);
                scope.bind(name, own);
            }
            Ok(this.expression(body, &scope)?.after(statements, body.span()))
        })?;
        Ok(ExprKind::Lazy(function).at(node.span()))
    }

    pub(super) fn own_thunk(
        &mut self,
        name: Option<crate::syntax::Symbol>,
        span: Span,
        statements: &mut Vec<Statement>,
    ) -> Variable {
        let own = self.variable(name);
        let value = ExprKind::primitive(crate::core::Primitive::OwnThunk, Vec::new());
        statements.push(Statement::Let(own, value.at(span)));
        own
    }

    /// The function of a thunk, whose parameters are what its body captures.
    pub(super) fn thunk(
        &mut self,
        kind: FunctionKind,
        span: Span,
        body: impl FnOnce(&mut Self) -> Lowered<Expr>,
    ) -> Lowered<FunctionIndex> {
        let index = self.unit.declare_function(self.anonymous_name("lazy"), kind, span, Vec::new());
        if kind == FunctionKind::Free {
            self.knots.insert(index);
        }
        self.in_function(index, |this| Ok((Vec::new(), body(this)?)))?;
        let function = &mut self.unit.functions[index.0];
        function.parameters = std::mem::take(&mut function.captures);
        function.labels = vec![Label::Positional; function.parameters.len()];
        Ok(index)
    }
}
