//! The kinds that only the held-out seeds give. Choose no tolerance with these in view.

mod structures;
mod works;

pub use structures::ALL as STRUCTURES;
pub use works::{FALSE as FALSE_WORKS, TRUE as TRUE_WORKS};
