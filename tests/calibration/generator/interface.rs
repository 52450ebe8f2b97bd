//! A module's operations and bounds, written as an `.mli` and as a claim.

use super::choices::Choices;

/// The name of the one claim of every case.
pub const CLAIM: &str = "documented";

#[derive(Clone, Copy)]
pub enum Growth {
    Constant,
    Log,
    LogSquared,
    Linear,
    LinearLog,
}

impl Growth {
    fn in_comment(self) -> &'static str {
        match self {
            Growth::Constant => "O(1)",
            Growth::Log => "O(log n)",
            Growth::LogSquared => "O(log^2 n)",
            Growth::Linear => "O(n)",
            Growth::LinearLog => "O(n log n)",
        }
    }

    fn in_claim(self, size: &str) -> String {
        match self {
            Growth::Constant => "O(1)".to_owned(),
            Growth::Log => format!("O(log2({size}))"),
            Growth::LogSquared => format!("O(log2({size}) * log2({size}))"),
            Growth::Linear => format!("O({size})"),
            Growth::LinearLog => format!("O(({size}) * log2({size}))"),
        }
    }
}

#[derive(Clone, Copy)]
pub enum Bound {
    Amortised(Growth),
    Worst(Growth),
    /// It is as true amortised as in the worst case, so the seed chooses.
    Either(Growth),
}

/// What an operation takes and gives.
#[derive(Clone, Copy)]
pub enum Role {
    Insert,
    /// Removes one item, and raises on an empty version.
    Remove,
    /// Keeps the size, and may raise.
    Move,
    Join,
    /// The module of an `AddKey` or a `RemoveKey` has `mem`, from which a claim tells the size.
    AddKey,
    RemoveKey,
    Member,
    /// Gives an item, and raises on an empty version.
    Peek,
    Get,
    Set,
    Count,
    Test,
    ToList,
}

impl Role {
    fn ocaml_type(self, item: &str, version: &str) -> String {
        match self {
            Role::Insert | Role::AddKey | Role::RemoveKey => {
                format!("{item} -> {version} -> {version}")
            }
            Role::Remove | Role::Move => format!("{version} -> {version}"),
            Role::Join => format!("{version} -> {version} -> {version}"),
            Role::Member => format!("{item} -> {version} -> bool"),
            Role::Peek => format!("{version} -> {item}"),
            Role::Get => format!("{version} -> int -> {item}"),
            Role::Set => format!("{version} -> int -> {item} -> {version}"),
            Role::Count => format!("{version} -> int"),
            Role::Test => format!("{version} -> bool"),
            Role::ToList => format!("{version} -> {item} list"),
        }
    }

    /// Its keyword, its parameters, and its clauses other than bounds.
    fn in_claim(self) -> (&'static str, &'static str, &'static str) {
        match self {
            Role::Insert => ("op", "x: int, q", " becomes #q + 1"),
            Role::Remove => ("op", "q", " becomes #q - 1 requires #q > 0"),
            Role::Move => ("op", "q", " partial"),
            Role::Join => ("op", "p, q", " becomes #p + #q"),
            Role::AddKey => ("op", "x: int, q", " becomes if mem(x, q) { #q } else { #q + 1 }"),
            Role::RemoveKey => ("op", "x: int, q", " becomes if mem(x, q) { #q - 1 } else { #q }"),
            Role::Member => ("query", "x: int, q", ""),
            Role::Peek => ("query", "q", " requires #q > 0"),
            Role::Get => ("query", "q, i: 0..#q", ""),
            Role::Set => ("op", "q, i: 0..#q, x: int", ""),
            Role::Count | Role::Test | Role::ToList => ("query", "q", ""),
        }
    }
}

/// A function's name, its role and its documented bound.
#[derive(Clone, Copy)]
pub struct Operation(pub &'static str, pub Role, pub Bound);

#[derive(Clone, Copy)]
pub enum Items {
    Polymorphic,
    Integers,
}

/// The `.mli` and the file of claims, with the operations in a random order.
pub fn write(items: Items, operations: &[Operation], choices: &mut Choices) -> (String, String) {
    let (item, version) = match items {
        Items::Polymorphic => ("'a", "'a t"),
        Items::Integers => ("int", "t"),
    };
    let mut operations = operations.to_vec();
    choices.shuffle(&mut operations);
    let mut signature = format!("type {version}\n\nval empty : {version}\n");
    let mut clauses = String::new();
    for Operation(name, role, bound) in operations {
        let (growth, is_worst) = match bound {
            Bound::Amortised(growth) => (growth, false),
            Bound::Worst(growth) => (growth, true),
            Bound::Either(growth) => (growth, choices.one_of(&[false, true])),
        };
        let phrasings: &[_] =
            if is_worst { &["@ worst case", "Worst-case @"] } else { &["@ amortised", "@"] };
        let comment = choices.one_of(phrasings).replace('@', growth.in_comment());
        let ocaml_type = role.ocaml_type(item, version);
        signature += &format!("\nval {name} : {ocaml_type}\n(** {comment}. *)\n");

        let (keyword, parameters, others) = role.in_claim();
        let bound = growth.in_claim(if matches!(role, Role::Join) { "#p + #q" } else { "#q" });
        let worst = if is_worst { format!(" worst {bound}") } else { String::new() };
        clauses += &format!("    {keyword} {name}({parameters}) costs {bound}{worst}{others};\n");
    }
    let claim = format!("  claim {CLAIM} {{\n    start empty;\n{clauses}  }}\n");
    (signature, format!("open Known\n\n[@@@amort {{|\n{claim}|}}]\n"))
}
