//! Where runs start: `main`, and an expression given on its own.

use std::rc::Rc;

use super::applications::{ByPosition, Callee, apply_unknown, positional};
use super::files::TopLevel;
use super::scope::{Item, Namespace, OpenStructure, Scope, Value};
use super::{Level, Resolver};
use crate::core::{Comparison, FunctionId, FunctionKind, Primitive};
use crate::lower::{Lowered, too_much_source};
use crate::ocaml::ir::*;
use crate::ocaml::tree::{self, Grammar, Node, recovery};
use crate::source::{Diagnostic, MAX_SOURCE_BYTES, SourceFile, Span, decode};
use crate::syntax::Symbol;
use crate::value::Pointer;

impl Resolver<'_> {
    /// Whether a top-level value is the first file's `main`, outside any module.
    pub(super) fn is_main(&self, name: &Node) -> bool {
        name.text() == "main" && name.span().file.index() == 0 && self.structure_depth == 0
    }

    /// `main` does not run with the other definitions, so it becomes a function that costs nothing.
    pub(super) fn deferred_main(
        &mut self,
        name: &Node,
        body: &Node,
        scope: &Scope,
    ) -> Lowered<FunctionIndex> {
        let function =
            self.unit.declare_function("main".into(), FunctionKind::Free, name.span(), vec![]);
        self.with_owner(name, |this| {
            this.in_function(function, |this| Ok((vec![], this.expression(body, scope)?)))
        })?;
        self.definitions_before_main = self.unit.definitions.len();
        Ok(function)
    }

    /// The entry that evaluates `main`, and applies it to `()` if it is a function.
    pub(in crate::ocaml) fn main(&mut self, top_level: &TopLevel) -> Lowered<Option<FunctionId>> {
        let key = (Namespace::Value, self.unit.symbol("main"));
        let Some(item) = top_level.0.defined.items.get(&key).cloned() else { return Ok(None) };
        let span = match item {
            Item::Value(Value::Main(function) | Value::Function(function, _)) => {
                self.unit.function(function).span
            }
            Item::Unsupported(_, span) => span,
            _ => Span::default(),
        };
        let unit = || positional(vec![Expr::unit(span)]);
        // With state, a later definition could change what `main` sees, or evaluate it once more.
        let (all, count) = (self.definitions, self.definitions_before_main);
        if matches!(item, Item::Value(Value::Main(_)))
            && self.unit.uses_state
            && count < self.unit.definitions.len()
        {
            let name = self.unit.function(all).name.clone();
            self.definitions = self.unit.declare_function(
                name,
                FunctionKind::Definitions,
                Span::default(),
                Vec::new(),
            );
            self.unit.before_main = Some((self.definitions, count));
        }
        let entry = self.entry("main", span, &[], true, &Scope::default(), |this, _| {
            let mut statements = Vec::new();
            let value = match item {
                Item::Value(Value::Function(..)) => {
                    return this.apply(Callee::Named(item, span), unit(), ByPosition::Never, span);
                }
                Item::Value(Value::Main(function)) => {
                    let body = this.unit.function(function).body.clone();
                    body.map_or(Expr::unit(span), |body| ExprKind::Shared(body).at(span))
                }
                _ => this.use_item(item, span)?,
            };
            let value = this.temporary(value, &mut statements);
            let arity =
                ExprKind::primitive(Primitive::Arity, vec![this.read(value, span)]).at(span);
            let operands = vec![arity, ExprKind::Int(0).at(span)];
            let is_data =
                ExprKind::Operation(Operation::Compare(Comparison::Less), operands).at(span);
            let applied = apply_unknown(this.read(value, span), unit(), false, false, span);
            Ok(ExprKind::choice(is_data, this.read(value, span), applied)
                .at(span)
                .after(statements, span))
        });
        self.definitions = all;
        entry.map(Some)
    }

    /// Adds an entry. A parameter that is `None` has no name.
    pub(super) fn entry(
        &mut self,
        name: &str,
        span: Span,
        parameters: &[Option<Symbol>],
        runs_definitions: bool,
        scope: &Scope,
        body: impl FnOnce(&mut Self, &Scope) -> Lowered<Expr>,
    ) -> Lowered<FunctionId> {
        let labels = vec![Label::Positional; parameters.len()];
        let function =
            self.unit.declare_function(name.to_owned(), FunctionKind::Entry, span, labels);
        self.in_function(function, |this| {
            let (mut scope, mut statements) = (scope.clone(), Vec::new());
            let variables: Vec<_> = parameters.iter().map(|&name| this.variable(name)).collect();
            for (name, &variable) in parameters.iter().zip(&variables) {
                name.iter().for_each(|&name| scope.bind(name, variable));
            }
            if runs_definitions {
                this.temporary(
                    ExprKind::Call(this.definitions, None, vec![]).at(span),
                    &mut statements,
                );
            }
            Ok((variables, body(this, &scope)?.after(statements, span)))
        })?;
        self.unit.function_id(function)
    }

    /// The entry for an expression, which definitions and `;;` may come before. Its parameters are
    /// the variables, and then the cells that it names as `@12`.
    pub(in crate::ocaml) fn standalone(
        &mut self,
        text: &str,
        variables: &[String],
        top_level: &TopLevel,
    ) -> Lowered<(FunctionId, Vec<(Pointer, Span)>)> {
        if text.len() > MAX_SOURCE_BYTES {
            return Err(too_much_source(SourceFile::EXPRESSION));
        }
        let text = decode(text.as_bytes());
        let file = self.library.sources.add(SourceFile::new(SourceFile::EXPRESSION, text.clone()));
        let (respelt, nodes) = (respell_pointers(&text), &mut self.unit.reader.nodes);
        let items =
            tree::parse_respelt(file, &text, &respelt, Grammar::Implementation, nodes)?.items;
        let whole = Span { file, start: 0, end: text.len() as u32 };
        if let Some(fault) = items.iter().find_map(|item| recovery::syntax_error(item, None)) {
            return Err(
                Diagnostic::new("syntax error in the expression").at(fault, "this is not OCaml")
            );
        }
        let last = items.split_last().filter(|(last, _)| last.kind() == "expression_item");
        let Some((result, definitions)) =
            last.and_then(|(last, rest)| Some((last.named().next()?, rest)))
        else {
            return Err(Diagnostic::new("expected an expression").at(whole, ""));
        };

        let mut parameters: Vec<_> =
            variables.iter().map(|it| Some(self.unit.symbol(it))).collect();
        let mut pointers = Vec::new();
        for name in items.iter().flat_map(Node::descendants).filter(|it| it.kind() == "value_name")
        {
            let Some(Ok(number)) = name.text().strip_prefix('@').map(str::parse) else { continue };
            if !parameters.contains(&Some(self.symbol(name))) {
                parameters.push(Some(self.symbol(name)));
                pointers.push((Pointer(number), name.span()));
            }
        }
        let entry = self.entry(
            SourceFile::EXPRESSION,
            whole,
            &parameters,
            true,
            &top_level.0.scope,
            |this, scope| {
                let (mut local, mut statements) = (OpenStructure::new(scope), Vec::new());
                this.items(definitions, &mut local, &mut Level::Local(&mut statements))?;
                Ok(this.expression(result, &local.scope)?.after(statements, whole))
            },
        )?;
        Ok((entry, pointers))
    }
}

/// Spells each `@12` as the variable `_12`, unless it directly follows an operand, as in
/// `[0]@1::[]`.
fn respell_pointers(text: &str) -> Rc<str> {
    let mut respelt = String::with_capacity(text.len());
    for (at, character) in text.char_indices() {
        let is_pointer = character == '@'
            && text[at + 1..].starts_with(|next: char| next.is_ascii_digit())
            && !respelt.ends_with(|last: char| last.is_alphanumeric() || ")]_'@".contains(last));
        respelt.push(if is_pointer { '_' } else { character });
    }
    respelt.into()
}
