//! The `amort` package as a library: a claim checked from a test.

use amort::Check;

use crate::support::Folder;

const AMORT: &str = "
    fn push(xs, x) { x :: xs }
    fn length(xs) { match xs { [] => 0, _ :: rest => 1 + length(rest) } }
    claim linear { start []; op push(xs, x: int) costs 1 becomes #xs + 1; query length(xs) costs #xs + 1; }
    claim constant { start []; op push(xs, x: int) costs 1 becomes #xs + 1; query length(xs) costs 3; }";

const OCAML: &str = "
    open Stack_of_items
    [@@@amort {|
      claim linear { start empty; op push(xs, x: int) costs 1 becomes #xs + 1; query length(xs) costs #xs + 1; }
      claim constant { start empty; op push(xs, x: int) costs 1 becomes #xs + 1; query length(xs) costs 3; }
    |}]";

fn files() -> Folder {
    let folder = Folder::new();
    folder.write("stack.amort", AMORT);
    folder.write("stack.ml", OCAML);
    let stack = "let empty = []  let push xs x = x :: xs
        let rec length = function [] -> 0 | _ :: rest -> 1 + length rest";
    folder.write("lib/stack_of_items.ml", stack);
    folder
}

#[test]
fn the_report_is_the_commands_in_both_languages() {
    let folder = files();
    let lib = folder.path("lib");
    for path in ["stack.amort", "stack.ml"].map(|file| folder.path(file)) {
        let check = Check::new(&path).budget(2_000).seed(7).include(&lib);
        let printed = |more: &[&str], code| {
            let [path, lib] = [&path, &lib].map(|it| it.to_str().unwrap());
            let flags = ["check", path, "--budget=2000", "--seed=7", "-I", lib];
            folder.amort(&[&flags, more].concat()).exits(code).stdout.trim_end().to_owned()
        };
        let error = check.run().unwrap_err();
        assert_eq!((error.exit_code(), error.to_string()), (1, printed(&[], 1)));
        assert!(error.to_string().contains("refuted: constant"), "{error}");
        assert_eq!(check.claim("linear").run().unwrap(), printed(&["--claim=linear"], 0));
    }
}

#[test]
#[should_panic(expected = "refuted: constant (under real)")]
fn one_line_fails_a_test() {
    let folder = Folder::new();
    folder.write("stack.amort", AMORT.replace("costs #xs + 1", "costs 2"));
    amort::assert_claims(folder.path("stack.amort"));
}

#[test]
fn what_checks_nothing_does_not_pass() {
    let folder = files();
    folder.write("none.ml", "let main = 1");
    folder.write("broken.amort", "fn f( {");
    let check = |file| Check::new(folder.path(file));
    let cases = [
        (check("none.ml"), "there is no claim in"),
        (check("missing.ml"), "cannot read"),
        (check("broken.amort"), "broken.amort:1:"),
        (check("stack.amort").claim("other"), "only `linear`, `constant`"),
        (check("stack.amort").budget(0), "tests nothing"),
        (check("stack.ml"), "Stack_of_items"),
    ];
    for (check, message) in cases {
        let error = check.run().unwrap_err();
        assert!(error.exit_code() == 2 && format!("{error:?}").contains(message), "{error}");
    }
}
