//! A comparison as JSON.

use amort_machine::source::Span;
use amort_tracefmt::diff::{Gate, Operation, Point, Profile, Tally, Values, Verdict};
use serde_json::{Value, json};

use super::sides::Input;
use super::{Findings, Status, Update};
use crate::render::outcome;

impl Findings<'_> {
    pub fn json(&self) -> Value {
        let (diff, [old, new]) = (self.diff, self.inputs);
        let functions = diff.functions.iter().map(|change| {
            json!({ "name": change.name, "old": tally(change.old), "new": tally(change.new) })
        });
        let operations = diff.operations.iter().map(|change| {
            let before = change.old.as_ref().map(|it| operation(old, it));
            json!({ "old": before, "new": change.new.as_ref().map(|it| operation(new, it)) })
        });
        let parting = diff
            .parting
            .as_ref()
            .map(|[before, after]| json!({ "old": point(old, before), "new": point(new, after) }));
        let mut json = json!({
            "same": diff.verdict == Verdict::Same,
            "verdict": match diff.verdict {
                Verdict::Same => "same",
                Verdict::Different => "different",
                Verdict::Undecided => "undecided",
            },
            "old": run(old, &diff.old),
            "new": run(new, &diff.new),
            "values": self.values(),
            "first_difference": parting,
            "functions": functions.collect::<Vec<_>>(),
            "operations": operations.collect::<Vec<_>>(),
        });
        if let Some((allowance, gate)) = self.gate {
            json["gate"] = json!({
                "passed": self.status() == Status::Success,
                "reason": match gate {
                    Gate::Passed => "within-bound",
                    Gate::Repaired => "repaired",
                    Gate::Unfinished => "unfinished",
                    Gate::OtherValue => "other-value",
                    Gate::TooCostly => "too-costly",
                    _ => "undecided",
                },
                "max_increase": allowance.to_string(),
                "max_cost": allowance.most(diff.old.cost),
            });
        }
        self.update.into_iter().for_each(|it| json["updated"] = json!(it == Update::Written));
        json
    }

    fn values(&self) -> Value {
        match &self.diff.values {
            Values::Equal { same_cells, is_whole, .. } => json!({
                "equal": true,
                "same_cells": same_cells,
                "whole": is_whole,
                "budget": self.value_budget,
            }),
            Values::Different(at) => {
                json!({ "equal": false, "within": at.within, "old": at.old, "new": at.new })
            }
            Values::Undecided(at) => {
                json!({ "equal": null, "within": at.within, "old": at.old, "new": at.new })
            }
            _ => Value::Null,
        }
    }
}

fn run(input: &Input, profile: &Profile) -> Value {
    let mut json = outcome::json(&profile.outcome, profile.model, Some(profile.steps));
    json["path"] = json!(input.path.to_string_lossy());
    json["model"] = json!(profile.model);
    json["expr"] = json!(input.origin.expression);
    json["total"] = tally(profile.total);
    json
}

fn tally(Tally { calls, cost, saved, waste, .. }: Tally) -> Value {
    json!({ "calls": calls, "cost": cost, "saved": saved, "waste": waste })
}

fn operation(input: &Input, operation: &Operation) -> Value {
    let Operation { number, name, step, site, .. } = operation;
    let mut json = json!({ "number": number, "name": name, "step": step });
    add_site(&mut json, input, *site);
    json["total"] = tally(operation.tally);
    json
}

fn point(input: &Input, point: &Point) -> Value {
    let mut json = json!({ "step": point.step, "ends": point.is_end, "action": point.action });
    add_site(&mut json, input, point.stack.first().map(|site| site.span));
    let frames = point.stack.iter();
    let frames = frames.map(|it| json!({ "function": it.function, "at": input.place(it.span) }));
    json["stack"] = frames.collect();
    json["frames_left_out"] = json!(point.left_out);
    json
}

fn add_site(json: &mut Value, input: &Input, site: Option<Span>) {
    json["at"] = json!(site.map(|span| input.place(span)));
    json["source"] = json!(site.map(|span| input.quote(span, 200)));
}
