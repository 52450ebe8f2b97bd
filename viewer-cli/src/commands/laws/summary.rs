//! The verdicts, and how much they rest on.

use amort_machine::Outcome;
use amort_machine::laws::{Coverage, Inequality, Options, Report, Square};
use amort_machine::source::printable;
use serde_json::{Value, json};

use super::square::{Law, Squares};
use crate::output::Output;
use crate::render::{counted, grouped, outcome};
use crate::status::Status;

/// A run shorter than this needs no advice on how to split it up.
const SHORT_RUN: u64 = 40;

const UNTESTED: &str = "no operation was tested";

pub struct Summary<'a> {
    pub report: &'a Report,
    pub options: &'a Options,
    /// How the recorded run ended.
    pub ended: &'a Outcome,
    pub squares: Squares<'a>,
}

impl Summary<'_> {
    pub fn json(&self) -> Value {
        let (report, coverage) = (self.report, self.report.coverage);
        let failures = self.failures().map(|(law, square)| self.squares.json(law, square));
        let whole_run = report.whole_run.map(|Inequality { real, potential, charged, .. }| {
            json!({ "real_cost": real, "potential_change": potential, "cost": charged })
        });
        json!({
            "sound": report.sound(),
            "persistent": report.persistent(),
            "uniform": report.uniform(),
            "accessible": report.accessible(),
            "model": self.squares.model,
            "outcome": outcome::json(self.ended, self.squares.model, self.options.steps),
            "whole_run": whole_run,
            "coverage": {
                "operations": coverage.operations,
                "tested": coverage.tested,
                "moments": coverage.moments(),
                "from_moments": coverage.from_moments,
                "from_branches": coverage.from_branches,
                "trusted": coverage.trusted,
                "seed": self.options.seed,
            },
            "failures": failures.collect::<Vec<_>>(),
            "cheaper": report.cheaper.as_ref().map(|it| self.squares.json(Law::Persistence, it)),
            "limit": report.limit.as_deref().or(report.persistent().is_none().then_some(UNTESTED)),
        })
    }

    pub fn text(&self, output: &Output) -> String {
        let report = self.report;
        let row = |name: &str, verdict, when_false, detail: String| {
            let (status, word) = match verdict {
                Some(true) => (Status::Success, "yes"),
                Some(false) => (when_false, "no "),
                None => (Status::Limit, "undecided"),
            };
            format!("{name:<10}  {}  {detail}", output.paint(status, word)).trim_end().to_owned()
        };
        let verdicts = [
            row("sound", report.sound(), Status::Finding, self.whole_run()),
            row("accessible", report.accessible(), Status::Finding, String::new()),
            row("persistent", report.persistent(), Status::Finding, self.about_persistence()),
            row("uniform", report.uniform(), Status::Limit, self.cheaper()),
        ];
        let style = output.style("");
        let failures = self.failures().map(|(law, square)| self.squares.text(law, square, &style));
        let limit = report.limit.iter().map(|limit| format!("stopped early: {}", printable(limit)));
        let opening = [verdicts.join("\n"), self.coverage()];
        opening.into_iter().chain(limit).chain(failures).collect::<Vec<_>>().join("\n\n")
    }

    /// What to say if the operations are probably not those that the user has in mind.
    pub fn advice(&self) -> Option<String> {
        let operations = self.report.coverage.operations;
        match &self.options.operations[..] {
            [] if self.is_one_operation() => Some(
                "one operation is nearly the whole run; if it is a driver loop, name the functions \
                 that it calls with --op"
                    .into(),
            ),
            names @ [_, ..] if operations == 0 && self.report.limit.is_none() => Some(format!(
                "no call of `{}` finished outside every thunk and `spend`",
                names.join("` or `")
            )),
            _ => None,
        }
    }

    fn is_one_operation(&self) -> bool {
        let Coverage { steps, longest_call, .. } = self.report.coverage;
        steps > SHORT_RUN && longest_call * 10 > steps * 9
    }

    /// What a pass of persistence is about, and why it may say little.
    fn about_persistence(&self) -> String {
        let caveat = match (self.report.persistent(), self.report.coverage.tested) {
            (None, 0) => return UNTESTED.into(),
            (None | Some(false), _) => return String::new(),
            (Some(true), 0) => "but the run has no operation; ",
            (Some(true), _) if self.options.operations.is_empty() && self.is_one_operation() => {
                "but one operation is nearly the whole run; "
            }
            _ => "",
        };
        format!(
            "{caveat}this is about the {} cost model, not your structure's bounds: \
             `amort check` tests those",
            self.squares.model
        )
    }

    fn failures(&self) -> impl Iterator<Item = (Law, &Square)> {
        let Report { unsound, not_accessible, not_persistent, .. } = self.report;
        let all = [
            (Law::Soundness, unsound),
            (Law::Accessibility, not_accessible),
            (Law::Persistence, not_persistent),
        ];
        all.into_iter().filter_map(|(law, square)| Some((law, square.as_ref()?)))
    }

    fn whole_run(&self) -> String {
        let Some(inequality) = self.report.whole_run else { return String::new() };
        let Inequality { real, potential, charged, .. } = inequality;
        let (sign, relation) =
            (if potential < 0 { '−' } else { '+' }, if inequality.holds() { '≤' } else { '>' });
        let (real, potential, charged) =
            (grouped(real), grouped(potential.abs()), grouped(charged));
        format!("in all, real cost {real} {sign} potential {potential} {relation} charge {charged}")
    }

    fn cheaper(&self) -> String {
        let square = self.report.cheaper.as_ref().filter(|_| self.report.not_persistent.is_none());
        square.map_or(String::new(), |square| self.squares.brief(square))
    }

    fn coverage(&self) -> String {
        let coverage @ Coverage { operations, tested, from_branches, .. } = self.report.coverage;
        let part = |part: u64, whole: i128, noun| match i128::from(part) {
            part if part == whole => counted(whole, noun),
            part => format!("{} of {}", grouped(part), counted(whole, noun)),
        };
        let unfinished = match self.ended {
            Outcome::Done { .. } => "",
            Outcome::Stuck { .. } => " that finished before the run got stuck",
            _ => " that finished before the run was stopped",
        };
        let mut text = format!(
            "tested {}{unfinished}, under {}\nrepeated from {} and {} {} (seed {})",
            part(tested, operations.into(), "operation"),
            self.squares.model,
            part(coverage.from_moments, coverage.moments() as i128, "later moment"),
            grouped(from_branches),
            if from_branches == 1 { "branch" } else { "branches" },
            self.options.seed,
        );
        if coverage.trusted > 0 {
            let trusted = grouped(coverage.trusted);
            text += &format!("\nin {trusted} of those, ⊑ took some memoised values on trust");
        }
        text
    }
}
