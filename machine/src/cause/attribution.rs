//! Decides which line of the user's answers for a step of the machine.
//!
//! That is the step's own line if the user wrote it. Inside the built-in library it is the line
//! that called the library, or that made the thunk whose body is running.

use rustc_hash::FxHashMap;

use crate::cek::{CallStack, Machine, Step};
use crate::core::{FunctionId, TermId};
use crate::source::{SourceFile, Span};
use crate::value::Pointer;

/// An expression, and the function that it is written in.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Place {
    /// The expression.
    pub span: Span,
    /// The function's name.
    pub function: String,
}

/// Where a step stands.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Site {
    pub term: TermId,
    /// The user's term that answers for it, if there is one.
    pub blamed: Option<TermId>,
    /// The function of the library that this term calls or delays, if the step is inside that.
    pub built_in: Option<FunctionId>,
    /// The innermost thunk that is running or that the step starts, with its origin.
    pub thunk: Option<(Pointer, TermId)>,
}

/// A call or a force that is under way.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Call {
    pub site: Site,
    pub step: Step,
    /// The term that answers for the library's steps inside it, and the function that it named.
    inside: (Option<TermId>, Option<FunctionId>),
}

/// Follows one operation from its start.
pub(super) struct Attribution<'a, const TAIL_CALLS: usize = 1> {
    before: &'a Machine,
    stack: CallStack<Call, TAIL_CALLS>,
    /// The origins of the thunks that the operation has made and not forced.
    origins: FxHashMap<Pointer, TermId>,
    is_users: FxHashMap<TermId, bool>,
}

impl<'a, const TAIL_CALLS: usize> Attribution<'a, TAIL_CALLS> {
    pub fn new(before: &'a Machine) -> Self {
        let (stack, origins, is_users) = Default::default();
        Attribution { before, stack, origins, is_users }
    }

    /// Takes the next step, and tells where it stands.
    pub fn follow(&mut self, term: TermId, step: Step) -> Site {
        let outer = self.stack.innermost().copied();
        let callee = step.enters().filter(|&function| {
            !is_users(self.before, self.before.program().function(function).span)
        });
        let (blamed, built_in) = match self.users(term) {
            Some(term) => (Some(term), callee),
            None => outer.map_or((None, None), |call| call.inside),
        };
        let started = match step {
            Step::Lazy { cell, .. } => {
                self.origins.insert(cell, term);
                None
            }
            Step::Eager { cell, .. } => Some((cell, term)),
            Step::Force { cell, .. } => {
                let older = self.before.heap().get(cell).map(|it| it.origin);
                older.or_else(|| self.origins.remove(&cell)).map(|origin| (cell, origin))
            }
            _ => None,
        };
        let site = Site {
            term,
            blamed,
            built_in,
            thunk: started.or(outer.and_then(|call| call.site.thunk)),
        };
        let origin = started.and_then(|(_, origin)| self.users(origin));
        let inside = if origin.is_some() { (origin, callee) } else { (blamed, built_in) };
        self.stack.follow(step, |_| Call { site, step, inside }, drop);
        site
    }

    /// The calls under way, outermost first.
    pub fn calls(&self) -> impl Iterator<Item = &Call> {
        self.stack.calls()
    }

    fn users(&mut self, term: TermId) -> Option<TermId> {
        let before = self.before;
        let is_users = || spans(before, term).any(|span| is_users(before, span));
        self.is_users.entry(term).or_insert_with(is_users).then_some(term)
    }
}

/// Whether a step cannot matter to an [`Attribution`] or to a meter.
pub(super) fn is_pure(step: Step) -> bool {
    matches!(step, Step::Value | Step::Build | Step::Primitive | Step::Case)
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

    /// A term of an `inline fn` of the library stands where the user called that.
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

    /// A function without a name, like `<lazy in snoc>`, goes by the one that it is written in. One
    /// of the user's needs no module for its file, since it is shown with its file.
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

/// The term, then the calls of `inline fn`s that it stands inside.
fn spans(machine: &Machine, term: TermId) -> impl Iterator<Item = Span> {
    let calls = machine.inlined_calls(term).map(|(_, call)| call);
    std::iter::once(machine.program().span(term)).chain(calls)
}

fn is_users(machine: &Machine, span: Span) -> bool {
    machine.program().sources().file(span.file).is_users()
}

impl SourceFile {
    /// Whether the user wrote it, unlike the built-in library and generated wrappers.
    pub fn is_users(&self) -> bool {
        self.is_real() || self.name == "<stdin>"
    }
}
