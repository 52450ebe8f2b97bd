//! The data structures in `examples/`: their results, their claims and their table.

mod asymptotic;
mod catalogue;
mod claims;
mod collections;
mod contents;
mod library;
mod sequences;
mod table;
mod usage;
