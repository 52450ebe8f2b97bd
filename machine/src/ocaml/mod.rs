//! OCaml as a source language.
//!
//! ```text
//! text ─ tree ─ resolve ─ ir ─ emit ─ core
//! ```
//!
//! `resolve` reads the files that a program names, expands functors, and finds what each name
//! stands for. `emit` runs when all declarations are known, since constructors and fields match by
//! name. It lowers patterns, applications and comparisons. What amort does not run becomes a term
//! that raises [`OcamlForm::Unsupported`](crate::core::OcamlForm), so it is an error only if a run
//! reaches it.

mod emit;
mod ir;
mod labels;
pub(crate) mod library;
mod literals;
mod resolve;
mod shapes;
pub(crate) mod tree;
mod unit;

use crate::Model;
use crate::lower::{Extension, FrontEnd, Lowered, Main, Module, Request, too_much_source};
use crate::source::{Files, Loaded, MAX_SOURCE_BYTES, SourceFile, Sources, decode};
use labels::Labels;
use library::Library;
use resolve::Resolver;
use unit::Unit;

/// The front end for OCaml.
pub(crate) struct Ocaml;

impl FrontEnd for Ocaml {
    fn function_labels(&self, program: &crate::core::Program) -> Vec<String> {
        let mut labels = Labels::of(program);
        program.functions().map(|(id, _)| labels.function(id)).collect()
    }

    fn value_labels(&self, program: &crate::core::Program) -> Vec<(u32, String)> {
        let named = program.definitions().filter(|(_, name)| {
            name.start < name.end && !program.sources().file(name.file).is_built_in()
        });
        let mut labels = Labels::of(program);
        let mut values: Vec<_> = named.map(|(number, name)| (number, labels.value(name))).collect();
        values.sort();
        values.dedup();
        values
    }

    fn compile(
        &self,
        name: &str,
        root: Loaded,
        files: &mut dyn Files,
        sources: &mut Sources,
    ) -> Lowered<Module> {
        if root.bytes.len() > MAX_SOURCE_BYTES {
            return Err(too_much_source(name));
        }
        sources.add(SourceFile::new(name, decode(&root.bytes)));
        let mut resolver = Resolver::new(Unit::new(), Library::new(sources, files));
        let top_level = resolver.first_file()?;
        let main = resolver.main(&top_level)?.map(|function| Main { function, model: Model::Real });
        let claims = resolver.claims()?;
        let (unit, warnings) = resolver.finish(true)?;
        Ok(Module { program: emit::program(unit, sources)?, main, claims, warnings })
    }

    fn extend(
        &self,
        request: &Request,
        files: &mut dyn Files,
        sources: &mut Sources,
    ) -> Lowered<Extension> {
        let unit = Unit::extending(request.program);
        let mut resolver = Resolver::new(unit, Library::new(sources, files));
        let top_level = resolver.first_file()?;
        let (function, pointers) =
            resolver.standalone(request.text, request.variables, &top_level)?;
        let (unit, _) = resolver.finish(!request.is_fork)?;
        Ok(Extension { program: emit::program(unit, sources)?, function, pointers })
    }
}
