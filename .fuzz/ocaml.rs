//! Sources in OCaml.

#![no_main]

mod program;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| program::check("fuzz.ml", bytes));
