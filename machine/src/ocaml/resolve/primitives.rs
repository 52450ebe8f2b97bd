//! The primitives that an `external` of the built-in library may name.

use crate::core::{Binary, Comparison, Primitive};

#[derive(Clone, Copy)]
pub(super) enum External {
    Identity,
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
    MakeString,
    Primitive(&'static Primitive),
}

impl External {
    pub fn named(name: &str) -> Option<External> {
        Some(match name.strip_prefix('%')? {
            "identity" => External::Identity,
            "ignore" => External::Ignore,
            "raise" => External::Raise,
            "apply" => External::Apply,
            "revapply" => External::Pipe,
            "field0" | "string_length" => External::Field(0),
            "field1" | "string_chars" => External::Field(1),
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
            "lessthan" => External::Relation(Comparison::Less),
            "lessequal" => External::Relation(Comparison::AtMost),
            "greaterthan" => External::Relation(Comparison::Greater),
            "greaterequal" => External::Relation(Comparison::AtLeast),
            "compare" => External::Compare,
            "lazy_force" => External::Force,
            "lazy_from_val" => External::FromValue,
            "string_make" => External::MakeString,
            "lazy_is_val" => External::Primitive(&Primitive::IsForced),
            "char_code" => External::Primitive(&Primitive::CharCode),
            "char_of_code" => External::Primitive(&Primitive::CharOfCode),
            "order" => External::Primitive(&Primitive::Order),
            "field_at" => External::Primitive(&Primitive::FieldAt),
            "size" => External::Primitive(&Primitive::Size),
            _ => return None,
        })
    }

    pub fn arity(self) -> usize {
        use External::*;
        match self {
            Identity | Ignore | Raise | Field(_) | Not | Negate | Increment(_) | Force
            | FromValue => 1,
            Apply | Pipe | And | Or | Arithmetic(_) | Division(_) | Same(_) | Relation(_) => 2,
            Compare | MakeString => 2,
            Primitive(primitive) => primitive.operands(),
        }
    }
}
