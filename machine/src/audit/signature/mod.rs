//! Reads signatures: those of an `.mli`, or those that an `.ml` puts on its modules.

mod comments;
mod items;
mod modules;
mod reader;
mod types;

use std::rc::Rc;

pub(super) use reader::read;
pub(super) use types::{Label, Type, TypeId};

use crate::source::Location;
use types::Definition;

/// What is known of a module from its type.
#[derive(Clone, Debug)]
pub(super) enum Module {
    Signature(Rc<Signature>),
    Functor(Rc<Parameter>, Rc<Module>),
    Unknown,
}

/// The members of a module, with includes and constraints applied.
#[derive(Clone, Debug, Default)]
pub(super) struct Signature {
    pub types: Vec<(String, Definition)>,
    pub values: Vec<Value>,
    pub exceptions: Vec<String>,
    pub modules: Vec<Inner>,
    pub module_types: Vec<(String, Module)>,
    /// A sentence for each part that was ignored.
    pub notes: Vec<String>,
}

#[derive(Clone, Debug)]
pub(super) struct Value {
    /// For an operator, with its parentheses.
    pub name: String,
    pub type_: Type,
    pub location: Location,
    pub comment: Rc<str>,
    pub is_hidden: bool,
    pub is_deprecated: bool,
}

/// A module inside another.
#[derive(Clone, Debug)]
pub(super) struct Inner {
    pub name: String,
    pub module: Module,
    /// Whether it is only another name for a module, or an application of a functor.
    pub is_alias: bool,
}

/// A functor's parameter, whose abstract types have become [`Type::Item`].
#[derive(Clone, Debug)]
pub(super) struct Parameter {
    /// `None` for `()`.
    pub name: Option<String>,
    pub signature: Rc<Signature>,
}

impl Module {
    pub fn signature(&self) -> Option<&Signature> {
        if let Module::Signature(signature) = self { Some(signature) } else { None }
    }

    /// The module with a definition in place of an abstract type.
    fn replace(&self, id: TypeId, definition: &Definition) -> Module {
        match self {
            Module::Signature(it) => Module::Signature(Rc::new(it.replace(id, definition))),
            Module::Functor(parameter, result) => {
                Module::Functor(parameter.clone(), Rc::new(result.replace(id, definition)))
            }
            Module::Unknown => Module::Unknown,
        }
    }

    /// The members in it at any depth.
    fn size(&self) -> usize {
        match self {
            Module::Signature(it) => {
                let inner: usize = it.modules.iter().map(|inner| inner.module.size()).sum();
                1 + it.types.len() + it.values.len() + it.module_types.len() + inner
            }
            Module::Functor(_, result) => 1 + result.size(),
            Module::Unknown => 1,
        }
    }
}

impl Signature {
    /// Adds members, which hide earlier ones of the same names.
    fn include(&mut self, other: &Signature) {
        fn add<T: Clone>(all: &mut Vec<T>, more: &[T], name: fn(&T) -> &String) {
            all.retain(|old| more.iter().all(|new| name(new) != name(old)));
            all.extend_from_slice(more);
        }
        add(&mut self.types, &other.types, |it| &it.0);
        add(&mut self.values, &other.values, |it| &it.name);
        add(&mut self.modules, &other.modules, |it| &it.name);
        add(&mut self.module_types, &other.module_types, |it| &it.0);
        add(&mut self.exceptions, &other.exceptions, |it| it);
        add(&mut self.notes, &other.notes, |it| it);
    }

    fn type_named(&self, name: &str) -> Option<&Definition> {
        self.types.iter().find(|it| it.0 == name).map(|it| &it.1)
    }

    fn module_named(&self, name: &str) -> Option<&Module> {
        self.modules.iter().find(|it| it.name == name).map(|it| &it.module)
    }

    fn module_type_named(&self, name: &str) -> Option<&Module> {
        self.module_types.iter().find(|it| it.0 == name).map(|it| &it.1)
    }

    fn replace(&self, id: TypeId, definition: &Definition) -> Signature {
        let mut all = self.clone();
        for (_, it) in &mut all.types {
            it.body = it.body.replace(id, definition);
            it.declares = it.declares.filter(|&declared| declared != id);
        }
        all.values.iter_mut().for_each(|it| it.type_ = it.type_.replace(id, definition));
        all.modules.iter_mut().for_each(|it| it.module = it.module.replace(id, definition));
        all
    }
}
