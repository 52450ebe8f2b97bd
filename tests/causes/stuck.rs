//! A counterexample whose last operation is stuck, and the trace of any counterexample.

use crate::support::{Folder, repository};

#[test]
fn the_operation_that_spent_the_credit_is_named_and_no_cost_is_plotted_for_the_stuck_one() {
    let (folder, file) = (Folder::new(), repository("tests/cases/faults/banker-history.amort"));
    let arguments = ["check", &file, "--claim", "two", "--html", "page.html"];
    let text = folder.amort(&arguments).exits(1).stdout;
    let json = folder.json(&arguments, 1)["claims"][0]["explanation"].to_string();
    let page = String::from_utf8(folder.read("page.html")).unwrap();
    for report in [&text, &json, &page] {
        assert!(report.contains("operation 1 (`incr(v0)`) saves 1 on @1"), "{report}");
        assert!(report.contains("operation 2 (`incr(v1)`) spends 1 from @1"), "{report}");
        assert!(!report.contains("older than"), "{report}");
    }

    let curve = |class: &str| -> Vec<f64> {
        let points = page.rsplit_once(&format!("<polyline class=\"{class}\" points=\"")).unwrap().1;
        let points = points.split('"').next().unwrap().split(' ');
        points.map(|it| it.split(',').next().unwrap().parse().unwrap()).collect()
    };
    assert!(page.contains("operation 3 is stuck, so it has no cost"));
    assert!(curve("orange").iter().all(|&across| across < curve("purple")[0]));
}

#[test]
fn a_trace_opens_at_the_operation_that_fails_and_keeps_the_files_name() {
    let claim = "let push xs = 0 :: xs\nlet size xs = List.length xs
        [@@@amort {| claim c { start []; op push(xs) costs 1 becomes #xs + 1; query size(xs) costs LIMIT; } |}]";
    let in_amort =
        "fn push(xs) { 0 :: xs }\nfn size(xs) { match xs { [] => 0, _ :: r => size(r) } }
        claim c { start []; op push(xs) costs 1 becomes #xs + 1; query size(xs) costs LIMIT; }";
    for (file, source) in [("list.ml", claim), ("list.amort", in_amort)] {
        let folder = Folder::new();
        folder.write(file, source.replace("LIMIT", "20"));
        folder.amort(&["check", file, "--budget", "20_000", "--record", "t"]).exits(1);
        assert_eq!(folder.json(&["show", "t"], 0)["files"][0], file);
        folder.amort(&["replay", "t"]).exits(0);
        let viewed = folder.amort_with_input(&["view", "t", "--json"], "where\nover\nto fn size");
        let parse = |line| serde_json::from_str::<serde_json::Value>(line).unwrap();
        let replies: Vec<_> = viewed.exits(0).stdout.lines().map(parse).collect();
        let [opening, after, later] = &replies[..] else { panic!("{replies:?}") };
        let excerpt = opening["text"].as_str().unwrap();
        assert!(excerpt.contains(&format!("--> {file}:")) && excerpt.contains("size"), "{excerpt}");
        assert!(after["cost"].as_u64() > opening["cost"].as_u64().map(|it| it + 20), "{replies:?}");
        assert_eq!(later["step"], after["step"], "no operation comes after it");
        folder.amort(&["view", "t", "--at", "0"]).exits(0).says("step 0 of");
    }
}

#[test]
fn thunks_can_be_told_apart() {
    let folder = Folder::new();
    let source = "let delay long_name other =\n  (lazy (List.length long_name + List.length long_name + 1),\n   lazy (List.length long_name + List.length long_name + other))\nlet main = delay [1] 2";
    folder.write("a.ml", source);
    folder.amort(&["run", "a.ml", "--record", "t"]).exits(0);
    let heap = &folder.json(&["show", "t", "--at", "end"], 0)["heap"];
    let mut labels = [0, 1].map(|at| heap[at]["content"].as_str().unwrap());
    labels.sort_unstable();
    let expected = ["2:10 with long_name = [1]", "3:10 with long_name = [1], other = 2"];
    assert_eq!(labels, expected.map(|it| format!("lazy in delay at {it}")));

    let file = repository("tests/cases/faults/explain-two-thunks-one-line.amort");
    let explained = folder.amort(&["prove", &file, "--explain", "--max-size", "8"]).stdout;
    for legend in ["line 26:21  lazy app(f, lazy rev", "line 26:33  lazy rev(r, Nil)"] {
        assert!(explained.contains(legend), "{explained}");
    }
}
