//! What names stand for.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::primitives::External;
use crate::core::Shape;
use crate::ocaml::ir::{Constructor, FunctionIndex, Variable};
use crate::ocaml::tree::Node;
use crate::persistent::OrdMap;
use crate::source::Span;
use crate::syntax::{Symbol, with_stack};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Namespace {
    Value,
    /// The latest variant or exception of a name.
    Constructor,
    /// The latest exception, which a later variant does not hide where an exception is expected.
    Exception,
    Field,
    Type,
    Module,
    ModuleType,
}

pub(super) type Key = (Namespace, Symbol);

/// What a name stands for.
#[derive(Clone)]
pub(super) enum Item {
    Value(Value),
    /// A variant or a record.
    Shape(Shape),
    Exception(Constructor),
    /// The tags of a polymorphic variant type, each with whether it has an argument.
    Tags(Rc<[(Symbol, bool)]>),
    Module(Module),
    /// The value of this name in this built-in module, which is read once the value is used.
    Elsewhere(&'static str, Symbol),
    /// Names a construct, at this place, that defines the name and that amort does not run.
    Unsupported(Rc<str>, Span),
}

impl Item {
    /// Whether two items are certain to be one definition.
    pub fn is_same(&self, other: &Item) -> bool {
        use Value::{External, Function, Global, Variable};
        match (self, other) {
            (Item::Value(a), Item::Value(b)) => match (a, b) {
                (Variable(a), Variable(b)) => a == b,
                (Global { number: a, .. }, Global { number: b, .. }) => a == b,
                (Function(a, _), Function(b, _)) => a == b,
                (External(_, a), External(_, b)) => a == b,
                _ => false,
            },
            (Item::Exception(a), Item::Exception(b)) => a.shape == b.shape,
            (Item::Module(Module::Structure(a)), Item::Module(Module::Structure(b))) => {
                Rc::ptr_eq(a, b)
            }
            _ => false,
        }
    }

    /// For what a `let` can define.
    pub fn namespace(&self) -> Namespace {
        if let Item::Module(_) = self { Namespace::Module } else { Namespace::Value }
    }

    pub fn into_module(self) -> Module {
        match self {
            Item::Module(module) => module,
            Item::Unsupported(why, _) => Module::Unknown(why),
            _ => Module::Unknown("a name that is no module".into()),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Value {
    Int(i64),
    Constant(Shape),
    Variable(Variable),
    Global {
        number: u32,
        may_fail: bool,
    },
    /// A known function. A local one is in this variable.
    Function(FunctionIndex, Option<Variable>),
    External(External, Span),
    /// The value of a package that has this label.
    Member(Holder, Symbol),
    /// The first file's `main`, which this function evaluates for whoever uses it.
    Main(FunctionIndex),
    /// A value of a `let rec` whose definitions have not run. Only a function or thunk deeper than
    /// `depth` may use it.
    Recursive {
        value: Recursive,
        depth: usize,
    },
}

/// Where a value of a `let rec` will be once its definition has run.
#[derive(Clone, Copy)]
pub(super) enum Recursive {
    Global(u32),
    /// A field of the result of the thunk in this variable.
    Field(Variable, usize),
}

/// Where a [package](super::packages) is.
#[derive(Clone, Copy)]
pub(super) enum Holder {
    Variable(Variable),
    /// In the reference that this variable holds.
    Reference(Variable),
    Global(u32),
}

/// A package, or the module at a path inside one.
#[derive(Clone)]
pub(super) struct Package {
    pub holder: Holder,
    pub path: Rc<str>,
}

/// A module, or a module type. A signature is a structure whose values are all unsupported.
#[derive(Clone)]
pub(super) enum Module {
    Structure(Rc<Structure>),
    Functor(Rc<Functor>),
    /// The type of a functor with this result.
    FunctorType(Rc<ResultType>),
    /// Says why nothing is known about it. As a signature, it may hide any name.
    Unknown(Rc<str>),
    /// A signature that hides nothing.
    Transparent,
}

pub(super) struct ResultType(pub Module);

#[derive(Clone, Default)]
pub(super) struct Structure {
    pub items: FxHashMap<Key, Item>,
    /// Why it may have more items than these.
    pub unknown_include: Option<Rc<str>>,
    /// The items that an unknown signature may hide.
    pub may_be_hidden: FxHashSet<Key>,
    /// Where its items are, if it is a package whose type is not written.
    pub package: Option<Package>,
    /// Whether it is `Stdlib`, whose submodules are the built-in files.
    pub is_stdlib: bool,
}

#[derive(Clone)]
pub(super) struct Functor {
    /// Those that have no argument yet. There is at least one.
    pub parameters: Vec<Node>,
    pub result_type: Option<Node>,
    pub body: Node,
    pub scope: Scope,
    /// The signatures that have been put on its result since.
    pub signatures: Vec<Module>,
}

/// The names that some place can see. A clone is cheap.
#[derive(Clone, Default)]
pub(super) struct Scope {
    items: OrdMap<Key, Item>,
    /// The latest module that was opened or included and is unknown.
    pub unknown_open: Option<Rc<str>>,
}

impl Scope {
    pub fn get(&self, key: Key) -> Option<&Item> {
        self.items.get(&key)
    }

    pub fn names(&self, namespace: Namespace) -> impl Iterator<Item = Symbol> {
        self.items.keys().filter(move |key| key.0 == namespace).map(|key| key.1)
    }

    pub fn insert(&mut self, key: Key, item: Item) {
        self.items.insert(key, item);
    }

    pub fn bind(&mut self, name: Symbol, variable: Variable) {
        self.insert((Namespace::Value, name), Item::Value(Value::Variable(variable)));
    }

    pub fn open(&mut self, structure: &Structure, span: Span) {
        for &key in structure.items.keys() {
            self.insert(key, structure.hiding(key, self.get(key), span));
        }
        self.unknown_open = structure.unknown_include.clone().or(self.unknown_open.take());
    }
}

impl Structure {
    /// One of its items, where that is about to hide an `older` one of its name.
    fn hiding(&self, key: Key, older: Option<&Item>, span: Span) -> Item {
        let item = &self.items[&key];
        if self.may_be_hidden.contains(&key) && older.is_some_and(|older| !older.is_same(item)) {
            let what =
                "a name that has two definitions, of which an unknown signature may hide one";
            return Item::Unsupported(what.into(), span);
        }
        item.clone()
    }
}

/// A structure that is being read: what it can see, and what it has defined.
pub(super) struct OpenStructure {
    pub scope: Scope,
    pub defined: Structure,
}

impl OpenStructure {
    pub fn new(scope: &Scope) -> Self {
        OpenStructure { scope: scope.clone(), defined: Structure::default() }
    }

    pub fn define(&mut self, namespace: Namespace, name: Symbol, item: Item) {
        self.scope.insert((namespace, name), item.clone());
        self.defined.items.insert((namespace, name), item);
        self.defined.may_be_hidden.remove(&(namespace, name));
    }

    pub fn include(&mut self, module: &Module, span: Span) {
        match module {
            Module::Structure(included) => {
                for &key in included.items.keys() {
                    let item = included.hiding(key, self.defined.items.get(&key), span);
                    let is_new = self.defined.items.insert(key, item).is_none();
                    match is_new && included.may_be_hidden.contains(&key) {
                        true => self.defined.may_be_hidden.insert(key),
                        false => self.defined.may_be_hidden.remove(&key),
                    };
                }
                self.defined.is_stdlib |= included.is_stdlib;
                let unknown = included.unknown_include.clone();
                self.defined.unknown_include = unknown.or(self.defined.unknown_include.take());
            }
            Module::Unknown(why) => self.defined.unknown_include = Some(why.clone()),
            Module::Functor(_) | Module::FunctorType(_) | Module::Transparent => {}
        }
    }

    pub fn finish(self) -> Module {
        Module::Structure(Rc::new(self.defined))
    }
}

// Modules may hold each other to any depth, through aliases and the scopes of functors.
impl Drop for Structure {
    fn drop(&mut self) {
        with_stack(|| self.items.clear());
    }
}

impl Drop for ResultType {
    fn drop(&mut self) {
        with_stack(|| self.0 = Module::Unknown(Rc::default()));
    }
}

impl Drop for Functor {
    fn drop(&mut self) {
        with_stack(|| {
            drop((std::mem::take(&mut self.scope), std::mem::take(&mut self.signatures)))
        });
    }
}
