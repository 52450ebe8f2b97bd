//! The commands that make, name, enter and save branches.

use amort_machine::Outcome;
use amort_machine::source::printable;
use amort_tracefmt::Recorder;
use amort_tracefmt::session::{Branch, BranchId, Place};
use serde_json::{Value, json};

use super::arguments::{file_name, first_word};
use super::commands::usage;
use super::{Reply, Report, Viewer};
use crate::render::{counted, grouped, outcome, table, tree};
use crate::saving;
use crate::status::{Failure, Result, Status};

/// What a branch evaluates, cut short.
pub fn expression(branch: &Branch) -> String {
    let text =
        branch.trace().origin().expression.as_deref().map_or("main".into(), outcome::shortened);
    branch.name().map_or(text.clone(), |name| format!("{name} = {text}"))
}

/// `cost 2`, `stuck`, and the like.
pub fn short_outcome(branch: &Branch) -> String {
    match branch.summary().map(|summary| &summary.outcome) {
        Some(Outcome::Done { cost, .. }) => format!("cost {}", grouped(*cost)),
        Some(outcome) if outcome.is_unsupported() => "unsupported".into(),
        Some(outcome) => outcome.status().into(),
        None => "cut short".into(),
    }
}

impl Viewer {
    pub(super) fn fork(&mut self, text: &str) -> Result<Reply> {
        self.latest = self.attempt(|session| session.fork(text))?;
        self.announce(self.latest).reply()
    }

    pub(super) fn fork_and_name(&mut self, text: &str) -> Result<Reply> {
        let (name, text) = text.split_once('=').ok_or_else(|| usage("let"))?;
        self.attempt(|session| session.check_name(name.trim()))?;
        self.latest = self.attempt(|session| session.fork(text.trim()))?;
        let report = self.announce(self.latest);
        if report.tone == Status::Success { self.name(name.trim()) } else { report.reply() }
    }

    pub(super) fn name(&mut self, text: &str) -> Result<Reply> {
        let (name, branch) = first_word(text);
        let branch = self.branch_named(branch)?;
        self.attempt(|session| session.name_result(branch, name))?;
        self.move_to(self.session.end_of(branch))?;
        self.announce(branch).reply()
    }

    pub(super) fn compare(&mut self, text: &str) -> Result<Reply> {
        let (first, rest) = first_word(text);
        let (second, text) = first_word(rest);
        if text.is_empty() {
            return Err(usage("compare"));
        }
        let places = [self.place(first)?, self.place(second)?];
        let ids = self.attempt(|session| session.fork_at(places, text))?;
        self.latest = ids[1];
        let column = |side: usize| {
            let (branch, model) = (self.session.branch(ids[side]), self.machine().model());
            let (value, cost) = match branch.summary().map(|summary| &summary.outcome) {
                Some(Outcome::Done { value, cost, paid, .. }) => {
                    (outcome::shortened(value), outcome::cost(*cost, *paid, model))
                }
                Some(ended @ Outcome::Stuck { reason, .. }) if !ended.is_unsupported() => {
                    (format!("stuck ({reason})"), "-".into())
                }
                _ => (short_outcome(branch), "-".into()),
            };
            let real = branch.summary().map_or(0, |summary| summary.totals.real_cost);
            let real = if cost == "-" { cost.clone() } else { grouped(real) };
            [self.spell(places[side]), cost, real, value, ids[side].to_string()]
        };
        let (title, left, right) = (outcome::shortened(text), column(0), column(1));
        let labels = ["at", "cost", "real cost", "result", "branch"];
        let row = |at: usize| [labels[at].to_owned(), left[at].clone(), right[at].clone()];
        let rows: Vec<_> = (0..labels.len()).map(row).collect();
        let forks = ids.map(|branch| self.branch_json(branch)).to_vec();
        Report::of(format!("{title}\n{}", table("lll", &rows))).with("forks", forks).reply()
    }

    pub(super) fn enter(&mut self, word: &str) -> Result<Reply> {
        let branch = self.branch_named(word)?;
        self.latest = branch;
        self.move_to(Place { branch, step: self.session.branch(branch).last_visited() })
    }

    pub(super) fn up(&mut self) -> Result<Reply> {
        match self.branch().parent() {
            Some(parent) => self.move_to(parent),
            None => Ok(Reply::Moved(Some("this is the first run, not a fork".into()))),
        }
    }

    /// Every branch under the one that it was forked from, with its guide.
    pub fn branch_tree(&self) -> Vec<(BranchId, String)> {
        let ids: Vec<_> = self.session.branches().map(|(id, _)| id).collect();
        let mut children = vec![Vec::new(); ids.len()];
        for (id, branch) in self.session.branches() {
            branch.parent().iter().for_each(|at| children[at.branch.number()].push(id.number()));
        }
        let rows = tree::flatten(0, |branch| &children[branch]);
        rows.into_iter().map(|(branch, guide)| (ids[branch], guide)).collect()
    }

    pub(super) fn list_branches(&self) -> Result<Reply> {
        let (tree, here) = (self.branch_tree(), self.session.place());
        let row = |(id, guide): &(BranchId, String)| {
            let branch = self.session.branch(*id);
            [
                format!(
                    "{} {guide}{id} {}",
                    if *id == here.branch { "▶" } else { " " },
                    expression(branch)
                ),
                branch.parent().map_or(String::new(), |from| format!("at {}", self.spell(from))),
                counted(branch.steps(), "step"),
                short_outcome(branch),
            ]
        };
        let report = Report::of(table("llrl", &tree.iter().map(row).collect::<Vec<_>>()));
        let places = tree.iter().map(|&(branch, _)| Some(Place { branch, step: 0 })).collect();
        let branches: Vec<_> =
            self.session.branches().map(|(id, _)| self.branch_json(id)).collect();
        Report { places, ..report }.with("branches", branches).reply()
    }

    pub(super) fn save(&mut self, text: &str) -> Result<Reply> {
        let (branch, path) = if text.starts_with('#') { first_word(text) } else { ("", text) };
        let path = &file_name(path);
        let branch = self.branch_named(branch)?;
        if path.as_os_str().is_empty() {
            return Err(usage("save"));
        }
        let (mut machine, origin, limits) = self.attempt(|session| session.restart(branch))?;
        saving::record(&mut machine, &Recorder::new(origin), &limits, path)?;
        let (steps, path) = (counted(machine.steps(), "step"), path.to_string_lossy());
        if limits.interrupted() {
            let told = format!("interrupted: {path} has only the first {steps} of {branch}");
            return Err(Failure::Other(Status::Limit, told));
        }
        Report::of(format!("saved {branch} as {}, {steps}", printable(&path))).reply()
    }

    /// A fork's value and cost.
    fn announce(&self, id: BranchId) -> Report {
        let (branch, model) = (self.session.branch(id), self.machine().model());
        let from =
            branch.parent().map_or(String::new(), |from| format!(" at {}", self.spell(from)));
        let mut report = Report::of(format!("{id} {}{from}", expression(branch)));
        if let Some(summary) = branch.summary() {
            let (ended, steps) = (&summary.outcome, counted(branch.steps(), "step"));
            let extent = match ended {
                Outcome::Done { .. } => {
                    format!("real cost {}, {steps}", grouped(summary.totals.real_cost))
                }
                _ => format!("after {steps}"),
            };
            report.text += &format!(": {}; {extent}", outcome::line(ended, model));
            report.tone = Status::of(ended);
        }
        report.with("fork", self.branch_json(id))
    }

    /// The outcome, with where the branch comes from.
    fn branch_json(&self, id: BranchId) -> Value {
        let (branch, model) = (self.session.branch(id), self.machine().model());
        let mut json = branch.summary().map_or(json!({}), |summary| {
            let mut json = outcome::json(&summary.outcome, model, Some(branch.steps()));
            json["real_cost"] = json!(summary.totals.real_cost);
            json
        });
        json["branch"] = json!(id.number());
        json["expr"] = json!(branch.trace().origin().expression);
        json["name"] = json!(branch.name());
        let from = |at: Place| json!({ "branch": at.branch.number(), "step": at.step });
        json["from"] = json!(branch.parent().map(from));
        json
    }
}
