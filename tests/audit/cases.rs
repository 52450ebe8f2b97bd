//! Modules on which a verdict is easy to get wrong. The benchmark `audit` measures them at full size,
//! on five seeds.

use serde_json::{Value, json};

use super::{named, rows};
use crate::support::{Folder, repository};

fn case(file: &str) -> String {
    repository(&format!("tests/cases/verdicts/{file}"))
}

fn conforms(file: &str, flags: &[&str]) -> Value {
    let expected: Value =
        serde_json::from_slice(&std::fs::read(case("expected.json")).unwrap()).unwrap();
    let expected = expected[file].as_object().unwrap();
    let code = i32::from(expected.values().any(|it| it == false));
    let module =
        Folder::new().json(&[&["audit", &case(file)], flags].concat(), code)["modules"][0].take();
    for (name, holds) in expected {
        let verdict = named(&module["operations"], name)["verdict"].as_str().unwrap();
        let wanted = if holds == true { "holds" } else { "fails" };
        assert!(verdict.starts_with(wanted), "{name} in {file}: {verdict}");
    }
    module
}

const SMALL: &[&str] = &["--max-size", "1024"];

/// Audits `m.ml`, whose signature has an empty value and `push` besides `values`.
fn audit_of(values: &str, definitions: &str, flags: &[&str], code: i32) -> (Folder, Value) {
    let folder = Folder::new();
    folder.write(
        "m.mli",
        format!("type 'a t\nval empty : 'a t\nval push : 'a -> 'a t -> 'a t\n\n{values}"),
    );
    folder.write(
        "m.ml",
        format!(
            "type 'a t = int * 'a list\nlet empty = (0, [])\nlet push x (n, l) = (n + 1, x :: l)\n\
             let rec burn n = if n > 0 then burn (n - 1)\n\
             let rec halve n = if n > 1 then 1 + halve (n / 2) else 0\n{definitions}"
        ),
    );
    let module = folder.json(&[&["audit", "m.ml"], flags].concat(), code)["modules"][0].take();
    (folder, module)
}

#[test]
fn the_size_is_the_number_of_items() {
    for file in ["zipper.ml", "stack_with_dup.ml", "scopes.ml", "gap_buffer.ml"] {
        conforms(file, SMALL);
    }
}

#[test]
fn an_undocumented_operation_pays_only_so_much() {
    conforms("plain_append.ml", SMALL);
}

#[test]
fn keys_and_second_versions_come_in_every_order() {
    for file in ["equal_lists.ml", "unbalanced_ints.ml", "skew_heap.ml", "counted_length.ml"] {
        conforms(file, SMALL);
    }
}

#[test]
fn a_cost_that_follows_the_past_of_a_small_version_fails() {
    conforms("empty_ropes.ml", SMALL);
    let values = "val pop : 'a t -> 'a t\n\nval length : 'a t -> int\n\nval walk : 'a t -> unit\n(** O(n) *)";
    let definitions = "let pop (n, l) = if n = 0 then raise Exit else (n - 1, l)\nlet length = fst\nlet walk (_, l) = burn (List.length l)";
    let (_, module) = audit_of(values, definitions, SMALL, 1);
    assert_eq!(rows(&module)[3], "walk: worse worse worse fails");
}

#[test]
fn a_bankers_deque_raises_no_alarm_at_full_size() {
    let module = conforms("stream_deque.ml", &[]);
    assert_eq!(named(&module["operations"], "uncons")["up_to"], 65_536);
}

#[test]
fn a_large_constant_hides_nothing_and_a_buffer_is_no_growth() {
    let values = [("late", "1"), ("deep", "1"), ("mixed", "log n"), ("buffered", "1")]
        .map(|(name, bound)| format!("val {name} : 'a t -> unit\n(** O({bound}) *)\n\n"));
    let definitions = "let late (n, _) = burn (n / 1024)
        let deep (n, _) = burn (300 + halve n)
        let mixed (n, _) = burn (10 * halve n + n / 500)
        let buffered (n, _) = burn (min n 3000)";
    let (_, module) = audit_of(&values.concat(), definitions, &[], 1);
    let expected = [
        "late: O(n) O(n) O(n) fails",
        "deep: O(log n) O(log n) O(log n) fails",
        "mixed: O(n) O(n) O(n) fails",
        "buffered: O(1) O(1) O(1) holds",
    ];
    assert_eq!(rows(&module)[1..], expected);
}

#[test]
fn growths_have_finer_names_beside_the_coarse_ones() {
    let values = ["squared", "root", "sorted"].map(|name| format!("val {name} : 'a t -> unit\n"));
    let definitions = "let squared (n, _) = burn (halve n * halve n)
        let root (n, _) = let rec up r = if r * r < n then up (r + 1) in up 0
        let sorted (n, _) = burn (n * halve n / 8)";
    let (_, module) = audit_of(&values.concat(), definitions, &[], 0);
    for (name, coarse, fine) in [
        ("squared", "O(n)", "O(log² n)"),
        ("root", "O(n)", "O(√n)"),
        ("sorted", "worse", "O(n log n)"),
    ] {
        let operation = named(&module["operations"], name);
        assert_eq!([&operation["worst"], &operation["growths"]["worst"]], [coarse, fine]);
    }
}

#[test]
fn a_lower_size_ends_the_curve_and_does_not_flatten_it() {
    let deque = repository("examples/ocaml/deque.ml");
    let json = Folder::new().json(&["audit", &deque, "--max-size", "2000"], 1);
    let mut operations = json["modules"][0]["operations"].as_array().unwrap().iter();
    let failing = operations.find(|it| it["verdict"] == "fails-with-reuse").unwrap();
    assert_eq!(failing["up_to"], 2000);
}

#[test]
fn a_pass_lists_the_lines_that_no_usage_reached() {
    let definitions = "let odd (n, _) =\n  if n < 0 then\n    burn 5";
    let (folder, module) = audit_of("val odd : 'a t -> unit\n(** O(1) *)", definitions, SMALL, 0);
    assert_eq!(named(&module["operations"], "push")["unreached"], json!([]));
    let unreached = &named(&module["operations"], "odd")["unreached"];
    assert_eq!(unreached, &json!([{"file": "m.ml", "line": 4}, {"file": "m.ml", "line": 8}]));
    folder
        .amort(&[&["audit", "m.ml"], SMALL].concat())
        .exits(0)
        .says("No usage reached m.ml:4, 8.");
}

#[test]
fn an_operation_that_forces_a_raising_thunk_is_audited() {
    let file = repository("tests/cases/faults/raising_thunk.ml");
    let json = Folder::new().json(&[&["audit", &file], SMALL].concat(), 0);
    assert_eq!(rows(&json["modules"][0])[1], "pop: O(1) O(1) O(1) holds");
}

#[test]
fn a_draft_hides_no_crash() {
    let values =
        "val pop : 'a t -> 'a t\n\nval pop_two : 'a t -> 'a t\n\nval second : 'a t -> 'a\n";
    let definitions = "let pop = function n, _ :: l -> (n - 1, l) | _ -> raise Not_found
        let pop_two t = pop (pop t)
        let second t = List.hd (snd (pop t))";
    let (folder, _) =
        audit_of(values, definitions, &[&["--draft", "claims.ml"], SMALL].concat(), 0);
    let draft = std::fs::read_to_string(folder.path("claims.ml")).unwrap();
    assert!(draft.contains("requires #q > 0") && !draft.contains("partial"), "{draft}");
    let check = ["check", "claims.ml", "--budget", "100_000"];
    folder.amort(&check).exits(0);

    let source = std::fs::read_to_string(folder.path("m.ml")).unwrap();
    for crashing in ["let pop_two t = ", "let second t = "] {
        folder.write("m.ml", source.replace(crashing, &format!("{crashing}assert (fst t <> 9); ")));
        folder.amort(&check).exits(1).says("Assert_failure");
    }
}

#[test]
fn a_structure_whose_old_versions_change_is_skipped_as_mutable() {
    let folder = Folder::new();
    folder.write(
        "m.mli",
        "type 'a t\nval create : unit -> 'a t\nval push : 'a -> 'a t -> 'a t\n\n\
         val length : 'a t -> int\n(** O(1) *)\n",
    );
    folder.write(
        "m.ml",
        "type 'a t = 'a list ref\nlet create () = ref []\nlet push x t = t := x :: !t; t\n\
         let length t = List.length !t\n",
    );
    folder.amort(&["audit", "m.ml"]).exits(2).says("it is mutable, since `push` changes");
}

#[test]
fn a_cell_that_caches_is_audited_and_its_repeats_are_run() {
    let folder = Folder::new();
    folder.write(
        "m.mli",
        "type t\nval empty : t\n\nval push : int -> t -> t\n(** O(1) *)\n\n\
         val sum : t -> int\n(** O(1) amortised *)\n",
    );
    folder.write(
        "m.ml",
        "type t = Nil | Cons of { item : int; rest : t; mutable sum : int option }
         let empty = Nil
         let push item rest = Cons { item; rest; sum = None }
         let rec sum = function
           | Nil -> 0
           | Cons { sum = Some known; _ } -> known
           | Cons it -> let all = it.item + sum it.rest in it.sum <- Some all; all",
    );
    let json = folder.json(&[&["audit", "m.ml"], SMALL].concat(), 0);
    assert_eq!(rows(&json["modules"][0])[1], "sum: O(1) O(1) O(n) holds");
}

/// Doubling a version makes a short and expensive usage, whose mean falls in the cycle after it.
#[test]
fn a_linear_join_raises_no_alarm() {
    let values = "val pop : 'a t -> 'a t\n(** O(1) *)\n\nval length : 'a t -> int\n(** O(1) *)\n\n\
                  val append : 'a t -> 'a t -> 'a t\n(** O(n) *)";
    let definitions = "let pop (n, l) = (n - 1, List.tl l)
        let length = fst
        let append (m, a) (n, b) = (m + n, List.rev_append a b)";
    let (_, module) = audit_of(values, definitions, &["--max-size", "16384"], 0);
    assert_eq!(rows(&module)[3], "append: O(n) O(n) O(n) holds");
}
