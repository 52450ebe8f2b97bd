//! What is taken for a module, an operation and a documented bound.

use serde_json::Value;

use super::{audit, named, rows};
use crate::support::Folder;

fn text<'a>(json: &'a Value, field: &str) -> &'a str {
    json[field].as_str().unwrap_or_default()
}

#[test]
fn abbreviations_includes_and_constraints_are_expanded() {
    let module = &audit("shapes.ml", &[], 0)["modules"][0];
    let operations = module["operations"].as_array().unwrap().iter();
    let read: Vec<_> =
        operations.map(|it| ["name", "documented", "worst"].map(|field| text(it, field))).collect();
    let expected = [
        ["size", "O(1)", "O(1)"],
        ["add", "O(1) worst case", "O(1)"],
        ["cut", "Linear time", "O(n)"],
        ["( +: )", "constant time", "O(1)"],
        ["max", "O(n)", "O(n)"],
        ["old_add", "", "O(1)"],
    ];
    assert_eq!(read, expected);
    assert!(module["notes"][0].as_str().unwrap().contains("Elsewhere.PRINTABLE"));
    for (name, why, documented) in [
        ("double", "size of its result cannot be told", "O(1)"),
        ("sum", "unsupported: a float", "O(1)"),
        ("check", "hidden", "O(1)"),
        ("map", "takes a function", ""),
    ] {
        let skipped = named(&module["skipped"], name);
        assert!(text(skipped, "why").contains(why), "{skipped}");
        assert_eq!(text(skipped, "documented"), documented);
    }
}

#[test]
fn a_functor_gets_the_integers() {
    let module = &audit("sets.ml", &super::SMALLER, 1)["modules"][0];
    assert_eq!(module["name"], "Sets.Tree");
    assert_eq!(rows(module), ["insert: O(n) O(n) O(n) fails", "member: O(n) O(n) O(n) holds"]);
    let notes = module["notes"].to_string();
    assert!(
        notes.contains("`Key` of `Tree` gets the integers") && notes.contains("3 for `fan_out`")
    );
    assert!(text(named(&module["skipped"], "show_root"), "why").contains("unsupported"));
}

/// What is read for `push`, `top` and `size` in an interface for a list.
fn documented(values: &str) -> Vec<String> {
    let folder = Folder::new();
    let source = "type 'a t = 'a list\nlet empty = []\nlet push = List.cons\nlet top = List.hd\nlet size _ = 0";
    folder.write("pile.ml", source);
    folder.write(
        "pile_intf.ml",
        format!("module type S = sig\ntype 'a t\nval empty : 'a t\n\n{values}\nend"),
    );
    folder.write("pile.mli", "include Pile_intf.S");
    let json = folder.json(&["audit", "pile.mli"], 0);
    let operations = json["modules"][0]["operations"].as_array().unwrap().iter();
    operations.map(|it| text(it, "documented").to_owned()).collect()
}

#[test]
fn a_comment_between_two_values_follows_the_habit_of_its_signature() {
    let [push, top, size] =
        ["val push : 'a -> 'a t -> 'a t", "val top : 'a t -> 'a", "val size : 'a t -> int"];
    let before = format!("(** O(1) *)\n{push}\n(** O(n) *)\n{top}\n{size}");
    assert_eq!(documented(&before), ["O(1)", "O(n)", ""]);
    let after = format!("{push}\n(** O(1) *)\n{top}\n{size}\n(** O(n) *)");
    assert_eq!(documented(&after), ["O(1)", "", "O(n)"]);
    let apart = format!("{push}\n\n(** O(1) *)\n\n(** {{1 In O(1)}} *)\n{top}\n{size} (* O(n) *)");
    assert_eq!(documented(&apart), ["", "", "O(n)"]);
}

#[test]
fn signatures_that_explode_or_name_themselves_are_no_trouble() {
    let folder = Folder::new();
    let types = (0..80).map(|n| format!("type t{} = t{n} * t{n}\n", n + 1));
    let signatures = (0..80)
        .map(|n| format!("module type S{} = sig module A : S{n} module B : S{n} end\n", n + 1));
    let middle: String = types.chain(signatures).collect();
    folder.write("big.ml", "");
    folder.write(
        "big.mli",
        format!(
            "type t0\nmodule type S0 = sig end\n{middle}module M : S80\ninclude module type of Big"
        ),
    );
    folder.amort(&["audit", "big.ml"]).exits(2).says("no module to audit");
}
