//! Claims about OCaml whose operations make shared writes.

use super::verdict;
use crate::support::Folder;

fn folder_with(definitions: &str, operations: &str) -> Folder {
    let folder = Folder::new();
    let burn = "let rec burn n = if n > 0 then burn (n - 1)";
    folder.write(
        "a.ml",
        format!(
            "{burn}\n{definitions}\n[@@@amort {{| claim c {{ start empty; {operations} }} |}}]"
        ),
    );
    folder
}

/// The second run of `warm` costs what the first did, so a calculation would refute the claim.
#[test]
fn no_repeat_is_calculated_after_a_shared_write() {
    let definitions = |limit| {
        format!(
            "let empty = ref 0
             let make _ = ref 0
             let warm uses = incr uses; if !uses <= {limit} then burn 50"
        )
    };
    let operations = "op make(v) costs 1000 becomes 1; query warm(v) costs 2 requires #v > 0;";
    let flags = ["--budget", "20_000"];
    verdict(&folder_with(&definitions(10), operations), ("a.ml", "c"), &flags, 0);
    let found = verdict(&folder_with(&definitions(100), operations), ("a.ml", "c"), &flags, 1);
    assert!(found["repeat"].is_null() && found["usage"].as_array().unwrap().len() > 20, "{found}");
}

/// Reading a version costs its distance from the one that was read or made last.
#[test]
fn going_back_and_forth_between_versions_is_tried() {
    let definitions = "let empty = (0, ref 0)
        let read (at, root) = burn (abs (at - !root)); root := at
        let next (at, root) = root := at + 1; (at + 1, root)";
    let operations = "op next(v) costs O(1) becomes #v + 1; query read(v) costs O(1);";
    let found =
        verdict(&folder_with(definitions, operations), ("a.ml", "c"), &["--budget", "400_000"], 1);
    assert_eq!([&found["op"], &found["growth"]], ["read", "O(n)"]);
}
