//! `run`, `fork`, `show` and `examples`.

mod extremes;
mod files;
mod forced;
mod forks;
mod messages;
mod mistakes;
mod origins;
