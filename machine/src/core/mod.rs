//! The core calculus: the paper's fine-grain call-by-value, with n-ary data and integers.
//!
//! Traces store a [`Program`] as it is declared here, so the order of fields and variants is part
//! of the trace format: add variants at the end, and change nothing else.

mod check_ocaml;
mod entries;
mod labels;
mod language;
mod layout;
mod ocaml;
mod runtime;
mod shape;
mod term;

use serde::{Deserialize, Serialize};

use crate::Cost;
use crate::source::{Sources, Span};

pub(crate) use labels::{Assignment, Given, Label};
pub use language::Language;
pub use layout::Malformed;
pub(crate) use layout::{Layout, Place, Position};
pub use ocaml::OcamlForm;
pub(crate) use ocaml::{Primitive, Thrown, order};
pub(crate) use runtime::{Mention, Runtime, Sequence, representation};
pub use shape::Shape;
pub(crate) use term::*;

/// The built-in file that has the loops of OCaml's structural comparison.
pub(crate) const COMPARISON_FILE: &str = "<std/comparison.ml>";

/// The most slots in one environment, which also bounds fields and parameters.
pub(crate) const MAX_SLOTS: u32 = 1 << 22;

/// Names a term of a [`Program`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct TermId(pub(crate) u32);

/// Names a function of a [`Program`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct FunctionId(pub(crate) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct BindingId(pub(crate) u32);

impl TermId {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

impl FunctionId {
    /// The function's position in [`Program::functions`].
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A lowered program, with the sources it came from.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "StoredProgram")]
pub struct Program {
    #[serde(skip)]
    pub(crate) language: Language,
    pub(crate) sources: Sources,
    /// Begins with [`Form::BUILT_IN`].
    pub(crate) shapes: Vec<Form>,
    pub(crate) functions: Vec<Function>,
    pub(crate) terms: Vec<Term>,
    pub(crate) bindings: Vec<Binding>,
}

/// A [`Program`] as a trace holds it. No format has a field for the language, which shows in the
/// forms that the shapes begin with.
#[derive(Deserialize)]
struct StoredProgram {
    sources: Sources,
    shapes: Vec<Form>,
    functions: Vec<Function>,
    terms: Vec<Term>,
    bindings: Vec<Binding>,
}

impl From<StoredProgram> for Program {
    fn from(StoredProgram { sources, shapes, functions, terms, bindings }: StoredProgram) -> Self {
        let language = match shapes.get(Shape::RAISED.index()) {
            Some(Form::Ocaml(_)) => Language::Ocaml,
            _ => Language::Amort,
        };
        Program { language, sources, shapes, functions, terms, bindings }
    }
}

/// What a [`Shape`] stands for.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Form {
    /// A tuple with this many fields; `()` has none.
    Tuple(u32),
    /// `false` or `true`.
    Bool(bool),
    /// `[]`.
    Nil,
    /// `head :: tail`.
    Cons,
    /// A constructor of a declared type.
    Constructor {
        /// Its name.
        name: String,
        /// The names of its fields.
        fields: Vec<String>,
        /// Its name in the declaration.
        span: Span,
    },
    /// A closure, whose fields are the variables that the function captures.
    Closure(FunctionId),
    /// A value that only OCaml has.
    Ocaml(OcamlForm),
}

impl Form {
    /// Whether its values can be applied.
    pub fn is_function(&self) -> bool {
        use OcamlForm::{Labelled, Partial};
        matches!(self, Form::Closure(_) | Form::Ocaml(Labelled { .. } | Partial))
    }

    /// The forms of [`Shape::UNIT`], [`Shape::FALSE`], [`Shape::TRUE`], [`Shape::NIL`] and
    /// [`Shape::CONS`].
    pub(crate) const BUILT_IN: [Form; 5] =
        [Form::Tuple(0), Form::Bool(false), Form::Bool(true), Form::Nil, Form::Cons];
}

/// A body with its parameters. Its environment starts with the arguments, then the captures.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Function {
    /// The declared name; `<fn>` for a lambda; `main`, `<expr>` or the clause's word for an entry.
    pub name: String,
    /// What kind of source it came from.
    pub kind: FunctionKind,
    /// Its name in the declaration, or the whole of an expression.
    pub span: Span,
    /// The number of arguments.
    pub parameters: u32,
    pub(crate) captures: u32,
    pub(crate) body: TermId,
}

impl Function {
    /// What entering its body costs: 1, or 0 if it is [free](FunctionKind::Free).
    pub fn cost(&self) -> Cost {
        Cost::from(!matches!(self.kind, FunctionKind::Free | FunctionKind::Definitions))
    }
}

/// Where a [`Function`] came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum FunctionKind {
    /// A top-level `fn` that is not inline, or an OCaml function that has a name.
    Declared,
    /// `|x| e`.
    Lambda,
    /// `main`, an expression given on its own, or a claim's `start` or clause. It makes no tail
    /// call, so its variables last for the whole run.
    Entry,
    /// The `e` of OCaml's `lazy e`. Its parameters are its free variables.
    Thunk,
    /// What OCaml does without a call, such as an `external`. Entering it costs 0.
    Free,
    /// OCaml's top-level definitions. An entry calls them first, and is not charged for anything
    /// in that call.
    Definitions,
}

/// One link in the chain of names that a term can see. Evaluation never reads these.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Binding {
    pub name: String,
    pub meaning: Meaning,
    /// The next name outwards. It always has a smaller number.
    pub outer: Option<BindingId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Meaning {
    /// A variable.
    Local(Atom),
    /// A parameter of an entry, or a variable of its outermost block: every fork sees these.
    Outermost(Atom),
    /// The start of the body of the `inline fn` of this name, called at this place. It hides the
    /// names further out.
    Inlined(Span),
}

/// The names of a program's definitions, as its front end labels them.
pub(crate) struct QualifiedNames {
    pub functions: Vec<String>,
    /// OCaml's top-level values outside the built-in library, by rising number.
    pub values: Vec<(u32, String)>,
}

impl Program {
    /// A program with only the shapes that every one in its language starts with.
    pub(crate) fn empty(language: Language) -> Program {
        let mut shapes = Form::BUILT_IN.to_vec();
        match language {
            Language::Amort => {}
            Language::Ocaml => shapes.extend(OcamlForm::built_in()),
        }
        let (sources, functions, terms, bindings) = Default::default();
        Program { language, sources, shapes, functions, terms, bindings }
    }

    /// The files that the program was lowered from.
    pub fn sources(&self) -> &Sources {
        &self.sources
    }

    /// The language that it was written in.
    pub fn language(&self) -> Language {
        self.language
    }

    pub(crate) fn is_ocaml(&self) -> bool {
        self.language == Language::Ocaml
    }

    /// The function that a closure of this shape runs, with labels or without.
    pub fn closure_function(&self, shape: Shape) -> Option<FunctionId> {
        match self.form(shape) {
            Form::Closure(function) | Form::Ocaml(OcamlForm::Labelled { function, .. }) => {
                Some(*function)
            }
            _ => None,
        }
    }

    /// What kind of `Catch` stops a raised value of this shape.
    pub(crate) fn thrown(&self, shape: Option<Shape>) -> Thrown {
        match shape.map(|shape| self.form(shape)) {
            Some(Form::Ocaml(OcamlForm::Unsupported { .. })) => Thrown::Unsupported,
            _ => Thrown::Exception,
        }
    }

    /// The number and the name of each of OCaml's top-level values that is not a function.
    pub(crate) fn definitions(&self) -> impl Iterator<Item = (u32, Span)> {
        self.terms.iter().filter_map(|term| match term.expr {
            Expr::Primitive { primitive: Primitive::Define(number), .. } => {
                Some((number, term.span))
            }
            _ => None,
        })
    }

    /// A copy for a lowering to add to.
    pub(crate) fn without_sources(&self) -> Program {
        Program {
            language: self.language,
            sources: Sources::default(),
            shapes: self.shapes.clone(),
            functions: self.functions.clone(),
            terms: self.terms.clone(),
            bindings: self.bindings.clone(),
        }
    }

    /// The program with a `()` for each assertion, which takes one step as it did.
    pub(crate) fn without_assertions(&self) -> Program {
        let mut program = self.clone();
        for term in &mut program.terms {
            if let Expr::Assert(_) = term.expr {
                term.expr = Expr::Value(Atom::Constant(Shape::UNIT));
            }
        }
        program
    }

    /// Every function, with its id.
    pub fn functions(&self) -> impl ExactSizeIterator<Item = (FunctionId, &Function)> {
        (0..self.functions.len() as u32).map(FunctionId).zip(&self.functions)
    }

    /// The id of the function at a position, if there is one.
    #[inline]
    pub fn function_id(&self, index: usize) -> Option<FunctionId> {
        (index < self.functions.len()).then_some(FunctionId(index as u32))
    }

    /// One function.
    pub fn function(&self, id: FunctionId) -> &Function {
        &self.functions[id.index()]
    }

    /// What a shape stands for.
    pub fn form(&self, shape: Shape) -> &Form {
        &self.shapes[shape.index()]
    }

    /// The expression that a term came from.
    pub fn span(&self, term: TermId) -> Span {
        self.term(term).span
    }

    pub(crate) fn term(&self, id: TermId) -> &Term {
        &self.terms[id.index()]
    }

    /// The number of fields in a value of this shape.
    pub(crate) fn arity(&self, shape: Shape) -> usize {
        match self.form(shape) {
            Form::Tuple(fields) => *fields as usize,
            Form::Bool(_) | Form::Nil => 0,
            Form::Cons => 2,
            Form::Constructor { fields, .. } => fields.len(),
            Form::Closure(function) | Form::Ocaml(OcamlForm::Labelled { function, .. }) => {
                self.function(*function).captures as usize
            }
            Form::Ocaml(form) => form.arity(),
        }
    }

    /// The chain of names at a term, innermost first.
    pub(crate) fn scope(&self, term: TermId) -> impl Iterator<Item = &Binding> {
        let get = |id: Option<BindingId>| id.map(|id| &self.bindings[id.0 as usize]);
        std::iter::successors(get(self.term(term).scope), move |binding| get(binding.outer))
    }
}
