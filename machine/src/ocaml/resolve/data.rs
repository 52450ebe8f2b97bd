//! Building and reading tuples, lists, constructors and records.

use super::names::Name;
use super::scope::{Item, Namespace, Scope};
use super::{Resolver, bare, last_part, part};
use crate::core::Shape;
use crate::lower::Lowered;
use crate::ocaml::ir::*;
use crate::ocaml::shapes::has_exactly;
use crate::ocaml::tree::Node;
use crate::source::Span;
use crate::syntax::Symbol;

impl Resolver<'_> {
    pub(super) fn tuple(&mut self, fields: Vec<Expr>, span: Span) -> Expr {
        ExprKind::Build(self.unit.builder.tuple(fields.len()), fields).at(span)
    }

    pub(super) fn list_expression(&mut self, whole: &Node, scope: &Scope) -> Lowered<Expr> {
        let (mut node, mut items) = (whole, Vec::new());
        while node.kind() == "cons_expression" {
            items.push(self.expression(part(node, "left")?, scope)?);
            node = part(node, "right")?;
        }
        if node.kind() == "list_expression" {
            items.extend(self.expressions(node.named(), scope)?);
            items.push(ExprKind::constant(Shape::NIL).at(node.span()));
        } else {
            items.push(self.expression(node, scope)?);
        }
        Ok(ExprKind::List(items).at(whole.span()))
    }

    /// A constructor or a tag with its argument. A name is looked for in `space` first.
    pub(super) fn construct(
        &mut self,
        head: &Node,
        argument: Option<&Node>,
        span: Span,
        space: Namespace,
        scope: &Scope,
    ) -> Lowered<Expr> {
        if head.kind() == "tag" {
            let name = self.tag_name(head);
            let shape = self.unit.tag(name, argument.is_some());
            return Ok(ExprKind::Build(shape, self.expressions(argument, scope)?).at(span));
        }
        let argument = argument.map(bare);
        let parts: Vec<_> = match argument {
            Some(tuple) if tuple.kind() == "tuple_expression" => tuple.named().collect(),
            other => other.into_iter().collect(),
        };
        let (modules, name) = self.split_path(head)?;
        if self.unit.spelling(name.symbol) == "::" && parts.len() == 2 {
            return Ok(ExprKind::List(self.expressions(parts, scope)?).at(span));
        }
        let name = Name { span: head.span(), ..name };
        let constructor = match self.constructor(space, &modules, name, parts.len(), scope)? {
            Ok(constructor) => constructor,
            Err(unsupported) => return Ok(unsupported),
        };
        let form = self.unit.form(constructor.shape);
        let fields = match argument {
            Some(record) if !form.labels().is_empty() => {
                return match record.kind() {
                    "record_expression" => self.record(record, Some(constructor), scope),
                    // An inline record is the constructor's own node.
                    _ => self.expression(record, scope),
                };
            }
            _ if form.declared_arity() == 1 => self.expressions(argument, scope)?,
            _ => self.expressions(parts, scope)?,
        };
        Ok(self.build(constructor, fields, span))
    }

    pub(super) fn build(
        &mut self,
        constructor: Constructor,
        mut fields: Vec<Expr>,
        span: Span,
    ) -> Expr {
        if self.unit.is_mutable(constructor.shape) {
            self.note_state(span);
        }
        fields.extend(constructor.identity.map(|identity| self.read(identity, span)));
        ExprKind::Build(constructor.shape, fields).at(span)
    }

    /// The constructor that a name means with an argument of so many parts: the one in scope if
    /// that fits, and otherwise one that a type could have selected.
    pub(super) fn constructor(
        &mut self,
        space: Namespace,
        modules: &[Name],
        name: Name,
        parts: usize,
        scope: &Scope,
    ) -> Lowered<Result<Constructor, Expr>> {
        let mut candidates = Vec::new();
        let mut unknown = None;
        for space in [space, Namespace::Constructor, Namespace::Exception] {
            match self.lookup_in(space, modules, name, scope)? {
                Item::Shape(shape) => candidates.push(Constructor { shape, identity: None }),
                Item::Exception(exception) => candidates.push(exception),
                Item::Unsupported(what, place) => {
                    unknown = Some(ExprKind::Unsupported(what, place))
                }
                _ => {}
            }
        }
        // A constructor of an unknown module might only share its name with a known one.
        if !candidates.is_empty() || modules.is_empty() && scope.unknown_open.is_none() {
            let variants = self.unit.variants_named(self.unit.spelling(name.symbol)).rev();
            candidates.extend(variants.map(|shape| Constructor { shape, identity: None }));
        }
        let fits = |it: &&Constructor| match (self.unit.form(it.shape), parts) {
            (form, _) if !form.labels().is_empty() => parts == 1,
            (form, 0) => form.declared_arity() == 0,
            (form, _) => [1, parts].contains(&form.declared_arity()),
        };
        Ok(candidates.iter().find(fits).copied().ok_or_else(|| match unknown {
            Some(unknown) if candidates.is_empty() => unknown.at(name.span),
            _ => Expr::unsupported("a constructor with the wrong number of arguments", name.span),
        }))
    }

    /// `{ … }`, which is the argument of `constructor` if it is inline.
    pub(super) fn record(
        &mut self,
        node: &Node,
        constructor: Option<Constructor>,
        scope: &Scope,
    ) -> Lowered<Expr> {
        let span = node.span();
        let (mut fields, mut in_scope) = (Vec::new(), None);
        for field in node.all("field_expression") {
            let path = field.named().next().unwrap_or(field);
            if let Item::Shape(shape) = self.lookup(Namespace::Field, path, scope)? {
                in_scope = in_scope.or(Some(shape));
            }
            let value = match field.field("body") {
                Some(body) => self.expression(body, scope)?,
                None => self.value(last_part(path)?, scope)?,
            };
            fields.push((self.symbol(last_part(path)?), value));
        }
        self.visit(fields.len() * fields.len() / 8, span)?;
        if let Some(record) = node.field("record") {
            return Ok(ExprKind::Update(Box::new(self.expression(record, scope)?), fields).at(span));
        }

        let names: Vec<_> = fields.iter().map(|(name, _)| self.unit.spelling(*name)).collect();
        let name = constructor.and_then(|it| self.unit.form(it.shape).name());
        let declared = names.first().into_iter().flat_map(|it| self.unit.records_with(it)).rev();
        let mut shapes =
            constructor.map(|it| it.shape).or(in_scope).into_iter().chain(declared.map(|it| it.0));
        let fits = |&shape: &Shape| {
            let form = self.unit.form(shape);
            form.name() == name && has_exactly(form.labels(), &names)
        };
        let found = shapes.find(fits);
        drop(shapes);
        let Some(shape) = found else {
            return Ok(Expr::unsupported("a record whose type is unknown", span));
        };
        let labels = self.unit.form(shape).labels();
        let position = |name: Symbol| labels.iter().position(|it| it == self.unit.spelling(name));
        fields.sort_by_cached_key(|(name, _)| position(*name));
        if !fields.is_sorted_by(|a, b| a.0 != b.0) {
            return Ok(Expr::unsupported("a record with a field twice", span));
        }
        let identity = constructor.filter(|it| it.shape == shape).and_then(|it| it.identity);
        let values = fields.into_iter().map(|(_, value)| value).collect();
        Ok(self.build(Constructor { shape, identity }, values, span))
    }

    pub(super) fn field(&mut self, node: &Node, scope: &Scope) -> Lowered<Expr> {
        let record = self.expression(part(node, "record")?, scope)?;
        let name = self.symbol(last_part(part(node, "field")?)?);
        Ok(ExprKind::Operation(Operation::Field(name), vec![record]).at(node.span()))
    }
}
