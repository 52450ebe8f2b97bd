//! What the functions were seen to raise, as patterns that a draft can hold.

use std::collections::BTreeSet;

use super::interface::{Function, Kind};
use super::signature::Label;
use super::wrappers::{Wrapper, Wrappers};
use crate::claims::Coverage;
use crate::core::{Form, OcamlForm, Program};

/// OCaml's own exceptions that may tell of a crash.
const STANDARD: &[&str] = &[
    "Match_failure _",
    "Assert_failure _",
    "Division_by_zero",
    "Invalid_argument _",
    "Failure _",
    "Not_found",
    "Exit",
    "Lazy.Undefined",
];

#[derive(Clone, Debug, Default)]
pub(super) struct Raised {
    standard: BTreeSet<&'static str>,
    /// Those that the module's signature declares.
    declared: BTreeSet<String>,
    /// Whether it raised one that has no name outside the module.
    has_hidden: bool,
    /// Whether it raised on anything but one empty version.
    is_on_larger: bool,
}

/// How a draft keeps a function from the calls on which it was seen to raise.
pub(super) enum Guard {
    /// It never raised.
    Needless,
    /// It raised only on an empty version, which the size tells.
    Size,
    /// The same, but only the module's `is_empty` tells.
    IsEmpty,
    /// The call is tried.
    Trial,
}

impl Wrappers {
    pub(super) fn guard(&self, wrapper: &Wrapper) -> Guard {
        let takes_only_version =
            |it: &Function| matches!(it.parameters[..], [(Label::Positional, Kind::Version)]);
        let tells_empty = |it: &Function| {
            it.name == "is_empty" && it.results.is_empty() && takes_only_version(it)
        };
        match &wrapper.function.raised {
            raised if !raised.is_any() => Guard::Needless,
            raised if raised.is_on_larger => Guard::Trial,
            _ if self.has_exact_sizes => Guard::Size,
            _ if takes_only_version(wrapper.function)
                && self.interface.functions.iter().any(tells_empty) =>
            {
                Guard::IsEmpty
            }
            _ => Guard::Trial,
        }
    }

    pub(super) fn note_exceptions(&mut self, program: &Program, coverage: &Coverage) {
        let positions: Vec<_> = self.each("").iter().map(|it| it.position).collect();
        for (&(operation, shape), &is_on_empty) in &coverage.exceptions {
            let Form::Ocaml(OcamlForm::Exception { name, arity, span, .. }) = program.form(shape)
            else {
                continue;
            };
            let pattern = if *arity > 0 { format!("{name} _") } else { name.clone() };
            let is_own = span.start < span.end && !program.sources().file(span.file).is_built_in();
            let raised = &mut self.interface.functions[positions[operation]].raised;
            raised.is_on_larger |= !is_on_empty;
            let standard = STANDARD.iter().find(|it| it.trim_start_matches("Lazy.") == pattern);
            if let Some(standard) = standard.filter(|_| !is_own) {
                raised.standard.insert(standard);
            } else if is_own && self.interface.exceptions.contains(name) {
                raised.declared.insert(pattern);
            } else {
                raised.has_hidden = true;
            }
        }
    }
}

impl Raised {
    fn is_any(&self) -> bool {
        self.has_hidden || !self.standard.is_empty() || !self.declared.is_empty()
    }

    /// The arms of a `match` that give `value` for these exceptions, and `on_crash` for any other,
    /// which is then called `_crash`.
    pub fn arms(&self, module: &str, value: &str, on_crash: &str) -> String {
        let arm = |patterns: Vec<String>, value| {
            format!(" | exception ({}) -> {value}", patterns.join(" | "))
        };
        if self.has_hidden {
            let unseen =
                STANDARD.iter().filter(|it| !self.standard.contains(*it)).map(|it| it.to_string());
            let unseen: Vec<_> = unseen.collect();
            let crashes = (!unseen.is_empty())
                .then(|| arm(vec![format!("({}) as _crash", unseen.join(" | "))], on_crash));
            return format!("{} | exception _ -> {value}", crashes.unwrap_or_default());
        }
        let declared = self.declared.iter().map(|it| format!("{module}.{it}"));
        let seen =
            arm(self.standard.iter().map(|it| it.to_string()).chain(declared).collect(), value);
        format!("{seen} | exception _crash -> {on_crash}")
    }
}
