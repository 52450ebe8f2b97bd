//! The built-in modules, in what a comparison with OCaml 4.13 cannot show.

use super::value;
use crate::support::Folder;

const HELPERS: &str = "
    let even n = n mod 2 = 0
    let half n = if even n then Some (n / 2) else None
    let l = [1; 3; 4; 5; 6]
    let s = List.to_seq l
    let all = List.of_seq
    let few s = List.of_seq (Seq.take 5 s)
    let pairs s = List.map all (all s)
    let never () = raise Exit
    let fails f = try ignore (f ()); \"\" with Invalid_argument why | Failure why -> why";

/// Each expression, with the value that OCaml's manual gives it.
#[track_caller]
fn assert_values(cases: &[(&str, &str)]) {
    let (expressions, values): (Vec<_>, Vec<_>) = cases.iter().copied().unzip();
    let main = format!("{HELPERS}\nlet main = (({}))", expressions.join("), ("));
    assert_eq!(value(main), format!("({})", values.join(", ")));
}

#[test]
fn later_functions_of_lists_and_sums() {
    assert_values(&[
        ("List.(is_empty [], is_empty l, singleton 1)", "(true, false, [1])"),
        ("List.map (fun n -> List.take n l) [-1; 2; 9]", "[[]; [1; 3]; [1; 3; 4; 5; 6]]"),
        ("List.drop 3 l, List.drop 9 l, List.drop 0 l == l", "([5; 6], [], true)"),
        ("List.(take_while (( > ) 4) l, drop_while (( > ) 4) l)", "([1; 3], [4; 5; 6])"),
        ("List.(find_index even l, find_mapi (fun i x -> half (i * x + 1)) l)", "(Some 2, Some 2)"),
        ("ListLabels.(find_index l ~f:even, drop_while l ~f:(( > ) 5))", "(Some 2, [5; 6])"),
        (
            "Option.(for_all even None, exists even None, exists even (Some 2))",
            "(true, false, true)",
        ),
        ("Result.(product (Ok 1) (Ok 2), product (Error 1) (Error 2))", "(Ok (1, 2), Error 1)"),
        ("Result.Syntax.(let+ a = Ok 1 and+ b = Ok 2 in a - b)", "Ok (-1)"),
        (
            "Result.retract (Error 1), Either.retract (Right 2), Either.get_left (Left 3)",
            "(1, 2, 3)",
        ),
        ("fails (fun () -> Result.error_to_failure (Error \"e\"))", "\"e\""),
        ("Fun.compose succ (( * ) 2) 5", "11"),
        ("Bool.(logand true false, logor true false, logxor true true)", "(false, true, false)"),
    ]);
}

#[test]
fn later_functions_that_make_and_consume_sequences() {
    assert_values(&[
        ("few (Seq.ints 3), few (Seq.repeat 0)", "([3; 4; 5; 6; 7], [0; 0; 0; 0; 0])"),
        ("all (Seq.init 3 succ), few (Seq.iterate (( * ) 2) 1)", "([1; 2; 3], [1; 2; 4; 8; 16])"),
        ("few (Seq.cycle (Seq.take 2 s)), few (Seq.cycle Seq.empty)", "([1; 3; 1; 3; 1], [])"),
        (
            "few (Seq.forever (fun () -> 1)), all (Seq.of_dispenser (fun () -> None))",
            "([1; 1; 1; 1; 1], [])",
        ),
        ("Seq.(is_empty s, length s, Option.map fst (uncons s))", "(false, 5, Some 1)"),
        ("Seq.(for_all even s, exists even s, find even s)", "(false, true, Some 4)"),
        ("Seq.(find_index even s, find_map half s)", "(Some 2, Some 2)"),
        ("Seq.fold_lefti (fun sum i x -> sum + (i * x)) 0 s", "50"),
        ("Seq.(fold_left2 (fun sum a b -> sum + (a * b)) 0 s (ints 0))", "50"),
        ("Seq.(for_all2 ( < ) s (ints 4), exists2 ( = ) s (ints 2))", "(true, true)"),
        ("Seq.(equal ( = ) s s, equal ( = ) s (take 2 s))", "(true, false)"),
        ("Seq.(compare ( - ) s (ints 1), compare ( - ) (take 2 s) s)", "(1, -1)"),
        (
            "fails (fun () -> Seq.take (-1) s), fails (fun () -> Seq.init (-1) succ)",
            "(\"Seq.take\", \"Seq.init\")",
        ),
    ]);
}

#[test]
fn later_functions_that_transform_sequences() {
    assert_values(&[
        (
            "all (Seq.mapi ( * ) s), all (Seq.scan ( + ) 0 s)",
            "([0; 3; 8; 15; 24], [0; 1; 4; 8; 13; 19])",
        ),
        (
            "all (Seq.drop 3 s), all (Seq.drop 9 s), all (Seq.filteri (fun i _ -> even i) s)",
            "([5; 6], [], [1; 4; 6])",
        ),
        ("Seq.(all (take_while (( > ) 4) s), all (drop_while (( > ) 4) s))", "([1; 3], [4; 5; 6])"),
        ("pairs (Seq.group (fun a b -> even a = even b) s)", "[[1; 3]; [4]; [5]; [6]]"),
        (
            "all (Seq.memoize s), all (Seq.take 0 never), all (Seq.zip Seq.empty never)",
            "([1; 3; 4; 5; 6], [], [])",
        ),
        (
            "Seq.(few (interleave s (repeat 0)), few (sorted_merge ( - ) s (ints 2)))",
            "([1; 0; 3; 0; 4], [1; 2; 3; 3; 4])",
        ),
        (
            "let a, b = Seq.(unzip (zip s (ints 0))) in (all a, all b)",
            "([1; 3; 4; 5; 6], [0; 1; 2; 3; 4])",
        ),
        ("let a, b = Seq.partition even s in (all a, all b)", "([4; 6], [1; 3; 5])"),
        (
            "pairs Seq.(transpose (List.to_seq [take 2 s; take 3 (ints 7)]))",
            "[[1; 7]; [3; 8]; [9]]",
        ),
        (
            "List.sort compare (all Seq.(product (take 2 s) (take 2 s)))",
            "[(1, 1); (1, 3); (3, 1); (3, 3)]",
        ),
        ("Seq.(exists (( = ) (2, 3)) (product (ints 0) (ints 0)))", "true"),
    ]);
}

#[test]
fn opening_a_module_brings_no_helpers() {
    let names = "let chars = 1 and finish = 2 and fold = 3 and count = 4 and walk = 5 and make = 6";
    let main = "let main = (String.(chars, finish, fold), List.(count, walk), Char.(make))";
    assert_eq!(value(format!("{names}\n{main}")), "((1, 2, 3), (4, 5), 6)");
}

#[test]
fn labels_cost_nothing_and_a_walk_costs_a_call_for_each_item() {
    let folder = Folder::new();
    folder.write("main.ml", "let l = List.init 10 succ");
    let cost =
        |expression| folder.json(&["run", "main.ml", "--expr", expression], 0)["cost"].clone();
    assert_eq!(cost("List.fold_left ( + ) 0 l"), 11);
    assert_eq!(cost("ListLabels.fold_left l ~f:( + ) ~init:0"), 11);
    assert_eq!(cost("List.rev l"), 12);
}
