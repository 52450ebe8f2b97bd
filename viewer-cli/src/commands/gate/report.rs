//! The rows of a gate as text, JSON and JUnit.

use std::path::PathBuf;

use serde_json::{Value, json};

use super::{Row, Verdict};
use crate::output::{ColourChoice, Output};
use crate::render::document::{Block, Document, Phrase};
use crate::render::junit::{self, Case, Suite};
use crate::render::{changed, clipped, counted, grouped, listed};
use crate::status::Status;

/// The most characters of a remark in the table. The cause below it has the rest.
const LONGEST_REMARK: usize = 60;

pub struct Report<'a> {
    pub rows: &'a [Row],
    pub is_update: bool,
}

impl Verdict {
    const ALL: [Verdict; 6] = [
        Verdict::Error,
        Verdict::Failed,
        Verdict::New,
        Verdict::Orphaned,
        Verdict::Undecided,
        Verdict::Passed,
    ];

    fn word(self) -> &'static str {
        match self {
            Verdict::Passed => "passed",
            Verdict::Failed => "failed",
            Verdict::New => "new",
            Verdict::Orphaned => "orphaned",
            Verdict::Error => "error",
            Verdict::Undecided => "undecided",
        }
    }
}

impl Report<'_> {
    pub fn status(&self) -> Status {
        self.rows.iter().map(Row::status).max().unwrap_or(Status::Success)
    }

    pub fn document(&self) -> Document {
        let heading = ["workload", "cost", "verdict"].map(Phrase::own).into();
        let rows = self.rows.iter().map(|row| {
            let remark = match row.remark.as_str() {
                _ if row.is_updated && row.source.is_none() => ", removed".to_owned(),
                _ if row.is_updated => ", recorded".to_owned(),
                "" => String::new(),
                remark => format!(": {}", clipped(remark, LONGEST_REMARK)),
            };
            let verdict = Phrase::painted(row.status(), row.verdict.word().to_owned());
            vec![Phrase::quoting(&row.name()), Phrase::own(row.costs()), verdict.say(&remark)]
        });
        let mut blocks =
            vec![Block::Table("lll".into(), [heading].into_iter().chain(rows).collect())];
        for row in self.rows.iter().filter(|it| !it.is_updated && !it.cause.is_empty()) {
            blocks.push(Block::Heading(
                Phrase::own(row.verdict.word()).then(": ").quote(&row.name()),
            ));
            blocks.extend(row.cause.iter().cloned());
        }
        blocks.extend(self.advice().map(|advice| Block::Paragraph(Phrase::prose(&advice))));
        Document { status: self.status(), headline: Phrase::own(self.headline()), blocks }
    }

    fn count(&self, is_counted: impl Fn(&Row) -> bool) -> u64 {
        self.rows.iter().filter(|row| is_counted(row)).count() as u64
    }

    fn headline(&self) -> String {
        let mut counts = Vec::new();
        if self.is_update {
            counts.push((self.count(|it| it.is_updated && it.source.is_some()), "recorded"));
            counts.push((self.count(|it| it.is_updated && it.source.is_none()), "removed"));
        }
        counts.extend(Verdict::ALL.map(|verdict| {
            let word = match verdict {
                Verdict::Error => "in error",
                Verdict::Passed if self.is_update => "unchanged",
                _ => verdict.word(),
            };
            (self.count(|it| it.verdict == verdict && !it.is_updated), word)
        }));
        let counts = counts.into_iter().filter(|(count, _)| *count > 0);
        let counts =
            listed(counts.map(|(count, word)| format!("{} {word}", grouped(count))).collect());
        let opening = match (self.is_update, self.status()) {
            (true, Status::Success) => "The baselines are up to date",
            (true, _) => "Some baselines are not up to date",
            (false, Status::Success) => "The gate passes",
            (false, Status::Limit) => "The gate is undecided",
            (false, _) => "The gate fails",
        };
        format!("{opening}: {counts}.")
    }

    fn advice(&self) -> Option<String> {
        let is_cheaper =
            |it: &Row| it.old_cost.zip(it.new_cost).is_some_and(|(old, new)| new < old);
        let fallen = self.count(|it| it.verdict == Verdict::Passed && is_cheaper(it));
        if self.is_update {
            None
        } else if self.count(|it| it.status() == Status::Finding) > 0 {
            Some("If these changes are meant, run again with `--update`.".to_owned())
        } else {
            let workloads = counted(fallen, "workload");
            let advice = "Run again with `--update`, so that a later rise is noticed.";
            (fallen > 0).then(|| format!("The cost of {workloads} has fallen. {advice}"))
        }
    }

    pub fn json(&self) -> Value {
        let path = |path: &Option<PathBuf>| json!(path.as_ref().map(|it| it.to_string_lossy()));
        let rows = self.rows.iter().map(|row| {
            let mut json = json!({
                "source": path(&row.source),
                "baseline": path(&row.baseline),
                "verdict": row.verdict.word(),
                "old_cost": row.old_cost,
                "new_cost": row.new_cost,
            });
            if !row.remark.is_empty() {
                json["message"] = json!(row.remark);
            }
            if !row.cause.is_empty() {
                json["explanation"] = json!(row.details());
            }
            if self.is_update {
                json["updated"] = json!(row.is_updated);
            }
            json
        });
        json!({ "workloads": rows.collect::<Vec<_>>() })
    }

    pub fn junit(&self) -> String {
        let cases = self.rows.iter().map(|row| {
            let message = format!("{}: {}", row.verdict.word(), row.remark);
            let outcome = match row.status() {
                Status::Success => junit::Outcome::Passed,
                Status::Finding => junit::Outcome::Failure(message),
                Status::BadInput | Status::Limit => junit::Outcome::Error(message),
            };
            let (name, details) = (row.name(), row.details());
            Case {
                place: Some((name.clone(), 1)),
                name,
                seconds: Some(row.seconds),
                outcome,
                details,
            }
        });
        let seconds = self.rows.iter().map(|row| row.seconds).sum();
        let suite = Suite { name: "amort gate".to_owned(), seconds, cases: cases.collect() };
        junit::document("amort gate", &[suite])
    }
}

impl Row {
    fn name(&self) -> String {
        let path = self.source.as_ref().or(self.baseline.as_ref());
        path.map_or(String::new(), |it| it.to_string_lossy().into_owned())
    }

    fn costs(&self) -> String {
        match (self.old_cost, self.new_cost) {
            (None, None) => String::new(),
            (old, new) => changed(old, new),
        }
    }

    /// The costs and the cause, as plain text.
    fn details(&self) -> String {
        let costs = Some(self.costs()).filter(|costs| !costs.is_empty());
        let headline = Phrase::own(costs.map_or(String::new(), |costs| format!("cost {costs}")));
        let document = Document { status: self.status(), headline, blocks: self.cause.clone() };
        document.text(&Output::new(false, ColourChoice::Never)).trim_start_matches('\n').to_owned()
    }
}
