//! What an OCaml run has left out, which its user should be told.

use crate::core::{Form, OcamlForm, Program, Shape};
use crate::source::Diagnostic;

/// The most skipped definitions that are reported.
const MOST_SKIPPED: usize = 20;

#[derive(Clone, Debug, Default)]
pub(crate) struct Omissions {
    pub has_output: bool,
    /// Two unsupported constants for each: one at the definition, and the one that it raised.
    skipped: Vec<[Shape; 2]>,
}

impl Omissions {
    pub fn skip(&mut self, definition: Shape, cause: Shape) {
        if self.skipped.len() < MOST_SKIPPED {
            self.skipped.push([definition, cause]);
        }
    }

    pub fn warnings(&self, program: &Program) -> Vec<Diagnostic> {
        let construct = |shape| match program.form(shape) {
            Form::Ocaml(OcamlForm::Unsupported { what, span }) => Some((what, *span)),
            _ => None,
        };
        let skipped = self.skipped.iter().filter_map(|&[definition, cause]| {
            let ((_, definition), (what, place)) = (construct(definition)?, construct(cause)?);
            let place = program.sources().locate(place);
            let warning = Diagnostic::new("this definition was skipped").at(definition, "");
            let warning = warning.note(format!("it reached {what}, at {place}"));
            Some(warning.note("the mutable values that it can reach are unsupported from here on"))
        });
        let output = self.has_output.then(|| Diagnostic::new("the program's output goes nowhere"));
        skipped.chain(output).map(|warning| warning.kind("warning")).collect()
    }
}
