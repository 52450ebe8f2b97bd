//! Rewrites a program so that its operations can be run on their own.
//!
//! Every function and shape keeps its id, so all these programs can share heaps.

use rustc_hash::FxHashMap;

use crate::cek::Code;
use crate::core::{Atom, Expr, FunctionId, Language, Malformed, Program, TermId};
use crate::source::Span;
use crate::value::Shape;

const UNIT: Atom = Atom::Constant(Shape::UNIT);

/// A function that evaluates one term of another and returns the result.
pub(super) struct Entry {
    pub function: FunctionId,
    /// The slots that the term reads, which are the function's arguments.
    pub slots: Vec<u32>,
}

/// A program without assertions, and with entries for its operations and for single rules.
pub(super) struct Entries {
    pub code: Code,
    /// The same with `save(0, h)` for each `pass(h)`, which the banker's rules can run.
    pub without_passes: Code,
    pub sites: FxHashMap<TermId, Entry>,
    /// `fold(())`.
    pub allocate: FunctionId,
    /// `force(cell)`.
    pub force: FunctionId,
    /// `save(amount, cell)`.
    pub save: Option<FunctionId>,
    /// `spend(amount, cell) { () }`.
    pub spend: Option<FunctionId>,
}

impl Entries {
    /// `program` has no assertions.
    pub fn new(
        mut program: Program,
        sites: impl IntoIterator<Item = TermId>,
    ) -> Result<Entries, Malformed> {
        let mut entries = FxHashMap::default();
        for site in sites {
            entries.entry(site).or_insert_with(|| lift(&mut program, site));
        }
        let (first, second) = (Atom::Slot(0), Atom::Slot(1));
        // OCaml has no `fold` and no annotations.
        let is_ocaml = match program.language() {
            Language::Amort => false,
            Language::Ocaml => true,
        };
        let allocate =
            program.add_rule_entry(if is_ocaml { Expr::Memo(UNIT) } else { Expr::Fold(UNIT) }, 0);
        let force = program.add_rule_entry(Expr::Force(first), 1);
        let body = program.add_term(Expr::Value(UNIT), 2, Span::default());
        let [save, spend] = [
            Expr::Save { amount: first, cell: second },
            Expr::Spend { amount: first, cell: second, body },
        ]
        .map(|annotation| (!is_ocaml).then(|| program.add_rule_entry(annotation, 2)));

        let code = Code::load(program.clone())?;
        for term in &mut program.terms {
            if let Expr::Pass(cell) = term.expr {
                term.expr = Expr::Save { amount: Atom::Int(0), cell };
            }
        }
        let without_passes = Code::load(program)?;
        Ok(Entries { code, without_passes, sites: entries, allocate, force, save, spend })
    }
}

/// Copies a term with its subterms into a function of the slots that they read.
fn lift(program: &mut Program, site: TermId) -> Entry {
    let (depth, first) = (program.term(site).depth, program.terms.len());
    let mut copies = vec![program.term(site).clone()];
    let mut copy_of = FxHashMap::default();
    let mut position = 0;
    while let Some(mut expr) = copies.get(position).map(|copy| copy.expr.clone()) {
        for subterm in subterms(&mut expr) {
            *subterm = *copy_of.entry(*subterm).or_insert_with(|| {
                copies.push(program.term(*subterm).clone());
                TermId((first + copies.len() - 1) as u32)
            });
        }
        copies[position].expr = expr;
        position += 1;
    }

    let read = copies.iter_mut().flat_map(|copy| slots_read(&mut copy.expr)).map(|slot| *slot);
    let mut slots: Vec<u32> = read.filter(|&slot| slot < depth).collect();
    slots.sort_unstable();
    slots.dedup();
    let unread = depth - slots.len() as u32;
    for copy in &mut copies {
        (copy.depth, copy.scope) = (copy.depth.saturating_sub(unread), None);
        for slot in slots_read(&mut copy.expr) {
            *slot = slots.binary_search(slot).map_or_else(|_| *slot - unread, |at| at as u32);
        }
    }
    program.terms.append(&mut copies);
    Entry { function: program.add_entry(TermId(first as u32)), slots }
}

fn subterms(expr: &mut Expr) -> Vec<&mut TermId> {
    match expr {
        Expr::Let { bound: a, body: b } | Expr::If { then: a, otherwise: b, .. } => vec![a, b],
        Expr::Case { arms, otherwise, .. } => {
            arms.iter_mut().map(|(_, arm)| arm).chain([otherwise]).collect()
        }
        Expr::Spend { body, .. } | Expr::Assert(body) | Expr::Catch { body, .. } => vec![body],
        _ => Vec::new(),
    }
}

fn slots_read(expr: &mut Expr) -> impl Iterator<Item = &mut u32> {
    expr.atoms_mut()
        .into_iter()
        .filter_map(|atom| if let Atom::Slot(slot) = atom { Some(slot) } else { None })
}
