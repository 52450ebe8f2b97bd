//! Values and cases. All are free.

use super::arithmetic::compare;
use super::*;
use crate::core::{Comparison, Pattern};
use crate::value::{Node, Shape};

impl State {
    /// (value) and (let): ⟨let x = v in e, K⟩ → ⟨e\[v/x\], K⟩
    #[inline(always)]
    pub(super) fn value(&mut self, at: &Instruction, atom: Atom) -> Step {
        self.bind(at, self.environment.read(atom));
        Step::Value
    }

    /// (value), for one with fields: ⟨C v₁ … vₙ, K⟩ → ⟨w, K⟩, where w is a new node
    #[inline(always)]
    pub(super) fn build(
        &mut self,
        code: &Code,
        at: &Instruction,
        shape: Shape,
        fields: &[Atom],
    ) -> Rule {
        let mut built = Value::build(shape, self.environment.read_all(fields));
        if shape == Shape::CONS
            && let [head, tail] = built.fields()
            && !tail.is_list()
        {
            built = own_cons(code, head, tail)?;
        }
        self.memory.allocated += Node::bytes(fields.len());
        self.bind(at, built);
        Ok(Step::Build)
    }

    /// (case) on a comparison: ⟨if a < b then e₁ else e₂, K⟩ → ⟨e₁, K⟩ if it holds, or else ⟨e₂, K⟩
    #[inline(always)]
    pub(super) fn branch(
        &mut self,
        code: &Code,
        comparison: Comparison,
        left: &Atom,
        right: &Atom,
        then: TermId,
        otherwise: TermId,
    ) -> Rule {
        let holds = compare(comparison, self.number(code, left)?, self.number(code, right)?);
        self.control = if holds { then } else { otherwise };
        Ok(Step::Case)
    }

    /// (case), (split): ⟨case Cᵢ v { …; Cᵢ x ↦ eᵢ; … }, K⟩ → ⟨eᵢ\[v/x\], K⟩
    #[inline(always)]
    pub(super) fn case(
        &mut self,
        at: &Instruction,
        scrutinee: &Atom,
        arms: &[(Pattern, TermId)],
        otherwise: TermId,
    ) -> Step {
        let arm_for = |found: Pattern| arms.iter().find(|arm| arm.0 == found).map(|arm| arm.1);
        let arm = if let Atom::Slot(slot) = *scrutinee
            && let Value::Node(node) = self.environment.slot(slot)
        {
            let arm = arm_for(Pattern::Shape(node.shape()));
            if arm.is_some() {
                self.environment.copy_fields(at.depth, slot);
            }
            arm
        } else {
            match self.environment.read(*scrutinee) {
                Value::Int(number) => arm_for(Pattern::Int(number)),
                Value::Constant(shape) => arm_for(Pattern::Shape(shape)),
                _ => None,
            }
        };
        self.control = arm.unwrap_or(otherwise);
        Step::Case
    }
}

/// `head :: tail` where the tail is no list, which OCaml allows for a `( :: )` of one's own.
#[cold]
fn own_cons(code: &Code, head: &Value, tail: &Value) -> Rule<Value> {
    match code.program().may_have_state() {
        true => Ok(Value::cons(head.clone(), tail.clone())),
        false => Err(expected("a list after `::`", tail.clone())),
    }
}
