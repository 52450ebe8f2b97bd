//! What the prover knows of one version. A state is plain data, which threads share.

mod compact;
mod cover;
mod graph;
mod pay;
mod trees;

pub(super) use compact::Compactor;
pub(super) use cover::CoverChecker;
pub(super) use graph::{Debt, Graph, Label, Link, Node, TableRange, Target};
pub(super) use pay::{Payer, PaymentOrder};
pub(super) use trees::Trees;

/// A version's size, all that it reaches, what its thunks owe, and what it has saved.
#[derive(Clone, Debug, Default)]
pub(super) struct State {
    pub size: i64,
    /// Always 0 unless the claim is `sequential`.
    pub savings: i64,
    /// The sum of all debits.
    pub owed: i64,
    pub graph: Graph,
}

impl State {
    /// Equal for any two states of which one covers the other.
    pub fn shape(&self) -> (i64, Link) {
        (self.size, self.graph.tree(self.graph.root))
    }
}

/// Makes a table hold `length` copies of a value.
fn refill<T: Clone>(table: &mut Vec<T>, length: usize, value: T) {
    table.clear();
    table.resize(length, value);
}
