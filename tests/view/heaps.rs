//! The drawing of the heap.

use super::{answers, view};
use crate::support::Folder;

/// The text of the last command's answer.
fn drawn(source: &str, commands: &str) -> String {
    let folder = Folder::new();
    folder.write("a.amort", source);
    let mut said = answers(&folder, &["a.amort"], commands, 0);
    said.pop().unwrap()["text"].as_str().unwrap().to_owned()
}

#[test]
fn credits_heirs_sharing_and_the_last_change_are_drawn() {
    let source = "fn one() { 1 } fn hand(t) { pass(t); 0 }
        main under credit-inherit {
          let heir = lazy one();
          let old = save(3, lazy hand(heir));
          force(old);
          let pair = (old, memo([heir]));
          save(2, old)
        }";
    let expected = "\
heir  @0 lazy one()     4 credits ◀ +2
old   @1 memo 0         heir @0 ◀ passes 2 on
      ↳ @0, shared with heir
pair  (↗@1, @2)
      ↳ @2 memo [@0]
      ↳ @0, shared with heir";
    let words =
        |text: &str| text.split(' ').filter(|it| !it.is_empty()).collect::<Vec<_>>().join(" ");
    assert_eq!(words(&drawn(source, "to rule inherit | heap")), words(expected));
}

#[test]
fn a_debit_is_drawn_with_the_result_that_it_locks() {
    let source = "fn box(n) { fold(n) } main under debit { let t = lazy box(7); save(1, t); 0 }";
    let owing = "t  @0 lazy box(7) = @1  owes 1 ◀ finished\n   ↳ @1 fold 7          (not live)";
    assert_eq!(drawn(source, "to rule end-lazy | heap"), owing);
    assert!(drawn(source, "to rule save | heap").contains("paid off ◀ paid 1"));
}

#[test]
fn large_elements_give_way_to_the_structure_until_they_are_asked_for() {
    let source = "main { let c = fold((fold(0), [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12])); 0 }";
    let folded = drawn(source, "end | heap");
    assert!(folded.starts_with("c  @1 fold (@0, [1, 2, 3, …]) ▸\n   ↳ @0 fold 0\n▸"), "{folded}");
    assert!(drawn(source, "end | heap c").ends_with("↳ [10, 11, 12]"));
}

#[test]
fn every_live_cell_of_a_small_heap_is_drawn_once() {
    let folder = Folder::new();
    folder.example("credit-counter");
    folder.amort(&["run", "credit-counter.amort", "--record", "t"]).exits(0);
    let pointers = |state: &serde_json::Value| {
        let cells = state["heap"].as_array().unwrap().iter();
        let mut pointers: Vec<_> = cells.map(|cell| cell["pointer"].as_u64().unwrap()).collect();
        pointers.sort();
        pointers
    };
    for step in ["9", "40", "77", "120", "150"] {
        let drawn = answers(&folder, &["t", "--at", step], "heap 500", 0);
        assert_eq!(pointers(&drawn[0]), pointers(&folder.json(&["show", "t", "--at", step], 0)));
    }
    let shown = folder.amort(&["show", "t", "--at", "end", "--most", "5"]).exits(0).stdout;
    let rows: Vec<_> = shown.lines().skip_while(|line| !line.starts_with("heap")).skip(1).collect();
    assert!(rows.len() <= 6 && rows[0].starts_with("  c2 "), "{shown}");
}

#[test]
fn deep_wide_and_exponential_values_are_folded() {
    let folder = Folder::new();
    let source = format!(
        "fn nest(n, v) {{ if n == 0 {{ v }} else {{ nest(n - 1, (v, [n])) }} }}
         fn double(n, v) {{ if n == 0 {{ v }} else {{ double(n - 1, (v, v)) }} }}
         fn down(n) {{ if n == 0 {{ fold(0) }} else {{ fold(down(n - 1)) }} }}
         main {{ let deep = nest(200_000, 0); let huge = double(60, 0); let wide = ({});
                 let chain = down(100_000); (deep, huge) }}",
        "1, ".repeat(5000)
    );
    folder.write("a.amort", source);
    let commands = "to rule fold | stack | end | heap | vars | print huge | heap deep 2000 | cost";
    let ran = view(&folder, &["a.amort"], commands).exits(0).says("99,961 more frames").says("▸");
    assert!(ran.stdout.len() < 400_000, "{}", ran.stdout.len());
}
