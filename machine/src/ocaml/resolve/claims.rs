//! Claims in `[@@@amort {| … |}]`. Their text has amort's syntax, and their names are OCaml's.

use super::applications::{ByPosition, Callee, positional};
use super::names::Name;
use super::scope::{Item, Namespace, Scope, Value};
use super::{Level, Resolver};
use crate::core::{FunctionId, FunctionKind};
use crate::lower::{Claim, ClaimScope, Lowered, lower_claim};
use crate::ocaml::ir::*;
use crate::ocaml::literals;
use crate::ocaml::tree::Node;
use crate::source::{Diagnostic, Span};
use crate::syntax::{Symbols, count, tree};

/// The resolver at one attribute.
struct Attribute<'r, 'a> {
    resolver: &'r mut Resolver<'a>,
    scope: &'r Scope,
}

impl<'t> ClaimScope<'t> for Attribute<'_, '_> {
    fn symbols(&self) -> &Symbols {
        &self.resolver.unit.reader.symbols
    }

    fn start(&mut self, body: &'t tree::Expr) -> Lowered<FunctionId> {
        self.resolver
            .entry("start", body.span, &[], true, self.scope, |it, scope| it.clause(body, scope))
    }

    fn operation(&mut self, operation: &'t tree::Operation) -> Lowered<FunctionId> {
        self.resolver.operation(operation.name, operation.parameters.len(), self.scope)
    }

    fn clause(
        &mut self,
        name: &str,
        parameters: &[Option<tree::Name>],
        body: &tree::Expr,
    ) -> Lowered<FunctionId> {
        let parameters: Vec<_> = parameters.iter().map(|it| it.map(|name| name.symbol)).collect();
        self.resolver.entry(name, body.span, &parameters, false, self.scope, |it, scope| {
            it.clause(body, scope)
        })
    }

    fn zero(&mut self, parameters: usize, span: Span) -> Lowered<FunctionId> {
        let zero = |_: &mut Resolver, _: &Scope| Ok(ExprKind::Int(0).at(span));
        self.resolver.entry("costs", span, &vec![None; parameters], false, self.scope, zero)
    }
}

impl Resolver<'_> {
    pub(super) fn attribute(&mut self, node: &Node, scope: &Scope, level: &Level) {
        let is_ours = node.child("attribute_id").is_some_and(|it| it.text() == "amort");
        if !is_ours || node.span().file.index() != 0 {
            return;
        }
        if self.expansion_depth == 0 && matches!(level, Level::Top) {
            self.attributes.push((node.clone(), scope.clone()));
        } else {
            let warning = Diagnostic::new("claims inside a functor or an expression are ignored");
            self.warn(
                warning
                    .at(node.span(), "")
                    .help("state them at the top level, about one application"),
            );
        }
    }

    pub(in crate::ocaml) fn claims(&mut self) -> Lowered<Vec<Claim>> {
        let mut claims: Vec<Claim> = Vec::new();
        for (attribute, scope) in std::mem::take(&mut self.attributes) {
            let string =
                attribute.descendants().find(|it| matches!(it.kind(), "string" | "quoted_string"));
            let Some((string, inside)) =
                string.and_then(|it| Some((it.span(), literals::contents(it.text())?)))
            else {
                let error =
                    Diagnostic::new("this attribute holds no claims").at(attribute.span(), "");
                return Err(error.help("write them in a string: `[@@@amort {| claim c { … } |}]`"));
            };
            let (start, end) =
                (string.start + inside.start as u32, string.start + inside.end as u32);
            let text = &self.library.sources.file(string.file).text;
            for written in self.unit.reader.claims(text, Span { start, end, ..string })? {
                let mut claim =
                    lower_claim(&mut Attribute { resolver: self, scope: &scope }, &written)?;
                self.add_text(&mut claim, &written, &scope)?;
                if let Some(first) = claims.iter().find(|it| it.name == claim.name) {
                    let error = Diagnostic::new(format!("two claims are called `{}`", claim.name));
                    return Err(error.at(claim.span, "").also(first.span, "the first is here"));
                }
                claims.push(claim);
            }
        }
        Ok(claims)
    }

    /// The modules of a name such as `Q.push`, and its last part.
    pub(super) fn split_dotted(&mut self, name: tree::Name) -> (Vec<Name>, Name) {
        let whole = self.unit.spelling(name.symbol).to_owned();
        let part = |part| Name { symbol: self.unit.symbol(part), span: name.span };
        let mut parts: Vec<_> = whole.split('.').map(part).collect();
        let last = parts.pop().unwrap_or(Name { symbol: name.symbol, span: name.span });
        (parts, last)
    }

    /// A value that a claim names. An unknown name is an error at once, and not only when a run
    /// reaches it.
    pub(super) fn clause_value(&mut self, name: tree::Name, scope: &Scope) -> Lowered<Item> {
        let (modules, last) = self.split_dotted(name);
        match self.lookup_in(Namespace::Value, &modules, last, scope)? {
            Item::Unsupported(what, place) => {
                let spelling = self.unit.spelling(name.symbol);
                let error = match spelling.strip_prefix('#') {
                    Some(version) => Diagnostic::new(format!(
                        "`{version}` is no version here, so it has no size"
                    )),
                    None => Diagnostic::new(what.to_string()).kind("unsupported"),
                };
                let error = error.at(name.span, "").help_if(self.similar_value(spelling, scope));
                Err(if place == name.span {
                    error
                } else {
                    error.also(place, "it is defined here")
                })
            }
            item => Ok(item),
        }
    }

    /// The function that applies an operation to its arguments in order, or to `()` if it has none.
    fn operation(
        &mut self,
        name: tree::Name,
        arguments: usize,
        scope: &Scope,
    ) -> Lowered<FunctionId> {
        let item = self.clause_value(name, scope)?;
        let spelling = self.unit.spelling(name.symbol).to_owned();
        if let Item::Value(Value::Function(index, None)) = item {
            let function = self.unit.function(index);
            let takes =
                function.labels.iter().filter(|it| !matches!(it, Label::Optional(_))).count();
            if takes > arguments.max(1) {
                let title = format!(
                    "`{spelling}` takes {}, and the claim gives it {arguments}",
                    count(takes, "argument")
                );
                return Err(Diagnostic::new(title)
                    .at(name.span, "")
                    .also(function.span, "it is defined here"));
            } else if !function.has_labels() && takes == arguments {
                return self.unit.function_id(index);
            }
        }
        let labels = vec![Label::Positional; arguments];
        let wrapper = self.unit.declare_function(spelling, FunctionKind::Free, name.span, labels);
        self.in_function(wrapper, |this| {
            let parameters: Vec<_> = (0..arguments).map(|_| this.variable(None)).collect();
            let operands = parameters.iter().map(|&it| this.read(it, name.span)).collect();
            Ok((
                parameters,
                this.apply_in_order(Callee::Named(item, name.span), operands, name.span)?,
            ))
        })?;
        self.unit.function_id(wrapper)
    }

    pub(super) fn apply_in_order(
        &mut self,
        callee: Callee,
        mut operands: Vec<Expr>,
        span: Span,
    ) -> Lowered<Expr> {
        if operands.is_empty() {
            operands.push(Expr::unit(span));
        }
        self.apply(callee, positional(operands), ByPosition::Always, span)
    }
}
