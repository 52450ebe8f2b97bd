//! The source languages, and what the core must know of each.

/// The language of a program's sources, of its expressions and of its printed values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// amort's own.
    Amort,
    /// OCaml.
    Ocaml,
}

impl Language {
    /// Whether its terms may raise and catch, and a thunk that forces itself raises.
    pub(crate) fn has_exceptions(self) -> bool {
        match self {
            Language::Amort => false,
            Language::Ocaml => true,
        }
    }

    /// Whether a program can tell equal values at two addresses apart.
    pub(crate) fn has_identity(self) -> bool {
        match self {
            Language::Amort => false,
            Language::Ocaml => true,
        }
    }

    /// Whether it has top-level values in modules, which are defined before `main` runs.
    pub(crate) fn has_definitions(self) -> bool {
        match self {
            Language::Amort => false,
            Language::Ocaml => true,
        }
    }

    /// Whether some of its operations run as built-in functions that no user wrote or can call.
    pub(crate) fn has_internal_functions(self) -> bool {
        match self {
            Language::Amort => false,
            Language::Ocaml => true,
        }
    }

    /// Whether its own compiler refuses what uses a value of the wrong kind. Such a use is then a
    /// fault of the input, and no finding about the program.
    pub(crate) fn is_typed(self) -> bool {
        match self {
            Language::Amort => false,
            Language::Ocaml => true,
        }
    }
}
