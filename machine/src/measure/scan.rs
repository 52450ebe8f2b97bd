//! What the search reads from a program's terms before it runs any.

use std::collections::BTreeSet;

use crate::cek::Code;
use crate::core::{Atom, Expr, Pattern, Program};

/// For each function, the parameters that its body mentions.
pub(crate) fn parameters_read(code: &Code) -> Vec<BTreeSet<usize>> {
    let program = code.program();
    let mut read = vec![BTreeSet::new(); program.functions().len()];
    for (term, owner) in code.terms().filter_map(|term| Some((term, code.owner(term)?))) {
        for atom in program.term(term).expr.atoms() {
            if let Atom::Slot(slot) = atom
                && slot < program.function(owner).parameters
            {
                read[owner.index()].insert(slot as usize);
            }
        }
    }
    read
}

/// The integers that the program mentions. An argument equal to one may take a rare branch.
pub(crate) fn literals(program: &Program) -> Vec<i64> {
    let mut found = BTreeSet::from([0, 1]);
    for term in &program.terms {
        found.extend(term.expr.atoms().into_iter().filter_map(|atom| match atom {
            Atom::Int(number) => Some(number),
            _ => None,
        }));
        if let Expr::Case { arms, .. } = &term.expr {
            found.extend(arms.iter().filter_map(|(pattern, _)| match pattern {
                Pattern::Int(number) => Some(*number),
                Pattern::Shape(_) => None,
            }));
        }
    }
    found.into_iter().collect()
}
