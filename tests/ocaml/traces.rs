//! The commands that read a trace, on OCaml whose source files are gone.

use serde_json::{Value, json};

use crate::support::{Folder, repository};

const RESULT: &str =
    r#"(true, {front = @7; size = 2; back = [(3, 'y')]; name = "q\n"}, None, 0, <fun>)"#;

/// What only the lowering knows of.
const INTERNAL: [&str; 6] = ["comparison.ml", "resume", "purpose", "fields", "<operation>", "<fn>"];

fn case(name: &str) -> String {
    std::fs::read_to_string(repository(&format!("tests/cases/ocaml/traced/{name}"))).unwrap()
}

/// A folder with the trace `t`, and no source.
fn recorded(source: &str, code: i32) -> Folder {
    let folder = Folder::new();
    folder.write("src/queue.ml", source);
    folder.write("src/stream.ml", case("stream.ml"));
    folder.amort(&["run", "src/queue.ml", "--record", "t"]).exits(code);
    std::fs::remove_dir_all(folder.path("src")).unwrap();
    folder
}

fn queue() -> Folder {
    recorded(&case("queue.ml"), 0)
}

#[track_caller]
fn view(folder: &Folder, commands: &str, code: i32) -> Vec<Value> {
    let ran = folder.amort_with_input(&["view", "t", "--json"], &commands.replace(" | ", "\n"));
    ran.exits(code).stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn show_and_fork_speak_ocaml() {
    let folder = queue();
    let shown = folder.json(&["show", "t"], 0);
    assert_eq!((&shown["format"], &shown["outcome"]["value"]), (&json!(3), &json!(RESULT)));
    assert_eq!(shown["files"], json!(["queue.ml", "stream.ml"]));

    let end = folder.json(&["show", "t", "--at", "end"], 0);
    assert_eq!(
        end["variables"]["Queue.empty"],
        r#"{front = @0; size = 0; back = []; name = "q\n"}"#
    );
    let cells: Vec<_> = end["heap"].as_array().unwrap().iter().map(|it| &it["content"]).collect();
    assert!(cells.contains(&&json!(r#"memo raise (Failure "no")"#)), "{cells:?}");
    assert!(cells.contains(&&json!("lazy in of_list at 10:27 with l = []")));

    let expression = "fst (Queue.pop q3), start.size, Lazy.is_val @7";
    let fork = folder.json(&["fork", "t", "--at", "end", "--expr", expression], 0);
    assert_eq!(fork["value"], "((2, 'b'), 1, false)");
}

#[test]
fn no_state_shows_the_lowering() {
    let folder = queue();
    let steps = folder.json(&["show", "t"], 0)["steps"].as_u64().unwrap() as usize;
    let script = "step\nwhere\nvars\nstack\nheap\n".repeat(steps);
    let mut texts = vec![folder.amort_with_input(&["view", "t"], &script).exits(0).stdout];
    assert!(
        texts[0].contains("raises, and leaves a function") && texts[0].contains("runs compare")
    );
    for format in ["svg", "dot", "perfetto", "jsonl", "summary"] {
        texts.push(folder.amort(&["export", "t", "--format", format]).exits(0).stdout);
    }
    for line in texts.iter().flat_map(|text| text.lines()) {
        assert!(!INTERNAL.iter().any(|word| line.contains(word)), "{line}");
    }
}

/// The exports work costs out from the steps alone, and the viewer asks the machine.
#[test]
fn exports_have_the_machines_cost_at_every_step() {
    let folder = queue();
    let lines = folder.amort(&["export", "t", "--format", "jsonl"]).exits(0).stdout;
    let states = view(&folder, &"step\n".repeat(lines.lines().count()), 0);
    for (line, state) in lines.lines().zip(&states) {
        let step: Value = serde_json::from_str(line).unwrap();
        assert_eq!(
            [&step["cost"], &step["calls"]],
            [&state["cost"], &state["real_cost"]],
            "{line}"
        );
    }
    assert_eq!(states.last().unwrap()["cost"], 51);
}

#[test]
fn the_viewer_finds_functions_by_path_and_names_results() {
    let commands = "to Queue.pop | stack | back to fn snoc | end | let r = Queue.pop q3 | fork fst r \
                    | let R = 1 | to fn compare";
    let said = view(&queue(), commands, 2);
    assert_eq!(said[0]["at"], "queue.ml:12:32");
    assert_eq!(said[1]["stack"][0]["at"], "queue.ml:23:17");
    assert!(said[2]["at"].as_str().unwrap().starts_with("queue.ml:11:"));
    assert_eq!(said[5]["fork"]["value"], "(2, 'b')");
    assert!(said[6]["error"].as_str().unwrap().contains("cannot be the name"));
}

#[test]
fn the_body_of_a_main_function_is_the_top_level() {
    let source = "let id x = x  let unused = id 0  let main () = let a = id (1 + 1) in id ((if a > 0 then fst else snd) (1, 2))";
    let folder = recorded(source, 0);
    let summary = folder.amort(&["export", "t", "--format", "summary"]).exits(0).stdout;
    let operations = summary.split_once("operations\n").unwrap().1.lines();
    let operations: Vec<_> =
        operations.map(|it| it.trim().split_once(", waste").unwrap().0).collect();
    assert_eq!(operations, ["main: calls 1, cost 1", "id: calls 1, cost 1", "id: calls 1, cost 1"]);
    assert_eq!(folder.json(&["laws", "t", "--op", "id"], 0)["coverage"]["operations"], 2);
    assert!(folder.json(&["laws", "t"], 0)["coverage"]["operations"].as_u64() >= Some(2));
}

#[test]
fn diff_ignores_the_definitions_and_finds_a_costlier_function() {
    let folder = queue();
    folder.write("stream.ml", case("stream.ml"));
    let edited = |from: &str, to: &str| folder.write("new.ml", case("queue.ml").replace(from, to));
    edited(
        "exception Empty",
        "exception Empty  type t = A | B  let more = lazy (List.rev [ A ]), List.rev [ B ]",
    );
    folder.amort(&["diff", "t", "new.ml"]).exits(0);

    edited("check { q with back", "check { (Fun.id q) with back");
    let diff = folder.json(&["diff", "t", "new.ml"], 0);
    assert_eq!(diff["same"], true, "an external is free, and no event");

    edited("List.rev q.back", "List.rev (List.rev (List.rev q.back))");
    let diff = folder.json(&["diff", "t", "new.ml", "--max-increase", "0"], 1);
    assert_eq!(diff["gate"]["reason"], "too-costly");
    assert_eq!(diff["functions"][0]["name"], "Queue.check");
}

#[test]
fn diff_looks_into_records_strings_and_thunks_that_raise() {
    let compared = |old: &str, new: &str| {
        let folder = Folder::new();
        folder
            .write("old.ml", format!("type r = {{ x : int }} exception E of int let main = {old}"));
        folder
            .write("new.ml", format!("exception E of int type r = {{ x : int }} let main = {new}"));
        let diff = folder.amort(&["diff", "old.ml", "new.ml", "--json"]).stdout;
        serde_json::from_str::<Value>(&diff).unwrap()["values"].take()
    };
    let forced = "let t = lazy (raise (E 1)) in (try Lazy.force t with E _ -> ()); t";
    assert_eq!(compared(forced, "lazy (raise (E 1))")["equal"], true);
    assert_eq!(compared(forced, "lazy (raise (E 2))")["within"], "argument 1 of E at depth 2");
    assert_eq!(compared("lazy { x = 1 }", "lazy { x = 2 }")["within"], "field x of a record");
    assert_eq!(compared(r#"lazy "ab""#, r#"lazy "ac""#)["new"], r#""ac""#);
    let cycle = "let rec s = lazy (Some s) in s";
    assert_eq!(compared(cycle, cycle)["whole"], true);
}

#[test]
fn diff_compares_a_port_with_its_original() {
    let folder = Folder::new();
    folder.write("a.amort", "type T = Box(x); fn box(x) { Box(x) } main { [box(1), box(2)] }");
    folder.write("a.ml", "type t = Box of int  let box x = Box x  let main = [ box 1; box 2 ]");
    folder.amort(&["diff", "a.amort", "a.ml"]).exits(0);
}

#[test]
fn the_laws_hold_with_exceptions_and_top_level_thunks() {
    let folder = queue();
    let report = folder.json(&["laws", "t"], 0);
    assert_eq!([&report["sound"], &report["persistent"], &report["uniform"]], [true, true, false]);
    assert_eq!(report["coverage"]["operations"], 7);
    let fork = report["cheaper"]["fork"]["command"].as_str().unwrap();
    folder.shell(fork).exits(0).says("cost 5 under real");
    assert_eq!(folder.json(&["laws", "t", "--op", "Queue.pop"], 0)["coverage"]["operations"], 3);
    folder.amort(&["laws", "t", "--op", "Stream.pop"]).exits(2).says("no function");
}

#[test]
fn asking_whether_a_thunk_is_forced_is_not_persistent() {
    let source = "let peek t = Lazy.is_val t  let main = let t = lazy (1 + 1) in let a = peek t in (a, Lazy.force t)";
    let report = recorded(source, 0).json(&["laws", "t"], 1);
    assert_eq!(report["failures"][0]["operation"], "peek t");
}

#[test]
fn something_unsupported_is_bad_input_wherever_it_is_run() {
    let source = "let count x = float x\nlet main = count 1";
    let folder = recorded(source, 2);
    folder.write("bad.ml", source);
    folder.write("good.ml", "let main = 1");
    folder.amort(&["run", "good.ml", "--record", "good"]).exits(0);
    let commands = [
        "compare bad.ml",
        "replay t",
        "laws t",
        "view t",
        "view bad.ml",
        "fork good --at end --expr 1.5",
        "diff t good.ml",
        "diff good bad.ml --max-increase 5",
        "diff good bad.ml --update",
        "diff new bad.ml --update",
    ];
    for command in commands {
        let ran =
            folder.amort(&command.split(' ').collect::<Vec<_>>()).exits(2).says("unsupported: ");
        assert!(!ran.stdout.contains("bad-value"), "{command}: {}", ran.stdout);
    }
    assert!(!folder.path("new").exists());
    // Git reads old traces through `export`, and takes any failure as fatal.
    folder.amort(&["export", "t", "--format", "summary"]).exits(0).says("unsupported");
    folder.amort(&["show", "t"]).exits(0).says("unsupported: a float");
}

#[test]
fn no_trace_or_export_replaces_an_ocaml_source() {
    let folder = queue();
    for name in ["other.ml", "other.mli"] {
        folder.write(name, "kept");
        folder.amort(&["export", "t", "--format", "svg", "-o", name]).exits(2);
        folder.amort(&["fork", "t", "--at", "0", "--expr", "1", "--record", name]).exits(2);
        assert_eq!(folder.read(name), b"kept");
    }
}

#[test]
fn a_long_string_is_abridged_and_no_byte_steers_the_terminal() {
    assert_eq!(
        super::value(r#"let main = "é\027\195\194\155\127", '\233'"#),
        r#"("é\027\195\194\155\127", '\233')"#
    );
    let doubled = r#"let rec grow n s = if n = 0 then s else grow (n - 1) (s ^ s)  let main = grow 12 "0123456789""#;
    let shown = recorded(doubled, 0).json(&["show", "t"], 0);
    assert_eq!(shown["outcome"]["abridged"], true);
    assert!(shown["outcome"]["value"].as_str().unwrap().ends_with("\"…"));
}
