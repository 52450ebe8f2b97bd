//! References, arrays and loops in every command, beyond the conformance cases.

use amort_machine::cek::{Code, Machine};
use amort_machine::source::{Loaded, NoFiles};
use amort_machine::{Limits, Model, lower};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use serde_json::{Value, json};

use super::value;
use crate::support::Folder;

fn with_main(source: &str) -> Folder {
    let folder = Folder::new();
    folder.write("main.ml", source);
    folder
}

fn recorded(source: &str) -> Folder {
    let folder = with_main(source);
    folder.amort(&["run", "main.ml", "--record", "t"]).exits(0);
    folder
}

fn module(source: &str) -> lower::Module {
    let file = Loaded { identity: String::new(), bytes: source.into() };
    lower::compile("main.ml", file, &mut NoFiles).unwrap()
}

fn finish(machine: &mut Machine) -> String {
    let halt = machine.run(&Limits::default());
    let result = machine.result().unwrap_or_else(|| panic!("{:?}", machine.outcome(&halt)));
    machine.with_contents(result, 10_000).print(machine.program(), 10_000).text
}

/// The array has three levels, and the cells lie on several pages of the heap.
const WRITER: &str = "
    type pair = { mutable left : int; mutable right : int }
    let array = Array.make 1100 0
    let bytes = Bytes.make 300 'a'
    let pairs = Array.init 70 (fun i -> { left = i; right = 0 })
    let write n =
      array.(n * 37 mod 1100) <- n;
      Bytes.set bytes (n * 11 mod 300) (Char.chr (n land 127));
      pairs.(n mod 70).right <- n;
      Array.blit array (n mod 500) array (n * 7 mod 1000) 40;
      Bytes.fill bytes (n mod 280) 20 (Char.chr (n * 3 land 127))
    let all () = (array, bytes, pairs)
    let main = for n = 1 to 40 do write n done; all ()";

#[test]
fn no_write_leaks_between_a_run_and_its_forks() {
    let module = module(WRITER);
    let start = Machine::start(
        &Code::load(module.program).unwrap(),
        Model::Real,
        module.main.unwrap().function,
    );
    let (limits, mut alone) = (Limits::default(), start.clone());
    let whole = finish(&mut alone);
    let mut first = start.clone();
    first.skip(1, &limits);
    while first.is_in_definitions() {
        first.skip(1, &limits);
    }
    // This shares nothing with the machine that it is taken from.
    let apart = |it: &Machine| Machine::restore(it.code(), Model::Real, &it.snapshot()).unwrap();

    let mut random = Pcg64Mcg::seed_from_u64(1);
    for _ in 0..12 {
        let mut run = first.clone();
        run.skip(random.random_range(0..alone.steps() - first.steps() - 200), &limits);
        let writes = format!(
            "for n = {0} to {0} + 5 do write n done; all ()",
            random.random_range(100..900)
        );
        let mut fork = run.fork(&writes, &[]).unwrap();
        let (expected, waiting, before) = (finish(&mut apart(&fork)), run.clone(), run.snapshot());
        while fork.result().is_none() {
            fork.skip(random.random_range(1..40), &limits);
            run.skip(random.random_range(1..40), &limits);
        }
        assert_eq!(finish(&mut fork), expected);
        assert_eq!(finish(&mut run), whole);
        assert_eq!(waiting.snapshot(), before);
        assert_ne!(expected, whole);
    }
}

/// Each round leaves garbage, and puts a new array where only an old cell, a thunk or a frame has it.
#[test]
fn young_cells_that_only_old_ones_reach_survive() {
    for holders in [1, 3, 400] {
        let source = format!(
            "let litter () = ignore (Array.make 2000 0)
             let apart make = Array.init {holders} (fun i -> for _ = 1 to 40 do ignore (ref 0) done; make i)
             let refs = apart (fun _ -> ref [])
             let thunks = apart (fun i -> lazy (litter (); [| i |]))
             let rec deep n = if n = 0 then 0 else let own = ref n in litter (); let below = deep (n - 1) in below + !own
             let main =
               let kept = Array.init 8000 (fun i -> ref i) in
               for n = 0 to 799 do
                 let r = refs.(n mod {holders}) in
                 r := [| n |] :: !r;
                 for _ = 1 to 20 do ignore (ref 0) done;
                 if n mod 2 = 1 then ignore (Lazy.force thunks.(n / 2 mod {holders}));
                 litter ()
               done;
               let sum f = Array.fold_left (fun total it -> total + f it) 0 in
               ( sum (fun r -> List.fold_left (fun total a -> total + a.(0)) 0 !r) refs,
                 sum (fun t -> (Lazy.force t).(0)) thunks, deep 100, sum ( ! ) kept )"
        );
        let forced = holders * (holders - 1) / 2;
        assert_eq!(value(&source), format!("(319600, {forced}, 5050, 31996000)"));
    }
}

#[test]
fn a_write_is_shared_unless_its_evaluation_or_its_thunk_made_the_cell() {
    let module = module(
        "let old = ref 0
         let own_thunk = lazy (let r = ref 0 in incr r; r)
         let capturing = let r = ref 0 in lazy (incr r)
         let main = ()",
    );
    let mut machine = Machine::start(
        &Code::load(module.program).unwrap(),
        Model::Real,
        module.main.unwrap().function,
    );
    finish(&mut machine);
    for (expression, write) in [
        ("let r = ref !old in incr r", None),
        ("let r = ref 0 in Lazy.force (lazy (incr r))", None),
        ("!(Lazy.force own_thunk)", None),
        ("incr old", Some("incr old")),
        ("incr (Lazy.force own_thunk)", Some("incr (Lazy.force own_thunk)")),
        ("Lazy.force capturing", Some("incr r")),
        ("List.iter incr [ old ]; ()", Some("List.iter incr [ old ]")),
    ] {
        let mut fork = machine.fork(expression, &[]).unwrap();
        finish(&mut fork);
        let text = |term| fork.program().sources().text(fork.program().span(term));
        assert_eq!(fork.shared_write().map(text), write, "{expression}");
    }
}

const SQUARES: &str = "type row = { name : string; mutable filled : int; items : int array }
let row = { name = \"squares\"; filled = 0; items = Array.make 4 0 }
let main =
  for i = 0 to 3 do
    row.items.(i) <- i * i;
    row.filled <- i + 1
  done;
  Array.fill row.items 1 2 (-1);
  row.items";

fn view(folder: &Folder, commands: &str, code: i32) -> Vec<Value> {
    let ran = folder.amort_with_input(&["view", "t", "--json"], &commands.replace(" | ", "\n"));
    ran.exits(code).stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn the_viewer_watches_an_element_and_goes_back_over_its_write() {
    let commands = "end | back to row.items.(2) | back again | print row.items.(2) | back | print row.items.(2) \
                    | print row.filled | history row.items.(2) | to row.filled | to rule write | print row.items.(9)";
    let said = view(&recorded(SQUARES), commands, 2);
    let text = |at: usize| said[at]["text"].as_str().unwrap();
    assert!(text(1).starts_with("@0.(2) is now -1") && text(2).starts_with("@0.(2) is now 4"));
    assert_eq!([3, 5, 6].map(text), ["4", "0", "2"]);
    let effects: Vec<_> =
        said[7]["history"].as_array().unwrap().iter().map(|it| &it["effect"]).collect();
    assert_eq!(effects, ["makes @0", "writes @0.(2) <- 4", "writes @0.(2) <- -1"]);
    assert!(text(8).starts_with("@1.filled is now 3") && text(9).contains("(write) writes to @0"));
    let error = said[10]["error"].as_str().unwrap();
    assert!(error.ends_with("`row.items` is [|0; 1; 4; 9|], which has no `.(9)`"), "{error}");
}

#[test]
fn a_write_on_a_fork_stays_on_its_branch() {
    let commands = "end | fork row.items.(0) <- 7; row.items | print row.items.(0) | branch | end \
                    | print row.items.(0) | history @0";
    let said = view(&recorded(SQUARES), commands, 0);
    assert_eq!(said[1]["fork"]["value"], "[|7; -1; -1; 9|]");
    assert_eq!([&said[2]["value"], &said[5]["value"]], ["0", "7"]);
    let history = said[6]["history"].as_array().unwrap();
    assert_eq!(history[5]["effect"], "writes @0.(1) to @0.(2)");
    assert_eq!(
        (&history[6]["effect"], &history[6]["branch"]),
        (&json!("writes @0.(0) <- 7"), &json!(1))
    );
}

#[test]
fn exports_show_writes_and_have_the_machines_cost() {
    let folder = recorded(SQUARES);
    let lines = folder.amort(&["export", "t", "--format", "jsonl"]).exits(0).stdout;
    let steps: Vec<Value> = lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(steps.iter().filter(|it| it["rule"] == "write").count(), 9);
    assert_eq!(steps.last().unwrap()["cost"], 7);
    folder.amort(&["export", "t", "--format", "dot"]).exits(0).says("mutable [|0; -1; -1; 9|");
    folder.amort(&["show", "t", "--at", "end"]).exits(0).says("@0 mutable [|0; -1; -1; 9|]");
}

#[test]
fn diff_sees_writes_and_looks_into_arrays_and_bytes() {
    let compared = |old: &str, new: &str| {
        let folder = Folder::new();
        folder.write("old.ml", format!("let main = {old}"));
        folder.write("new.ml", format!("let main = {new}"));
        serde_json::from_str::<Value>(&folder.amort(&["diff", "old.ml", "new.ml", "--json"]).stdout)
            .unwrap()
    };
    let written = compared("let r = ref 0 in r := 0; 1", "let r = ref 0 in ignore !r; 1");
    assert_eq!([&written["same"], &written["values"]["equal"]], [false, true]);
    for (old, new, are_equal) in [
        ("lazy [| 1; 2 |]", "lazy [| 1; 2; 3 |]", false),
        ("lazy (Array.init 99 succ)", "lazy (Array.init 99 (fun i -> min 98 (i + 1)))", false),
        ("lazy (Array.make 99 1)", "lazy (Array.init 99 (fun _ -> 1))", true),
        ("lazy \"aa\"", "lazy (Bytes.unsafe_to_string (Bytes.make 2 'a'))", true),
    ] {
        assert_eq!(compared(old, new)["values"]["equal"], are_equal, "{old} and {new}");
    }
}

#[test]
fn the_laws_are_undecided_after_a_shared_write_only() {
    let local = "let sum l = let r = ref 0 in List.iter (fun x -> r := !r + x) l; while !r > 9 do decr r done; [| !r |]
        let main = let a = sum [ 1; 2 ] in (a, sum [ a.(0); 9 ])";
    assert_eq!(recorded(local).json(&["laws", "t"], 0)["persistent"], true);
    for shared in [
        "let bump r = incr r\nlet main = let r = ref 0 in bump r",
        "let read r = !r\nlet main = let r = ref 0 in let old = read r in r := 1; old",
        "let later () = let r = ref 0 in (r, lazy (incr r))\nlet keep x = x\nlet main = keep (later ()) |> fun (r, t) -> Lazy.force t; !r",
    ] {
        let report = recorded(shared).json(&["laws", "t"], 3);
        assert!(report["persistent"].is_null() && report["sound"].is_null(), "{report}");
        assert!(report["limit"].as_str().unwrap().contains("theorems do not cover"), "{report}");
    }
}

#[test]
fn a_proof_allows_local_writes_and_names_a_shared_one() {
    let claim = "[@@@amort {| claim c { start empty; op next(a) costs 3 becomes #a + 1; } |}]";
    let prove = |next: &str| {
        with_main(&format!("let next a =\n  {next}\nlet empty = [| 0 |]\n{claim}")).amort(&[
            "prove",
            "main.ml",
            "--max-size",
            "9",
        ])
    };
    prove("let b = Array.copy a in b.(0) <- 1 - b.(0); b").exits(0).says("proved");
    prove("a.(0) <- 1 - a.(0); a").exits(3).says("shared write").says("main.ml:2:3");
}

#[test]
fn what_is_too_large_for_the_memory_limit_is_never_made() {
    for made in [
        "Array.make (1 lsl 40) 0",
        "Bytes.create (1 lsl 45)",
        "Array.init (1 lsl 50) succ",
        "let rec grow s = grow (s ^ s) in grow \"a\"",
    ] {
        let folder = with_main(&format!("let main =\n  {made}"));
        for engine in ["machine", "big-step"] {
            folder
                .amort(&["run", "main.ml", "--engine", engine, "--max-memory", "4M"])
                .exits(3)
                .says("memory limit of 4 MiB (--max-memory), at main.ml:2:");
        }
    }
}

#[test]
fn run_warns_once_of_output_and_of_each_skipped_effect() {
    let folder =
        with_main("let () = print_string \"a\"\nlet () = ignore 1.5\nlet main = print_int 1; 2");
    for engine in ["machine", "big-step"] {
        let ran = folder.amort(&["run", "main.ml", "--engine", engine]).exits(0).says("main.ml:2:");
        assert_eq!(
            ["output goes nowhere", "was skipped"].map(|it| ran.stderr.matches(it).count()),
            [1, 1]
        );
    }
}

#[test]
fn a_value_inside_itself_prints() {
    let source = "type t = { mutable next : t option } let main = let t = { next = None } in t.next <- Some t; t";
    assert_eq!(value(source), "{next = Some <cycle>}");
}

#[test]
fn a_fork_keeps_the_applications_of_a_built_in_functor_apart() {
    let folder = recorded(
        "module Up = Set.Make (Int)
         module Down = Set.Make (struct let compare a b = compare b a end)
         let main = Down.cardinal (Down.add 1 Down.empty)",
    );
    let expression = "Up.(elements (add 1 (singleton 2))), Down.(elements (add 1 (singleton 2)))";
    assert_eq!(
        folder.json(&["fork", "t", "--at", "end", "--expr", expression], 0)["value"],
        "([1; 2], [2; 1])"
    );
}

#[test]
fn built_in_functions_grow_as_ocamls_do() {
    let folder = with_main(
        "let s = String.make 6400 'a' let l = List.init 1000 succ let a = Array.of_list l",
    );
    let run = |expression| folder.json(&["run", "main.ml", "--expr", expression], 0);
    for (expression, cost) in [
        ("s ^ \"a\" = \"\"", 101 + 1),
        ("compare s (String.sub s 0 6399) + String.length s", 100 + 100),
        ("String.contains s 'b'", 101),
        ("a = Array.copy a", 1001 + 1001),
        ("Array.fold_left ( + ) 0 a", 1001),
    ] {
        assert_eq!(run(expression)["cost"], cost, "{expression}");
    }
    assert!(run("List.length (List.map succ l @ l)")["depth"].as_u64() < Some(9));
}

#[test]
fn an_append_to_a_string_is_not_constant() {
    let claim = "claim c { start empty; op push(s) costs 5 becomes #s + 1; }";
    let source = format!("let empty = \"\" let push s = s ^ \"a\"\n[@@@amort {{| {claim} |}}]");
    assert_eq!(
        with_main(&source).json(&["check", "main.ml"], 1)["claims"][0]["verdict"],
        "refuted"
    );
}
