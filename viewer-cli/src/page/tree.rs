//! A usage as a tree of versions: a trunk from the first version to where the expensive operation
//! branches off, and the branches on the way, with those that are alike drawn as one.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use amort_machine::Cost;

use super::html::{element, text};
use crate::finding::Finding;
use crate::render::{counted, grouped};

/// The most branching versions that are drawn besides the first and the last, the most kinds of
/// branch at one version, and the most phrases that describe a list of operations.
const MOST_FORKS: usize = 3;
const MOST_KINDS: usize = 3;
const MOST_PHRASES: usize = 4;
/// The number of branches that are drawn of those that are alike.
const DRAWN_ALIKE: Cost = 2;

/// Operations are known by their numbers, which are those of the versions that they make.
struct Tree<'a> {
    finding: &'a Finding<'a>,
    /// The parent of an operation is the newest version that it takes.
    parents: Vec<usize>,
}

/// Branches from one version that have the same operations and cost.
struct Alike {
    count: Cost,
    is_expensive: bool,
}

pub fn html(finding: &Finding) -> String {
    let operations = finding.cause.operations.iter();
    let parents =
        [0].into_iter().chain(operations.map(|it| it.versions().max().unwrap_or(0))).collect();
    element("ul", "tree", &Tree { finding, parents }.rows())
}

impl Tree<'_> {
    fn rows(&self) -> String {
        let trunk = self.trunk();
        let branches = self.branches(&trunk);
        let end = trunk[trunk.len() - 1];
        let mut forks: Vec<_> = branches.keys().copied().filter(|&it| it != end).collect();
        forks.sort_by_cached_key(|fork| {
            Reverse(branches[fork].iter().map(|it| self.cost(it)).sum::<Cost>())
        });
        forks.truncate(MOST_FORKS);
        forks.extend([0, end]);
        forks.sort_unstable();
        forks.dedup();

        let (mut rows, mut previous) = (String::new(), None);
        for fork in forks {
            if let Some(previous) = previous.replace(fork) {
                let segment = &trunk[trunk.partition_point(|&it| it <= previous)
                    ..trunk.partition_point(|&it| it <= fork)];
                let mut remark = format!("cost {}", grouped(self.cost(segment)));
                let hidden: usize =
                    branches.range(previous + 1..fork).flat_map(|it| it.1).map(Vec::len).sum();
                if hidden > 0 {
                    remark += &format!(
                        ", and {} on branches not drawn",
                        counted(hidden as u64, "operation")
                    );
                }
                rows += &row("way", &self.describe(segment), &remark);
            }
            let size = fork.checked_sub(1).map(|at| self.finding.cause.measured[at].size);
            let remark =
                size.map_or("the first version".into(), |it| format!("size {}", grouped(it)));
            rows += &row("version", &format!("v{fork}"), &remark);
            rows += &branches.get(&fork).map_or(String::new(), |all| self.branch_rows(all));
        }
        rows
    }

    /// The versions from the first to the one that the expensive operation, or its repeat of the
    /// stretch, starts from.
    fn trunk(&self) -> Vec<usize> {
        let cause = &self.finding.cause;
        let newest = cause.stretch.map_or(usize::MAX, |it| it.start).min(cause.expensive);
        let ancestors = std::iter::successors(Some(cause.expensive + 1), |&it| {
            (it > 0).then(|| self.parents[it])
        });
        let mut trunk: Vec<_> = ancestors.filter(|&version| version <= newest).collect();
        trunk.reverse();
        trunk
    }

    /// The operations of each branch, by the version of the trunk that it starts from.
    fn branches(&self, trunk: &[usize]) -> BTreeMap<usize, Vec<Vec<usize>>> {
        let mut branches = BTreeMap::<usize, Vec<Vec<usize>>>::new();
        let mut branch_of = vec![None; self.parents.len()];
        for number in (1..self.parents.len()).filter(|it| trunk.binary_search(it).is_err()) {
            let parent = self.parents[number];
            let (fork, branch) = branch_of[parent].unwrap_or_else(|| {
                let siblings = branches.entry(parent).or_default();
                siblings.push(Vec::new());
                (parent, siblings.len() - 1)
            });
            branch_of[number] = Some((fork, branch));
            branches.entry(fork).or_default()[branch].push(number);
        }
        branches
    }

    /// The branches from one version, the expensive ones last.
    fn branch_rows(&self, branches: &[Vec<usize>]) -> String {
        let cause = &self.finding.cause;
        let mut kinds = BTreeMap::<(Cost, String), Alike>::new();
        for branch in branches {
            let key = (self.cost(branch), self.describe(branch));
            let alike = kinds.entry(key).or_insert(Alike { count: 0, is_expensive: false });
            let repeats =
                cause.stretch.filter(|it| it.is_sampled && branch[0] > it.start + it.period);
            alike.count = alike.count.saturating_add(repeats.map_or(1, |it| it.times - 1));
            alike.is_expensive |= branch.contains(&(cause.expensive + 1));
        }
        let mut kinds: Vec<_> = kinds.into_iter().collect();
        kinds.sort_by_key(|(_, alike)| alike.is_expensive);
        let (hidden, drawn) = kinds.split_at(kinds.len().saturating_sub(MOST_KINDS));

        let mut rows = String::new();
        if !hidden.is_empty() {
            let count =
                hidden.iter().fold(0, |sum: Cost, (_, alike)| sum.saturating_add(alike.count));
            rows += &row("branch more", "", &format!("{} cheaper", grouped(count)));
        }
        for ((cost, operations), Alike { count, is_expensive }) in drawn {
            let class = if *is_expensive { "branch expensive" } else { "branch" };
            let remark = if *is_expensive {
                self.expensive_label(*cost)
            } else {
                format!("cost {}", grouped(*cost))
            };
            let shown = if *count > DRAWN_ALIKE + 1 { DRAWN_ALIKE } else { *count };
            rows += &row(class, operations, &remark).repeat(shown as usize);
            if *count > shown {
                let more = format!("{} more like these", grouped(count - shown));
                rows += &row(&format!("{class} more"), "", &more);
            }
        }
        rows
    }

    /// The label of the expensive branch: what it uses, or that it is stuck.
    fn expensive_label(&self, cost: Cost) -> String {
        let Finding { question, cause } = self.finding;
        match (question.clause, self.finding.unit()) {
            (None, _) => "stuck".to_owned(),
            (_, "call" | "unit") => format!("cost {}", grouped(cost)),
            (_, unit) => counted(cause.measured[cause.expensive].amount.unwrap_or(0), unit),
        }
    }

    fn cost(&self, operations: &[usize]) -> Cost {
        operations.iter().map(|number| self.finding.cause.measured[number - 1].cost).sum()
    }

    /// "snoc × 200, tail", or the counts alone if the operations are too mixed for that.
    fn describe(&self, operations: &[usize]) -> String {
        let name = |number: &usize| self.finding.name(&self.finding.cause.operations[number - 1]);
        let mut names: Vec<_> = operations.iter().map(name).collect();
        let is_mixed = names.chunk_by(|a, b| a == b).count() > MOST_PHRASES;
        if is_mixed {
            names.sort_unstable();
        }
        let phrases = names.chunk_by(|a, b| a == b).map(|same| match same.len() {
            1 => same[0].to_owned(),
            times => format!("{} × {}", same[0], grouped(times as u64)),
        });
        phrases.collect::<Vec<_>>().join(if is_mixed { " + " } else { ", then " })
    }
}

fn row(class: &str, code: &str, remark: &str) -> String {
    let code = if code.is_empty() { String::new() } else { element("code", "", &text(code)) + " " };
    element("li", class, &(code + &element("span", "", &text(remark))))
}
