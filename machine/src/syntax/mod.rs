//! From text to the syntax tree.
//!
//! The parser descends recursively and stops at the first mistake. Whatever can be long without
//! looking nested (statements, operators, `else if`) is a loop here and a slice in the tree.

mod characters;
mod claims;
mod declarations;
mod expressions;
mod mistakes;
mod parser;
mod patterns;
mod spelling;
mod symbols;
mod token;
pub(crate) mod tree;

pub(crate) use characters::lambda_letter;
pub(crate) use spelling::{count, did_you_mean, thousands};
pub(crate) use symbols::{Symbol, Symbols};

use crate::source::{Diagnostic, FileId, Span};
use parser::Parser;

/// The most expressions or patterns that may enclose another.
pub(crate) const MAX_NESTING: usize = 1000;

/// The most expressions, patterns and declared names in the text of one program.
pub(crate) const MAX_NODES: usize = 4_000_000;

/// What the files of one program share while they are parsed.
#[derive(Default)]
pub(crate) struct Reader {
    pub symbols: Symbols,
    pub nodes: usize,
}

impl Reader {
    pub(crate) fn file(&mut self, file: FileId, text: &str) -> Result<tree::File, Diagnostic> {
        Parser::new(self, file, text).file()
    }

    /// Parses the claims in a part of an OCaml file. Their names may have a module's path.
    pub(crate) fn claims(
        &mut self,
        text: &str,
        part: Span,
    ) -> Result<Vec<tree::Claim>, Diagnostic> {
        Parser::in_ocaml(self, text, part).only_claims()
    }

    /// Parses the inside of a block, in which `@12` may stand.
    pub(crate) fn expression(
        &mut self,
        file: FileId,
        text: &str,
    ) -> Result<tree::Standalone, Diagnostic> {
        Parser::new(self, file, text).standalone()
    }
}

pub(crate) fn too_deep(span: Span) -> Diagnostic {
    Diagnostic::new(format!("this is nested more than {} deep", thousands(MAX_NESTING)))
        .at(span, "")
        .help("give some of the inner parts names with `let`")
}

pub(crate) fn too_many_nodes(span: Span) -> Diagnostic {
    let limit = thousands(MAX_NODES);
    Diagnostic::new("the program is too large")
        .at(span, "the limit is reached here")
        .note(format!("a program may have {limit} expressions, patterns and names"))
}

/// Runs one level of a recursion over the tree, on more stack if little is left.
pub(crate) fn with_stack<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 2 << 20, level)
}
