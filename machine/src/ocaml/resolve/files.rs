//! Files as modules.

use std::rc::Rc;

use super::names::Name;
use super::scope::{Item, Module, Namespace, OpenStructure, Value};
use super::{Level, Resolver};
use crate::lower::Lowered;
use crate::ocaml::library::{COMPARISON, STDLIB, Search};
use crate::ocaml::tree::{self, Grammar, Node};
use crate::source::{Diagnostic, FileId, Span};

impl Resolver<'_> {
    /// Reads the built-in `Stdlib` and then the first file, whose `.mli` hides nothing from it.
    pub(in crate::ocaml) fn first_file(&mut self) -> Lowered<TopLevel> {
        let mut stdlib = self.built_in(STDLIB)?;
        stdlib.defined.is_stdlib = true;
        self.initial_scope.open(&stdlib.defined);
        let stdlib = stdlib.finish();
        for name in ["Stdlib", "Pervasives"] {
            let key = (Namespace::Module, self.unit.symbol(name));
            self.initial_scope.insert(key, Item::Module(stdlib.clone()));
        }
        for (&(_, name), item) in &self.built_in(COMPARISON)?.defined.items {
            if let Item::Value(Value::Function(function, None)) = item {
                self.unit.comparison.insert(self.unit.spelling(name).to_owned(), *function);
            }
        }
        self.implementation(FileId(0)).map(TopLevel)
    }

    fn built_in(&mut self, path: &str) -> Lowered<OpenStructure> {
        let file = self.library.file(path)?;
        self.implementation(file.ok_or_else(|| Diagnostic::new(format!("{path} is missing")))?)
    }

    /// The module of a file. A file never finds itself, so `list.ml` may `include List`.
    pub(super) fn file_module(&mut self, name: Name, search: Search) -> Lowered<Module> {
        let search = if self.is_built_in(name.span) { Search::BuiltIn } else { search };
        for path in self.library.candidates(self.unit.spelling(name.symbol), search) {
            let file = self.library.file(&path).map_err(|error| error.at(name.span, ""))?;
            match file.map(|file| (file, self.files.get(&file))) {
                Some((_, Some(Some(module)))) => return Ok(module.clone()),
                Some((file, None)) => return self.read_module(file, &path, name.span),
                Some((_, Some(None))) | None => {}
            }
        }
        let module = self.unit.spelling(name.symbol);
        Ok(Module::Unknown(Rc::from(self.library.missing(module) + advice(module))))
    }

    /// Warnings are given for each syntax error of the first file, and for the first error of each
    /// file that it names directly. A library names many more files than a run reaches.
    pub(super) fn should_report_syntax_error(&mut self, file: FileId) -> bool {
        let is_being_read = |&(&file, module): &(&FileId, &Option<Module>)| {
            module.is_none() && !self.library.sources.file(file).is_built_in()
        };
        file == FileId(0)
            || self.faulty_files.insert(file)
                && self.files.iter().filter(is_being_read).count() <= 2
    }

    fn read_module(&mut self, file: FileId, path: &str, mention: Span) -> Lowered<Module> {
        // Its definitions are at the top level, wherever it is first named.
        let (enclosing, owner) =
            (std::mem::take(&mut self.enclosing), std::mem::take(&mut self.owner));
        let module = self.expand(mention, |this| {
            let module = this.implementation(file)?.finish();
            let Some(interface) = this.library.file(&format!("{path}i"))? else {
                return Ok(module);
            };
            let (items, scope) =
                (this.parse(interface, Grammar::Interface)?, this.initial_scope.clone());
            let signature = this.signature(&items, &scope)?;
            this.restrict(&module, &signature, mention)
        })?;
        (self.enclosing, self.owner) = (enclosing, owner);
        self.files.insert(file, Some(module.clone()));
        Ok(module)
    }

    fn implementation(&mut self, file: FileId) -> Lowered<OpenStructure> {
        self.files.insert(file, None);
        let items = self.parse(file, Grammar::Implementation)?;
        let mut structure = OpenStructure::new(&self.initial_scope);
        self.items(&items, &mut structure, &mut Level::Top)?;
        Ok(structure)
    }

    fn parse(&mut self, file: FileId, grammar: Grammar) -> Lowered<Vec<Node>> {
        let text = &self.library.sources.file(file).text;
        tree::parse(file, text, grammar, &mut self.unit.reader.nodes).map(|tree| tree.items)
    }
}

/// What to add about a module of OCaml's own library that is not built in.
fn advice(module: &str) -> &'static str {
    match module {
        "Map" | "Set" => "; add -I \"$(ocamlc -where)\" to run OCaml's own",
        "Array" | "Buffer" | "Bytes" | "Hashtbl" | "Queue" | "Random" | "Stack" => {
            "; OCaml's own needs mutation"
        }
        "Format" | "Printf" | "Scanf" => "; OCaml's own is for input and output",
        _ => "",
    }
}

/// What the first file defines and sees at its end.
pub(in crate::ocaml) struct TopLevel(pub(super) OpenStructure);
