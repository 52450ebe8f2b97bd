//! How a run ended.

use amort_machine::source::printable;
use amort_machine::value::{MAX_PRINTED_NODES, Printed};
use amort_machine::{Cost, Model, Outcome};
use serde_json::{Value, json};

use super::{counted, grouped};

/// The outcome object. The big-step engine has no `steps`.
pub fn json(outcome: &Outcome, model: Model, steps: Option<u64>) -> Value {
    let mut json = json!({ "status": outcome.status() });
    match outcome {
        Outcome::Done { value, abridged, cost, paid } => {
            json["value"] = json!(value);
            if *abridged {
                json["abridged"] = json!(true);
            }
            json["cost"] = json!(cost);
            if model.is_debit() {
                json["unshared"] = json!(cost.saturating_sub(*paid));
                json["paid"] = json!(paid);
            }
        }
        Outcome::Stuck { reason, message } => {
            json["reason"] = json!(reason);
            json["message"] = json!(message);
        }
        Outcome::Limit { message } => json["message"] = json!(message),
        Outcome::Interrupted => {}
    }
    if let Some(steps) = steps {
        json["steps"] = json!(steps);
    }
    json
}

/// A cost, with k and k′ under the debit models.
pub fn cost(cost: Cost, paid: Cost, model: Model) -> String {
    if !model.is_debit() {
        return grouped(cost);
    }
    let unshared = grouped(cost.saturating_sub(paid));
    format!("{} (k = {unshared}, k′ = {})", grouped(cost), grouped(paid))
}

/// The whole of an outcome, as the result of a run.
pub fn text(outcome: &Outcome, model: Model, steps: Option<u64>) -> String {
    let steps = steps.map(|steps| counted(steps, "step"));
    let Outcome::Done { value, abridged, cost: total, paid } = outcome else {
        let after = steps.map_or(String::new(), |steps| format!(", after {steps}"));
        return format!("{}\nunder {model}{after}", line(outcome, model));
    };
    let mark = format!("\n(abridged to its first {} nodes)", grouped(MAX_PRINTED_NODES as u64));
    let (mark, total) = (if *abridged { &mark } else { "" }, cost(*total, *paid, model));
    let steps = steps.map_or(String::new(), |steps| format!(", in {steps}"));
    format!("{}{mark}\ncost {total} under {model}{steps}", printable(value))
}

/// As [`text`], with the forced result in the place of the result.
pub fn forced_text(
    outcome: &Outcome,
    forced: &Printed,
    model: Model,
    steps: Option<u64>,
) -> String {
    let mut outcome = outcome.clone();
    if let Outcome::Done { value, abridged, .. } = &mut outcome {
        (*value, *abridged) = (forced.text.clone(), false);
    }
    let mark =
        "\n(not all is shown: a pointer that is left is beyond a limit, or its thunk is stuck)\n";
    text(&outcome, model, steps).replacen('\n', if forced.abridged { mark } else { "\n" }, 1)
}

/// An outcome on one line, with a long value cut short.
pub fn line(outcome: &Outcome, model: Model) -> String {
    match outcome {
        Outcome::Done { value, cost: total, paid, .. } => {
            format!("{}, at cost {}", shortened(value), cost(*total, *paid, model))
        }
        Outcome::Stuck { message, .. } if outcome.is_unsupported() => printable(message).into(),
        Outcome::Stuck { reason, message } => format!("stuck ({reason}): {}", printable(message)),
        Outcome::Limit { message } => format!("limit: {}", printable(message)),
        Outcome::Interrupted => "interrupted".into(),
    }
}

/// The start of a printed value.
pub fn shortened(value: &str) -> String {
    match value.char_indices().nth(60) {
        Some((end, _)) => format!("{}… (abridged)", printable(&value[..end])),
        None => printable(value).into_owned(),
    }
}
