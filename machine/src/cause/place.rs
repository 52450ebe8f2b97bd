//! Places in the user's source.

use crate::cek::Machine;
use crate::core::{FunctionId, TermId};
use crate::source::{SourceFile, Span};

/// An expression, and the function that it is written in.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Place {
    /// The expression.
    pub span: Span,
    /// The function's name.
    pub function: String,
}

/// Turns terms into places.
pub(super) struct Places<'a> {
    machine: &'a Machine,
    labels: Vec<String>,
}

impl<'a> Places<'a> {
    pub fn new(machine: &'a Machine) -> Self {
        Places { machine, labels: machine.program().function_labels() }
    }

    /// A term of an `inline fn` of the library is placed at the user's call of that function.
    pub fn of(&self, term: TermId) -> Place {
        let machine = self.machine;
        let owner = machine.code().owner(term).map_or("", |function| self.label(function));
        let functions = machine.inlined_calls(term).map(|(name, _)| name).chain([owner]);
        let places: Vec<_> = spans(machine, term).zip(functions).collect();
        let users = places.iter().find(|(span, _)| is_users(machine, *span));
        let (span, function) = *users.unwrap_or(&places[0]);
        Place { span, function: function.to_owned() }
    }

    /// The name of a function in its declaration.
    pub fn of_function(&self, function: FunctionId) -> Place {
        let span = self.machine.program().function(function).span;
        Place { span, function: self.label(function).to_owned() }
    }

    /// A function's name. An anonymous one, like `<lazy in snoc>`, takes that of the function
    /// around it. The module of the user's file is left out, since the name is shown with the file.
    pub fn label(&self, function: FunctionId) -> &str {
        let (program, label) = (self.machine.program(), &self.labels[function.index()]);
        let name =
            label.rsplit_once(" in ").map_or(&**label, |(_, outer)| outer.trim_end_matches('>'));
        let file = program.sources().file(program.function(function).span.file);
        let stem = file.name.rsplit('/').next().and_then(|it| it.strip_suffix(".ml"));
        match (name.split_once('.'), stem) {
            (Some((module, inner)), Some(stem)) if module.eq_ignore_ascii_case(stem) => inner,
            _ => name,
        }
    }
}

/// The span of a term, and then those of the calls of `inline fn`s that it was expanded from.
pub(super) fn spans(machine: &Machine, term: TermId) -> impl Iterator<Item = Span> {
    let calls = machine.inlined_calls(term).map(|(_, call)| call);
    std::iter::once(machine.program().span(term)).chain(calls)
}

pub(super) fn is_users(machine: &Machine, span: Span) -> bool {
    machine.program().sources().file(span.file).is_users()
}

impl SourceFile {
    /// Whether the user wrote it, unlike the built-in library and generated wrappers.
    pub fn is_users(&self) -> bool {
        self.is_real() || self.name == "<stdin>"
    }
}
