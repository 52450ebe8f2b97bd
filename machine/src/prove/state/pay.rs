//! Pays debits: all those of the thunks that an operation forces, and then as many others as it
//! can.

use std::collections::VecDeque;

use super::{Graph, Label, refill};
use crate::Cost;

/// Which thunks get what is left of an operation's allowance. Any order is sound, and no one order
/// proves all that the others do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::prove) enum PaymentOrder {
    /// By the number of fields that lead from the version to the thunk.
    Nearest,
    /// By the number of thunks that must be forced to get to it.
    FewestForces,
    /// All that the first field reaches, then all that the second does.
    LeftFirst,
    /// The same from the last field.
    RightFirst,
    /// By the order in which the bodies ran.
    Oldest,
}

impl PaymentOrder {
    /// In the order in which they are tried.
    pub const ALL: [PaymentOrder; 5] = [
        PaymentOrder::Nearest,
        PaymentOrder::FewestForces,
        PaymentOrder::LeftFirst,
        PaymentOrder::RightFirst,
        PaymentOrder::Oldest,
    ];

    pub fn describe(self) -> &'static str {
        match self {
            PaymentOrder::Nearest => "the nearest first",
            PaymentOrder::FewestForces => "those behind the fewest other thunks first",
            PaymentOrder::LeftFirst => "from the left",
            PaymentOrder::RightFirst => "from the right",
            PaymentOrder::Oldest => "the oldest first",
        }
    }
}

/// One operation's payments, and the buffers that paying reuses.
#[derive(Default)]
pub(in crate::prove) struct Payer {
    /// Each debt that was paid something, and how much.
    pub payments: Vec<(usize, i64)>,
    /// The debts whose payment has begun. One that is not finished has used up the funds.
    is_begun: Vec<bool>,
    /// A debt, and how many of its needs have been visited.
    stack: Vec<(usize, usize)>,
    is_seen: Vec<bool>,
    waiting: VecDeque<usize>,
    reached: Vec<u32>,
}

impl Payer {
    /// Begins an operation. Pays these debts and their needs in full, and gives what that takes.
    pub fn pay_in_full(&mut self, graph: &mut Graph, debts: &[u32]) -> Cost {
        self.payments.clear();
        refill(&mut self.is_begun, graph.debts.len(), false);
        let mut funds = Cost::MAX;
        debts.iter().for_each(|&debt| self.pay(graph, debt as usize, &mut funds));
        Cost::MAX - funds
    }

    /// Spends `funds` on the thunks that the root reaches, and gives what is left.
    pub fn pay_ahead(&mut self, graph: &mut Graph, order: PaymentOrder, mut funds: Cost) -> Cost {
        self.is_begun.resize(graph.debts.len(), false);
        refill(&mut self.is_seen, graph.nodes.len(), false);
        self.reached.clear();
        self.waiting.clear();
        self.waiting.extend(graph.root.as_node());
        while funds > 0
            && let Some(node) = self.waiting.pop_front()
        {
            if std::mem::replace(&mut self.is_seen[node], true) {
                continue;
            }
            match graph.nodes[node].debt {
                Some(debt) if order == PaymentOrder::Oldest => self.reached.push(debt),
                Some(debt) => self.pay(graph, debt as usize, &mut funds),
                None => {}
            }
            let fields = graph.fields(node).iter().filter_map(|field| field.as_node());
            let is_thunk = graph.nodes[node].label == Label::THUNK;
            match order {
                PaymentOrder::Nearest | PaymentOrder::Oldest => self.waiting.extend(fields),
                PaymentOrder::FewestForces if is_thunk => self.waiting.extend(fields),
                PaymentOrder::FewestForces | PaymentOrder::LeftFirst => {
                    fields.rev().for_each(|field| self.waiting.push_front(field));
                }
                PaymentOrder::RightFirst => fields.for_each(|field| self.waiting.push_front(field)),
            }
        }
        self.reached.sort_unstable();
        for position in 0..self.reached.len() {
            self.pay(graph, self.reached[position] as usize, &mut funds);
        }
        funds
    }

    /// Pays a debt's needs and then the debt, as far as the funds go.
    fn pay(&mut self, graph: &mut Graph, debt: usize, funds: &mut Cost) {
        self.stack.clear();
        self.begin(debt);
        while *funds > 0
            && let Some((debt, visited)) = self.stack.last_mut()
        {
            if let Some(&need) = graph.needs(*debt).get(*visited) {
                *visited += 1;
                self.begin(need as usize);
                continue;
            }
            let debit = &mut graph.debts[*debt].debit;
            let amount = Cost::from(*debit).min(*funds);
            *funds -= amount;
            *debit -= amount as i64;
            self.payments.extend((amount > 0).then_some((*debt, amount as i64)));
            self.stack.pop();
        }
    }

    fn begin(&mut self, debt: usize) {
        if !std::mem::replace(&mut self.is_begun[debt], true) {
            self.stack.push((debt, 0));
        }
    }
}
