//! Source files, places in them, and messages about those places.

mod decode;
mod diagnostic;
mod excerpt;
mod files;
mod lines;
mod printable;

use serde::{Deserialize, Serialize};

pub(crate) use decode::decode;
pub use diagnostic::{Diagnostic, SourceError, Style};
pub use files::{Files, Loaded, MAX_SOURCE_BYTES, NoFiles};
pub(crate) use files::{STANDARD_LIBRARY, join_path, standard_file};
use lines::LineIndex;
pub use lines::Location;
pub use printable::{escape_xml, printable};

/// The position of a file in [`Sources`]. The file that was asked for is the first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct FileId(pub(crate) u32);

impl FileId {
    /// The file's position in [`Sources::files`].
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A range of bytes in one source file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Span {
    /// The file.
    pub file: FileId,
    /// The first byte.
    pub start: u32,
    /// The byte after the last.
    pub end: u32,
}

impl Span {
    /// From the start of this span to the end of a later one.
    pub(crate) fn to(self, last: Span) -> Span {
        Span { end: last.end, ..self }
    }
}

/// One decoded source file, or one expression given on its own.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct SourceFile {
    /// The path from the first file's folder, with `/` between its parts.
    pub name: String,
    /// The text, with `\n` at the ends of lines.
    pub text: String,
    /// What the file's `import`s resolved to, in their order.
    pub(crate) imports: Vec<FileId>,
    #[serde(skip)]
    lines: LineIndex,
}

impl SourceFile {
    /// The name of every expression that was given on its own.
    pub(crate) const EXPRESSION: &str = "<expr>";

    pub(crate) fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        let (name, text) = (name.into(), text.into());
        SourceFile { name, text, imports: Vec::new(), lines: LineIndex::default() }
    }

    /// Whether it comes with amort, as `<std/list>` and OCaml's `<std/list.ml>` do.
    pub fn is_built_in(&self) -> bool {
        self.name.starts_with("<std/")
    }

    /// Whether the name is a path, unlike `<expr>`, `<stdin>` and the built-in `<std/list>`.
    pub fn is_real(&self) -> bool {
        !(self.name.starts_with('<') && self.name.ends_with('>'))
    }
}

/// Every file of a program.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Sources {
    pub(crate) files: Vec<SourceFile>,
}

impl Sources {
    /// One file.
    pub fn file(&self, id: FileId) -> &SourceFile {
        &self.files[id.index()]
    }

    /// Every file, with its id.
    pub fn files(&self) -> impl Iterator<Item = (FileId, &SourceFile)> {
        (0..).map(FileId).zip(&self.files)
    }

    /// The text that a span covers; empty if the span is not in these sources.
    pub fn text(&self, span: Span) -> &str {
        self.covered(span).unwrap_or_default()
    }

    /// Where a span starts.
    pub fn locate(&self, span: Span) -> Location {
        let Some(file) = self.files.get(span.file.index()) else {
            return Location { file: "<unknown>".to_owned(), line: 1, column: 1 };
        };
        let (line, column) = file.lines.position(&file.text, span.start as usize);
        Location { file: file.name.clone(), line, column }
    }

    pub(crate) fn add(&mut self, file: SourceFile) -> FileId {
        self.files.push(file);
        FileId(self.files.len() as u32 - 1)
    }

    fn covered(&self, span: Span) -> Option<&str> {
        self.files.get(span.file.index())?.text.get(span.start as usize..span.end as usize)
    }
}
