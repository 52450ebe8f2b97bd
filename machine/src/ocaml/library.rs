//! Finds the file of a module: beside the first file, built in, or in a folder of the search path.

use rustc_hash::FxHashMap;

use crate::lower::{Lowered, too_much_source};
use crate::source::{FileId, Files, MAX_SOURCE_BYTES, SourceFile, Sources, decode, join_path};

macro_rules! built_in {
    ($($name:literal)*) => {
        &[$((concat!("<std/", $name, ".ml>"), include_str!(concat!("../../std/ocaml/", $name, ".ml")))),*]
    };
}

/// A trace holds the files that its program used, so their `external`s must keep their meaning.
const BUILT_IN: &[(&str, &str)] = built_in!(
    "bool" "char" "comparison" "either" "fun" "int" "lazy" "list" "listLabels" "option" "result"
    "seq" "stdLabels" "stdlib" "string" "sys" "unit"
);

/// Every file starts with this module open.
pub(super) const STDLIB: &str = "<std/stdlib.ml>";
/// The part of structural comparison that loops. No program can name it.
pub(crate) const COMPARISON: &str = "<std/comparison.ml>";

/// Where the search for a module starts.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Search {
    BesideFirstFile,
    /// For `Stdlib.List`, and for what the built-in files name.
    BuiltIn,
}

pub(crate) struct Library<'a> {
    pub sources: &'a mut Sources,
    files: &'a mut dyn Files,
    search_path: Vec<String>,
    /// What each path that was tried led to.
    by_path: FxHashMap<String, Option<FileId>>,
    bytes: usize,
}

impl<'a> Library<'a> {
    /// The files that `sources` already has are found before those of `files` at the same path.
    pub fn new(sources: &'a mut Sources, files: &'a mut dyn Files) -> Self {
        let by_path = sources.files().map(|(id, file)| (file.name.clone(), Some(id))).collect();
        let stored = sources.files().skip(1).filter(|(_, file)| file.is_real());
        let stored = stored.filter_map(|(_, file)| Some(file.name.rsplit_once('/')?.0.to_owned()));
        let mut search_path: Vec<String> = Vec::new();
        for folder in stored.chain(files.search_path()) {
            if !search_path.contains(&folder) {
                search_path.push(folder);
            }
        }
        let bytes = sources.files().map(|(_, file)| file.text.len()).sum();
        Library { sources, files, search_path, by_path, bytes }
    }

    /// The paths at which a module may be, in the order to try them.
    pub fn candidates(&self, module: &str, search: Search) -> Vec<String> {
        let names = file_names(module);
        let mut paths = Vec::new();
        if search == Search::BesideFirstFile {
            paths.extend(names.clone());
        }
        paths.extend(Some(format!("<std/{}>", names[0])).filter(|path| path != COMPARISON));
        for folder in &self.search_path {
            paths.extend(names.iter().map(|name| join_path("", &format!("{folder}/{name}"))));
        }
        paths
    }

    /// Says that a module is missing, and where it was looked for.
    pub fn missing(&self, module: &str) -> String {
        let ([lower, upper], first) = (file_names(module), &self.sources.file(FileId(0)).name);
        let folders = match &self.search_path[..] {
            [] => "no folder is named by -I".to_owned(),
            folders => format!("nor is there one in {}", folders.join(", ")),
        };
        format!(
            "the module `{module}`: there is no {lower} or {upper} beside {first}, it is not built \
             in, and {folders}"
        )
    }

    /// The file at a path, if there is one.
    pub fn file(&mut self, path: &str) -> Lowered<Option<FileId>> {
        if let Some(&known) = self.by_path.get(path) {
            return Ok(known);
        }
        let bytes = match BUILT_IN.iter().find(|(name, _)| *name == path) {
            Some((_, text)) => Some(text.as_bytes().to_vec()),
            None if path.starts_with('<') => None,
            None => self.files.read(path).ok().map(|loaded| loaded.bytes),
        };
        self.bytes += bytes.as_ref().map_or(0, Vec::len);
        if self.bytes > MAX_SOURCE_BYTES && !path.starts_with('<') {
            return Err(too_much_source(path));
        }
        let id = bytes.map(|bytes| self.sources.add(SourceFile::new(path, decode(&bytes))));
        self.by_path.insert(path.to_owned(), id);
        Ok(id)
    }
}

fn file_names(module: &str) -> [String; 2] {
    let mut letters = module.chars();
    let first: String = letters.next().into_iter().flat_map(char::to_lowercase).collect();
    [format!("{first}{}.ml", letters.as_str()), format!("{module}.ml")]
}
