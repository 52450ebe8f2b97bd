//! Verdicts as JSON.

use amort_machine::prove::{ProofFailure, Reason, Verdict};
use amort_machine::source::Diagnostic;
use serde_json::{Value, json};

use super::{ClaimResult, accounts};
use crate::commands::check::files::FileError;
use crate::commands::check::json::{counterexample, explanation, usage, with_errors};

pub fn all(all: &[ClaimResult], errors: &[FileError]) -> Value {
    with_errors(all.iter().map(verdict).collect(), errors)
}

fn verdict(result: &ClaimResult) -> Value {
    let ClaimResult { claim, source, report, .. } = result;
    let mut json = json!({
        "name": claim.name,
        "verdict": result.word(),
        "size": report.proved_up_to.map(|proved_up_to| proved_up_to.size),
        "states": report.proved_up_to.map(|proved_up_to| proved_up_to.states),
        "file": result.path.to_string_lossy(),
        "sequential": claim.sequential,
    });
    match &report.verdict {
        Verdict::Refuted(found) => {
            counterexample(source, claim, found, result.finding(), &mut json)
        }
        Verdict::Unproved(failure) => unproved(result, failure, &mut json),
        Verdict::Skipped(why) => json["message"] = json!(why),
        Verdict::Faulty(report) => describe(result, report, &mut json),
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
        ("warnings", result.warnings().map(Value::from).collect()),
    ];
    for (name, list) in lists.into_iter().filter(|(_, list)| !list.is_empty()) {
        json[name] = list.into();
    }
    if !report.constants.is_empty() {
        json["settling"] = json!(report.is_settling());
    }
    if let Some(explanation) = &report.explanation {
        json["accounts"] = accounts::json(result, explanation);
    }
    json
}

fn unproved(result: &ClaimResult, failure: &ProofFailure, json: &mut Value) {
    json["reason"] = json!(failure.reason.name());
    if failure.reason != Reason::Asymptotic {
        json["failed_at"] = json!(failure.size);
    }
    if let Reason::Short(shortfall) = failure.reason {
        json["short_by"] = json!(shortfall.due - shortfall.allowance);
    }
    describe(result, &failure.report, json);
    if !failure.usage.steps.is_empty() {
        json["usage"] = usage(result.claim, &failure.usage);
    }
}

fn describe(result: &ClaimResult, report: &Diagnostic, json: &mut Value) {
    json["message"] = json!(report.title());
    json["explanation"] = explanation(result.source, report);
}
