//! Cuts the graph of a finished operation down to the state of its new version.
//!
//! It drops what the version does not reach, and replaces each debit-free part by its tree. If a
//! thunk is reached only as a need of one other thunk, it is only ever paid as part of paying that
//! one, so their debits are merged.

use super::{Debt, Graph, Link, Node, State, TableRange, refill};

/// The most that a state may owe. Only debits that grow without end come near it.
const MAX_OWED: i64 = 1 << 60;

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    Unseen,
    Entered,
    DebitFree,
    /// Its place among the nodes that are kept.
    Kept(u32),
}

/// What becomes of a debt.
#[derive(Clone, Copy, PartialEq)]
enum DebtStatus {
    Paid,
    Unreached,
    Kept,
    /// It is added to this debt, which is kept.
    Merged(u32),
}

/// The buffers that compacting reuses.
#[derive(Default)]
pub(in crate::prove) struct Compactor {
    visits: Vec<Visit>,
    /// A node, and how many of its fields have been visited.
    stack: Vec<(usize, usize)>,
    kept: Vec<usize>,
    statuses: Vec<DebtStatus>,
    /// For each debt that is kept: its debit with those merged into it, and its new position.
    debits: Vec<i64>,
    places: Vec<u32>,
    /// Each kept debt with each kept debt that it needs.
    needs: Vec<(u32, u32)>,
}

impl Compactor {
    /// Sets a state's graph and what it owes. Gives `None` if that is too much to count.
    pub fn compact(&mut self, graph: &Graph, state: &mut State) -> Option<()> {
        self.find_paid_debts(graph);
        self.find_kept_nodes(graph);
        state.owed = self.merge_debts(graph)?;
        state.graph.clear();
        self.write_debts(graph, &mut state.graph);
        self.write_nodes(graph, &mut state.graph);
        Some(())
    }

    fn find_paid_debts(&mut self, graph: &Graph) {
        self.statuses.clear();
        for (index, debt) in graph.debts.iter().enumerate() {
            let is_paid = debt.debit == 0
                && graph
                    .needs(index)
                    .iter()
                    .all(|&need| self.statuses[need as usize] == DebtStatus::Paid);
            self.statuses.push(if is_paid { DebtStatus::Paid } else { DebtStatus::Unreached });
        }
    }

    /// Keeps each node that reaches a debt or a cycle, after its fields where it can.
    fn find_kept_nodes(&mut self, graph: &Graph) {
        refill(&mut self.visits, graph.nodes.len(), Visit::Unseen);
        self.kept.clear();
        self.enter(graph.root);
        while let Some((node, visited)) = self.stack.last_mut() {
            let (node, fields) = (*node, graph.fields(*node));
            if let Some(&field) = fields.get(*visited) {
                *visited += 1;
                self.enter(field);
                continue;
            }
            self.stack.pop();
            let debt = self.unpaid(&graph.nodes[node]);
            debt.into_iter().for_each(|debt| self.statuses[debt] = DebtStatus::Kept);
            let mut below = fields.iter().filter_map(|field| field.as_node());
            self.visits[node] =
                if debt.is_none() && below.all(|it| self.visits[it] == Visit::DebitFree) {
                    Visit::DebitFree
                } else {
                    self.kept.push(node);
                    Visit::Kept(self.kept.len() as u32 - 1)
                };
        }
    }

    #[inline]
    fn enter(&mut self, link: Link) {
        if let Some(node) = link.as_node().filter(|&node| self.visits[node] == Visit::Unseen) {
            self.visits[node] = Visit::Entered;
            self.stack.push((node, 0));
        }
    }

    fn unpaid(&self, node: &Node) -> Option<usize> {
        node.debt.map(|debt| debt as usize).filter(|&debt| self.statuses[debt] != DebtStatus::Paid)
    }

    /// Goes from the last debt to the first, so that each is visited after all that need it. Gives
    /// the sum of the debits that are reached.
    fn merge_debts(&mut self, graph: &Graph) -> Option<i64> {
        refill(&mut self.debits, graph.debts.len(), 0);
        self.needs.clear();
        let mut owed = 0i64;
        for (index, debt) in graph.debts.iter().enumerate().rev() {
            let owner = match self.statuses[index] {
                DebtStatus::Paid | DebtStatus::Unreached => continue,
                DebtStatus::Kept => index as u32,
                DebtStatus::Merged(owner) => owner,
            };
            owed = owed.checked_add(debt.debit).filter(|&owed| owed <= MAX_OWED)?;
            self.debits[owner as usize] += debt.debit;
            for &need in graph.needs(index) {
                let status = &mut self.statuses[need as usize];
                *status = match *status {
                    DebtStatus::Unreached => DebtStatus::Merged(owner),
                    DebtStatus::Merged(other) if other != owner => DebtStatus::Kept,
                    same => same,
                };
                self.needs.push((owner, need));
            }
        }
        self.needs.retain(|&(_, need)| self.statuses[need as usize] == DebtStatus::Kept);
        self.needs.sort_unstable();
        self.needs.dedup();
        Some(owed)
    }

    fn write_debts(&mut self, graph: &Graph, out: &mut Graph) {
        refill(&mut self.places, graph.debts.len(), 0);
        let mut needs = self.needs.iter().peekable();
        for index in
            (0..graph.debts.len()).filter(|&index| self.statuses[index] == DebtStatus::Kept)
        {
            self.places[index] = out.debts.len() as u32;
            let own = std::iter::from_fn(|| needs.next_if(|it| it.0 as usize == index));
            let needs =
                TableRange::append(&mut out.needs, own.map(|it| self.places[it.1 as usize]));
            out.debts.push(Debt { debit: self.debits[index], needs, ..graph.debts[index] });
        }
    }

    fn write_nodes(&self, graph: &Graph, out: &mut Graph) {
        let moved = |link: Link| match link.as_node().map(|node| self.visits[node]) {
            Some(Visit::Kept(place)) => Link::node(place as usize),
            _ => graph.tree(link),
        };
        for &index in &self.kept {
            let node = &graph.nodes[index];
            let fields =
                TableRange::append(&mut out.links, graph.fields(index).iter().map(|&it| moved(it)));
            let debt = self.unpaid(node).map(|debt| self.places[debt]);
            out.nodes.push(Node { fields, debt, ..*node });
        }
        out.root = moved(graph.root);
    }
}
