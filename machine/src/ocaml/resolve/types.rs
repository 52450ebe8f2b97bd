//! Declarations of types and exceptions.

use std::rc::Rc;

use super::scope::{Item, Namespace, OpenStructure, Scope};
use super::{Level, Resolver, part, unreadable};
use crate::core::Shape;
use crate::lower::Lowered;
use crate::ocaml::ir::{Constructor, Expr, ExprKind};
use crate::ocaml::shapes::Payload;
use crate::ocaml::tree::Node;
use crate::syntax::{Symbol, with_stack};

impl Resolver<'_> {
    pub(super) fn type_definition(
        &mut self,
        item: &Node,
        into: &mut OpenStructure,
        level: &mut Level,
    ) -> Lowered {
        self.derived_values(item, into)?;
        for binding in item.all("type_binding") {
            let Some(body) = binding.field("body") else { continue };
            self.visit(body.children().len(), body.span())?;
            match body.kind() {
                // The constructors of an extensible type behave as exceptions do.
                "variant_declaration" if binding.has("+=") => {
                    for declaration in body.all("constructor_declaration") {
                        self.exception_declaration(declaration, into, level)?;
                    }
                }
                "variant_declaration" | "record_declaration" => self.data_type(binding, into)?,
                _ => {
                    let name = self.symbol(part(binding, "name")?);
                    if let Some(tags) = self.tags(body, &into.scope)? {
                        into.define(Namespace::Type, name, Item::Tags(Rc::from(tags)));
                    }
                }
            }
        }
        Ok(())
    }

    /// Declares the constructors or the fields of a type, if it has any.
    pub(super) fn data_type(&mut self, binding: &Node, into: &mut OpenStructure) -> Lowered {
        let shapes = match binding.field("body") {
            Some(body) if body.kind() == "variant_declaration" => {
                self.variant_declaration(body, into)
            }
            Some(body) if body.kind() == "record_declaration" => {
                let labels = labels(body);
                let shape = self.unit.record(labels.clone());
                self.note_mutable_fields(body, shape);
                for label in &labels {
                    into.define(Namespace::Field, self.unit.symbol(label), Item::Shape(shape));
                }
                vec![shape]
            }
            _ => Vec::new(),
        };
        if binding.all("item_attribute").any(|it| it.text().ends_with("unboxed]")) {
            self.unit.make_irregular(shapes);
        }
        Ok(())
    }

    fn note_mutable_fields(&mut self, declaration: &Node, shape: Shape) {
        let record = declaration.child("record_declaration").unwrap_or(declaration);
        if record.all("field_declaration").any(|field| field.has("mutable")) {
            self.unit.make_mutable(shape);
        }
    }

    fn variant_declaration(&mut self, body: &Node, into: &mut OpenStructure) -> Vec<Shape> {
        // `[]`, `::`, `()`, `true` and `false` keep their built-in shapes.
        let name =
            |it: &'_ Node| it.child("constructor_name").map(|it| super::spelling(it).into_owned());
        let (ordinary, special): (Vec<_>, Vec<_>) = body
            .all("constructor_declaration")
            .partition(|it| name(it).is_some_and(|it| it != "::"));
        let constructors = ordinary.iter().filter_map(|it| Some((name(it)?, payload(it))));
        let shapes = self.unit.declare_variants(constructors.collect());
        for (declaration, &shape) in ordinary.iter().zip(&shapes) {
            self.note_mutable_fields(declaration, shape);
            let name = self.unit.symbol(&name(declaration).unwrap_or_default());
            into.define(Namespace::Constructor, name, Item::Shape(shape));
        }
        self.unit.shapes.has_own_cons |=
            self.unit.has_state() && special.iter().any(|it| name(it).is_some());
        if !special.is_empty() && !shapes.is_empty() {
            let built_in = [Shape::NIL, Shape::CONS, Shape::OWN_CONS];
            self.unit.make_irregular(shapes.iter().copied().chain(built_in));
        }
        shapes
    }

    pub(super) fn exception_declaration(
        &mut self,
        declaration: &Node,
        into: &mut OpenStructure,
        level: &mut Level,
    ) -> Lowered {
        let name = declaration.named().next().ok_or_else(|| unreadable(declaration))?;
        let item = match declaration.child("constructor_path") {
            Some(other) => self.lookup(Namespace::Exception, other, &into.scope)?,
            None => {
                let exception = self.new_exception(name, payload(declaration), level);
                self.note_mutable_fields(declaration, exception.shape);
                Item::Exception(exception)
            }
        };
        let name = self.symbol(name);
        into.define(Namespace::Constructor, name, item.clone());
        into.define(Namespace::Exception, name, item);
        Ok(())
    }

    fn new_exception(&mut self, name: &Node, payload: Payload, level: &mut Level) -> Constructor {
        let (span, name) = (name.span(), name.text().to_owned());
        let is_built_in = self.is_built_in(span);
        if is_built_in && name == "Undefined" {
            return Constructor { shape: Shape::LAZY_UNDEFINED, identity: None };
        }
        let identity = match level {
            Level::Top => None,
            Level::Local(statements) => {
                let fresh = ExprKind::Build(Shape::IDENTITY, vec![Expr::unit(span)]).at(span);
                Some(self.temporary(fresh, statements))
            }
        };
        let shape = self.unit.exception(name.clone(), payload, identity.is_some(), span);
        if is_built_in {
            self.unit.predefined.entry(name).or_insert(shape);
        }
        Constructor { shape, identity }
    }

    /// The tags of a polymorphic variant type, if this is one and they are all known.
    fn tags(&mut self, node: &Node, scope: &Scope) -> Lowered<Option<Vec<(Symbol, bool)>>> {
        Ok(match node.kind() {
            "tag_specification" => {
                node.child("tag").map(|tag| vec![(self.tag_name(tag), node.has("of"))])
            }
            "polymorphic_variant_type" | "parenthesized_type" => {
                let mut all = Vec::new();
                for part in node.named() {
                    let Some(tags) = with_stack(|| self.tags(part, scope))? else {
                        return Ok(None);
                    };
                    self.visit(tags.len(), part.span())?;
                    all.extend(tags);
                }
                Some(all)
            }
            "constructed_type" => {
                match node.child("type_constructor_path").and(node.named().next_back()) {
                    Some(path) => self.tags(path, scope)?,
                    None => None,
                }
            }
            // A module that only a type names is not read.
            "type_constructor_path" if self.starts_in_scope(node, scope)? => {
                self.named_tags(node, scope)?
            }
            _ => None,
        })
    }

    fn starts_in_scope(&mut self, path: &Node, scope: &Scope) -> Lowered<bool> {
        let (modules, _) = self.split_path(path)?;
        Ok(modules.first().is_none_or(|it| scope.get((Namespace::Module, it.symbol)).is_some()))
    }

    pub(super) fn named_tags(
        &mut self,
        path: &Node,
        scope: &Scope,
    ) -> Lowered<Option<Vec<(Symbol, bool)>>> {
        Ok(match self.lookup(Namespace::Type, path, scope)? {
            Item::Tags(tags) => Some(tags.to_vec()),
            _ => None,
        })
    }

    pub(super) fn tag_name(&mut self, tag: &Node) -> Symbol {
        self.unit.symbol(tag.text().trim_start_matches('`').trim_start().trim_start_matches("\\#"))
    }
}

fn labels(record: &Node) -> Vec<String> {
    let names = record.all("field_declaration").filter_map(|field| field.child("field_name"));
    names.map(|name| super::spelling(name).into_owned()).collect()
}

fn payload(declaration: &Node) -> Payload {
    if let Some(record) = declaration.child("record_declaration") {
        let labels = labels(record);
        return Payload { arity: labels.len() as u32, labels };
    }
    let has_arguments = declaration.has("of") || declaration.has("->");
    let arity = if has_arguments { 1 + declaration.all("*").count() as u32 } else { 0 };
    Payload { arity, labels: Vec::new() }
}
