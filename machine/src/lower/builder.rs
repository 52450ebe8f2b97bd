//! Appends terms to a program, from the outside in.
//!
//! A term is emitted before its subterms exist, so it names them by labels. A label is later given
//! a term, or made to stand for another label, which is how branches come to share a subterm.
//! [`Builder::finish`] replaces the labels by terms.

use rustc_hash::FxHashMap;

use super::Lowered;
use crate::core::*;
use crate::source::{Diagnostic, Span};
use crate::syntax::thousands;
use crate::value::Shape;

/// The most terms and variables that one lowering may make.
const MAX_SIZE: usize = 4_000_000;
/// The most expressions and patterns that it may visit, since some of those make nothing.
const MAX_VISITS: usize = 16_000_000;

pub(super) const INLINING: &str = "patterns and `inline fn`s";

/// A term that may not exist yet. Until [`Builder::finish`], every new [`TermId`] is one of these.
pub(crate) type Label = TermId;

#[derive(Clone, Copy)]
enum Target {
    Open,
    Term(TermId),
    Same(Label),
}

/// Where the next term goes, and how many slots it sees.
#[derive(Clone, Copy)]
pub(crate) struct Cursor {
    pub label: Label,
    pub depth: u32,
}

pub(crate) struct Builder {
    pub program: Program,
    targets: Vec<Target>,
    /// How many terms and functions the program came with.
    old_terms: usize,
    old_functions: usize,
    tuples: FxHashMap<u32, Shape>,
    closures: FxHashMap<FunctionId, Shape>,
    size: usize,
    visits: usize,
    /// What makes a program grow, for messages.
    expands: &'static str,
}

impl Builder {
    pub(crate) fn new() -> Self {
        Builder::extending(Program::empty(Language::Amort))
    }

    pub(crate) fn extending(program: Program) -> Self {
        let (mut tuples, mut closures) = (FxHashMap::default(), FxHashMap::default());
        for (shape, form) in (0..).map(Shape).zip(&program.shapes) {
            match *form {
                Form::Tuple(fields) => tuples.entry(fields).or_insert(shape),
                Form::Closure(function) => closures.entry(function).or_insert(shape),
                _ => continue,
            };
        }
        Builder {
            old_terms: program.terms.len(),
            old_functions: program.functions.len(),
            program,
            targets: Vec::new(),
            tuples,
            closures,
            size: 0,
            visits: 0,
            expands: INLINING,
        }
    }

    pub(crate) fn expanding(self, expands: &'static str) -> Self {
        Builder { expands, ..self }
    }

    /// A place for a term that sees this many slots.
    pub(crate) fn cursor(&mut self, depth: u32) -> Cursor {
        self.targets.push(Target::Open);
        Cursor { label: TermId(self.targets.len() as u32 - 1), depth }
    }

    pub(crate) fn emit(&mut self, label: Label, term: Term) -> Lowered {
        let operands = match &term.expr {
            Expr::Build { fields: atoms, .. }
            | Expr::Call { arguments: atoms, .. }
            | Expr::Apply { arguments: atoms, .. }
            | Expr::Lazy { arguments: atoms, .. } => atoms.len(),
            Expr::Primitive { primitive: Primitive::String(bytes), .. } => bytes.len() / 16,
            Expr::Primitive { primitive: Primitive::Runtime(operation), operands } => {
                match operation {
                    Runtime::Text(bytes) => bytes.len() / 16,
                    Runtime::Skip { globals, .. } => globals.len() / 4,
                    _ => operands.len(),
                }
            }
            _ => 0,
        };
        self.grow(1 + operands / 4, term.span)?;
        check_slots(term.depth, term.span)?;
        self.targets[label.index()] = Target::Term(TermId(self.program.terms.len() as u32));
        self.program.terms.push(term);
        Ok(())
    }

    pub(crate) fn jump(&mut self, from: Label, to: Label) {
        self.targets[from.index()] = Target::Same(to);
    }

    /// If the newest term is a `Value` that stands at this label, takes it back. No term may name
    /// the label.
    pub(crate) fn retract_value(&mut self, label: Label) -> Option<Atom> {
        let Target::Term(id) = self.targets[label.index()] else { return None };
        let [Term { expr: Expr::Value(atom), .. }] = self.program.terms[id.index()..] else {
            return None;
        };
        self.program.terms.pop();
        self.size -= 1;
        if label.index() + 1 == self.targets.len() {
            self.targets.pop();
        }
        Some(atom)
    }

    pub(crate) fn binding(&mut self, binding: Binding, span: Span) -> Lowered<BindingId> {
        self.grow(1 + binding.name.len() / 64, span)?;
        self.program.bindings.push(binding);
        Ok(BindingId(self.program.bindings.len() as u32 - 1))
    }

    /// Adds a function, and gives the place for its body.
    pub(crate) fn function(
        &mut self,
        name: &str,
        kind: FunctionKind,
        span: Span,
        parameters: usize,
        captures: usize,
    ) -> Lowered<(FunctionId, Cursor)> {
        self.grow(2, span)?;
        let (name, parameters, captures) = (name.to_owned(), parameters as u32, captures as u32);
        let at = self.cursor(parameters + captures);
        let function = Function { name, kind, span, parameters, captures, body: at.label };
        self.program.functions.push(function);
        Ok((FunctionId(self.program.functions.len() as u32 - 1), at))
    }

    pub(crate) fn shape(&mut self, form: Form) -> Shape {
        add_shape(&mut self.program, form)
    }

    pub(crate) fn tuple(&mut self, fields: usize) -> Shape {
        let new = || add_shape(&mut self.program, Form::Tuple(fields as u32));
        *self.tuples.entry(fields as u32).or_insert_with(new)
    }

    pub(crate) fn closure(&mut self, function: FunctionId) -> Shape {
        let new = || add_shape(&mut self.program, Form::Closure(function));
        *self.closures.entry(function).or_insert_with(new)
    }

    fn grow(&mut self, size: usize, span: Span) -> Lowered {
        self.size += size;
        if self.size <= MAX_SIZE {
            return Ok(());
        }
        let limit = thousands(MAX_SIZE);
        Err(too_large(
            self.expands,
            span,
            format!("a program may become {limit} terms and variables"),
        ))
    }

    /// Counts work, whether or not it emits anything.
    pub(crate) fn visit(&mut self, visits: usize, span: Span) -> Lowered {
        self.visits += visits;
        if self.visits <= MAX_VISITS {
            return Ok(());
        }
        let limit = thousands(MAX_VISITS);
        Err(too_large(
            self.expands,
            span,
            format!("a program may expand to {limit} expressions and patterns"),
        ))
    }

    pub(crate) fn finish(mut self) -> Program {
        let mut resolve = |label: &mut Label| *label = resolve(&mut self.targets, *label);
        for function in &mut self.program.functions[self.old_functions..] {
            resolve(&mut function.body);
        }
        for term in &mut self.program.terms[self.old_terms..] {
            match &mut term.expr {
                Expr::Let { bound: a, body: b } | Expr::If { then: a, otherwise: b, .. } => {
                    resolve(a);
                    resolve(b);
                }
                Expr::Case { arms, otherwise, .. } => {
                    arms.iter_mut().for_each(|(_, arm)| resolve(arm));
                    resolve(otherwise);
                }
                Expr::Spend { body, .. } | Expr::Assert(body) | Expr::Catch { body, .. } => {
                    resolve(body)
                }
                _ => {}
            }
        }
        self.program
    }
}

fn add_shape(program: &mut Program, form: Form) -> Shape {
    program.shapes.push(form);
    Shape(program.shapes.len() as u64 - 1)
}

/// Follows a chain of jumps, and shortens it for the next time.
fn resolve(targets: &mut [Target], mut label: Label) -> TermId {
    let mut last = label;
    let term = loop {
        match targets[last.index()] {
            Target::Term(term) => break term,
            Target::Same(next) => last = next,
            Target::Open => unreachable!("every label that a term names is given a term"),
        }
    };
    while let Target::Same(next) =
        std::mem::replace(&mut targets[label.index()], Target::Term(term))
    {
        label = next;
    }
    term
}

/// Leaves room for the slot that a `Let` at this depth would bind.
pub(crate) fn check_slots(depth: u32, span: Span) -> Lowered {
    if depth < MAX_SLOTS {
        return Ok(());
    }
    let limit = thousands(MAX_SLOTS as usize - 1);
    Err(too_large(INLINING, span, format!("a function may hold {limit} values at once")))
}

pub(crate) fn too_large(expands: &str, span: Span, limit: String) -> Diagnostic {
    Diagnostic::new(format!("the program is too large once its {expands} are expanded"))
        .at(span, "the limit is reached here")
        .note(limit)
}
