//! OCaml's applications with labels, or with too few or too many arguments.

use super::*;
use crate::core::{Assignment, Form, Given, Label, OcamlForm, Program};
use crate::value::Shape;

const UNDECIDED: Value = Value::Constant(Shape::UNDECIDED);

impl State {
    /// (app), with the arguments in a list: ⟨enter (λx. e) \[v…\], K⟩ → ⟨e\[v/x\], call :: K⟩, k += 1
    pub(super) fn enter(
        &mut self,
        code: &Code,
        at: &Instruction,
        closure: Atom,
        arguments: Atom,
    ) -> Rule {
        let (closure, list) = (self.environment.read(closure), self.environment.read(arguments));
        let Some(function) = closure.shape().and_then(|it| code.program().closure_function(it))
        else {
            return Err(expected("a function", closure));
        };
        let cells = std::iter::successors(Some(&list), |cell| cell.fields().get(1));
        let mut slots: Vec<_> = cells.filter_map(|cell| cell.fields().first().cloned()).collect();
        let takes = code.program().function(function).parameters;
        if takes as usize != slots.len() {
            return Err(Problem::Arguments { takes, given: slots.len() }.into());
        }
        slots.extend_from_slice(closure.fields());
        self.work += slots.len() as u64 / 8;
        self.environment.copy_arguments(at.depth, &[], &slots);
        self.jump(code, at, function, slots.len());
        Ok(Step::App { function, tail: at.is_last })
    }

    /// [`Primitive::Supply`](crate::core::Primitive::Supply).
    pub(super) fn supply(
        &mut self,
        program: &Program,
        function: Value,
        new: Value,
        by_position: bool,
    ) -> Rule<Value> {
        if new.shape() == Some(Shape::UNDECIDED) {
            return Ok(if arity(program, &function) < 0 { function } else { UNDECIDED });
        }
        let (closure, earlier) = match (function.shape(), function.fields()) {
            (Some(Shape::PARTIAL), [closure, earlier]) => (closure, earlier),
            _ => (&function, &Value::UNIT),
        };
        let Some(parameters) = parameters(program, closure) else {
            return Err(expected("a function", function));
        };
        let mut arguments = Vec::new();
        unpack(earlier, &mut arguments);
        let first_new = arguments.len();
        let end = unpack(&new, &mut arguments);
        let labels: Vec<_> = arguments.iter().map(|it| label(program, it[0].shape())).collect();
        self.work += (parameters.len() * labels.len()) as u64 / 8;

        let assignment = Assignment::new(&parameters, &labels, by_position.then_some(first_new));
        let is_undecided = assignment.went_by_position || end.shape() == Some(Shape::UNDECIDED);
        if !assignment.is_complete() {
            let all = self.pack(arguments.into_iter(), Value::UNIT);
            let partial = self.node(Shape::PARTIAL, [closure.clone(), all]);
            return Ok(if is_undecided { UNDECIDED } else { partial });
        }
        let values = assignment.parameters.iter().map(|given| match *given {
            Given::Argument(at) => arguments[at][1].clone(),
            Given::Present(at) => self.node(Shape::SOME, [arguments[at][1].clone()]),
            Given::Default | Given::Missing => Value::Constant(Shape::NONE),
        });
        let values: Vec<_> = values.collect();
        let values = self.list(values.into_iter());
        if assignment.left.is_empty() && !is_undecided {
            return Ok(self.node(Shape::LAST_CALL, [closure.clone(), values]));
        }
        let end = if is_undecided { UNDECIDED } else { Value::UNIT };
        let left = self.pack(assignment.left.iter().map(|&at| arguments[at]), end);
        Ok(self.node(Shape::EARLIER_CALL, [closure.clone(), values, left]))
    }

    fn pack<'a>(
        &mut self,
        arguments: impl DoubleEndedIterator<Item = &'a [Value]>,
        end: Value,
    ) -> Value {
        arguments.rfold(end, |next, it| {
            self.node(Shape::ARGUMENTS, [it[0].clone(), it[1].clone(), next])
        })
    }
}

/// Collects each label with its value, and gives what they end in.
fn unpack<'a>(mut arguments: &'a Value, into: &mut Vec<&'a [Value]>) -> &'a Value {
    while let (Some(Shape::ARGUMENTS), fields @ [_, _, next]) =
        (arguments.shape(), arguments.fields())
    {
        into.push(fields);
        arguments = next;
    }
    arguments
}

/// [`Primitive::Arity`](crate::core::Primitive::Arity).
pub(super) fn arity(program: &Program, value: &Value) -> i64 {
    match value.shape().map(|shape| program.form(shape)) {
        Some(Form::Closure(function)) => program.function(*function).parameters.into(),
        Some(form) if form.is_function() => 0,
        _ => -1,
    }
}

fn parameters<'a>(program: &'a Program, closure: &Value) -> Option<Vec<Label<&'a str>>> {
    match program.form(closure.shape()?) {
        Form::Closure(function) => {
            Some(vec![Label::Positional; program.function(*function).parameters as usize])
        }
        Form::Ocaml(OcamlForm::Labelled { labels, .. }) => {
            Some(labels.iter().map(|&shape| label(program, Some(shape))).collect())
        }
        _ => None,
    }
}

fn label(program: &Program, shape: Option<Shape>) -> Label<&str> {
    match shape.map(|shape| program.form(shape)) {
        Some(Form::Ocaml(OcamlForm::Label { name, is_optional: false })) => Label::Named(name),
        Some(Form::Ocaml(OcamlForm::Label { name, is_optional: true })) => Label::Optional(name),
        _ => Label::Positional,
    }
}
