//! Names with their module paths, such as `Queue.snoc`, which tell definitions of one name apart.

use rustc_hash::FxHashMap;

use super::library::STDLIB;
use super::tree::{self, Grammar};
use crate::core::{FunctionId, FunctionKind, Program};
use crate::source::{FileId, SourceFile, Span, printable};

/// The modules that are written in each file, outermost first. A file is parsed when first needed.
pub(crate) struct Labels<'a> {
    program: &'a Program,
    modules: FxHashMap<FileId, Vec<(Span, String)>>,
}

impl<'a> Labels<'a> {
    pub fn of(program: &'a Program) -> Self {
        Labels { program, modules: FxHashMap::default() }
    }

    /// `Queue.snoc`, or `<lazy in Queue.snoc>`.
    pub fn function(&mut self, id: FunctionId) -> String {
        let (function, name) = (self.program.function(id), self.program.function_name(id));
        if self.program.is_internal(id) || function.kind == FunctionKind::Definitions {
            return name.to_owned();
        }
        let path = self.path(function.span);
        match name.split_once(" in ") {
            Some((keyword, owner)) => format!("{keyword} in {path}{owner}"),
            None if name.starts_with('<') => name.to_owned(),
            None => path + name,
        }
    }

    /// The top-level value whose name is at this place.
    pub fn value(&mut self, name: Span) -> String {
        self.path(name) + &printable(self.program.sources().text(name))
    }

    /// The modules around a place, each with a dot. The first file and `Stdlib` need no naming.
    fn path(&mut self, place: Span) -> String {
        let file = self.program.sources().file(place.file);
        let modules = self.modules.entry(place.file).or_insert_with(|| modules(place.file, file));
        let around =
            modules.iter().filter(|(it, _)| it.start <= place.start && place.end <= it.end);
        around.map(|(_, name)| format!("{name}.")).collect()
    }
}

fn modules(id: FileId, file: &SourceFile) -> Vec<(Span, String)> {
    let mut modules = Vec::new();
    let stem =
        file.name.rsplit('/').next().and_then(|it| it.trim_end_matches('>').strip_suffix(".ml"));
    if let Some(stem) = stem.filter(|_| id.index() > 0 && file.name != STDLIB) {
        let mut name = printable(stem).into_owned();
        name.get_mut(..1).into_iter().for_each(str::make_ascii_uppercase);
        modules.push((Span { file: id, start: 0, end: u32::MAX }, name));
    }
    if file.text.contains("module") {
        let parsed = tree::parse(id, &file.text, Grammar::Implementation, &mut Default::default());
        let items = parsed.map(|tree| tree.items).unwrap_or_default();
        let bindings =
            items.iter().flat_map(|it| it.descendants()).filter(|it| it.kind() == "module_binding");
        modules.extend(
            bindings.filter_map(|it| Some((it.span(), it.child("module_name")?.text().to_owned()))),
        );
    }
    modules.sort_by_key(|(span, _)| span.start);
    modules
}
