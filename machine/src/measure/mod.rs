//! The engine under `check`, `growth` and `audit`. `docs/measuring.md` says how it works.
//!
//! | Part | Job |
//! | --- | --- |
//! | [`runner::Setup`] | The subject: a claim's operations, with their parameters and sizes. An audit writes its own claim. |
//! | [`plan`] | A usage that can be run at any scale. |
//! | [`runner`] | Runs operations on a heap that can go back, and judges exact bounds. |
//! | [`search`] | Looks for a usage that breaks an exact bound, or is stuck. |
//! | [`curves`] | Measures plans at every doubling, and compares the growths of costs and bounds. |
//! | [`shrink`], [`confirm`] | Make a usage that was found short and regular, and run it from scratch. |

pub mod candidate;
pub mod confirm;
pub mod curves;
pub mod facts;
pub mod parallel;
pub mod plan;
pub mod runner;
pub mod scan;
pub mod search;
pub mod shrink;
pub mod unreached;
