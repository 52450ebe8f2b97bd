//! Compiles a changed first file with the other files as they were when a program was compiled.

use rustc_hash::FxHashMap;

use super::{Module, compile_as};
use crate::core::Language;
use crate::source::{FileId, Files, Loaded, SourceError, Sources, join_path};
use crate::syntax::Reader;

/// Lowers `text` in place of the first of the sources. Messages call it `name`, and unless that is
/// the first file's name, an `import` can still bring that file as it was.
pub(crate) fn recompile(
    sources: &Sources,
    language: Language,
    name: &str,
    text: String,
) -> Result<Module, SourceError> {
    let is_ocaml = language == Language::Ocaml;
    let files = sources.files().skip(usize::from(is_ocaml));
    let mut by_path: FxHashMap<_, _> = files.map(|(id, file)| (file.name.clone(), id)).collect();
    for (id, file) in sources.files().filter(|_| !is_ocaml) {
        let importer = if id == FileId(0) { "" } else { &file.name };
        let imports = Reader::default().file(id, &file.text).unwrap_or_default().imports;
        let paths = imports.into_iter().map(|import| join_path(importer, &import.path));
        by_path.extend(paths.zip(file.imports.iter().copied()));
    }
    let identity = if name == sources.file(FileId(0)).name { "0" } else { "" };
    let root = Loaded { identity: identity.to_owned(), bytes: text.into_bytes() };
    compile_as(language, name, root, &mut Stored { sources, by_path })
}

/// The files of a program, by every path that leads to one.
struct Stored<'a> {
    sources: &'a Sources,
    by_path: FxHashMap<String, FileId>,
}

impl Files for Stored<'_> {
    fn read(&mut self, path: &str) -> Result<Loaded, String> {
        let id = *self.by_path.get(path).ok_or("the claim's program did not import it")?;
        let bytes = self.sources.file(id).text.clone().into_bytes();
        Ok(Loaded { identity: id.index().to_string(), bytes })
    }

    fn search_path(&self) -> Vec<String> {
        let files = self.sources.files().skip(1).filter(|(_, file)| file.is_real());
        files.filter_map(|(_, file)| Some(file.name.rsplit_once('/')?.0.to_owned())).collect()
    }
}
