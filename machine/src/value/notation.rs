//! How one level of a value is written. Whatever shows a value gets its syntax from here.

use super::Value;
use crate::core::{Form, FunctionId, Language, OcamlForm, Program};

/// A string counts as one node, and one more for so many bytes.
pub(super) const BYTES_IN_A_NODE: usize = 4;
/// The bytes of a string that are shown however few nodes are left.
const FEWEST_BYTES: usize = 32;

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
    pub(super) items: Items<'a>,
    pub(super) names: Vec<&'a str>,
    /// Whether each item follows its name and `=`.
    pub(super) shows_names: bool,
    /// For a string: the bytes that `open` shows, and whether it has more.
    pub(super) bytes: usize,
    pub(super) is_abridged: bool,
}

/// The fields of a value, or the elements of a list.
#[derive(Clone, Debug)]
pub(super) enum Items<'a> {
    Fields(&'a [Value]),
    List(&'a Value),
    Array(super::row::Elements<'a>),
    /// The function and the arguments of a partial application.
    Applied(&'a Value),
}

impl<'a> Iterator for Items<'a> {
    type Item = &'a Value;

    fn next(&mut self) -> Option<&'a Value> {
        match self {
            Items::Fields(fields) => fields.split_off_first(),
            Items::Array(elements) => elements.next(),
            Items::List(list) => {
                let [head, tail] = list.fields() else { return None };
                *list = tail;
                Some(head)
            }
            Items::Applied(rest) => {
                let [.., item, later] = rest.fields() else { return None };
                *rest = later;
                Some(item)
            }
        }
    }
}

impl<'a> Notation<'a> {
    /// A value as it prints.
    pub fn of(value: &'a Value, program: &'a Program) -> Notation<'a> {
        Notation::within(value, program, 0)
    }

    /// The same, with room for so many nodes' worth of a string.
    pub(super) fn within(value: &'a Value, program: &'a Program, nodes: usize) -> Notation<'a> {
        let shape = match value {
            Value::Int(number) => return Notation::word(number),
            Value::Pointer(pointer) => return Notation::word(pointer),
            Value::Constant(shape) => *shape,
            Value::Node(node) => node.shape(),
        };
        let fields = Items::Fields(value.fields());
        match program.form(shape) {
            Form::Bool(truth) => Notation::word(truth),
            Form::Closure(_) => Notation::word(match program.language() {
                Language::Amort => "<fn>",
                Language::Ocaml => "<fun>",
            }),
            Form::Constructor { name, fields, .. } if fields.is_empty() => Notation::word(name),
            Form::Constructor { name, fields: names, .. } => {
                let names = names.iter().map(String::as_str).collect();
                Notation { names, ..Notation::brackets(format!("{name}("), fields, ")") }
            }
            Form::Tuple(_) => Notation::brackets("(", fields, ")"),
            Form::Nil | Form::Cons => {
                let separator = match program.language() {
                    Language::Amort => ",",
                    Language::Ocaml => ";",
                };
                Notation { separator, ..Notation::brackets("[", Items::List(value), "]") }
            }
            Form::Ocaml(form) => {
                let room = nodes.saturating_mul(BYTES_IN_A_NODE).max(FEWEST_BYTES);
                Notation::of_ocaml(value, form, program, room)
            }
        }
    }

    /// As [`of`](Self::of), except that a function's items are the values that it holds. `link`
    /// stands between the function and their bracket.
    pub fn with_captures(value: &'a Value, program: &'a Program, link: &str) -> Notation<'a> {
        let plain = Notation::of(value, program);
        if !value.is_function(program) || value.fields().is_empty() {
            return plain;
        }
        let is_partial = matches!(value.ocaml_form(program), Some(OcamlForm::Partial));
        let items = if is_partial { Items::Applied(value) } else { Items::Fields(value.fields()) };
        Notation::brackets(format!("{}{link}(", plain.open), items, ")")
    }

    /// A thunk that is still to call `function`.
    pub fn of_thunk(program: &'a Program, function: FunctionId, arguments: &'a [Value]) -> Self {
        match program.language() {
            Language::Ocaml => Notation::of_ocaml_thunk(program, function, arguments),
            Language::Amort => {
                let open = format!("lazy {}(", program.function(function).name);
                Notation::brackets(open, Items::Fields(arguments), ")")
            }
        }
    }

    pub(super) fn word(word: impl ToString) -> Notation<'a> {
        Notation::brackets(word.to_string(), Items::Fields(&[]), "")
    }

    pub(super) fn brackets(
        open: impl Into<String>,
        items: Items<'a>,
        close: &'static str,
    ) -> Notation<'a> {
        let (names, shows_names, bytes, is_abridged) = Default::default();
        Notation {
            open: open.into(),
            separator: ",",
            close,
            items,
            names,
            shows_names,
            bytes,
            is_abridged,
        }
    }

    /// The values inside it, from left to right.
    pub fn items(&self) -> impl Iterator<Item = &'a Value> + use<'a> {
        self.items.clone()
    }

    /// The name that a declaration gives to the item at this position.
    pub fn name(&self, position: usize) -> Option<&'a str> {
        self.names.get(position).copied()
    }

    /// What stands before an item that has a line of its own: `size: `, or OCaml's `size = `.
    pub fn label(&self, position: usize) -> String {
        let sign = if self.shows_names { " = " } else { ": " };
        self.name(position).map_or(String::new(), |name| format!("{name}{sign}"))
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
        if self.shows_names {
            *text += &self.label(position);
        }
    }
}

impl Value {
    /// Whether it is a function, which does not print what it holds.
    pub fn is_function(&self, program: &Program) -> bool {
        self.shape().is_some_and(|shape| program.form(shape).is_function())
    }
}
