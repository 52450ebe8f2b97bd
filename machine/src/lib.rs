//! Runs programs under the six cost models of Lorenzen's "Persistent Amortised Analysis,
//! Operationally", and tests claims about their costs. Nothing here touches a file, a terminal or a
//! clock. To check a file's claims from a test, the `amort` package needs one line.
//!
//! ```
//! use amort_machine::cek::{Code, Machine};
//! use amort_machine::{Limits, Model, Outcome, lower};
//!
//! let module = lower::compile_text("fn one() { 1 } main { let t = lazy one(); force(t) + force(t) }")?;
//! let main = module.main.expect("the source has a main").function;
//! let mut machine = Machine::start(&Code::load(module.program)?, Model::Real, main);
//! let halt = machine.run(&Limits::default());
//! assert!(matches!(machine.outcome(&halt), Outcome::Done { value, cost: 1, .. } if value == "2"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | To | Start at |
//! | --- | --- |
//! | Compile amort or OCaml | [`lower::compile`] |
//! | Run, step, inspect or fork a program | [`cek::Machine`] |
//! | Search for a usage that refutes a claim | [`claims::check`] |
//! | Test the paper's theorems on a run | [`laws::check`] |
//! | Evaluate by the paper's rules | [`reference::run`] |

#![cfg_attr(not(test), warn(unused_crate_dependencies))]

pub mod agreement;
pub mod audit;
pub mod cause;
pub mod cek;
pub mod claims;
pub mod core;
pub mod laws;
pub mod lower;
mod measure;
#[doc(hidden)]
pub mod parallel;
pub mod prove;
pub mod reference;
pub mod source;
pub mod value;

#[cfg(test)]
mod generate;
mod limits;
mod model;
mod ocaml;
mod omissions;
mod outcome;
mod persistent;
mod random;
mod syntax;

pub use limits::{Limit, Limits};
pub use model::{Cost, Model, UnknownModel};
pub use outcome::{Outcome, Reason};
