//! Work in the built-in library counts for the user's function.

use serde_json::Value;

use crate::support::Folder;

/// Compares a source with itself, once for each word in the place of `HOLE`.
fn compare(extension: &str, source: &str, words: [&str; 2]) -> (Value, String) {
    let (folder, names) = (Folder::new(), ["old", "new"].map(|it| format!("{it}.{extension}")));
    (0..2).for_each(|at| folder.write(&names[at], source.replace("HOLE", words[at])));
    let arguments = ["diff", &names[0], &names[1]];
    (folder.json(&arguments, 1), folder.amort(&arguments).stdout)
}

fn rises(report: &Value) -> Vec<(&str, i64)> {
    let calls = |it: &Value| it["calls"].as_i64().unwrap();
    let functions = report["functions"].as_array().unwrap().iter();
    functions
        .map(|it| (it["name"].as_str().unwrap(), calls(&it["new"]) - calls(&it["old"])))
        .collect()
}

#[test]
fn a_call_of_the_library_counts_for_its_caller() {
    for body in ["List.length xs", "1 + List.length xs"] {
        let source = format!("let size xs = {body}\nlet main = min 1 (size [HOLE])");
        let (report, text) = compare("ml", &source, ["1", "1; 2; 3"]);
        assert_eq!(rises(&report), [("size", 2)]);
        assert!(!text.contains("count") && !text.contains("<std/"), "{text}");
        let parting = &report["first_difference"]["new"];
        assert_eq!(parting["action"], "goes on in the built-in List.length");
        assert_eq!(parting["source"], "List.length xs");
        assert_eq!(parting["stack"].as_array().unwrap().len(), 2);
    }
}

#[test]
fn a_function_that_the_library_calls_counts_for_itself() {
    let source = "let f x = x let all xs = List.map f xs let main = ignore (all [HOLE])";
    let (report, _) = compare("ml", source, ["1", "1; 2"]);
    assert_eq!(rises(&report), [("all", 1), ("f", 1)]);
}

#[test]
fn a_delayed_call_of_the_library_counts_for_whoever_delayed_it() {
    let source =
        "import \"std/list\"; fn delay(xs) { lazy reverse(xs, []) } fn open(t) { force(t); 0 }
        main { open(delay([HOLE])) }";
    assert_eq!(rises(&compare("amort", source, ["1", "1, 2, 3"]).0), [("delay", 2)]);
}
