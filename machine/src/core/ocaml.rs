//! What OCaml adds to the core: its kinds of value, and the free operations on them.
//!
//! Only an OCaml program may hold these. Traces store them as they are declared.

use serde::{Deserialize, Serialize};

use super::{Form, FunctionId, Runtime, Shape};
use crate::source::Span;

/// What a shape stands for, beyond the tuples, lists, booleans and closures of both languages.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[allow(missing_docs, reason = "each variant's comment names its fields")]
#[non_exhaustive]
pub enum OcamlForm {
    /// The result of a thunk or a top-level definition that raised. Its field is the exception.
    Raised,
    /// A string of trace format 2. Its fields are its length and the list of its characters.
    String,
    /// A partial application. Its fields are a closure and the `Arguments` that it has so far.
    Partial,
    /// A label (`()` for none), a value, and the arguments after it. They end in `()`, or in
    /// `Undecided` if the result of the application must not be a function.
    Arguments,
    /// A closure and the list of its arguments, whose call ends an application.
    LastCall,
    /// The same, and the `Arguments` that wait for the call's result.
    EarlierCall,
    /// Stands where there is no value: for an application that only types could decide, and for a
    /// top-level definition that has not run.
    Undecided,
    /// Tells one run of a `let exception` from another, by its address. Its field is `()`.
    Identity,
    /// A character.
    Char(u8),
    /// Every constructor with this `name`, `arity` and `labels` (those of an inline record).
    /// `positions` has the number of each type that declares it, and its place in that type.
    Variant {
        name: String,
        arity: u32,
        labels: Vec<String>,
        positions: Vec<(u32, u32)>,
        is_ordered: bool,
    },
    /// Every record with these `labels`. It `is_ordered` unless they are also declared in another
    /// order; the same goes for a `Variant`.
    Record { labels: Vec<String>, is_ordered: bool },
    /// A polymorphic variant, whose `name` has no backquote.
    Tag { name: String, has_argument: bool },
    /// One declaration of an exception, at `span`. If it `is_local`, its values have an `Identity`
    /// after their `arity` fields.
    Exception { name: String, arity: u32, labels: Vec<String>, is_local: bool, span: Span },
    /// The label `~name`, or `?name` if it `is_optional`.
    Label { name: String, is_optional: bool },
    /// A closure of `function` that has a `Label`, or `()`, for each parameter.
    Labelled { function: FunctionId, labels: Vec<Shape> },
    /// What is raised on reaching the construct at `span`, which `what` names.
    Unsupported { what: String, span: Span },
    /// The elements of an array, if it has up to 32. They are its fields.
    Array,
    /// Those of a longer one: its length, and then up to 8 arrays. All but the last of these have
    /// the same length, which is 32 times the least power of 8 that will do.
    LongArray,
    /// A string. Its fields are its length and an array of integers, each of which holds eight
    /// bytes, the first of them lowest. The bytes after the last are 0.
    Text,
    /// What a cell of bytes holds, with the fields of a `Text`.
    Bytes,
    /// The string that `Bytes.unsafe_to_string` gives. Its field is the pointer to the bytes.
    SharedText,
    /// An `int32`. Its field is the number.
    Int32,
    /// An `int64`. Its field is the number.
    Int64,
    /// What building `head :: tail` gives if the tail is no list.
    OwnCons,
    /// A value that waits for one field, the position of that, and the context around it.
    Hole,
    /// Stands for a value inside itself, where it is printed.
    Cycle,
    /// A first-class module. Each of its `labels` is a dot and the path of a value.
    Module { labels: Vec<String> },
}

/// The shapes that every OCaml program has.
impl Shape {
    pub(crate) const RAISED: Shape = Shape(5);
    pub(crate) const STRING: Shape = Shape(6);
    pub(crate) const PARTIAL: Shape = Shape(7);
    pub(crate) const ARGUMENTS: Shape = Shape(8);
    pub(crate) const LAST_CALL: Shape = Shape(9);
    pub(crate) const EARLIER_CALL: Shape = Shape(10);
    pub(crate) const UNDECIDED: Shape = Shape(11);
    pub(crate) const IDENTITY: Shape = Shape(12);
    pub(crate) const LAZY_UNDEFINED: Shape = Shape(13);
    const FIRST_CHAR: u64 = 14;
    /// The two constructors of `option` come next. Their forms are those of any `Variant`.
    pub(crate) const NONE: Shape = Shape(Shape::FIRST_CHAR + 256);
    pub(crate) const SOME: Shape = Shape(Shape::FIRST_CHAR + 257);

    pub(crate) fn of_char(code: u8) -> Shape {
        Shape(Shape::FIRST_CHAR + u64::from(code))
    }

    /// The character that this shape of an OCaml program is, if it is one.
    pub(crate) fn as_char(self) -> Option<u8> {
        u8::try_from(self.0.checked_sub(Shape::FIRST_CHAR)?).ok()
    }
}

impl OcamlForm {
    /// The forms from [`Shape::RAISED`] to the last character.
    pub(crate) fn built_in() -> impl Iterator<Item = Form> {
        use OcamlForm::*;
        let (name, span) = ("Undefined".to_owned(), Span::default());
        let undefined = Exception { name, arity: 0, labels: Vec::new(), is_local: false, span };
        [Raised, String, Partial, Arguments, LastCall, EarlierCall, Undecided, Identity, undefined]
            .into_iter()
            .chain((0..=u8::MAX).map(Char))
            .map(Form::Ocaml)
    }

    /// The number of fields, for all but a closure. An array may have more.
    pub(super) fn arity(&self) -> usize {
        use OcamlForm::*;
        match self {
            Undecided | Char(_) | Label { .. } | Labelled { .. } | Unsupported { .. } => 0,
            Array | LongArray | Cycle => 0,
            Raised | Identity | SharedText | Int32 | Int64 => 1,
            String | Partial | LastCall | Text | Bytes | OwnCons => 2,
            Arguments | EarlierCall | Hole => 3,
            Variant { arity, .. } => *arity as usize,
            Record { labels, .. } | Module { labels } => labels.len(),
            Tag { has_argument, .. } => usize::from(*has_argument),
            Exception { arity, is_local, .. } => *arity as usize + usize::from(*is_local),
        }
    }

    /// The number of arguments in a constructor's declaration.
    pub(crate) fn declared_arity(&self) -> usize {
        match self {
            OcamlForm::Variant { arity, .. } | OcamlForm::Exception { arity, .. } => {
                *arity as usize
            }
            _ => 0,
        }
    }

    /// The name of a constructor, tag, exception or label.
    pub fn name(&self) -> Option<&str> {
        use OcamlForm::*;
        match self {
            Variant { name, .. } | Tag { name, .. } => Some(name),
            Exception { name, .. } | Label { name, .. } => Some(name),
            _ => None,
        }
    }

    /// The names of the fields of a record, be it inline or not.
    pub fn labels(&self) -> &[String] {
        use OcamlForm::*;
        match self {
            Variant { labels, .. } | Record { labels, .. } | Exception { labels, .. } => labels,
            Module { labels } => labels,
            _ => &[],
        }
    }
}

/// What an [`Expr::Catch`](super::Expr::Catch) stops.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Thrown {
    /// Any value but an [`OcamlForm::Unsupported`].
    Exception,
    Unsupported,
}

/// An operation that costs nothing. It is stuck (`bad-value`) on operands of the wrong kind.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Primitive {
    /// No operands: the top-level value with this number. Stuck if it is not defined yet.
    Global(u32),
    /// `v`: makes `v` the top-level value with this number, and gives `()`. The term's span is the
    /// value's name.
    Define(u32),
    /// No operands: sets all costs so far to 0, and gives `()`.
    EndDefinitions,
    /// No operands: a new string of these bytes.
    String(Vec<u8>),
    /// `r`: the field of `r` at the position that is listed for its shape.
    Field(Vec<(Shape, u32)>),
    /// `v, i`: field `i` of the node `v`, from 0.
    FieldAt,
    /// `v`: the number of its fields.
    Size,
    /// `c`: the code of a character.
    CharCode,
    /// `n`: the character with a code from 0 to 255.
    CharOfCode,
    /// `a, b`: whether they are the same integer, constant or cell, or one node at one address.
    Same,
    /// `t`: whether the thunk is forced, and did not raise.
    IsForced,
    /// No operands: the innermost thunk whose body is running.
    OwnThunk,
    /// `a, b, purpose`: one shallow step of structural comparison. See [`order`].
    Order,
    /// `v`: the number of parameters of a [`Form::Closure`]; 0 for a `Labelled` closure or a
    /// `Partial`; -1 for what is no function.
    Arity,
    /// `f, arguments`: matches `Arguments` to the parameters of a function.
    ///
    /// The arguments of a `Partial` come before the new ones. Each parameter in turn takes the first
    /// argument left with its label; a `?x` takes `?x:v` as `v` and `~x:v` as `Some v`, and if there is
    /// neither, takes `None` if an argument without a label is left. If all have one, this gives a
    /// `LastCall`, or an `EarlierCall` if arguments are left or they end in `Undecided`. Otherwise it
    /// gives a `Partial` with all the arguments, or `Undecided` if they end so.
    ///
    /// There is one exception, if `by_position` is set and the new arguments have no labels. Take the
    /// parameters that the earlier arguments leave open. If one of them is a `~x`, and the new
    /// arguments are at least as many as those that are not optional, then those take them in order,
    /// the optional ones take `None`, and this gives an `EarlierCall` that ends in `Undecided`.
    ///
    /// If `arguments` is just `Undecided`, this gives that for a function, and any other `f` itself.
    Supply { by_position: bool },
    /// What only a program that [may have state](super::Program::may_have_state) has.
    Runtime(Runtime),
}

impl Primitive {
    /// `None` if that depends on a shape.
    pub(crate) fn operands(&self) -> Option<usize> {
        use Primitive::*;
        Some(match self {
            Runtime(operation) => return operation.operands(),
            Global(_) | EndDefinitions | String(_) | OwnThunk => 0,
            Define(_) | Field(_) | Size | CharCode | CharOfCode | IsForced | Arity => 1,
            FieldAt | Same | Supply { .. } => 2,
            Order => 3,
        })
    }
}

/// The purposes and results of [`Primitive::Order`]. `std/ocaml/comparison.ml` has the same numbers.
///
/// The result is -1, 0 or 1 where the two values decide it without a look inside:
/// - For [`COMPARE`](order::COMPARE), values that are [`Primitive::Same`] are equal.
/// - Integers, characters and booleans have their usual order, and `[]` is before `::`.
/// - With state, a mutable value stands for what it holds, and a character beside an integer for its
///   code.
/// - A `Variant` or `Tag` without fields is before any with fields. Otherwise tags go by OCaml's hash
///   of their names, and variants by their positions in the types that declare both.
/// - For [`EQUALITY`](order::EQUALITY), different constructors, tags, exceptions and identities give
///   any result but 0. For the other purposes, different exceptions and identities are undecided.
pub(crate) mod order {
    /// For `=` and `<>`.
    pub const EQUALITY: i64 = 0;
    /// For `<`, `<=`, `>` and `>=`.
    pub const INEQUALITY: i64 = 1;
    /// For `compare`.
    pub const COMPARE: i64 = 2;

    /// Two nodes of one shape: compare their fields.
    pub const FIELDS: i64 = 2;
    /// Two strings: compare their characters.
    pub const STRINGS: i64 = 3;
    /// Two thunks: compare their results.
    pub const THUNKS: i64 = 4;
    /// Two functions.
    pub const FUNCTIONS: i64 = 5;
    /// Only types could tell: the declarations disagree or there is none; the nodes are not
    /// `is_ordered` and the purpose is not equality; two shapes have one name and are not both
    /// exceptions or both without and with fields; or the values are of different kinds.
    pub const UNDECIDED: i64 = 6;
    /// Two arrays: compare their lengths, and then their elements.
    pub const ARRAYS: i64 = 7;
}
