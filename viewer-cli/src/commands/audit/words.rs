//! The sentences that all forms of the report share. Names stand between backticks.

use amort_machine::audit::{Operation, Report, Skipped, Verdict};
use amort_machine::claims::GrowthRate;

use super::{Audited, FailedBound};
use crate::commands::check::text::unreached;
use crate::render::{counted, grouped, listed};

pub const COLUMNS: &[&str] =
    &["operation", "documented", "in sequence", "with reuse", "worst case"];

pub const DISCLAIMER: &str = "Costs count function calls. A growth is read from usages of several \
    sizes, so it is evidence and no proof.";

impl Audited<'_> {
    pub fn headline(&self) -> String {
        let count = |verdicts: &[Verdict]| {
            self.operations().filter(|it| verdicts.contains(&it.verdict)).count()
        };
        let documented = self.operations().count() - count(&[Verdict::Undocumented]);
        let of = counted(documented as u64, "documented operation");
        let (failing, with_reuse) = (count(&[Verdict::Fails]), count(&[Verdict::FailsWithReuse]));
        let fail =
            |count: usize| format!("{count} of {of} {}", if count == 1 { "fails" } else { "fail" });
        let result = match (failing, with_reuse, count(&[Verdict::Unclear])) {
            _ if self.operations().next().is_none() => "no operation was audited".to_owned(),
            _ if documented == 0 => "no audited operation has a documented bound".to_owned(),
            (0, 0, 0) => format!("no bound fails, among {of}"),
            (0, 0, unclear) => format!("{unclear} of {of} could not be decided"),
            (0, _, _) => format!("{} with reuse", fail(with_reuse)),
            (_, 0, _) => fail(failing),
            _ => format!("{}, {with_reuse} of them only with reuse", fail(failing + with_reuse)),
        };
        match self.is_interrupted() {
            true => format!("Interrupted: so far {result}"),
            false => result[..1].to_uppercase() + &result[1..],
        }
    }

    /// A sentence on how far the operations were measured, and one on what no usage reached.
    pub fn reach(&self, report: &Report) -> Vec<String> {
        let passed = || report.operations.iter().filter(|it| it.finding.is_none());
        let most = passed().filter_map(|it| it.up_to).max();
        let lesser = passed().filter(|it| it.up_to < most);
        let lesser = lesser
            .filter_map(|it| Some(format!("`{}` up to {}", it.name, grouped(it.up_to? as u64))));
        let lesser = Some(listed(lesser.collect())).filter(|it| !it.is_empty());
        let lesser = lesser.map_or(String::new(), |it| format!(", but {it}"));
        let sizes =
            most.map(|most| format!("Measured up to n = {}{lesser}.", grouped(most as u64)));
        sizes
            .into_iter()
            .chain(unreached(self.source, passed().flat_map(|it| &it.unreached)))
            .collect()
    }

    /// What was promised, and what breaks it.
    pub fn summary(&self, failed: &FailedBound) -> Vec<String> {
        let FailedBound { operation, finding, .. } = failed;
        let place = format!("{}:{}", self.file_of(operation), operation.location.line);
        let extent = match (operation.verdict, operation.holds_in_sequence) {
            (Verdict::Fails, _) => "That fails even if no version is used twice.",
            (_, true) => "That holds only as long as no version is used twice.",
            (_, false) => "That fails when a version is used twice.",
        };
        let mut sentences = vec![format!("`{place}` says “{}”. {extent}", finding.bound.words)];
        if !finding.together_with.is_empty() {
            sentences.push(format!(
                "The usage also calls {}, with the documented bound. A weaker bound there might save this one.",
                listed(finding.together_with.iter().map(|name| format!("`{name}`")).collect())
            ));
        }
        sentences.push(format!("One such usage: {}.", failed.describe_usage()));
        sentences
    }
}

impl FailedBound<'_> {
    /// "`front` is O(n) with reuse, not O(1)". The name has its module's path if there are several.
    pub fn title(&self, audited: &Audited) -> String {
        let (finding, name) = (self.finding, &self.operation.name);
        let name = if audited.reports.len() > 1 {
            format!("{}.{name}", self.report.name)
        } else {
            name.clone()
        };
        let how = match (finding.is_worst_case, self.operation.verdict) {
            (true, Verdict::Fails) => " in the worst case",
            (true, _) => " in the worst case with reuse",
            (false, Verdict::Fails) => " even in sequence",
            (false, _) => " with reuse",
        };
        match finding.rate.filter(|&rate| rate < GrowthRate::Worse) {
            Some(growth) => format!("`{name}` is {growth}{how}, not {}", finding.bound.rate),
            None => format!("`{name}` is not {}{how}", finding.bound.rate),
        }
    }

    pub fn describe_usage(&self) -> String {
        self.finding.usage.describe(&self.finding.claim)
    }

    /// A row of sizes, and one of costs.
    pub fn costs(&self) -> [Vec<String>; 2] {
        let what = if self.finding.is_worst_case {
            "calls in one operation"
        } else {
            "calls for each operation"
        };
        let (sizes, costs): (Vec<_>, Vec<_>) = self
            .finding
            .costs
            .iter()
            .map(|&(n, cost)| (grouped(n as u64), grouped(cost.round() as u64)))
            .unzip();
        [[vec!["n".to_owned()], sizes].concat(), [vec![what.to_owned()], costs].concat()]
    }
}

/// One cell for each of [`COLUMNS`].
pub fn cells(operation: &Operation) -> Vec<String> {
    let growths =
        [&operation.sequential, &operation.persistent, &operation.worst].map(|it| it.name());
    [operation.name.clone(), operation.documented.words().unwrap_or_default()]
        .into_iter()
        .chain(growths)
        .collect()
}

/// A sentence for each documented bound that was not checked, and one for each other reason to skip.
pub fn skipped(report: &Report) -> Vec<String> {
    let mut reasons: Vec<(&str, Vec<String>, bool)> = Vec::new();
    for Skipped { name, why, documented, .. } in &report.skipped {
        let words = documented.words();
        let entry =
            words.as_ref().map_or(format!("`{name}`"), |words| format!("`{name}` ({words})"));
        match reasons.iter_mut().find(|it| it.0 == why && it.2 == words.is_some()) {
            Some((_, names, _)) => names.push(entry),
            None => reasons.push((why, vec![entry], words.is_some())),
        }
    }
    reasons.sort_by_key(|(.., is_documented)| !is_documented);
    let sentence = |(why, names, is_documented): (&str, Vec<String>, bool)| {
        let word = if is_documented { "Not checked" } else { "Skipped" };
        format!("{word} ({why}): {}", names.join(", "))
    };
    reasons.into_iter().map(sentence).collect()
}
