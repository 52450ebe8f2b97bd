//! From source text to the core, in either language. This folder also holds the lowering of amort's own.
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
mod front_end;
mod globals;
mod inlining;
mod labels;
mod load;
mod lowerer;
mod matching;
mod names;
mod recompile;
mod scopes;

pub use crate::syntax::tree::Clause;
pub use claims::{Bound, Claim, Operation, Parameter, ParameterKind};
pub use extend::Extension;
pub use front_end::{compile, compile_as, extend, extend_reading};

pub(crate) use builder::{Builder, Cursor, too_large};
pub(crate) use claims::{ClaimScope, lower_claim};
pub(crate) use front_end::{FrontEnd, Request, extend_for_fork};
pub(crate) use load::too_much_source;
pub(crate) use recompile::recompile;

use crate::Model;
use crate::core::{FunctionId, Program};
use crate::source::{Diagnostic, Files, Loaded, NoFiles, SourceError, Sources};
use crate::syntax::Reader;
use globals::Globals;
use lowerer::Lowerer;

pub(crate) type Lowered<T = ()> = Result<T, Diagnostic>;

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
    /// What may be a mistake, and does not stop the program from running.
    pub warnings: Vec<Diagnostic>,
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

/// The front end for amort's own language.
struct Amort;

impl FrontEnd for Amort {
    fn function_labels(&self, program: &Program) -> Vec<String> {
        program.amort_labels()
    }

    fn compile(
        &self,
        name: &str,
        root: Loaded,
        files: &mut dyn Files,
        sources: &mut Sources,
    ) -> Lowered<Module> {
        lower_files(name, root, files, sources)
    }

    fn extend(
        &self,
        request: &Request,
        _: &mut dyn Files,
        sources: &mut Sources,
    ) -> Lowered<Extension> {
        extend::lower_expression(request.program, request.text, request.variables, sources)
    }
}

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
    let claims = trees[0]
        .claims
        .iter()
        .map(|claim| lower_claim(&mut lowerer, claim))
        .collect::<Lowered<_>>()?;
    Ok(Module { program: lowerer.builder.finish(), main, claims, warnings: Vec::new() })
}

#[cfg(test)]
mod tests;
