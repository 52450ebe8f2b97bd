//! Adds an expression to a program that exists.
//!
//! A heap may refer to the program's functions and shapes, and another release may have lowered
//! it. So nothing in it is lowered again: its sources are only parsed, for their declarations.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Lowered;
use super::builder::Builder;
use super::globals::{Declare, Globals, reachable};
use super::load::too_much_source;
use super::lowerer::Lowerer;
use crate::core::{Form, FunctionId, FunctionKind, Program};
use crate::source::{Diagnostic, FileId, MAX_SOURCE_BYTES, SourceFile, Sources, Span, decode};
use crate::syntax::tree::{self, Name};
use crate::syntax::{Reader, Symbols};
use crate::value::{Pointer, Shape};

/// A program with one more entry.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Extension {
    /// The program, in which every old id has kept its meaning.
    pub program: Program,
    /// The entry. Its arguments are the values of the variables, then the pointers.
    pub function: FunctionId,
    /// Each cell that the text names as `@12`, with its first mention.
    pub pointers: Vec<(Pointer, Span)>,
}

pub(super) fn lower_expression(
    program: &Program,
    text: &str,
    variables: &[String],
    sources: &mut Sources,
) -> Lowered<Extension> {
    if text.len() > MAX_SOURCE_BYTES {
        return Err(too_much_source(SourceFile::EXPRESSION));
    }
    let mut reader = Reader::default();
    let trees = parse_stored(sources, &mut reader)?;
    let mut file = SourceFile::new(SourceFile::EXPRESSION, decode(text.as_bytes()));
    file.imports.push(FileId(0));
    let file = sources.add(file);
    let tree::Standalone { body, mut pointers } =
        reader.expression(file, &sources.file(file).text)?;

    let mut seen = FxHashSet::default();
    pointers.retain(|(pointer, _)| seen.insert(*pointer));
    let named =
        variables.iter().map(|it| Name { symbol: reader.symbols.intern(it), span: body.span });
    let parameters: Vec<_> =
        named.chain(pointers.iter().map(|(_, name)| *name)).map(Some).collect();

    let globals = Globals::new(sources, &reader.symbols, &trees, &mut Existing::of(program))?;
    let builder = Builder::extending(program.without_sources());
    let mut lowerer = Lowerer::new(&globals, builder);
    let function = lowerer.entry(SourceFile::EXPRESSION, body.span, &parameters, &body)?;
    let pointers = pointers.into_iter().map(|(pointer, name)| (pointer, name.span)).collect();
    Ok(Extension { program: lowerer.builder.finish(), function, pointers })
}

/// Parses the first file and what it imports, which leaves out earlier expressions.
fn parse_stored(sources: &Sources, reader: &mut Reader) -> Lowered<Vec<tree::File>> {
    let mut imports = sources.files.iter().flat_map(|file| &file.imports);
    if sources.files.is_empty() || imports.any(|import| import.index() >= sources.files.len()) {
        return Err(mismatch().note("a file is missing"));
    }
    let parse = |file| {
        let tree = reader.file(file, &sources.file(file).text);
        tree.map_err(|error| error.note("this is in the sources that were stored with the program"))
    };
    reachable(sources, FileId(0), |_| true).into_iter().map(parse).collect()
}

fn mismatch() -> Diagnostic {
    Diagnostic::new("the stored sources do not match the program")
}

/// The declarations of a program, by file, name and arity.
struct Existing<'a> {
    functions: FxHashMap<(FileId, &'a str, usize), FunctionId>,
    constructors: FxHashMap<(FileId, &'a str, usize), Shape>,
}

impl<'a> Existing<'a> {
    fn of(program: &'a Program) -> Self {
        let functions = program.functions().filter_map(|(id, it)| {
            let is_declared = it.kind == FunctionKind::Declared && it.captures == 0;
            is_declared.then_some(((it.span.file, it.name.as_str(), it.parameters as usize), id))
        });
        let shapes = (0..).map(Shape).zip(&program.shapes);
        let constructors = shapes.filter_map(|(shape, form)| match form {
            Form::Constructor { name, fields, span } => {
                Some(((span.file, name.as_str(), fields.len()), shape))
            }
            _ => None,
        });
        Existing { functions: functions.collect(), constructors: constructors.collect() }
    }
}

impl Declare for Existing<'_> {
    fn function(&mut self, name: &str, function: &tree::Function) -> Lowered<FunctionId> {
        let span = function.name.span;
        let found = self.functions.get(&(span.file, name, function.parameters.len()));
        found.copied().ok_or_else(|| mismatch().at(span, "the program has no such function"))
    }

    fn constructor(&mut self, symbols: &Symbols, declared: &tree::Constructor) -> Lowered<Shape> {
        let Name { symbol, span } = declared.name;
        let found = self.constructors.get(&(span.file, &symbols[symbol], declared.fields.len()));
        found.copied().ok_or_else(|| mismatch().at(span, "the program has no such constructor"))
    }
}
