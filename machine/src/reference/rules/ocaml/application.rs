//! Application with currying and labels, as [`Supply`](crate::core::Primitive::Supply) describes it.

use crate::core::{Form, OcamlForm, Shape};
use crate::reference::evaluator::Evaluator;
use crate::reference::judgement::{LastPremise, Result};
use crate::value::Value;

const UNDECIDED: Value = Value::Constant(Shape::UNDECIDED);

/// The name of a label, and whether it is optional. `None` for no label.
type Label<'a> = Option<(&'a str, bool)>;

#[derive(Clone)]
struct Argument<'a> {
    label: Label<'a>,
    /// The label as a value.
    written: Value,
    value: Value,
}

/// What each parameter has been given, and the arguments that are left.
struct Matching<'a> {
    given: Vec<Option<Value>>,
    left: Vec<Argument<'a>>,
}

impl<'a> Evaluator<'a> {
    /// ```text
    /// Γ : (λx. e) v₁ … vₙ ⇓ₖ Δ : w
    /// ──────────────────────────────────────── (enter)
    /// Γ : enter (λx. e) [v₁; …; vₙ] ⇓ₖ Δ : w
    /// ```
    pub fn enter_closure(&mut self, lambda: &Value, mut list: &Value) -> Result<LastPremise> {
        let mut v = Vec::new();
        while let (Some(Shape::CONS), [head, tail]) = (list.shape(), list.fields()) {
            v.push(head.clone());
            list = tail;
        }
        self.app(lambda, &v)
    }

    pub(super) fn supply(&mut self, f: &Value, new: &Value, by_position: bool) -> Result<Value> {
        if new.shape() == Some(Shape::UNDECIDED) {
            let is_function = self.form(f).is_some_and(Form::is_function);
            return Ok(if is_function { UNDECIDED } else { f.clone() });
        }
        let (closure, earlier) = match (f.shape(), f.fields()) {
            (Some(Shape::PARTIAL), [closure, earlier]) => (closure, self.arguments(earlier).0),
            _ => (f, Vec::new()),
        };
        let parameters = self.parameters(closure)?;
        let (new, end) = self.arguments(new);
        if by_position && let Some(matching) = self.match_by_position(&parameters, &earlier, &new) {
            return Ok(self.saturated(closure, matching, UNDECIDED));
        }
        let all = [earlier, new].concat();
        let matching = self.match_by_label(&parameters, &all);
        Ok(if matching.given.iter().all(Option::is_some) {
            self.saturated(closure, matching, end)
        } else if end.shape() == Some(Shape::UNDECIDED) {
            UNDECIDED
        } else {
            let all = self.chain(all, end);
            self.node(Shape::PARTIAL, &[closure.clone(), all])
        })
    }

    /// Each parameter in turn takes the first argument that is left with its label.
    fn match_by_label(&mut self, parameters: &[Label], arguments: &[Argument<'a>]) -> Matching<'a> {
        let mut left = arguments.to_vec();
        let mut take = |&parameter: &Label| {
            let found = left.iter().position(|it| name(it.label) == name(parameter));
            match (found.map(|at| left.remove(at)), parameter) {
                (Some(Argument { label: Some((_, false)), value, .. }), Some((_, true))) => {
                    Some(self.node(Shape::SOME, &[value]))
                }
                (Some(argument), _) => Some(argument.value),
                (None, Some((_, true))) if left.iter().any(|it| it.label.is_none()) => {
                    Some(Value::Constant(Shape::NONE))
                }
                (None, _) => None,
            }
        };
        Matching { given: parameters.iter().map(&mut take).collect(), left }
    }

    /// New arguments without labels go in order to the open parameters, if one of those is a `~x`
    /// and there are enough for all that are not optional.
    fn match_by_position(
        &mut self,
        parameters: &[Label],
        earlier: &[Argument<'a>],
        new: &[Argument<'a>],
    ) -> Option<Matching<'a>> {
        let Matching { given, mut left } = self.match_by_label(parameters, earlier);
        let mut open = parameters.iter().zip(&given).filter(|(_, given)| given.is_none());
        let one_is_named = open.any(|(label, _)| matches!(label, Some((_, false))));
        if !one_is_named || new.iter().any(|it| it.label.is_some()) {
            return None;
        }
        let mut new = new.iter().cloned();
        let given = parameters.iter().zip(given).map(|(label, given)| match (given, label) {
            (None, Some((_, true))) => Some(Value::Constant(Shape::NONE)),
            (given, _) => given.or_else(|| new.next().map(|argument| argument.value)),
        });
        let given: Vec<_> = given.collect();
        left.extend(new);
        given.iter().all(Option::is_some).then_some(Matching { given, left })
    }

    /// The call that every parameter is ready for, with what waits for its result.
    fn saturated(&mut self, closure: &Value, matching: Matching, end: Value) -> Value {
        let list = self.list(matching.given.into_iter().flatten());
        match self.chain(matching.left, end) {
            Value::Constant(Shape::UNIT) => self.node(Shape::LAST_CALL, &[closure.clone(), list]),
            waiting => self.node(Shape::EARLIER_CALL, &[closure.clone(), list, waiting]),
        }
    }

    fn parameters(&self, closure: &Value) -> Result<Vec<Label<'a>>> {
        match self.form(closure) {
            Some(&Form::Closure(f)) => Ok(vec![None; self.program.function(f).parameters as usize]),
            Some(Form::Ocaml(OcamlForm::Labelled { labels, .. })) => {
                Ok(labels.iter().map(|&label| self.label(&Value::Constant(label))).collect())
            }
            _ => self.expected("a function", closure),
        }
    }

    fn label(&self, label: &Value) -> Label<'a> {
        match self.form(label) {
            Some(Form::Ocaml(OcamlForm::Label { name, is_optional })) => Some((name, *is_optional)),
            _ => None,
        }
    }

    /// Reads a chain of `Arguments`, and what it ends in.
    fn arguments(&self, mut chain: &Value) -> (Vec<Argument<'a>>, Value) {
        let mut arguments = Vec::new();
        while let (Some(Shape::ARGUMENTS), [label, value, rest]) = (chain.shape(), chain.fields()) {
            let (written, value) = (label.clone(), value.clone());
            arguments.push(Argument { label: self.label(label), written, value });
            chain = rest;
        }
        (arguments, chain.clone())
    }

    fn chain(&mut self, arguments: Vec<Argument>, end: Value) -> Value {
        let link = |rest, it: Argument| self.node(Shape::ARGUMENTS, &[it.written, it.value, rest]);
        arguments.into_iter().rev().fold(end, link)
    }
}

fn name(label: Label<'_>) -> Option<&str> {
    label.map(|(name, _)| name)
}
