//! Which claims a proof takes, and which of their parts it leaves out.

use crate::Model;
use crate::cek::Code;
use crate::core::{Atom, Expr, Form, FunctionId};
use crate::lower::{Bound, Claim, Clause, ParameterKind};

/// The `costs` of the claim's first operation, or why the claim is skipped. The first is enough: if
/// one operation has `costs`, or an O in it, they all do.
pub(super) fn costs(claim: &Claim) -> Result<&Bound, String> {
    if claim.model != Model::Real {
        return Err(format!(
            "it is under `{}`, and only a claim under `real` is proved; `amort check` tests it",
            claim.model
        ));
    }
    let costs = claim.operations.first().and_then(|first| first.bound(Clause::Costs));
    costs.ok_or_else(|| {
        "it has no `costs`, and only those are proved; `amort check` tests it".into()
    })
}

pub(super) fn not_proved(code: &Code, claim: &Claim) -> Vec<&'static str> {
    let has = |clause: &Clause| claim.operations.iter().any(|it| it.bound(*clause).is_some());
    let clauses = [Clause::Worst, Clause::Depth, Clause::Retains].into_iter().filter(has);
    reaches_assertion(code, claim)
        .then_some("assert")
        .into_iter()
        .chain(clauses.map(Clause::name))
        .collect()
}

/// Whether the claim's functions may reach an `assert`, through calls, thunks or closures.
fn reaches_assertion(code: &Code, claim: &Claim) -> bool {
    let program = code.program();
    let mut named = vec![Vec::new(); program.functions().len()];
    let mut asserts = vec![false; named.len()];
    for (term, owner) in code.terms().filter_map(|term| Some((term, code.owner(term)?.index()))) {
        let expr = &program.term(term).expr;
        let mut shapes: Vec<_> = (expr.atoms().into_iter())
            .filter_map(|atom| if let Atom::Constant(shape) = atom { Some(shape) } else { None })
            .collect();
        match expr {
            Expr::Assert(_) => asserts[owner] = true,
            Expr::Call { function, .. } | Expr::Lazy { function, .. } => {
                named[owner].push(*function)
            }
            Expr::Build { shape, .. } => shapes.push(*shape),
            _ => {}
        }
        named[owner].extend(shapes.into_iter().filter_map(|shape| match program.form(shape) {
            Form::Closure(function) => Some(*function),
            _ => None,
        }));
    }
    let mut pending: Vec<FunctionId> = vec![claim.start];
    for operation in &claim.operations {
        pending.extend([operation.function, operation.costs]);
        pending.extend(operation.becomes.into_iter().chain(operation.requires));
        for parameter in &operation.parameters {
            if let ParameterKind::Range { from, to } = parameter.kind {
                pending.extend([from, to]);
            }
        }
    }
    while let Some(function) = pending.pop() {
        if asserts[function.index()] {
            return true;
        }
        pending.append(&mut named[function.index()]);
    }
    false
}
