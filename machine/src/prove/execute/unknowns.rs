//! Finishes the steps whose outcome depends on an item, or on what a state leaves out of the real
//! heap. Each of them has left the machine stuck.

use super::{Executor, Task};
use crate::core::{
    Atom, Binary, Expr, Pattern, Primitive, Probe, Runtime, Sequence, TermId, Unary, order,
};
use crate::prove::obstacle::{Obstacle, OrObstacle};
use crate::value::{Shape, Value};

impl Executor<'_> {
    /// Takes one outcome of the step at `term`. Gives `false` if it is stuck on the real heap too,
    /// whatever the items are.
    pub(super) fn resume(&mut self, task: Task, term: TermId) -> OrObstacle<bool> {
        let instrumented = &self.setup.instrumented;
        let program = instrumented.program();
        if let Some(&case) = instrumented.cases.get(&term) {
            self.match_item(case);
            return Ok(true);
        }
        let Some(original) = program.terms.get(term.index()) else { return Ok(false) };
        let result = match &original.expr {
            Expr::If { left, right, .. } if self.has_item(*left, *right) => {
                let branch = self.choose(2);
                self.machine.resume_in_branch(term, branch);
                return Ok(true);
            }
            Expr::Binary { operator, left, right } if self.has_item(*left, *right) => {
                self.binary(term, *operator, *left, *right)?
            }
            Expr::Probe { cell, probe } if task == Task::Clause => self.probe(*cell, *probe),
            Expr::Primitive { primitive, operands } => {
                self.primitive(task, term, primitive, operands)?
            }
            Expr::Unary { operator: Unary::Not, .. } => None,
            Expr::Unary { operand: integer, .. }
            | Expr::Save { amount: integer, .. }
            | Expr::Spend { amount: integer, .. }
            | Expr::Lazy { inherit: crate::core::Inherit::UpTo(integer), .. } => {
                self.fail_if_item(term, *integer)?
            }
            _ => None,
        };
        Ok(result.map(|value| self.machine.resume_with(value)).is_some())
    }

    fn choose(&mut self, count: usize) -> usize {
        #[cfg(test)]
        if self.setup.options.fault == Some(crate::prove::Fault::FollowsOneSide) {
            return 0;
        }
        self.choices.choose(count)
    }

    fn either_boolean(&mut self) -> Value {
        Value::from_bool(self.choose(2) == 0)
    }

    fn is_item(&self, atom: Atom) -> bool {
        self.setup.instrumented.is_item(&self.machine.operand(atom))
    }

    fn is_integer(&self, atom: Atom) -> bool {
        self.is_item(atom) || matches!(self.machine.operand(atom), Value::Int(_))
    }

    /// Whether both are integers, and one at least is an item.
    fn has_item(&self, left: Atom, right: Atom) -> bool {
        self.is_item(left) && self.is_integer(right) || self.is_integer(left) && self.is_item(right)
    }

    /// For a stuck step that needs the value of this operand: ends the proof if that is an item.
    fn fail_if_item(&self, term: TermId, integer: Atom) -> OrObstacle<Option<Value>> {
        if self.is_item(integer) { Err(Obstacle::looks_at_item(self.span(term))) } else { Ok(None) }
    }

    /// An item may be each integer that an arm names, or none of them.
    fn match_item(&mut self, case: TermId) {
        let Expr::Case { arms, .. } = &self.setup.instrumented.program().term(case).expr else {
            unreachable!("only a `Case` gets an arm for items")
        };
        let mut integers = (0..arms.len()).filter(|&it| matches!(arms[it].0, Pattern::Int(_)));
        let chosen = self.choose(integers.clone().count() + 1);
        // The arm for items comes after the others, and before `otherwise`.
        self.machine.resume_in_branch(case, integers.nth(chosen).unwrap_or(arms.len() + 1));
    }

    fn binary(
        &mut self,
        term: TermId,
        operator: Binary,
        left: Atom,
        right: Atom,
    ) -> OrObstacle<Option<Value>> {
        Ok(match operator {
            Binary::Compare(_) => Some(self.either_boolean()),
            Binary::Min | Binary::Max => {
                let are_items = self.is_item(left) && self.is_item(right);
                let chosen = if are_items || self.choose(2) == 0 { left } else { right };
                Some(self.machine.operand(chosen))
            }
            Binary::Divide | Binary::Divide63 | Binary::Divide64 | Binary::Remainder
                if matches!(self.machine.operand(right), Value::Int(0)) =>
            {
                None
            }
            _ => return Err(Obstacle::looks_at_item(self.span(term))),
        })
    }

    /// Under `real` no cell has a balance, and a paid thunk may or may not have been forced.
    fn probe(&mut self, cell: Atom, probe: Probe) -> Option<Value> {
        let Value::Pointer(_) = self.machine.operand(cell) else { return None };
        match probe {
            Probe::HasCredits(amount) | Probe::OwesAtMost(amount) => {
                self.is_integer(amount).then(|| Value::from_bool(true))
            }
            Probe::IsForced => Some(self.either_boolean()),
        }
    }

    /// Following both answers gives a thunk one fixed result in each state. That is right for
    /// operations, which all see the result of the one time that the body really runs. But a clause
    /// runs the body on a copy of the heap, so it may see another result than they do.
    fn is_val(&mut self, task: Task, term: TermId, cell: Atom) -> OrObstacle<Option<Value>> {
        if task == Task::ThunkAhead && self.setup.has_clause_on_versions {
            return Err(Obstacle::depends_on_when_forced(self.span(term)));
        }
        Ok(self.probe(cell, Probe::IsForced))
    }

    fn primitive(
        &mut self,
        task: Task,
        term: TermId,
        primitive: &Primitive,
        operands: &[Atom],
    ) -> OrObstacle<Option<Value>> {
        match (primitive, operands) {
            (Primitive::Same, &[left, right]) => Ok(Some(self.same(left, right))),
            (Primitive::Order, &[left, right, purpose]) => self.order(term, left, right, purpose),
            (Primitive::IsForced, &[cell]) => self.is_val(task, term, cell),
            (Primitive::CharCode | Primitive::CharOfCode, &[integer])
            | (Primitive::FieldAt, &[_, integer]) => self.fail_if_item(term, integer),
            (Primitive::Runtime(operation), _) => {
                // The last operand of these is only stored.
                let is_stored = matches!(
                    operation,
                    Runtime::Set(Sequence::Array, _)
                        | Runtime::Make(Sequence::Array)
                        | Runtime::Fill(Sequence::Array)
                        | Runtime::SetField(_)
                );
                let needed = &operands[..operands.len() - usize::from(is_stored)];
                needed.iter().try_fold(None, |_, &operand| self.fail_if_item(term, operand))
            }
            (Primitive::Define(_) | Primitive::EndDefinitions, _) => {
                Err(Obstacle::depends_on_heap(self.span(term), "this defines a top-level value"))
            }
            _ => Ok(None),
        }
    }

    /// Physical equality. A state does not record which nodes and cells are shared, so both answers
    /// are followed.
    fn same(&mut self, left: Atom, right: Atom) -> Value {
        if self.has_item(left, right) {
            return self.either_boolean();
        }
        match (self.machine.operand(left), self.machine.operand(right)) {
            (Value::Int(a), Value::Int(b)) => Value::from_bool(a == b),
            (Value::Constant(a), Value::Constant(b)) => Value::from_bool(a == b),
            // No state holds an identity, so both were made in this operation.
            (a, b) if a.shape() == Some(Shape::IDENTITY) => {
                Value::from_bool(a.node_id() == b.node_id())
            }
            (Value::Node(a), Value::Node(b)) if a.shape() == b.shape() => self.either_boolean(),
            (Value::Pointer(_), Value::Pointer(_)) => self.either_boolean(),
            _ => Value::from_bool(false),
        }
    }

    /// Structural comparison, without the shortcut for physically equal values. Comparing their
    /// fields costs at least as much, and has the shortcut's answer among its outcomes. If it meets
    /// a thunk or a function, the proof ends.
    fn order(
        &mut self,
        term: TermId,
        left: Atom,
        right: Atom,
        purpose: Atom,
    ) -> OrObstacle<Option<Value>> {
        let Value::Int(purpose) = self.machine.operand(purpose) else { return Ok(None) };
        let result = if self.has_item(left, right) {
            // A test of equality does not read the sign.
            [0, 1, -1][self.choose(if purpose == order::EQUALITY { 2 } else { 3 })]
        } else if self.is_item(left) || self.is_item(right) {
            order::UNDECIDED
        } else {
            let (left, right) = (self.machine.operand(left), self.machine.operand(right));
            self.machine.shallow_order(&left, &right, purpose)
        };
        let what = match result {
            order::THUNKS => "this comparison meets a thunk",
            order::FUNCTIONS => "this comparison meets a function",
            _ => return Ok(Some(Value::Int(result))),
        };
        Err(Obstacle::depends_on_heap(self.span(term), what))
    }
}
