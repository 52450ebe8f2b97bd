//! `let` and `let rec`, at the top level and in expressions.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::functions::Header;
use super::scope::{Item, Namespace, OpenStructure, Recursive, Scope, Value};
use super::{Level, Resolver, bare, part, spelling};
use crate::core::FunctionKind;
use crate::lower::Lowered;
use crate::ocaml::ir::*;
use crate::ocaml::tree::Node;
use crate::source::Span;
use crate::syntax::Symbol;

/// The names that a `let` defines. They come into scope together.
type Defined = Vec<(Symbol, Item)>;

/// One binding of a `let rec`.
struct Member<'n> {
    binding: &'n Node,
    name: &'n Node,
    header: Option<Header>,
}

impl Resolver<'_> {
    pub(super) fn value_definition(
        &mut self,
        node: &Node,
        into: &mut OpenStructure,
        level: &mut Level,
    ) -> Lowered {
        for (name, item) in self.bindings(node, &into.scope, level)? {
            into.define(Namespace::Value, name, item);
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
        let members = node.all("let_binding").map(|binding| {
            let name = plain_name(binding).filter(|_| binding.field("body").is_some())?;
            Some(Member { binding, name, header: Header::of(binding) })
        });
        match members.collect::<Option<Vec<_>>>() {
            _ if node.has("%") => self.unsupported_names(node, "a ppx extension", &mut defined),
            Some(members) if node.has("rec") => match level {
                Level::Top => self.top_level_rec(node, &members, scope, &mut defined)?,
                Level::Local(statements) => {
                    self.local_rec(node, &members, scope, statements, &mut defined)?;
                }
            },
            _ if node.has("rec") => {
                self.unsupported_names(node, "a recursive pattern", &mut defined)
            }
            _ => {
                for binding in node.all("let_binding") {
                    self.binding(node, binding, scope, level, &mut defined)?;
                }
            }
        }
        Ok(defined)
    }

    fn unsupported_names(&mut self, node: &Node, what: &str, defined: &mut Defined) {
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
        let item = match (Header::of(binding), &mut *level) {
            (Some(header), _) => {
                let is_top_level = matches!(level, Level::Top);
                let function = self.declare_named(definition, name, &header, is_top_level)?;
                self.define_named(function, &header, scope)?;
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
            Item::Value(Value::Function(..) | Value::External(..)) => true,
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
            Level::Top => self.owned_by(name, |this| this.expression(body, scope))?,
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
    pub(super) fn owned_by<T>(&mut self, name: &Node, inner: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.owner, spelling(name).into_owned());
        let inner = inner(self);
        self.owner = outer;
        inner
    }

    /// Binds a value to a new variable, unless this is the top level.
    fn bind(&mut self, name: Symbol, value: Expr, level: &mut Level) -> Option<Variable> {
        let Level::Local(statements) = level else { return None };
        let variable = self.variable(Some(name));
        statements.push(Statement::Let(variable, value));
        Some(variable)
    }

    fn define_global(&mut self, name: Span, value: Expr) -> Value {
        let (number, may_fail) = (self.unit.global(name), value.may_fail());
        self.unit.definitions.push(Definition { global: Some((number, name)), value });
        Value::Global { number, may_fail }
    }

    /// Evaluates an expression for what it may raise.
    pub(super) fn discard(&mut self, value: Expr, level: &mut Level) {
        match level {
            Level::Top => self.unit.definitions.push(Definition { global: None, value }),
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
        let (statement, span) = (Statement::Destructure(pattern, value), node.span());
        if let Level::Local(statements) = level {
            statements.push(statement);
            defined.extend(
                bound.iter().map(|it| (it.name, Item::Value(Value::Variable(it.variable)))),
            );
            return Ok(());
        } else if bound.is_empty() {
            self.discard(Expr::unit(span).after(vec![statement], span), level);
            return Ok(());
        }
        // The values are first defined together, under an empty name.
        let fields: Vec<_> = bound.iter().map(|it| self.read(it.variable, span)).collect();
        let all = ExprKind::Build(self.unit.builder.tuple(fields.len()), fields).at(span);
        let all =
            self.define_global(Span { end: span.start, ..span }, all.after(vec![statement], span));
        for (position, it) in bound.iter().enumerate() {
            let field = self.use_item(Item::Value(all), it.span)?.field_at(position, it.span);
            defined.push((it.name, Item::Value(self.define_global(it.span, field))));
        }
        Ok(())
    }

    fn declare_named(
        &mut self,
        definition: &Node,
        name: &Node,
        header: &Header,
        is_top_level: bool,
    ) -> Lowered<FunctionIndex> {
        let is_built_in = self.is_built_in(name.span());
        let before =
            self.library.sources.text(Span { end: name.span().start, ..definition.span() });
        let kind = match is_top_level {
            _ if is_built_in && before.trim_end_matches("rec ").ends_with("[@free] ") => {
                FunctionKind::Free
            }
            true => FunctionKind::Declared,
            false => FunctionKind::Lambda,
        };
        let function =
            self.declare_function(header, spelling(name).into_owned(), kind, name.span());
        if is_top_level {
            self.unit.link(function);
        }
        // The program has all of the user's functions, and the built-in ones that it calls.
        if is_top_level && !is_built_in {
            self.unit.function_id(function)?;
        }
        Ok(function)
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
        for Member { name, header, .. } in members {
            let value = match header {
                Some(header) => {
                    Value::Function(self.declare_named(node, name, header, true)?, None)
                }
                None => {
                    let value = Recursive::Global(self.unit.global(name.span()));
                    Value::Recursive { value, depth: self.enclosing.len() }
                }
            };
            inner.insert((Namespace::Value, self.symbol(name)), Item::Value(value));
            values.push(value);
        }
        for (Member { binding, name, header }, mut value) in members.iter().zip(values) {
            match (value, header) {
                (Value::Function(function, _), Some(header)) => {
                    self.define_named(function, header, &inner)?
                }
                (Value::Recursive { value: Recursive::Global(number), .. }, _) => {
                    let body = part(binding, "body")?;
                    let body = self.owned_by(name, |this| this.expression(body, &inner))?;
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
        if members.iter().all(|member| member.header.is_some()) {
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
                let knot =
                    self.thunk(FunctionKind::Free, span, |this| this.knot(node, members, scope))?;
                let tied =
                    ExprKind::Operation(Operation::Force, vec![ExprKind::Lazy(knot).at(span)]);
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
    fn knot(&mut self, node: &Node, members: &[Member], scope: &Scope) -> Lowered<Expr> {
        let (span, mut scope, mut statements) = (node.span(), scope.clone(), Vec::new());
        let own = self.own_thunk(None, span, &mut statements);
        for (position, member) in members.iter().enumerate() {
            let (value, depth) = (Recursive::Field(own, position), self.enclosing.len());
            let item = Item::Value(Value::Recursive { value, depth });
            scope.insert((Namespace::Value, self.symbol(member.name)), item);
        }
        self.local_functions(node, members, &mut scope, &mut statements)?;
        let fields = members.iter().map(|member| match member.header {
            Some(_) => self.value(member.name, &scope),
            None => self.expression(part(member.binding, "body")?, &scope),
        });
        let fields = fields.collect::<Lowered<Vec<_>>>()?;
        let tuple = ExprKind::Build(self.unit.builder.tuple(fields.len()), fields);
        Ok(tuple.at(span).after(statements, span))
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
        let functions = || members.iter().filter_map(|it| Some((it.name, it.header.as_ref()?)));
        for (name, header) in functions() {
            let function = self.declare_named(node, name, header, false)?;
            let name = self.symbol(name);
            let variable = self.variable(Some(name));
            let item = Item::Value(Value::Function(function, Some(variable)));
            scope.insert((Namespace::Value, name), item.clone());
            defined.push((name, item));
            siblings.push((variable, function));
        }
        let mut captures = BTreeSet::new();
        for ((_, header), &(_, function)) in functions().zip(&siblings) {
            self.define_named(function, header, scope)?;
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

fn is_name(node: &Node) -> bool {
    matches!(node.kind(), "value_name" | "parenthesized_operator")
}

/// The name that a binding defines, if its pattern is only that.
fn plain_name(binding: &Node) -> Option<&Node> {
    let mut pattern = binding.field("pattern")?;
    while matches!(pattern.kind(), "typed_pattern" | "parenthesized_pattern") {
        pattern = pattern.named().next()?;
    }
    is_name(pattern).then_some(pattern)
}
