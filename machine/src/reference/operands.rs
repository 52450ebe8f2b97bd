//! Reads operands, and checks that they have the shape that a rule asks for.

use super::evaluator::Evaluator;
use super::judgement::{Expression, Result, stuck};
use crate::core::{Atom, Form, FunctionId};
use crate::value::{Fields, Pointer, Shape, Value};
use crate::{Cost, Outcome, Reason};

impl<'a> Evaluator<'a> {
    pub fn operand(&self, e: Expression, atom: Atom) -> Value {
        match atom {
            Atom::Slot(slot) => self.variables[e.environment + slot as usize].clone(),
            Atom::Int(number) => Value::Int(number),
            Atom::Constant(shape) => Value::Constant(shape),
        }
    }

    pub fn operands(&self, e: Expression, atoms: &[Atom]) -> Fields {
        Fields::from_each(atoms, |&atom| self.operand(e, atom))
    }

    /// A value with fields.
    pub fn build(&mut self, shape: Shape, fields: Fields) -> Result<Value> {
        if let (Shape::CONS, [_, tail]) = (shape, fields.as_slice())
            && !tail.is_list()
        {
            return match self.program.may_have_state() {
                true => Ok(self.node(Shape::OWN_CONS, fields.as_slice())),
                false => self.expected("a list after `::`", tail),
            };
        }
        self.meter.count_node(fields.as_slice().len());
        Ok(Value::build(shape, fields))
    }

    /// A value that a rule makes, with one field or more.
    pub fn node(&mut self, shape: Shape, fields: &[Value]) -> Value {
        self.meter.count_node(fields.len());
        Value::build(shape, Fields::from_each(fields, Value::clone))
    }

    pub fn list(&mut self, items: impl DoubleEndedIterator<Item = Value>) -> Value {
        items.rfold(Value::Constant(Shape::NIL), |tail, head| self.node(Shape::CONS, &[head, tail]))
    }

    pub fn form(&self, v: &Value) -> Option<&'a Form> {
        v.shape().map(|shape| self.program.form(shape))
    }

    pub fn integer(&self, v: &Value) -> Result<i64> {
        match *v {
            Value::Int(number) => Ok(number),
            _ => self.expected("an integer", v),
        }
    }

    /// An integer, or with state also a character, as its code.
    pub fn number(&self, v: &Value) -> Result<i64> {
        match v.shape().and_then(Shape::as_char) {
            Some(code) if self.program.may_have_state() => Ok(code.into()),
            _ => self.integer(v),
        }
    }

    pub fn integers(&self, e: Expression, left: Atom, right: Atom) -> Result<(i64, i64)> {
        Ok((self.number(&self.operand(e, left))?, self.number(&self.operand(e, right))?))
    }

    pub fn amount(&self, v: &Value) -> Result<Cost> {
        match self.integer(v)? {
            amount @ 0.. => Ok(amount.into()),
            _ => self.expected("an amount of 0 or more", v),
        }
    }

    pub fn pointer(&self, v: &Value) -> Result<Pointer> {
        match *v {
            Value::Pointer(pointer) => Ok(pointer),
            _ => self.expected("a pointer", v),
        }
    }

    /// The code of a closure that is given so many arguments.
    pub fn function_of(&self, closure: &Value, given: usize) -> Result<FunctionId> {
        let Some(function) = closure.shape().and_then(|it| self.program.closure_function(it))
        else {
            return self.expected("a closure", closure);
        };
        let takes = self.program.function(function).parameters;
        if takes as usize != given {
            let complaint = format!("the number of arguments is {given}, not {takes}, for");
            return self.bad_value(&complaint, closure);
        }
        Ok(function)
    }

    #[cold]
    pub fn expected<T>(&self, what: &str, found: &Value) -> Result<T> {
        self.bad_value(&format!("expected {what}, found"), found)
    }

    #[cold]
    pub fn bad_value<T>(&self, complaint: &str, value: &Value) -> Result<T> {
        self.ill_formed(&format!("{complaint} {}", value.brief(self.program)))
    }

    /// OCaml's compiler would have refused such a program, so there it counts as unsupported.
    pub fn ill_formed<T>(&self, message: &str) -> Result<T> {
        let kind = if self.program.language().is_typed() { Outcome::UNSUPPORTED } else { "" };
        stuck(Reason::BadValue, format!("{kind}{message}"))
    }
}
