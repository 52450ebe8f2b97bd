//! Verdicts as JSON.

use amort_machine::prove::{Gap, Reason, Verdict};
use amort_machine::source::Diagnostic;
use serde_json::{Value, json};

use super::{Tried, accounts};
use crate::commands::check::files::FileError;
use crate::commands::check::json::{counterexample, explanation, usage, with_errors};

pub fn all(all: &[Tried], errors: &[FileError]) -> Value {
    with_errors(all.iter().map(verdict).collect(), errors)
}

fn verdict(tried: &Tried) -> Value {
    let Tried { claim, source, report, .. } = tried;
    let mut json = json!({
        "name": claim.name,
        "verdict": tried.word(),
        "size": report.held.map(|held| held.size),
        "states": report.held.map(|held| held.states),
        "file": tried.path.to_string_lossy(),
        "sequential": claim.sequential,
    });
    match &report.verdict {
        Verdict::Refuted(found) => counterexample(source, claim, found, tried.finding(), &mut json),
        Verdict::Unproved(gap) => failure(tried, gap, &mut json),
        Verdict::Skipped(why) => json["message"] = json!(why),
        Verdict::Faulty(report) => describe(tried, report, &mut json),
        _ => {}
    }
    let least = claim.operations.iter().zip(&report.least);
    let constants = report.constants.iter();
    let lists: [(_, Vec<_>); 4] = [
        ("not_proved", report.not_proved.iter().map(|it| json!(it)).collect()),
        ("least", least.map(|(it, bound)| json!({ "op": it.name, "bound": bound })).collect()),
        (
            "constants",
            constants.map(|(n, c)| json!({ "clause": "costs", "n": n, "constant": c })).collect(),
        ),
        ("warnings", tried.warnings().map(Value::from).collect()),
    ];
    for (name, list) in lists.into_iter().filter(|(_, list)| !list.is_empty()) {
        json[name] = list.into();
    }
    if !report.constants.is_empty() {
        json["settling"] = json!(report.is_settling());
    }
    if let Some(explanation) = &report.explanation {
        json["accounts"] = accounts::json(tried, explanation);
    }
    json
}

fn failure(tried: &Tried, gap: &Gap, json: &mut Value) {
    json["reason"] = json!(gap.reason.name());
    if gap.reason != Reason::Asymptotic {
        json["failed_at"] = json!(gap.size);
    }
    if let Reason::Short(shortfall) = gap.reason {
        json["short_by"] = json!(shortfall.due - shortfall.allowance);
    }
    describe(tried, &gap.report, json);
    if !gap.way.steps.is_empty() {
        json["usage"] = usage(tried.claim, &gap.way);
    }
}

fn describe(tried: &Tried, report: &Diagnostic, json: &mut Value) {
    json["message"] = json!(report.title());
    json["explanation"] = explanation(tried.source, report);
}
