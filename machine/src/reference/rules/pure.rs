//! The rules that every model shares (Section 2.1). Under the debit models a cost is a pair, and
//! costs add part by part.

use crate::core::{Failure, FunctionId, Pattern, TermId};
use crate::reference::evaluator::Evaluator;
use crate::reference::heap::{Call, Cell};
use crate::reference::judgement::{Costs, Expression, LastPremise, Paid, Result};
use crate::value::{Pointer, Value};

impl Evaluator<'_> {
    /// ```text
    /// ────────────── (value)
    /// Γ : v ⇓₀ Γ : v
    /// ```
    pub fn value(&self, v: Value) -> Paid {
        Paid::free(v)
    }

    /// ```text
    /// Γ : e₁ ⇓ₖ Δ : v     Δ : e₂[v/x] ⇓ₗ Θ : w
    /// ──────────────────────────────────────── (let)
    /// Γ : let x = e₁ in e₂ ⇓ₖ₊ₗ Θ : w
    /// ```
    pub fn let_in(&mut self, e1: Expression, e2: Expression) -> Result<LastPremise> {
        let Paid { cost: k, value: v } = self.evaluate(e1)?;
        Ok(self.substitute(e2, [v]).plus(k))
    }

    /// ```text
    /// Γ : eᵢ[v/xᵢ] ⇓ₖ Δ : w
    /// ───────────────────────────────────────────────── (case)
    /// Γ : case Cᵢ v { C₁ x₁ ↦ e₁; …; _ ↦ e } ⇓ₖ Δ : w
    /// ```
    /// (split) is the case of a pair. An integer is a constructor without fields.
    pub fn case(&mut self, v: &Value, arms: &[(Pattern, TermId)], e: Expression) -> LastPremise {
        let constructor = match *v {
            Value::Int(number) => Some(Pattern::Int(number)),
            _ => v.shape().map(Pattern::Shape),
        };
        match arms.iter().find(|(pattern, _)| Some(*pattern) == constructor) {
            Some(&(_, arm)) => self.substitute(e.subterm(arm), v.fields().iter().cloned()),
            None => e,
        }
        .plus(Costs::ZERO)
    }

    /// ```text
    /// F(x) = e ∈ 𝓕     Γ : e[v/x] ⇓ₖ Δ : w
    /// ──────────────────────────────────── (call)
    /// Γ : F v ⇓ₖ₊₁ Δ : w
    /// ```
    pub fn call(&mut self, Call { function: f, arguments: v }: &Call) -> LastPremise {
        let e = self.enter(*f);
        self.substitute(e, v.as_slice().iter().cloned()).plus(self.one_call(*f))
    }

    /// ```text
    /// Γ : e[v/x] ⇓ₖ Δ : w
    /// ────────────────────────── (app)
    /// Γ : (λx. e) v ⇓ₖ₊₁ Δ : w
    /// ```
    /// A closure holds the values of its free variables, which are substituted after v.
    pub fn app(&mut self, lambda: &Value, v: &[Value]) -> Result<LastPremise> {
        let f = self.function_of(lambda, v.len())?;
        let e = self.enter(f);
        Ok(self.substitute(e, v.iter().chain(lambda.fields()).cloned()).plus(self.one_call(f)))
    }

    /// The + 1 of (call) and (app). It is 0 for what OCaml does without a call.
    fn one_call(&self, f: FunctionId) -> Costs {
        Costs::work(self.program.function(f).cost())
    }

    /// ```text
    /// a ∉ dom(Γ)
    /// ───────────────────────────────── (fold)
    /// Γ : fold v ⇓₀ Γ, a ↦ fold v : a
    /// ```
    pub fn fold(&mut self, v: Value) -> Paid {
        let a = self.heap.allocate(Cell::Fold(v));
        Paid::free(Value::Pointer(a))
    }

    /// ```text
    /// a ↦ fold v ∈ Γ
    /// ───────────────────── (unfold)
    /// Γ : unfold a ⇓₀ Γ : v
    /// ```
    pub fn unfold(&self, a: Pointer) -> Result<Paid> {
        match self.heap.get(a) {
            Some(Cell::Fold(v)) => Ok(Paid::free(v.clone())),
            _ => self.expected("a `fold` cell", &Value::Pointer(a)),
        }
    }

    /// The term that stands where a `case` has no arm. It has no rule.
    pub fn fail(&self, failure: Failure, v: &Value) -> Result<Paid> {
        let complaint = match failure {
            Failure::NoArm => "no arm matches",
            Failure::LetPattern => "the pattern of this `let` does not match",
            Failure::NotBoolean => "expected a boolean, found",
        };
        self.bad_value(complaint, v)
    }
}
