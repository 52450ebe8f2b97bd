//! Files as modules.

use std::rc::Rc;

use super::names::Name;
use super::primitives::{STDLIB_ELSEWHERE, STDLIB_PLACES, STDLIB_UNSUPPORTED};
use super::scope::{Item, Module, Namespace, OpenStructure, Value};
use super::{Level, Resolver};
use crate::lower::Lowered;
use crate::ocaml::library::{COMPARISON, STDLIB, Search};
use crate::ocaml::tree::{self, Grammar, Node};
use crate::source::{Diagnostic, FileId, Span};
use crate::syntax::Symbol;

/// How the names of the built-in modules begin whose values are mutable.
const MUTABLE_CONTAINERS: [&str; 8] =
    ["Array", "Buffer", "Bytes", "Hashtbl", "MoreLabels", "Queue", "Stack", "StdLabels"];

impl Resolver<'_> {
    /// Reads the built-in `Stdlib` and then the first file, whose `.mli` hides nothing from it.
    pub(in crate::ocaml) fn first_file(&mut self) -> Lowered<TopLevel> {
        let mut stdlib = self.built_in(STDLIB)?;
        stdlib.defined.is_stdlib = true;
        if self.unit.has_state() {
            self.complete_stdlib(&mut stdlib);
        }
        self.initial_scope.open(&stdlib.defined, Span::default());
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

    /// Adds what `stdlib.ml` leaves out, since every program has to parse that.
    fn complete_stdlib(&mut self, stdlib: &mut OpenStructure) {
        let file = self.library.sources.files().find(|it| it.1.name == STDLIB).map(|it| it.0);
        let built_in = Span { file: file.unwrap_or(FileId(0)), ..Span::default() };
        let mut define = |name: &str, item: &dyn Fn(Symbol) -> Item| {
            let name = self.unit.symbol(name);
            stdlib.defined.items.insert((Namespace::Value, name), item(name));
        };
        for (module, names) in STDLIB_ELSEWHERE {
            names.split(' ').for_each(|name| define(name, &|name| Item::Elsewhere(module, name)));
        }
        for (why, names) in STDLIB_UNSUPPORTED {
            for name in names.split(' ') {
                define(name, &|_| Item::Unsupported(format!("{why} (`{name}`)").into(), built_in));
            }
        }
        for (name, external) in STDLIB_PLACES {
            define(name, &|_| Item::Value(Value::External(external, built_in)));
        }
    }

    fn built_in(&mut self, path: &str) -> Lowered<OpenStructure> {
        let file = self.library.file(path)?;
        self.implementation(file.ok_or_else(|| Diagnostic::new(format!("{path} is missing")))?)
    }

    /// The module of a file. A file never finds itself, so `list.ml` may `include List`.
    pub(super) fn file_module(&mut self, name: Name, search: Search) -> Lowered<Module> {
        let search = if self.is_built_in(name.span) { Search::BuiltIn } else { search };
        let (naming, module) = (name.span.file, self.unit.spelling(name.symbol).to_owned());
        if MUTABLE_CONTAINERS.iter().any(|it| module.starts_with(it)) {
            self.note_state(name.span);
        }
        let paths = self.library.candidates(&module, search);
        let has_state = self.unit.has_state();
        let interfaces = paths.iter().filter(|_| has_state).map(|path| format!("{path}i"));
        for (position, path) in paths.iter().cloned().chain(interfaces).enumerate() {
            let file = self.library.file(&path).map_err(|error| error.at(name.span, ""))?;
            let Some(file) = file else { continue };
            let found = match self.files.get(&file) {
                Some(Some(module)) => module.clone(),
                Some(None) => continue,
                None if position < paths.len() => self.read_module(file, &path, name.span)?,
                None if self.library.file(&path[..path.len() - 1])?.is_some() => continue,
                None => self.read_module(file, &path, name.span)?,
            };
            if matches!(search, Search::Beside(_)) && position < paths.len() {
                self.library.note_import(naming, file);
            }
            return Ok(found);
        }
        Ok(Module::Unknown(Rc::from(self.library.missing(&module) + advice(&module))))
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
        let mentions = std::mem::take(&mut self.mentions);
        let is_in_functor = std::mem::take(&mut self.is_in_functor);
        let module = self.expand(mention, |this| {
            // A module that has only an interface has its types, and no values.
            let (module, interface) = match path.ends_with(".mli") {
                true => (Module::Structure(Rc::default()), Some(file)),
                false => {
                    (this.implementation(file)?.finish(), this.library.file(&format!("{path}i"))?)
                }
            };
            let Some(interface) = interface else { return Ok(module) };
            this.files.insert(file, None);
            let (items, scope) =
                (this.parse(interface, Grammar::Interface)?, this.initial_scope.clone());
            let signature = this.signature(&items, &scope)?;
            this.restrict(&module, &signature, mention)
        });
        (self.enclosing, self.owner, self.mentions) = (enclosing, owner, mentions);
        self.is_in_functor = is_in_functor;
        let module = module?;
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
        let (source, nodes) = (self.library.sources.file(file), &mut self.unit.reader.nodes);
        match source.is_built_in() && grammar == Grammar::Implementation {
            true => tree::built_in_items(file, source, nodes),
            false => tree::parse(file, &source.text, grammar, nodes).map(|tree| tree.items),
        }
    }
}

/// What to add about a module of OCaml's own library that is not built in.
fn advice(module: &str) -> &'static str {
    match module {
        "Float" | "Complex" => "; OCaml's own needs floats",
        "Scanf" | "In_channel" | "Out_channel" | "Arg" => "; OCaml's own is for input and output",
        _ => "",
    }
}

/// What the first file defines and sees at its end.
pub(in crate::ocaml) struct TopLevel(pub(super) OpenStructure);
