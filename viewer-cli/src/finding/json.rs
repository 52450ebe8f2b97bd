//! The cause as JSON.

use amort_machine::cause::{Cause, Place};
use serde_json::{Value, json};

use super::{Explanation, Finding};

/// The most `places` in the JSON.
const MOST_PLACES: usize = 20;

impl Finding<'_> {
    /// `None` if the last operation is stuck. `folder` goes before the names of files.
    pub fn json(&self, folder: &str) -> Option<Value> {
        let Explanation { summary, notes, .. } = self.explanation()?;
        let Cause { profile, expensive, .. } = &self.cause;
        let place = |place: &Place| {
            let sources = self.question.program.sources();
            let at = sources.locate(place.span);
            let folder = if sources.file(place.span.file).is_real() { folder } else { "" };
            let file = std::path::Path::new(folder).join(&at.file);
            let (file, function) = (file.to_string_lossy(), &place.function);
            json!({ "function": function, "file": file, "line": at.line, "column": at.column })
        };
        let places = profile.shares.iter().take(MOST_PLACES).map(|share| {
            let mut json = place(&share.place);
            json["amount"] = json!(share.amount);
            share.built_in.iter().for_each(|function| json["built_in"] = json!(function));
            json
        });
        let mut json = json!({
            "message": summary,
            "notes": notes,
            "step": expensive + 1,
            "amount": self.cause.measured[*expensive].amount,
            "total": profile.total,
            "places": places.collect::<Vec<_>>(),
            "path": profile.path.iter().map(place).collect::<Vec<_>>(),
        });
        if let Some(branches) = self.branches() {
            json["branches"] = json!(branches);
        }
        if let Some(thunks) = self.thunks() {
            json["thunks"] = json!({
                "origin": place(&thunks.origin),
                "forced": thunks.count,
                "made_by": self.names(&thunks.made_by),
                "first_made_by": self.names(&thunks.first_made_by),
                "each_branch_makes_its_own": self.cause.is_in_stretch,
            });
        }
        if let Some(retained) = &self.cause.retained {
            let kinds = retained.kinds.iter().map(|it| json!({ "pattern": it.0, "count": it.1 }));
            let kinds: Vec<_> = kinds.collect();
            json["pile"] =
                json!({ "kinds": kinds, "holder": retained.holder, "held": retained.held });
        }
        Some(json)
    }
}
