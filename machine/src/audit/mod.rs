//! Measures an OCaml library's operations, and judges the bounds in its comments. It needs no claim.
//! `docs/audit.md` says how.
//!
//! | Stage | Job |
//! | --- | --- |
//! | `signature`, `documented` | Read the types of the values, and the bounds in their comments. |
//! | `interface` | Chooses the modules and functions that can be audited. |
//! | `wrappers`, `claim_text` | Compile each function in the form that a claim needs. |
//! | `probe`, `mutation`, `keys`, `sizes` | Try the functions on small versions, to learn what they take and add. |
//! | `run`, `solve` | Measure them with the engine of `check`, and find the least bounds. |
//! | `results`, `draft` | Turn those into a [`Report`], and into claims. |
//!
//! ```
//! use amort_machine::audit::{self, Verdict};
//! use amort_machine::claims::Options;
//! use amort_machine::source::{Files, Loaded};
//!
//! struct Pile;
//! impl Files for Pile {
//!     fn read(&mut self, path: &str) -> Result<Loaded, String> {
//!         let text = match path {
//!             "pile.ml" => "type 'a t = 'a list
//!                           let empty = [] and push = List.cons and size = List.length",
//!             "pile.mli" => "type 'a t
//!                            val empty : 'a t
//!                            val push : 'a -> 'a t -> 'a t  (** O(1). *)
//!                            val size : 'a t -> int         (** O(1). *)",
//!             _ => return Err("no such file".into()),
//!         };
//!         Ok(Loaded { identity: path.into(), bytes: text.into() })
//!     }
//! }
//!
//! let library = audit::read("Pile", &mut Pile)?;
//! let report = library.modules[0].audit(&mut Pile, &Options::default(), &|_| {})?;
//! let verdicts: Vec<_> = report.operations.iter().map(|it| it.verdict).collect();
//! assert_eq!(verdicts, [Verdict::Holds, Verdict::Fails]);
//! # Ok::<(), amort_machine::source::SourceError>(())
//! ```

mod arguments;
mod claim_text;
mod documented;
mod draft;
mod exceptions;
mod interface;
mod keys;
mod mutation;
mod probe;
mod report;
mod results;
mod run;
mod signature;
mod sizes;
mod solve;
mod wrappers;

pub use draft::draft;
pub use interface::Interface;
pub use report::{Bound, Column, Documented, Finding, Growth, Operation, Report, Skipped, Verdict};

use crate::source::{Files, SourceError, Sources};

/// The modules that the signatures of a file declare.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Library {
    /// The modules that can be audited: the file's own, and those inside it.
    pub modules: Vec<Interface>,
    /// What was ignored at the top of the file, a sentence each.
    pub notes: Vec<String>,
}

/// Reads the signatures of the file that defines a module, such as `Deque` for `deque.ml`.
pub fn read(module: &str, files: &mut dyn Files) -> Result<Library, SourceError> {
    let mut sources = Sources::default();
    let whole = signature::read(module, files, &mut sources);
    let whole = whole.map_err(|diagnostic| SourceError { sources, diagnostic })?;
    let mut modules = Vec::new();
    interface::find(&mut Vec::new(), module, &whole, &mut modules);
    Ok(Library { modules, notes: whole.signature().map_or(Vec::new(), |it| it.notes.clone()) })
}
