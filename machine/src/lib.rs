//! The amort language, its CEK machine and the six cost models of Lorenzen's "Persistent Amortised
//! Analysis, Operationally". Nothing here touches a file, a terminal or a clock.

pub mod agreement;
pub mod cause;
pub mod cek;
pub mod claims;
pub mod core;
pub mod laws;
pub mod lower;
pub mod reference;
pub mod source;
pub mod value;

#[cfg(test)]
mod generate;
mod limits;
mod model;
mod ocaml;
mod outcome;
mod persistent;
mod syntax;

pub use limits::{Limit, Limits};
pub use model::{Cost, Model, UnknownModel};
pub use outcome::{Outcome, Reason};
