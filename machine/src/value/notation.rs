//! How one level of a value is written. Whatever shows a value gets its syntax from here.

use super::Value;
use crate::core::{Form, FunctionId, Program};

/// The outermost level of a value: `open`, its [items](Self::items) with `separator` and a space
/// between them, and `close`. A value without items is all in `open`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Notation<'a> {
    /// What stands before the items, such as `Node(`.
    pub open: String,
    /// What follows each item but the last.
    pub separator: &'static str,
    /// What stands after the items.
    pub close: &'static str,
    items: Items<'a>,
    names: &'a [String],
}

/// The fields of a value, or the elements of a list.
#[derive(Clone, Debug)]
pub(super) enum Items<'a> {
    Fields(&'a [Value]),
    List(&'a Value),
}

impl<'a> Iterator for Items<'a> {
    type Item = &'a Value;

    fn next(&mut self) -> Option<&'a Value> {
        match self {
            Items::Fields(fields) => fields.split_off_first(),
            Items::List(list) => {
                let [head, tail] = list.fields() else { return None };
                *list = tail;
                Some(head)
            }
        }
    }
}

impl<'a> Notation<'a> {
    /// A value as it prints.
    pub fn of(value: &'a Value, program: &'a Program) -> Notation<'a> {
        let shape = match value {
            Value::Int(number) => return Notation::word(number),
            Value::Pointer(pointer) => return Notation::word(pointer),
            Value::Constant(shape) => *shape,
            Value::Node(node) => node.shape(),
        };
        let fields = Items::Fields(value.fields());
        match program.form(shape) {
            Form::Bool(truth) => Notation::word(truth),
            Form::Closure(_) => Notation::word("<fn>"),
            Form::Constructor { name, fields, .. } if fields.is_empty() => Notation::word(name),
            Form::Constructor { name, fields: names, .. } => {
                Notation { names, ..Notation::brackets(format!("{name}("), fields, ")") }
            }
            Form::Ocaml(form) => {
                Notation::brackets(format!("{}(", form.name().unwrap_or("")), fields, ")")
            }
            Form::Tuple(_) => Notation::brackets("(", fields, ")"),
            Form::Nil | Form::Cons => Notation::brackets("[", Items::List(value), "]"),
        }
    }

    /// As [`of`](Self::of), except that a function's items are the values that it holds. `link`
    /// stands between the function and their bracket.
    pub fn with_captures(value: &'a Value, program: &'a Program, link: &str) -> Notation<'a> {
        let plain = Notation::of(value, program);
        if !value.is_function(program) || value.fields().is_empty() {
            return plain;
        }
        Notation::brackets(format!("{}{link}(", plain.open), Items::Fields(value.fields()), ")")
    }

    /// A thunk that is still to call `function`.
    pub fn of_thunk(program: &Program, function: FunctionId, arguments: &'a [Value]) -> Self {
        let open = format!("lazy {}(", program.function(function).name);
        Notation::brackets(open, Items::Fields(arguments), ")")
    }

    fn word(word: impl ToString) -> Notation<'a> {
        Notation::brackets(word.to_string(), Items::Fields(&[]), "")
    }

    fn brackets(open: impl Into<String>, items: Items<'a>, close: &'static str) -> Notation<'a> {
        Notation { open: open.into(), separator: ",", close, items, names: &[] }
    }

    /// The values inside it, from left to right.
    pub fn items(&self) -> impl Iterator<Item = &'a Value> + use<'a> {
        self.items.clone()
    }

    /// The name that a declaration gives to the item at this position.
    pub fn name(&self, position: usize) -> Option<&'a str> {
        self.names.get(position).map(String::as_str)
    }

    /// The whole on one line, given a text for each item.
    pub fn write(&self, items: impl IntoIterator<Item = String>) -> String {
        let mut text = self.open.clone();
        for (position, item) in items.into_iter().enumerate() {
            self.begin_item(position, &mut text);
            text += &item;
        }
        text + self.close
    }

    pub(super) fn begin_item(&self, position: usize, text: &mut String) {
        if position > 0 {
            text.extend([self.separator, " "]);
        }
    }
}

impl Value {
    /// Whether it is a function, which does not print what it holds.
    pub fn is_function(&self, program: &Program) -> bool {
        self.shape().is_some_and(|shape| program.form(shape).is_function())
    }
}
