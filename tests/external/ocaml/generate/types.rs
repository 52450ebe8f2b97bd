//! The types of generated programs.

use std::fmt;

use super::Generator;

#[derive(Clone, PartialEq)]
pub enum Type {
    Int,
    Bool,
    Char,
    String,
    Unit,
    /// The prelude's polymorphic variant.
    Tag,
    Variant(usize),
    Record(usize),
    List(Box<Type>),
    Option(Box<Type>),
    Tuple(Vec<Type>),
    Lazy(Box<Type>),
    /// The result is no function, and the last parameter has no label.
    Function(Vec<Parameter>, Box<Type>),
}

#[derive(Clone, PartialEq)]
pub struct Parameter {
    pub label: Label,
    pub of: Type,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Label {
    None,
    Required(&'static str),
    Optional(&'static str),
}

pub type Fields = Vec<(String, Type)>;

#[derive(Clone)]
pub enum Payload {
    Positional(Vec<Type>),
    Inline(Fields),
}

/// No two share a constructor or a field. The first constructor of a variant is not recursive.
#[derive(Default)]
pub struct Declarations {
    pub variants: Vec<Vec<(String, Payload)>>,
    pub records: Vec<Fields>,
}

pub fn joined<T: ToString>(parts: impl IntoIterator<Item = T>, separator: &str) -> String {
    parts.into_iter().map(|it| it.to_string()).collect::<Vec<_>>().join(separator)
}

impl fmt::Display for Type {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Type::Int => write!(out, "int"),
            Type::Bool => write!(out, "bool"),
            Type::Char => write!(out, "char"),
            Type::String => write!(out, "string"),
            Type::Unit => write!(out, "unit"),
            Type::Tag => write!(out, "tag"),
            Type::Variant(index) => write!(out, "variant{index}"),
            Type::Record(index) => write!(out, "record{index}"),
            Type::List(item) => write!(out, "{item} list"),
            Type::Option(item) => write!(out, "{item} option"),
            Type::Lazy(item) => write!(out, "{item} Lazy.t"),
            Type::Tuple(parts) => write!(out, "({})", joined(parts, " * ")),
            Type::Function(parameters, result) => {
                let parameters = parameters.iter().map(|Parameter { label, of }| match label {
                    Label::None => of.to_string(),
                    Label::Required(name) => format!("{name}:{of}"),
                    Label::Optional(name) => format!("?{name}:{of}"),
                });
                write!(out, "({} -> {result})", joined(parameters, " -> "))
            }
        }
    }
}

impl Type {
    pub fn list(&self) -> Type {
        Type::List(Box::new(self.clone()))
    }

    pub fn option(&self) -> Type {
        Type::Option(Box::new(self.clone()))
    }

    /// The type of a function without labels from these parameters to this type.
    pub fn from(&self, parameters: &[&Type]) -> Type {
        let plain = parameters.iter().map(|&of| Parameter { label: Label::None, of: of.clone() });
        match self {
            Type::Function(more, result) => {
                Type::Function(plain.chain(more.clone()).collect(), result.clone())
            }
            _ => Type::Function(plain.collect(), Box::new(self.clone())),
        }
    }

    /// Whether its values print and compare: it holds no function and no thunk.
    pub fn is_data(&self) -> bool {
        match self {
            Type::Function(..) | Type::Lazy(_) => false,
            Type::List(item) | Type::Option(item) => item.is_data(),
            Type::Tuple(parts) => parts.iter().all(Type::is_data),
            _ => true,
        }
    }
}

impl Generator {
    pub(super) fn data_type(&mut self, depth: usize) -> Type {
        let (variants, records) = (self.types.variants.len(), self.types.records.len());
        match self.below(if depth == 0 { 12 } else { 18 }) {
            0 => Type::Bool,
            1 => Type::Char,
            2 | 3 => Type::String,
            4 => self.pick(&[Type::Unit, Type::Tag, Type::Tag]),
            5 | 6 if variants > 0 => Type::Variant(self.below(variants)),
            7 if records > 0 => Type::Record(self.below(records)),
            12 | 13 => self.data_type(depth - 1).list(),
            14 => self.data_type(depth - 1).option(),
            15.. => Type::Tuple(self.several(2, 3, |it| it.data_type(depth - 1))),
            _ => Type::Int,
        }
    }

    pub(super) fn any_type(&mut self) -> Type {
        match self.below(10) {
            0 | 1 => {
                let result = self.data_type(1);
                self.function_type(&result)
            }
            2 => Type::Lazy(Box::new(self.data_type(1))),
            _ => self.data_type(1),
        }
    }

    pub(super) fn function_type(&mut self, result: &Type) -> Type {
        let mut names = self.shuffled(vec!["a", "b", "by", "x"]);
        let has_labels = self.chance(0.5);
        let mut parameters = self.several(0, 3, |it| {
            let label = match it.below(3) {
                0 if has_labels => Label::Required(names.pop().unwrap()),
                1 if has_labels => Label::Optional(names.pop().unwrap()),
                _ => Label::None,
            };
            let of = if it.chance(0.1) { it.any_type() } else { it.data_type(0) };
            Parameter { label, of }
        });
        parameters.push(Parameter { label: Label::None, of: self.data_type(1) });
        Type::Function(parameters, Box::new(result.clone()))
    }

    /// Declares variants and records, whose names are not in alphabetical order.
    pub(super) fn declare_types(&mut self) -> String {
        let mut text = String::new();
        for index in 0..2 {
            let fields = self.fields();
            text += &format!("type record{index} = {}\n", declare_fields(&fields));
            self.types.records.push(fields);
            let mut constructors = vec![self.constructor(None)];
            constructors.extend(self.several(1, 4, |it| it.constructor(Some(index))));
            let declared = constructors.iter().map(|(name, payload)| match payload {
                Payload::Positional(parts) if parts.is_empty() => name.clone(),
                Payload::Positional(parts) => format!("{name} of {}", joined(parts, " * ")),
                Payload::Inline(fields) => format!("{name} of {}", declare_fields(fields)),
            });
            text += &format!("type variant{index} = {}\n", joined(declared, " | "));
            self.types.variants.push(constructors);
        }
        text
    }

    fn fields(&mut self) -> Fields {
        self.several(1, 4, |it| {
            let stem = it.pick(&["front", "rear", "size"]);
            (it.unique(stem), it.data_type(1))
        })
    }

    fn constructor(&mut self, recursive: Option<usize>) -> (String, Payload) {
        let stem = self.pick(&["Deep", "Leaf", "Node"]);
        let payload = match self.below(6) {
            0 => Payload::Inline(self.fields()),
            1 | 2 => Payload::Positional(Vec::new()),
            _ => Payload::Positional(self.several(1, 3, |it| match recursive {
                Some(index) if it.chance(0.3) => Type::Variant(index),
                _ => it.data_type(1),
            })),
        };
        (self.unique(stem), payload)
    }
}

fn declare_fields(fields: &Fields) -> String {
    format!("{{ {} }}", joined(fields.iter().map(|(name, of)| format!("{name} : {of}")), "; "))
}
