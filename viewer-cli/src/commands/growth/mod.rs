//! `amort growth`.

mod plot;

use std::path::PathBuf;

use amort_machine::claims::{self, Point, Unmeasured};
use amort_machine::lower::Claim;
use amort_machine::source::printable;
use serde_json::{Value, json};

use super::Context;
use super::check::search::{SearchOptions, no_such_claim, progress_bar};
use crate::input::Source;
use crate::limits::count;
use crate::render::{grouped, table};
use crate::saving;
use crate::status::{Failure, Result, Status};

/// The width of the longest bar in the chart.
const BAR_WIDTH: usize = 22;

#[derive(clap::Args)]
pub struct Growth {
    /// The source, or `-` for standard input
    file: PathBuf,
    /// The claim whose operations to measure; needed if the file has several
    #[arg(long, value_name = "NAME")]
    claim: Option<String>,
    /// Write a plot of the growth to this SVG file
    #[arg(long, value_name = "SVG")]
    plot: Option<PathBuf>,
    /// Double the length of the usages until it reaches this
    #[arg(long, value_name = "N", default_value = "16_384", value_parser = length)]
    up_to: usize,
    #[command(flatten)]
    search: SearchOptions,
}

impl Growth {
    pub fn execute(self, context: &Context) -> Result {
        let (source, output) = (context.source(&self.file)?, &context.output);
        let (claim, program) = (self.chosen(&source)?, &source.module.program);
        self.plot.iter().try_for_each(|path| saving::spare_inputs(path))?;
        let options = self.search.options(context);
        let bar = progress_bar(&claim.name, self.up_to.next_power_of_two() as u64);
        let measured =
            claims::growth(program, claim, self.up_to, &options, &|it| bar.set_position(it as u64));
        bar.finish_and_clear();
        let (status, report) = match measured {
            Ok(growth) => return self.show(claim, &growth, context),
            Err(Unmeasured::Stuck(report)) => (Status::Finding, report),
            Err(Unmeasured::Faulty(report)) => (Status::BadInput, report),
            Err(Unmeasured::Limit(report)) => (Status::Limit, report),
            Err(Unmeasured::Interrupted) => {
                return Err(Failure::Other(Status::Limit, "interrupted".into()));
            }
        };
        let error = amort_machine::source::SourceError {
            sources: program.sources().clone(),
            diagnostic: report,
        };
        output.fail(&Failure::Source(error, source.folder.clone()));
        Ok(status)
    }

    fn chosen<'a>(&self, source: &'a Source) -> Result<&'a Claim> {
        let claims: Vec<_> = source.module.claims.iter().collect();
        let chosen = match (&self.claim, &claims[..]) {
            (Some(name), _) => claims.iter().find(|claim| claim.name == *name),
            (None, [only]) => Some(only),
            (None, _) => None,
        };
        let files = std::slice::from_ref(&self.file);
        chosen.copied().ok_or_else(|| no_such_claim(files, self.claim.as_deref(), &claims))
    }

    fn show(&self, claim: &Claim, growth: &claims::Growth, context: &Context) -> Result {
        if let Some(last) = growth.points.last().filter(|last| last.steps < self.up_to) {
            let steps = grouped(last.steps as u64);
            context
                .output
                .warn(&format!("stopped at {steps} operations: longer usages would take minutes"));
        }
        if let Some(path) = &self.plot {
            let svg =
                plot::svg(&claim.name, growth).map_err(|it| Failure::cannot("draw", path, it))?;
            saving::save(path, |out| out.write_all(svg.as_bytes()))?;
        }
        context.output.result(|| as_json(claim, growth), || as_text(claim, growth))?;
        Ok(Status::Success)
    }
}

fn as_json(claim: &Claim, growth: &claims::Growth) -> Value {
    let point = |point: &Point| {
        let [sequential, persistent] = point.amortised();
        json!({ "n": point.steps, "sequential": sequential, "persistent": persistent })
    };
    json!({
        "sequential": growth.sequential.to_string(),
        "persistent": growth.persistent.to_string(),
        "name": claim.name,
        "points": growth.points.iter().map(point).collect::<Vec<_>>(),
    })
}

fn as_text(claim: &Claim, growth: &claims::Growth) -> String {
    let greatest = growth.points.iter().map(|point| point.amortised()[1]).fold(1.0, f64::max);
    let mut rows = vec![["n", "in sequence", "", "with reuse", ""].map(String::from)];
    rows.extend(growth.points.iter().map(|point| {
        let [sequential, persistent] = point.amortised();
        let (figure, bar) = (|cost: f64| format!("{cost:.2}"), |cost| bar(cost / greatest));
        [
            grouped(point.steps as u64),
            figure(sequential),
            bar(sequential),
            figure(persistent),
            bar(persistent),
        ]
    }));
    format!(
        "The operations of `{}`: the worst real cost found for n of them, divided by n.\n\n{}\n\n\
         in sequence: {}\nwith reuse:  {}",
        printable(&claim.name),
        table("rrlrl", &rows),
        names(growth)[0],
        names(growth)[1],
    )
}

/// The finest names that are known of the growths in sequence and with reuse.
fn names(growth: &claims::Growth) -> [String; 2] {
    growth.rates.map(|rate| rate.map_or("unclear".to_owned(), |it| it.to_string()))
}

/// A bar of this share of the full width, in eighths of a character.
fn bar(share: f64) -> String {
    let eighths = ((share * (8 * BAR_WIDTH) as f64).round() as usize).max(1);
    "█".repeat(eighths / 8) + ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"][eighths % 8]
}

fn length(text: &str) -> std::result::Result<usize, String> {
    match count(text)? {
        steps @ 1024..=1_048_576 => Ok(steps as usize),
        _ => Err("expected a length from 1_024 to 1_048_576".into()),
    }
}
