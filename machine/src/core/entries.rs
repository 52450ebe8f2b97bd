//! Adds entries to a program, so that one term can be run on its own on an existing heap.

use super::*;

impl Program {
    pub(crate) fn add_term(&mut self, expr: Expr, depth: u32, span: Span) -> TermId {
        self.terms.push(Term { expr, depth, span, scope: None });
        TermId(self.terms.len() as u32 - 1)
    }

    /// Adds `let result = bound; result`, as a function of the slots that `bound` sees. In OCaml,
    /// an exception that `bound` raises is its result.
    pub(crate) fn add_entry(&mut self, mut bound: TermId) -> FunctionId {
        let Term { depth, span, .. } = *self.term(bound);
        if self.language().has_exceptions() {
            bound =
                self.add_term(Expr::Catch { body: bound, thrown: Thrown::Exception }, depth, span);
        }
        let result = self.add_term(Expr::Value(Atom::Slot(depth)), depth + 1, span);
        let body = self.add_term(Expr::Let { bound, body: result }, depth, span);
        let (name, kind) = ("<operation>".to_owned(), FunctionKind::Entry);
        self.functions.push(Function { name, kind, span, parameters: depth, captures: 0, body });
        FunctionId(self.functions.len() as u32 - 1)
    }

    /// Adds an entry that evaluates one expression over its parameters.
    pub(crate) fn add_rule_entry(&mut self, expr: Expr, parameters: u32) -> FunctionId {
        let term = self.add_term(expr, parameters, Span::default());
        self.add_entry(term)
    }
}
