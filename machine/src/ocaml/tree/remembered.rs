//! Remembers the trees of the built-in files, whose parsing is most of the work of compiling a
//! small program or a fork.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::{Grammar, Node, parse};
use crate::source::{Diagnostic, FileId, SourceFile};
use crate::syntax::MAX_NODES;

/// A trace brings its own text, and spans hold the file's number, so a tree is good for those only.
struct Parsed {
    id: FileId,
    text: String,
    items: Vec<Node>,
    nodes: usize,
}

thread_local! {
    /// The latest for each name.
    static PARSED: RefCell<FxHashMap<String, Parsed>> = RefCell::default();
}

/// The items that [`parse`] gives for a built-in file.
pub(in crate::ocaml) fn built_in_items(
    id: FileId,
    file: &SourceFile,
    nodes: &mut usize,
) -> Result<Vec<Node>, Diagnostic> {
    PARSED.with_borrow_mut(|parsed| {
        let fits =
            |it: &&Parsed| it.id == id && it.text == *file.text && *nodes + it.nodes <= MAX_NODES;
        if let Some(known) = parsed.get(&file.name).filter(fits) {
            *nodes += known.nodes;
            return Ok(known.items.clone());
        }
        let before = *nodes;
        let items = parse(id, &file.text, Grammar::Implementation, nodes)?.items;
        let (text, nodes) = (file.text.to_string(), *nodes - before);
        parsed.insert(file.name.clone(), Parsed { id, text, items: items.clone(), nodes });
        Ok(items)
    })
}
