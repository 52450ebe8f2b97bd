//! A real structure, and how a mistake is planted in it.

use super::Outline;
use super::interface::{Bound, Items, Operation};

pub struct Structure {
    pub name: &'static str,
    /// The correct code, which keeps all the bounds of `operations`.
    pub template: &'static str,
    pub items: Items,
    pub operations: &'static [Operation],
    pub mistakes: &'static [Mistake],
}

/// It changes costs, and no result.
pub struct Mistake {
    pub name: &'static str,
    /// Each piece of the template, which occurs once, and what replaces it.
    pub edits: &'static [(&'static str, &'static str)],
    /// The operation whose bound it makes false, whatever the others are allowed.
    pub scored: &'static str,
    /// The other operations that it slows down, with bounds that still hold.
    pub weakened: &'static [(&'static str, Bound)],
}

impl Structure {
    /// The correct structure, scored on the bound that this mistake would break.
    pub(super) fn without(&self, mistake: &Mistake) -> Outline {
        Outline {
            kind: self.name.to_owned(),
            scored: mistake.scored,
            template: self.template.to_owned(),
            items: self.items,
            operations: self.operations.to_vec(),
        }
    }

    pub(super) fn with(&self, mistake: &Mistake) -> Outline {
        let mut outline = self.without(mistake);
        outline.kind = format!("{}: {}", self.name, mistake.name);
        for (correct, mistaken) in mistake.edits {
            assert_eq!(outline.template.matches(correct).count(), 1, "{}: {correct}", outline.kind);
            outline.template = outline.template.replace(correct, mistaken);
        }
        for &(name, weaker) in mistake.weakened {
            let operation = outline.operations.iter_mut().find(|it| it.0 == name);
            let Operation(_, _, bound) = operation.expect("a mistake names its own operations");
            *bound = weaker;
        }
        outline
    }
}
