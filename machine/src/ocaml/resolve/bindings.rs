//! `let`, at the top level and in expressions.

use super::functions::FunctionSyntax;
use super::scope::{Holder, Item, Namespace, OpenStructure, Scope, Value};
use super::{Level, Resolver, bare, part, spelling, unreadable};
use crate::core::FunctionKind;
use crate::lower::Lowered;
use crate::ocaml::ir::*;
use crate::ocaml::tree::Node;
use crate::source::Span;
use crate::syntax::Symbol;

/// The names that a `let` defines. They come into scope together.
pub(super) type Defined = Vec<(Symbol, Item)>;

impl Resolver<'_> {
    pub(super) fn value_definition(
        &mut self,
        node: &Node,
        into: &mut OpenStructure,
        level: &mut Level,
    ) -> Lowered {
        for (name, item) in self.bindings(node, &into.scope, level)? {
            into.define(item.namespace(), name, item);
        }
        Ok(())
    }

    pub(super) fn bindings(
        &mut self,
        node: &Node,
        scope: &Scope,
        level: &mut Level,
    ) -> Lowered<Defined> {
        let mut defined = Vec::new();
        if node.has("%") {
            self.skip(node, "a ppx extension", scope, level)?;
            self.unsupported_names(node, "a ppx extension", &mut defined);
        } else if node.has("mutable") {
            return Err(unreadable(node));
        } else if node.has("rec") {
            self.recursive_bindings(node, scope, level, &mut defined)?;
        } else {
            for binding in node.all("let_binding") {
                self.binding(node, binding, scope, level, &mut defined)?;
            }
        }
        Ok(defined)
    }

    pub(super) fn unsupported_names(&mut self, node: &Node, what: &str, defined: &mut Defined) {
        let patterns = node.all("let_binding").filter_map(|binding| binding.field("pattern"));
        for name in patterns.flat_map(Node::descendants).filter(|it| is_name(it)) {
            defined.push((self.symbol(name), Item::Unsupported(what.into(), node.span())));
        }
    }

    fn binding(
        &mut self,
        definition: &Node,
        binding: &Node,
        scope: &Scope,
        level: &mut Level,
        defined: &mut Defined,
    ) -> Lowered {
        let body = part(binding, "body")?;
        let Some(name) = plain_name(binding) else {
            let value = self.expression(body, scope)?;
            return self.destructure(part(binding, "pattern")?, value, scope, level, defined);
        };
        let symbol = self.symbol(name);
        let item = match (self.function_syntax(binding), &mut *level) {
            (Some(syntax), _) => {
                let is_top_level = matches!(level, Level::Top);
                let function = self.declare_named(definition, name, &syntax, is_top_level)?;
                self.define_named(function, &syntax, scope)?;
                if is_top_level {
                    self.mentions.clear();
                }
                let variable =
                    self.bind(symbol, ExprKind::Closure(function).at(name.span()), level);
                Item::Value(Value::Function(function, variable))
            }
            (None, Level::Top) if self.is_main(name) => {
                Item::Value(Value::Main(self.deferred_main(name, body, scope)?))
            }
            (None, _) => match self.alias(body, scope, level)? {
                Some(item) => item,
                None => Item::Value(self.named_value(name, body, scope, level)?),
            },
        };
        defined.push((symbol, item));
        Ok(())
    }

    /// What `let f = M.g` names, if it is known without running anything.
    fn alias(&mut self, body: &Node, scope: &Scope, level: &Level) -> Lowered<Option<Item>> {
        if bare(body).kind() != "value_path" {
            return Ok(None);
        }
        let item = self.lookup(Namespace::Value, bare(body), scope)?;
        let is_alias = match item {
            Item::Value(Value::Function(..) | Value::Member(Holder::Global(_), _)) => true,
            Item::Value(Value::External(external, _)) => external.arity() > 0,
            Item::Unsupported(..) => matches!(level, Level::Top),
            _ => false,
        };
        Ok(is_alias.then_some(item))
    }

    fn named_value(
        &mut self,
        name: &Node,
        body: &Node,
        scope: &Scope,
        level: &mut Level,
    ) -> Lowered<Value> {
        let symbol = self.symbol(name);
        let value = match level {
            Level::Top => self.with_owner(name, |this| this.expression(body, scope))?,
            Level::Local(_) => self.expression(body, scope)?,
        };
        Ok(match (&value.kind, &level) {
            (_, Level::Local(_)) => {
                let is_integer = self.is_integer(&value);
                let variable = self.bind(symbol, value, level).expect("the level is local");
                self.integers.extend(is_integer.then_some(variable));
                Value::Variable(variable)
            }
            (ExprKind::Int(number), _) => Value::Int(*number),
            (ExprKind::Build(shape, fields), _) if fields.is_empty() => Value::Constant(*shape),
            _ => self.define_global(name.span(), value),
        })
    }

    /// Resolves something whose lambdas and thunks are named after `name`.
    pub(super) fn with_owner<T>(&mut self, name: &Node, inner: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.owner, spelling(name).into_owned());
        let inner = inner(self);
        self.owner = outer;
        inner
    }

    /// Binds a value to a new variable, unless this is the top level.
    pub(super) fn bind(
        &mut self,
        name: Symbol,
        value: Expr,
        level: &mut Level,
    ) -> Option<Variable> {
        let Level::Local(statements) = level else { return None };
        let variable = self.variable(Some(name));
        statements.push(Statement::Let(variable, value));
        Some(variable)
    }

    fn define_global(&mut self, name: Span, value: Expr) -> Value {
        let (number, may_fail) = (self.unit.global(name), value.may_fail());
        self.define(Some((number, name)), value);
        Value::Global { number, may_fail }
    }

    /// Evaluates an expression for what it may raise.
    pub(super) fn discard(&mut self, value: Expr, level: &mut Level) {
        match level {
            Level::Top => self.define(None, value),
            Level::Local(statements) => drop(self.temporary(value, statements)),
        }
    }

    fn destructure(
        &mut self,
        node: &Node,
        value: Expr,
        scope: &Scope,
        level: &mut Level,
        defined: &mut Defined,
    ) -> Lowered {
        let (pattern, bound) = self.pattern_with_variables(node, scope)?;
        let (whole, span) = (node.span().to(value.span), node.span());
        let statement = Statement::Destructure(pattern, value);
        if let Level::Local(statements) = level {
            statements.push(statement);
            defined.extend(bound.iter().map(|it| (it.name, it.item())));
            return Ok(());
        } else if bound.is_empty() {
            self.discard(Expr::unit(span).after(vec![statement], whole), level);
            return Ok(());
        }
        // The values are first defined together, under an empty name.
        let fields: Vec<_> = bound.iter().map(|it| self.read(it.variable, span)).collect();
        let all = self.tuple(fields, span);
        let all =
            self.define_global(Span { end: span.start, ..span }, all.after(vec![statement], span));
        for (position, it) in bound.iter().enumerate() {
            let field = self.use_item(Item::Value(all), it.span)?.field_at(position, it.span);
            defined.push((
                it.name,
                match (self.define_global(it.span, field), &it.module) {
                    (Value::Global { number, .. }, Some((pattern, _))) => Item::Module(
                        self.unpack(Holder::Global(number), pattern.field("module_type"), scope)?,
                    ),
                    (value, _) => Item::Value(value),
                },
            ));
        }
        Ok(())
    }

    pub(super) fn declare_named(
        &mut self,
        definition: &Node,
        name: &Node,
        syntax: &FunctionSyntax,
        is_top_level: bool,
    ) -> Lowered<FunctionIndex> {
        let is_built_in = self.is_built_in(name.span());
        // The tree leaves out the attributes, which stand between a keyword and the name.
        let earlier =
            definition.children().partition_point(|it| it.span().end <= name.span().start);
        let previous =
            definition.children()[..earlier].iter().rfind(|it| it.kind() == "let_binding");
        let start = previous.map_or(definition.span().start, |it| it.span().end);
        let before =
            self.library.sources.text(Span { start, end: name.span().start, ..name.span() });
        let is_tail_mod_cons = before.contains("tail_mod_cons]") || syntax.is_tail_mod_cons;
        let kind = match is_top_level {
            _ if is_built_in && before.contains("[@free]") => FunctionKind::Free,
            true => FunctionKind::Declared,
            false => FunctionKind::Lambda,
        };
        let function =
            self.declare_function(syntax, spelling(name).into_owned(), kind, name.span());
        self.unit.functions[function.0].is_tail_mod_cons =
            is_tail_mod_cons && self.unit.has_state();
        // A built-in functor's applications cannot be told apart, since unused functions are left out.
        if is_top_level && !(is_built_in && self.is_in_functor) {
            self.unit.link(function);
        }
        // The program has all of the user's functions, and the built-in ones that it calls.
        if is_top_level && !is_built_in {
            self.unit.function_id(function)?;
        }
        Ok(function)
    }
}

fn is_name(node: &Node) -> bool {
    matches!(node.kind(), "value_name" | "parenthesized_operator")
}

/// The name that a binding defines, if its pattern is only that.
pub(super) fn plain_name(binding: &Node) -> Option<&Node> {
    let mut pattern = binding.field("pattern")?;
    while matches!(pattern.kind(), "typed_pattern" | "parenthesized_pattern") {
        pattern = pattern.named().next()?;
    }
    is_name(pattern).then_some(pattern)
}
