//! Where imported files come from.

/// The most bytes in all the files of one program together, before they are decoded.
pub const MAX_SOURCE_BYTES: usize = 16 << 20;

/// A file as it was read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Loaded {
    /// Equal for two paths that lead to one file, as canonical paths are. It is never stored.
    pub identity: String,
    /// The contents, not yet decoded.
    pub bytes: Vec<u8>,
}

/// Reads the files that a program imports.
pub trait Files {
    /// Reads one file, or gives the system's reason for failing. The path is absolute, or relative
    /// to the first file's folder; it has `/` between its parts, and `..` only at its start.
    fn read(&mut self, path: &str) -> Result<Loaded, String>;

    /// More folders to look for OCaml modules in, as paths that [`read`](Self::read) takes.
    fn search_path(&self) -> Vec<String> {
        Vec::new()
    }
}

/// For a program that may import the standard library and nothing else.
#[derive(Clone, Copy, Debug, Default)]
pub struct NoFiles;

impl Files for NoFiles {
    fn read(&mut self, _: &str) -> Result<Loaded, String> {
        Err("there are no files to import here".to_owned())
    }
}

/// The name and text of every file that `import "std/NAME";` can bring.
pub(crate) const STANDARD_LIBRARY: &[(&str, &str)] = &[
    ("deque", include_str!("../../std/deque.amort")),
    ("list", include_str!("../../std/list.amort")),
    ("stream", include_str!("../../std/stream.amort")),
];

pub(crate) fn standard_file(name: &str) -> Option<&'static str> {
    STANDARD_LIBRARY.iter().find(|(known, _)| *known == name).map(|(_, text)| *text)
}

/// The path of the file that `importer` calls `path`, without the `.` and `..` that can go.
pub(crate) fn join_path(importer: &str, path: &str) -> String {
    let path = path.replace('\\', "/");
    let folder = importer.rfind('/').map_or("", |slash| &importer[..=slash]);
    let whole = if is_absolute(&path) { path } else { format!("{folder}{path}") };
    let root = if whole.starts_with('/') { "/" } else { "" };
    let mut parts = Vec::new();
    for part in whole.split('/') {
        match (part, parts.last()) {
            ("" | ".", _) => {}
            ("..", Some(&last)) if last != ".." => drop(parts.pop()),
            ("..", None) if !root.is_empty() => {}
            _ => parts.push(part),
        }
    }
    format!("{root}{}", parts.join("/"))
}

pub(super) fn is_absolute(path: &str) -> bool {
    matches!(path.as_bytes(), [b'/', ..] | [b'A'..=b'Z' | b'a'..=b'z', b':', b'/', ..])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn paths_are_relative_to_the_importer() {
        assert_eq!(join_path("a.amort", "./lib//b.amort"), "lib/b.amort");
        assert_eq!(join_path("lib/b.amort", "..\\c.amort"), "c.amort");
        assert_eq!(join_path("../b.amort", "x/../../c.amort"), "../../c.amort");
        assert_eq!(join_path("lib/b.amort", "/../x/c.amort"), "/x/c.amort");
        assert_eq!(join_path("/x/c.amort", "d.amort"), "/x/d.amort");
    }
}
