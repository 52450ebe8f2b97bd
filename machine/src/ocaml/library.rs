//! Finds the file of a module: beside the file that names it, beside the first file, in a folder of
//! the search path, or built in.

use rustc_hash::FxHashMap;

use crate::lower::{Lowered, too_much_source};
use crate::source::{FileId, Files, MAX_SOURCE_BYTES, SourceFile, Sources, decode, join_path};

macro_rules! built_in {
    ($folder:literal: $($name:literal)*) => {
        &[$((concat!("<std/", $name, ".ml>"), include_str!(concat!($folder, $name, ".ml")))),*]
    };
}

/// A trace holds the files that its program used, so their `external`s must keep their meaning.
/// These need no state.
const PURE: &[(&str, &str)] = built_in!("../../std/ocaml/":
    "bool" "char" "either" "fun" "int" "lazy" "list" "listLabels" "option" "result"
    "seq" "stdLabels" "sys" "unit"
);
const WITH_STATE: &[(&str, &str)] = built_in!("../../std/ocaml/":
    "array" "arrayLabels" "binary" "buffer" "bytes" "bytesLabels" "comparison" "conversions"
    "format" "formats" "hashtbl" "int32" "int64" "map" "moreLabels" "obj" "output" "printexc"
    "printf" "queue" "runtime" "set" "stack" "stdlib" "string" "stringLabels"
);
/// What a fork of a trace of format 2 gets instead of those.
const WITHOUT_STATE: &[(&str, &str)] = built_in!("../../std/ocaml/format-2/": "string");

/// Every file starts with this module open.
pub(super) const STDLIB: &str = "<std/stdlib.ml>";
/// The part of structural comparison that loops.
pub(super) const COMPARISON: &str = crate::core::COMPARISON_FILE;
/// The built-in modules that only built-in ones can name.
pub(super) const PRIVATE: [&str; 6] =
    ["Binary", "Comparison", "Conversions", "Formats", "Output", "Runtime"];

/// The file that tells OCaml's own library folder from any other.
const MARK_OF_OCAMLS_FOLDER: &str = "std_exit.ml";

/// Where the search for a module starts.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Search {
    BesideFirstFile,
    /// Beside the file that names it.
    Beside(FileId),
    /// For `Stdlib.List`.
    Standard,
    /// For what the built-in files name.
    BuiltIn,
}

pub(crate) struct Library<'a> {
    pub sources: &'a mut Sources,
    files: &'a mut dyn Files,
    search_path: Vec<String>,
    /// Those of its folders that hold OCaml's own library.
    ocamls_folders: Vec<String>,
    /// Whether the program [may have state](crate::core::Program::may_have_state). One that may not
    /// keeps the modules and the order of search that it was compiled with.
    pub(super) has_state: bool,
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
        for folder in files.search_path().into_iter().chain(stored) {
            let folder = join_path("", &folder);
            if !search_path.contains(&folder) {
                search_path.push(folder);
            }
        }
        let bytes = sources.files().map(|(_, file)| file.text.len()).sum();
        let (ocamls_folders, folders) = (Vec::new(), search_path.clone());
        let mut library = Library {
            sources,
            files,
            search_path,
            ocamls_folders,
            has_state: true,
            by_path,
            bytes,
        };
        for folder in folders {
            // The mark is kept with the sources, so that a fork finds the folder again.
            if let Ok(Some(_)) = library.file(&in_folder(&folder, MARK_OF_OCAMLS_FOLDER)) {
                library.ocamls_folders.push(folder);
            }
        }
        library
    }

    /// The paths at which a module may be, in the order to try them.
    pub fn candidates(&self, module: &str, search: Search) -> Vec<String> {
        let names = file_names(module);
        let paths = |folder: &String| names.clone().map(|name| in_folder(folder, &name));
        let is_visible = search == Search::BuiltIn || !PRIVATE.contains(&module);
        let built_in = is_visible.then(|| format!("<std/{}>", names[0]));
        let first = matches!(search, Search::BesideFirstFile | Search::Beside(_)).then(String::new);
        if !self.has_state {
            let folders = self.search_path.iter().flat_map(paths);
            return first.iter().flat_map(paths).chain(built_in).chain(folders).collect();
        } else if search == Search::BuiltIn || module.starts_with("CamlinternalFormat") {
            // That module takes formats apart, which only the type checker makes of strings.
            return built_in.into_iter().collect();
        }
        let naming =
            if let Search::Beside(file) = search { Some(self.sources.file(file)) } else { None };
        let first_file = self.sources.files.first();
        let own = naming.filter(|it| it.is_real() && search != Search::Beside(FileId(0)));
        let own = own.and_then(|it| Some(it.name.rsplit_once('/')?.0.to_owned()));
        let users = own.iter().chain(&first).chain(first.iter().flat_map(|_| &self.search_path));
        let mut found: Vec<_> =
            users.filter(|it| !self.ocamls_folders.contains(it)).flat_map(paths).collect();
        let ocamls = self.ocamls_folders.iter().flat_map(paths);
        match module {
            "Map" | "Set" => found.extend(ocamls.chain(built_in)),
            _ => found.extend(built_in.into_iter().chain(ocamls)),
        }
        // A trace does not hold the search path, so a module that was found before comes first.
        let asking = naming.filter(|it| it.is_real()).or(first_file);
        let imported = asking.iter().flat_map(|it| &it.imports);
        let imported = imported.map(|&it| &self.sources.file(it).name);
        let earlier = imported.filter(|it| first.is_some() && found.contains(it)).cloned();
        earlier.take(1).collect::<Vec<_>>().into_iter().chain(found).collect()
    }

    /// Notes that one file's search has led to another.
    pub(super) fn note_import(&mut self, naming: FileId, found: FileId) {
        let imports = &mut self.sources.files[naming.index()].imports;
        if self.has_state && !imports.contains(&found) {
            imports.push(found);
        }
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
        let mut built_in =
            PURE.iter().chain(if self.has_state { WITH_STATE } else { WITHOUT_STATE });
        let bytes = match built_in.find(|(name, _)| *name == path) {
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

fn in_folder(folder: &str, name: &str) -> String {
    if folder.is_empty() { name.to_owned() } else { join_path("", &format!("{folder}/{name}")) }
}

fn file_names(module: &str) -> [String; 2] {
    let mut letters = module.chars();
    let first: String = letters.next().into_iter().flat_map(char::to_lowercase).collect();
    [format!("{first}{}.ml", letters.as_str()), format!("{module}.ml")]
}
