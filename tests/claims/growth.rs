//! `growth`, mostly on short usages.

use serde_json::Value;

use super::{case, folder_with};
use crate::support::Folder;

fn measure(file: &str, claim: &str, flags: &[&str]) -> Value {
    let arguments = ["growth", &case(file), "--claim", claim, "--up-to", "1024"];
    Folder::new().json(&[&arguments[..], flags].concat(), 0)
}

fn orders(growth: &Value) -> [&str; 2] {
    ["sequential", "persistent"].map(|column| growth[column].as_str().unwrap())
}

/// Checks a column against the exact worst total cost of n steps.
#[track_caller]
fn assert_totals(growth: &Value, column: &str, worst: fn(f64) -> f64) {
    let points = growth["points"].as_array().unwrap();
    assert_eq!(points.len(), 7);
    for point in points {
        let n = point["n"].as_f64().unwrap();
        assert_eq!(point[column].as_f64().unwrap() * n, worst(n), "{point}");
    }
}

#[test]
fn the_two_list_queue_is_linear_only_with_reuse() {
    let growth = measure("two-list-queue", "in_sequence", &[]);
    assert_eq!(orders(&growth), ["O(1)", "O(n)"]);
    // In sequence: n - 1 snocs and a tail. With reuse: k snocs and n - k tails of k + 2 each.
    assert_totals(&growth, "sequential", |n| 2.0 * n);
    assert_totals(&growth, "persistent", |n| n / 2.0 + n / 2.0 * (n / 2.0 + 2.0));
}

#[test]
fn the_strict_counter_is_logarithmic_only_with_reuse() {
    let growth = measure("strict-counter", "reused", &[]);
    assert_eq!(orders(&growth), ["O(1)", "O(log n)"]);
    assert_totals(&growth, "sequential", |n| 2.0 * n - 1.0);
}

#[test]
fn the_two_list_deque_is_always_linear() {
    assert_eq!(orders(&measure("two-list-deque", "in_sequence", &[])), ["O(n)", "O(n)"]);
}

#[test]
fn the_bankers_queue_is_constant_whatever_the_claim_and_the_threads() {
    let growth = measure("bankers-queue", "underpaid", &["--jobs", "1"]);
    assert_eq!(orders(&growth), ["O(1)", "O(1)"]);
    assert_eq!(growth, measure("bankers-queue", "underpaid", &["--jobs", "3"]));
}

#[test]
fn the_plot_has_both_curves_on_either_kind_of_axis() {
    let plots = [("strict-counter", "O(log n)", "2.0"), ("two-list-queue", "O(n)", "1,000")];
    for (file, order, tick) in plots {
        let source = std::fs::read_to_string(case(file)).unwrap();
        let folder = folder_with(&source.replace("claim reused ", "claim größe' "));
        folder.write("lists.amort", std::fs::read(case("lists")).unwrap());
        let flags = ["--claim", "größe'", "--up-to", "1024", "--plot", "p.svg"];
        let ran = folder.amort(&[&["growth", "a.amort"][..], &flags].concat());
        ran.exits(0).says("1,024").says("█").says(&format!("with reuse:  {order}"));
        let svg = String::from_utf8(folder.read("p.svg")).unwrap();
        let document = roxmltree::Document::parse(&svg).unwrap();
        let texts: Vec<_> =
            document.descendants().filter_map(|it| it.text()).map(str::trim).collect();
        let legend = format!("with reuse: {order}");
        for text in ["Amortised cost in the claim “größe'”", &legend, "16", "1,024", tick] {
            assert!(texts.contains(&text), "no `{text}` in {texts:?}");
        }
        let lines = document.descendants().filter_map(|it| it.attribute("points"));
        assert_eq!(lines.filter(|points| points.split_whitespace().count() == 7).count(), 2);
    }
}

#[test]
fn what_cannot_be_measured_is_explained() {
    let folder = folder_with(
        "fn shrink(n) { 1 / n }
         fn spin(n) { spin(n) }
         claim stuck { start 0; op shrink(n) costs 1; }
         claim endless { start 0; op spin(n) costs 1; }
         claim faulty { start 0; op spin(n) costs 1 requires false; }",
    );
    let growth = |flags: &[&str]| folder.amort(&[&["growth", "a.amort"], flags].concat());
    growth(&["--claim", "stuck"]).exits(1).says("division by zero");
    growth(&["--claim", "endless", "--max-steps", "100_000"]).exits(3).says("may never end");
    growth(&["--claim", "faulty"]).exits(2).says("no first operation");
    growth(&[]).exits(2).says("`stuck`, `endless`, `faulty`");
    growth(&["--claim", "stuck", "--plot", "a.amort"]).exits(2).says("overwrite a source");
    growth(&["--claim", "stuck", "--up-to", "5"]).exits(2).says("from 1_024");
}
