//! Writes the bounds that were found to hold as claims.

use super::claim_text::{ClaimText, Style};
use super::wrappers::Wrappers;
use super::{Column, Operation, Report, Verdict};
use crate::claims::GrowthRate;

const HEADING: &str = "\
(* Written by `amort audit`: the bounds that it found to hold, for `amort check`.
   Where a documented bound holds, it stands here even if a lower one holds too. *)
";

/// An OCaml file with the wrappers of these modules' operations, and claims about them.
pub fn draft(reports: &[Report]) -> String {
    let audited = reports.iter().filter_map(|report| Some((report, report.wrappers.as_ref()?)));
    let (audited, mut text) = (Vec::from_iter(audited), HEADING.to_owned());
    let mut prefixes: Vec<String> = Vec::new();
    for (report, wrappers) in &audited {
        let mut prefix = String::new();
        if audited.len() > 1 {
            let inner =
                report.name.split_once('.').map_or(report.name.as_str(), |(_, inner)| inner);
            prefix = inner.to_lowercase().replace('.', "_") + "_";
            while prefixes.contains(&prefix) {
                prefix += "other_";
            }
            text += &format!("\n(* {} *)\n", report.name);
        }
        text += &format!("\n{}", wrappers.source(&prefix, &claims(report, wrappers)));
        prefixes.push(prefix);
    }
    text
}

/// The claim with reuse, and the claim in sequence if its bounds differ.
fn claims(report: &Report, wrappers: &Wrappers) -> Vec<ClaimText> {
    let functions = wrappers.interface.functions.iter();
    let operations =
        functions.map(|it| report.operations.iter().find(|found| found.name == it.name));
    let operations: Vec<_> = operations.collect();
    // A documented bound is used only if its verdict is no worse than `worst_kept`.
    let costs = |column: fn(&Operation) -> &Column,
                 worst_kept: Verdict|
     -> Vec<Option<GrowthRate>> {
        let costs = |operation: &Operation| {
            let documented =
                operation.documented.amortised.as_ref().filter(|_| operation.verdict <= worst_kept);
            claimed(column(operation), documented.map(|bound| bound.rate))
        };
        operations.iter().map(|operation| operation.and_then(costs)).collect()
    };
    let with_reuse = costs(|it| &it.persistent, Verdict::Holds);
    let in_sequence = costs(|it| &it.sequential, Verdict::FailsWithReuse);
    let worst = |operation: &Operation| {
        claimed(&operation.worst, operation.documented.worst.as_ref().map(|bound| bound.rate))
    };
    let both =
        with_reuse.iter().zip(&operations).map(|(costs, it)| Some(((*costs)?, it.and_then(worst))));
    let mut claims = vec![ClaimText {
        name: "with_reuse",
        is_sequential: false,
        style: Style::Draft,
        bounds: both.collect(),
    }];
    if in_sequence != with_reuse {
        let bounds = in_sequence.iter().map(|costs| Some(((*costs)?, None))).collect();
        claims.push(ClaimText {
            name: "in_sequence",
            is_sequential: true,
            style: Style::Draft,
            bounds,
        });
    }
    // Without an operation that makes a larger version, a claim would test nothing.
    let all = wrappers.each("");
    claims
        .retain(|claim| all.iter().any(|it| it.added() > 0 && claim.bounds[it.position].is_some()));
    claims
}

/// What was found, or what is documented if that is weaker.
fn claimed(found: &Column, documented: Option<GrowthRate>) -> Option<GrowthRate> {
    found.holds.map(|it| it.max(documented.unwrap_or(it)))
}
