//! An audit as JSON.

use amort_machine::audit::{Bound, Operation, Report};
use serde_json::{Value, json};

use super::Audited;
use crate::commands::check::json::{places, usage};

pub fn all(audited: &Audited) -> Value {
    let modules: Vec<_> = audited.reports.iter().map(|report| module(audited, report)).collect();
    let file = audited.path.to_string_lossy();
    let mut json = json!({ "modules": modules, "file": file, "seed": audited.options.seed });
    if audited.is_interrupted() {
        json["interrupted"] = json!(true);
    }
    json
}

fn module(audited: &Audited, report: &Report) -> Value {
    let skipped = report
        .skipped
        .iter()
        .map(|it| json!({ "name": it.name, "why": it.why, "documented": it.documented.words() }));
    json!({
        "name": report.name,
        "skipped": skipped.collect::<Vec<_>>(),
        "operations": report.operations.iter().map(|it| operation(audited, it)).collect::<Vec<_>>(),
        "notes": report.notes,
        "work": report.work,
    })
}

fn operation(audited: &Audited, operation: &Operation) -> Value {
    let Operation { documented, sequential, persistent, worst, .. } = operation;
    let read = |bound: &Option<Bound>| bound.as_ref().map(|bound| bound.growth.to_string());
    let mut json = json!({
        "name": operation.name,
        "documented": documented.words(),
        "sequential": sequential.to_string(),
        "persistent": persistent.to_string(),
        "worst": worst.to_string(),
        "verdict": operation.verdict.to_string(),
        "growths": { "sequential": sequential.name(), "persistent": persistent.name(), "worst": worst.name() },
        "up_to": operation.up_to,
        "unreached": places(audited.source, &operation.unreached),
        "read_as": { "amortised": read(&documented.amortised), "worst": read(&documented.worst) },
        "file": audited.file_of(operation),
        "line": operation.location.line,
        "costs": {
            "sequential": costs(&sequential.costs),
            "persistent": costs(&persistent.costs),
            "worst": costs(&worst.costs),
        },
    });
    if let Some(failed) = audited.failed_bound(operation) {
        json["message"] = json!(failed.title(audited));
        json["clause"] = json!(if failed.finding.is_worst_case { "worst" } else { "costs" });
        json["cause"] = json!(failed.cause.as_ref().and_then(|it| it.json(&audited.source.folder)));
        json["usage"] = usage(&failed.finding.claim, &failed.finding.usage);
    }
    json
}

fn costs(costs: &[(usize, f64)]) -> Value {
    costs
        .iter()
        .map(|(n, cost)| json!({ "n": n, "cost": (cost * 100.0).round() / 100.0 }))
        .collect()
}
