//! The program that the prover runs.
//!
//! An item is a constant of a new shape, so arithmetic on one is stuck. A few terms would not get
//! stuck on an item, or could give another answer on a state than on the real heap. Those are
//! replaced by terms that are stuck. `execute/unknowns.rs` then finishes each such step.

use rustc_hash::FxHashMap;

use crate::cek::Code;
use crate::core::{
    Atom, Expr, Failure, Form, Function, FunctionId, FunctionKind, Malformed, Pattern, Primitive,
    Program, Term, TermId, Thrown,
};
use crate::source::Span;
use crate::value::{Shape, Value};

/// The program with these changes, beside the original.
pub(super) struct Instrumented {
    /// The program as it was written. Its terms, functions and shapes keep their numbers in `code`.
    pub original: Code,
    /// The changed program. It has no assertions.
    pub code: Code,
    item: Shape,
    /// Forces its argument, and is not stuck if that raises.
    pub force: FunctionId,
    /// The body of a thunk that can never be paid. It is stuck, and its argument is a term's
    /// number.
    pub unpayable: FunctionId,
    /// For each arm that was added for items, its `Case`.
    pub cases: FxHashMap<TermId, TermId>,
}

const STUCK: Expr = Expr::Fail { failure: Failure::NoArm, value: Atom::Constant(Shape::UNIT) };

impl Instrumented {
    pub fn new(original: &Program) -> Result<Instrumented, Malformed> {
        let mut program = original.without_assertions();
        let item = Shape(program.shapes.len() as u64);
        let (name, span) = ("item".to_owned(), Span::default());
        program.shapes.push(Form::Constructor { name, fields: Vec::new(), span });

        let mut cases = FxHashMap::default();
        for index in 0..program.terms.len() {
            let next = TermId(program.terms.len() as u32);
            let term = &mut program.terms[index];
            match &mut term.expr {
                Expr::Case { arms, .. }
                    if arms.iter().any(|it| matches!(it.0, Pattern::Int(_))) =>
                {
                    arms.push((Pattern::Shape(item), next));
                    cases.insert(next, TermId(index as u32));
                    let arm = Term { expr: STUCK, ..*term };
                    program.terms.push(arm);
                }
                expr if is_replaced(expr) => *expr = STUCK,
                _ => {}
            }
        }
        let force = add_force(&mut program);
        let body = add_term(&mut program, 1, STUCK);
        let unpayable = add_function(&mut program, "<unpayable>", body);
        let (original, code) = (Code::load(original.clone())?, Code::load(program)?);
        Ok(Instrumented { original, code, item, force, unpayable, cases })
    }

    /// The program as it was written.
    pub fn program(&self) -> &Program {
        self.original.program()
    }

    pub fn item(&self) -> Value {
        Value::Constant(self.item)
    }

    pub fn is_item(&self, value: &Value) -> bool {
        value.shape() == Some(self.item)
    }
}

/// Whether the machine's own rule for a term could give an answer that the real heap would not.
/// Every term and primitive is listed, so that a new one has to be thought about.
fn is_replaced(expr: &Expr) -> bool {
    use Primitive::*;
    match expr {
        Expr::Primitive { primitive, .. } => match primitive {
            Same | IsForced | Order | Define(_) | EndDefinitions => true,
            // These are stuck on an item, or treat it as they do every integer.
            Field(_) | FieldAt | Size | CharCode | CharOfCode | Arity | Supply { .. } => false,
            Global(_) | String(_) | OwnThunk => false,
            // These move an item, or are stuck on it. A shared write ends the proof.
            Runtime(_) => false,
        },
        // Stuck on an item. A probe is always stuck, since no assertion is running.
        Expr::Unary { .. } | Expr::Binary { .. } | Expr::If { .. } | Expr::Probe { .. } => false,
        Expr::Save { .. } | Expr::Spend { .. } | Expr::Pass(_) | Expr::Lazy { .. } => false,
        // These treat an item as they do every integer. A `Case` on integers has got a new arm.
        Expr::Value(_) | Expr::Let { .. } | Expr::Build { .. } | Expr::Case { .. } => false,
        Expr::Call { .. } | Expr::Apply { .. } | Expr::Enter { .. } | Expr::Fail { .. } => false,
        Expr::Fold(_) | Expr::Unfold(_) | Expr::Memo(_) | Expr::Force(_) => false,
        Expr::Catch { .. } | Expr::Raise(_) | Expr::Assert(_) => false,
    }
}

fn add_force(program: &mut Program) -> FunctionId {
    let mut bound = add_term(program, 1, Expr::Force(Atom::Slot(0)));
    if program.language().has_exceptions() {
        bound = add_term(program, 1, Expr::Catch { body: bound, thrown: Thrown::Exception });
    }
    let body = add_term(program, 1, Expr::Value(Atom::Constant(Shape::UNIT)));
    let body = add_term(program, 1, Expr::Let { bound, body });
    add_function(program, "<force>", body)
}

fn add_term(program: &mut Program, depth: u32, expr: Expr) -> TermId {
    program.terms.push(Term { expr, depth, span: Span::default(), scope: None });
    TermId(program.terms.len() as u32 - 1)
}

fn add_function(program: &mut Program, name: &str, body: TermId) -> FunctionId {
    let (name, kind, span) = (name.to_owned(), FunctionKind::Declared, Span::default());
    program.functions.push(Function { name, kind, span, parameters: 1, captures: 0, body });
    FunctionId(program.functions.len() as u32 - 1)
}
