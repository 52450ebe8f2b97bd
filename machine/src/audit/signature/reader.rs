//! Reads the files whose signatures are named, and looks names up.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Module, Signature};
use crate::lower::Lowered;
use crate::ocaml::library::{Library, Search};
use crate::ocaml::tree::{self, Grammar, Node};
use crate::source::{FileId, Files, Sources, Span};

/// Types and modules are followed this deep, through files too. What lies deeper is unknown.
const MAX_DEPTH: usize = 100;

pub(super) struct Reader<'a> {
    pub library: Library<'a>,
    /// What each enclosing signature has defined or opened so far, the innermost last.
    pub scopes: Vec<Signature>,
    /// The comments of each file.
    pub comments: FxHashMap<FileId, Rc<[Span]>>,
    pub declared_types: usize,
    by_name: FxHashMap<String, Module>,
    depth: usize,
    nodes: usize,
}

/// The type of the module that a file beside the first one defines.
pub(in crate::audit) fn read(
    module: &str,
    files: &mut dyn Files,
    sources: &mut Sources,
) -> Lowered<Module> {
    let mut reader = Reader {
        library: Library::new(sources, files),
        scopes: Vec::new(),
        comments: FxHashMap::default(),
        declared_types: 0,
        by_name: FxHashMap::default(),
        depth: 0,
        nodes: 0,
    };
    reader.file_module(module)
}

impl Reader<'_> {
    /// Calls `read` one level deeper, or gives `unknown` at [`MAX_DEPTH`].
    pub fn nested<T>(
        &mut self,
        unknown: T,
        read: impl FnOnce(&mut Self) -> Lowered<T>,
    ) -> Lowered<T> {
        if self.depth == MAX_DEPTH {
            return Ok(unknown);
        }
        self.depth += 1;
        let result = crate::syntax::with_stack(|| read(self));
        self.depth -= 1;
        result
    }

    /// The module that these names lead to.
    pub fn module_at(&mut self, path: &[&str]) -> Lowered<Module> {
        let Some((first, rest)) = path.split_first() else { return Ok(Module::Unknown) };
        let mut module = match self.scopes.iter().rev().find_map(|scope| scope.module_named(first))
        {
            Some(module) => module.clone(),
            None if *first == "Stdlib" => return Ok(Module::Unknown),
            None => self.file_module(first)?,
        };
        for name in rest {
            let inner = module.signature().and_then(|signature| signature.module_named(name));
            module = inner.cloned().unwrap_or(Module::Unknown);
        }
        Ok(module)
    }

    /// What a path names, of the kind that `member` finds.
    pub fn look_up<T: Clone>(
        &mut self,
        path: &Node,
        member: for<'s> fn(&'s Signature, &str) -> Option<&'s T>,
    ) -> Lowered<Option<T>> {
        Ok(match names(path)[..] {
            [] => None,
            [name] => self.scopes.iter().rev().find_map(|scope| member(scope, name)).cloned(),
            [ref modules @ .., name] => {
                self.module_at(modules)?.signature().and_then(|it| member(it, name)).cloned()
            }
        })
    }

    /// The type of the module that a file defines. That of a built-in module is unknown.
    fn file_module(&mut self, name: &str) -> Lowered<Module> {
        if let Some(known) = self.by_name.get(name) {
            return Ok(known.clone());
        }
        // This ends the recursion if the file refers to itself.
        self.by_name.insert(name.to_owned(), Module::Unknown);
        for path in self.library.candidates(name, Search::BesideFirstFile) {
            let interface =
                self.library.file(&format!("{path}i"))?.map(|id| (id, Grammar::Interface));
            let found = match interface {
                None => self.library.file(&path)?.map(|id| (id, Grammar::Implementation)),
                found => found,
            };
            match found {
                Some(_) if path.starts_with('<') => break,
                Some((id, grammar)) => {
                    let module = self.nested(Module::Unknown, |it| it.file(id, grammar))?;
                    self.by_name.insert(name.to_owned(), module.clone());
                    return Ok(module);
                }
                None => {}
            }
        }
        Ok(Module::Unknown)
    }

    fn file(&mut self, file: FileId, grammar: Grammar) -> Lowered<Module> {
        let text = &self.library.sources.file(file).text;
        let whole = Span { file, start: 0, end: text.len() as u32 };
        let tree = tree::parse(file, text, grammar, &mut self.nodes)?;
        self.comments.insert(file, tree.comments.into());
        let outer = std::mem::take(&mut self.scopes);
        let module = self.items(&tree.items.iter().collect::<Vec<_>>(), whole);
        self.scopes = outer;
        module
    }
}

/// The names in a path. There are none if it applies a functor.
pub(super) fn names(path: &Node) -> Vec<&str> {
    let names: Vec<_> = path.tokens().map(Node::text).filter(|token| *token != ".").collect();
    if names.contains(&"(") { Vec::new() } else { names }
}
