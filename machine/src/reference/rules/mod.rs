//! The rules. Each is one function, under the rule written out, and uses the rule's own letters.
//!
//! A rule gets its operands already checked, by [`select`](super::select). It derives a premise
//! with `evaluate` or `evaluate_thunk`, and reads and writes `heap`.

mod arithmetic;
mod assertions;
mod banker;
mod credit;
mod credit_inheritance;
mod debit;
mod ocaml;
mod pure;
mod thunks;

pub(super) use arithmetic::{binary, compare};
