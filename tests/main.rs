//! The `amort` binary, end to end.

mod audit;
mod calibration;
mod causes;
mod claims;
mod conformance;
mod diff;
mod export;
mod laws;
mod layers;
mod library;
mod manual;
mod ocaml;
mod pages;
mod prove;
mod runs;
mod structures;
mod support;
mod traces;
mod view;
