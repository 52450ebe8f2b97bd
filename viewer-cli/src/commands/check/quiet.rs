//! The check of one file, with all that the command would print gathered in a text.

use std::path::Path;

use amort_machine::claims::{self, Options};
use amort_machine::source::Style;

use super::search::no_such_claim;
use super::{Checked, text};
use crate::input::{Source, SourceOptions};
use crate::output::{ColourChoice, Output};
use crate::status::{Failure, Result, Status};

/// Checks the claim of this name, or all. Gives the command's status, and its warnings and report.
pub fn check(
    path: &Path,
    name: Option<&str>,
    sources: &SourceOptions,
    options: &Options,
) -> (Status, String) {
    let mut parts = Vec::new();
    let status = gather(path, name, sources, options, &mut parts).unwrap_or_else(|failure| {
        parts.push(Output::render(&failure, false));
        Status::BadInput
    });
    (status, parts.iter().map(|part| part.trim_end()).collect::<Vec<_>>().join("\n\n"))
}

fn gather(
    path: &Path,
    name: Option<&str>,
    sources: &SourceOptions,
    options: &Options,
    parts: &mut Vec<String>,
) -> Result {
    if options.budget == 0 {
        return Err(Failure::bad_input("a budget of 0 tests nothing"));
    }
    let source = &Source::read(path, sources)?;
    let (module, style) = (&source.module, Style { colour: false, folder: source.folder.clone() });
    parts.extend(module.warnings.iter().map(|it| it.render(module.program.sources(), &style)));

    let mut all = Vec::new();
    for claim in module.claims.iter().filter(|it| name.is_none_or(|name| name == it.name)) {
        let report = claims::check(&module.program, claim, options, &|_| {});
        let checked = Checked { path, source, claim, options, report, seconds: 0.0 };
        parts.extend(checked.warnings().iter().map(|warning| format!("warning: {warning}")));
        parts.push(text::report(&checked, &Output::new(false, ColourChoice::Never)));
        all.push(checked);
    }
    parts.extend((all.len() > 1).then(|| text::summary(&all)));
    let none =
        || no_such_claim(&[path.to_owned()], name, &module.claims.iter().collect::<Vec<_>>());
    all.iter().map(Checked::status).max().ok_or_else(none)
}
