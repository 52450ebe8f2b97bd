//! Finds the sources and the baselines below some paths, and pairs them.

use std::collections::{HashMap, HashSet};
use std::fs::File;
use std::io::Read;
use std::path::{Component, Path, PathBuf};

use amort_tracefmt::looks_like_a_trace;
use walkdir::{DirEntry, WalkDir};

use crate::status::Failure;

/// A source, which is a workload if it has a `main`.
pub struct Candidate {
    pub source: PathBuf,
    pub baseline: PathBuf,
    /// Whether the command line names it, so that it must be a workload.
    pub is_named: bool,
    /// The other sources that would have the same baseline.
    pub rivals: Vec<PathBuf>,
}

#[derive(Default)]
pub struct Found {
    pub candidates: Vec<Candidate>,
    /// The paths that could not be searched.
    pub failures: Vec<(PathBuf, Failure)>,
    /// The `.trace` files in the folders where baselines are kept.
    traces: Vec<PathBuf>,
}

pub fn search(paths: &[PathBuf], baselines: Option<&Path>) -> Found {
    let mut found = Found::default();
    for path in paths {
        match path.metadata() {
            Ok(kind) if kind.is_dir() => found.add_folder(path, baselines),
            Ok(_) => found.add(path.clone(), baseline_of_named(path, baselines), true),
            Err(error) => found.failures.push((path.clone(), Failure::cannot("read", path, error))),
        }
    }
    if let Some(folder) = baselines.filter(|it| it.exists() && paths.iter().any(|it| it.is_dir())) {
        found.traces = found.files_below(folder, &["trace"]);
    }
    let mut seen = HashSet::new();
    found.candidates.retain(|it| seen.insert(identity(&it.source)));
    found.note_rivals();
    found
}

impl Found {
    /// The traces that are none of these baselines. Another tool's `.trace` file is not among them.
    pub fn orphans<'a>(&self, baselines: impl Iterator<Item = &'a Path>) -> Vec<&PathBuf> {
        let mut seen: HashSet<_> = baselines.map(identity).collect();
        self.traces.iter().filter(|it| seen.insert(identity(it)) && is_a_trace(it)).collect()
    }

    fn add(&mut self, source: PathBuf, baseline: PathBuf, is_named: bool) {
        self.candidates.push(Candidate { source, baseline, is_named, rivals: Vec::new() });
    }

    fn add_folder(&mut self, folder: &Path, baselines: Option<&Path>) {
        for file in self.files_below(folder, &["amort", "ml", "trace"]) {
            let below = file.strip_prefix(folder).unwrap_or(&file);
            let baseline = baselines.map_or(file.clone(), |it| it.join(below));
            if file.extension() != Some("trace".as_ref()) {
                self.add(file, baseline.with_extension("trace"), false);
            } else if baselines.is_none() {
                self.traces.push(file);
            }
        }
    }

    /// In the order of their names. Links to folders are not followed.
    fn files_below(&mut self, folder: &Path, extensions: &[&str]) -> Vec<PathBuf> {
        let mut files = Vec::new();
        let entries = WalkDir::new(folder).sort_by_file_name().into_iter();
        for entry in entries.filter_entry(|it| it.depth() == 0 || !is_skipped(it)) {
            match entry.map(DirEntry::into_path) {
                Ok(path) => {
                    let fits =
                        path.extension().is_some_and(|e| extensions.iter().any(|it| e == *it));
                    if fits && (path.is_file() || !path.exists()) {
                        files.push(path.strip_prefix(".").unwrap_or(&path).to_owned());
                    }
                }
                Err(error) => {
                    let path = error.path().unwrap_or(folder).to_owned();
                    let why = error.io_error().map_or(error.to_string(), ToString::to_string);
                    self.failures.push((path.clone(), Failure::cannot("read", &path, why)));
                }
            }
        }
        files
    }

    fn note_rivals(&mut self) {
        let mut sources = HashMap::<PathBuf, Vec<PathBuf>>::new();
        for it in &self.candidates {
            sources.entry(identity(&it.baseline)).or_default().push(it.source.clone());
        }
        for it in &mut self.candidates {
            let sharing = sources.get(&identity(&it.baseline)).into_iter().flatten();
            it.rivals = sharing.filter(|source| **source != it.source).cloned().collect();
        }
    }
}

/// Hidden files, and the folders of build tools: dune's `_build` and `_opam`, and Cargo's `target`.
fn is_skipped(entry: &DirEntry) -> bool {
    let name = entry.file_name().as_encoded_bytes();
    let is_built = || name.starts_with(b"_") || entry.path().join("CACHEDIR.TAG").exists();
    name.starts_with(b".") || entry.file_type().is_dir() && is_built()
}

/// A source that is named alone keeps the baseline that gating a folder above it made: the one
/// that has most of its path.
fn baseline_of_named(source: &Path, baselines: Option<&Path>) -> PathBuf {
    let beside = source.with_extension("trace");
    let Some(folder) = baselines else { return beside };
    let names = beside.components().rev().take_while(|it| matches!(it, Component::Normal(_)));
    let mut below = PathBuf::new();
    let mut kept = folder.join(beside.file_name().unwrap_or_default());
    for name in names {
        below = std::iter::once(name).chain(below.components()).collect();
        if folder.join(&below).is_file() {
            kept = folder.join(&below);
        }
    }
    kept
}

/// Equal for two paths to one entry of a folder, whether that exists or not.
fn identity(path: &Path) -> PathBuf {
    let folder = Path::new(".").join(path.parent().unwrap_or(path)).canonicalize();
    folder.map_or(path.to_owned(), |folder| folder.join(path.file_name().unwrap_or_default()))
}

fn is_a_trace(path: &Path) -> bool {
    let mut start = Vec::new();
    let read = File::open(path).and_then(|file| file.take(16).read_to_end(&mut start));
    read.is_ok() && looks_like_a_trace(&start)
}
