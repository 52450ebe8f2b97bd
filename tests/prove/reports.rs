//! What `prove` prints, and `--explain`, `--least` and the constants of an O.

use insta::assert_snapshot;
use serde_json::{Value, json};

use super::{BURN, verdict};
use crate::support::Folder;

fn example(name: &str, flags: &[&str], code: i32) -> String {
    let folder = Folder::new();
    folder.example(name);
    folder.amort(&[&["prove", &format!("{name}.amort")], flags].concat()).exits(code).stdout
}

#[test]
fn a_proof_is_explained() {
    assert_snapshot!(example("bankers-queue", &["--max-size", "16", "--explain"], 0));
}

/// The claim is true, since nothing is both below and above 0.
const CONTRADICTORY: &str = "fn push(q, x) { if x < 0 && x > 0 { lazy burn(9) } else { q } }
fn take(q) { force(q) }
claim c {
  start memo(0);
  op push(q, x: int) costs 2 becomes #q + 1;
  query take(q) costs 3 requires #q > 2;
}";

#[test]
fn a_shortfall_shows_the_way_to_it() {
    let folder = Folder::new();
    folder.write("a.amort", [BURN, CONTRADICTORY].concat());
    assert_snapshot!(
        folder.amort(&["prove", "a.amort", "--max-size", "9", "--explain"]).exits(3).stdout
    );
    let found = verdict(CONTRADICTORY, &["--max-size", "9"]);
    assert_eq!([&found["size"], &found["failed_at"], &found["short_by"]], [2, 3, 7]);
    assert_eq!(found["usage"][3], json!({ "op": "take", "args": ["v3"] }));
}

#[test]
fn each_account_adds_up() {
    for name in ["physicists-queue", "batched-queue", "lazy-binomial-heap"] {
        let json =
            example(name, &["--claim", "bound", "--max-size", "12", "--explain", "--json"], 0);
        let json: Value = serde_json::from_str(&json).unwrap();
        let accounts = json["claims"][0]["accounts"].as_array().unwrap();
        assert!(accounts.len() >= 16, "{json:#}");
        for account in accounts {
            let number = |name: &str| account[name].as_i64().unwrap();
            let sum = |name: &str| -> i64 {
                account[name]
                    .as_array()
                    .unwrap()
                    .iter()
                    .map(|it| it["amount"].as_i64().unwrap())
                    .sum()
            };
            let spent = number("own_cost") + sum("forced") + sum("paid_ahead") + number("savings");
            let may_lose = sum("owed") == 0 && name != "batched-queue"
                || account["op"] == "head"
                || account["op"] == "find_min";
            assert!(
                spent == number("allowance") || may_lose && spent < number("allowance"),
                "{account:#}"
            );
        }
    }
}

#[test]
fn what_is_not_proved_is_listed() {
    let source = "fn same(q) { assert(false); q } fn plain(q) { q }
        claim c { start 0; op same(q) costs 1 worst 0 retains O(1); }";
    assert_eq!(verdict(source, &[])["not_proved"], json!(["assert", "worst", "retains"]));
    let plain = verdict(
        &source.replace("op same(q) costs 1 worst 0 retains O(1)", "op plain(q) costs 1"),
        &[],
    );
    assert_eq!((&plain["not_proved"], &plain["size"]), (&Value::Null, &json!(1_000_000)));
}

#[test]
fn a_file_with_only_skipped_claims_is_bad_input() {
    let json = example("credit-counter", &["--json"], 2);
    assert_eq!(serde_json::from_str::<Value>(&json).unwrap()["claims"][0]["verdict"], "skipped");
    example("bankers-queue", &["--claim", "proof"], 2);
}

#[test]
fn the_least_bounds_are_proved_and_no_lower_ones() {
    let source = |push: &str, all: &str| {
        format!(
            "fn push(q) {{ burn(2); q + 1 }} fn all(q) {{ if q > 0 {{ burn(2 * q - 2) }} }}
             claim c {{ start 0; op push(q) costs {push} becomes #q + 1; query all(q) costs {all} requires #q > 0; }}"
        )
    };
    let found =
        verdict(&source("10 + 3 * log2(#q)", "7 * #q + 9"), &["--max-size", "30", "--least"]);
    assert_eq!(
        found["least"],
        json!([{ "op": "push", "bound": "4" }, { "op": "all", "bound": "2 * #q" }])
    );
    for (push, all, word) in
        [("4", "2 * #q", "proved"), ("3", "2 * #q", "refuted"), ("4", "2 * #q - 1", "refuted")]
    {
        assert_eq!(verdict(&source(push, all), &["--max-size", "30"])["verdict"], word);
    }
}

#[test]
fn the_least_bounds_of_an_ocaml_claim() {
    let source = "let empty = 0 let push q = ignore (burn 2); q + 1
        [@@@amort {| claim c { start empty; op push(q) costs 20 becomes #q + 1; } |}]";
    let found = verdict(source, &["--max-size", "5", "--least"]);
    assert_eq!(found["least"], json!([{ "op": "push", "bound": "4" }]));
}

#[test]
fn an_o_gets_its_constants_and_no_proof() {
    let source =
        "fn push(q) { burn(q); q + 1 } claim c { start 0; op push(q) costs O(E) becomes #q + 1; }";
    for (bound, constants, settling) in
        [("1", [2, 3, 5, 9, 17], false), ("#q", [2, 3, 3, 3, 3], true)]
    {
        let found = verdict(&source.replace('E', bound), &["--max-size", "16"]);
        let each = [1, 2, 4, 8, 16].iter().zip(constants);
        let expected: Value =
            each.map(|(n, c)| json!({ "clause": "costs", "n": n, "constant": c })).collect();
        assert_eq!((&found["verdict"], &found["constants"]), (&json!("unproved"), &expected));
        assert_eq!(found["settling"], settling);
    }
}
