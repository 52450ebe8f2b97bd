//! Types with their abbreviations expanded, as far as an audit tells them apart.

use std::rc::Rc;

/// A type with more parts than this is not looked into.
const MAX_PARTS: usize = 500;

#[derive(Clone, Debug, PartialEq)]
pub(in crate::audit) enum Type {
    Variable(Rc<str>),
    /// A type that a signature declares without saying what it is.
    Abstract(TypeId, Vec<Type>),
    /// A type of a functor's parameter.
    Item,
    Int,
    Bool,
    Unit,
    Option(Box<Type>),
    Tuple(Vec<Type>),
    Function(Label, Box<[Type; 2]>),
    /// Any other, with its last name if it has one.
    Other(Rc<str>),
}

/// Tells a declaration of an abstract type from all others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::audit) struct TypeId(pub(super) usize);

#[derive(Clone, Debug, PartialEq)]
pub(in crate::audit) enum Label {
    Positional,
    Required(Rc<str>),
    Optional,
}

/// What the name of a type stands for.
#[derive(Clone, Debug)]
pub(in crate::audit) struct Definition {
    pub parameters: Vec<Rc<str>>,
    pub body: Type,
    /// Set if this is the declaration of an abstract type.
    pub declares: Option<TypeId>,
}

impl Definition {
    pub fn of(body: Type) -> Definition {
        Definition { parameters: Vec::new(), body, declares: None }
    }

    pub fn apply(&self, arguments: &[Type]) -> Type {
        let applied = self.body.rewrite(&|part| match &part {
            Type::Variable(name) => {
                let position = self.parameters.iter().position(|it| it == name);
                position.and_then(|at| arguments.get(at)).cloned().unwrap_or(part)
            }
            _ => part,
        });
        applied.bounded()
    }
}

impl Type {
    pub fn unknown() -> Type {
        Type::Other("".into())
    }

    /// The type with a definition in place of an abstract type.
    pub fn replace(&self, id: TypeId, definition: &Definition) -> Type {
        let replaced = self.rewrite(&|part| match part {
            Type::Abstract(it, arguments) if it == id => definition.apply(&arguments),
            other => other,
        });
        replaced.bounded()
    }

    /// A function's parameters and its result. Any other type is a result alone.
    pub fn uncurried(&self) -> (Vec<(&Label, &Type)>, &Type) {
        let (mut parameters, mut result) = (Vec::new(), self);
        while let Type::Function(label, sides) = result {
            parameters.push((label, &sides[0]));
            result = &sides[1];
        }
        (parameters, result)
    }

    /// Whether an integer will do for it.
    pub fn accepts_int(&self) -> bool {
        matches!(self, Type::Variable(_) | Type::Item | Type::Int)
    }

    fn parts(&self) -> &[Type] {
        match self {
            Type::Abstract(_, parts) | Type::Tuple(parts) => parts,
            Type::Option(part) => std::slice::from_ref(part),
            Type::Function(_, sides) => &sides[..],
            _ => &[],
        }
    }

    /// Changes each part, from the leaves up.
    fn rewrite(&self, change: &dyn Fn(Type) -> Type) -> Type {
        let all = |parts: &[Type]| parts.iter().map(|part| part.rewrite(change)).collect();
        change(match self {
            Type::Abstract(id, parts) => Type::Abstract(*id, all(parts)),
            Type::Tuple(parts) => Type::Tuple(all(parts)),
            Type::Option(part) => Type::Option(Box::new(part.rewrite(change))),
            Type::Function(label, sides) => Type::Function(
                label.clone(),
                Box::new(sides.each_ref().map(|it| it.rewrite(change))),
            ),
            leaf => leaf.clone(),
        })
    }

    /// Gives up on too large a type. Abbreviations can double a type's size at each line.
    fn bounded(self) -> Type {
        if self.size() > MAX_PARTS { Type::unknown() } else { self }
    }

    fn size(&self) -> usize {
        1 + self.parts().iter().map(Type::size).sum::<usize>()
    }
}
