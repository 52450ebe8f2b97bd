//! What `--format html` puts into a page. `tests/external/stepper.rs` uses one in a browser.

use serde_json::{Value, json};

use super::{example, export, recorded};
use crate::support::Folder;

const COUNT: &str = "fn count(n) { if n == 0 { 0 } else { count(n - 1) } }";

/// The runs of a page, which must be under 3 MB.
fn runs(html: &str) -> Vec<Value> {
    assert!(html.len() < 3_000_000, "{} bytes", html.len());
    let data = html.split_once(r#"id="data">"#).unwrap().1.split_once("</script>").unwrap().0;
    serde_json::from_value(serde_json::from_str::<Value>(data).unwrap()["runs"].take()).unwrap()
}

fn run(folder: &Folder, flags: &[&str]) -> Value {
    runs(&export(folder, "html", flags)).remove(0)
}

/// The first step, the one that it opens at, and the last.
fn steps(run: &Value) -> [u64; 3] {
    let [first, opening] = ["first", "opening"].map(|name| run[name].as_u64().unwrap());
    [first, opening, first + run["states"].as_array().unwrap().len() as u64 - 1]
}

#[test]
fn a_long_run_is_cut_around_its_most_expensive_operation_and_says_so() {
    let folder = recorded(&format!("{COUNT} main {{ count(4000); count(9000); count(5000) }}"));
    let page = run(&folder, &[]);
    let [first, opening, last] = steps(&page);
    assert!(0 < first && first < opening && opening < last, "{:?}", steps(&page));
    let state = folder.json(&["show", "t", "--at", &opening.to_string()], 0);
    assert_eq!((&state["cost"], &state["function"]), (&json!(4001), &json!("main")));
    assert!(page["note"].as_str().unwrap().contains("operation 2, the most expensive"));
}

#[test]
fn flags_choose_the_steps() {
    let folder = example("double-force");
    let last = folder.json(&["show", "t"], 0)["steps"].as_u64().unwrap();
    assert_eq!(
        (steps(&run(&folder, &[])), &run(&folder, &[])["note"]),
        ([0, 0, last], &Value::Null)
    );
    assert_eq!(steps(&run(&folder, &["--from", "2", "--to", "5"])), [2, 2, 5]);
    assert_eq!(steps(&run(&folder, &["--from", "end"])), [last; 3]);
    assert_eq!(steps(&run(&folder, &["--at", "3", "--to", "999"])), [0, 3, last]);
    let refused = |flags: &[&str]| folder.amort(&[&["export", "t"], flags].concat()).exits(2);
    refused(&["--format", "html", "--from", "5", "--to", "2"]).says("in that order");
    refused(&["--format", "html", "--from", "999"]).says("999");
    refused(&["--format", "svg", "--from", "1"]).says("need --format html");
    refused(&["t", "--format", "jsonl"]).says("need --format html");
}

#[test]
fn steps_that_do_not_fit_are_left_out_with_a_warning() {
    // The variables are long and new, so that few steps fill the page.
    let (name, wide) = ("n".repeat(400), "n, ".repeat(15));
    let folder = recorded(&format!(
        "fn go(n) {{ let {name} = [{wide}]; let other{name} = (n, {name}); if n == 0 {{ 1 / 0 }} else {{ go(n - 1) }} }}
         main {{ go(2000) }}"
    ));
    let last = folder.json(&["show", "t"], 0)["steps"].as_u64().unwrap();
    for (at, kept) in [("0", 0), ("end", last)] {
        let flags = ["--format", "html", "--from", "0", "--to", "end", "--at", at];
        let ran =
            folder.amort(&[&["export", "t"], &flags[..]].concat()).exits(0).says("only steps");
        let [first, opening, end] = steps(&runs(&ran.stdout)[0]);
        assert!(opening == kept && (1000..last).contains(&(end - first)), "{first} to {end}");
    }
}

#[test]
fn a_fork_of_a_fork_finds_its_parent_and_an_orphan_stands_alone() {
    let folder = example("credit-counter");
    folder.amort(&["fork", "t", "--at", "end", "--expr", "incr(ones)", "--record", "f"]).exits(0);
    folder.amort(&["fork", "f", "--at", "3", "--expr", "1", "--record", "g"]).exits(0);
    let parents = |traces: &[&str]| {
        let html =
            folder.amort(&[&["export", "--format", "html"], traces].concat()).exits(0).stdout;
        runs(&html).iter().map(|run| run["parent"].clone()).collect::<Value>()
    };
    assert_eq!(parents(&["g", "t", "f"]), json!([2, null, 1]));
    assert_eq!(parents(&["t", "g", "t"]), json!([null, null, null]));
}

#[test]
fn a_cut_trace_goes_as_far_as_it_can() {
    let folder = example("credit-counter");
    let (whole, trace) = (run(&folder, &[]), folder.read("t"));
    folder.write("t", &trace[..trace.len() - 1]);
    let cut = run(&folder, &[]);
    assert_eq!((steps(&cut), &cut["status"]), (steps(&whole), &json!("cut short")));
}

#[test]
fn the_viewer_writes_its_branches_or_a_picture_of_its_step() {
    let folder = example("credit-counter");
    let script =
        "goto 60\nexport heap.svg\nfork incr(fold(End))\nbranch\nstep 2\nexport 'my run.html'";
    folder.amort_with_input(&["view", "t"], script).exits(0).says("wrote every branch");
    assert_eq!(folder.read("heap.svg"), export(&folder, "svg", &["--at", "60"]).as_bytes());
    let html = String::from_utf8(folder.read("my run.html")).unwrap();
    let [main, fork] = &runs(&html)[..] else { panic!("two runs") };
    assert_eq!([&fork["parent"], &fork["forkedAt"], &fork["opening"]], [0, 60, 2]);
    assert!(main["table"] == run(&folder, &[])["table"] && html.contains(r#"{"first":1,"#));
    for refused in ["export t", "export p.amort"] {
        folder.amort_with_input(&["view", "t"], refused).exits(2).says(".html");
    }
}
