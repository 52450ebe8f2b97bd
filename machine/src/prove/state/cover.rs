//! Decides whether one state covers another, so that a proof from the first serves for both.
//!
//! The two must be the same value once all is paid. Beyond that, each debt of the covered state
//! must be matched by a debt of the covering state that is at least as great, wherever it is
//! reached: through fields or as a need. A debt of the covering state matches at most one. Then
//! paying the covering state pays the covered one, and whatever may be forced in the first may be
//! forced in the second.

use super::{Graph, Link, State, refill};

/// The buffers that comparing reuses.
#[derive(Default)]
pub(in crate::prove) struct CoverChecker {
    /// For each node and debt of the covering state, the one of the covered state that it matches.
    nodes: Vec<Option<u32>>,
    debts: Vec<Option<u32>>,
    /// For each debt of the covered state, the last debt that was seen to need a match of it.
    needed_by: Vec<usize>,
    pending: Vec<(usize, usize)>,
    /// The comparisons made and the nodes visited.
    pub work: u64,
}

impl CoverChecker {
    pub fn covers(&mut self, covering: &State, covered: &State) -> bool {
        self.work += 1;
        let (a, b) = (&covering.graph, &covered.graph);
        let is_possible = covering.size == covered.size
            && covering.savings <= covered.savings
            && covering.owed >= covered.owed
            && a.debts.len() >= b.debts.len();
        if !is_possible {
            return false;
        }
        refill(&mut self.nodes, a.nodes.len(), None);
        refill(&mut self.debts, a.debts.len(), None);
        self.pending.clear();
        self.match_nodes(a, b) && self.match_needs(a, b)
    }

    fn match_nodes(&mut self, a: &Graph, b: &Graph) -> bool {
        if !self.pair(a, a.root, b.root) {
            return false;
        }
        while let Some((in_a, in_b)) = self.pending.pop() {
            self.work += 1;
            let (node_a, node_b) = (&a.nodes[in_a], &b.nodes[in_b]);
            let is_owed = match (node_a.debt, node_b.debt) {
                (_, None) => true,
                (None, Some(_)) => false,
                (Some(debt_a), Some(debt_b)) => {
                    *self.debts[debt_a as usize].get_or_insert(debt_b) == debt_b
                        && a.debts[debt_a as usize].debit >= b.debts[debt_b as usize].debit
                }
            };
            let mut fields = a.fields(in_a).iter().zip(b.fields(in_b));
            if !(is_owed
                && node_a.label == node_b.label
                && fields.all(|(&x, &y)| self.pair(a, x, y)))
            {
                return false;
            }
        }
        true
    }

    #[inline]
    fn pair(&mut self, a: &Graph, link_a: Link, link_b: Link) -> bool {
        match (link_a.as_node(), link_b.as_node()) {
            (_, None) => a.tree(link_a) == link_b,
            (None, Some(_)) => false,
            (Some(in_a), Some(in_b)) => match self.nodes[in_a].replace(in_b as u32) {
                Some(earlier) => earlier as usize == in_b,
                None => {
                    self.pending.push((in_a, in_b));
                    true
                }
            },
        }
    }

    /// Goes from the last debt to the first, so that each is visited after all that need it. A need
    /// that has no match yet takes the first unmatched one that is great enough.
    fn match_needs(&mut self, a: &Graph, b: &Graph) -> bool {
        refill(&mut self.needed_by, b.debts.len(), usize::MAX);
        for debt_a in (0..a.debts.len()).rev() {
            let Some(debt_b) = self.debts[debt_a] else { continue };
            for matched in a.needs(debt_a).iter().filter_map(|&need| self.debts[need as usize]) {
                self.needed_by[matched as usize] = debt_a;
            }
            let mut candidates = a.needs(debt_a).iter().map(|&need| need as usize);
            for &need in b.needs(debt_b as usize) {
                if self.needed_by[need as usize] == debt_a {
                    continue;
                }
                let debit = b.debts[need as usize].debit;
                let fits = |&it: &usize| self.debts[it].is_none() && a.debts[it].debit >= debit;
                let Some(free) = candidates.find(fits) else { return false };
                self.debts[free] = Some(need);
            }
        }
        true
    }
}
