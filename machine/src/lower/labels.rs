//! Names for lambdas that do not depend on where they stand.

use rustc_hash::FxHashMap;

use crate::core::{Function, FunctionKind, Program};
use crate::source::{FileId, SourceFile, Span};
use crate::syntax::Reader;

impl Program {
    pub(super) fn amort_labels(&self) -> Vec<String> {
        let mut files = FxHashMap::default();
        let label = |Function { name, kind, span, .. }: &Function| {
            if *kind != FunctionKind::Lambda {
                return name.clone();
            }
            let bodies = files.entry(span.file).or_insert_with(|| self.bodies(span.file));
            match bodies.get(bodies.partition_point(|(body, _)| body.end < span.end)) {
                Some((body, outer)) if body.start <= span.start => format!("{name} in {outer}"),
                _ => name.clone(),
            }
        };
        self.functions.iter().map(label).collect()
    }

    /// The named bodies of a file, in order. One that does not parse has none.
    fn bodies(&self, id: FileId) -> Vec<(Span, String)> {
        let file = self.sources.file(id);
        if file.name == SourceFile::EXPRESSION {
            return vec![(Span { file: id, start: 0, end: u32::MAX }, file.name.clone())];
        }
        let mut reader = Reader::default();
        let tree = reader.file(id, &file.text).unwrap_or_default();
        let functions = tree.functions.iter().map(|it| (&it.body, &reader.symbols[it.name.symbol]));
        let named = functions.chain(tree.main.iter().map(|main| (&main.body, "main")));
        let mut bodies: Vec<_> = named.map(|(body, name)| (body.span, name.to_owned())).collect();
        bodies.sort_by_key(|(body, _)| body.start);
        bodies
    }
}
