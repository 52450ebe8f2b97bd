//! From the syntax tree to the core.
//!
//! [`compile`] reads a file with its imports, and [`extend`] adds one expression to a program that
//! exists. Both give programs that pass the checks made on a program from a trace.

mod builder;
mod built_in;
mod calls;
mod claims;
mod closures;
mod decision;
mod expressions;
mod extend;
mod free_names;
mod globals;
mod inlining;
mod labels;
mod load;
mod lowerer;
mod matching;
mod names;
mod scopes;

pub use crate::syntax::tree::Clause;
pub use claims::{Bound, Claim, Operation, Parameter, ParameterKind};
pub use extend::{Extension, extend};

use crate::Model;
use crate::core::{FunctionId, Program};
use crate::source::{Diagnostic, Files, Loaded, NoFiles, SourceError, Sources};
use crate::syntax::Reader;
use builder::Builder;
use globals::Globals;
use lowerer::Lowerer;

type Lowered<T = ()> = Result<T, Diagnostic>;

/// A lowered file with everything that it imports.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Module {
    /// The functions of all the files.
    pub program: Program,
    /// The first file's `main`.
    pub main: Option<Main>,
    /// The first file's claims, in their order.
    pub claims: Vec<Claim>,
}

/// Where a program starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Main {
    /// An entry without parameters.
    pub function: FunctionId,
    /// The model after `under`.
    pub model: Model,
}

/// Lowers the file `root`, which messages call `name`, and reads its imports from `files`.
pub fn compile(name: &str, root: Loaded, files: &mut dyn Files) -> Result<Module, SourceError> {
    let mut sources = Sources::default();
    match lower_files(name, root, files, &mut sources) {
        Ok(module) => Ok(Module { program: Program { sources, ..module.program }, ..module }),
        Err(diagnostic) => Err(SourceError { sources, diagnostic }),
    }
}

/// Lowers a text that imports at most the standard library. Messages call it `main.amort`.
///
/// ```
/// let module = amort_machine::lower::compile_text("main under credit { 1 + 2 }")?;
/// assert_eq!(module.main.map(|main| main.model.name()), Some("credit"));
/// # Ok::<(), amort_machine::source::SourceError>(())
/// ```
pub fn compile_text(text: &str) -> Result<Module, SourceError> {
    compile("main.amort", Loaded { identity: String::new(), bytes: text.into() }, &mut NoFiles)
}

/// Gives the module without its sources, which an error needs too.
fn lower_files(
    name: &str,
    root: Loaded,
    files: &mut dyn Files,
    sources: &mut Sources,
) -> Lowered<Module> {
    let mut reader = Reader::default();
    let trees = load::load(name, root, files, sources, &mut reader)?;
    let mut builder = Builder::new();
    let globals = Globals::new(sources, &reader.symbols, &trees, &mut builder)?;
    inlining::check(&globals, &trees)?;

    let mut lowerer = Lowerer::new(&globals, builder);
    for function in trees.iter().flat_map(|tree| &tree.functions) {
        if let Some(id) = globals.id_of(function) {
            lowerer.declared(id, function)?;
        }
    }
    let main = trees[0].main.as_ref().map(|main| {
        let function = lowerer.entry("main", main.keyword, &[], &main.body)?;
        Lowered::Ok(Main { function, model: main.model })
    });
    let main = main.transpose()?;
    let claims =
        trees[0].claims.iter().map(|claim| lowerer.claim(claim)).collect::<Lowered<_>>()?;
    Ok(Module { program: lowerer.builder.finish(), main, claims })
}

#[cfg(test)]
mod tests;
