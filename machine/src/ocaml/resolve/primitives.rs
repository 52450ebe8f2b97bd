//! What an `external` may name: a primitive that is lowered in place, or a built-in function.

use crate::core::{Binary, Comparison, Primitive, Runtime, Sequence, Shape};

#[derive(Clone, Copy)]
pub(super) enum External {
    Identity,
    /// An identity that may change the type.
    Cast,
    Ignore,
    Raise,
    /// `@@`.
    Apply,
    /// `|>`.
    Pipe,
    Field(usize),
    And,
    Or,
    Not,
    Negate,
    Increment(i64),
    Arithmetic(Binary),
    Division(Binary),
    /// `==` if true, `!=` if false.
    Same(bool),
    Relation(Comparison),
    Compare,
    Force,
    FromValue,
    /// A string of a length and a list of characters.
    MakeString,
    /// A node of one field.
    Wrap(Shape),
    MakeReference,
    Assign,
    /// `incr` or `decr`.
    AddToReference(i64),
    Get(Sequence, Bounds),
    Set(Sequence, Bounds),
    /// `__LOC__` and its kin.
    Place(Place),
    /// `__LOC_OF__` and its kin, which pair a value with its place.
    PlaceOf(Place),
    Primitive(&'static Primitive),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Bounds {
    Checked,
    Trusted,
}

#[derive(Clone, Copy)]
pub(super) enum Place {
    Text,
    File,
    Line,
    Module,
    Position,
}

macro_rules! runtime {
    ($operation:expr) => {{
        static PRIMITIVE: Primitive = Primitive::Runtime($operation);
        External::Primitive(&PRIMITIVE)
    }};
}

impl External {
    /// One of OCaml's own primitives.
    pub fn named(name: &str) -> Option<External> {
        use Bounds::{Checked, Trusted};
        use Sequence::{Array, Bytes};
        Some(match name.strip_prefix('%')? {
            "identity" | "opaque" => External::Identity,
            "ignore" => External::Ignore,
            "raise" | "reraise" | "raise_notrace" => External::Raise,
            "apply" => External::Apply,
            "revapply" => External::Pipe,
            "field0" => External::Field(0),
            "field1" => External::Field(1),
            "sequand" => External::And,
            "sequor" => External::Or,
            "boolnot" => External::Not,
            "negint" => External::Negate,
            "succint" => External::Increment(1),
            "predint" => External::Increment(-1),
            "addint" => External::Arithmetic(Binary::Add63),
            "subint" => External::Arithmetic(Binary::Subtract63),
            "mulint" => External::Arithmetic(Binary::Multiply63),
            "andint" => External::Arithmetic(Binary::And),
            "orint" => External::Arithmetic(Binary::Or),
            "xorint" => External::Arithmetic(Binary::Xor),
            "lslint" => External::Arithmetic(Binary::ShiftLeft63),
            "lsrint" => External::Arithmetic(Binary::ShiftRight63),
            "asrint" => External::Arithmetic(Binary::ShiftRightSigned),
            "divint" => External::Division(Binary::Divide63),
            "modint" => External::Division(Binary::Remainder),
            "eq" => External::Same(true),
            "noteq" => External::Same(false),
            "equal" => External::Relation(Comparison::Equal),
            "notequal" => External::Relation(Comparison::NotEqual),
            "lessthan" | "ltint" => External::Relation(Comparison::Less),
            "lessequal" | "leint" => External::Relation(Comparison::AtMost),
            "greaterthan" | "gtint" => External::Relation(Comparison::Greater),
            "greaterequal" | "geint" => External::Relation(Comparison::AtLeast),
            "compare" => External::Compare,
            "lazy_force" => External::Force,
            "makemutable" => External::MakeReference,
            "setfield0" => External::Assign,
            "incr" => External::AddToReference(1),
            "decr" => External::AddToReference(-1),
            "array_length" => runtime!(Runtime::Length(Array)),
            "array_safe_get" => External::Get(Array, Checked),
            "array_unsafe_get" => External::Get(Array, Trusted),
            "array_safe_set" => External::Set(Array, Checked),
            "array_unsafe_set" => External::Set(Array, Trusted),
            "string_length" | "bytes_length" => runtime!(Runtime::Length(Bytes)),
            "string_safe_get" | "bytes_safe_get" => External::Get(Bytes, Checked),
            "string_unsafe_get" | "bytes_unsafe_get" => External::Get(Bytes, Trusted),
            "string_safe_set" | "bytes_safe_set" => External::Set(Bytes, Checked),
            "string_unsafe_set" | "bytes_unsafe_set" => External::Set(Bytes, Trusted),
            "loc_LOC" => External::Place(Place::Text),
            "loc_FILE" => External::Place(Place::File),
            "loc_LINE" => External::Place(Place::Line),
            "loc_MODULE" => External::Place(Place::Module),
            "loc_POS" => External::Place(Place::Position),
            _ => return None,
        })
    }

    /// One that only a built-in file can name, or else one of OCaml's. A program without state has
    /// other strings.
    pub fn built_in(name: &str, has_state: bool) -> Option<External> {
        use Sequence::{Array, Bytes};
        Some(match name.strip_prefix('%')? {
            "string_length" if !has_state => External::Field(0),
            "string_chars" if !has_state => External::Field(1),
            "string_make" => External::MakeString,
            "lazy_from_val" => External::FromValue,
            "lazy_is_val" => External::Primitive(&Primitive::IsForced),
            "char_code" => External::Primitive(&Primitive::CharCode),
            "char_of_code" => External::Primitive(&Primitive::CharOfCode),
            "order" => External::Primitive(&Primitive::Order),
            "field_at" => External::Primitive(&Primitive::FieldAt),
            "size" => External::Primitive(&Primitive::Size),
            "cast" => External::Cast,
            "charge" => runtime!(Runtime::Charge),
            "output" => runtime!(Runtime::Output),
            "representation" => runtime!(Runtime::Representation(Vec::new())),
            "common_prefix" => runtime!(Runtime::CommonPrefix),
            "array_make" => runtime!(Runtime::Make(Array)),
            "array_slice" => runtime!(Runtime::Slice(Array)),
            "array_join" => runtime!(Runtime::Join(Array)),
            "array_blit" => runtime!(Runtime::Blit(Array)),
            "array_fill" => runtime!(Runtime::Fill(Array)),
            "bytes_make" => runtime!(Runtime::Make(Bytes)),
            "string_slice" => runtime!(Runtime::Slice(Bytes)),
            "string_join" => runtime!(Runtime::Join(Bytes)),
            "bytes_blit" => runtime!(Runtime::Blit(Bytes)),
            "bytes_fill" => runtime!(Runtime::Fill(Bytes)),
            "bytes_share" => External::Wrap(Shape::SHARED_TEXT),
            "box32" => External::Wrap(Shape::INT32),
            "box64" => External::Wrap(Shape::INT64),
            "add64" => External::Arithmetic(Binary::Add64),
            "sub64" => External::Arithmetic(Binary::Subtract64),
            "mul64" => External::Arithmetic(Binary::Multiply64),
            "div64" => External::Division(Binary::Divide64),
            "lsl64" => External::Arithmetic(Binary::ShiftLeft64),
            "lsr64" => External::Arithmetic(Binary::ShiftRight64),
            _ => return External::named(name),
        })
    }

    pub fn arity(self) -> usize {
        use External::*;
        match self {
            Place(_) => 0,
            Identity | Cast | Ignore | Raise | Field(_) | Not | Negate | Increment(_) => 1,
            Force | FromValue | Wrap(_) | MakeReference | AddToReference(_) | PlaceOf(_) => 1,
            Apply | Pipe | And | Or | Arithmetic(_) | Division(_) | Same(_) | Relation(_) => 2,
            Compare | MakeString | Assign | Get(..) => 2,
            Set(..) => 3,
            Primitive(primitive) => primitive.operands().unwrap_or(0),
        }
    }

    /// Whether it makes or changes a mutable value.
    pub fn needs_state(self) -> bool {
        use External::*;
        matches!(self, MakeReference | Assign | AddToReference(_) | Set(..))
    }
}

/// The built-in module and function that stand for a C function of OCaml's runtime, or for a
/// primitive that is more than one step. Calling it is free.
pub(super) fn built_in_function(name: &str) -> Option<(&'static str, &str)> {
    for (prefix, module) in [("%int32_", "Int32"), ("%int64_", "Int64")] {
        let Some(operation) = name.strip_prefix(prefix) else { continue };
        let function = match operation {
            "neg" | "add" | "sub" | "mul" | "div" | "of_int" | "to_int" => operation,
            "of_int32" | "to_int32" => operation,
            "mod" => "rem",
            "and" => "logand",
            "or" => "logor",
            "xor" => "logxor",
            "lsl" => "shift_left",
            "asr" => "shift_right",
            "lsr" => "shift_right_logical",
            _ => return None,
        };
        return Some((module, function));
    }
    Some(match name {
        "caml_make_vect" | "caml_array_make" => ("Array", "make"),
        "caml_create_bytes" | "caml_create_string" => ("Bytes", "create"),
        "caml_fill_bytes" | "caml_fill_string" => ("Bytes", "unsafe_fill"),
        "caml_blit_bytes" | "caml_blit_string" => ("Bytes", "unsafe_blit"),
        "%bytes_to_string" => ("Bytes", "unsafe_to_string"),
        "%bytes_of_string" => ("Bytes", "unsafe_of_string"),
        "caml_int32_of_string" => ("Int32", "of_string"),
        "caml_int64_of_string" => ("Int64", "of_string"),
        "caml_compare"
        | "caml_int_compare"
        | "caml_string_compare"
        | "caml_bytes_compare"
        | "caml_int32_compare"
        | "caml_int64_compare" => ("Runtime", "caml_compare"),
        "caml_equal" | "caml_string_equal" | "caml_bytes_equal" => ("Runtime", "caml_equal"),
        "caml_notequal" | "caml_string_notequal" => ("Runtime", "caml_notequal"),
        "caml_format_int" | "caml_int32_format" | "caml_int64_format" | "caml_int_of_string" => {
            ("Conversions", name)
        }
        "caml_array_sub" | "caml_array_append" | "caml_array_concat" | "caml_array_blit"
        | "caml_array_fill" | "caml_hash" | "%word_size" | "%int_size" => {
            ("Runtime", name.trim_start_matches('%'))
        }
        _ => return None,
    })
}

/// The values of `Stdlib` that are defined in another built-in module, which is read only if one of
/// them is used.
pub(super) const STDLIB_ELSEWHERE: [(&str, &str); 2] = [
    ("Conversions", "int_of_string int_of_string_opt ^^ string_of_format format_of_string"),
    (
        "Output",
        "stdout stderr flush flush_all output output_char output_string output_bytes output_substring \
         output_byte print_char print_string print_bytes print_int print_endline print_newline \
         prerr_char prerr_string prerr_bytes prerr_int prerr_endline prerr_newline",
    ),
];

/// The values of `Stdlib` that amort does not run, by the reason.
pub(super) const STDLIB_UNSUPPORTED: [(&str, &str); 3] = [
    (
        "a float",
        "+. -. *. /. ** ~-. ~+. float float_of_int int_of_float truncate sqrt exp log log10 ceil floor \
         abs_float infinity neg_infinity nan max_float min_float epsilon_float string_of_float \
         float_of_string print_float",
    ),
    ("input", "stdin read_line read_int input_line input_char open_in open_in_bin close_in"),
    ("a call of the operating system", "exit at_exit open_out open_out_bin close_out"),
];

/// The values of `Stdlib` that depend on where they are written.
pub(super) const STDLIB_PLACES: [(&str, External); 8] = [
    ("__LOC__", External::Place(Place::Text)),
    ("__FILE__", External::Place(Place::File)),
    ("__LINE__", External::Place(Place::Line)),
    ("__MODULE__", External::Place(Place::Module)),
    ("__POS__", External::Place(Place::Position)),
    ("__LOC_OF__", External::PlaceOf(Place::Text)),
    ("__LINE_OF__", External::PlaceOf(Place::Line)),
    ("__POS_OF__", External::PlaceOf(Place::Position)),
];
