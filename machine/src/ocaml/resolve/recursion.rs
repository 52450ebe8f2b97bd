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

/// One binding of a `let rec`.
struct Member<'n> {
    binding: &'n Node,
    name: &'n Node,
    syntax: Option<FunctionSyntax>,
}

impl Resolver<'_> {
    pub(super) fn recursive_bindings(
        &mut self,
        node: &Node,
        scope: &Scope,
        level: &mut Level,
        defined: &mut Defined,
    ) -> Lowered {
        let members = node.all("let_binding").map(|binding| {
            let name = plain_name(binding).filter(|_| binding.field("body").is_some())?;
            Some(Member { binding, name, syntax: FunctionSyntax::of(binding) })
        });
        match (members.collect::<Option<Vec<_>>>(), level) {
            (Some(members), Level::Top) => self.top_level_rec(node, &members, scope, defined)?,
            (Some(members), Level::Local(statements)) => {
                self.local_rec(node, &members, scope, statements, defined)?
            }
            (None, _) => self.unsupported_names(node, "a recursive pattern", defined),
        }
        Ok(())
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
        for Member { name, syntax, .. } in members {
            let value = match syntax {
                Some(syntax) => {
                    Value::Function(self.declare_named(node, name, syntax, true)?, None)
                }
                None => {
                    let value = Recursive::Global(self.unit.global(name.span()));
                    Value::Recursive { value, depth: self.enclosing.len() }
                }
            };
            inner.insert((Namespace::Value, self.symbol(name)), Item::Value(value));
            values.push(value);
        }
        for (Member { binding, name, syntax }, mut value) in members.iter().zip(values) {
            match (value, syntax) {
                (Value::Function(function, _), Some(syntax)) => {
                    self.define_named(function, syntax, &inner)?
                }
                (Value::Recursive { value: Recursive::Global(number), .. }, _) => {
                    let body = part(binding, "body")?;
                    let body = self.with_owner(name, |this| this.expression(body, &inner))?;
                    value = Value::Global { number, may_fail: body.may_fail() };
                    let global = Some((number, name.span()));
                    self.unit.definitions.push(Definition { global, value: body });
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
        let functions = || members.iter().filter_map(|it| Some((it.name, it.syntax.as_ref()?)));
        for (name, syntax) in functions() {
            let function = self.declare_named(node, name, syntax, false)?;
            let name = self.symbol(name);
            let variable = self.variable(Some(name));
            let item = Item::Value(Value::Function(function, Some(variable)));
            scope.insert((Namespace::Value, name), item.clone());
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
