//! The seam between a language and the rest of amort, and the functions that choose a language.

use super::{Amort, Extension, Lowered, Module};
use crate::core::{Language, Program, QualifiedNames};
use crate::ocaml::Ocaml;
use crate::source::{Files, Loaded, NoFiles, SourceError, Sources};

/// Lowers one language to the core. All else reads only the core, and prints through
/// [`Notation`](crate::value::Notation).
///
/// Both methods add the files that they read to `sources`, which an error needs too, and give a
/// program without them.
pub(crate) trait FrontEnd {
    /// Lowers a file, which messages call `name`, with all that it uses.
    fn compile(
        &self,
        name: &str,
        root: Loaded,
        files: &mut dyn Files,
        sources: &mut Sources,
    ) -> Lowered<Module>;

    /// Adds an entry for an expression. `sources` starts as the program's.
    fn extend(
        &self,
        request: &Request,
        files: &mut dyn Files,
        sources: &mut Sources,
    ) -> Lowered<Extension>;

    /// See [`Program::function_labels`].
    fn function_labels(&self, program: &Program) -> Vec<String>;

    /// See [`QualifiedNames::values`].
    fn value_labels(&self, _: &Program) -> Vec<(u32, String)> {
        Vec::new()
    }
}

/// An expression to add to a program.
pub(crate) struct Request<'a> {
    pub program: &'a Program,
    pub text: &'a str,
    pub variables: &'a [String],
    /// Whether it will run on a heap of this program, and not on the empty one.
    pub is_fork: bool,
}

impl Language {
    /// OCaml for a name that ends in `.ml`, and otherwise amort.
    pub fn of_file(name: &str) -> Language {
        if name.ends_with(".ml") { Language::Ocaml } else { Language::Amort }
    }

    fn front_end(self) -> &'static dyn FrontEnd {
        match self {
            Language::Amort => &Amort,
            Language::Ocaml => &Ocaml,
        }
    }
}

/// Lowers the file `root`, which messages call `name`, and reads what it imports from `files`. The
/// name decides [the language](Language::of_file).
pub fn compile(name: &str, root: Loaded, files: &mut dyn Files) -> Result<Module, SourceError> {
    compile_as(Language::of_file(name), name, root, files)
}

/// As [`compile`], whatever the name is.
pub fn compile_as(
    language: Language,
    name: &str,
    root: Loaded,
    files: &mut dyn Files,
) -> Result<Module, SourceError> {
    let mut sources = Sources::default();
    match language.front_end().compile(name, root, files, &mut sources) {
        Ok(module) => Ok(Module { program: Program { sources, ..module.program }, ..module }),
        Err(diagnostic) => Err(SourceError { sources, diagnostic }),
    }
}

/// Lowers an expression in the program's language. It sees `variables` and whatever the program's
/// first file sees. Of two variables with one name, the later counts. In amort it may be the inside
/// of a block. In OCaml its entry first runs the top-level definitions.
pub fn extend(
    program: &Program,
    text: &str,
    variables: &[String],
) -> Result<Extension, SourceError> {
    extend_reading(program, text, variables, &mut NoFiles)
}

/// As [`extend`], for an expression that may name OCaml modules which the program has not read.
pub fn extend_reading(
    program: &Program,
    text: &str,
    variables: &[String],
    files: &mut dyn Files,
) -> Result<Extension, SourceError> {
    Request { program, text, variables, is_fork: false }.lower(files)
}

/// As [`extend`], for a heap on which the program's definitions have run.
pub(crate) fn extend_for_fork(
    program: &Program,
    text: &str,
    variables: &[String],
) -> Result<Extension, SourceError> {
    Request { program, text, variables, is_fork: true }.lower(&mut NoFiles)
}

impl Program {
    /// The name of each of the [`functions`](Self::functions), for comparing programs. A lambda is
    /// called after the declaration that it is written in, as `<fn> in map`, and an OCaml function
    /// has its module path. No label depends on layout, on the names of variables, or on the order
    /// of declarations.
    pub fn function_labels(&self) -> Vec<String> {
        self.language().front_end().function_labels(self)
    }

    pub(crate) fn qualified_names(&self) -> QualifiedNames {
        let values = self.language().front_end().value_labels(self);
        QualifiedNames { functions: self.function_labels(), values }
    }
}

impl Request<'_> {
    fn lower(&self, files: &mut dyn Files) -> Result<Extension, SourceError> {
        let mut sources = self.program.sources.clone();
        match self.program.language().front_end().extend(self, files, &mut sources) {
            Ok(it) => Ok(Extension { program: Program { sources, ..it.program }, ..it }),
            Err(diagnostic) => Err(SourceError { sources, diagnostic }),
        }
    }
}
