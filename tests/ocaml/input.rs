//! Files as editors save them, modules that are elsewhere or nowhere, and input that is too much.

use super::value;
use crate::support::{Folder, Ran};

fn run(source: impl AsRef<[u8]>) -> Ran {
    let folder = Folder::new();
    folder.write("main.ml", source);
    folder.amort(&["run", "main.ml"])
}

#[test]
fn line_ends_marks_and_encodings_change_nothing() {
    let clean = "(* Größe *)\nlet text = \"a\\\n   b\"\n\nlet main =\n\t(text, 'c')\n";
    let crlf = clean.replace('\n', "\r\n");
    let marked = format!("\u{feff}{crlf}");
    let latin_1 = clean.chars().map(|it| it as u8).collect();
    let utf_16 = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [clean.into(), crlf.into_bytes(), marked.into_bytes(), latin_1, utf_16] {
        assert_eq!(value(bytes), "(\"ab\", 'c')");
    }
}

#[test]
fn standard_input_needs_its_language() {
    let ran = Folder::new()
        .amort_with_input(&["run", "-", "--language", "ocaml"], "let main = [1] @ [2]");
    ran.exits(0).says("[1; 2]");
}

#[test]
fn a_missing_module_says_where_it_was_looked_for() {
    let folder = Folder::new();
    folder.write("main.ml", "let unused = Absent.y\n\nlet main = Absent.x + 1");
    folder.write("vendor/other.ml", "");
    let ran = folder.amort(&["run", "main.ml", "-I", "vendor"]).exits(2);
    ran.says("main.ml:3:12").says("absent.ml").says("vendor");
}

#[test]
fn modules_are_found_beside_the_program_then_in_each_folder_then_built_in() {
    let folder = Folder::new();
    folder.write(
        "src/main.ml",
        "let main = (Option.origin, List.length [0], Far.origin, Capital.origin)",
    );
    folder.write("src/option.ml", "let origin = \"beside\"");
    folder.write("first/list.ml", "let length _ = 99");
    folder.write("first/far.ml", "let origin = \"first\"");
    folder.write("second/far.ml", "let origin = \"second\"");
    folder.write("second/Capital.ml", "let origin = Far.origin ^ \"!\"");
    let outcome = folder.json(&["run", "src/main.ml", "-I", "first", "-I", "second"], 0);
    assert_eq!(outcome["value"], r#"("beside", 99, "first", "second!")"#);
}

#[test]
fn a_file_finds_its_neighbour_first_and_so_does_a_fork() {
    let folder = Folder::new();
    folder.write(
        "main.ml",
        "let main = (A.origin, B.origin, Util.origin, Seq.origin, Stdlib.Seq.(is_empty empty))",
    );
    folder.write("b/seq.ml", "let origin = 'u'");
    for name in ["a", "b"] {
        folder.write(&format!("{name}/{name}.ml"), "let origin = Util.origin");
        folder.write(&format!("{name}/util.ml"), format!("let origin = '{name}'"));
    }
    let outcome = folder.json(&["run", "main.ml", "-I", "b", "-I", "a", "--record", "t"], 0);
    assert_eq!(outcome["value"], "('a', 'b', 'b', 'u', true)");
    let fork = folder
        .json(&["fork", "t", "--at", "end", "--expr", "A.origin, Util.origin, Seq.origin"], 0);
    assert_eq!(fork["value"], "('a', 'b', 'u')");
}

#[test]
fn files_that_name_each_other_are_an_error() {
    let folder = Folder::new();
    folder.write("main.ml", "let main = A.x");
    folder.write("a.ml", "let x = B.y");
    folder.write("b.ml", "let y = A.x");
    folder.amort(&["run", "main.ml"]).exits(2).says("b.ml:1:9");
}

#[test]
fn opening_an_unknown_module_is_a_warning() {
    let ran = run("open Absent\nlet main = 1").exits(0);
    assert!(ran.stderr.contains("warning") && ran.stderr.contains("Absent"), "{ran:?}");
}

#[test]
fn a_definition_that_does_not_parse_is_an_error_only_when_used() {
    let broken = "let before = 1\nlet broken x = if x then then\nlet after = 2\n";
    assert_eq!(value(format!("{broken}let main = before + after")), "3");
    run(format!("{broken}let main = broken true")).exits(2).says("main.ml:2:");
}

#[test]
fn a_library_warns_of_one_syntax_error_and_its_dependencies_of_none() {
    let (folder, broken) = (Folder::new(), "let a = if then\nlet b = if then\n");
    folder.write("main.ml", "let main = Near.fine");
    folder.write("near.ml", format!("{broken}let fine = Far.fine"));
    folder.write("far.ml", format!("{broken}let fine = 1"));
    let ran = folder.amort(&["run", "main.ml"]).exits(0).says("near.ml:1:");
    assert_eq!(ran.stderr.matches("syntax error").count(), 1, "{ran:?}");
    folder.amort(&["run", "main.ml", "--expr", "Far.b"]).exits(2).says("far.ml:2:");
}

#[test]
fn a_missing_module_of_ocamls_library_says_why() {
    run("let main = Float.pi").exits(2).says("needs floats");
    run("let main = Scanf.sscanf").exits(2).says("input and output");
}

#[test]
fn what_is_no_program_gets_a_message() {
    run("").exits(2).says("no `main`");
    run("let main = \"open").exits(2).says("main.ml:1:");
    run("let main = 1\n(* open").exits(2).says("main.ml:2:");
    run("let main = 4611686018427387905").exits(2).says("main.ml:1:12");
    run((0..=255).cycle().take(2000).collect::<Vec<u8>>()).exits(2).says("main.ml");
}

#[test]
fn a_file_over_the_size_limit_is_refused() {
    run(format!("let main = 1 (*{}*)", " ".repeat(17 << 20))).exits(2).says("16 MiB");
}

#[test]
fn nesting_beyond_the_limit_is_refused() {
    let deep = |before: &str, inside: &str, after: &str| {
        before.repeat(5000) + inside + &after.repeat(5000)
    };
    for source in [
        format!("let main = {}", deep("(", "1", ")")),
        format!("let main = {}", deep("Some [", "1", "]")),
        format!("let main = match None with {} -> 1", deep("Some (", "_", ")")),
        format!("{} let main = 1", deep("module M = struct ", "", " end")),
    ] {
        run(source).exits(2).says("main.ml:1:").says("nested");
    }
}

#[test]
fn long_flat_programs_are_not_nested() {
    let count = 3000;
    assert_eq!(value(format!("let main = List.length [{}]", "1; ".repeat(count))), "3000");
    assert_eq!(
        value(format!("let main = let x = 0 in {} x", "let x = x + 1 in ".repeat(count))),
        "3000"
    );
    assert_eq!(value(format!("let x = 0 {} let main = x", "let x = x + 1 ".repeat(count))), "3000");
    assert_eq!(
        value(format!("let main = let r = ref 0 in {} !r", "incr r; ".repeat(count))),
        "3000"
    );
}

#[test]
fn functors_cannot_expand_without_bound() {
    let mut source = String::from("module F0 (X : sig end) = struct let f x = x end\n");
    for level in 1..40 {
        let below = level - 1;
        source += &format!(
            "module F{level} (X : sig end) = struct module A = F{below} (X) module B = F{below} (X) end\n"
        );
    }
    run(source + "module M = F39 (struct end)\nlet main = 1")
        .exits(2)
        .says("main.ml:")
        .says("too large");
}

#[test]
fn what_deriving_would_define_hides_other_values() {
    let derived = "type t = A | B [@@deriving show, ord]\n";
    run(format!("{derived}let main = compare A B")).exits(2).says("`deriving` would define");
    assert_eq!(value(format!("{derived}let main = max A B")), "B");
    let listed = "module M : sig type t = int [@@deriving ord] end = struct
        type t = int let compare a b = b - a end open M let main = compare 1 5";
    assert_eq!(value(listed), "4");
}
