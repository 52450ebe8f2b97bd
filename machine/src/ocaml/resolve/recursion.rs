//! `let rec`, of functions and of lazy values.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::bindings::{Defined, plain_name};
use super::functions::FunctionSyntax;
use super::scope::{Item, Namespace, Recursive, Scope, Value};
use super::{Level, Resolver, bare, part};
use crate::core::FunctionKind;
use crate::lower::Lowered;
use crate::ocaml::ir::*;
use crate::ocaml::tree::Node;
use crate::syntax::Symbol;

/// One binding of a `let rec`.
struct Member<'n> {
    binding: &'n Node,
    name: &'n Node,
    syntax: Option<FunctionSyntax>,
    /// The name of an enclosing `let rec` that stands for the same value.
    alias: Option<Symbol>,
}

impl Resolver<'_> {
    pub(super) fn recursive_bindings(
        &mut self,
        node: &Node,
        scope: &Scope,
        level: &mut Level,
        defined: &mut Defined,
    ) -> Lowered {
        if let Some((inner, members)) = self.flattened(node) {
            let mut inside = Vec::new();
            match level {
                Level::Top => self.top_level_rec(inner, &members, scope, &mut inside)?,
                Level::Local(statements) => {
                    self.local_rec(inner, &members, scope, statements, &mut inside)?
                }
            }
            let aliased =
                members.iter().zip(inside).filter_map(|(it, (_, item))| Some((it.alias?, item)));
            defined.extend(aliased);
            return Ok(());
        }
        match (self.members(node), level) {
            (Some(members), Level::Top) => self.top_level_rec(node, &members, scope, defined)?,
            (Some(members), Level::Local(statements)) => {
                self.local_rec(node, &members, scope, statements, defined)?
            }
            (None, _) => self.unsupported_names(node, "a recursive pattern", defined),
        }
        Ok(())
    }

    fn members<'n>(&self, node: &'n Node) -> Option<Vec<Member<'n>>> {
        let member = |binding| {
            let name = plain_name(binding).filter(|_| binding.field("body").is_some())?;
            Some(Member { binding, name, syntax: self.function_syntax(binding), alias: None })
        };
        node.all("let_binding").map(member).collect()
    }

    /// `let rec f = (let rec … and g x = … in g)` is the inner `let rec`, with `f` as a name for `g`.
    fn flattened<'n>(&mut self, node: &'n Node) -> Option<(&'n Node, Vec<Member<'n>>)> {
        let [Member { binding, name: outer, syntax: None, .. }] = self.members(node)?[..] else {
            return None;
        };
        let body = Some(bare(binding.field("body")?)).filter(|it| it.kind() == "let_expression")?;
        let inner = body.child("value_definition").filter(|it| it.has("rec") && !it.has("%"))?;
        let (mut members, result) = (self.members(inner)?, bare(body.field("body")?));
        let has_values = members.iter().any(|it| it.syntax.is_none());
        let is_hidden = members.iter().any(|it| it.name.text() == outer.text());
        let function =
            members.iter_mut().find(|it| it.syntax.is_some() && it.name.text() == result.text())?;
        function.alias = Some(self.symbol(outer));
        (has_values && !is_hidden && self.unit.has_state()).then_some((inner, members))
    }

    fn top_level_rec(
        &mut self,
        node: &Node,
        members: &[Member],
        scope: &Scope,
        defined: &mut Defined,
    ) -> Lowered {
        let mut inner = scope.clone();
        let mut values = Vec::new();
        for Member { name, syntax, alias, .. } in members {
            let value = match syntax {
                Some(syntax) => {
                    Value::Function(self.declare_named(node, name, syntax, true)?, None)
                }
                None => {
                    let value = Recursive::Global(self.unit.global(name.span()));
                    Value::Recursive { value, depth: self.enclosing.len() }
                }
            };
            for name in alias.iter().copied().chain([self.symbol(name)]) {
                inner.insert((Namespace::Value, name), Item::Value(value));
            }
            values.push(value);
        }
        for (Member { binding, name, syntax, .. }, mut value) in members.iter().zip(values) {
            match (value, syntax) {
                (Value::Function(function, _), Some(syntax)) => {
                    self.define_named(function, syntax, &inner)?;
                    self.mentions.clear();
                }
                (Value::Recursive { value: Recursive::Global(number), .. }, _) => {
                    let body = part(binding, "body")?;
                    let body = self.with_owner(name, |this| this.expression(body, &inner))?;
                    value = Value::Global { number, may_fail: body.may_fail() };
                    self.define(Some((number, name.span())), body);
                }
                _ => {}
            }
            defined.push((self.symbol(name), Item::Value(value)));
        }
        Ok(())
    }

    fn local_rec(
        &mut self,
        node: &Node,
        members: &[Member],
        scope: &Scope,
        statements: &mut Vec<Statement>,
        defined: &mut Defined,
    ) -> Lowered {
        if members.iter().all(|member| member.syntax.is_some()) {
            defined.extend(self.local_functions(node, members, &mut scope.clone(), statements)?);
            return Ok(());
        }
        let span = node.span();
        let values = match members {
            [Member { binding, name, .. }]
                if bare(part(binding, "body")?).kind() == "lazy_expression" =>
            {
                vec![self.lazy(bare(part(binding, "body")?), Some(name), scope)?]
            }
            _ => {
                let thunk = self
                    .thunk(FunctionKind::Free, span, |this| this.tie_knot(node, members, scope))?;
                let tied =
                    ExprKind::Operation(Operation::Force, vec![ExprKind::Lazy(thunk).at(span)]);
                let tied = self.temporary(tied.at(span), statements);
                (0..members.len()).map(|at| self.read(tied, span).field_at(at, span)).collect()
            }
        };
        for (member, value) in members.iter().zip(values) {
            let name = self.symbol(member.name);
            let variable = self.bind(name, value, &mut Level::Local(statements));
            defined.extend(variable.map(|it| (name, Item::Value(Value::Variable(it)))));
        }
        Ok(())
    }

    /// The body of a free thunk that gives the values of a `let rec` as a tuple. They reach each
    /// other through that thunk, so no cell has to be changed after it is made.
    fn tie_knot(&mut self, node: &Node, members: &[Member], scope: &Scope) -> Lowered<Expr> {
        let (span, mut scope, mut statements) = (node.span(), scope.clone(), Vec::new());
        let own = self.own_thunk(None, span, &mut statements);
        for (position, member) in members.iter().enumerate() {
            let (value, depth) = (Recursive::Field(own, position), self.enclosing.len());
            let item = Item::Value(Value::Recursive { value, depth });
            scope.insert((Namespace::Value, self.symbol(member.name)), item);
        }
        self.local_functions(node, members, &mut scope, &mut statements)?;
        let mut fields = Vec::new();
        for member in members {
            let value = match member.syntax {
                Some(_) => self.value(member.name, &scope)?,
                None => self.expression(part(member.binding, "body")?, &scope)?,
            };
            let value = self.temporary(value, &mut statements);
            fields.push(self.read(value, span));
        }
        Ok(self.tuple(fields, span).after(statements, span))
    }

    /// Binds the members that are functions. They share their captures, so one can call another
    /// without a closure.
    fn local_functions(
        &mut self,
        node: &Node,
        members: &[Member],
        scope: &mut Scope,
        statements: &mut Vec<Statement>,
    ) -> Lowered<Defined> {
        let (mut siblings, mut defined) = (Vec::new(), Vec::new());
        let functions = || members.iter().filter_map(|it| Some((it, it.syntax.as_ref()?)));
        for (&Member { name, alias, .. }, syntax) in functions() {
            let function = self.declare_named(node, name, syntax, false)?;
            let name = self.symbol(name);
            let variable = self.variable(Some(name));
            let item = Item::Value(Value::Function(function, Some(variable)));
            for name in alias.into_iter().chain([name]) {
                scope.insert((Namespace::Value, name), item.clone());
            }
            defined.push((name, item));
            siblings.push((variable, function));
        }
        let mut captures = BTreeSet::new();
        for ((_, syntax), &(_, function)) in functions().zip(&siblings) {
            self.define_named(function, syntax, scope)?;
            captures.extend(self.unit.function(function).captures.iter().copied());
        }
        for (variable, _) in &siblings {
            captures.remove(variable);
        }
        self.visit(siblings.len() * (siblings.len() + captures.len()) / 8, node.span())?;
        let siblings: Rc<[_]> = siblings.into();
        for (_, function) in siblings.iter() {
            let function = &mut self.unit.functions[function.0];
            function.captures = captures.iter().copied().collect();
            function.siblings = siblings.clone();
        }
        statements.push(Statement::Functions(siblings));
        Ok(defined)
    }
}
