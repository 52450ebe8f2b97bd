//! Writes an operation in the source language, with the values that its operands had.

use crate::cek::{Machine, Variable};
use crate::core::{Atom, Expr, Form, FunctionKind, Inherit, Language, Program};
use crate::source::Span;
use crate::value::Value;

/// The most nodes to write out for one operand.
const MAX_NODES: usize = 200;

/// The term that `at` is about to evaluate, for a fork that sees `variables`. Gives `None` if an
/// operand is too large and no variable holds it.
pub(super) fn with_values(at: &Machine, variables: &[Variable]) -> Option<String> {
    let (program, term) = (at.program(), at.program().term(at.control()));
    match program.language() {
        Language::Amort => {}
        Language::Ocaml => return Some(ocaml_operation(at)),
    }
    let list = |atoms: &[Atom]| {
        let value = |atom: &Atom| match *atom {
            Atom::Slot(slot) => at.environment()[slot as usize].clone(),
            Atom::Int(number) => Value::Int(number),
            Atom::Constant(shape) => Value::Constant(shape),
        };
        let texts = atoms.iter().map(|atom| expression_of(&value(atom), program, variables));
        Some(texts.collect::<Option<Vec<_>>>()?.join(", "))
    };
    let name = |function| &program.function(function).name;
    Some(match &term.expr {
        Expr::Call { function, arguments } => format!("{}({})", name(*function), list(arguments)?),
        Expr::Apply { closure, arguments } => match list(&[*closure])? {
            lambda if lambda.starts_with('|') => format!("({lambda})({})", list(arguments)?),
            named => format!("{named}({})", list(arguments)?),
        },
        Expr::Lazy { function, arguments, inherit } => {
            let inherit = match inherit {
                Inherit::Nothing => String::new(),
                Inherit::UpTo(amount) => format!(" inherit {}", list(&[*amount])?),
                Inherit::All => " inherit all".to_owned(),
            };
            format!("lazy {}({}){inherit}", name(*function), list(arguments)?)
        }
        Expr::Force(thunk) => format!("force({})", list(&[*thunk])?),
        Expr::Pass(heir) => format!("pass({})", list(&[*heir])?),
        Expr::Save { amount, cell } => format!("save({})", list(&[*amount, *cell])?),
        Expr::Spend { amount, cell, .. } => {
            let written = as_written(program, term.span);
            format!("spend({}) {}", list(&[*amount, *cell])?, last_block(&written)?)
        }
        _ => return None,
    })
}

/// An application stays as it is written, since its labels and module paths are gone from the core.
/// A force may be a `lazy` pattern, which is no expression.
fn ocaml_operation(at: &Machine) -> String {
    let term = at.program().term(at.control());
    match term.expr {
        Expr::Force(Atom::Slot(slot)) => {
            format!("Lazy.force {}", at.environment()[slot as usize].brief(at.program()))
        }
        _ => as_written(at.program(), term.span),
    }
}

/// A piece of source on one line, without the comments that run to a line's end.
pub(super) fn as_written(program: &Program, span: Span) -> String {
    let lines = program.sources().text(span).lines();
    let comment = |line: &str| match program.language() {
        Language::Amort => line.find("//"),
        Language::Ocaml => None,
    };
    let code = lines.map(|line| &line[..comment(line).unwrap_or(line.len())]);
    code.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ")
}

/// The last `{ … }` of a text that no other encloses.
fn last_block(text: &str) -> Option<&str> {
    let (end, mut depth) = (text.rfind('}')?, 0);
    let start = text[..=end].rfind(|character| {
        depth += i32::from(character == '}') - i32::from(character == '{');
        depth == 0
    });
    Some(&text[start?..=end])
}

/// A value as an expression. A part that a variable holds is named, and a function is its source.
fn expression_of(value: &Value, program: &Program, variables: &[Variable]) -> Option<String> {
    let printed = value.print_with(program, MAX_NODES, |part| {
        let holds =
            |it: &&Variable| part.node_id().is_some() && it.value.node_id() == part.node_id();
        if let Some(variable) = variables.iter().rfind(holds) {
            return Some(variable.name.clone());
        }
        let Form::Closure(function) = program.form(part.shape()?) else { return None };
        Some(match program.function(*function) {
            named if named.kind == FunctionKind::Declared => named.name.clone(),
            lambda => as_written(program, lambda.span),
        })
    });
    (!printed.abridged).then_some(printed.text)
}
