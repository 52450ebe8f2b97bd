//! Patterns.

use rustc_hash::FxHashMap;

use super::expressions::describe;
use super::names::Name;
use super::scope::{Holder, Item, Module, Namespace, Scope, Value};
use super::{Resolver, last_part, part};
use crate::core::{Primitive, Shape};
use crate::lower::Lowered;
use crate::ocaml::ir::*;
use crate::ocaml::tree::Node;
use crate::source::Span;
use crate::syntax::{Symbol, with_stack};

/// A variable of a pattern.
#[derive(Clone)]
pub(super) struct Bound {
    pub name: Symbol,
    pub variable: Variable,
    pub span: Span,
    /// The whole of `(module M : S)`, and the module that the variable holds then.
    pub module: Option<(Node, Module)>,
}

impl Bound {
    pub fn item(&self) -> Item {
        let value = Item::Value(Value::Variable(self.variable));
        self.module.as_ref().map_or(value, |(_, module)| Item::Module(module.clone()))
    }
}

/// The variables of one pattern. The sides of an or-pattern share theirs.
#[derive(Default)]
pub(super) struct Variables {
    pub bound: Vec<Bound>,
    by_name: FxHashMap<Symbol, Variable>,
    /// Each time that one was named, in order.
    mentions: Vec<Variable>,
}

impl Resolver<'_> {
    /// A pattern whose variables come into scope.
    pub(super) fn binding_pattern(&mut self, node: &Node, scope: &mut Scope) -> Lowered<Pattern> {
        let (pattern, bound) = self.pattern_with_variables(node, scope)?;
        bring_into_scope(&bound, scope);
        Ok(pattern)
    }

    pub(super) fn pattern_with_variables(
        &mut self,
        node: &Node,
        scope: &Scope,
    ) -> Lowered<(Pattern, Vec<Bound>)> {
        let mut variables = Variables::default();
        let pattern = self.pattern(node, scope, &mut variables)?;
        Ok((pattern, variables.bound))
    }

    fn pattern(
        &mut self,
        node: &Node,
        scope: &Scope,
        variables: &mut Variables,
    ) -> Lowered<Pattern> {
        self.visit(1, node.span())?;
        with_stack(|| self.pattern_by_kind(node, scope, variables))
    }

    fn patterns<'n>(
        &mut self,
        nodes: impl IntoIterator<Item = &'n Node>,
        scope: &Scope,
        variables: &mut Variables,
    ) -> Lowered<Vec<Pattern>> {
        nodes.into_iter().map(|node| self.pattern(node, scope, variables)).collect()
    }

    fn pattern_by_kind(
        &mut self,
        node: &Node,
        scope: &Scope,
        variables: &mut Variables,
    ) -> Lowered<Pattern> {
        let (span, first) = (node.span(), node.named().next().unwrap_or(node));
        let constant = |shape| PatternKind::Shape(shape, Vec::new());
        let kind = match node.kind() {
            "any_pattern" => PatternKind::Any,
            "value_pattern" | "value_name" if node.text() == "_" => PatternKind::Any,
            "value_pattern" | "value_name" | "parenthesized_operator" => {
                PatternKind::Bind(self.pattern_variable(node, variables), None)
            }
            "alias_pattern" => {
                let inner = self.pattern(part(node, "pattern")?, scope, variables)?;
                PatternKind::Bind(
                    self.pattern_variable(part(node, "alias")?, variables),
                    Some(Box::new(inner)),
                )
            }
            "parenthesized_pattern" | "typed_pattern" => {
                return self.pattern(first, scope, variables);
            }
            "or_pattern" => return self.or_pattern(&alternatives(node), span, scope, variables),
            "number" | "signed_number" | "character" | "string" | "quoted_string" => {
                constant_pattern(&self.literal(node))
            }
            "array_pattern" if self.unit.has_state() => {
                PatternKind::Array(self.patterns(node.named(), scope, variables)?)
            }
            "package_pattern" if self.unit.has_state() => {
                let variable =
                    self.pattern_variable(node.child("module_name").unwrap_or(node), variables);
                let module =
                    self.unpack(Holder::Variable(variable), node.field("module_type"), scope)?;
                let bound = variables.bound.iter_mut().rfind(|it| it.variable == variable);
                bound.into_iter().for_each(|it| it.module = Some((node.clone(), module.clone())));
                PatternKind::Bind(variable, None)
            }
            "range_pattern" => range(part(node, "left")?, part(node, "right")?),
            "unit" => constant(Shape::UNIT),
            "empty_list" => constant(Shape::NIL),
            "boolean" => constant(if node.text() == "true" { Shape::TRUE } else { Shape::FALSE }),
            "tuple_pattern" => {
                let fields = self.patterns(node.named(), scope, variables)?;
                PatternKind::Shape(self.unit.builder.tuple(fields.len()), fields)
            }
            "cons_pattern" => {
                PatternKind::Shape(Shape::CONS, self.patterns(node.named(), scope, variables)?)
            }
            "list_pattern" => {
                let items = self.patterns(node.named(), scope, variables)?;
                let cons = |tail, item| PatternKind::Shape(Shape::CONS, vec![item, tail]).at(span);
                return Ok(items.into_iter().rfold(constant(Shape::NIL).at(span), cons));
            }
            "constructor_path" => self.constructor_pattern(node, None, scope, variables)?,
            "constructor_pattern" => {
                self.constructor_pattern(first, node.field("pattern"), scope, variables)?
            }
            "tag" | "tag_pattern" => {
                let name = self.tag_name(if node.kind() == "tag" { node } else { first });
                let fields = self.patterns(node.field("pattern"), scope, variables)?;
                PatternKind::Shape(self.unit.tag(name, !fields.is_empty()), fields)
            }
            "polymorphic_variant_pattern" => self.tags_pattern(first, scope)?,
            "record_pattern" => self.record_pattern(node, scope, variables)?,
            "lazy_pattern" => PatternKind::Lazy(Box::new(self.pattern(
                part(node, "pattern")?,
                scope,
                variables,
            )?)),
            "local_open_pattern" => {
                let (module, mut scope) =
                    (self.lookup(Namespace::Module, first, scope)?, scope.clone());
                self.open(&module.into_module(), first.span(), &mut scope)?;
                return self.pattern(part(node, "pattern")?, &scope, variables);
            }
            kind => self.unsupported_pattern(node, describe(kind), variables),
        };
        Ok(kind.at(span))
    }

    /// Its variables still hide outer ones, in a body that is never reached.
    fn unsupported_pattern(
        &mut self,
        node: &Node,
        what: String,
        variables: &mut Variables,
    ) -> PatternKind {
        for name in
            node.descendants().filter(|it| matches!(it.kind(), "value_pattern" | "value_name"))
        {
            self.pattern_variable(name, variables);
        }
        PatternKind::Unsupported(what.into())
    }

    fn pattern_variable(&mut self, node: &Node, variables: &mut Variables) -> Variable {
        let name = self.symbol(node);
        let variable = *variables.by_name.entry(name).or_insert_with(|| {
            let variable = self.variable(Some(name));
            variables.bound.push(Bound { name, variable, span: node.span(), module: None });
            variable
        });
        variables.mentions.push(variable);
        variable
    }

    pub(super) fn or_pattern(
        &mut self,
        nodes: &[&Node],
        span: Span,
        scope: &Scope,
        variables: &mut Variables,
    ) -> Lowered<Pattern> {
        let (mut alternatives, mut sides) = (Vec::new(), Vec::new());
        for node in nodes {
            let before = variables.mentions.len();
            alternatives.push(self.pattern(node, scope, variables)?);
            if nodes.len() == 1 {
                return Ok(alternatives.remove(0));
            }
            let mut side = variables.mentions[before..].to_vec();
            self.visit(side.len() / 8, span)?;
            side.sort_unstable();
            side.dedup();
            sides.push(side);
        }
        let kind = match sides.iter().all(|side| *side == sides[0]) {
            true => PatternKind::Or { alternatives, binds: !sides[0].is_empty() },
            false => PatternKind::Unsupported(
                "an or-pattern whose sides bind different variables".into(),
            ),
        };
        Ok(kind.at(span))
    }

    fn constructor_pattern(
        &mut self,
        path: &Node,
        argument: Option<&Node>,
        scope: &Scope,
        variables: &mut Variables,
    ) -> Lowered<PatternKind> {
        let (modules, name) = self.split_path(path)?;
        let argument = argument.map(|it| self.pattern(it, scope, variables)).transpose()?;
        self.named_pattern(&modules, Name { span: path.span(), ..name }, argument, scope)
    }

    pub(super) fn named_pattern(
        &mut self,
        modules: &[Name],
        name: Name,
        mut argument: Option<Pattern>,
        scope: &Scope,
    ) -> Lowered<PatternKind> {
        if let ("::", Some(PatternKind::Shape(_, fields))) =
            (self.unit.spelling(name.symbol), argument.as_mut().map(|it| &mut it.kind))
            && fields.len() == 2
        {
            return Ok(PatternKind::Shape(Shape::CONS, std::mem::take(fields)));
        }
        let exception = match self.lookup_in(Namespace::Exception, modules, name, scope)? {
            Item::Exception(exception) => Some(exception),
            _ => None,
        };
        let is_declared = self.unit.shapes_named(self.unit.spelling(name.symbol)).next().is_some();
        if let Item::Unsupported(what, _) =
            self.lookup_in(Namespace::Constructor, modules, name, scope)?
            && !(is_declared && modules.is_empty() && scope.unknown_open.is_none())
        {
            return Ok(PatternKind::Unsupported(what));
        }
        exception.and_then(|it| it.identity).into_iter().for_each(|it| self.capture(it));
        Ok(PatternKind::Constructor {
            name: name.symbol,
            exception,
            argument: argument.map(Box::new),
        })
    }

    fn tags_pattern(&mut self, path: &Node, scope: &Scope) -> Lowered<PatternKind> {
        let Some(tags) = self.named_tags(path, scope)? else {
            return Ok(PatternKind::Unsupported("a `#type` pattern whose tags are unknown".into()));
        };
        self.visit(tags.len(), path.span())?;
        let tag = |(name, has_argument): (Symbol, bool)| {
            let fields =
                has_argument.then(|| PatternKind::Any.at(path.span())).into_iter().collect();
            PatternKind::Shape(self.unit.tag(name, has_argument), fields).at(path.span())
        };
        Ok(PatternKind::Or { alternatives: tags.into_iter().map(tag).collect(), binds: false })
    }

    fn record_pattern(
        &mut self,
        node: &Node,
        scope: &Scope,
        variables: &mut Variables,
    ) -> Lowered<PatternKind> {
        let mut fields = Vec::new();
        for field in node.all("field_pattern") {
            let name = last_part(field.named().next().unwrap_or(field))?;
            let pattern = match field.field("pattern") {
                Some(pattern) => self.pattern(pattern, scope, variables)?,
                None => {
                    PatternKind::Bind(self.pattern_variable(name, variables), None).at(name.span())
                }
            };
            fields.push((self.symbol(name), pattern));
        }
        Ok(PatternKind::Record(fields))
    }
}

pub(super) fn bring_into_scope(bound: &[Bound], scope: &mut Scope) {
    for it in bound {
        let item = it.item();
        scope.insert((item.namespace(), it.name), item);
    }
}

/// The sides of an or-pattern, or any other pattern alone.
pub(super) fn alternatives(pattern: &Node) -> Vec<&Node> {
    let (mut pending, mut found) = (vec![pattern], Vec::new());
    while let Some(node) = pending.pop() {
        match node.kind() {
            "or_pattern" | "parenthesized_pattern" => pending.extend(node.named().rev()),
            _ => found.push(node),
        }
    }
    found
}

fn constant_pattern(literal: &Expr) -> PatternKind {
    match &literal.kind {
        ExprKind::Int(number) => PatternKind::Int(*number),
        ExprKind::Build(shape, fields) => PatternKind::Shape(
            *shape,
            fields.iter().map(|it| constant_pattern(it).at(it.span)).collect(),
        ),
        ExprKind::Operation(Operation::Primitive(Primitive::String(bytes)), _) => {
            PatternKind::String(bytes.clone())
        }
        ExprKind::Unsupported(what, _) => PatternKind::Unsupported(what.clone()),
        _ => PatternKind::Unsupported("this literal".into()),
    }
}

fn range(from: &Node, to: &Node) -> PatternKind {
    match [from, to].map(|end| crate::ocaml::literals::character(end.text())) {
        [Some(from), Some(to)] => PatternKind::Characters(from.min(to), from.max(to)),
        _ => PatternKind::Unsupported("a range that is not of characters".into()),
    }
}
