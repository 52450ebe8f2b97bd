//! The functions and constructors of every file, and which of them each file sees.

use std::cell::RefCell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Lowered;
use super::builder::Builder;
use crate::core::{Form, FunctionId, FunctionKind};
use crate::source::{Diagnostic, FileId, Sources};
use crate::syntax::tree::{self, Name};
use crate::syntax::{Symbol, Symbols};
use crate::value::Shape;

#[derive(Clone, Copy)]
pub(super) enum Global<'a> {
    Function(FunctionId, &'a tree::Function),
    Inline(&'a tree::Function),
    Constructor(Shape, &'a tree::Constructor),
}

impl Global<'_> {
    fn name(self) -> Name {
        match self {
            Global::Function(_, function) | Global::Inline(function) => function.name,
            Global::Constructor(_, constructor) => constructor.name,
        }
    }
}

/// Gives declarations their places in a program.
pub(super) trait Declare {
    fn function(&mut self, name: &str, function: &tree::Function) -> Lowered<FunctionId>;
    fn constructor(&mut self, symbols: &Symbols, constructor: &tree::Constructor)
    -> Lowered<Shape>;
}

impl Declare for Builder {
    fn function(&mut self, name: &str, function: &tree::Function) -> Lowered<FunctionId> {
        let (span, parameters) = (function.name.span, function.parameters.len());
        Ok(self.function(name, FunctionKind::Declared, span, parameters, 0)?.0)
    }

    fn constructor(&mut self, symbols: &Symbols, declared: &tree::Constructor) -> Lowered<Shape> {
        let spell = |name: &Name| symbols[name.symbol].to_owned();
        let (name, fields) = (spell(&declared.name), declared.fields.iter().map(spell).collect());
        Ok(self.shape(Form::Constructor { name, fields, span: declared.name.span }))
    }
}

/// Functions and constructors share the tables, since only the latter start with a capital.
pub(super) struct Globals<'a> {
    pub sources: &'a Sources,
    pub symbols: &'a Symbols,
    defined: FxHashMap<(FileId, Symbol), Global<'a>>,
    defined_anywhere: FxHashSet<Symbol>,
    /// What searches through the imports have found so far.
    imported: RefCell<FxHashMap<(FileId, Symbol), Option<Global<'a>>>>,
}

impl<'a> Globals<'a> {
    pub(super) fn new(
        sources: &'a Sources,
        symbols: &'a Symbols,
        trees: &'a [tree::File],
        program: &mut dyn Declare,
    ) -> Lowered<Self> {
        let mut defined = FxHashMap::default();
        for tree in trees {
            let once = |what: &str, names: &mut dyn Iterator<Item = Name>| {
                distinct(symbols, names, |name| format!("the {what} `{name}` is defined twice"))
            };
            once("type", &mut tree.types.iter().copied())?;
            once("constructor", &mut tree.constructors.iter().map(|it| it.name))?;
            once("function", &mut tree.functions.iter().map(|it| it.name))?;
            once("claim", &mut tree.claims.iter().map(|it| it.name))?;

            let mut define = |global: Global<'a>| {
                defined.insert((global.name().span.file, global.name().symbol), global);
            };
            for constructor in &tree.constructors {
                define(Global::Constructor(
                    program.constructor(symbols, constructor)?,
                    constructor,
                ));
            }
            for function in &tree.functions {
                define(if function.is_inline {
                    Global::Inline(function)
                } else {
                    let id = program.function(&symbols[function.name.symbol], function)?;
                    Global::Function(id, function)
                });
            }
        }
        let defined_anywhere = defined.keys().map(|(_, symbol)| *symbol).collect();
        Ok(Globals { sources, symbols, defined, defined_anywhere, imported: RefCell::default() })
    }

    /// `None` for an inline function.
    pub(super) fn id_of(&self, function: &tree::Function) -> Option<FunctionId> {
        match self.defined.get(&(function.name.span.file, function.name.symbol))? {
            Global::Function(id, _) => Some(*id),
            _ => None,
        }
    }

    /// What a name means in the file where it is written.
    pub(super) fn find(&self, name: Name) -> Lowered<Option<Global<'a>>> {
        let key = (name.span.file, name.symbol);
        if let Some(&own) = self.defined.get(&key) {
            return Ok(Some(own));
        } else if !self.defined_anywhere.contains(&name.symbol) {
            return Ok(None);
        } else if let Some(&known) = self.imported.borrow().get(&key) {
            return Ok(known);
        }
        // A file's definition hides those of its imports, also from the files that import it.
        let definition = |file| self.defined.get(&(file, name.symbol)).copied();
        let files = reachable(self.sources, name.span.file, |file| definition(file).is_none());
        let mut found = files.into_iter().filter_map(definition);
        let first = found.next();
        if let (Some(first), Some(second)) = (first, found.next()) {
            let spelling = &self.symbols[name.symbol];
            return Err(Diagnostic::new(format!("two imports define `{spelling}`"))
                .at(name.span, "this could be either")
                .also(first.name().span, "one is here")
                .also(second.name().span, "the other is here")
                .help(format!("rename one, or hide both with a `{spelling}` in this file")));
        }
        self.imported.borrow_mut().insert(key, first);
        Ok(first)
    }

    /// The names that a file sees, in no order.
    pub(super) fn visible(&self, file: FileId) -> impl Iterator<Item = &'a str> {
        let files: FxHashSet<_> = reachable(self.sources, file, |_| true).into_iter().collect();
        let symbols = self.symbols;
        let seen = self.defined.keys().filter(move |(file, _)| files.contains(file));
        seen.map(move |(_, symbol)| &symbols[*symbol])
    }

    /// The first definition of a name in any file, seen or not.
    pub(super) fn elsewhere(&self, symbol: Symbol) -> Option<Name> {
        let mut files = self.sources.files();
        files.find_map(|(file, _)| self.defined.get(&(file, symbol))).map(|global| global.name())
    }
}

/// A file and those that it imports, directly or through files that are `open`.
pub(super) fn reachable(
    sources: &Sources,
    from: FileId,
    open: impl Fn(FileId) -> bool,
) -> Vec<FileId> {
    let (mut files, mut seen) = (vec![from], FxHashSet::from_iter([from]));
    let mut next = 0;
    while let Some(&file) = files.get(next) {
        if open(file) {
            files.extend(sources.file(file).imports.iter().filter(|&&import| seen.insert(import)));
        }
        next += 1;
    }
    files
}

/// Refuses a name that occurs twice. `_` may.
pub(super) fn distinct(
    symbols: &Symbols,
    names: impl Iterator<Item = Name>,
    title: impl Fn(&str) -> String,
) -> Lowered {
    let mut seen = FxHashMap::default();
    for name in names.filter(|name| &symbols[name.symbol] != "_") {
        if let Some(first) = seen.insert(name.symbol, name.span) {
            let diagnostic = Diagnostic::new(title(&symbols[name.symbol]));
            return Err(diagnostic.at(name.span, "").also(first, "the first is here"));
        }
    }
    Ok(())
}

pub(super) fn distinct_parameters(symbols: &Symbols, names: impl Iterator<Item = Name>) -> Lowered {
    distinct(symbols, names, |name| format!("two parameters are called `{name}`"))
}
