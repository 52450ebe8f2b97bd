//! What a usage uses, plotted against what its bounds allow.

use amort_machine::lower::Clause;

use super::html::{heading, paragraph};
use super::{Curve, Pen, Plot};
use crate::finding::Finding;
use crate::render::grouped;

/// The most points of a curve.
const PLOTTED_POINTS: usize = 200;
/// A usage ends as soon as it breaks the bound. If its stretch could be repeated further, the plot
/// is extrapolated to this multiple of its length.
const EXTRAPOLATION: f64 = 1.5;

type Points = Vec<(f64, f64)>;

/// Totals for an amortised bound, and otherwise each operation by itself.
pub fn html(finding: &Finding) -> String {
    let Finding { question, cause } = finding;
    let (what, used, allowed) = match question.clause {
        _ if question.is_amortised() => ("Cost", "total cost", "total allowed"),
        Some(Clause::Depth) => ("Depth", "frames at the deepest", "allowed"),
        Some(Clause::Retains) => ("Memory", "values kept alive", "allowed"),
        _ => ("Cost", "cost of one operation", "allowed"),
    };
    let [amounts, extrapolated, bounds] =
        if question.is_amortised() { totals(finding) } else { peaks(finding) };
    let curve = |label: &str, pen, points| Curve { label: label.to_owned(), pen, points };
    let mut curves = vec![
        curve(allowed, Pen::Blue, bounds),
        curve(used, Pen::Orange, amounts),
        curve("with more branches", Pen::Dashed, extrapolated),
    ];
    if question.clause.is_none() {
        let top = curves.iter().flat_map(|it| &it.points).map(|it| it.1).fold(1.0, f64::max);
        let last = cause.measured.len() as f64;
        let label = format!("operation {} is stuck, so it has no cost", grouped(last as u64));
        curves.push(curve(&label, Pen::Purple, vec![(last, 0.0), (last, top)]));
    }
    let plot = Plot { title: String::new(), across: "operations so far", curves };
    let constant = cause.constant.map(|constant| {
        let constant = (constant * 100.0).round() / 100.0;
        let words = format!(
            "The constant of the O is taken as {constant}, which is enough for small sizes."
        );
        paragraph("faint small", &words)
    });
    heading(&format!("{what} against allowance")) + &plot.linear() + &constant.unwrap_or_default()
}

/// The running totals of cost, of cost with more repeats of the stretch, and of bounds.
fn totals(Finding { question, cause }: &Finding) -> [Points; 3] {
    let mut sums = vec![[0.0; 2]];
    for it in &cause.measured {
        let [cost, allowed] = sums[sums.len() - 1];
        sums.push([cost + it.cost as f64, allowed + it.bound.unwrap_or(0.0)]);
    }
    let (run, stretch) = (cause.measured.len(), cause.stretch.filter(|it| it.is_exact));
    let total = |done: f64, which: usize| match stretch {
        Some(stretch) if done > run as f64 => {
            let (first, period) = (run - stretch.period, stretch.period as f64);
            let (beyond, each) = (done - first as f64, sums[run][which] - sums[first][which]);
            (beyond / period).floor() * each + sums[first + (beyond % period) as usize][which]
        }
        _ => sums[done as usize][which],
    };
    let curve = |from: f64, to: f64, which: usize| -> Points {
        let points = (to - from).min(PLOTTED_POINTS as f64);
        let moments = (0..=points as u32).map(|at| from + (to - from) * f64::from(at) / points);
        moments.map(|done| (done.round(), total(done.round(), which))).collect()
    };
    let repeated = stretch.map_or(0.0, |it| it.start as f64 + it.period as f64 * it.times as f64);
    let length = repeated.max(question.usage.steps.len() as f64);
    match stretch.filter(|_| cause.is_in_stretch).map(|_| (EXTRAPOLATION * length).ceil()) {
        Some(end) => [curve(0.0, length, 0), curve(length, end, 0), curve(0.0, end, 1)],
        None => [curve(0.0, length, 0), Vec::new(), curve(0.0, length, 1)],
    }
}

/// For each group of consecutive operations, the greatest amount and its bound. A stuck one has none.
fn peaks(finding: &Finding) -> [Points; 3] {
    let measured = &finding.cause.measured;
    let finished = &measured[..measured.len() - usize::from(finding.question.clause.is_none())];
    let numbered: Vec<_> = (1..).map(f64::from).zip(finished).collect();
    let (mut amounts, mut bounds) = (Vec::new(), Vec::new());
    for few in numbered.chunks(numbered.len().div_ceil(PLOTTED_POINTS).max(1)) {
        let bounded = few.iter().filter_map(|(at, it)| Some((it.amount?, it.bound?, *at)));
        if let Some((amount, bound, at)) = bounded.max_by_key(|it| it.0) {
            amounts.push((at, amount as f64));
            bounds.push((at, bound));
        }
    }
    [amounts, Vec::new(), bounds]
}
