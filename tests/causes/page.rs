//! `--html`, without a browser. The page is also well-formed XML.

use crate::support::Folder;

/// Checks `a.amort`, and gives the page.
fn page(folder: &Folder, flags: &[&str], code: i32) -> String {
    folder.amort(&[&["check", "a.amort", "--html", "a.html"], flags].concat()).exits(code);
    String::from_utf8(folder.read("a.html")).unwrap()
}

/// The text of each element with this tag or class.
fn texts(page: &str, name: &str) -> Vec<String> {
    let document =
        roxmltree::Document::parse(page.strip_prefix("<!DOCTYPE html>").unwrap()).unwrap();
    let has_class = |it: &roxmltree::Node| {
        it.attribute("class").is_some_and(|it| it.split(' ').any(|it| it == name))
    };
    let found = document.descendants().filter(|it| it.has_tag_name(name) || has_class(it));
    found
        .map(|it| it.descendants().filter(|it| it.is_text()).filter_map(|it| it.text()).collect())
        .collect()
}

#[test]
fn it_has_the_verdicts_the_tree_and_a_program_that_repeats_the_usage() {
    let (folder, source) =
        (Folder::new(), amort_examples::find("late-rotation-queue").unwrap().text);
    let source = source.split("\nmain ").next().unwrap();
    folder.write("a.amort", source);
    let flags = ["--budget", "20_000"];
    let page = page(&folder, &flags, 1);
    assert_eq!(texts(&page, "verdict"), ["refuted", "passed"]);
    assert_eq!(texts(&page, "mark")[1], "lazy reverse_to_cell(rear, Nil)");
    insta::assert_snapshot!([texts(&page, "version"), texts(&page, "branch")].concat().join("\n"));

    let verdict = &folder.json(&[&["check", "a.amort"], &flags[..]].concat(), 1)["claims"][0];
    let program = texts(&page, "pre").pop().unwrap();
    folder.write("b.amort", format!("{source}\n{program}"));
    let cost = |json: &serde_json::Value| json["cost"].as_u64().unwrap();
    // An iteration of a loop costs two calls, and here there are fewer than two for an operation.
    let loops = cost(&folder.json(&["run", "b.amort"], 0)) - cost(verdict);
    assert!(loops < 4 * verdict["usage"].as_array().unwrap().len() as u64, "{program}");
    assert!(program.lines().count() < 20, "{program}");
}

#[test]
fn it_stays_small_however_long_the_usage_and_the_source_are() {
    let (folder, padding) = (Folder::new(), "<".repeat(400_000));
    // Findings share the page, so with these a shorter usage is too long for it.
    let others = (0..29).map(|at| format!("claim c{at} {{ start 0; op key(n) costs 0; }}\n"));
    let others: String = others.collect();
    folder.write(
        "a.amort",
        format!(
            "fn key(n) {{ n * n % 1000003 * 997 }}
             fn work(n) {{ if n == 0 {{ 0 }} else {{ work(n - 1) }} }} // {padding}
             fn push(n, x) {{ if n == 2000 {{ work(50) }} else {{ n + 1 }} }}
             claim c under banker sequential {{ start 0; op push(n, x: key(#n)..key(#n) + 1) costs 9 becomes #n + 1; }}
             {others}"
        ),
    );
    let page = page(&folder, &["--budget", "200_000"], 1);
    assert!(page.len() < 400_000, "{}", page.len());
    assert_eq!(texts(&page, "way"), ["push × 2,000 cost 2,000"]);
    assert!(page.contains("The program is too long for this page"));
}

#[test]
fn it_stays_under_a_megabyte_however_many_claims_there_are() {
    let (folder, name) = (Folder::new(), "c".repeat(500));
    let claims = (0..400).map(|at| format!("claim {name}{at} {{ start 0; op f(n) costs 0; }}\n"));
    folder.write("a.amort", format!("fn f(n) {{ n }}\n{}", claims.collect::<String>()));
    let page = page(&folder, &["--budget", "10", "--jobs", "1"], 1);
    assert!((500_000..1_000_000).contains(&page.len()), "{}", page.len());
    assert_eq!(texts(&page, "h1"), ["400 of 400 claims are refuted"]);
    let missing = 400 - texts(&page, "article").len();
    assert!(page.contains(&format!("Left out to keep this page small: {missing} findings.")));
}

#[test]
fn a_stuck_operation_shows_its_message() {
    let folder = Folder::new();
    folder
        .write("a.amort", "fn f(n) { assert(n < 2); n + 1 } claim c { start 0; op f(n) costs 1; }");
    let page = page(&folder, &[], 1);
    assert!(texts(&page, "pre")[0].contains("assert(n < 2)"), "{page}");
    assert_eq!(texts(&page, "expensive"), ["f stuck"]);
}

#[test]
fn a_page_that_cannot_be_written_loses_no_verdict_and_no_source() {
    let (folder, source) = (Folder::new(), "fn f(n) { n } claim c { start 0; op f(n) costs 0; }");
    folder.write("a.amort", source);
    folder
        .amort(&["check", "a.amort", "--html", "no/a.html"])
        .exits(2)
        .says("refuted")
        .says("no/a.html");
    folder.amort(&["check", "a.amort", "--html", "a.amort"]).exits(2).says("would overwrite");
    assert_eq!(folder.read("a.amort"), source.as_bytes());
}
