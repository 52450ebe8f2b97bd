//! The command that works, for someone who gave a file of the wrong kind.

use std::path::Path;

use super::{SourceOptions, is_stdin};
use crate::render::command::{arguments, shell_line};

/// For a source in the place of a trace: the commands that record it, and then use the trace.
pub(super) fn record_first(source: &Path, options: &SourceOptions) -> String {
    let stem = source.file_stem().filter(|_| !is_stdin(source)).unwrap_or("run".as_ref());
    let stem = stem.to_string_lossy();
    let numbered = (2..).map(|number| format!("{stem}-{number}.trace"));
    let mut names = std::iter::once(format!("{stem}.trace")).chain(numbered);
    // An existing trace may be a baseline.
    let trace = names.find(|name| !Path::new(name).exists()).unwrap_or_default();

    let source = source.to_string_lossy().into_owned();
    let mut run = vec!["run".to_owned(), source.clone()];
    run.extend(options.language.iter().flat_map(|it| ["--language".to_owned(), it.clone()]));
    run.extend(options.include.iter().flat_map(|it| ["-I".into(), it.display().to_string()]));
    run.extend(["--record".to_owned(), trace.clone()]);
    let mut again = arguments();
    again
        .iter_mut()
        .find(|word| **word == source)
        .into_iter()
        .for_each(|word| word.clone_from(&trace));
    // Not `&&`: a run that gets stuck is recorded too.
    format!("record one with `{}; {}`", shell_line(run), shell_line(again))
}

/// For OCaml that was read as amort's language.
pub(super) fn name_the_language() -> String {
    let mut again = arguments();
    let end = again.iter().position(|word| word == "--").unwrap_or(again.len());
    again.splice(end..end, ["--language", "ocaml"].map(String::from));
    format!("this looks like OCaml; try `{}`", shell_line(again))
}
