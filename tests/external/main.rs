//! The tests that need OCaml or a browser. `.ci/run` installs both and runs them.

mod audit;
mod browser;
mod calibration;
mod ocaml;
mod page;
mod stepper;
#[path = "../support/mod.rs"]
#[allow(dead_code, reason = "the other test target uses the rest")]
mod support;
