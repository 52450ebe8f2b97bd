//! Reads and parses a file and all that it imports.

use rustc_hash::FxHashMap;

use super::Lowered;
use crate::source::{
    Diagnostic, FileId, Files, Loaded, MAX_SOURCE_BYTES, STANDARD_LIBRARY, SourceFile, Sources,
    decode, join_path, standard_file,
};
use crate::syntax::{Reader, did_you_mean, tree};

/// Fills `sources`, and gives the tree of each of its files.
pub(super) fn load(
    name: &str,
    root: Loaded,
    files: &mut dyn Files,
    sources: &mut Sources,
    reader: &mut Reader,
) -> Lowered<Vec<tree::File>> {
    let (by_path, by_identity, standard) = Default::default();
    let mut loader = Loader { files, sources, by_path, by_identity, standard, bytes: 0 };
    loader.add(name, root)?;
    let mut trees = Vec::new();
    while let Some(file) = loader.sources.files.get(trees.len()) {
        let id = FileId(trees.len() as u32);
        let tree = reader.file(id, &file.text)?;
        let imports = tree.imports.iter().map(|import| loader.import(import));
        loader.sources.files[id.index()].imports = imports.collect::<Lowered<_>>()?;
        trees.push(tree);
    }
    Ok(trees)
}

pub(crate) fn too_much_source(name: &str) -> Diagnostic {
    let limit = MAX_SOURCE_BYTES >> 20;
    Diagnostic::new(format!("with `{name}`, the program has more than {limit} MiB of source"))
}

struct Loader<'a> {
    files: &'a mut dyn Files,
    sources: &'a mut Sources,
    by_path: FxHashMap<String, FileId>,
    by_identity: FxHashMap<String, FileId>,
    standard: FxHashMap<String, FileId>,
    bytes: usize,
}

impl Loader<'_> {
    fn add(&mut self, name: &str, loaded: Loaded) -> Lowered<FileId> {
        if let Some(&known) = self.by_identity.get(&loaded.identity) {
            return Ok(known);
        }
        self.bytes += loaded.bytes.len();
        if self.bytes > MAX_SOURCE_BYTES {
            return Err(too_much_source(name));
        }
        let id = self.sources.add(SourceFile::new(name, decode(&loaded.bytes)));
        self.by_identity.insert(loaded.identity, id);
        Ok(id)
    }

    fn import(&mut self, import: &tree::Import) -> Lowered<FileId> {
        if let Some(name) = import.path.strip_prefix("std/").filter(|name| !name.contains('.')) {
            return self.import_standard(name, import);
        }
        // Paths start from the first file's folder, whatever that file is called.
        let importer = import.span.file;
        let importer = if importer.index() == 0 { "" } else { &self.sources.file(importer).name };
        let path = join_path(importer, &import.path);
        if let Some(&known) = self.by_path.get(&path) {
            return Ok(known);
        }
        let loaded = self.files.read(&path).map_err(|reason| unreadable(import, reason))?;
        let id = self.add(&path, loaded).map_err(|error| error.at(import.span, ""))?;
        self.by_path.insert(path, id);
        Ok(id)
    }

    fn import_standard(&mut self, name: &str, import: &tree::Import) -> Lowered<FileId> {
        let Some(text) = standard_file(name) else {
            let known: Vec<_> = STANDARD_LIBRARY.iter().map(|(n, _)| format!("std/{n}")).collect();
            return Err(Diagnostic::new(format!("the standard library has no `{}`", import.path))
                .at(import.span, "")
                .note(format!("it has {}", known.join(", ")))
                .help_if(did_you_mean(&import.path, known.iter().map(String::as_str))));
        };
        // Decoded, so that a checkout with other line ends gives the same traces.
        let file = || SourceFile::new(format!("<std/{name}>"), decode(text.as_bytes()));
        Ok(*self.standard.entry(name.to_owned()).or_insert_with(|| self.sources.add(file())))
    }
}

fn unreadable(import: &tree::Import, reason: String) -> Diagnostic {
    let path = &import.path;
    let stem = path.trim_start_matches("std/").trim_end_matches(".amort");
    let help = if standard_file(stem).is_some() {
        format!("for the standard library, write `import \"std/{stem}\";`")
    } else if path.ends_with(".amort") {
        "a path starts from the folder of the file that imports it".to_owned()
    } else {
        format!("a path includes the file's ending, as in `{path}.amort`")
    };
    Diagnostic::new(format!("cannot read `{path}`")).at(import.span, reason).help(help)
}
