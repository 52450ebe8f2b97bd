//! A usage as a program of its own.

mod ocaml;

use super::script::Script;
use super::usage::last_uses;
use super::{Repeat, Step, Usage};
use crate::core::{Language, Program};
use crate::lower::{self, Claim, Module};
use crate::source::{FileId, SourceError, Sources, Span, printable};
use crate::syntax::{Reader, tree};
use ocaml::Surroundings;

/// OCaml's compiler overflows its stack on a much longer chain of `let`s.
const MAX_OCAML_LETS: usize = 4000;

/// The claim's file, with a `main` that takes the steps of a usage under the claim's model.
#[derive(Debug)]
pub struct Witness<'a> {
    sources: &'a Sources,
    main: String,
    ocaml: Option<Surroundings>,
}

impl<'a> Witness<'a> {
    /// `comment` goes above the `main`.
    pub fn new(program: &'a Program, claim: &Claim, usage: &Usage, comment: &str) -> Witness<'a> {
        if program.is_ocaml() && usage.steps.len() > MAX_OCAML_LETS {
            return Witness::with_loops(program, claim, usage, None, comment);
        }
        let mut prefix = String::from("v");
        let is_hidden = |name: &str, prefix: &str| {
            name.strip_prefix(prefix).is_some_and(|rest| rest.parse::<usize>().is_ok())
        };
        while claim.operations.iter().any(|it| is_hidden(&it.name, &prefix)) {
            prefix.push('_');
        }
        let last_uses = last_uses(&usage.steps);
        let statement = |(number, step): (usize, &Step)| {
            let call = step.call_with(claim, &prefix);
            match (last_uses[number], program.is_ocaml()) {
                _ if number == usage.steps.len() => call,
                (0, true) => format!("let _ = {call} in"),
                (0, false) => format!("{call};"),
                (_, true) => format!("let {prefix}{number} = {call} in"),
                (_, false) => format!("let {prefix}{number} = {call};"),
            }
        };
        let body = (1..).zip(&usage.steps).map(statement).collect();
        Witness::of_statements(program, claim, comment, "", &format!("{prefix}0"), body)
    }

    /// `main` gives the claim's `start` the name `first`, and then runs the lines of `body`.
    /// `helpers` are top-level definitions that go before it.
    fn of_statements(
        program: &'a Program,
        claim: &Claim,
        comment: &str,
        helpers: &str,
        first: &str,
        mut body: Vec<String>,
    ) -> Witness<'a> {
        let sources = program.sources();
        if let Some(start) = &claim.ocaml_start {
            if body.is_empty() {
                body.push(first.to_owned());
            }
            body.insert(0, format!("let {first} = {start} in"));
            let surroundings = Surroundings::of(sources, claim);
            let main = ocaml::comment(comment) + helpers + &surroundings.main(&body);
            return Witness { sources, main, ocaml: Some(surroundings) };
        }
        let comment: String = comment.lines().map(|it| format!("// {}\n", printable(it))).collect();
        let start = sources.text(program.function(claim.start).span);
        body.insert(0, format!("let {first} = {start};"));
        let main = format!(
            "{comment}{helpers}main under {} {{\n  {}\n}}\n",
            claim.model,
            body.join("\n  ")
        );
        Witness { sources, main, ocaml: None }
    }

    /// As [`new`](Self::new), with the repetitions as loops. It stays short, and its loops make
    /// calls of their own.
    pub fn with_loops(
        program: &'a Program,
        claim: &Claim,
        usage: &Usage,
        repeat: Option<Repeat>,
        comment: &str,
    ) -> Witness<'a> {
        let Script { helpers, start, body } = Script::new(program, claim, usage, repeat);
        Witness::of_statements(program, claim, comment, &helpers, &start, body)
    }

    /// What is added to the claim's file.
    pub fn main(&self) -> &str {
        &self.main
    }

    /// The source. `relocate` turns a path from the claim's folder into one from the witness's.
    /// OCaml names no paths, so its witness needs the claim's folder on the search path.
    pub fn text(&self, relocate: impl Fn(&str) -> String) -> String {
        if let Some(surroundings) = &self.ocaml {
            return surroundings.text(&self.main);
        }
        let root = self.sources.file(FileId(0));
        if self.imports_original() {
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

    /// Compiles it with the imported files as they were when the claim was compiled. It keeps the
    /// name of the file that it is a copy of.
    pub fn compile(&self) -> Result<Module, SourceError> {
        let language = if self.ocaml.is_some() { Language::Ocaml } else { Language::Amort };
        let name =
            if self.imports_original() { "<witness>" } else { &self.sources.file(FileId(0)).name };
        lower::recompile(self.sources, language, name, self.text(str::to_owned))
    }

    /// Whether it imports the claim's file. A copy would define types of its own, beside those that
    /// the files which import the original see.
    fn imports_original(&self) -> bool {
        self.sources.files().any(|(_, file)| file.imports.contains(&FileId(0)))
    }

    fn parse(&self, file: FileId) -> tree::File {
        Reader::default().file(file, &self.sources.file(file).text).unwrap_or_default()
    }
}
