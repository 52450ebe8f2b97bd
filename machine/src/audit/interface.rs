//! Finds the modules that can be audited, and sorts their values into operations and the rest.

use super::arguments::FunctorArgument;
use super::exceptions::Raised;
use super::signature::{Label, Module, Signature, Type, TypeId, Value};
use super::{Documented, Skipped, documented};
use crate::source::Location;

/// Names for an empty value, the likeliest first. Any other will do if there is none of these.
const EMPTY: &[&str] = &["empty", "nil", "create", "make", "zero"];

/// What an operation takes for a parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Version,
    Item,
    /// An `int`, from 0 to the size.
    Index,
    /// An `int` that the structure stores, like an item.
    Key,
}

/// A module with an abstract type and an empty value of it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Interface {
    /// The modules that lead to it, beginning with the file's module.
    pub(super) path: Vec<Segment>,
    pub(super) notes: Vec<String>,
    pub(super) empty: Empty,
    pub(super) functions: Vec<Function>,
    pub(super) skipped: Vec<Skipped>,
    /// The names of the exceptions that it declares.
    pub(super) exceptions: Vec<String>,
}

/// A module's name, with what it is applied to if it is a functor.
#[derive(Clone, Debug)]
pub(super) struct Segment {
    pub name: String,
    pub arguments: Vec<FunctorArgument>,
}

/// The value that usages start from.
#[derive(Clone, Debug)]
pub(super) struct Empty {
    pub name: String,
    pub takes_unit: bool,
    pub type_name: String,
    pub type_parameters: usize,
    pub is_deprecated: bool,
}

/// A function whose parameters are versions, items and `int`s.
#[derive(Clone, Debug)]
pub(super) struct Function {
    pub name: String,
    pub location: Location,
    pub documented: Documented,
    /// Without the optional ones.
    pub parameters: Vec<(Label, Kind)>,
    /// For each version in its result, an OCaml pattern that binds that version to `result`.
    pub results: Vec<String>,
    pub gives_int: bool,
    pub gives_list: bool,
    pub is_deprecated: bool,
    /// Once it is known, what each of the `results` adds to the size.
    pub added: Vec<i64>,
    pub raised: Raised,
}

impl Interface {
    /// The module's path, beginning with the file's module.
    pub fn name(&self) -> String {
        self.path.iter().map(|segment| segment.name.as_str()).collect::<Vec<_>>().join(".")
    }

    fn new(path: &[Segment], signature: &Signature) -> Option<Interface> {
        let rank = |(_, empty): &(_, Empty)| {
            EMPTY.iter().position(|it| *it == empty.name).unwrap_or(EMPTY.len())
        };
        let empties = signature.values.iter().filter_map(|value| empty(signature, value));
        let (id, empty) = empties.min_by_key(rank)?;
        let arguments =
            path.iter().flat_map(|it| it.arguments.iter().filter_map(|a| a.note(&it.name)));
        let notes = arguments.chain(signature.notes.iter().cloned()).collect();
        let (mut functions, mut skipped) = (Vec::new(), Vec::new());
        for value in signature.values.iter().filter(|value| value.name != empty.name) {
            let is_other = |name: &str| {
                name != value.name && signature.values.iter().any(|it| it.name == name)
            };
            let documented = documented::read(&value.comment, &is_other);
            match Function::new(value, id, documented.clone()) {
                Ok(function) => functions.push(function),
                Err(why) => skipped.push(Skipped { name: value.name.clone(), why, documented }),
            }
        }
        Some(Interface {
            path: path.to_vec(),
            notes,
            empty,
            functions,
            skipped,
            exceptions: signature.exceptions.clone(),
        })
    }
}

/// Adds the module of this name, if it can be audited, and those inside it.
pub(super) fn find(
    path: &mut Vec<Segment>,
    name: &str,
    mut module: &Module,
    found: &mut Vec<Interface>,
) {
    let mut arguments = Vec::new();
    while let Module::Functor(parameter, result) = module {
        arguments.push(FunctorArgument::new(parameter));
        module = result;
    }
    let Module::Signature(signature) = module else { return };
    path.push(Segment { name: name.to_owned(), arguments });
    found.extend(Interface::new(path, signature));
    for inner in signature.modules.iter().filter(|inner| !inner.is_alias) {
        find(path, &inner.name, &inner.module, found);
    }
    path.pop();
}

/// The value as an empty value, with the abstract type of it, if it can be one.
fn empty(signature: &Signature, value: &Value) -> Option<(TypeId, Empty)> {
    let (parameters, result) = value.type_.uncurried();
    let takes_unit = match parameters[..] {
        [] => false,
        [ref options @ .., (Label::Positional, Type::Unit)] => {
            options.iter().all(|(label, _)| **label == Label::Optional).then_some(true)?
        }
        _ => return None,
    };
    let Type::Abstract(id, arguments) = result else { return None };
    let (type_name, _) = signature.types.iter().find(|(_, it)| it.declares == Some(*id))?;
    let (name, type_name) = (value.name.clone(), type_name.clone());
    let (type_parameters, is_deprecated) = (arguments.len(), value.is_deprecated);
    let empty = Empty { name, takes_unit, type_name, type_parameters, is_deprecated };
    (is_version(result, *id) && !value.is_hidden).then_some((*id, empty))
}

impl Function {
    /// Fails with the reason why the value is no operation.
    fn new(value: &Value, id: TypeId, documented: Documented) -> Result<Function, String> {
        let (all, result) = value.type_.uncurried();
        let kind = |(label, parameter): &(&Label, &Type)| {
            let kind = match parameter {
                Type::Variable(_) | Type::Item => Kind::Item,
                Type::Int => Kind::Index,
                _ if is_version(parameter, id) => Kind::Version,
                other => return Err(format!("it takes {}", describe(other))),
            };
            Ok(((*label).clone(), kind))
        };
        let required = all.iter().filter(|(label, _)| **label != Label::Optional);
        let parameters = required.map(kind).collect::<Result<Vec<_>, _>>()?;
        let has = |wanted| parameters.iter().any(|(_, kind)| *kind == wanted);
        let mut unlabelled =
            all.iter().rev().filter(|(label, _)| !matches!(label, Label::Required(_)));
        let results = patterns(result, id);
        let why = match () {
            () if value.is_hidden => "it is hidden from the documentation",
            () if value.name.contains("unsafe") => "it is marked as unsafe",
            () if all.is_empty() => "it is not known to be a function",
            () if matches!(unlabelled.next(), Some((Label::Optional, _))) => {
                "an optional parameter of it cannot be left out"
            }
            () if !has(Kind::Version) && results.is_empty() => {
                "it neither takes nor gives a version"
            }
            () if *result == Type::Other("Seq.t".into()) => {
                "it gives a sequence, which is a function"
            }
            () => {
                let (name, location) = (value.name.clone(), value.location.clone());
                let (gives_int, is_deprecated) = (*result == Type::Int, value.is_deprecated);
                return Ok(Function {
                    name,
                    location,
                    documented,
                    parameters,
                    results,
                    gives_int,
                    gives_list: *result == Type::Other("list".into()),
                    is_deprecated,
                    added: Vec::new(),
                    raised: Raised::default(),
                });
            }
        };
        Err(why.to_owned())
    }
}

/// Whether it is the abstract type, and integers can be its items.
fn is_version(type_: &Type, id: TypeId) -> bool {
    matches!(type_, Type::Abstract(it, items) if *it == id && items.iter().all(Type::accepts_int))
}

/// See [`Function::results`].
fn patterns(type_: &Type, id: TypeId) -> Vec<String> {
    match type_ {
        Type::Option(inner) => {
            let wrap = |it: String| {
                if it.starts_with('S') { format!("Some ({it})") } else { format!("Some {it}") }
            };
            patterns(inner, id).into_iter().map(wrap).collect()
        }
        Type::Tuple(parts) => {
            let at = |(at, part): (usize, &Type)| {
                let wrap = move |pattern: String| {
                    let mut all = vec!["_"; parts.len()];
                    all[at] = pattern.as_str();
                    format!("({})", all.join(", "))
                };
                patterns(part, id).into_iter().map(wrap)
            };
            parts.iter().enumerate().flat_map(at).collect()
        }
        _ => Vec::from_iter(is_version(type_, id).then(|| "result".to_owned())),
    }
}

fn describe(type_: &Type) -> String {
    match type_ {
        Type::Function(..) => "a function".into(),
        Type::Bool => "a `bool`".into(),
        Type::Unit => "`()`".into(),
        Type::Option(_) => "an option".into(),
        Type::Tuple(_) => "a tuple".into(),
        Type::Other(name) if !name.is_empty() => format!("a value of type `{name}`"),
        _ => "something that is no version, item or `int`".into(),
    }
}
