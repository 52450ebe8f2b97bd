//! Which transition applies: by the term, then by the model, then by the cell.
//!
//! Operands are checked before the model is asked for a rule.

use super::*;
use crate::Model::{Banker, Credit, CreditInherit, Debit, DebitInherit, Real};
use crate::cek::stuck::Annotation;
use crate::cek::{Call, Content, Observer};
use crate::core::{FunctionId, Inherit, Primitive};

impl State {
    /// Takes the one transition that fits the control.
    #[inline(always)]
    pub(in crate::cek) fn apply_rule(
        &mut self,
        code: &Code,
        at: &Instruction,
        observer: &mut impl Observer,
    ) -> Rule<()> {
        let term = self.control;
        // Each arm reports its own step, so that an observer is specialised to the rule.
        macro_rules! report {
            ($step:expr) => {{
                let step = $step;
                observer.step(term, step)
            }};
        }
        match &at.expr {
            Expr::Value(atom) if at.is_last => return self.select_end(code, *atom, observer),
            Expr::Value(atom) => report!(self.value(at, *atom)),
            Expr::Build { shape, fields } => report!(self.build(code, at, *shape, fields)?),
            Expr::Unary { operator, operand } => report!(self.unary(at, *operator, *operand)?),
            Expr::Binary { operator, left, right } => {
                report!(self.binary(code, at, operator, left, right)?);
            }
            Expr::Case { scrutinee, arms, otherwise } => {
                report!(self.case(at, scrutinee, arms, *otherwise));
            }
            Expr::If { comparison, left, right, then, otherwise } => {
                report!(self.branch(code, *comparison, left, right, *then, *otherwise)?);
            }
            Expr::Fail { failure, value } => {
                return Err(Problem::Failed(*failure, self.environment.read(*value)).into());
            }
            Expr::Call { function, arguments } => {
                report!(self.call(code, at, *function, arguments))
            }
            Expr::Apply { closure, arguments } => report!(self.app(code, at, *closure, arguments)?),
            Expr::Fold(value) => report!(self.fold(at, *value)),
            Expr::Unfold(cell) => report!(self.unfold(at, cell)?),
            Expr::Memo(value) => report!(self.memo(at, *value)),
            Expr::Lazy { function, arguments, inherit } => {
                report!(self.select_lazy(code, at, *function, arguments, inherit)?);
            }
            Expr::Force(thunk) => report!(self.select_force(code, at, thunk)?),
            Expr::Save { amount, cell } => report!(self.select_save(at, amount, cell)?),
            Expr::Spend { amount, cell, body } => report!(self.select_spend(amount, cell, *body)?),
            Expr::Pass(heir) => report!(self.select_pass(code, at, heir)?),
            Expr::Assert(body) => report!(self.select_assert(at, *body)?),
            Expr::Probe { cell, probe } => report!(self.probe(at, cell, probe)?),
            Expr::Primitive { primitive: primitive @ Primitive::Runtime(_), operands } => {
                report!(self.primitive_on_heap(code, at, primitive, operands)?)
            }
            Expr::Primitive { primitive, operands } => {
                report!(self.primitive(code, at, primitive, operands)?)
            }
            Expr::Catch { body, .. } => report!(self.catch(*body)),
            Expr::Raise(exception) => {
                report!(self.select_raise(code, at, self.environment.read(*exception))?)
            }
            Expr::Enter { closure, arguments } => {
                report!(self.enter(code, at, *closure, *arguments)?)
            }
            Expr::Let { .. } => unreachable!("loading replaces each `Let` by its first step"),
        }
        Ok(())
    }

    /// A body has ended in a value. The frame that waits for it decides.
    #[inline(always)]
    fn select_end(&mut self, code: &Code, atom: Atom, observer: &mut impl Observer) -> Rule<()> {
        let (term, w) = (self.control, self.environment.read(atom));
        let Some(&site) = self.frames.last() else {
            observer.step(term, self.finish(w));
            return Err(Pause::Finished);
        };
        let site = code.at(site);
        match site.expr {
            Expr::Call { .. } | Expr::Apply { .. } | Expr::Enter { .. } => {
                observer.step(term, self.end_call(site, w));
            }
            Expr::Force(_) => observer.step(term, self.select_end_force(site, w)?),
            Expr::Lazy { .. } => observer.step(term, self.end_lazy_debit(site, w)?),
            Expr::Spend { .. } if self.rules == Real => {
                observer.step(term, self.end_spend_real(site, w));
            }
            Expr::Spend { .. } => observer.step(term, self.end_spend(site, w)),
            Expr::Assert(_) => self.end_assertion(site, w)?,
            _ => unreachable!("no other term waits in a frame"),
        }
        Ok(())
    }

    #[inline(always)]
    fn select_lazy(
        &mut self,
        code: &Code,
        at: &Instruction,
        function: FunctionId,
        arguments: &[Atom],
        inherit: &Inherit,
    ) -> Rule {
        let at_most = match inherit {
            Inherit::Nothing => Some(0),
            Inherit::UpTo(amount) => Some(self.amount(amount)?),
            Inherit::All => None,
        };
        let call = Call { function, arguments: self.environment.read_all(arguments) };
        match (self.rules, inherit) {
            (DebitInherit, _) | (Debit, Inherit::Nothing) => {
                Ok(self.lazy_debit(code, at, call, at_most))
            }
            (Real, _) | (_, Inherit::Nothing) => Ok(self.lazy(at, call)),
            _ => Err(Problem::NoRule(Annotation::Inherit).into()),
        }
    }

    #[inline(always)]
    fn select_force(&mut self, code: &Code, at: &Instruction, thunk: &Atom) -> Rule {
        let a = self.pointer(thunk, "a thunk")?;
        match &self.cell(a)?.content {
            Content::Lazy(call) => self.force(code, at, a, call.function),
            Content::Memo { value, .. } => Ok(self.recall(at, a, value.clone())),
            Content::Owing(_) if self.rules.is_debit() => self.force_debit(at, a),
            Content::Owing(owing) => self.force_in_assertion(at, a, owing.value.clone()),
            Content::Running(_) if self.is_undefined(code, a) => Ok(self.force_undefined(at, a)),
            Content::Running(_) => Err(Problem::BeingForced(a).into()),
            Content::Fold(_) => {
                Err(expected("a thunk (a `fold` cell is read by `unfold`)", Value::Pointer(a)))
            }
        }
    }

    #[inline(always)]
    pub(super) fn select_end_force(&mut self, site: &Instruction, w: Value) -> Rule {
        match self.rules {
            Credit | CreditInherit => self.end_force_credit(site, w),
            _ if self.looking_ahead.is_some() => self.end_force_ahead(site, w),
            _ => self.end_force(site, w),
        }
    }

    #[inline(always)]
    fn select_save(&mut self, at: &Instruction, amount: &Atom, cell: &Atom) -> Rule {
        let (m, a) = (self.amount(amount)?, self.pointer(cell, "a cell to save on")?);
        if self.rules == Real {
            let is_ahead = self.looking_ahead.is_some();
            return Ok(if is_ahead { self.save_ahead(at, m, a) } else { self.ignore(at, a) });
        }
        let is_credit = self.rules.is_credit();
        match self.cell(a)?.content {
            Content::Running(_) => Err(Problem::BeingForced(a).into()),
            _ if self.rules == Banker => self.save_banker(at, m, a),
            Content::Fold(_) => Err(Problem::NoRule(Annotation::SaveOnFold(a)).into()),
            Content::Lazy(_) if is_credit => self.save_credit(at, m, a),
            Content::Memo { heir: None, .. } if is_credit => Ok(self.waste_credit(at, m, a)),
            Content::Memo { heir: Some(_), .. } if is_credit => self.inherit(at, m, a),
            Content::Owing(_) => self.save_debit(at, m, a),
            _ => Ok(self.waste_debit(at, m, a)),
        }
    }

    fn select_spend(&mut self, amount: &Atom, cell: &Atom, body: TermId) -> Rule {
        let (m, a) = (self.amount(amount)?, self.pointer(cell, "a cell to spend from")?);
        match self.rules {
            Real => Ok(self.spend_real(body)),
            Banker if matches!(self.cell(a)?.content, Content::Running(_)) => {
                Err(Problem::BeingForced(a).into())
            }
            Banker => self.spend(m, a, body),
            _ => Err(Problem::NoRule(Annotation::Spend).into()),
        }
    }

    pub(super) fn select_pass(&mut self, code: &Code, at: &Instruction, heir: &Atom) -> Rule {
        let h = self.pointer(heir, "a thunk to pass to")?;
        match self.rules {
            CreditInherit => self.pass(code, at, h),
            Real if self.looking_ahead.is_some() => Ok(self.pass_ahead(at, h)),
            Real => Ok(self.ignore(at, h)),
            _ => Err(Problem::NoRule(Annotation::Pass).into()),
        }
    }

    /// The outermost assertion is one step of the run, which the hot loop leaves to its caller.
    fn select_assert(&mut self, at: &Instruction, body: TermId) -> Rule {
        if self.looking_ahead.is_some() {
            Ok(self.assert_ahead(at))
        } else if self.assertions.is_empty() {
            Err(Pause::Assertion)
        } else {
            Ok(self.begin_assertion(body))
        }
    }

    #[cold]
    pub(super) fn select_raise(&mut self, code: &Code, at: &Instruction, v: Value) -> Rule {
        let thrown = code.program().thrown(v.shape());
        if let Some(catch) = code.catch_around(self.control, thrown) {
            return Ok(self.raise_to_catch(code.at(catch), v));
        }
        let Some(site) = self.frame_to_unwind(code, thrown) else {
            return Err(Problem::Uncaught(thrown, v).into());
        };
        match (&code.at(site).expr, code.catch_around(site, thrown)) {
            (Expr::Force(_) | Expr::Lazy { .. }, _) => self.raise_from_thunk(code.at(site), v),
            (_, Some(catch)) => Ok(self.raise_to_caller(code.at(site), code.at(catch), v)),
            (_, None) => Ok(self.raise_past_caller(code.at(site), at)),
        }
    }
}
