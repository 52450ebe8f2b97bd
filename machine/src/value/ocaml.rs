//! Values as OCaml's toplevel writes them.

use super::notation::Items;
use super::{Notation, Row, Shape, Text, Value};
use crate::core::{Atom, Form, FunctionId, Meaning, OcamlForm, Program};
use crate::source::{Location, printable};

impl<'a> Notation<'a> {
    /// A string shows at most `room` bytes.
    pub(super) fn of_ocaml(
        value: &'a Value,
        form: &'a OcamlForm,
        program: &Program,
        room: usize,
    ) -> Self {
        let fields = value.fields();
        match form {
            OcamlForm::Char(code) => Notation::word(format!("'{}'", escaped(*code, b'\''))),
            OcamlForm::String => {
                string("", Items::List(&fields[1]).map_while(|it| it.shape()?.as_char()), room)
            }
            OcamlForm::Text | OcamlForm::Bytes => {
                let prefix = if *form == OcamlForm::Bytes { "Bytes.of_string " } else { "" };
                string(prefix, Text::of(value).into_iter().flat_map(|it| it.iter_from(0)), room)
            }
            OcamlForm::SharedText => constructor("Bytes.unsafe_to_string", fields, program),
            OcamlForm::Array | OcamlForm::LongArray => {
                let items =
                    Row::of(value).map_or(Items::Fields(&[]), |it| Items::Array(it.iter_from(0)));
                Notation { separator: ";", ..Notation::brackets("[|", items, "|]") }
            }
            OcamlForm::Int32 => Notation::word(format!("{:?}l", fields[0])),
            OcamlForm::Int64 => Notation::word(format!("{:?}L", fields[0])),
            OcamlForm::OwnCons => constructor("(::)", fields, program),
            OcamlForm::Module { .. } => Notation::word("<module>"),
            OcamlForm::Cycle => Notation::word("<cycle>"),
            OcamlForm::Hole => Notation::word("<context>"),
            OcamlForm::Record { labels, .. } => record("{".into(), labels, fields),
            // A local exception has one more field, which tells its declarations apart.
            OcamlForm::Variant { name, arity, labels, .. }
            | OcamlForm::Exception { name, arity, labels, .. } => {
                let fields = &fields[..*arity as usize];
                match labels[..] {
                    [] => constructor(name, fields, program),
                    _ => record(format!("{name} {{"), labels, fields),
                }
            }
            OcamlForm::Tag { name, .. } => constructor(&format!("`{name}"), fields, program),
            OcamlForm::Raised => constructor("raise", fields, program),
            OcamlForm::Unsupported { .. } => Notation::word("<unsupported>"),
            // The others are functions, or the parts of an application that is under way.
            _ => Notation::word("<fun>"),
        }
    }

    /// `lazy in f at 12:5 with x = …`: its place, and the values of its free variables.
    pub(super) fn of_ocaml_thunk(
        program: &'a Program,
        id: FunctionId,
        arguments: &'a [Value],
    ) -> Self {
        let function = program.function(id);
        let mut names = vec!["_"; arguments.len()];
        for binding in program.scope(function.body) {
            if let Meaning::Local(Atom::Slot(slot)) = binding.meaning
                && let Some(name) = names.get_mut(slot as usize)
            {
                *name = &binding.name;
            }
        }
        let with = if arguments.is_empty() { "" } else { " with " };
        let open = format!("lazy {}{with}", program.thunk_label(id));
        Notation {
            names,
            shows_names: true,
            ..Notation::brackets(open, Items::Fields(arguments), "")
        }
    }
}

impl Program {
    /// Tells one of OCaml's `lazy e` from the others: `in rotate at 12:5`, with the function that it
    /// is written in, and the line and column of `e`.
    pub(crate) fn thunk_label(&self, thunk: FunctionId) -> String {
        let function = self.function(thunk);
        let Location { line, column, .. } = self.sources().locate(function.span);
        match function.name.strip_prefix("<lazy ").and_then(|it| it.strip_suffix('>')) {
            Some(owner) => format!("{} at {line}:{column}", printable(owner)),
            None => format!("at {line}:{column}"),
        }
    }
}

impl Value {
    /// Whether it is an OCaml string, whose fields are no parts that a user sees.
    pub fn is_string(&self, program: &Program) -> bool {
        matches!(
            self.ocaml_form(program),
            Some(OcamlForm::String | OcamlForm::Text | OcamlForm::Bytes)
        )
    }

    /// The bytes of an OCaml string, or of what a cell of bytes holds.
    pub fn string_bytes(&self, program: &Program) -> Option<Vec<u8>> {
        match (self.ocaml_form(program)?, self.fields()) {
            (OcamlForm::String, [_, list]) => {
                Items::List(list).map(|it| it.shape()?.as_char()).collect()
            }
            _ => Text::of(self).map(|text| text.iter_from(0).collect()),
        }
    }

    /// Whether it is what an OCaml array holds. Its elements are the [items](Notation::items) of its
    /// notation, and not its fields.
    pub fn is_array(&self, program: &Program) -> bool {
        matches!(self.ocaml_form(program), Some(OcamlForm::Array | OcamlForm::LongArray))
    }

    /// Whether it is an array or a string of a program with state, whose fields no program sees.
    #[inline]
    pub(crate) fn is_sequence(&self, program: &Program) -> bool {
        let sequences = Shape::ARRAY.0..=Shape::SHARED_TEXT.0;
        self.shape().is_some_and(|it| sequences.contains(&it.0)) && program.may_have_state()
    }

    pub(super) fn ocaml_form<'a>(&self, program: &'a Program) -> Option<&'a OcamlForm> {
        if let Form::Ocaml(form) = program.form(self.shape()?) { Some(form) } else { None }
    }

    /// Whether OCaml needs parentheses around it where it is an argument.
    pub(crate) fn is_compound(&self, program: &Program) -> bool {
        match self.shape().map(|shape| program.form(shape)) {
            Some(Form::Ocaml(
                OcamlForm::Variant { arity, .. } | OcamlForm::Exception { arity, .. },
            )) => *arity > 0,
            Some(Form::Ocaml(OcamlForm::Tag { has_argument, .. })) => *has_argument,
            Some(Form::Ocaml(OcamlForm::Bytes | OcamlForm::SharedText | OcamlForm::OwnCons)) => {
                true
            }
            Some(Form::Ocaml(OcamlForm::Int32 | OcamlForm::Int64)) => {
                matches!(self.fields(), [Value::Int(..0)])
            }
            _ => matches!(self, Value::Int(..0)) || self.shape() == Some(Shape::RAISED),
        }
    }
}

fn constructor<'a>(name: &str, fields: &'a [Value], program: &Program) -> Notation<'a> {
    match fields {
        [] => Notation::word(name),
        [only] if !only.is_compound(program) => {
            Notation::brackets(format!("{name} "), Items::Fields(fields), "")
        }
        _ => Notation::brackets(format!("{name} ("), Items::Fields(fields), ")"),
    }
}

fn record<'a>(open: String, labels: &'a [String], fields: &'a [Value]) -> Notation<'a> {
    let (names, plain) = (
        labels.iter().map(String::as_str).collect(),
        Notation::brackets(open, Items::Fields(fields), "}"),
    );
    Notation { separator: ";", names, shows_names: true, ..plain }
}

/// The toplevel leaves the bytes above 127 as they are. So does this where they are printable UTF-8.
fn string<'a>(prefix: &str, mut codes: impl Iterator<Item = u8>, room: usize) -> Notation<'a> {
    let bytes: Vec<u8> = codes.by_ref().take(room).collect();
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        for character in chunk.valid().split_inclusive(|_| true) {
            if character.is_ascii() || printable(character) != character {
                text.extend(character.bytes().map(|byte| escaped(byte, b'"')));
            } else {
                text += character;
            }
        }
        text.extend(chunk.invalid().iter().map(|&byte| escaped(byte, b'"')));
    }
    let is_abridged = codes.next().is_some();
    let word = Notation::word(format!("{prefix}\"{text}\"{}", if is_abridged { "…" } else { "" }));
    Notation { is_abridged, bytes: bytes.len(), ..word }
}

fn escaped(byte: u8, quote: u8) -> String {
    match byte {
        b'\n' => r"\n".into(),
        b'\t' => r"\t".into(),
        b'\r' => r"\r".into(),
        8 => r"\b".into(),
        _ if byte == quote || byte == b'\\' => format!("\\{}", char::from(byte)),
        b' '..=b'~' => char::from(byte).into(),
        _ => format!("\\{byte:03}"),
    }
}
