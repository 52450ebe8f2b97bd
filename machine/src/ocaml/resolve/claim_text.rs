//! Writes a claim's `start` and the labels of its operations as OCaml, for a witness.

use super::Resolver;
use super::scope::{Item, Scope, Value};
use crate::core::{Binary, Unary};
use crate::lower::{Claim, Lowered};
use crate::ocaml::ir::Label;
use crate::source::Diagnostic;
use crate::syntax::tree::{self, ExprKind};
use crate::syntax::with_stack;

impl Claim {
    /// A call of an operation, in the claim's language: `snoc(v3, 7)`, or OCaml's `snoc v3 7`.
    pub fn call(&self, operation: usize, arguments: Vec<String>) -> String {
        let operation = &self.operations[operation];
        match self.ocaml_start {
            Some(_) => application(&operation.name, &operation.labels, arguments),
            None => format!("{}({})", operation.name, arguments.join(", ")),
        }
    }
}

fn application(function: &str, labels: &[String], arguments: Vec<String>) -> String {
    let labels = labels.iter().map(String::as_str).chain(std::iter::repeat(""));
    let arguments = if arguments.is_empty() { vec!["()".to_owned()] } else { arguments };
    let arguments = labels.zip(arguments).map(|(label, it)| format!(" {label}{}", operand(it)));
    function.to_owned() + &arguments.collect::<String>()
}

fn operand(text: String) -> String {
    if text.contains([' ', '-']) { format!("({text})") } else { text }
}

impl Resolver<'_> {
    pub(super) fn add_text(
        &mut self,
        claim: &mut Claim,
        written: &tree::Claim,
        scope: &Scope,
    ) -> Lowered {
        claim.ocaml_start = Some(self.text(&written.start, scope)?);
        for (operation, written) in claim.operations.iter_mut().zip(&written.operations) {
            operation.labels = self.required_labels(written.name, scope)?;
        }
        Ok(())
    }

    /// What stands before each argument of a known function: `~name:`, or nothing. OCaml lets a
    /// call leave out the labels only if the result's type is no variable.
    fn required_labels(&mut self, name: tree::Name, scope: &Scope) -> Lowered<Vec<String>> {
        let Item::Value(Value::Function(function, _)) = self.clause_value(name, scope)? else {
            return Ok(Vec::new());
        };
        let labels = self.unit.function(function).labels.iter().filter_map(|label| match label {
            Label::Positional => Some(String::new()),
            Label::Named(name) => Some(format!("~{}:", self.unit.spelling(*name))),
            Label::Optional(_) => None,
        });
        Ok(labels.collect())
    }

    fn texts(&mut self, all: &[tree::Expr], scope: &Scope) -> Lowered<Vec<String>> {
        all.iter().map(|it| with_stack(|| self.text(it, scope))).collect()
    }

    fn operand(&mut self, expr: &tree::Expr, scope: &Scope) -> Lowered<String> {
        with_stack(|| self.text(expr, scope)).map(operand)
    }

    fn text(&mut self, expr: &tree::Expr, scope: &Scope) -> Lowered<String> {
        let refusal = || {
            Diagnostic::new("a claim about OCaml cannot start with this")
                .at(expr.span, "")
                .help("define a value in OCaml before the attribute, and name it here")
        };
        Ok(match &expr.kind {
            ExprKind::Int(number) => number.to_string(),
            ExprKind::Bool(truth) => truth.to_string(),
            ExprKind::Name(name) => self.unit.spelling(name.symbol).to_owned(),
            ExprKind::Construct(name, fields) if fields.is_empty() => {
                self.unit.spelling(name.symbol).to_owned()
            }
            ExprKind::Construct(name, fields) => {
                let fields = self.texts(fields, scope)?.join(", ");
                format!("{} ({fields})", self.unit.spelling(name.symbol))
            }
            ExprKind::Tuple(fields) => format!("({})", self.texts(fields, scope)?.join(", ")),
            ExprKind::List(items, None) => format!("[{}]", self.texts(items, scope)?.join("; ")),
            ExprKind::List(items, Some(tail)) => {
                let parts = items.iter().chain([&**tail]).map(|it| self.operand(it, scope));
                parts.collect::<Lowered<Vec<_>>>()?.join(" :: ")
            }
            ExprKind::Unary(Unary::Negate, operand) => {
                format!("- {}", self.operand(operand, scope)?)
            }
            ExprKind::Operators(first, rest) => {
                let mut text = with_stack(|| self.text(first, scope))?;
                for (operator, right) in rest {
                    let operator = match operator {
                        Binary::Add => "+",
                        Binary::Subtract => "-",
                        Binary::Multiply => "*",
                        _ => return Err(refusal()),
                    };
                    text = format!("{} {operator} {}", operand(text), self.operand(right, scope)?);
                }
                text
            }
            ExprKind::Call(callee, calls) => {
                let mut labels = match callee.kind {
                    ExprKind::Name(name) => self.required_labels(name, scope)?,
                    _ => Vec::new(),
                };
                let mut text = self.operand(callee, scope)?;
                for call in calls {
                    let arguments = self.texts(&call.values, scope)?;
                    text = application(&text, &std::mem::take(&mut labels), arguments);
                }
                text
            }
            _ => return Err(refusal()),
        })
    }
}
