//! Code that amort does not run, and what must not be trusted because of it.
//!
//! Such code may define names, which must hide the older ones. It may also change mutable values,
//! so each definition notes the top-level names in its text, be they in code that runs or not.

use super::functions::FunctionSyntax;
use super::scope::{Holder, Item, Namespace, OpenStructure, Recursive, Scope, Value};
use super::{Level, Resolver};
use crate::lower::Lowered;
use crate::ocaml::ir::{Definition, Expr, Mention};
use crate::ocaml::tree::Node;
use crate::source::Span;

/// By how much an item changes the number of conditions around the items after it. Preprocessors
/// write these as `[%%if …]`, `[@@@ifge …]` or `#ifdef …`.
pub(super) fn conditions_opened(item: &Node) -> isize {
    let word = match item.kind() {
        "item_extension" | "floating_attribute" => item.child("attribute_id").map(Node::text),
        "toplevel_directive" | "ERROR" => {
            item.text().strip_prefix('#').and_then(|it| it.split_whitespace().next())
        }
        _ => None,
    };
    match word {
        Some("if" | "ifdef" | "ifndef" | "ifge" | "ifle" | "ifgt" | "iflt" | "ifeq") => 1,
        Some("endif") => -1,
        _ => 0,
    }
}

impl Resolver<'_> {
    /// Adds a top-level definition, whose text has been read since the last one.
    pub(super) fn define(&mut self, global: Option<(u32, Span)>, value: Expr) {
        let mentions = std::mem::take(&mut self.mentions);
        self.unit.definitions.push(Definition { global, value, mentions, is_quiet: false });
    }

    /// Notes that the function or definition that is being read names an item.
    pub(super) fn mention(&mut self, item: &Item) {
        let mention = match *item {
            Item::Value(
                Value::Global { number, .. }
                | Value::Member(Holder::Global(number), _)
                | Value::Recursive { value: Recursive::Global(number), .. },
            ) => Mention::Global(number),
            Item::Value(Value::Function(function, None) | Value::Main(function)) => {
                Mention::Function(function)
            }
            _ => return,
        };
        match self.enclosing.first() {
            Some(outermost) => self.unit.functions[outermost.function.0].mentions.push(mention),
            None => self.mentions.push(mention),
        }
    }

    /// An expression that amort does not run. The values that it names are still captured.
    pub(super) fn unsupported(&mut self, node: &Node, what: &str, scope: &Scope) -> Lowered<Expr> {
        let is_name = |it: &&Node| matches!(it.kind(), "value_path" | "value_name");
        let has_state = self.unit.has_state();
        for name in node.descendants().filter(|it| has_state && is_name(it) && !it.has_error()) {
            self.visit(1, name.span())?;
            if let Item::Value(Value::Variable(variable) | Value::Function(_, Some(variable))) =
                self.lookup(Namespace::Value, name, scope)?
            {
                self.capture(variable);
            }
        }
        Ok(Expr::unsupported(what, node.span()))
    }

    /// Counts an item that is not run as a definition that was skipped, unless it only defines
    /// functions or is an inline test.
    pub(super) fn skip(
        &mut self,
        item: &Node,
        what: &str,
        scope: &Scope,
        level: &mut Level,
    ) -> Lowered {
        let is_test = |id: &Node| ["test", "bench"].iter().any(|word| id.text().contains(word));
        let is_function = |binding| FunctionSyntax::of(binding, |_| false).is_some();
        let may_act = match item.kind() {
            _ if item.child("attribute_id").is_some_and(is_test) => false,
            "value_definition" => !item.all("let_binding").all(is_function),
            kind => !matches!(
                kind,
                "type_definition" | "module_type_definition" | "external" | "floating_attribute"
            ),
        };
        if may_act && self.unit.has_state() && matches!(level, Level::Top) {
            let value = self.unsupported(item, what, scope)?;
            let mentions = std::mem::take(&mut self.mentions);
            let is_quiet = item.kind() != "expression_item"
                && !item.tokens().nth(1).is_some_and(|it| matches!(it.text(), "(" | "_"));
            if !mentions.is_empty() {
                self.unit.definitions.push(Definition { global: None, value, mentions, is_quiet });
            }
        }
        Ok(())
    }

    /// Items that a preprocessor may drop or rewrite. Nothing in them runs, and the values,
    /// exceptions and modules that they define are unsupported.
    pub(super) fn replaceable(
        &mut self,
        items: &[Node],
        why: &str,
        place: Span,
        into: &mut OpenStructure,
    ) -> Lowered {
        for item in items {
            let (mut inner, level) =
                (OpenStructure::new(&into.scope), &mut Level::Local(&mut Vec::new()));
            match item.field("module").filter(|_| item.kind() == "open_module" && !item.has_error())
            {
                Some(opened) => inner.include(&self.module(opened, &into.scope, level)?, place),
                None => self.items(std::slice::from_ref(item), &mut inner, level)?,
            }
            for (&(space, name), defined) in &inner.defined.items {
                let defined = match (space, defined) {
                    (Namespace::Field | Namespace::Type, _) | (_, Item::Shape(_)) => {
                        defined.clone()
                    }
                    _ => Item::Unsupported(
                        format!("`{}`, which {why}", self.unit.spelling(name)).into(),
                        place,
                    ),
                };
                match item.kind() {
                    "open_module" => into.scope.insert((space, name), defined),
                    _ => into.define(space, name, defined),
                }
            }
        }
        Ok(())
    }
}
