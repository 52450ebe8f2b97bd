//! Modules that exist while the program runs: first-class ones, and recursive ones before their
//! definitions end. Such a *package* is a node with a field for each value, labelled by its path.

use std::rc::Rc;

use super::scope::{
    Holder, Item, Key, Module, Namespace, OpenStructure, Package, Scope, Structure, Value,
};
use super::{Level, Resolver, part};
use crate::lower::Lowered;
use crate::ocaml::ir::*;
use crate::ocaml::tree::Node;
use crate::source::Span;
use crate::syntax::with_stack;

impl Module {
    fn of_package(holder: Holder, path: &str) -> Module {
        let mut structure = Structure::default();
        structure.package = Some(Package { holder, path: path.into() });
        Module::Structure(Rc::new(structure))
    }
}

impl Resolver<'_> {
    /// `(module M : S)`.
    pub(super) fn package_expression(&mut self, node: &Node, scope: &Scope) -> Lowered<Expr> {
        let mut statements = Vec::new();
        let module =
            self.module(part(node, "module")?, scope, &mut Level::Local(&mut statements))?;
        let module = self.constrain(module, node.field("module_type"), scope)?;
        Ok(self.pack(&module, node.span())?.after(statements, node.span()))
    }

    /// `(val e : S)`.
    pub(super) fn packed_module(
        &mut self,
        node: &Node,
        scope: &Scope,
        level: &mut Level,
    ) -> Lowered<Module> {
        let value = self.expression(part(node, "value")?, scope)?;
        let holder = match level {
            Level::Local(statements) => Holder::Variable(self.temporary(value, statements)),
            Level::Top => {
                let name = Span { end: node.span().start, ..node.span() };
                let number = self.unit.global(name);
                self.define(Some((number, name)), value);
                Holder::Global(number)
            }
        };
        self.unpack(holder, node.field("coercion").or(node.field("module_type")), scope)
    }

    pub(super) fn unpack(
        &mut self,
        holder: Holder,
        module_type: Option<&Node>,
        scope: &Scope,
    ) -> Lowered<Module> {
        self.constrain(Module::of_package(holder, ""), module_type, scope)
    }

    /// `module rec`. Until its own body has run, each is the package that it will be.
    pub(super) fn recursive_modules(
        &mut self,
        item: &Node,
        into: &mut OpenStructure,
        level: &mut Level,
    ) -> Lowered {
        let mut members = Vec::new();
        for binding in item.all("module_binding") {
            let Some(name) = binding.child("module_name") else { continue };
            let place = Span { end: name.span().start, ..name.span() };
            let holder = match level {
                Level::Top => {
                    let (number, what) =
                        (self.unit.global(place), "a recursive module that is not yet defined");
                    self.define(Some((number, place)), Expr::unsupported(what, name.span()));
                    Holder::Global(number)
                }
                Level::Local(statements) => {
                    let reference = self.reference(Expr::unit(place), place);
                    Holder::Reference(self.temporary(reference, statements))
                }
            };
            let name = self.symbol(name);
            into.define(Namespace::Module, name, Item::Module(Module::of_package(holder, "")));
            members.push((binding, name, holder, place));
        }
        for &(binding, name, holder, _) in &members {
            let module = self.unpack(holder, binding.field("module_type"), &into.scope)?;
            into.define(Namespace::Module, name, Item::Module(module));
        }
        for (binding, name, holder, place) in members {
            let module = self.module(part(binding, "body")?, &into.scope, level)?;
            let module = self.constrain(module, binding.field("module_type"), &into.scope)?;
            let package = self.pack(&module, place)?;
            match holder {
                Holder::Global(number) => self.define(Some((number, place)), package),
                Holder::Variable(reference) | Holder::Reference(reference) => {
                    let (field, reference) =
                        (self.unit.symbol("contents"), self.read(reference, place));
                    let operands = vec![reference, package];
                    self.discard(
                        ExprKind::Operation(Operation::SetField(field), operands).at(place),
                        level,
                    );
                }
            }
            into.define(Namespace::Module, name, Item::Module(module));
        }
        Ok(())
    }

    fn pack(&mut self, module: &Module, span: Span) -> Lowered<Expr> {
        let structure = match module {
            Module::Structure(structure) => structure,
            Module::Unknown(why) => return Ok(Expr::unsupported(why.clone(), span)),
            _ => return Ok(Expr::unsupported("a functor as a first-class module", span)),
        };
        if let Some(Package { holder, .. }) =
            structure.package.as_ref().filter(|it| it.path.is_empty())
        {
            return Ok(self.read_holder(*holder, span));
        }
        let mut fields = Vec::new();
        self.collect_values(structure, "", span, &mut fields)?;
        fields.sort_by(|a, b| a.0.cmp(&b.0));
        let (labels, items): (_, Vec<_>) = fields.into_iter().unzip();
        let mut values = Vec::new();
        for item in items {
            let item = self.reach(item, span)?;
            self.mention(&item);
            values.push(self.use_item(item, span)?);
            // A value whose definition was skipped raises only where it is used.
            if let Some(Expr { kind: ExprKind::Global { may_fail, .. }, .. }) = values.last_mut() {
                *may_fail = false;
            }
        }
        Ok(ExprKind::Build(self.unit.package(labels), values).at(span))
    }

    fn collect_values(
        &mut self,
        structure: &Structure,
        path: &str,
        span: Span,
        into: &mut Vec<(String, Item)>,
    ) -> Lowered {
        self.visit(structure.items.len() * (1 + path.len() / 16), span)?;
        for (&(space, name), item) in &structure.items {
            let path = format!("{path}.{}", self.unit.spelling(name));
            match (space, item) {
                (Namespace::Value, Item::Value(_) | Item::Elsewhere(..)) => {
                    into.push((path, item.clone()))
                }
                (Namespace::Module, Item::Module(Module::Structure(inner))) => {
                    with_stack(|| self.collect_values(inner, &path, span, into))?;
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// What a package has under a name, if it has that name at all.
    pub(super) fn package_member(&mut self, package: &Package, (space, name): Key) -> Option<Item> {
        let (name, path) = (self.unit.spelling(name), &package.path);
        let path = format!("{path}.{name}");
        match space {
            Namespace::Value => {
                Some(Item::Value(Value::Member(package.holder, self.unit.symbol(&path))))
            }
            Namespace::Module => Some(Item::Module(Module::of_package(package.holder, &path))),
            Namespace::Constructor => self.unit.variants_named(name).next_back().map(Item::Shape),
            _ => None,
        }
    }

    /// A package whose type is not written, to be opened. It may have whatever a module type lists.
    pub(super) fn with_possible_members(
        &mut self,
        package: &Package,
        span: Span,
    ) -> Lowered<Structure> {
        self.visit(self.listed_names.len(), span)?;
        let mut structure = Structure::default();
        for key in self.listed_names.clone() {
            structure.items.extend(self.package_member(package, key).map(|item| (key, item)));
            structure.may_be_hidden.insert(key);
        }
        Ok(structure)
    }

    pub(super) fn read_holder(&mut self, holder: Holder, span: Span) -> Expr {
        match holder {
            Holder::Variable(variable) => self.read(variable, span),
            Holder::Reference(variable) => self.read(variable, span).field_at(0, span),
            Holder::Global(number) => ExprKind::Global { number, may_fail: true }.at(span),
        }
    }
}
