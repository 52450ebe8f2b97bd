//! What the machine keeps of an OCaml run: identity in snapshots, top-level values in forks, and
//! exceptions on their way through frames and thunks.

use serde_json::{Value, json};

use super::value;
use crate::support::Folder;

/// Records a program, replays it, and deletes its source.
fn recorded(source: &str) -> (Folder, Value) {
    let folder = Folder::new();
    folder.write("main.ml", source);
    let outcome = folder.json(&["run", "main.ml", "--record", "t.trace"], 0);
    std::fs::remove_file(folder.path("main.ml")).unwrap();
    assert_eq!(folder.json(&["replay", "t.trace"], 0)["agrees"], true);
    (folder, outcome)
}

fn fork(folder: &Folder, trace: &str, expression: &str) -> (Value, Value) {
    let arguments = ["fork", trace, "--at", "end", "--expr", expression, "--record", "f.trace"];
    let outcome = folder.json(&arguments, 0);
    assert_eq!(folder.json(&["replay", "f.trace"], 0)["agrees"], true);
    (outcome["value"].clone(), outcome["cost"].clone())
}

#[test]
fn a_snapshot_keeps_equal_values_apart() {
    let (folder, _) = recorded(
        "let one n = [n]\nlet main = let a = one 1 and b = one 1 in let c = a in ignore (b, c)",
    );
    assert_eq!(fork(&folder, "t.trace", "(a == b, a == c, a = b)").0, "(false, true, true)");
}

#[test]
fn a_fork_shares_the_top_level_of_its_run() {
    let (folder, outcome) = recorded(
        "module Make (N : sig val n : int end) = struct
           exception Over
           let later = lazy (N.n + 1)
           let fail () = raise Over
         end
         module A = Make (struct let n = 1 end)
         module B = Make (struct let n = 2 end)
         let main = Lazy.force B.later",
    );
    assert_eq!(outcome["cost"], 1);
    let expression = "(Lazy.force A.later, Lazy.force B.later, \
                      try B.fail () with A.Over -> 'a' | B.Over -> 'b')";
    assert_eq!(fork(&folder, "t.trace", expression), (json!("(2, 3, 'b')"), json!(2)));

    // A fork of that fork finds the thunk forced, and may name a module that neither run has read.
    std::fs::rename(folder.path("f.trace"), folder.path("u.trace")).unwrap();
    let expression = "Option.some (Lazy.force A.later + Lazy.force @1)";
    assert_eq!(fork(&folder, "u.trace", expression), (json!("Some 5"), json!(1)));
}

#[test]
fn a_fork_before_a_definition_says_so() {
    let (folder, _) = recorded("let items = [1]\nlet main = items");
    folder
        .amort(&["fork", "t.trace", "--at", "0", "--expr", "items"])
        .exits(2)
        .says("has not run yet");
}

#[test]
fn an_exception_passes_through_many_frames_and_thunks() {
    let (_, outcome) = recorded(
        "let rec fall n = if n = 0 then raise Exit else 1 + fall (n - 1)
         let rec chain n t = if n = 0 then t else chain (n - 1) (lazy (1 + Lazy.force t))
         let main =
           let t = chain 20_000 (lazy (fall 20_000)) in
           let attempt () = try Lazy.force t with Exit -> -1 in
           (attempt (), attempt ())",
    );
    // 20,001 each for `chain`, the thunks and `fall`, and 2 for `attempt`.
    assert_eq!((&outcome["value"], &outcome["cost"]), (&json!("(-1, -1)"), &json!(60_005)));
}

#[test]
fn local_lazy_values_may_be_recursive() {
    let (_, outcome) = recorded(
        "type s = C of int * s Lazy.t
         let second (lazy (C (_, (lazy (C (x, _)))))) = x
         let main =
           let rec own = lazy (C (1, own)) in
           let rec a = lazy (C (2, b)) and b = lazy (again 3) and again n = C (n, a) in
           let rec strict = C (4, lazy strict) in
           let rec undefined = lazy (1 + Lazy.force undefined) in
           ( second own, second a, second b, second (lazy strict),
             try Lazy.force undefined with Lazy.Undefined -> 0 )",
    );
    assert_eq!(outcome["value"], "(1, 3, 2, 4, 0)");
}

#[test]
fn a_syntax_error_in_a_module_spares_its_neighbours() {
    let source = "let b = 0\nmodule M = struct\n  let a = 1\n  let b = match with\n  let c = 3\nend\nopen M\n";
    assert_eq!(value(format!("{source}let main = (a, c)")), "(1, 3)");
    let folder = Folder::new();
    folder.write("main.ml", format!("{source}let main = b"));
    folder.amort(&["run", "main.ml"]).exits(2).says("`b`, whose definition has a syntax error");
}

#[test]
fn a_variant_and_an_exception_may_share_a_name() {
    let source = "exception Empty
        type t = Empty | One of int
        let get = function Empty -> raise Empty | One n -> n
        let main = List.map (fun t -> try get t with Empty -> -1) [ Empty; One 2 ]";
    assert_eq!(value(source), "[-1; 2]");
}

#[test]
fn a_modules_function_is_not_named_after_the_one_that_first_uses_it() {
    let folder = Folder::new();
    folder.write("lib.ml", "let f, _ = ((fun x -> x + 1), 1)");
    folder.write("main.ml", "let user y = Lib.f y\nlet main = user 1");
    folder.amort(&["run", "main.ml", "--record", "t.trace"]).exits(0);
    let steps = folder.amort(&["export", "t.trace", "--format", "jsonl"]).exits(0).stdout;
    assert!(steps.contains("<fun>") && !steps.contains("<fun in"), "{steps}");
}
