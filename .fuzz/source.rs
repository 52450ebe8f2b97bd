//! Sources in amort's own language.

#![no_main]

mod program;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| program::check("fuzz.amort", bytes));
