//! Branches off recorded runs.

use serde_json::{Value, json};

use crate::support::Folder;

const SOURCE: &str = "
    fn count(n) { if n == 0 { 0 } else { 1 + count(n - 1) } }
    fn body(base) { let inner = count(2); base + inner }
    main { let t = save(9, lazy body(40)); let u = lazy count(1); let answer = force(t); answer }";

fn recorded(model: &str) -> (Folder, u64) {
    let folder = Folder::new();
    folder.write("a.amort", SOURCE);
    let outcome = folder.json(&["run", "a.amort", "--model", model, "--record", "t"], 0);
    (folder, outcome["steps"].as_u64().unwrap())
}

fn fork(folder: &Folder, trace: &str, at: impl ToString, expression: &str, code: i32) -> Value {
    let at = at.to_string();
    folder.json(&["fork", trace, "--at", &at, "--expr", expression, "--record", "branch"], code)
}

#[test]
fn a_fork_pays_for_what_was_lazy_at_its_step() {
    let (folder, _) = recorded("real");
    for (at, cost) in [("2", 4), ("end", 0)] {
        let outcome = fork(&folder, "t", at, "force(t)", 0);
        assert_eq!((&outcome["value"], &outcome["cost"]), (&json!("42"), &json!(cost)));
    }
}

#[test]
fn every_step_can_be_forked_and_the_branch_replays_alone() {
    for model in ["banker", "credit-inherit", "debit"] {
        let (folder, steps) = recorded(model);
        let mut seen = Vec::new();
        for at in 1..=steps {
            let at = at.to_string();
            let expression = "force(save(4, @0))";
            folder.amort(&["fork", "t", "--at", &at, "--expr", expression, "--record", "branch"]);
            let replay = folder.json(&["replay", "branch"], 0);
            assert_eq!(replay["checked_big_step"], true);
            let outcome = &replay["outcome"];
            seen.push(outcome.get("value").unwrap_or(&outcome["reason"]).clone());
        }
        seen.dedup();
        let before_the_body = usize::from(model == "debit");
        assert_eq!(seen, ["42", "being-forced", "42"][before_the_body..], "under {model}");
    }
}

#[test]
fn a_fork_inside_a_force_sees_that_body_and_main() {
    let (folder, _) = recorded("real");
    assert_eq!(fork(&folder, "t", 4, "(base, force(u))", 0)["value"], "(40, 1)");
    assert_eq!(fork(&folder, "t", 4, "force(t)", 1)["reason"], "being-forced");
    for unbound in ["inner", "answer"] {
        folder.amort(&["fork", "t", "--at", "4", "--expr", unbound]).exits(2).says(unbound);
    }
}

#[test]
fn a_branch_knows_its_origin_and_can_be_forked_again() {
    let (folder, _) = recorded("credit");
    let root = folder.json(&["show", "t"], 0)["run"].clone();
    let first = "let paid = save(2, u); 0";
    assert_eq!(fork(&folder, "t", 3, first, 0)["cost"], 2);
    let parent = folder.json(&["show", "branch"], 0)["run"].clone();
    std::fs::rename(folder.path("branch"), folder.path("t")).unwrap();

    let second = "force(paid) + force(t)";
    assert_eq!(fork(&folder, "t", 1, second, 0)["value"], "43");
    assert_eq!(folder.json(&["replay", "branch"], 0)["outcome"]["cost"], 0);
    let lineage = json!([
        { "run": root, "step": 3, "expr": first },
        { "run": parent, "step": 1, "expr": second },
    ]);
    assert_eq!(folder.json(&["show", "branch"], 0)["forked_from"], lineage);
}

#[test]
fn the_top_level_is_not_charged_inside_a_thunk_with_credits() {
    let (folder, steps) = recorded("credit");
    let cost = |at: u64| folder.json(&["show", "t", "--at", &at.to_string()], 0)["cost"].clone();
    assert_eq!([0, 1, 2, steps / 2, steps].map(cost), [0, 0, 9, 9, 9]);
}

#[test]
fn show_says_which_of_its_rows_are_live_cells() {
    let folder = Folder::new();
    let show = |source: &str| {
        folder.amort_with_input(&["run", "-", "--record", "t"], source).exits(0);
        folder.amort(&["show", "t", "--at", "end"]).exits(0).stdout
    };
    let plain = show("main { let xs = [1, 2, 3, 4, 5]; xs }");
    assert!(plain.contains("values (no cell is live)") && !plain.contains("0 live"), "{plain}");

    let locked = show("fn f() { fold(1) } main under debit { lazy f() }");
    for (cell, is_live) in [("@0", true), ("@1", false)] {
        let row = locked.lines().rfind(|row| row.contains(&format!("{cell} "))).unwrap();
        assert_eq!(!row.contains("(not live)"), is_live, "{locked}");
        folder.amort(&["fork", "t", "--at", "end", "--expr", cell]).exits(if is_live {
            0
        } else {
            2
        });
    }
}
