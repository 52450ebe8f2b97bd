//! Which rule applies: by the term, then by the model, then by the cell.
//!
//! Operands are checked before the model is asked for a rule. Under `real` an annotation checks
//! its operands and does nothing else.

use super::dry_run::Purpose;
use super::evaluator::Evaluator;
use super::heap::{Call, Cell};
use super::judgement::{Conclusion, Costs, Expression, Paid, Result, stuck};
use super::rules::{binary, compare};
use crate::core::{Atom, Expr, FunctionId, FunctionKind, Inherit, Primitive, Probe};
use crate::value::{Pointer, Value};
use crate::{Cost, Model, Reason};

impl Evaluator<'_> {
    /// Applies the rule for e. Those here end as their last premise does.
    pub fn select(&mut self, e: Expression) -> Result<Conclusion> {
        let premise = match self.program.term(e.term).expr {
            Expr::Let { bound, body } => self.let_in(e.subterm(bound), e.subterm(body))?,
            Expr::Case { scrutinee, ref arms, otherwise } => {
                self.case(&self.operand(e, scrutinee), arms, e.subterm(otherwise))
            }
            Expr::If { comparison, left, right, then, otherwise } => {
                let (left, right) = self.integers(e, left, right)?;
                let arm = if compare(comparison, left, right) { then } else { otherwise };
                e.subterm(arm).plus(Costs::ZERO)
            }
            Expr::Call { function, ref arguments } if !self.runs_definitions(function) => {
                self.call(&Call { function, arguments: self.operands(e, arguments) })
            }
            Expr::Apply { closure, ref arguments } => {
                self.app(&self.operand(e, closure), self.operands(e, arguments).as_slice())?
            }
            Expr::Enter { closure, arguments } => {
                self.enter_closure(&self.operand(e, closure), &self.operand(e, arguments))?
            }
            _ => return self.select_operation(e).map(Conclusion::Reached),
        };
        Ok(Conclusion::SameAs(premise))
    }

    /// The rules that go on after their premise. The three functions that select are never inlined
    /// into each other, so that a deep recursion has small native frames.
    #[inline(never)]
    pub fn select_operation(&mut self, e: Expression) -> Result<Paid> {
        let v = |atom: Atom| self.operand(e, atom);
        match self.program.term(e.term).expr {
            Expr::Lazy { function, ref arguments, inherit } => {
                // `None` is no annotation: a plain `lazy`, which every model has a rule for.
                let annotation = match inherit {
                    Inherit::Nothing => None,
                    Inherit::UpTo(amount) => Some(self.amount(&v(amount))?),
                    Inherit::All => Some(Cost::MAX),
                };
                self.meter.count_thunk(arguments.len());
                self.select_lazy(
                    Call { function, arguments: self.operands(e, arguments) },
                    annotation,
                )
            }
            Expr::Force(a) => self.select_force(self.pointer(&v(a))?),
            Expr::Spend { amount, cell, body } => {
                let (m, a) = (self.amount(&v(amount))?, self.pointer(&v(cell))?);
                self.select_spend(m, a, e.subterm(body))
            }
            Expr::Assert(_) if self.dry_run_purpose() == Some(Purpose::LookAhead) => {
                Ok(Paid::free(Value::UNIT))
            }
            Expr::Assert(body) => self.assert(e.subterm(body)),
            Expr::Catch { body, thrown } => self.catch(e.subterm(body), thrown),
            Expr::Call { function, ref arguments } => {
                self.definitions(&Call { function, arguments: self.operands(e, arguments) })
            }
            _ => self.select_axiom(e),
        }
    }

    /// The rules that evaluate no other term.
    #[inline(never)]
    fn select_axiom(&mut self, e: Expression) -> Result<Paid> {
        let v = |atom: Atom| self.operand(e, atom);
        match self.program.term(e.term).expr {
            Expr::Value(atom) => Ok(self.value(v(atom))),
            Expr::Build { shape, ref fields } => {
                let built = self.build(shape, self.operands(e, fields))?;
                Ok(self.value(built))
            }
            Expr::Unary { operator, operand } => self.unary(operator, &v(operand)).map(Paid::free),
            Expr::Binary { operator, left, right } => {
                let (left, right) = self.integers(e, left, right)?;
                binary(operator, left, right).map(Paid::free)
            }
            Expr::Fail { failure, value } => self.fail(failure, &v(value)),
            Expr::Fold(atom) => Ok(self.fold(v(atom))),
            Expr::Unfold(a) => self.unfold(self.pointer(&v(a))?),
            Expr::Memo(atom) => Ok(self.memo(v(atom))),
            Expr::Save { amount, cell } => {
                let (m, a) = (self.amount(&v(amount))?, self.pointer(&v(cell))?);
                self.own_cost += m;
                self.select_save(m, a)
            }
            Expr::Pass(heir) => self.select_pass(self.pointer(&v(heir))?),
            Expr::Probe { cell, probe } => {
                let a = self.pointer(&v(cell))?;
                let n = match probe {
                    Probe::HasCredits(n) | Probe::OwesAtMost(n) => self.integer(&v(n))?.into(),
                    Probe::IsForced => 0,
                };
                Ok(Paid::free(Value::from_bool(self.probe(probe, a, n)?)))
            }
            Expr::Primitive { primitive: Primitive::Runtime(ref p), ref operands } => {
                self.runtime(p, self.operands(e, operands).as_slice())
            }
            Expr::Primitive { ref primitive, ref operands } => {
                self.primitive(primitive, self.operands(e, operands).as_slice()).map(Paid::free)
            }
            Expr::Raise(exception) => self.raise(v(exception)),
            _ => unreachable!("`select` and `select_operation` take every other term"),
        }
    }

    fn runs_definitions(&self, function: FunctionId) -> bool {
        self.program.function(function).kind == FunctionKind::Definitions
    }

    fn select_lazy(&mut self, call: Call, inherit: Option<Cost>) -> Result<Paid> {
        match (self.rules, inherit) {
            (Model::Debit | Model::DebitInherit, None) => self.lazy_debit(call, 0),
            (Model::DebitInherit, Some(at_most)) => self.lazy_debit(call, at_most),
            (Model::Real, _) | (_, None) => Ok(self.lazy(call)),
            (_, Some(_)) => self.no_rule("`inherit`"),
        }
    }

    fn select_force(&mut self, a: Pointer) -> Result<Paid> {
        let is_running = matches!(self.heap.get(a), Some(Cell::Running(_)));
        let may_be_undefined =
            is_running && self.program.language().has_exceptions() && !self.rules.is_debit();
        if may_be_undefined && self.running_thunks.iter().rev().any(|&thunk| thunk == a) {
            return Ok(self.force_undefined());
        }
        let is_looking_ahead = self.dry_run_purpose() == Some(Purpose::LookAhead);
        match (self.rules, self.heap.cell(a)?) {
            (_, Cell::Memo(v)) => Ok(self.recall(v)),
            (Model::Credit, Cell::Lazy(_)) => self.force_credit(a),
            (Model::CreditInherit, Cell::Lazy(_)) => self.force_with_heir(a),
            (_, Cell::Lazy(_)) if is_looking_ahead => self.force_and_note_cost(a),
            (_, Cell::Lazy(_)) => self.force(a),
            (rules, Cell::Unaccessed(thunk)) => {
                // An assertion follows the real rules, which know no debit.
                let n = if rules.is_debit() { thunk.debit } else { 0 };
                self.force_debit(a, n, thunk.value.clone())
            }
            (_, Cell::Fold(_) | Cell::Running(_) | Cell::Mutable(_)) => {
                self.expected("a thunk", &Value::Pointer(a))
            }
        }
    }

    /// Γ : save m a ⇓ Δ : w. It is also the premise of (pass) and (inherit).
    pub fn select_save(&mut self, m: Cost, a: Pointer) -> Result<Paid> {
        use Model::{Banker, Credit, CreditInherit, Debit, DebitInherit, Real};
        if self.rules == Real {
            return Ok(Paid::free(Value::Pointer(a)));
        }
        match (self.rules, self.heap.cell(a)?) {
            (Banker, _) => Ok(self.save_banker(m, a)),
            (Credit | CreditInherit, Cell::Lazy(_)) => Ok(self.save_credit(m, a)),
            (CreditInherit, Cell::Memo(_)) if self.heap.heir(a).is_some() => self.inherit(m, a),
            (Credit | CreditInherit, Cell::Memo(_)) => Ok(self.waste_credit(m, a)),
            (Debit | DebitInherit, Cell::Unaccessed(_)) => Ok(self.save_debit(m, a)),
            (Debit | DebitInherit, Cell::Memo(_)) => Ok(self.waste_debit(m, a)),
            _ => self.no_rule("saving on a `fold` cell"),
        }
    }

    fn select_spend(&mut self, m: Cost, a: Pointer, e: Expression) -> Result<Paid> {
        match self.rules {
            Model::Real => self.evaluate(e),
            Model::Banker => {
                self.heap.cell(a)?;
                self.spend_banker(m, a, e)
            }
            _ => self.no_rule("`spend`"),
        }
    }

    fn select_pass(&mut self, h: Pointer) -> Result<Paid> {
        match self.rules {
            Model::Real => Ok(Paid::free(Value::Pointer(h))),
            Model::CreditInherit => self.pass(h),
            _ => self.no_rule("`pass`"),
        }
    }

    fn no_rule<T>(&self, annotation: &str) -> Result<T> {
        stuck(Reason::WrongModel, format!("{} has no rule for {annotation}", self.rules))
    }
}
