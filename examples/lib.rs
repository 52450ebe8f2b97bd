//! The example programs that are built into amort. Each stands alone: it imports nothing but the
//! standard library.

/// One `.amort` or `.ml` file.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Example {
    /// The file's name without its extension. No two examples share one.
    pub name: &'static str,
    /// The file's name with its extension, which tells its language.
    pub file: &'static str,
    /// The file's folder.
    pub family: &'static str,
    /// The source.
    pub text: &'static str,
}

impl Example {
    /// The first line of the opening comment.
    pub fn summary(&self) -> &'static str {
        let line = self.text.lines().next().unwrap_or("");
        let in_ocaml = || line.strip_prefix("(* ")?.strip_suffix(" *)");
        line.strip_prefix("// ").or_else(in_ocaml).unwrap_or("")
    }
}

/// Every example in amort's own language, by family and then by name.
pub static ALL: &[Example] = include!(concat!(env!("OUT_DIR"), "/amort.rs"));

/// Every example in OCaml, by name.
pub static OCAML: &[Example] = include!(concat!(env!("OUT_DIR"), "/ml.rs"));

/// The examples of both languages.
pub fn every() -> impl Iterator<Item = &'static Example> {
    ALL.iter().chain(OCAML)
}

/// The example of this name, with or without its extension.
pub fn find(name: &str) -> Option<&'static Example> {
    every().find(|example| example.name == name || example.file == name)
}
