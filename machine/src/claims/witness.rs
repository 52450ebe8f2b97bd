//! A usage as a program of its own.

use std::fmt::Write;

use rustc_hash::FxHashMap;

use super::Usage;
use super::script::Script;
use super::usage::last_uses;
use crate::core::Program;
use crate::lower::{self, Claim, Module};
use crate::source::{FileId, Files, Loaded, SourceError, Sources, Span, join_path, printable};
use crate::syntax::{Reader, tree};

/// The claim's file, with a `main` that takes the steps of a usage under the claim's model.
pub struct Witness<'a> {
    sources: &'a Sources,
    main: String,
}

impl<'a> Witness<'a> {
    /// `comment` goes above the `main`.
    pub fn new(program: &'a Program, claim: &Claim, usage: &Usage, comment: &str) -> Witness<'a> {
        let mut prefix = String::from("v");
        let is_hidden = |name: &str, prefix: &str| {
            name.strip_prefix(prefix).is_some_and(|rest| rest.parse::<usize>().is_ok())
        };
        while claim.operations.iter().any(|it| is_hidden(&it.name, &prefix)) {
            prefix.push('_');
        }
        let sources = program.sources();
        let mut main: String =
            comment.lines().map(|it| format!("// {}\n", printable(it))).collect();
        let start = sources.text(program.function(claim.start).span);
        // Writing to a `String` cannot fail.
        let _ = writeln!(main, "main under {} {{\n  let {prefix}0 = {start};", claim.model);
        let last_uses = last_uses(&usage.steps);
        for (number, step) in (1..).zip(&usage.steps) {
            let call = step.call_with(claim, &prefix);
            let _ = match last_uses[number] {
                _ if number == usage.steps.len() => writeln!(main, "  {call}"),
                0 => writeln!(main, "  {call};"),
                _ => writeln!(main, "  let {prefix}{number} = {call};"),
            };
        }
        Witness { sources, main: main + "}\n" }
    }

    /// As [`new`](Self::new), with the repetitions as loops. It stays short, and its loops make
    /// calls of their own.
    pub fn with_loops(
        program: &'a Program,
        claim: &Claim,
        usage: &Usage,
        repeat: Option<(usize, u128)>,
        comment: &str,
    ) -> Witness<'a> {
        let Script { helpers, start, body } = Script::new(program, claim, usage, repeat);
        let sources = program.sources();
        let comment: String = comment.lines().map(|it| format!("// {}\n", printable(it))).collect();
        let (first, body) = (sources.text(program.function(claim.start).span), body.join("\n  "));
        let main =
            format!("main under {} {{\n  let {start} = {first};\n  {body}\n}}\n", claim.model);
        Witness { sources, main: [comment, helpers, main].concat() }
    }

    /// What is added to the claim's file.
    pub fn main(&self) -> &str {
        &self.main
    }

    /// The source. `relocate` turns a path from the claim's folder into one from the witness's.
    pub fn text(&self, relocate: impl Fn(&str) -> String) -> String {
        let root = self.sources.file(FileId(0));
        // A copy would define types of its own, beside those that the imported files see.
        if self.sources.files().any(|(_, file)| file.imports.contains(&FileId(0))) {
            return format!("import \"{}\";\n\n{}", relocate(&root.name), self.main);
        }
        let tree = self.parse(FileId(0));
        let real = tree
            .imports
            .iter()
            .zip(&root.imports)
            .filter(|(_, id)| self.sources.file(**id).is_real());
        let mut edits: Vec<(Span, String)> = real
            .map(|(import, _)| (import.span, format!("\"{}\"", relocate(&import.path))))
            .collect();
        if let Some(main) = tree.main {
            // Keeping the line ends keeps every place where it is in the original.
            let span = main.keyword.to(main.body.span);
            edits.push((span, self.sources.text(span).matches('\n').collect()));
        }
        edits.sort_by_key(|(span, _)| std::cmp::Reverse(span.start));
        let mut text = root.text.clone();
        for (span, replacement) in edits {
            text.replace_range(span.start as usize..span.end as usize, &replacement);
        }
        format!("{}\n\n{}", text.trim_end(), self.main)
    }

    /// Compiles it with the imported files as they were when the claim was compiled.
    pub fn compile(&self) -> Result<Module, SourceError> {
        let root = &self.sources.file(FileId(0)).name;
        let mut files = Stored { sources: self.sources, by_path: FxHashMap::default() };
        files.by_path.insert(root.clone(), FileId(0));
        for (id, file) in self.sources.files() {
            let importer = if id == FileId(0) { "" } else { &file.name };
            let paths = self.parse(id).imports.into_iter().map(|it| join_path(importer, &it.path));
            files.by_path.extend(paths.zip(file.imports.iter().copied()));
        }
        let bytes = self.text(str::to_owned).into_bytes();
        lower::compile("<witness>", Loaded { identity: String::new(), bytes }, &mut files)
    }

    fn parse(&self, file: FileId) -> tree::File {
        Reader::default().file(file, &self.sources.file(file).text).unwrap_or_default()
    }
}

/// The files of a program, by every path that imports one.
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
}
