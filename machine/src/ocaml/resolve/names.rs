//! Looks up paths such as `List.map` and `M.N.Empty`.

use std::rc::Rc;

use super::scope::{Item, Module, Namespace, Recursive, Scope, Value};
use super::{Resolver, last_part, spelling};
use crate::lower::Lowered;
use crate::ocaml::ir::{Expr, ExprKind, Operation};
use crate::ocaml::library::Search;
use crate::ocaml::tree::Node;
use crate::source::Span;
use crate::syntax::{Symbol, did_you_mean};

/// A name, or one part of a module's path.
#[derive(Clone, Copy)]
pub(super) struct Name {
    pub symbol: Symbol,
    pub span: Span,
}

impl Resolver<'_> {
    /// The modules before the last dot of a path, and the name after it.
    pub(super) fn split_path(&mut self, path: &Node) -> Lowered<(Vec<Name>, Name)> {
        let is_path = |node: &&Node| node.kind().ends_with("_path");
        let Some(path) = Some(path).filter(is_path) else {
            return Ok((Vec::new(), self.name(path)));
        };
        let outer = |node: &&'_ Node| node.named().next().filter(is_path).cloned();
        let (mut modules, mut next) = (Vec::new(), outer(&path));
        while let Some(module) = next {
            modules.push(self.name(last_part(&module)?));
            next = outer(&&module);
        }
        modules.reverse();
        Ok((modules, self.name(last_part(path)?)))
    }

    pub(super) fn name(&mut self, node: &Node) -> Name {
        Name { symbol: self.unit.symbol(&spelling(node)), span: node.span() }
    }

    pub(super) fn lookup(&mut self, space: Namespace, path: &Node, scope: &Scope) -> Lowered<Item> {
        let (modules, name) = self.split_path(path)?;
        let name = Name { span: path.span(), ..name };
        self.lookup_in(space, &modules, name, scope)
    }

    /// What a name stands for. One that is unknown is unsupported.
    pub(super) fn lookup_in(
        &mut self,
        space: Namespace,
        modules: &[Name],
        name: Name,
        scope: &Scope,
    ) -> Lowered<Item> {
        let mut module = None;
        for (depth, &part) in modules.iter().enumerate() {
            let inner =
                self.member(module.as_ref(), &modules[..depth], Namespace::Module, part, scope)?;
            module = Some(inner.into_module());
        }
        let item = self.member(module.as_ref(), modules, space, name, scope)?;
        let item = self.reach(item, name.span)?;
        self.mention(&item);
        Ok(item)
    }

    /// Reads the built-in module that an item is in, if it has not been read.
    pub(super) fn reach(&mut self, item: Item, span: Span) -> Lowered<Item> {
        let Item::Elsewhere(module, name) = item else { return Ok(item) };
        let name = self.unit.spelling(name).to_owned();
        self.built_in_value(module, &name, span)
    }

    pub(super) fn built_in_value(&mut self, module: &str, name: &str, span: Span) -> Lowered<Item> {
        let [module, name] = [module, name].map(|it| Name { symbol: self.unit.symbol(it), span });
        let found = self.file_module(module, Search::BuiltIn)?;
        self.member(Some(&found), &[module], Namespace::Value, name, &Scope::default())
    }

    /// A name in a module, whose `path` is for messages, or else in the scope.
    fn member(
        &mut self,
        module: Option<&Module>,
        path: &[Name],
        space: Namespace,
        name: Name,
        scope: &Scope,
    ) -> Lowered<Item> {
        let key = (space, name.symbol);
        let (found, search, unknown) = match module {
            None => {
                (scope.get(key), Some(Search::Beside(name.span.file)), scope.unknown_open.as_ref())
            }
            Some(Module::Structure(it)) => {
                if let Some(item) = it.package.as_ref().and_then(|it| self.package_member(it, key))
                {
                    return Ok(item);
                }
                let search = it.is_stdlib.then_some(Search::Standard);
                (it.items.get(&key), search, it.unknown_include.as_ref())
            }
            Some(Module::Unknown(why)) => return Ok(Item::Unsupported(why.clone(), name.span)),
            Some(Module::Functor(_) | Module::FunctorType(_) | Module::Transparent) => {
                (None, None, None)
            }
        };
        if let Some(item) = found {
            return Ok(match item {
                // Where the built-in library declares it is of no use to the reader.
                Item::Unsupported(what, place) if self.is_built_in(*place) => {
                    Item::Unsupported(what.clone(), name.span)
                }
                item => item.clone(),
            });
        } else if let (Namespace::Module, Some(search)) = (space, search) {
            return self.file_module(name, search).map(Item::Module);
        }
        let parts = path.iter().chain([&name]).map(|part| self.unit.spelling(part.symbol));
        let whole = parts.collect::<Vec<_>>().join(".");
        let what = match unknown {
            Some(why) => format!("the unknown name `{whole}`, which may come from {why}"),
            None => format!("the unknown name `{whole}`"),
        };
        Ok(Item::Unsupported(Rc::from(what), name.span))
    }

    /// A name in scope that is spelt almost like this one.
    pub(super) fn similar_value(&self, name: &str, scope: &Scope) -> Option<String> {
        did_you_mean(name, scope.names(Namespace::Value).map(|it| self.unit.spelling(it)))
    }

    /// The expression for a use of a value.
    pub(super) fn use_item(&mut self, item: Item, span: Span) -> Lowered<Expr> {
        let value = match self.reach(item, span)? {
            Item::Value(value) => value,
            Item::Unsupported(what, place) => {
                return Ok(ExprKind::Unsupported(what, place).at(span));
            }
            _ => return Ok(Expr::unsupported("a name that is no value", span)),
        };
        let kind = match value {
            Value::Int(number) => ExprKind::Int(number),
            Value::Constant(shape) => ExprKind::constant(shape),
            Value::Variable(variable) | Value::Function(_, Some(variable)) => {
                return Ok(self.read(variable, span));
            }
            Value::Global { number, may_fail } => ExprKind::Global { number, may_fail },
            Value::Function(function, None) => ExprKind::Closure(function),
            Value::Member(holder, label) => {
                ExprKind::Operation(Operation::Member(label), vec![self.read_holder(holder, span)])
            }
            Value::External(external, _) if external.arity() == 0 => {
                return Ok(self.apply_external(external, Vec::new(), span));
            }
            Value::External(external, declared) => {
                self.note_external(external, span);
                ExprKind::Closure(self.wrapper(external, declared)?)
            }
            Value::Main(function) => ExprKind::Call(function, None, Vec::new()),
            Value::Recursive { depth, .. }
                if self
                    .enclosing
                    .iter()
                    .skip(depth)
                    .all(|it| self.knots.contains(&it.function)) =>
            {
                return Ok(Expr::unsupported("a cyclic value that is not lazy", span));
            }
            Value::Recursive { value: Recursive::Global(number), .. } => {
                ExprKind::Global { number, may_fail: true }
            }
            Value::Recursive { value: Recursive::Field(thunk, position), .. } => {
                let values = ExprKind::Operation(Operation::Force, vec![self.read(thunk, span)]);
                return Ok(values.at(span).field_at(position, span));
            }
        };
        Ok(kind.at(span))
    }
}
