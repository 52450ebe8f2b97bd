//! Verdicts as JSON.

use amort_machine::Cost;
use amort_machine::claims::{
    Argument, Charge, Clause, Constant, Counterexample, Failure, Step, Usage, Verdict,
};
use amort_machine::lower::Claim;
use amort_machine::source::{Diagnostic, Location, Style};
use serde_json::{Value, json};

use super::{Checked, FileError, text};
use crate::finding::Finding;
use crate::input::Source;

pub(super) fn all(all: &[Checked], errors: &[FileError]) -> Value {
    with_errors(all.iter().map(verdict).collect(), errors)
}

pub fn with_errors(claims: Vec<Value>, errors: &[FileError]) -> Value {
    let mut json = json!({ "claims": claims });
    if !errors.is_empty() {
        let error = |(path, message): &FileError| json!({ "file": path.to_string_lossy(), "message": message });
        json["errors"] = errors.iter().map(error).collect();
    }
    json
}

fn verdict(checked: &Checked) -> Value {
    let Checked { claim, options, report, .. } = checked;
    let mut json = json!({
        "name": claim.name,
        "verdict": checked.word(),
        "tried": report.coverage.tried,
        "file": checked.path.to_string_lossy(),
        "model": claim.model,
        "sequential": claim.sequential,
        "seed": options.seed,
    });
    if !report.constants.is_empty() {
        let constant = |it: &Constant| json!({ "clause": it.clause.name(), "n": it.n, "constant": it.constant });
        json["constants"] = report.constants.iter().map(constant).collect();
    }
    report.up_to.iter().for_each(|up_to| json["up_to"] = json!(up_to));
    match &report.verdict {
        Verdict::Passed => coverage(checked, &mut json),
        Verdict::Refuted(found) => {
            counterexample(checked.source, claim, found, checked.finding(), &mut json)
        }
        Verdict::Faulty(report) | Verdict::Limit(report) => {
            json["message"] = json!(report.title());
            json["explanation"] = explanation(checked.source, report);
        }
        Verdict::Interrupted => {
            json["message"] = json!("interrupted");
            json["interrupted"] = json!(true);
        }
    }
    json
}

fn coverage(checked: &Checked, json: &mut Value) {
    let coverage = &checked.report.coverage;
    let operations = checked.claim.operations.iter().enumerate().map(|(number, it)| {
        let seen = &coverage.operations[number];
        let if_any = |it| (seen.steps > 0).then(|| charge(it));
        let (worst, tightest) = (if_any(seen.dearest), if_any(seen.tightest));
        let mut json =
            json!({ "op": it.name, "steps": seen.steps, "worst": worst, "tightest": tightest });
        for clause in [Clause::Depth, Clause::Retains] {
            coverage
                .highest(number, clause)
                .into_iter()
                .for_each(|it| json[clause.name()] = charge(it));
        }
        json
    });
    json["longest"] = json!(coverage.longest);
    json["largest"] = json!(coverage.largest);
    json["closest"] = json!(coverage.closest);
    json["operations"] = operations.collect();
    json["unreached"] = places(checked.source, &checked.report.unreached);
    json["warnings"] = json!(checked.warnings());
}

pub fn counterexample(
    source: &Source,
    claim: &Claim,
    found: &Counterexample,
    finding: Option<Finding>,
    json: &mut Value,
) {
    json["message"] = json!(text::story(claim, found));
    json["op"] = json!(claim.operations[found.operation].name);
    found.clause.iter().for_each(|clause| json["clause"] = json!(clause.name()));
    found.growth.iter().for_each(|growth| json["growth"] = json!(growth.to_string()));
    found.constant.iter().for_each(|constant| json["constant"] = json!(constant));
    if let Some(repeat) = found.repeat {
        json["repeat"] = json!({ "from": repeat.from, "times": number(repeat.times as Cost) });
        if repeat.is_cycle {
            json["repeat"]["cycle"] = true.into();
        }
    }
    json["cost"] = number(found.cost);
    json["allowed"] = number(found.allowed);
    json["last"] = charge(found.last);
    if let Failure::Stuck(reason, report) = &found.failure {
        json["reason"] = json!(reason);
        json["explanation"] = explanation(source, Finding::stuck_report(finding.as_ref(), report));
    }
    let cause = finding.and_then(|finding| finding.json(&source.folder));
    cause.into_iter().for_each(|cause| json["cause"] = cause);
    json["usage"] = usage(claim, &found.usage);
}

pub fn places(source: &Source, places: &[Location]) -> Value {
    places.iter().map(|it| json!({ "file": source.path_of(it), "line": it.line })).collect()
}

pub fn usage(claim: &Claim, usage: &Usage) -> Value {
    usage.steps.iter().map(|step| step_json(claim, step)).collect()
}

pub fn step_json(claim: &Claim, step: &Step) -> Value {
    let arguments = step.arguments.iter().map(|argument| match argument {
        Argument::Version(version) => json!(format!("v{version}")),
        Argument::Int(number) => json!(number),
    });
    json!({ "op": claim.operations[step.operation].name, "args": arguments.collect::<Vec<_>>() })
}

/// The totals of a repeated stretch may not fit in 64 bits.
fn number(amount: Cost) -> Value {
    serde_json::Number::from_i128(amount).map_or(json!(amount as f64), Value::Number)
}

fn charge(charge: Charge) -> Value {
    json!({ "cost": charge.cost, "bound": charge.bound, "size": charge.size })
}

pub fn explanation(source: &Source, report: &Diagnostic) -> Value {
    let style = Style { colour: false, folder: source.folder.clone() };
    json!(report.render(source.module.program.sources(), &style))
}
